"""The lender check's page."""

from collections.abc import Mapping, Sequence
from typing import TypedDict

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path

from calculator.check import page as display
from calculator.check import samples
from calculator.check.forms import CheckForm
from calculator.tabular.limits import MAX_BYTES
from calculator.text.fields import Problem
from calculator.web import live
from engine.check.notes import REQUIRED


class Page(TypedDict):
    """What the page is given, whether or not there is an answer."""

    form: CheckForm
    problems: Sequence[Problem]
    # The size limit of an upload, in bytes.
    largest: int
    framed: bool
    samples: Mapping[str, samples.Sample]
    sample: samples.Sample | None
    reading: display.Reading | None
    kept_choices: list[tuple[str, str]]


@live.calculation
def check(request: HttpRequest) -> HttpResponse:
    """Answers with the whole page, because an upload changes the form too: it becomes its text."""
    data = live.given(request)
    if (sample := data.get("sample", "")) in samples.SAMPLES and request.method != "POST":
        data = data.copy()
        data["schedule"] = samples.text(sample)
    form = CheckForm(data, request.FILES)
    answer = display.answer(form) if form.is_valid() else display.Answer()
    if request.method != "POST" and not form.sheet:
        # A link only fills the form in, so what it leaves out is no mistake.
        for name in (*REQUIRED, "payment"):
            if not data.get(name):
                form.errors.pop(name, None)
    page = Page(
        form=form,
        problems=form.problems,
        largest=MAX_BYTES,
        framed=True,
        samples=samples.SAMPLES,
        sample=samples.SAMPLES.get(sample),
        reading=display.reading(form),
        kept_choices=display.kept_choices(form),
    )
    return render(request, "check/page.html", {**answer, **page})


urlpatterns = [path("check", check, name="check")]
