"""The page of one loan's lender, purpose, collateral and account names."""

from collections.abc import Sequence
from typing import TypedDict

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

from calculator.books.journals.forms import AccountsForm
from calculator.loan import links
from calculator.models import Kind, Scenario
from calculator.my_loans.views import showing
from calculator.scenarios import cookie, edits, facts, inputs, owners, store
from calculator.scenarios.forms import FactsForm
from calculator.scenarios.views import conflicts
from calculator.scenarios.views.common import Destination, editor_of, own_scenario, stored


class FactsPage(TypedDict):
    scenario: Scenario
    read: inputs.Inputs | None
    editor: Destination
    form: FactsForm
    accounts: AccountsForm
    opened: str
    clashes: Sequence[conflicts.ShownClash]
    refusal: str


@stored("GET", "POST")
def edit(request: HttpRequest, key: str) -> HttpResponse:
    scenario = own_scenario(request, key)
    if scenario.kind != Kind.LOAN:
        raise Scenario.DoesNotExist
    if request.method != "POST":
        saved = store.values(scenario)
        return _page(request, scenario, _form_data(saved, saved))
    form, accounts = FactsForm(request.POST), AccountsForm(request.POST)
    if not form.is_valid() or not accounts.is_valid():
        return _page(request, scenario, request.POST)
    names = {name: accounts.accounts.get(name, "") for name in facts.ACCOUNTS if name in form.data}
    sent = edits.Edit.posted(facts.sent(form) | names, request.POST)
    try:
        scenario = store.update(cookie.digest(request), key, Kind.LOAN, sent)
    except edits.Conflict as conflict:
        again = _form_data(conflict.merged, conflict.saved)
        return _page(request, scenario, again, clashes=conflicts.shown(conflict))
    except owners.Full as full:
        return _page(request, scenario, request.POST, refusal=str(full))
    off = "" if scenario.my_loan else " It is not on the debt schedule."
    messages.success(request, f"Saved “{scenario.name}”.{off}")
    return showing.back(request)


def _form_data(shown: edits.Values, saved: edits.Values) -> QueryDict:
    names = [*FactsForm.base_fields, *facts.ACCOUNTS]
    opened = edits.opened_with({name: saved[name] for name in names})
    return QueryDict(links.encode([*((name, shown[name]) for name in names), ("opened", opened)]))


def _page(
    request: HttpRequest,
    scenario: Scenario,
    data: QueryDict,
    clashes: Sequence[conflicts.ShownClash] = (),
    refusal: str = "",
) -> HttpResponse:
    context: FactsPage = {
        "scenario": scenario,
        "read": inputs.try_read(Kind.LOAN, scenario.inputs),
        "editor": editor_of(scenario),
        "form": FactsForm(data),
        "accounts": AccountsForm(data),
        "opened": data.get("opened", ""),
        "clashes": clashes,
        "refusal": refusal,
    }
    return render(
        request, "my_loans/facts.html", context, status=409 if clashes or refusal else 200
    )
