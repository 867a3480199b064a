"""The Schedule and Cost tabs, and the arithmetic of a row."""

from typing import TypedDict

from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import path, reverse

from calculator.hosting.today import today
from calculator.loan import addresses, links
from calculator.loan.form.form import LoanForm
from calculator.loan.working import working
from calculator.schedule import cost_tab, tab
from calculator.web import live, workspace
from engine import Loan, Row


class Working(TypedDict):
    """The context of loan/_working.html."""

    loan: Loan
    query: str
    long_link: bool
    row: Row
    steps: dict[str, str]


@live.calculation
def calculator(request: HttpRequest) -> HttpResponse:
    form = LoanForm(live.given_or_example(request))
    if not form.is_valid():
        return workspace.respond(request, form, {})
    chart, rows = form.data.get("chart", ""), form.data.get("rows", "")
    return workspace.respond(request, form, tab.results(form.schedule, today(request), chart, rows))


@live.calculation
def cost(request: HttpRequest) -> HttpResponse:
    form = LoanForm(live.given_or_example(request))
    if not form.is_valid():
        return workspace.respond(request, form, {})
    return workspace.respond(request, form, cost_tab.results(form.schedule))


@live.calculation
def row_working(request: HttpRequest) -> HttpResponse:
    data = live.given(request)
    form, row = LoanForm(QueryDict(data.get("loan", ""))), data.get("row", "")
    if not form.is_valid() and form.needs_rates:
        # The calculator says how to get the missing history.
        return redirect(addresses.address(reverse("calculator"), form.data.urlencode()))
    if not form.is_valid() or row not in map(str, range(len(form.schedule.rows))):
        raise Http404
    query = links.loan_query(form.loan)
    context: Working = {
        "loan": form.loan,
        "query": query,
        "long_link": addresses.is_long(query),
        "row": form.schedule.rows[int(row)],
        "steps": working(form.schedule, int(row)),
    }
    template = "loan/_working.html" if live.wants_fragment(request) else "loan/working.html"
    return render(request, template, context)


urlpatterns = [
    path("", calculator, name="calculator"),
    path("cost", cost, name="cost"),
    path("working", row_working, name="working"),
]
