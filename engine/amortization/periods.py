"""A loan's calendar: when each payment is due and how much of a year it covers."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import pairwise
from operator import sub
from types import MappingProxyType
from typing import NamedTuple

from engine.basics import words
from engine.basics.errors import LoanError
from engine.conventions import business_days
from engine.conventions.daycount import DAY_COUNTS, actual_days
from engine.conventions.frequency import FREQUENCIES, Series, add_months, is_month_end, years_on
from engine.terms import renewals
from engine.terms.events import Extra
from engine.terms.loan import Loan


class Periods(NamedTuple):
    """Columns with an entry for each payment; payment `i + 1` covers `bounds[i]:bounds[i + 1]`.

    `due` is the date in the note and `paid` the business day that it rolls to. Where whole periods
    are counted, `odd` holds the units of any odd days, for each index that is not one whole period.
    """

    bounds: tuple[date, ...]
    due: tuple[date, ...]
    paid: tuple[date, ...]
    days: tuple[int, ...]
    units: tuple[int, ...]
    odd: Mapping[int, int] = MappingProxyType({})


def term_periods(loan: Loan) -> Periods:
    """The periods of the loan's term, with any renewals."""
    if loan.renewals:
        due = renewals.due_dates(loan)[0]
        return _periods(loan, due, renewals.regular_dates(loan, due[-1]))
    regular = loan.series.between(loan.step(1), loan.step(loan.payment_count + 1))
    return _periods(loan, (*regular[:-1], loan.maturity or regular[-1]), regular)


def span_periods(loan: Loan, term: Periods, count: int | None = None) -> Periods:
    """The periods to the end of the amortization span, or to payment `count`."""
    count = count or loan.interest_only + loan.span
    if count == len(term.due):
        return term
    if not loan.renewals:
        regular = loan.series.between(loan.step(1), loan.step(count + 1))
        return _periods(loan, regular, regular)
    within = term.due[: min(count, len(term.due) - 1)]
    passed = len(renewals.regular_dates(loan, within[-1])) - 1 if within else 0
    regular = loan.series.between(loan.step(1), loan.step(passed + count - len(within) + 1))
    return _periods(loan, (*within, *regular[passed:]), regular)


def interest_only_count(loan: Loan, periods: Periods) -> int:
    """How many installments come before the first that amortizes."""
    if not loan.is_interest_only:
        return loan.interest_only
    termed_out = next((renewal.date for renewal in loan.renewals if renewal.months), date.max)
    return min(bisect_left(periods.bounds, termed_out), len(periods.due))


def regular_start(loan: Loan) -> date:
    """The day on which a first period of the regular length would begin."""
    if loan.series._replace(anchor=loan.start, month_end=False).at(1) == loan.due_date(1):
        return loan.start
    return loan.due_date(0)


def by_periods(loan: Loan) -> bool:
    """Whether a span is measured as odd days and whole periods. Plain 30/360 has no need to be."""
    return loan.day_count.startswith("periodic") or loan.compounding != "none"


class WholePeriods:
    """Counts whole periods back from a payment."""

    def __init__(self, loan: Loan, regular: Sequence[date] = ()) -> None:
        self._loan, self._convention = loan, DAY_COUNTS[loan.day_count]
        if loan.renewals and not regular:
            regular = [regular_start(loan), *renewals.regular_dates(loan, loan.last_due_date)]
        steps = loan.step(1), loan.step(loan.payment_count + 1)
        self._regular = regular or [regular_start(loan), *loan.series.between(*steps)]

    def marks(self, start: date, end: date) -> list[date]:
        """Where each whole period begins, and `end`. Days before the first of them are odd."""
        loan, regular = self._loan, self._regular
        number = bisect_left(regular, end)
        on_series = number < len(regular) and regular[number] == end
        own = Series(end, FREQUENCIES[loan.frequency], loan.month_end and is_month_end(end))
        marks = [end]
        while marks[-1] > start:
            number -= 1
            if not on_series:
                marks.append(own.at(-len(marks)))
            else:
                marks.append(regular[number] if number >= 0 else loan.due_date(number))
        return [mark for mark in reversed(marks) if mark >= start]

    def measure(self, start: date, end: date, whole: bool) -> tuple[int, int]:
        """The days and units of one whole period, or of some odd days."""
        convention, frequency = self._convention, FREQUENCIES[self._loan.frequency]
        if not whole:
            return convention.days(start, end), convention.units(start, end)
        days = (end - start).days
        if self._loan.day_count == "30/360":
            days = frequency.days or 360 // frequency.per_year
        return days, convention.basis // frequency.per_year


