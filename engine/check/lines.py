"""A lender's rows as they are printed."""

import datetime
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from itertools import pairwise
from statistics import median_low
from typing import Any, NamedTuple, TypeVar

from engine.basics.money import MAX_BALANCE, ZERO, cents
from engine.basics.values import FIRST_YEAR, LAST_YEAR

Value = TypeVar("Value", bound=Hashable)

_PAID = ("payment", "interest", "principal", "extra", "escrow", "charge", "premium")
AMOUNTS = (*_PAID, "opening", "unpaid", "balance", "draw")


class Line(NamedTuple):
    """One row of a lender's schedule or history. None is a cell that is blank or not there."""

    number: int | None = None
    date: datetime.date | None = None
    days: int | None = None
    rate: Decimal | None = None
    opening: Decimal | None = None
    payment: Decimal | None = None
    interest: Decimal | None = None
    principal: Decimal | None = None
    extra: Decimal | None = None
    unpaid: Decimal | None = None
    escrow: Decimal | None = None
    balance: Decimal | None = None
    draw: Decimal | None = None
    charge: Decimal | None = None
    memo: str | None = None
    frequency: str | None = None
    premium: Decimal | None = None


class Undecided(Exception):
    """The rows cannot be checked until the borrower gives `field`."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(field, message)
        self.field, self.message = field, message


def commonest(values: Iterable[Value]) -> Value:
    """The value that occurs most often; in a tie, the first."""
    return Counter(values).most_common(1)[0][0]


def as_shown(line: Line) -> Line:
    """The line with its amounts to the cent, as a spreadsheet would show them."""
    if line.date and not FIRST_YEAR <= line.date.year <= LAST_YEAR:
        raise Undecided("", f"The rows' dates must be from {FIRST_YEAR} to {LAST_YEAR}.")
    for name in AMOUNTS:
        if (value := getattr(line, name)) is None:
            continue
        if not value.is_finite() or abs(value) > MAX_BALANCE:
            raise Undecided("", f"An amount in these rows is over the limit of {MAX_BALANCE:,}.")
        if not value.same_quantum(ZERO):
            rounded: dict[str, Any] = {name: cents(value)}
            line = line._replace(**rounded)
    return line


def usual_days(lines: Sequence[Line]) -> int:
    """The usual number of days between payments, or 0 if the lines do not show it."""
    dates = [line.date for line in lines if line.date and line.interest != 0 and not line.draw]
    gaps = [(later - earlier).days for earlier, later in pairwise(dates) if later > earlier]
    return median_low(gaps) if gaps else 0
