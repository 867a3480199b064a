"""The arithmetic behind each of the lender's figures that differs."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from django.utils.text import capfirst

from calculator.check.layers import COLUMNS, FEES, goes_by_date, row_name
from calculator.check.report import cell, more_or_less
from calculator.loan.working import interest
from engine import Loan
from engine.amortization import accrual
from engine.basics import words
from engine.basics.money import ZERO, exact
from engine.check import Audit, Line
from engine.check.findings import Checked
from engine.check.sums import Cell, Difference

MOST_WRONG_ROWS = 100


class Working(NamedTuple):
    """A cell that differs, and the sums that give our figure for it."""

    title: str
    steps: list[str]
    theirs: str
    ours: str
    gap: str


def workings(audit: Audit) -> list[Working]:
    """The arithmetic of each difference in the first `MOST_WRONG_ROWS` wrong rows."""
    found = []
    for row in audit.wrong[:MOST_WRONG_ROWS]:
        # Against a note, a row's other differences only follow from its first.
        for difference in row.differences[:1] if audit.note else row.differences:
            column = COLUMNS.get(difference.column, difference.column)
            working = Working(
                title=f"{_name_and_date(audit, row)}: {column}",
                steps=list(_steps(audit, row, difference)),
                theirs=cell(difference.theirs),
                ours=cell(difference.ours),
                gap=more_or_less(difference.gap) if difference.gap else "",
            )
            found.append(working)
    return found


def _name_and_date(audit: Audit, row: Checked) -> str:
    name = capfirst(row_name(audit, row))
    if row.line.date and not goes_by_date(audit, row):
        return f"{name}, {words.day(row.line.date)}"
    return name


@exact
def _steps(audit: Audit, row: Checked, difference: Difference) -> Iterator[str]:
    column, ours, loan = difference.column, cell(difference.ours), audit.rule
    if column == "interest" and row.pieces and loan:
        yield from _accrued(loan, row, ours)
    elif not audit.note and (summed := _summed(row.line, column, difference.ours)):
        yield f"{summed} = {ours}"
    elif column == "date":
        yield f"This payment is due on {ours}."
    else:
        by_note = audit.note or column in FEES
        yield f"The {'note gives' if by_note else 'other figures give'} {ours}."


def _summed(line: Line, column: str, ours: Cell) -> str:
    """The row's other cells, if they come to our figure for this one."""
    paid, charged, repaid = line.payment or ZERO, line.interest or ZERO, line.principal or ZERO
    if not isinstance(ours, Decimal):
        return ""
    if column == "payment" and ours == charged + repaid:
        return f"Interest {words.amount(charged)} + principal {words.amount(repaid)}"
    if column == "principal" and ours == paid - charged:
        return f"Payment {words.amount(paid)} − interest {words.amount(charged)}"
    if column == "interest" and ours == paid - repaid:
        return f"Payment {words.amount(paid)} − principal {words.amount(repaid)}"
    if column == "balance" and repaid and not (line.extra or line.draw):
        return (
            f"The balance before, {words.amount(ours + repaid)}, − principal {words.amount(repaid)}"
        )
    return ""


def _accrued(loan: Loan, row: Checked, ours: str) -> Iterator[str]:
    sums = [interest.term(loan, piece) for piece in row.pieces]
    if loan.rounding == "per_diem":
        days = [accrual.per_diems(loan, piece) for piece in row.pieces]
        sums = [" + ".join(f"{day} a day × {count}" for day, count in each) for each in days]
    if row.waiting:
        sums.append(f"{words.amount(row.waiting)} of earlier interest")
    if row.line.date:
        spans = [piece for piece in row.pieces if not piece.correction] or row.pieces
        yield f"Interest runs from {words.day(spans[0].start)} to {words.day(spans[-1].end)}."
    yield f"{' + '.join(sums)} = {ours}".replace("+ −", "− ").replace("+ -", "− ")
