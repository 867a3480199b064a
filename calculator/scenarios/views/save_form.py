"""The one form that names a scenario: to save, update, rename, duplicate or copy it.

It is a page of its own, so that no results can replace it while someone types in it.
"""

from typing import TypedDict, Unpack

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from calculator.hosting import costs, queue, refusals
from calculator.models import MAX_NAME, Kind, Scenario
from calculator.scenarios import cookie, edits, facts, inputs, sharing, store
from calculator.scenarios.editing import edited
from calculator.scenarios.forms import FactsForm, LabelForm
from calculator.scenarios.views.common import Destination, own_scenario, stored
from calculator.scenarios.views.conflicts import ShownClash
from calculator.web import live

# What the form shows of a scenario, as it is saved when the form opens.
_SHOWN = ("name", "note", *FactsForm.base_fields)


class Extras(TypedDict, total=False):
    """What the form shows besides its fields."""

    heading: str
    # Where Cancel leads.
    cancel: str
    refusal: str
    # Whether the refusal is of a full list.
    full: bool
    # What was saved meanwhile in another tab.
    clashes: list[ShownClash]
    terms_clash: bool
    saved_terms: inputs.Inputs | None


class FormPage(Extras):
    form: LabelForm
    facts: FactsForm | None
    read: inputs.Inputs
    hidden: list[tuple[str, str]]
    updating: bool
    back: Destination


def page(
    request: HttpRequest, given: dict[str, str], status: int = 200, **extra: Unpack[Extras]
) -> HttpResponse:
    """`given` holds kind, inputs, name, note and a loan's facts.

    For an update it holds scenario, revision and opened too, and for a duplicate the key that it is
    `like`. From the Books tab it holds `accounts`, the query string of the account names.
    """
    queue.wait_for(request, costs.of_reading(len(given.get("inputs", ""))))
    try:
        read = inputs.read(given.get("kind", ""), given.get("inputs", ""))
    except inputs.Unreadable as error:
        return refusals.refuse(request, 400, f"These terms cannot be saved. {error}")
    labels = QueryDict(mutable=True)
    labels.update({"name": given.get("name", read.suggested_name[:MAX_NAME])})
    labels.update({name: given.get(name, "") for name in ("note", *FactsForm.base_fields)})
    hidden = {"kind": read.kind.value, "inputs": read.query}
    back = Destination(read.kind, read.query)
    if key := given.get("scenario"):
        hidden |= {name: given.get(name, "") for name in ("scenario", "revision", "opened")}
        back = back.editing(key, hidden["revision"])
    elif like := given.get("like"):
        hidden["like"] = like
    if "accounts" in given:
        hidden["accounts"] = given["accounts"]
    cookie.issue(request)
    context: FormPage = {
        "heading": "Save your changes" if key else f"Save this {read.kind}",
        "form": LabelForm(labels),
        "facts": FactsForm(labels) if read.kind is Kind.LOAN else None,
        "read": read,
        "hidden": list(hidden.items()),
        "updating": bool(key),
        "back": back,
        **extra,
    }
    return render(request, "scenarios/form.html", context, status=status)


def sent(request: HttpRequest) -> dict[str, str]:
    data = live.given(request)
    return {name: str(data[name]) for name in data}


def _held(scenario: Scenario, /, **changes: str) -> dict[str, str]:
    content = {name: getattr(scenario, name) for name in store.CONTENT}
    return content | facts.typed(scenario) | changes


@never_cache
@live.calculation
def new(request: HttpRequest) -> HttpResponse:
    given = sent(request)
    scenario = edited(request)
    if scenario is None:
        # The address of an edit, sent to someone else, is an ordinary link.
        given.pop("scenario", None)
        return page(request, given)
    # A form that is sent here again, after its cookie was refused, has its own values.
    if "name" not in given:
        given["opened"] = _opened(scenario, given.get("revision", ""))
    # A name that we suggested follows the terms, or it would state the old rate.
    if scenario.name != inputs.name_from_terms(scenario.kind, scenario.inputs):
        given.setdefault("name", scenario.name)
    return page(request, {"note": scenario.note, **facts.typed(scenario)} | given)


def _opened(scenario: Scenario, revision: str) -> str:
    """The terms and accounts come from the calculator, which may have had an earlier revision."""
    saved = store.values(scenario)
    if revision == str(scenario.revision):
        return edits.opened_with(saved)
    return edits.opened_with({name: saved[name] for name in _SHOWN})


@stored("GET")
def rename(request: HttpRequest, key: str) -> HttpResponse:
    scenario = own_scenario(request, key)
    revision = str(scenario.revision)
    given = _held(scenario, scenario=key, revision=revision, opened=_opened(scenario, revision))
    return page(request, given, heading="Name and note", cancel=scenario.get_absolute_url())


@stored("GET")
def duplicate(request: HttpRequest, key: str) -> HttpResponse:
    scenario = own_scenario(request, key)
    taken = set(store.listed(cookie.digest(request)).values_list("name", flat=True))
    # A duplicate is most often a what-if, which must not count the same debt twice.
    given = _held(scenario, name=store.copy_name(scenario.name, taken), my_loan="", like=key)
    return page(request, given, heading="Save a duplicate", cancel=scenario.get_absolute_url())


@stored("GET")
def copy(request: HttpRequest, token: str) -> HttpResponse:
    shared = sharing.opened_by(token)
    given = {"kind": shared.kind.value, "name": shared.name, "inputs": shared.query}
    back = reverse("shared", args=[token])
    return page(request, given, heading="Save your own copy", cancel=back)
