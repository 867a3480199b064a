"""Dated events in a loan's life, and their written forms."""

import datetime
from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import pairwise
from operator import itemgetter
from typing import Any, NamedTuple

from engine.basics import values, words
from engine.basics.money import ZERO
from engine.basics.records import WithAttributes
from engine.terms import changes

MAX_EVENTS = 600


class RateChange(NamedTuple):
    """The rate from `date` on. The payment is sized again unless `keep`."""

    date: datetime.date
    rate: Decimal
    keep: bool = False

    def __str__(self) -> str:
        return f"{self.date}:{words.number(self.rate)}{':keep' if self.keep else ''}"


class Extra(NamedTuple):
    """Extra principal on `date` or, if `every`, with each payment from `date` through `until`.

    After a `recast` the payment is sized again, so that the term stays.
    """

    date: datetime.date
    amount: Decimal
    every: bool = False
    until: datetime.date | None = None
    recast: bool = False

    def __str__(self) -> str:
        way = ":every" if self.every else ":recast" if self.recast else ""
        until = f":{self.until}" if self.until else ""
        return f"{self.date}:{words.number(self.amount)}{way}{until}"


class IndexRate(NamedTuple):
    """The user's own value of the index, from `date` until the next."""

    date: datetime.date
    rate: Decimal

    def __str__(self) -> str:
        return f"{self.date}:{words.number(self.rate)}"


class Paid(NamedTuple):
    """Money that the lender received, without escrow. With `principal`, it is an extra."""

    date: datetime.date
    amount: Decimal
    principal: bool = False

    def __str__(self) -> str:
        return f"{self.date}:{words.number(self.amount)}{':principal' if self.principal else ''}"


class _DrawFields(NamedTuple):
    date: datetime.date
    amount: Decimal


class Draw(WithAttributes, _DrawFields):
    """A further advance, which earns interest from its day.

    The payment is sized again unless `keep`, which is an attribute only.
    """

    keep: bool = False

    def __new__(cls, date: datetime.date, amount: Decimal, keep: bool = False) -> "Draw":
        draw = tuple.__new__(cls, (date, amount))
        return draw._replace(keep=True) if keep else draw

    def __str__(self) -> str:
        return f"{self.date}:{words.number(self.amount)}{':keep' if self.keep else ''}"


class Skip(NamedTuple):
    """No payment on the due dates from `date` through `until`; if `yearly`, in later years too."""

    date: datetime.date
    until: datetime.date | None = None
    yearly: bool = False

    def __str__(self) -> str:
        until = f":{self.until}" if self.until else ""
        return f"{self.date}{until}{':yearly' if self.yearly else ''}"


def _parts(item: object, word: str, blank: tuple[Any, ...], form: str) -> list[Any]:
    """An event's parts, from its tuple or its written form, in which `word` is the third."""
    parts: list[Any] = []
    if isinstance(item, str):
        parts = item.split(":")
        if len(parts) > 2:
            parts = [*parts[:2], True, *parts[3:]] if parts[2] == word and not parts[4:] else []
    elif isinstance(item, tuple | list):
        parts = list(item)
    if not 2 <= len(parts) <= 2 + len(blank):
        raise ValueError(f"{words.quoted(item)} is not in the form {form}.")
    return [*parts, *blank[len(parts) - 2 :]]


def read_rate_change(item: object) -> RateChange:
    day, rate, keep = _parts(item, "keep", (False,), "DATE:RATE or DATE:RATE:keep")
    return RateChange(values.day(day), values.percent(rate), values.flag(keep))


def read_extra(item: object) -> Extra:
    if isinstance(item, str) and item.count(":") == 2 and item.endswith(":recast"):
        item = (*item.split(":")[:2], False, None, True)
    form = "DATE:AMOUNT[:every[:UNTIL]] or DATE:AMOUNT:recast"
    day, amount, every, until, recast = _parts(item, "every", (False, None, False), form)
    extra = Extra(
        values.day(day),
        values.amount(amount),
        values.flag(every),
        values.optional(values.day)(until),
        values.flag(recast),
    )
    if extra.until and not extra.every:
        raise ValueError("An end date only applies to an extra that comes with every payment.")
    if extra.every and extra.recast:
        raise ValueError("A recast follows a single extra, not one that comes with every payment.")
    _check_order("extra payments", extra.date, extra.until)
    return extra


def read_index_rate(item: object) -> IndexRate:
    day, rate = _parts(item, "", (), "DATE:RATE")
    return IndexRate(values.day(day), values.points(rate))


def read_paid(item: object) -> Paid:
    if type(item) is Paid and item[1] and item[2] is False:  # Thousands come this way.
        return tuple.__new__(Paid, (values.day(item[0]), values.amount(item[1], ZERO), False))
    day, amount, principal = _parts(item, "principal", (False,), "DATE:AMOUNT[:principal]")
    return Paid(values.day(day), values.amount_or_zero(amount), values.flag(principal))