def _periodic(
    loan: Loan,
    bounds: tuple[date, ...],
    due: tuple[date, ...],
    paid: tuple[date, ...],
    regular: list[date],
) -> Periods:
    count, measured, odd = WholePeriods(loan, regular), [], {}
    following = dict(pairwise(regular))
    for index, (start, end) in enumerate(pairwise(bounds)):
        if following.get(start) == end:
            measured.append(count.measure(start, end, whole=True))
            continue
        marks = count.marks(start, end)
        parts = [count.measure(start, marks[0], whole=False)]
        parts += [count.measure(*period, whole=True) for period in pairwise(marks)]
        measured.append((sum(days for days, _ in parts), sum(units for _, units in parts)))
        odd[index] = parts[0][1]
    days, units = zip(*measured, strict=True)
    return Periods(bounds, due, paid, days, units, odd)


def skipped(loan: Loan, periods: Periods, strict: bool = True) -> frozenset[int]:
    """The numbers of the payments that are skipped. The last is always made.

    If `strict`, a skip that meets no due date is refused.
    """
    numbers: set[int] = set()
    for skip in loan.skips:
        years = periods.due[-1].year - skip.date.year + 1 if skip.yearly else 1
        found = set()
        for year in range(years):
            first = add_months(skip.date, 12 * year)
            last = years_on(skip.until or skip.date, year)
            for dates in (periods.due, periods.paid):
                found |= set(range(bisect_left(dates, first) + 1, bisect_right(dates, last) + 1))
        if strict and not found:
            nearest = min(periods.due, key=lambda due: abs(due - skip.date))
            days = f"from {words.day(skip.date)} to {words.day(skip.until)}" if skip.until else ""
            raise LoanError(
                "skips",
                f"No payment is due {days or f'on {words.day(skip.date)}'}, so none can be "
                f"skipped. The nearest is due on {words.day(nearest)}.",
            )
        numbers |= found
    return frozenset(numbers - {len(periods.due)})


def _periods(loan: Loan, dates: Sequence[date], regular: list[date]) -> Periods:
    """`regular` is the series that the due dates follow."""
    due = paid = tuple(dates)
    if loan.roll != "none":
        # Only dates past the term, used for sizing alone, can be outside the calendar.
        # A payment in advance is made at signing, and stays there.
        paid = tuple(
            business_days.rolled(day, loan.roll)
            if business_days.covered(day) and day > loan.start
            else day
            for day in due
        )
    ends = paid if loan.roll_interest else due
    opening = loan.start
    if loan.odd_days == "closing" and opening < regular_start(loan) < ends[0]:
        opening = regular_start(loan)
    bounds = (opening, *ends)
    if by_periods(loan):
        return _periodic(loan, bounds, due, paid, [regular_start(loan), *regular])
    if loan.day_count == "30/360":
        days, units = _thirty_360(loan, bounds, [regular_start(loan), *regular])
    else:
        ordinals = list(map(date.toordinal, bounds))
        days = units = tuple(map(sub, ordinals[1:], ordinals))
        if (measure := DAY_COUNTS[loan.day_count].units) is not actual_days:
            units = tuple(map(measure, bounds, ends))
    return Periods(bounds, due, paid, days, units)


def _thirty_360(
    loan: Loan, bounds: Sequence[date], regular: Sequence[date]
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """A period between two regular dates is a whole share of the year; any other is counted."""
    convention, frequency = DAY_COUNTS["30/360"], FREQUENCIES[loan.frequency]
    days = [frequency.days or 360 // frequency.per_year] * (len(bounds) - 1)
    units = [convention.basis // frequency.per_year] * len(days)
    following = dict(pairwise(regular))
    for index, (start, end) in enumerate(pairwise(bounds)):
        if following.get(start) != end:
            days[index], units[index] = convention.days(start, end), convention.units(start, end)
    return tuple(days), tuple(units)


def payments_with(extra: Extra, periods: Periods) -> range:
    """The indexes of the payments that an extra goes with; empty for one between due dates.

    A rolled payment answers to its due date, its business day and the days between.
    """
    until = (extra.until or date.max) if extra.every else extra.date
    first = min(bisect_left(periods.due, extra.date), bisect_left(periods.paid, extra.date))
    stop = max(bisect_right(periods.due, until), bisect_right(periods.paid, until))
    return range(first, stop if extra.every else min(stop, first + 1))
