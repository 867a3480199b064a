"""The lender check's page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path

from calculator.check import page as display
from calculator.check import samples
from calculator.check.forms import CheckForm
from calculator.tabular.limits import MAX_BYTES
from calculator.web import live
from engine.check.notes import REQUIRED


@live.calculation
def check(request: HttpRequest) -> HttpResponse:
    """Answers with the whole page, because an upload changes the form too: it becomes its text."""
    data = live.given(request)
    if (sample := data.get("sample", "")) in samples.SAMPLES and request.method != "POST":
        data = data.copy()
        data["schedule"] = samples.text(sample)
    form = CheckForm(data, request.FILES)
    context = display.answer(form) if form.is_valid() else {}
    if request.method != "POST" and not form.sheet:
        # A link only fills the form in, so what it leaves out is no mistake.
        for name in (*REQUIRED, "payment"):
            if not data.get(name):
                form.errors.pop(name, None)
    context |= {"form": form, "problems": form.problems, "largest": MAX_BYTES}
    context |= {"framed": True, "samples": samples.SAMPLES, "sample": samples.SAMPLES.get(sample)}
    if form.sheet:
        context["reading"] = display.reading(form, form.sheet)
    return render(request, "check/page.html", context)


urlpatterns = [path("check", check, name="check")]
