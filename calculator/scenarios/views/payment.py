"""Adds this month's payment to a saved loan, without opening its terms."""

from datetime import date
from typing import NotRequired, TypedDict

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render

from calculator.hosting import costs, queue
from calculator.hosting.today import today
from calculator.loan import links
from calculator.models import Kind, Scenario
from calculator.payments import entering
from calculator.payments.editor import PaymentsEditor
from calculator.scenarios import cookie, edits, owners, store
from calculator.scenarios.views.common import editor_of, own_scenario, stored
from engine import Loan
from engine.basics import words
from engine.terms.events import Paid

_CHANGED = (
    "This loan was changed after you opened this page, perhaps by this same payment. "
    "Check its last payment below before you add another."
)


class PaymentPage(TypedDict):
    """A loan that cannot be calculated has only the first three."""

    scenario: Scenario
    query: str
    refusal: str
    entry: NotRequired[entering.EntryForm]
    loan: NotRequired[Loan]
    due: NotRequired[date | None]
    latest: NotRequired[Paid | None]
    earlier: NotRequired[entering.Earlier | None]
    escrow_hint: NotRequired[str]


@stored("GET", "POST")
def payment(request: HttpRequest, key: str) -> HttpResponse:
    scenario = own_scenario(request, key)
    if scenario.kind != Kind.LOAN:
        raise Scenario.DoesNotExist
    queue.wait_for(request, costs.of_query(scenario.inputs))
    data, posted = QueryDict(scenario.inputs, mutable=True), request.method == "POST"
    pinned = data.get("index_through")
    if pinned:
        # A payment of this month meets this month's rate, which the saved link stops short of.
        data["index_through"] = ""
    data["do"] = "save" if posted else "add"
    data.update(
        {name: str(request.POST[name]) for name in request.POST if name.startswith("entry-")}
    )
    at, refusal = PaymentsEditor(data, today(request)), ""
    if at.done and at.form.valid_schedule and (loan := at.form.loan):
        try:
            revision = request.POST.get("revision", "")
            store.set_terms(cookie.digest(request), key, revision, links.loan_query(loan))
        except (edits.Conflict, owners.Full) as error:
            refusal = _CHANGED if isinstance(error, edits.Conflict) else str(error)
        else:
            said = at.said
            if pinned and loan.index_through and pinned != str(loan.index_through):
                said += f" The index now runs through {words.day(loan.index_through)}."
            messages.success(request, said)
            return redirect(scenario)
        data["do"] = "add"
        at = PaymentsEditor(data, at.today)
        at.entry = entering.EntryForm.sent(request.POST)
    return _page(request, scenario, at, refusal)


def _page(
    request: HttpRequest, scenario: Scenario, at: PaymentsEditor, refusal: str
) -> HttpResponse:
    schedule, entry = at.form.valid_schedule, at.entry
    context: PaymentPage = {
        "scenario": scenario,
        "query": editor_of(scenario).query,
        "refusal": refusal,
    }
    if schedule and entry:
        entry.is_valid()
        due = entry.cleaned_data.get("due")
        context |= {
            "entry": entry,
            "loan": schedule.loan,
            "due": due,
            "latest": schedule.loan.paid[-1] if schedule.loan.paid else None,
            "earlier": entering.earlier(schedule, due),
            "escrow_hint": entering.escrow_hint(schedule.loan),
        }
    status = 200
    if request.method == "POST":
        status = 409 if refusal else 422
    return render(request, "payments/saved.html", context, status=status)
