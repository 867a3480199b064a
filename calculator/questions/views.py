"""The payoff quote, debt service coverage, and solving for a missing term."""

from dateutil.relativedelta import relativedelta
from django.http import HttpRequest, HttpResponse
from django.urls import path

from calculator.hosting.today import today
from calculator.loan import links, standing
from calculator.loan.form.form import LoanForm
from calculator.questions import coverage_solve
from calculator.questions import payoff as payoff_tab
from calculator.questions.forms import CoverageForm, PayoffForm, SolveTabForm
from calculator.web import live, workspace
from engine.basics import words


@live.calculation
def payoff(request: HttpRequest) -> HttpResponse:
    data = live.given_or_example(request).copy()
    if "on" not in data:
        day, plain = today(request), LoanForm(data)
        if plain.is_valid() and not plain.loan.start <= day < plain.schedule.rows[-1].date:
            start, end = plain.loan.start, plain.schedule.rows[-1].date
            early = min(start + relativedelta(years=1), start + (end - start) / 2)
            day = standing.left_unpaid(plain.schedule) or early
        data["on"] = words.day(day)
    form = PayoffForm(data)
    answer = payoff_tab.results(form, today(request)) if form.is_valid() else {}
    return workspace.respond(request, form, answer)


@live.calculation
def coverage(request: HttpRequest) -> HttpResponse:
    form = CoverageForm(live.given_or_example(request))
    answer = coverage_solve.coverage(form) if form.is_valid() else {}
    if not form.data.get("income"):
        form.errors.pop("income", None)  # Nothing has been typed yet, which is no mistake.
    return workspace.respond(request, form, answer)


@live.calculation
def solve(request: HttpRequest) -> HttpResponse:
    """The form keeps the user's loan, and the answer stands beside it until it is taken up."""
    data = live.given_or_example(request).copy()
    if "target" not in data and "find" in data:
        data["target"] = data.pop("payment", [""])[-1]
    own = LoanForm(data)
    if "find" not in data and own.is_valid() and own.loan.draws:
        # No one amount follows from a payment here, so open on a question that has an answer.
        data["find"] = "term" if own.loan.floats_from_start else "rate"
    if "target" not in data and own.is_valid():
        data["target"] = words.amount(own.schedule.payment)
    elif "target" not in data:
        data["target"] = data.pop("payment", [""])[-1]
    form = SolveTabForm(data)
    if not form.is_valid():
        if not data.get(form.unknown):
            own.errors.pop(form.unknown, None)  # It is what is asked for.
        return workspace.respond(request, form, {}, own)
    if not data.get(form.unknown):
        # A link may leave the unknown out, and the other tabs need a whole loan.
        solved = dict(links.loan_fields(form.solution.loan))
        data[form.unknown] = solved.get(form.unknown, "")
        if form.unknown == "term":
            for name in ("term_unit", "amortization"):
                data[name] = solved.get(name, "")
        own = LoanForm(data)
    shown = own.loan if own.is_valid() else form.solution.loan
    return workspace.respond(request, form, coverage_solve.solution(form, shown), own)


urlpatterns = [
    path("payoff", payoff, name="payoff"),
    path("coverage", coverage, name="coverage"),
    path("solve", solve, name="solve"),
]