def read_draw(item: object) -> Draw:
    if isinstance(item, Draw):
        item = (*item, item.keep)
    day, amount, keep = _parts(item, "keep", (False,), "DATE:AMOUNT[:keep]")
    return Draw(values.day(day), values.amount(amount), values.flag(keep))


def read_skip(item: object) -> Skip:
    parts: list[Any] = list(item) if isinstance(item, tuple | list) else [item]
    if isinstance(item, str):
        dates: list[Any] = item.removesuffix(":yearly").split(":")
        parts = [*dates, *[None] * (len(dates) == 1), item.endswith(":yearly")]
    if not 1 <= len(parts) <= 3:
        raise ValueError(f"{words.quoted(item)} is not in the form DATE[:UNTIL][:yearly].")
    day, until, yearly = parts + [None, False][len(parts) - 1 :]
    skip = Skip(values.day(day), values.optional(values.day)(until), values.flag(yearly))
    _check_order("skipped payments", skip.date, skip.until)
    if skip.yearly and skip.until and (skip.until - skip.date).days >= 365:
        raise ValueError("A yearly skip must last less than a year, or no payment would be left.")
    return skip


def _check_order(what: str, first: datetime.date, until: datetime.date | None) -> None:
    if until and until < first:
        raise ValueError(
            f"The {what} end ({words.day(until)}) before they begin ({words.day(first)})."
        )


class _Checked(tuple[Any, ...]):
    """Events that have been read once. Comparing and solving copy a loan many times."""

    kind: str


class Kind(NamedTuple):
    """A kind of event: its field in a link, and how it is read. `one_a_day` refuses two."""

    field: str
    noun: str
    nouns: str
    form: str
    read: Callable[[object], Any]
    limit: int = MAX_EVENTS
    one_a_day: bool = False

    def read_all(self, items: object) -> tuple[Any, ...]:
        """The events in date order. Those of one day keep the order that they came in."""
        if isinstance(items, _Checked) and items.kind == self.field:
            return items
        many = isinstance(items, Iterable) and not isinstance(items, str)
        listed = list(items) if many else [items]  # type: ignore[call-overload]
        if len(listed) > self.limit:
            raise ValueError(
                f"A loan can have at most {self.limit:,} {self.nouns}; this has {len(listed):,}."
            )
        events = _Checked(sorted(map(self.read, listed), key=itemgetter(0)))
        events.kind = self.field
        for before, after in pairwise(events if self.one_a_day else ()):
            if before.date == after.date:
                raise ValueError(
                    f"There are two {self.nouns} on {words.day(after.date)}. Remove one."
                )
        return events


# By their names in `Loan`.
KINDS = {
    "rate_changes": Kind(
        "rate_change",
        "rate change",
        "rate changes",
        "DATE:RATE[:keep]",
        read_rate_change,
        600,
        True,
    ),
    "extras": Kind(
        "extra",
        "extra payment",
        "extra payments",
        "DATE:AMOUNT[:every[:UNTIL]|:recast]",
        read_extra,
    ),
    "index_rates": Kind(
        "index_rate", "index value", "index values", "DATE:RATE", read_index_rate, 12_000, True
    ),
    "paid": Kind(
        "paid", "payment made", "payments made", "DATE:AMOUNT[:principal]", read_paid, 6_000
    ),
    "draws": Kind("draw", "draw", "draws", "DATE:AMOUNT[:keep]", read_draw, 1_000),
    "skips": Kind(
        "skip", "skipped payment", "skipped payments", "DATE[:UNTIL][:yearly]", read_skip
    ),
    "charges": Kind(
        "charge", "fee or waiver", "fees and waivers", "DATE:AMOUNT", changes.read_charge
    ),
    "payment_changes": Kind(
        "payment_change",
        "payment change",
        "payment changes",
        "DATE:AMOUNT|interest|resize[:AGREED]",
        changes.read_payment_change,
    ),
    "principal_due": Kind(
        "principal_due",
        "required principal payment",
        "required principal payments",
        "DATE:AMOUNT[:MONTHS]",
        changes.read_principal_due,
    ),
    "renewals": Kind(
        "renewal", "renewal", "renewals", "DATE:MATURITY[:MONTHS]", changes.read_renewal
    ),
    "rate_adds": Kind(
        "rate_add",
        "rate adjustment",
        "rate adjustments",
        "DATE:POINTS[:UNTIL]",
        changes.read_rate_add,
    ),
}


def read_rate_changes(items: object) -> tuple[RateChange, ...]:
    return KINDS["rate_changes"].read_all(items)


def read_extras(items: object) -> tuple[Extra, ...]:
    return KINDS["extras"].read_all(items)
