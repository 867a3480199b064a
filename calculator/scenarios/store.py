"""Reads and changes one browser's scenarios. Doing any change twice is the same as doing it once.

`browser` is `cookie.digest`. Another's scenario raises `Scenario.DoesNotExist`, as a missing one.
"""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import timedelta
from itertools import count
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from calculator.models import MAX_NAME, Kind, Scenario, new_token
from calculator.scenarios import edits, facts, inputs, owners

UNDO_DAYS = 30
MOST_DELETED = 200
CONTENT = ("kind", "name", "note", "inputs")
# A change to one of these counts as a revision.
_REVISED = ("name", "note", "inputs", *facts.ACCOUNTS)


def draft(kind: Kind, name: str, note: str, query: str, **known: Any) -> Scenario:
    """A scenario that is not saved yet. `known` are some of `facts.NAMES`."""
    return _changed(Scenario(kind=kind, name=name, note=note, inputs=query), known)


def values(scenario: Scenario) -> dict[str, str]:
    """All that a form can change, as a form would send it."""
    read = inputs.try_read(scenario.kind, scenario.inputs)
    return {
        "name": scenario.name,
        "note": scenario.note,
        "inputs": read.query if read else scenario.inputs,
        **facts.typed(scenario),
        **{name: scenario.accounts.get(name, "") for name in facts.ACCOUNTS},
    }


def with_values(scenario: Scenario, new: edits.Values) -> Scenario:
    """Give a scenario some of `values`, without saving it."""
    changes: dict[str, object] = {n: text for n, text in new.items() if n not in facts.ACCOUNTS}
    if "my_loan" in new:
        changes["my_loan"] = bool(new["my_loan"])
    accounts = scenario.accounts | {n: text for n, text in new.items() if n in facts.ACCOUNTS}
    changes["accounts"] = {name: text for name, text in accounts.items() if text}
    return _changed(scenario, changes)


