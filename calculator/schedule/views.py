"""The Schedule and Cost tabs, and the arithmetic of a row."""

from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import path

from calculator.hosting.today import today
from calculator.loan import addresses, links
from calculator.loan.form.form import LoanForm
from calculator.loan.working import working
from calculator.schedule import cost_tab, tab
from calculator.web import live, workspace


@live.calculation
def calculator(request: HttpRequest) -> HttpResponse:
    form = LoanForm(live.given_or_example(request))
    views = form.data.get("chart", ""), form.data.get("rows", "")
    answer = tab.results(form.schedule, today(request), *views) if form.is_valid() else {}
    return workspace.respond(request, form, answer)


@live.calculation
def cost(request: HttpRequest) -> HttpResponse:
    form = LoanForm(live.given_or_example(request))
    answer = cost_tab.results(form.schedule) if form.is_valid() else {}
    return workspace.respond(request, form, answer)


@live.calculation
def row_working(request: HttpRequest) -> HttpResponse:
    data = live.given(request)
    form, row = LoanForm(QueryDict(data.get("loan", ""))), data.get("row", "")
    if not form.is_valid() and form.needs_rates:
        return redirect(addresses.address("/", form.data.urlencode()))  # It says what to do.
    if not form.is_valid() or row not in map(str, range(len(form.schedule.rows))):
        raise Http404
    query = links.loan_query(form.loan)
    context = {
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
