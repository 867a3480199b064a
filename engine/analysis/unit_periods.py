"""How Regulation Z, Appendix J, measures time. Comments such as (b)(5)(iii) cite its paragraphs."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise

from dateutil.relativedelta import relativedelta

from engine.conventions.frequency import FREQUENCIES, LAST_DAY, Frequency, is_month_end, month_index
from engine.terms.loan import Loan
from engine.terms.renewals import regular_dates

# Whole unit-periods, and the fraction of one that is left over.
Interval = tuple[int, Decimal]


def _unit(months: int = 0, days: int = 0) -> Frequency:
    return Frequency(0, "", months, days)


# (b)(3)(iii). Where some months are as long as some weeks, the months come first.
_STANDARD = [
    *(_unit(months=n) for n in range(1, 13)),
    _unit(),
    *(_unit(days=n) for n in (1, *range(7, 365, 7))),
]


def _length(unit: Frequency) -> int:
    """In days, with all months equal: (b)(3)(iv)."""
    return unit.days or 30 * unit.months or 15


def per_year(unit: Frequency) -> Decimal:
    if unit.days:  # (b)(5)(iv)
        return Decimal(365 if unit.days % 7 else 364) / unit.days
    return Decimal(360) / _length(unit)


def _months_back(start: date, end: date, day: int | None) -> tuple[int, int]:
    """Full months measured back from `end`, and the days left. `day` is the day `end` aims at."""
    first = start + relativedelta(day=day or end.day)
    if first < start:
        first = start + relativedelta(months=1, day=day or end.day)
    return month_index(end) - month_index(first), (first - start).days


def interval(start: date, end: date, unit: Frequency, day: int | None) -> Interval:
    if unit.days:  # (b)(5)(iv)
        whole, rest = divmod((end - start).days, unit.days)
        return whole, Decimal(rest) / unit.days
    months, days = _months_back(start, end, day)
    if unit.months == 12:  # (b)(5)(v)
        years, months = divmod(months, 12)
        if not days:
            return years, Decimal(months) / 12
        first_full_year = end - relativedelta(years=years, day=day or end.day)
        return years, Decimal((first_full_year - start).days) / 365
    whole, rest = divmod(30 * months + days, _length(unit))  # (b)(5)(ii) and (iii)
    return whole, Decimal(rest) / _length(unit)


class Clock:
    """Measures a loan's advances and payments from `start`, the day of its first advance."""

    def __init__(self, loan: Loan, due: Sequence[date], start: date) -> None:
        self._loan, self.start = loan, start
        self._own = _unit(*FREQUENCIES[loan.frequency][2:])
        # The payments that fall on their regular dates.
        self._numbers = {day: number for number, day in enumerate(due, 1)}
        if due[-1] != loan.due_date(len(due)):
            del self._numbers[due[-1]]
        if loan.renewals:  # An old maturity can stay a due date, and move the later numbers.
            series = enumerate(regular_dates(loan, due[-1]), 1)
            due_days = set(due)
            self._numbers = {day: number for number, day in series if day in due_days}

    def months_to(self, day: date) -> tuple[int, int]:
        return _months_back(self.start, day, self._aim(day))

    def unit_period(self, advances: Sequence[date], payments: Sequence[date]) -> Frequency:
        """The commonest period, else the standard interval nearest their average: (b)(4)(i)."""
        spans = [*pairwise(advances), *pairwise([self.start, *payments])]
        periods = [self._period(start, end) for start, end in spans if start < end]
        common = [
            (-times, _length(period), period)
            for period, times in Counter(periods).items()
            if times > 1 and _length(period) <= (365 if period.days else 360)
        ]
        if common:
            return min(common)[2]
        total = sum(map(self._days, (span for span in spans if span[0] < span[1])))
        return min(_STANDARD, key=lambda u: (abs(_length(u) * len(periods) - total), _length(u)))

    def intervals(self, days: Sequence[date], unit: Frequency) -> list[Interval]:
        """The time to each day. Regular payments of one unit-period are simply counted."""
        found: list[Interval] = []
        before = None
        for day in days:
            number = self._numbers.get(day) if unit[2:] == self._own[2:] else None
            if number and before:
                found.append((found[-1][0] + number - before, found[-1][1]))
            else:
                found.append(interval(self.start, day, unit, self._aim(day)))
            before = number
        return found

    def _aim(self, day: date) -> int | None:
        number = self._numbers.get(day)
        if number is None or self._own.days:
            return None
        return self._loan.series.day_of_month(self._loan.step(number))

    def _period(self, start: date, end: date) -> Frequency:
        first, last = self._numbers.get(start), self._numbers.get(end)
        if first and last == first + 1:
            return self._own
        days = (end - start).days
        if self._own.days and not days % 7:
            return _unit(days=days)
        at_ends = is_month_end(start) and is_month_end(end)
        months, left = _months_back(start, end, LAST_DAY if at_ends else self._aim(end))
        if self._own == _unit() and (months, left) == (0, 15):
            return self._own
        return _unit(days=days) if left else _unit(months=months)

    def _days(self, span: tuple[date, date]) -> int:
        """A period's length, for the average."""
        period = self._period(*span)
        if not period.days or self._own.days:
            return _length(period)
        months, days = _months_back(*span, self._aim(span[1]))
        return 30 * months + days