def _changed(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    for name, value in changes.items():
        setattr(scenario, name, value)
    texts = json.dumps([scenario.name, scenario.note, scenario.inputs], ensure_ascii=False)
    if known := facts.of(scenario):
        # Indented at least as deep as in a download.
        texts += json.dumps(known, ensure_ascii=False, indent=6)
    scenario.format, scenario.size = inputs.FORMAT, len(texts.encode())
    return scenario


def _content(scenario: Scenario) -> tuple[str, ...]:
    return tuple(getattr(scenario, name) for name in CONTENT)


def is_key(text: str) -> bool:
    """Check a key from a form with this first: PostgreSQL refuses some text even in a query."""
    return bool(re.fullmatch(r"[0-9a-f]{32}", text))


def listed(browser: str) -> QuerySet[Scenario]:
    return Scenario.objects.filter(owner__browsers__digest=browser, deleted=None)


def my_loans(browser: str) -> QuerySet[Scenario]:
    return listed(browser).filter(kind=Kind.LOAN, my_loan=True).order_by("created", "pk")


def recently_deleted(browser: str) -> QuerySet[Scenario]:
    since = timezone.now() - timedelta(UNDO_DAYS)
    found = Scenario.objects.filter(owner__browsers__digest=browser, deleted__gte=since)
    return found.order_by("-deleted", "-pk")


def matches(search: str, *texts: str) -> bool:
    """Whether every word is there, whatever its case or accents. SQLite's LIKE folds only ASCII."""
    if not (wanted := _folded(search).split()):
        return True
    folded = _folded(" ".join(texts))
    return all(word in folded for word in wanted)


def _folded(text: str) -> str:
    text = unicodedata.normalize("NFKD", text.casefold()).replace("’", "'")
    return text if text.isascii() else "".join(c for c in text if not unicodedata.combining(c))


def copy_name(name: str, taken: Collection[str]) -> str:
    endings = (" (copy)" if n == 1 else f" (copy {n})" for n in count(1))
    names = (name[: MAX_NAME - len(ending)].rstrip() + ending for ending in endings)
    return next(name for name in names if name not in taken)


def add(browser: str, new: Scenario) -> Scenario:
    """Save a scenario, unless the list has one just like it. That one takes the facts it lacks."""
    with owners.changing(browser) as owner:
        same = owners.kept(owner).filter(**dict(zip(CONTENT, _content(new), strict=True)))
        saved = new
        if twin := next((each for each in same if _facts_agree(each, new)), None):
            saved = _changed(twin, facts.of(new) | {"accounts": twin.accounts | new.accounts})
        saved.owner = owner
        saved.save()
        owners.check_limits(owner)
    return saved


def _facts_agree(one: Scenario, other: Scenario) -> bool:
    """Whether no fact or account has a different value in each."""
    ours, theirs = (facts.typed(each) | each.accounts for each in (one, other))
    return all(value == theirs[name] for name, value in ours.items() if value and theirs.get(name))


def add_all(browser: str, scenarios: Iterable[Scenario], company: Mapping[str, Any]) -> int:
    """Save those that the list lacks, all or none, and say how many that was.

    One that it has takes the file's facts if it has none. A second copy would double a debt.
    """
    with owners.changing(browser) as owner:
        held, missing = defaultdict(list), []
        for scenario in owners.kept(owner).reverse():
            held[_content(scenario)].append(scenario)
        for scenario in scenarios:
            if not (twins := held[_content(scenario)]):
                scenario.owner = owner
                missing.append(scenario)
            elif not facts.of(twin := twins.pop()) and facts.of(scenario):
                _changed(twin, facts.of(scenario)).save()
        owners.fill_in(owner, company)
        # A file is in the list's order, where the later of two with one time comes first.
        Scenario.objects.bulk_create(reversed(missing), batch_size=200)
        owners.check_limits(owner)
    return len(missing)


def update(browser: str, key: str, kind: Kind, edit: edits.Edit, revision: str = "") -> Scenario:
    """Write what a form changed, and nothing else. Raises `edits.Conflict`."""
    with owners.changing(browser) as owner:
        scenario = owners.kept(owner).get(key=key, kind=kind)
        saved = values(scenario)
        if revision == str(scenario.revision):
            edit = edit.having_seen({name: saved[name] for name in _REVISED})
        changes = edit.changes_to(saved)
        if not changes.keys().isdisjoint(_REVISED):
            scenario.revision += 1
            scenario.updated = timezone.now()
        # A name that was made from the purpose and the lender follows them.
        if facts.has_made_up_name(scenario) and "name" not in changes:
            after = saved | changes
            changes["name"] = facts.name(after) or inputs.name_from_terms(kind, after["inputs"])
        with_values(scenario, changes).save()
        owners.check_limits(owner)
    return scenario


def set_terms(browser: str, key: str, revision: str, query: str) -> None:
    """Raises `edits.Conflict` if the loan is no longer at this revision."""
    update(browser, key, Kind.LOAN, edits.Edit({"inputs": query}), revision)


def mark(browser: str, keys: Iterable[str], my_loan: bool) -> None:
    """Put loans on the debt schedule or take them off, all or none."""
    with owners.changing(browser) as owner:
        for key in keys:
            _changed(owners.kept(owner).get(key=key, kind=Kind.LOAN), {"my_loan": my_loan}).save()
        owners.check_limits(owner)


def share(browser: str, key: str, on: bool) -> Scenario:
    """Give a scenario a short link, or revoke it. A revoked link never comes back."""
    with owners.changing(browser) as owner:
        scenario = owners.kept(owner).get(key=key)
        scenario.share_token = (scenario.share_token or new_token()) if on else None
        scenario.save(update_fields=["share_token"])
    return scenario


def delete(browser: str, key: str) -> None:
    with owners.changing(browser) as owner:
        own = Scenario.objects.filter(owner=owner)
        scenario = own.get(key=key)
        scenario.deleted = scenario.deleted or timezone.now()
        scenario.save(update_fields=["deleted"])
        undoable = recently_deleted(browser).values_list("pk", flat=True)[:MOST_DELETED]
        own.exclude(deleted=None).exclude(pk__in=list(undoable)).delete()


def restore(browser: str, key: str) -> Scenario:
    with owners.changing(browser) as owner:
        scenario = Scenario.objects.get(owner=owner, key=key)
        scenario.deleted = None
        scenario.save(update_fields=["deleted"])
        owners.check_limits(owner)
    return scenario


def erase_deleted(browser: str) -> None:
    if owners.find(browser):
        with owners.changing(browser) as owner:
            Scenario.objects.filter(owner=owner).exclude(deleted=None).delete()


def erase_expired() -> None:
    """Erase, for every owner, what was deleted too long ago to undo."""
    Scenario.objects.filter(deleted__lt=timezone.now() - timedelta(UNDO_DAYS)).delete()
