"""A loan's rate from day to day, and what each stretch of it rests on."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from engine.amortization.schedule import Schedule
from engine.terms.index_values import IndexValues
from engine.terms.loan import Loan

_DAY = timedelta(1)


class Stretch(NamedTuple):
    """Days at one rate, from `start` up to `end`.

    `basis` is "fixed" (stated in the note), "history", "own" (the user's values) or "assumed".
    """

    start: date
    end: date
    rate: Decimal
    basis: str


def rate_course(schedule: Schedule) -> list[Stretch]:
    """The stretches from the start to the last row, without gaps."""
    loan = schedule.loan
    end = max(schedule.rows[-1].date, loan.start + _DAY)
    begins = [(loan.start, "fixed"), *(_bases(loan) if loan.resets else ())]
    if loan.resets:
        begins.append((loan.fixed_from, "fixed"))
    days = {
        *(day for day, _ in loan.added_points),
        *(day for day, _ in begins),
        *(c.date for c in loan.rate_changes),
        *(r.date for r in loan.resets),
    }
    found: list[Stretch] = []
    for start, stop in pairwise([*sorted(day for day in days if loan.start <= day < end), end]):
        basis = next(name for day, name in reversed(begins) if day <= start)
        rate = loan.rate_on(start)
        if found and found[-1][2:] == (rate, basis):
            start = found.pop().start
        found.append(Stretch(start, stop, rate, basis))
    return found


def _bases(loan: Loan) -> Iterator[tuple[date, str]]:
    """The day from which each applies. A later one goes before those above it."""
    yield loan.resets[0].date, "history"
    if loan.index_rates:
        # The history may end before the user's values begin.
        yield _first_reading(loan, (loan.index_known_through or date.min) + _DAY), "assumed"
        yield _first_reading(loan, loan.index_rates[0].date), "own"
    yield _first_reading(loan, last_known(loan) + _DAY), "assumed"


def last_known(loan: Loan) -> date:
    """The last day for which the history or the user gives a floating loan's index."""
    own = loan.index_rates[-1].date if loan.index_rates else date.min
    return max(loan.index_known_through or date.min, own)


def _first_reading(loan: Loan, day: date) -> date:
    """The first day whose rate comes from the index of `day` or later."""
    resets = loan.resets
    if loan.reset != "daily":
        place = bisect_left(resets, day, key=attrgetter("read"))
        return resets[place].date if place < len(resets) else date.max
    first, last = resets[0].date, max(loan.last_days[0] - _DAY, resets[-1].date)
    return max(IndexValues(loan, first, last).first_reading(day), first)
