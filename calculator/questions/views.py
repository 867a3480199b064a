"""The payoff quote, debt service coverage, and solving for a missing term."""

from datetime import date

from dateutil.relativedelta import relativedelta
from django.http import HttpRequest, HttpResponse, QueryDict
from django.urls import path

from calculator.hosting.today import today
from calculator.loan import links
from calculator.loan.form.form import LoanForm
from calculator.questions import coverage as coverage_tab
from calculator.questions import payoff as payoff_tab
from calculator.questions import solve as solve_tab
from calculator.questions.forms import CoverageForm, PayoffForm, SolveTabForm
from calculator.web import live, workspace
from engine.analysis.standing import assumes_nothing_paid
from engine.basics import words


@live.calculation
def payoff(request: HttpRequest) -> HttpResponse:
    data = live.given_or_example(request).copy()
    if "on" not in data:
        data["on"] = words.day(_usual_payoff_day(LoanForm(data), today(request)))
    form = PayoffForm(data)
    if not form.is_valid():
        return workspace.respond(request, form, {})
    return workspace.respond(request, form, payoff_tab.results(form, today(request)))


def _usual_payoff_day(form: LoanForm, day: date) -> date:
    """The given day if the loan is owed then, and otherwise one on which it is."""
    if not form.is_valid():
        return day
    start, end = form.loan.start, form.schedule.rows[-1].date
    if start <= day < end or assumes_nothing_paid(form.schedule, day):
        return day
    return min(start + relativedelta(years=1), start + (end - start) / 2)


@live.calculation
def coverage(request: HttpRequest) -> HttpResponse:
    form = CoverageForm(live.given_or_example(request))
    if form.is_valid():
        return workspace.respond(request, form, coverage_tab.results(form))
    if not form.data.get("income"):
        form.errors.pop("income", None)  # Nothing has been typed yet, which is no mistake.
    return workspace.respond(request, form, {})


@live.calculation
def solve(request: HttpRequest) -> HttpResponse:
    """The form keeps the user's loan, and the answer stands beside it until it is taken up."""
    data = live.given_or_example(request).copy()
    if "target" not in data and "find" in data:
        data["target"] = data.pop("payment", [""])[-1]
    own = LoanForm(data)
    _fill_in_question(data, own)
    form = SolveTabForm(data)
    if not form.is_valid():
        if not data.get(form.unknown):
            own.errors.pop(form.unknown, None)  # It is what is asked for.
        return workspace.respond(request, form, {}, own)
    if not data.get(form.unknown):
        _fill_in_unknown(data, form)
        own = LoanForm(data)
    shown = own.loan if own.is_valid() else form.solution.loan
    return workspace.respond(request, form, solve_tab.results(form, shown), own)


def _fill_in_question(data: QueryDict, own: LoanForm) -> None:
    """Where the address asks nothing, ask what gives the loan's own payment."""
    if "find" not in data and own.is_valid() and own.loan.draws:
        # No one amount follows from a payment here, so open on a question that has an answer.
        data["find"] = "term" if own.loan.floats_from_start else "rate"
    if "target" not in data and own.is_valid():
        data["target"] = words.amount(own.schedule.payment)
    elif "target" not in data:
        data["target"] = data.pop("payment", [""])[-1]


def _fill_in_unknown(data: QueryDict, form: SolveTabForm) -> None:
    """A link may leave the unknown out, and the other tabs need a whole loan."""
    solved = dict(links.loan_fields(form.solution.loan))
    names = ["term", "term_unit", "amortization"] if form.unknown == "term" else [form.unknown]
    for name in names:
        data[name] = solved.get(name, "")


urlpatterns = [
    path("payoff", payoff, name="payoff"),
    path("coverage", coverage, name="coverage"),
    path("solve", solve, name="solve"),
]
