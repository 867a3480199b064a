"""Adds this month's payment to a saved loan, without opening its terms."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render

from calculator.hosting import costs, queue
from calculator.hosting.today import today
from calculator.loan import links
from calculator.models import Scenario
from calculator.payments import entering
from calculator.payments.editor import PaymentsEditor
from calculator.scenarios import cookie, owners, store
from calculator.scenarios.views.common import Destination, own_scenario, stored
from engine.basics import words

_CHANGED = (
    "This loan was changed after you opened this page, perhaps by this very payment. "
    "Check its last payment below before you add another."
)


@stored("GET", "POST")
def payment(request: HttpRequest, key: str) -> HttpResponse:
    scenario = own_scenario(request, key)
    if scenario.kind != "loan":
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
            _save(request, scenario, links.loan_query(loan))
        except (store.Conflict, owners.Full) as error:
            refusal = _CHANGED if isinstance(error, store.Conflict) else str(error)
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


def _save(request: HttpRequest, scenario: Scenario, query: str) -> None:
    draft = store.draft(scenario.kind, scenario.name, scenario.note, query)
    store.update(cookie.digest(request), scenario.key, request.POST.get("revision", ""), draft)


def _page(
    request: HttpRequest, scenario: Scenario, at: PaymentsEditor, refusal: str
) -> HttpResponse:
    schedule, entry = at.form.valid_schedule, at.entry
    editor = Destination("loan", scenario.inputs).editing(scenario.key, scenario.revision)
    context: dict[str, object] = {"scenario": scenario, "query": editor.query, "refusal": refusal}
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
