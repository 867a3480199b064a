"""Downloads: a loan as CSV, Excel or PDF, and a comparison as Excel or PDF."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from django.http import HttpRequest, HttpResponse, QueryDict
from django.urls import path, reverse

from calculator.books import tables as year_end
from calculator.books.no_download import no_download
from calculator.documents.csv_table import as_csv
from calculator.documents.download import attachment, file_stem
from calculator.exports import tables
from calculator.exports.addresses import Addresses
from calculator.exports.forms import ComparisonExportForm, CsvForm, ExportForm
from calculator.hosting.today import today
from calculator.text.fields import Problem
from calculator.web import live

F = TypeVar("F", ExportForm, ComparisonExportForm)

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
    return file_stem(form.typed_name, _LONGEST_STEM) or form.untitled.lower().replace(" ", "-")


def _compares(request: HttpRequest) -> bool:
    return "offer" in _given(request)


def _refusal(request: HttpRequest, problems: list[Problem], status: int = 422) -> HttpResponse:
    route, called = (
        ("compare", "comparison") if _compares(request) else ("calculator", "calculator")
    )
    back = f"{reverse(route)}?{_given(request).urlencode()}"
    return no_download(request, problems, back, called, status)


def _built(
    request: HttpRequest, kind: type[F], build: Callable[[F, Addresses], bytes], extension: str
) -> HttpResponse:
    form = kind(_given(request))
    if not form.is_valid():
        return _refusal(request, form.problems)
    site = request.build_absolute_uri(reverse("calculator"))
    return attachment(f"{_stem(form)}.{extension}", build(form, Addresses(site)))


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
        return attachment(f"{_stem(form)}.csv", tables.schedule_csv(form.schedule))
    table = year_end.csv_table(form, kind)
    return attachment(f"{_stem(form)}-{kind}.csv", as_csv(table))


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
    return _built(request, ExportForm, partial(loan.build, today=today(request)), "pdf")


urlpatterns = [
    path("export.csv", export_csv, name="export-csv"),
    path("export.xlsx", export_xlsx, name="export-xlsx"),
    path("export.pdf", export_pdf, name="export-pdf"),
]
