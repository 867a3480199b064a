"""The result of checking a lender's rows."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from engine.amortization.schedule import Schedule
from engine.basics.money import ZERO, cents, exact, rounded, trimmed
from engine.check.findings import Checked
from engine.check.statements import Statement
from engine.check.states import Interest, Verdict
from engine.check.sums import Cell
from engine.terms.loan import Loan

# For each day count, its twin and the ratio of the twin's rate to its own.
_TWINS = {"actual/360": ("actual/365", 365, 360), "actual/365": ("actual/360", 360, 365)}


class Finding(NamedTuple):
    """A cell that differs. `number` is the lender's own for the row, if it prints one."""

    number: int | None
    column: str
    theirs: Cell
    ours: Cell


class Twin(NamedTuple):
    """Another rate and day count that charge the same interest. The rate has 4 decimals."""

    rate: Decimal
    day_count: str


@dataclass(frozen=True)
class Audit:
    """A lender's rows, checked.

    `schedule` is the loan that the rows follow, or None if no rule gives their interest. Where it
    is not the loan in the note, `note` is, `conflicts` names the fields at odds, and `rows` are
    checked against the note.
    """

    schedule: Schedule | None
    rows: tuple[Checked, ...]
    note: Schedule | None = None
    conflicts: tuple[str, ...] = ()
    # The payments before the first row, when the loan is taken up from that row's balance.
    joined_after: int = 0
    # False if the loan has the rows' rule of interest, but not all of their figures.
    reproduced: bool = True
    # Whether the payments fall on other days than their due dates.
    is_history: bool = False
    # What wrong interest that went into the balance has itself cost, to the last row.
    cost_since: Decimal = ZERO
    statement: Statement | None = None
    # The opening rate, day count, rounding and `apply` that the rows' interest was tested by.
    rule: Loan | None = None
    # The places of the rows that break a sum.
    unbalanced: tuple[int, ...] = ()
    # Whether one rule gives the interest, and leaves no row in doubt. The rows can overrule True.
    tested: bool = True

    def __post_init__(self) -> None:
        if isinstance(self.joined_after, bool):
            self._read_in_release_1_order()
        if not self.having(Interest.HELD) or self.having(Interest.DOUBTFUL):
            object.__setattr__(self, "tested", False)

    def _read_in_release_1_order(self) -> None:
        """Release 1.0 took `tested` fifth and `joined_after` sixth."""
        tested, sixth = self.joined_after, self.reproduced
        object.__setattr__(self, "tested", tested)
        object.__setattr__(self, "joined_after", 0 if isinstance(sixth, bool) else sixth)
        object.__setattr__(self, "reproduced", True)

    @property
    def loan(self) -> Loan | None:
        return self.schedule.loan if self.schedule else None

    def having(self, interest: str) -> list[Checked]:
        """The rows whose interest is "held", "wrong" or "doubtful"."""
        return [row for row in self.rows if row.interest == interest]

    def with_rows(self, rows: Iterable[Checked], **changes: Any) -> "Audit":
        """The audit of other rows, which decide afresh whether it is `tested`."""
        return replace(self, rows=tuple(rows), tested=True, **changes)

    @property
    def verdict(self) -> Verdict:
        if self.wrong:
            return "differs"
        return "match" if self.tested and not self.unbalanced else "ambiguous"

    @cached_property
    def wrong(self) -> tuple[Checked, ...]:
        return tuple(row for row in self.rows if row.differences)

    def number(self, row: Checked) -> int | None:
        return row.number if row.line.number is None else row.line.number

    @property
    def first_difference(self) -> Finding | None:
        return next((Finding(self.number(row), *row.differences[0]) for row in self.wrong), None)

    @exact
    def total_difference(self, column: str) -> Decimal:
        """How much more the lender shows in a column of amounts, over all the wrong rows."""
        cells = (cell for row in self.wrong for cell in row.differences)
        return sum((cell.gap for cell in cells if cell.column == column), ZERO)

    @property
    @exact
    def rounding(self) -> Decimal:
        """How much more interest the lender shows by rounding alone."""
        return sum((row.rounding for row in self.rows), ZERO)

    @property
    @exact
    def extra_cost(self) -> Decimal:
        """The interest over the loan's life, less what the note's terms would charge."""
        if self.note is None or self.schedule is None:
            return ZERO
        return cents(self.schedule.total_interest) - cents(self.note.total_interest)

    @property
    @exact
    def twin(self) -> Twin | None:
        loan = self.loan
        if not loan or loan.day_count not in _TWINS or not loan.rate or loan.index:
            return None
        day_count, numerator, denominator = _TWINS[loan.day_count]
        return Twin(trimmed(rounded(loan.rate * numerator / denominator, 4)), day_count)

    @property
    def unseen(self) -> tuple[int, ...]:
        """The numbers of the loan's payments that the lender's rows leave out."""
        shown, schedule = {row.number for row in self.rows}, self.note or self.schedule
        planned = schedule.payments if schedule and not schedule.loan.paid else ()
        return tuple(row.number for row in planned if row.number and row.number not in shown)
