"""Stores what the form that names a scenario sent."""

from django.contrib import messages
from django.db import Error
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from calculator.books.journals.forms import AccountsForm
from calculator.hosting import database
from calculator.loan import links
from calculator.models import Kind, Scenario
from calculator.scenarios import cookie, edits, facts, inputs, owners, store
from calculator.scenarios.forms import FactsForm, LabelForm
from calculator.scenarios.views import conflicts, save_form

_GONE = (
    "What you were editing has been deleted, or is no longer in this browser’s list. "
    "You can save your version as a new one."
)
_NOT_TWICE = "The debt schedule keeps the earlier version, so the loan is not counted twice."


@never_cache
@require_POST
def save(request: HttpRequest) -> HttpResponse:
    """Whatever stops a save, the answer is the form again with all that was typed."""
    given = {"name": ""} | save_form.sent(request)
    if "as_new" in given:
        given["like"] = given.pop("scenario", "")
    labels, facts_form = LabelForm(request.POST), FactsForm(request.POST)
    read = inputs.try_read(given.get("kind", ""), given.get("inputs", ""))
    if read is None or not labels.is_valid() or not facts_form.is_valid():
        return save_form.page(request, given, 422)
    values = {**labels.cleaned_data, "inputs": read.query}
    if read.kind is Kind.LOAN:
        values |= facts.sent(facts_form) | _accounts(given)
    try:
        saved = _store(request, given, read.kind, values)
    except edits.Conflict as conflict:
        return _both_versions(request, given, conflict)
    except Scenario.DoesNotExist:
        return save_form.page(request, given | {"scenario": ""}, 409, refusal=_GONE)
    except owners.Full as full:
        return save_form.page(request, given, 409, refusal=str(full), full=True)
    except Error as error:
        if not database.is_outage(error):
            raise
        refusal = f"{database.explain(error)} What you typed is still here, and calculating works."
        return save_form.page(request, given, 503, refusal=refusal)
    kept_out = "as_new" in given and values.get("my_loan") and not saved.my_loan
    messages.success(request, f"Saved. {_NOT_TWICE}" if kept_out else "Saved.")
    return redirect(saved)


def _accounts(given: dict[str, str]) -> dict[str, str]:
    """Only the Books tab sends them, and it leaves out those that are blank."""
    form = AccountsForm(QueryDict(given.get("accounts", "")))
    if "accounts" in given and form.is_valid():
        return dict.fromkeys(facts.ACCOUNTS, "") | form.accounts
    return {}


def _store(
    request: HttpRequest, given: dict[str, str], kind: Kind, values: dict[str, str]
) -> Scenario:
    """Update the scenario that is being edited, or add a new one."""
    database.catch_up()
    cookie.issue(request)
    browser = cookie.digest(request)
    if key := given.get("scenario"):
        if not store.is_key(key):
            raise Scenario.DoesNotExist
        edit = edits.Edit.posted(values, request.POST)
        return store.update(browser, key, kind, edit, given.get("revision", ""))
    new, like = Scenario(kind=kind), given.get("like", "")
    if store.is_key(like) and (source := store.listed(browser).filter(key=like, kind=kind).first()):
        new.accounts = source.accounts
        if source.my_loan and "as_new" in given:
            values = values | {"my_loan": ""}
    return store.add(browser, store.with_values(new, values))


def _both_versions(
    request: HttpRequest, given: dict[str, str], conflict: edits.Conflict
) -> HttpResponse:
    merged = conflict.merged
    again = {**given, **merged, "opened": edits.opened_with(conflict.saved)}
    if "accounts" in given:
        again["accounts"] = links.encode((n, merged[n]) for n in facts.ACCOUNTS if merged[n])
    return save_form.page(
        request,
        again,
        409,
        clashes=conflicts.shown(conflict),
        terms_clash=any(clash.field == "inputs" for clash in conflict.clashes),
        saved_terms=inputs.try_read(given["kind"], conflict.saved["inputs"]),
    )
