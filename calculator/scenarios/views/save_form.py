"""The one form that names a scenario: to save, update, rename, duplicate or copy it.

It is a page of its own, so that no results can replace it while someone types in it.
"""

from typing import Any, NamedTuple, TypedDict, Unpack

from django.contrib import messages
from django.db import Error
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from calculator.books.journals.forms import AccountsForm
from calculator.hosting import costs, database, queue, refusals
from calculator.models import MAX_NAME, Scenario
from calculator.scenarios import cookie, facts, inputs, owners, store
from calculator.scenarios.editing import edited
from calculator.scenarios.forms import FactsForm, LabelForm
from calculator.scenarios.views.common import Destination, own_scenario, stored
from calculator.web import live

_GONE = (
    "The scenario that you were editing is no longer in this browser’s list. "
    "You can save your version as a new one."
)
_NOT_TWICE = "My loans keeps the earlier version, so that the debt is not counted twice."


class _Extras(TypedDict, total=False):
    """What the form shows besides its fields."""

    heading: str
    # Where Cancel leads.
    cancel: str
    refusal: str
    # Whether the refusal is of a full list.
    full: bool
    # The version that was saved meanwhile, and its terms.
    current: Scenario
    current_read: inputs.Inputs | None


def _form(
    request: HttpRequest, given: dict[str, str], status: int = 200, **extra: Unpack[_Extras]
) -> HttpResponse:
    """`given` holds kind, inputs, name, note and a loan's facts.

    For an update it holds scenario and revision too, and for a duplicate the key that it is `like`.
    From the Books tab it holds `accounts`, the query string of the account names.
    """
    kind = given.get("kind", "")
    queue.wait_for(request, costs.of_reading(len(given.get("inputs", ""))))
    try:
        read = inputs.read(kind, given.get("inputs", ""))
    except inputs.Unreadable as error:
        return refusals.refuse(request, 400, f"These terms cannot be saved. {error}")
    labels = QueryDict(mutable=True)
    labels.update({"name": given.get("name", read.suggested_name[:MAX_NAME])})
    labels.update({name: given.get(name, "") for name in ("note", *FactsForm.base_fields)})
    hidden, back = {"kind": kind, "inputs": read.query}, Destination(kind, read.query)
    if key := given.get("scenario"):
        hidden |= {"scenario": key, "revision": given.get("revision", "")}
        back = back.editing(key, hidden["revision"])
    elif like := given.get("like"):
        hidden["like"] = like
    if "accounts" in given:
        hidden["accounts"] = given["accounts"]
    cookie.issue(request)
    context = {
        "heading": "Save your changes" if key else f"Save this {kind}",
        "form": LabelForm(labels),
        "facts": FactsForm(labels) if kind == "loan" else None,
        "read": read,
        "hidden": hidden.items(),
        "updating": bool(key),
        "back": back,
        **extra,
    }
    return render(request, "scenarios/form.html", context, status=status)


def _sent(request: HttpRequest) -> dict[str, str]:
    data = live.given(request)
    return {name: str(data[name]) for name in data}


def _held(scenario: Scenario, /, **changes: str) -> dict[str, str]:
    content = {name: getattr(scenario, name) for name in store.CONTENT}
    return content | facts.typed(scenario) | changes


@never_cache
@live.calculation
def new(request: HttpRequest) -> HttpResponse:
    given = _sent(request)
    if scenario := edited(request):
        given = {"note": scenario.note, **facts.typed(scenario)} | given
        # A name that we suggested follows the terms, or it would state the old rate.
        before = inputs.try_read(scenario.kind, scenario.inputs)
        if before is None or scenario.name != before.suggested_name:
            given.setdefault("name", scenario.name)
    else:
        # The address of an edit, sent to someone else, is an ordinary link.
        given.pop("scenario", None)
    return _form(request, given)


