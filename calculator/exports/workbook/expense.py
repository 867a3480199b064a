"""The formulas of the interest paid, and of the interest charged, up to a day."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import accumulate

from calculator.documents.xlsx import TOP
from calculator.exports.workbook import rounding
from calculator.exports.workbook.accrual import Stretch
from calculator.exports.workbook.layout import OPENING, UNPAID, Layout
from engine.basics.money import ZERO


class Expense:
    """As the engine's ledger does it: the rows that have ended, and the days so far of the rest."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._lines = layout, layout.charging
        self._runs = [list(_in_order(line.stretches)) for line in self._lines]
        # A row can correct the days of an earlier one, so these are made to keep their order.
        starts = [min(run[0].piece.start for run in runs) for runs in self._runs]
        ends = [max(run[-1].piece.end for run in runs) for runs in self._runs]
        self._starts = list(accumulate(reversed(starts), min))[::-1]
        self._ends = list(accumulate(ends, max))

    def paid(self, lines: int) -> str:
        """The interest in the schedule's first rows."""
        return f"SUM({self._layout.column('Interest', TOP + lines - 1)})" if lines else "0"

    def charged(self, before: date) -> str:
        """It includes any opening interest."""
        layout, done, terms = self._layout, bisect_right(self._ends, before), []
        if done:
            index = self._lines[done - 1].at - TOP
            terms.append(self.paid(index + 1))
            if UNPAID in layout.letters:
                terms.append(f"N({layout.cell(UNPAID, index)})")
        elif layout.loan.opening_interest:
            terms.append(OPENING)
        begun = self._runs[done : bisect_left(self._starts, before)]
        runs = [run for runs in begun for run in runs]
        if parts := [part for run in runs for part in self._parts(run, before)]:
            formula = "+".join(formula for formula, _ in parts)
            value = sum((value for _, value in parts), ZERO)
            nets = any(run[0].piece.correction or run[-1].piece.correction for run in runs)
            product = f"({formula})" if parts[1:] else formula
            terms.append(rounding.interest(layout.loan, product, value, rounding.SUM_ERROR, nets))
        return "+".join(terms) or "0"

    def _parts(self, run: Sequence[Stretch], before: date) -> Iterator[tuple[str, Decimal]]:
        sheet = self._layout.accrual
        ended = bisect_right(run, before, key=lambda stretch: stretch.piece.end)
        if ended:
            ends = run[0], run[ended - 1]
            yield sheet.sum("H", ends), sheet.earned(ends)
        if ended < len(run) and run[ended].piece.start < before:
            yield sheet.cut(run[ended], before)


def _in_order(stretches: Sequence[Stretch]) -> Iterator[Sequence[Stretch]]:
    """Runs of stretches whose days follow one another."""
    first = 0
    for index in range(1, len(stretches)):
        if stretches[index].piece.start < stretches[index - 1].piece.end:
            yield stretches[first:index]
            first = index
    yield stretches[first:]
