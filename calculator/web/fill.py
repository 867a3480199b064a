"""Gives a page's script what a preset, a file of rates or the history puts in the form."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import path

from calculator.loan.form import floating
from calculator.loan.form.form import TermsForm
from calculator.web import live


@live.calculation
def fill(request: HttpRequest) -> HttpResponse:
    data = floating.with_uploads(request.POST, request.FILES)
    filled = TermsForm(data, prefix=data.get("prefix") or None).filled
    return JsonResponse({"changes": filled.changes, "errors": filled.errors})


urlpatterns = [path("form/fill", fill, name="fill")]
