"""Downloads: a loan as CSV, Excel or PDF, and a comparison as Excel or PDF."""

import unicodedata
from collections.abc import Callable
from typing import TypeVar

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.urls import path
from django.utils.http import content_disposition_header

from calculator.books import tables as year_end
from calculator.exports import tables
from calculator.exports.addresses import Addresses
from calculator.exports.forms import ComparisonExportForm, CsvForm, ExportForm
from calculator.text.fields import Problem
from calculator.web import live

F = TypeVar("F", ExportForm, ComparisonExportForm)

_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
# At four bytes a letter, this stays within a file system's 255.
_LONGEST_STEM = 50
_NO_ROOM = (
    "The server has no room to put the workbook together: its temporary folder is full or "
    "read-only. The PDF still works."
)


def _given(request: HttpRequest) -> QueryDict:
    """The request's fields. A page posts a query too long for an address as the field `link`."""
    data = live.given(request).copy()
    if "link" in data:
        data.update(QueryDict(data.pop("link")[-1]))
    return data


def _stem(form: ExportForm | ComparisonExportForm) -> str:
    """A file name from the letters and digits of the name, in any script."""
    kept = (c if unicodedata.category(c)[0] in "LMN" else " " for c in form.typed_name)
    stem = "-".join("".join(kept)[:_LONGEST_STEM].split())
    return stem or form.untitled.lower().replace(" ", "-")


def _file(content: bytes | str, stem: str, extension: str) -> HttpResponse:
    disposition = content_disposition_header(True, f"{stem}.{extension}") or ""
    return HttpResponse(content, _TYPES[extension], headers={"Content-Disposition": disposition})


def _compares(request: HttpRequest) -> bool:
    return "offer" in _given(request)


def _refusal(request: HttpRequest, problems: list[Problem], status: int = 422) -> HttpResponse:
    page, called = ("/compare", "comparison") if _compares(request) else ("/", "calculator")
    back = f"{page}?{_given(request).urlencode()}"
    context = {"problems": problems, "back": back, "called": called}
    return render(request, "books/no_download.html", context, status=status)


def _built(
    request: HttpRequest, kind: type[F], build: Callable[[F, Addresses], bytes], extension: str
) -> HttpResponse:
    form = kind(_given(request))
    if not form.is_valid():
        return _refusal(request, form.problems)
    return _file(build(form, Addresses(request.build_absolute_uri("/"))), _stem(form), extension)


@live.calculation
def export_csv(request: HttpRequest) -> HttpResponse:
    if _compares(request):
        message = "A comparison comes as Excel or PDF. For CSV, open one offer in the calculator."
        return _refusal(request, [Problem("", "", message)])
    form = CsvForm(_given(request))
    if not form.is_valid():
        return _refusal(request, form.problems)
    kind = form.cleaned_data["table"] or "schedule"
    if kind == "schedule":
        return _file(tables.schedule_csv(form.schedule), _stem(form), "csv")
    table = year_end.csv_table(form, kind)
    return _file(tables.as_csv(table), f"{_stem(form)}-{kind}", "csv")


@live.calculation
def export_xlsx(request: HttpRequest) -> HttpResponse:
    from calculator.exports.workbook import comparison, loan

    try:
        if _compares(request):
            return _built(request, ComparisonExportForm, comparison.build, "xlsx")
        return _built(request, ExportForm, loan.build, "xlsx")
    except OSError:
        return _refusal(request, [Problem("", "", _NO_ROOM)], status=503)


@live.calculation
def export_pdf(request: HttpRequest) -> HttpResponse:
    from calculator.exports.pdf import comparison, loan

    if _compares(request):
        return _built(request, ComparisonExportForm, comparison.build, "pdf")
    return _built(request, ExportForm, loan.build, "pdf")


urlpatterns = [
    path("export.csv", export_csv, name="export-csv"),
    path("export.xlsx", export_xlsx, name="export-xlsx"),
    path("export.pdf", export_pdf, name="export-pdf"),
]
