"""The formulas that count a stretch's days and its share of a year.

Where a whole period earns 1 ÷ payments a year, its stretches are counted from the day that it
`opens`, and the last of them gets what is left.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from calculator.documents.xlsx import Cell
from engine import Loan
from engine.amortization.day_counter import day_counter
from engine.amortization.periods import Periods, by_periods
from engine.amortization.schedule import Piece
from engine.conventions.daycount import DAY_COUNTS, days_by_year, year_length
from engine.conventions.frequency import FREQUENCIES

COLUMNS = {"Payment no.": 10, "From": 13, "Up to": 13, "Days": 7, "Share of a year": 12}


class Earlier(NamedTuple):
    """The day that a stretch's period opens, with the cells of that day and of the days since."""

    opens: date
    opens_cell: str = ""
    days_cell: str = ""


def written(day: date) -> str:
    return f"DATE({day.year},{day.month},{day.day})"


class Spans:
    def __init__(self, loan: Loan, periods: Periods) -> None:
        self.loan, self.count = loan, DAY_COUNTS[loan.day_count]
        self.counter = day_counter(loan, periods)
        self._thirty = loan.day_count == "30/360"
        # Plain 30/360 counts from these days. The others count back from each payment.
        self.counts_from_opening = self._thirty and not by_periods(loan)
        self._marks = (loan.start, *periods.bounds) if self.counts_from_opening else ()
        self._whole_days = FREQUENCIES[loan.frequency].days or 360 // loan.per_year
        self._whole_units = self.count.basis // loan.per_year

    def divided(self, pieces: Iterable[Piece]) -> Iterator[Piece]:
        """The same pieces, cut wherever one formula could not count them."""
        by_year = self.loan.rounding == "per_diem" and self.loan.day_count == "actual/actual"
        for piece in pieces:
            start, end, marks = piece.start, piece.end, self._marks
            cuts = set(marks[bisect_right(marks, start) : bisect_left(marks, end)])
            if by_year:
                cuts = {date(year, 1, 1) for year in range(start.year + 1, end.year + 1)} - {end}
            if not cuts:
                yield piece
                continue
            days = pairwise([start, *sorted(cuts), end])
            for part in self.counter.pieces([(*d, piece.balance, piece.rate) for d in days], end):
                yield part._replace(correction=piece.correction)

    def opens(self, pieces: Sequence[Piece], index: int) -> date:
        """The day from which a row's piece is counted."""
        piece = pieces[index]
        if self._marks:
            return self._marks[bisect_right(self._marks, piece.start) - 1]
        for earlier in range(index, -1, -1):
            tried = Earlier(pieces[earlier].start)
            if self._days(piece, "", "", tried) and self._share(piece, "", "", "", tried):
                return tried.opens
        return piece.start

    def is_whole(self, piece: Piece) -> bool:
        return self.count.whole_periods and piece.units == self._whole_units

    def days(self, start: str, end: str) -> str:
        """The days that the day count finds between two dates."""
        if not self._thirty:
            return f"{end}-{start}"
        # DAYS360 lacks one of the February rules, and differs from one spreadsheet to the next.
        first = f"IF(DAY({start}+1)=1,30,DAY({start}))"
        februaries = f"AND(MONTH({start})=2,DAY({start}+1)=1,MONTH({end})=2,DAY({end}+1)=1)"
        last = f"IF(OR(AND(DAY({end})=31,{first}=30),{februaries}),30,DAY({end}))"
        return f"360*(YEAR({end})-YEAR({start}))+30*(MONTH({end})-MONTH({start}))+{last}-{first}"

    def share(self, first: date, stop: date, days: str, start: str, end: str) -> str:
        """Some days as a share of a year. They run from `first`, in the cell `start`, to `stop`."""
        years = [length for _, length in days_by_year(first, stop)]
        if self.loan.day_count != "actual/actual" or len(years) == 1:
            return f"{days}/{year_length(self.loan.day_count, first)}"
        cuts = [start, *(f"DATE({first.year + i},1,1)" for i in range(1, len(years))), end]
        return f"({'+'.join(f'({cuts[i + 1]}-{cuts[i]})/{n}' for i, n in enumerate(years))})"

    def cells(self, name: int | str, piece: Piece, at: int, earlier: Earlier) -> list[Cell]:
        """The cells under COLUMNS."""
        start, end = f"B{at}", f"C{at}"
        share = self._share(piece, f"D{at}", start, end, earlier)
        return [
            Cell(name, "count"),
            Cell(piece.start, "date"),
            Cell(piece.end, "date"),
            Cell(piece.days, "count", self._days(piece, start, end, earlier)),
            Cell(piece.units / self.count.basis, "factor", share),
        ]

    def _days(self, piece: Piece, start: str, end: str, earlier: Earlier) -> str:
        if not self._thirty:
            return f"{end}-{start}"
        if earlier.opens == piece.start:
            if self.is_whole(piece) and piece.days == self._whole_days:
                return str(piece.days) if 360 % self.loan.per_year else f"360/{self.loan.per_year}"
            if piece.days == self.count.days(piece.start, piece.end):
                return self.days(start, end)
        before = self.count.days(earlier.opens, piece.start)
        less = f"-{earlier.days_cell}" if earlier.days_cell else ""
        if piece.days == max(self._whole_days - before, 0):
            return f"{self._whole_days}{less}" if piece.days else f"MAX({self._whole_days}{less},0)"
        if piece.days == self.count.days(earlier.opens, piece.end) - before:
            return f"{self.days(earlier.opens_cell, end)}{less}"
        return ""

    def _share(self, piece: Piece, days: str, start: str, end: str, earlier: Earlier) -> str:
        loan = self.loan
        if self.is_whole(piece):
            return f"1/{loan.per_year}"
        year = year_length(loan.day_count, piece.start)
        if not self.count.whole_periods or piece.units * year == piece.days * self.count.basis:
            return self.share(piece.start, piece.end, days, start, end)
        if piece.units == max(self._whole_units - self.count.units(earlier.opens, piece.start), 0):
            rest = f"1/{loan.per_year}-{earlier.days_cell}/{year}"
            return rest if piece.units else f"MAX({rest},0)"
        return ""
