"""A floating rate: when it resets, and what it becomes."""

import datetime
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from operator import itemgetter
from typing import NamedTuple

from engine.basics import words
from engine.basics.errors import LoanError
from engine.basics.money import exact, trimmed
from engine.conventions.frequency import add_months, whole_months
from engine.terms.fields import Terms
from engine.terms.index_values import IndexValues

_DAY = timedelta(1)
_NO_RATE = Decimal(0)


class Reset(NamedTuple):
    """From `date` the rate is `rate`, because the index stood at `value` on the day `read`.

    `bounds` names the terms that changed it, in order: index_floor, rate_step, reset_cap, floor,
    ceiling, or zero. A daily rate has one only where something changes.
    """

    date: datetime.date
    rate: Decimal
    read: datetime.date
    value: Decimal
    bounds: tuple[str, ...] = ()


def last_day(terms: Terms) -> date:
    """The last day that can earn interest. An overdue loan goes on past its maturity."""
    return max(terms.last_days[0] - _DAY, terms.as_paid_through or date.min)


@exact
def resets(terms: Terms, last: date) -> tuple[Reset, ...]:
    """The resets through a day. Where the index sets the opening rate, the first is on `start`."""
    anchor = terms.first_reset or terms.start
    last = min(last, terms.fixed_from - _DAY)
    if max(anchor, terms.start) > last:
        return ()
    if terms.reset == "daily":
        first = max(anchor, terms.start)
        readings = _daily(terms, IndexValues(terms, first, last), first, last)
    else:
        months = int(terms.reset)
        begin = max(whole_months(anchor, terms.start), 0) // months
        steps = range(begin, whole_months(anchor, last) // months + 1)
        days = [add_months(anchor, step * months) for step in steps]
        readings = _periodic(terms, IndexValues(terms, days[0], days[-1]), days)
    found = _rated(terms, readings, last)
    if (highest := max(found, key=itemgetter(1))).rate > 100:
        raise LoanError(
            "margin",
            f"On {words.day(highest.date)} the index and the margin come to "
            f"{words.number(highest.rate)}%, and a rate can be at most 100%.",
        )
    return tuple(found)


# A reset's day, the day that it reads, and the value that it finds.
Reading = tuple[date, date, Decimal]


def held_from(
    terms: Terms, actual: Sequence[Reset], day: date, value: Decimal | None, last: date
) -> list[Reset]:
    """The resets after a day and through `last`, had the index stayed at that day's `value`.

    `actual` are all of the loan's resets. With no value, the rate stays as it is.
    """
    first, stop = (bisect_right(actual, each, key=itemgetter(0)) for each in (day, last))
    known = [reset for reset in actual[first:stop] if reset.read <= day]
    count = first + len(known)
    before = actual[count - 1] if count else None
    days = [reset.date for reset in actual[count:stop]]
    if terms.reset == "daily" and before:
        catching_up = "reset_cap" in before.bounds
        days = [max(before.date, day) + _DAY] if catching_up else []
    elif terms.reset == "daily":
        days = days[:1]
    if value is None or not days:
        return known
    return known + _rated(terms, [(each, day, value) for each in days], last, before)


def _rated(
    terms: Terms, readings: list[Reading], last: date, before: Reset | None = None
) -> list[Reset]:
    if terms.reset_cap:
        return list(_capped(terms, readings, last, before))
    return list(_free(terms, readings))


def rate_before_floating(terms: Terms) -> Decimal:
    """The rate on the eve of the first reset."""
    earlier = [change.rate for change in terms.rate_changes if change.date < terms.fixed_from]
    return earlier[-1] if earlier else terms.rate


def _periodic(terms: Terms, index: IndexValues, days: list[date]) -> list[Reading]:
    reads = list(map(index.read_on, days))
    return [
        (max(day, terms.start), read, index.rates[bisect_right(index.dates, read) - 1])
        for day, read in zip(days, reads, strict=True)
    ]


def _daily(terms: Terms, index: IndexValues, first: date, last: date) -> list[Reading]:
    """The first day, and each on which a new value takes effect."""
    read = index.read_on(first)
    place = bisect_right(index.dates, read)
    readings = [(first, read, index.rates[place - 1])]
    for published, value in zip(index.dates[place:], index.rates[place:], strict=True):
        if value == readings[-1][2]:
            continue
        if (day := index.first_reading(published)) > last:
            break
        if day == readings[-1][0]:  # Two values between one business day and the next.
            readings.pop()
        readings.append((day, index.read_on(day) if terms.lookback else day, value))
    return readings


def _free(terms: Terms, readings: list[Reading]) -> Iterator[Reset]:
    known: dict[Decimal, tuple[Decimal, tuple[str, ...]]] = {}
    for day, read, value in readings:
        if not (found := known.get(value)):
            found = known[value] = rate_for(terms, value)
        yield tuple.__new__(Reset, (day, found[0], read, value, found[1]))


def _capped(
    terms: Terms, readings: list[Reading], last: date, before: Reset | None
) -> Iterator[Reset]:
    """Each rate depends on the one before. The opening rate is no move, and so has no cap."""
    first, later = terms.reset_cap or (None, None)
    rate = before.rate if before else rate_before_floating(terms)
    cap = later if before and before.date > terms.start else first
    stops = [*(day for day, *_ in readings[1:]), last + _DAY]
    for (day, read, value), stop in zip(readings, stops, strict=True):
        if day == terms.start and terms.floats_from_start:
            rate, bounds = rate_for(terms, value)
            yield Reset(day, rate, read, value, bounds)
            continue
        # Under daily resets the rate goes on catching up, a cap's worth each day.
        while day < stop:
            moved, bounds = rate_for(
                terms, value, (rate - cap, rate + cap) if cap is not None else None
            )
            yield Reset(day, moved, read, value, bounds)
            stuck, rate, cap = moved == rate and cap == later, moved, later
            if terms.reset != "daily" or "reset_cap" not in bounds or stuck:
                break
            day += _DAY


def rate_for(
    terms: Terms, value: Decimal, reach: tuple[Decimal, Decimal] | None = None
) -> tuple[Decimal, tuple[str, ...]]:
    """The rate that a value of the index gives, and the terms that changed it on the way."""
    bounds = []
    if terms.index_floor is not None and value < terms.index_floor:
        value = terms.index_floor
        bounds.append("index_floor")
    rate = value + terms.margin
    if terms.rate_step and (stepped := terms.rate_step.round(rate)) != rate:
        rate = stepped
        bounds.append("rate_step")
    if reach and not reach[0] <= rate <= reach[1]:
        rate = min(max(rate, reach[0]), reach[1])
        bounds.append("reset_cap")
    if terms.floor is not None and rate < terms.floor:
        rate = terms.floor
        bounds.append("floor")
    if terms.ceiling is not None and rate > terms.ceiling:
        rate = terms.ceiling
        bounds.append("ceiling")
    if rate < 0:
        rate = _NO_RATE
        bounds.append("zero")
    return trimmed(rate), tuple(bounds)
