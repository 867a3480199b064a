"""The Level payment sheet: the discount factors that a level payment is sized by."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from calculator.documents.xlsx import BLANK, TOP, Book, Cell
from calculator.exports.workbook import spans
from calculator.exports.workbook.accrual import compounded_rate
from engine import Loan
from engine.amortization.periods import Periods, by_periods, skipped, span_periods
from engine.amortization.schedule import Piece
from engine.basics.money import ZERO
from engine.conventions.compounding import nominal_rate
from engine.conventions.daycount import DAY_COUNTS, year_length

_PERIODIC = {"Payment no.": 10, "From": 13, "Up to": 13, "Odd days": 8, "Whole periods": 10}


class Sizing(NamedTuple):
    """One sizing of the payment. `after` is the line whose balance it repays.

    While the formula `unless` is true, the payment before it stays.
    """

    number: int
    after: int
    rate: Decimal
    rate_cell: str
    unless: str = ""


class Discounts:
    """Each sizing has a column of sums and, for a residual, one of the last discount."""

    def __init__(self, loan: Loan, term: Periods, sizings: Sequence[Sizing]) -> None:
        self.loan, self._term = loan, term
        self._each = 2 if loan.residual else 1
        self.columns = {s: len(spans.COLUMNS) + n * self._each for n, s in enumerate(sizings)}

    def cells(self, sizing: Sizing) -> tuple[str, str]:
        """The cells of a sizing's sum of discounts, and of the last of them."""
        column, at = self.columns[sizing], TOP + sizing.number - 1
        total, last = (f"'Level payment'!${xl_col_to_name(column + n)}${at}" for n in range(2))
        return total, last

    def write(self, book: Book) -> None:
        titles = ("Sum of discounts", "Last discount")[: self._each]
        sums = {f"{t}, from no. {s.number}{' ' * n}": 18 for n, s in self._named() for t in titles}
        if sums:
            lead = _PERIODIC if by_periods(self.loan) else spans.COLUMNS
            book.table("Level payment", lead | sums, self._rows())

    def _named(self) -> Iterator[tuple[int, Sizing]]:
        """The first payment can be sized twice, and a table's titles must differ."""
        numbers = [sizing.number for sizing in self.columns]
        for index, sizing in enumerate(self.columns):
            yield int(index > 0 and numbers[index - 1] == sizing.number), sizing

    def _rows(self) -> Iterator[list[Cell]]:
        """Each sum is what 1 in each payment left is worth as its period opens."""
        periods = span_periods(self.loan, self._term)
        skips, count = skipped(self.loan, periods), spans.Spans(self.loan, periods)
        factors = {sizing: self._factors(periods, skips, sizing.rate) for sizing in self.columns}
        for i, (days, units) in enumerate(zip(periods.days, periods.units, strict=True)):
            piece = Piece(periods.bounds[i], periods.bounds[i + 1], days, units, ZERO, ZERO)
            at, final = TOP + i, i + 1 == len(periods.days)
            cells = count.cells(i + 1, piece, at, spans.Earlier(piece.start))
            if by_periods(self.loan):
                cells[3:] = [Cell(n, "count given") for n in self._counted(periods, i)]
            for sizing, found in factors.items():
                total, last = (f"{xl_col_to_name(len(cells) + n)}{at + 1}" for n in range(2))
                growth = self._growth(sizing.rate_cell, at)
                pair = [
                    Cell(found[i][0], "factor", f"({int(i + 1 not in skips)}+{total})/{growth}"),
                    Cell(found[i][1], "factor", f"{1 if final else last}/{growth}"),
                ]
                applies = i >= sizing.number - 1
                cells += pair[: self._each] if applies else [BLANK] * self._each
            yield cells

    def _counted(self, periods: Periods, index: int) -> tuple[int, int]:
        """A period's odd days and whole periods."""
        basis, odd = DAY_COUNTS[self.loan.day_count].basis, periods.odd.get(index, 0)
        whole = (periods.units[index] - odd) * self.loan.per_year // basis
        return odd * year_length(self.loan.day_count, self.loan.start) // basis, whole

    def _growth(self, rate: str, at: int) -> str:
        """What 1 grows to in a row's period."""
        loan = self.loan
        if not by_periods(loan):
            return f"(1+{rate}*E{at})"
        odd = f"D{at}/{year_length(loan.day_count, loan.start)}"
        if loan.compounding == "none":
            return f"(1+{rate}*({odd}+E{at}/{loan.per_year}))"
        return f"((1+{rate}*{odd})*(1+{compounded_rate(loan, rate)})^E{at})"

    def _factors(
        self, periods: Periods, skips: frozenset[int], percent: Decimal
    ) -> list[tuple[float, float]]:
        loan, rate, found = self.loan, float(percent) / 100, [(0.0, 1.0)]
        basis = DAY_COUNTS[loan.day_count].basis
        a_period = (
            float(nominal_rate(percent, loan.compounding, loan.per_year)) / 100 / loan.per_year
        )
        for index in reversed(range(len(periods.units))):
            growth = 1 + rate * periods.units[index] / basis
            if loan.compounding != "none":
                growth = 1 + rate * periods.odd.get(index, 0) / basis
                growth *= (1 + a_period) ** self._counted(periods, index)[1]
            total, last = found[-1]
            found.append(((total + (index + 1 not in skips)) / growth, last / growth))
        return found[::-1]
