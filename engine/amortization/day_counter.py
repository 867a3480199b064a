"""Turns stretches of days into shares of a year, so that the pieces of a period add up to it."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import accumulate, pairwise

from engine.amortization import accrual
from engine.amortization.periods import Periods, WholePeriods, by_periods
from engine.amortization.schedule import Piece
from engine.basics.money import ZERO
from engine.conventions.compounding import nominal_rate
from engine.conventions.daycount import DAY_COUNTS, actual_days
from engine.terms.loan import Loan

# A first day, the day after the last, a balance and a rate.
Stretch = tuple[date, date, Decimal, Decimal]


class DayCounter:
    """For the counts of actual days, where a day is worth the same wherever it falls."""

    def __init__(self, loan: Loan, periods: Periods) -> None:
        self.loan, self.periods, self.convention = loan, periods, DAY_COUNTS[loan.day_count]

    def pieces(self, stretches: Sequence[Stretch], due: date) -> tuple[Piece, ...]:
        """Measure stretches that follow one another, and whose interest is paid on `due`."""
        units, new, pieces = self.convention.units, tuple.__new__, []
        for start, end, balance, rate in stretches:
            days = (end - start).days
            share = days if units is actual_days else units(start, end)
            pieces.append(new(Piece, (start, end, days, share, balance, rate, None, ZERO, False)))
        return tuple(pieces)

    def cut(self, piece: Piece, end: date) -> Piece:
        """The part of a piece before a day."""
        return self.pieces([(piece.start, end, piece.balance, piece.rate)], end)[0]


class _Thirty(DayCounter):
    """30/360. Days are counted from their period's first, and its last piece gets the rest."""

    def pieces(self, stretches: Sequence[Stretch], due: date) -> tuple[Piece, ...]:
        pieces = []
        for start, end, balance, rate in stretches:
            (days, units), (more_days, more_units) = self._place(start), self._place(end)
            pieces.append(Piece(start, end, more_days - days, more_units - units, balance, rate))
        return tuple(pieces)

    @cached_property
    def _marks(self) -> tuple[tuple[date, ...], list[int], list[int]]:
        """The start and each period's bounds, with the days and units up to each."""
        start, periods, count = self.loan.start, self.periods, self.convention
        days = accumulate((0, count.days(start, periods.bounds[0]), *periods.days))
        units = accumulate((0, count.units(start, periods.bounds[0]), *periods.units))
        return (start, *periods.bounds), list(days), list(units)

    def _place(self, day: date) -> tuple[int, int]:
        marks, days, units = self._marks
        at = bisect_right(marks, day) - 1
        counted = days[at] + self.convention.days(marks[at], day)
        share = units[at] + self.convention.units(marks[at], day)
        if at + 1 == len(marks):
            return counted, share
        return min(counted, days[at + 1]), min(share, units[at + 1])


class _Periodic(DayCounter):
    """Odd days first, then whole periods. Within either, the last piece gets the rest."""

    @cached_property
    def _whole(self) -> WholePeriods:
        return WholePeriods(self.loan)

    def pieces(self, stretches: Sequence[Stretch], due: date) -> tuple[Piece, ...]:
        loan, marks = self.loan, self._whole.marks(stretches[0][0], due)
        compounds, earlier, pieces = loan.compounding != "none", ZERO, []
        ends = [end for _, end, _, _ in stretches]
        for number, (first, stop) in enumerate(pairwise([stretches[0][0], *marks])):
            whole = self._whole.measure(first, stop, whole=number > 0)
            added = []
            within = slice(bisect_right(ends, first), bisect_left(ends, stop) + 1)
            for start, end, balance, rate in stretches[within]:
                start, end = max(start, first), min(end, stop)
                if start >= end:
                    continue
                a, b = (self._place(first, stop, whole, day) for day in (start, end))
                earning = None
                if number and compounds:
                    earning = nominal_rate(rate, loan.compounding, loan.per_year)
                days, units = b[0] - a[0], b[1] - a[1]
                added.append(Piece(start, end, days, units, balance, rate, earning, earlier))
            pieces += added
            earlier += accrual.earned(loan, added) if compounds else ZERO
        return tuple(pieces)

    def cut(self, piece: Piece, end: date) -> Piece:
        days, units = self._place(piece.start, piece.end, (piece.days, piece.units), end)
        return piece._replace(end=end, days=days, units=units)

    def _place(self, first: date, stop: date, whole: tuple[int, int], day: date) -> tuple[int, int]:
        if day == stop:
            return whole
        count = self.convention
        return min(count.days(first, day), whole[0]), min(count.units(first, day), whole[1])


def day_counter(loan: Loan, periods: Periods) -> DayCounter:
    if by_periods(loan):
        return _Periodic(loan, periods)
    return (_Thirty if loan.day_count == "30/360" else DayCounter)(loan, periods)
