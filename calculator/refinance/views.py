"""The Refinance tab."""

from datetime import date
from math import ceil

from django.http import HttpRequest, HttpResponse, QueryDict
from django.urls import path

from calculator.hosting.today import today
from calculator.loan.form.form import LoanForm
from calculator.refinance import tab
from calculator.refinance.forms import RefinanceForm
from calculator.web import live, workspace
from engine import Schedule
from engine.analysis.standing import assumes_nothing_paid
from engine.basics import words

# For a loan with little time left, whose own term says nothing about the next one.
_USUAL_YEARS = 5


@live.calculation
def refinance(request: HttpRequest) -> HttpResponse:
    data = live.given_or_example(request).copy()
    if "on" not in data or not {"new", "new-term"} & data.keys():
        _fill_in_question(data, today(request))
    form = RefinanceForm(data)
    if form.is_valid():
        return workspace.respond(request, form, tab.results(form, today(request)))
    if form.new.is_blank:
        # No rate has been typed yet, which is no mistake.
        form.new.errors.pop("rate", None)
        if not form.new.typed("term"):
            form.new.errors.pop("term", None)
    return workspace.respond(request, form, {})


def _fill_in_question(data: QueryDict, day: date) -> None:
    """Where the address asks nothing, start from today and the time that the loan has left."""
    form = LoanForm(data)
    if not form.is_valid():
        data.setdefault("on", words.day(day))
        return
    day = _usual_day(form.schedule, day)
    data.setdefault("on", words.day(day))
    years = ceil((form.loan.last_due_date - day).days / 366)
    term = years if years > 1 else _USUAL_YEARS
    if "new-term" not in data:
        data["new-term"] = words.plural(term, "year")
        if (span := _years_to_amortize(form.schedule, day)) > term:
            data.setdefault("new-amortization", words.plural(span, "year"))


def _usual_day(schedule: Schedule, day: date) -> date:
    """The given day if the loan is owed then, and otherwise one on which it is."""
    start, end = schedule.loan.start, schedule.rows[-1].date
    if start <= day < end or assumes_nothing_paid(schedule, day):
        return day
    return start + (end - start) / 2


def _years_to_amortize(schedule: Schedule, day: date) -> int:
    loan = schedule.loan
    made = sum(due <= day for due in schedule.periods.due)
    return round((loan.span - max(made - loan.interest_only, 0)) / loan.per_year)


urlpatterns = [path("refinance", refinance, name="refinance")]
