"""One scenario with its results, as its owner sees it and as a visitor does."""

from collections.abc import Mapping
from datetime import date

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.http.request import split_domain_port
from django.shortcuts import redirect, render

from calculator.compare import report
from calculator.compare.forms import ComparisonForm
from calculator.hosting import costs, queue
from calculator.hosting.today import today
from calculator.loan import summary
from calculator.loan.form.form import LoanForm
from calculator.models import Scenario
from calculator.scenarios import cookie, store
from calculator.scenarios.views.common import Destination, carried, go_to, own_scenario, stored


def _results(scenario: Scenario, day: date) -> dict[str, object]:
    """Calculated afresh each time, by the same forms as a link."""
    fields = QueryDict(scenario.inputs)
    found: Mapping[str, object]
    if scenario.kind == "loan":
        loan = LoanForm(fields)
        found = summary.results(loan.schedule, day) if loan.is_valid() else {}
        context = {**found, "fragment": "loan/_results.html", "problems": loan.problems}
    else:
        offers = ComparisonForm(fields)
        found = report.results(offers) if offers.is_valid() else {}
        context = {**found, "fragment": "compare/_results.html", "problems": offers.problems}
    return {**context, "saved_name": scenario.name}


def _editor(scenario: Scenario) -> Destination:
    return Destination(scenario.kind, scenario.inputs).editing(scenario.key, scenario.revision)


@stored("GET")
def own(request: HttpRequest, key: str) -> HttpResponse:
    scenario = own_scenario(request, key)
    queue.wait_for(request, costs.of_query(scenario.inputs))
    context = {
        **_results(scenario, today(request)),
        "scenario": scenario,
        "editor": _editor(scenario),
        # With it, "Use the level payment" edits this scenario.
        "still_editing": f"&{carried(scenario.key, scenario.revision)}",
        "local": split_domain_port(request.get_host())[0] in settings.LOOPBACK,
        "share_link": scenario.share_path and request.build_absolute_uri(scenario.share_path),
    }
    return render(request, "scenarios/own.html", context)


@stored("GET")
def edit(request: HttpRequest, key: str) -> HttpResponse:
    return go_to(request, _editor(own_scenario(request, key)))


@stored("POST")
def share(request: HttpRequest, key: str, on: bool) -> HttpResponse:
    scenario = store.share(cookie.digest(request), key, on)
    revoked = "The share link no longer works. Copies that visitors took remain theirs."
    messages.success(request, "The share link is ready." if on else revoked)
    return redirect(scenario)


@stored("GET")
def shared(request: HttpRequest, token: str) -> HttpResponse:
    # The scenario itself stays out of the context, so that no template can show its note or key.
    scenario = store.shared(token)
    queue.wait_for(request, costs.of_query(scenario.inputs))
    context = {
        **_results(scenario, today(request)),
        "updated": scenario.updated,
        "editor": Destination(scenario.kind, scenario.inputs),
    }
    return render(request, "scenarios/shared.html", context)
