"""Gives a page's script a term to add, or what a preset, a file or the history puts in the form."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.urls import path

from calculator.loan.form import floating, menu
from calculator.loan.form.form import TermsForm
from calculator.loan.form.layout import Layout
from calculator.web import live


@live.calculation
def fill(request: HttpRequest) -> HttpResponse:
    """`terms` holds, by key, the markup of each term that the page needs for the changes."""
    data = floating.with_uploads(request.POST, request.FILES)
    form = TermsForm(data, prefix=data.get("prefix") or None)
    if "blank_is_unknown" in data:
        form.take_blank_as_unknown()
    changes = form.filled.changes
    terms = {
        key: render_to_string("loan/_term.html", {"form": form, "section": section})
        for key, section in Layout(form).sections.items()
        if key not in data.getlist("open_term") and (section.added or _is_changed(key, changes))
    }
    return JsonResponse({"changes": changes, "errors": form.filled.errors, "terms": terms})


def _is_changed(key: str, changes: dict[str, str]) -> bool:
    if key == "index_rate":
        return changes.get("index") == "custom"
    return any(member.name in changes for member in menu.BY_KEY[key].members)


urlpatterns = [path("form/fill", fill, name="fill")]
