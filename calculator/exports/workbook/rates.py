"""The sheets of rate changes, added points and a floating rate's resets."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from operator import itemgetter

from calculator.documents.xlsx import TOP, Book, Cell, rate
from calculator.exports.entries import bounds, source
from engine import Loan

_CHANGES, _RESETS = "'Rate changes'!$B$", "'Rate resets'!$E$"
_POINTS = "'Added points'!$B$"


def floating_terms(loan: Loan) -> Iterator[tuple[str, str, Decimal, str]]:
    """The name, label, percentage and note of each cell that the resets draw on."""
    step, cap = loan.rate_step, loan.reset_cap
    way = "up" if step and step.up else "to the nearest"
    terms = [
        ("Margin", "Margin", loan.margin, "over the index"),
        ("Index_floor", "Index floor", loan.index_floor, "before the margin"),
        ("Rate_step", "Rate rounded to", step.step if step else None, f"{way} multiple"),
        ("First_cap", "Cap on the first reset", cap.first if cap else None, "up or down"),
        ("Later_cap", "Cap on later resets", cap.later if cap else None, "up or down"),
        ("Rate_floor", "Floor", loan.floor, "on the whole rate"),
        ("Rate_ceiling", "Ceiling", loan.ceiling, "on the whole rate"),
    ]
    for name, label, percent, note in terms if loan.resets else ():
        if percent is not None:
            yield name, label, percent, note


class Rates:
    """`dates` are the days on which the note's rate can change, before any added points.

    They are the fixed changes, then the resets, then any changes that fix the rate again.
    """

    def __init__(self, loan: Loan) -> None:
        self.loan, floats = loan, loan.resets[0].date if loan.resets else date.max
        changes = [(c.date, f"{_CHANGES}{at}") for at, c in enumerate(loan.rate_changes, TOP)]
        resets = [(reset.date, f"{_RESETS}{at}") for at, reset in enumerate(loan.resets, TOP)]
        self._fixed = sum(1 for day, _ in changes if day < floats)
        events = sorted([*resets, *changes], key=itemgetter(0))
        self.dates = [day for day, _ in events]
        self._cells = ["Annual_rate", *(cell for _, cell in events)]

    def cell(self, day: date) -> str:
        """The formula of the rate on a day. Without added points it is one cell."""
        if not self.loan.points_on(day):
            return self.note_cell(day)
        at = TOP + bisect_right(self.loan.added_points, day, key=itemgetter(0)) - 1
        return f"MAX(ROUND({self.note_cell(day)}+{_POINTS}{at},12),0)"

    def note_cell(self, day: date) -> str:
        """The cell of the rate before those points."""
        return self._cells[bisect_right(self.dates, day)]

    def stays(self, first: int, last: int) -> str:
        """Whether some resets, by their indexes, all leave the rate where it was."""
        before, one = self._cells[self._fixed + first], f"{_RESETS}{TOP + first}"
        if first == last:
            return f"{one}={before}"
        cells = f"{before},{one}:$E${TOP + last}"
        return f"MAX({cells})=MIN({cells})"

    def write(self, book: Book, look: str) -> None:
        """`look` is the style of the values that the formulas start from."""
        if changes := self.loan.rate_changes:
            rows = (
                [
                    Cell(change.date, "date"),
                    rate(change.rate)._replace(style=f"rate {look}"),
                    Cell("Kept" if change.keep else "Sized again", "right"),
                ]
                for change in changes
            )
            book.table("Rate changes", {"From": 13, "New rate": 14, "Payment": 14}, rows)
        if added := self.loan.added_points:
            rows = (
                [Cell(day, "date"), rate(points)._replace(style=f"rate {look}")]
                for day, points in added
            )
            book.table("Added points", {"From": 13, "On top of the rate": 20}, rows)
        if self.loan.resets:
            columns = {"From": 13, "Index read on": 15, "Index": 13, "Margin": 13, "Rate": 13}
            columns |= {"Index source": 14, "Changed by, as downloaded": 27}
            book.table("Rate resets", columns, self._resets(look))

    def _resets(self, look: str) -> Iterator[list[Cell]]:
        loan = self.loan
        for index, reset in enumerate(loan.resets):
            yield [
                Cell(reset.date, "date"),
                Cell(reset.read, "date"),
                rate(reset.value)._replace(style=f"rate {look}"),
                rate(loan.margin, "Margin"),
                rate(reset.rate, self._formula(index)),
                Cell(source(loan, reset.read), "right"),
                Cell(bounds(reset), "right"),
            ]

    def _formula(self, index: int) -> str:
        """In the note's order: index floor, margin, step, cap, floor and ceiling."""
        loan, at = self.loan, TOP + index
        found = f"C{at}" if loan.index_floor is None else f"MAX(C{at},Index_floor)"
        found = f"{found}+D{at}"
        if step := loan.rate_step:
            steps = f"ROUND(({found})/Rate_step,9)"
            found = f"-INT(-{steps})*Rate_step" if step.up else f"INT({steps}+0.5)*Rate_step"
        if loan.reset_cap and (moves := index + 1 - loan.floats_from_start):
            before = f"E{at - 1}" if index else self._cells[self._fixed]
            cap = "First_cap" if moves == 1 else "Later_cap"
            found = f"MEDIAN({before}-{cap},{found},{before}+{cap})"
        found = f"MAX({found},{0 if loan.floor is None else 'Rate_floor'})"
        if loan.ceiling is not None:
            found = f"MIN({found},Rate_ceiling)"
        return f"ROUND({found},12)"
