"""A loan's rate from day to day, as the walk takes it."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from operator import itemgetter
from typing import Any, TypeVar

from engine.amortization.interest import Rates
from engine.basics import words
from engine.basics.errors import LoanError
from engine.basics.money import ZERO
from engine.terms.floating import Reset
from engine.terms.loan import Loan, with_points

Dated = TypeVar("Dated", bound=tuple[Any, ...])
_HIGHEST = 100


def in_force(events: Sequence[Dated], first: date, last: date) -> Sequence[Dated]:
    """The events through the day `last`, from the latest that comes before the day `first`."""
    earlier = bisect_left(events, first, key=itemgetter(0))
    return events[max(earlier - 1, 0) : bisect_right(events, last, key=itemgetter(0))]


def rates_of(
    loan: Loan, resets: Sequence[Reset], first: date = date.min, last: date = date.max
) -> Rates:
    """The rates from one day to another, where the index gives these resets."""
    changes = in_force(loan.rate_changes, first, last)
    floating = bisect_left(changes, resets[0].date, key=itemgetter(0)) if resets else 0
    dates = [change.date for change in changes[:floating]]
    rates = [loan.rate, *(change.rate for change in changes[:floating])]
    for reset in resets:
        if reset.rate != rates[-1]:
            dates.append(reset.date)
            rates.append(reset.rate)
    dates += [change.date for change in changes[floating:]]
    rates += [change.rate for change in changes[floating:]]
    if not loan.rate_adds:
        return Rates(dates, rates)
    return _with_added_points(Rates(dates, rates), in_force(loan.added_points, first, last))


def _with_added_points(base: Rates, added: Sequence[tuple[date, Decimal]]) -> Rates:
    points = Rates([day for day, _ in added], [ZERO, *(total for _, total in added)])
    dates = sorted({*base.dates, *points.dates})
    rates = [with_points(base.on(day), points.on(day)) for day in dates]
    for day, rate in zip(dates, rates, strict=True):
        if rate > _HIGHEST:
            raise LoanError(
                "rate_adds",
                f"On {words.day(day)} the rate of {words.number(base.on(day))}% and the "
                f"{words.number(points.on(day))} points added come to more than {_HIGHEST}%.",
                date=day,
            )
    return Rates(dates, [base.rates[0], *rates])
