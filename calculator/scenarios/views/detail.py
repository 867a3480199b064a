"""One scenario with its results, as its owner sees it and as a visitor does."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import TypedDict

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
from calculator.models import Kind, Scenario
from calculator.scenarios import cookie, sharing, store
from calculator.scenarios.views.common import (
    Destination,
    carried,
    editor_of,
    go_to,
    own_scenario,
    stored,
)
from calculator.text.fields import Problem


class Results(TypedDict):
    """What scenarios/_results.html needs, besides the figures that its `fragment` shows."""

    fragment: str
    problems: Sequence[Problem]
    saved_name: str


class OwnPage(TypedDict):
    scenario: Scenario
    editor: Destination
    # With it, "Use the level payment" edits this scenario.
    still_editing: str
    # Whether the server can be reached only from its own computer.
    local: bool
    share_link: str
    shared_name: str


class SharedPage(TypedDict):
    updated: datetime
    editor: Destination


def _results(request: HttpRequest, kind: Kind, name: str, query: str) -> Mapping[str, object]:
    """Calculated afresh each time, by the same forms as a link."""
    queue.wait_for(request, costs.of_query(query))
    fields, day = QueryDict(query), today(request)
    found: Mapping[str, object]
    if kind is Kind.LOAN:
        loan = LoanForm(fields)
        found = summary.results(loan.schedule, day) if loan.is_valid() else {}
        fragment, problems = "loan/_results.html", loan.problems
    else:
        offers = ComparisonForm(fields)
        found = report.results(offers) if offers.is_valid() else {}
        fragment, problems = "compare/_results.html", offers.problems
    return {**found, **Results(fragment=fragment, problems=problems, saved_name=name)}


@stored("GET")
def own(request: HttpRequest, key: str) -> HttpResponse:
    scenario = own_scenario(request, key)
    results = _results(request, Kind(scenario.kind), scenario.name, scenario.inputs)
    context: OwnPage = {
        "scenario": scenario,
        "editor": editor_of(scenario),
        "still_editing": f"&{carried(scenario.key, scenario.revision)}",
        "local": split_domain_port(request.get_host())[0] in settings.LOOPBACK,
        "share_link": scenario.share_path and request.build_absolute_uri(scenario.share_path),
        "shared_name": sharing.as_shared(scenario).name if scenario.share_token else "",
    }
    return render(request, "scenarios/own.html", {**results, **context})


@stored("GET")
def edit(request: HttpRequest, key: str) -> HttpResponse:
    return go_to(request, editor_of(own_scenario(request, key)))


@stored("POST")
def share(request: HttpRequest, key: str, on: bool) -> HttpResponse:
    scenario = store.share(cookie.digest(request), key, on)
    revoked = "The share link no longer works. Anyone who saved a copy still has it."
    messages.success(request, "The share link is ready." if on else revoked)
    return redirect(scenario)


@stored("GET")
def shared(request: HttpRequest, token: str) -> HttpResponse:
    # The scenario itself stays out of the context, so that no template can show its note or key.
    shown = sharing.opened_by(token)
    results = _results(request, shown.kind, shown.name, shown.query)
    context: SharedPage = {"updated": shown.updated, "editor": Destination(shown.kind, shown.query)}
    return render(request, "scenarios/shared.html", {**results, **context})
