"""The downloads of the debt schedule: Excel, PDF, and one journal file for all the loans."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from calculator.books.journals import files
from calculator.books.journals.forms import OptionsForm
from calculator.books.no_download import no_download
from calculator.documents.download import attachment
from calculator.my_loans import report
from calculator.my_loans.company import TooMuch
from calculator.my_loans.forms import DayForm
from calculator.my_loans.report import Report
from calculator.my_loans.views import showing
from calculator.scenarios.views.common import stored
from calculator.text.fields import Problem
from engine import LoanError
from engine.basics import words

_NO_LOANS = "There are no loans on your debt schedule yet."
_NO_ROOM = "The server has no room to put the workbook together. The PDF still works."
# What a row costs in each file, against showing it on a page.
_WEIGHTS = {"pdf": 2, "xlsx": 6, "journal": 6}


def _refusal(request: HttpRequest, *problems: Problem | str, status: int = 422) -> HttpResponse:
    listed = [Problem("", "", each) if isinstance(each, str) else each for each in problems]
    back = f"{reverse('my-loans')}?{request.GET.urlencode()}"
    return no_download(request, listed, back, "debt schedule", status)


def _download(request: HttpRequest, build: Callable[[Report], bytes], kind: str) -> HttpResponse:
    if not (form := DayForm(request.GET)).is_valid():
        return _refusal(request, *form.problems)
    try:
        held = showing.company_of(request, _WEIGHTS[kind])
    except TooMuch as error:
        return _refusal(request, str(error))
    found = report.build(held, showing.day_of(request, held))
    if not found.parts:
        nothing = f"No loan was owed in the fiscal year up to {words.day(found.on)}."
        omitted = [
            Problem("", "", message, needs_rates=loan.needs_rates)
            for message, loan in zip(report.omissions(found), held.broken, strict=True)
        ]
        if omitted:
            return _refusal(request, *omitted)
        nothing = report.unknown_balances(found) or nothing
        return _refusal(request, nothing if held.holdings else _NO_LOANS)
    return attachment(f"debt-schedule-{found.on}.{kind}", build(found))


@stored("GET")
def workbook(request: HttpRequest) -> HttpResponse:
    from calculator.my_loans.workbook import build

    try:
        return _download(request, build, "xlsx")
    except OSError:
        return _refusal(request, _NO_ROOM, status=503)


@stored("GET")
def pdf(request: HttpRequest) -> HttpResponse:
    from calculator.my_loans.pdf import build

    return _download(request, build, "pdf")


@stored("GET")
def journal(request: HttpRequest) -> HttpResponse:
    """A journal has no place for a warning, so a loan that cannot be calculated stops it."""
    if not (form := OptionsForm(request.GET)).is_valid():
        return _refusal(request, *form.problems)
    try:
        held = showing.company_of(request, _WEIGHTS["journal"])
        if held.broken or not held.holdings:
            broken = [
                Problem("", "", f"“{name}” cannot be calculated. {why}", needs_rates=needs_rates)
                for _, name, why, needs_rates in held.broken
            ]
            return _refusal(request, *broken) if broken else _refusal(request, _NO_LOANS)
        sources = [files.Source(h.name, h.schedule, h.accounts) for h in held.holdings]
        file = files.download(form, sources)
    except (TooMuch, LoanError) as error:
        return _refusal(request, getattr(error, "message", str(error)))
    return attachment(file.name, file.content, file.content_type)