@stored("GET")
def rename(request: HttpRequest, key: str) -> HttpResponse:
    scenario = own_scenario(request, key)
    given = _held(scenario, scenario=key, revision=str(scenario.revision))
    return _form(request, given, heading="Name and note", cancel=scenario.get_absolute_url())


@stored("GET")
def duplicate(request: HttpRequest, key: str) -> HttpResponse:
    scenario = own_scenario(request, key)
    taken = set(store.listed(cookie.digest(request)).values_list("name", flat=True))
    # A duplicate is most often a what-if, which must not count the same debt twice.
    given = _held(scenario, name=store.copy_name(scenario.name, taken), my_loan="", like=key)
    return _form(request, given, heading="Save a duplicate", cancel=scenario.get_absolute_url())


@stored("GET")
def copy(request: HttpRequest, token: str) -> HttpResponse:
    scenario = store.shared(token)
    given = _held(scenario, **dict.fromkeys(("note", *FactsForm.base_fields), ""))
    return _form(request, given, heading="Save your own copy", cancel=scenario.share_path)


@never_cache
@require_POST
def save(request: HttpRequest) -> HttpResponse:
    """Whatever stops a save, the answer is the form again with all that was typed."""
    given = {"name": ""} | _sent(request)
    if "as_new" in given:
        given["like"] = given.pop("scenario", "")
    labels, facts_form = LabelForm(request.POST), FactsForm(request.POST)
    read = inputs.try_read(given.get("kind", ""), given.get("inputs", ""))
    if read is None or not labels.is_valid() or not facts_form.is_valid():
        return _form(request, given, 422)
    recorded = _facts_given(given, facts_form) if read.kind == "loan" else {}
    name, note = labels.cleaned_data["name"], labels.cleaned_data["note"]
    try:
        saved = _store(request, given, _Content(read.kind, name, note, read.query), recorded)
    except store.Conflict as conflict:
        current = conflict.current
        given["revision"] = str(current.revision)
        theirs = inputs.try_read(current.kind, current.inputs)
        return _form(request, given, 409, current=current, current_read=theirs)
    except Scenario.DoesNotExist:
        return _form(request, given | {"scenario": ""}, 409, refusal=_GONE)
    except owners.Full as full:
        return _form(request, given, 409, refusal=str(full), full=True)
    except Error as error:
        if not database.is_outage(error):
            raise
        refusal = f"{database.explain(error)} What you typed is still here, and calculating works."
        return _form(request, given, 503, refusal=refusal)
    kept_out = recorded.get("my_loan") and not saved.my_loan
    messages.success(request, f"Saved. {_NOT_TWICE}" if kept_out else "Saved.")
    return redirect(saved)


def _facts_given(given: dict[str, str], form: FactsForm) -> dict[str, Any]:
    """A form without their fields says nothing of a loan's facts, and leaves them as they are."""
    recorded = form.facts if "lender" in given else {}
    names = AccountsForm(QueryDict(given.get("accounts", "")))
    if "accounts" in given and names.is_valid():
        return recorded | {"accounts": names.accounts}
    return recorded


class _Content(NamedTuple):
    kind: str
    name: str
    note: str
    query: str


def _store(
    request: HttpRequest, given: dict[str, str], content: _Content, recorded: dict[str, Any]
) -> Scenario:
    """Update the scenario that is being edited, or add a new one."""
    database.catch_up()
    cookie.issue(request)
    browser = cookie.digest(request)
    if key := given.get("scenario"):
        if not store.is_key(key):
            raise Scenario.DoesNotExist
        revision = given.get("revision", "")
        return store.update(browser, key, revision, store.draft(*content), **recorded)
    like = given.get("like", "")
    if store.is_key(like) and (
        source := store.listed(browser).filter(key=like, kind=content.kind).first()
    ):
        recorded = {"accounts": source.accounts} | recorded
        if source.my_loan and "as_new" in given:
            recorded["my_loan"] = False
    return store.add(browser, store.draft(*content, **recorded))
