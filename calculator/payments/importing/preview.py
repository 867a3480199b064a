"""The context of the page that shows a history as it was read."""

from datetime import date
from typing import TypedDict

from calculator.payments import edits
from calculator.payments.importing import classify
from calculator.payments.importing.classify import Item, Kind
from calculator.payments.importing.form import ImportForm
from calculator.payments.importing.payees import Payee
from calculator.payments.importing.transactions import Entry
from engine import Standing, standing

_MOST_PAYEES = 300
_PAYEES_IN_VIEW = 6
_MOST_ITEMS = 400
_MOST_UNREAD = 10


class Preview(TypedDict, total=False):
    """Empty until some text has been read. Each `unlisted` or `more` counts what is not shown."""

    entries: list[Entry]
    unread: list[str]
    more_unread: int
    columns: dict[str, str]
    date_column: str
    amount_column: str
    payees: list[Payee]
    other_payees: list[Payee]
    unlisted_payees: int
    items: list[Item]
    unlisted_items: int
    doubtful: int
    kinds: dict[Kind, str]
    # What the loan would gain, and where it would then stand.
    found: str
    first: date | None
    last: date | None
    after: Standing | None


def results(form: ImportForm) -> Preview:
    if not form.activity:
        return {}
    layout, unread = form.activity.layout, form.activity.unread
    payees = sorted(
        form.payees, key=lambda payee: not payee.likely and payee.key not in form.picked
    )
    in_view = max(_PAYEES_IN_VIEW, sum(p.likely or p.key in form.picked for p in payees))
    items = _in_view(form.items)
    return {
        "entries": form.activity.entries,
        "unread": unread[:_MOST_UNREAD],
        "more_unread": max(len(unread) - _MOST_UNREAD, 0),
        "columns": {str(place): layout.name(place) for place in range(len(layout.titles))},
        "date_column": layout.name(layout.roles["date"][0]),
        "amount_column": " and ".join(layout.name(layout.roles[r][0]) for r in layout.money),
        "payees": payees[:in_view],
        "other_payees": payees[in_view : in_view + _MOST_PAYEES],
        "unlisted_payees": len(payees[in_view + _MOST_PAYEES :]),
        "items": items,
        "unlisted_items": len(form.items) - len(items),
        "doubtful": sum(item.doubtful for item in form.items),
        "kinds": classify.KINDS,
        "found": edits.counted(form.new),
        "first": min((event.date for event in form.new), default=None),
        "last": max((event.date for event in form.new), default=None),
        "after": _standing(form),
    }


def _standing(form: ImportForm) -> Standing | None:
    if form.result and (end := form.result.loan.as_paid_through):
        return standing(form.result, end)
    return None


def _in_view(items: list[Item]) -> list[Item]:
    """Of a long list: what the user changed, what is out of the ordinary, and both ends."""
    if len(items) <= _MOST_ITEMS:
        return items

    def rank(at: int) -> tuple[bool, bool, bool, int]:
        item = items[at]
        plain = item.kind == Kind.PAYMENT and bool(item.amount)
        return item.kind == item.guess, not item.doubtful, plain, min(at, len(items) - 1 - at)

    return [items[at] for at in sorted(sorted(range(len(items)), key=rank)[:_MOST_ITEMS])]
