"""What each layer of the lender check established, and the arithmetic behind a finding."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from calculator.check.report import Layer, cell, listed, more_or_less, term
from calculator.loan import labels, wording
from calculator.loan.working import interest
from calculator.text import formatting
from engine import Loan
from engine.amortization import accrual
from engine.basics import words
from engine.basics.money import ZERO, exact
from engine.check import Audit, Line
from engine.check.findings import Checked
from engine.check.sums import Cell, Difference

MOST_ROWS = 100
COLUMNS = {
    "opening": "opening balance",
    "payment": "payment",
    "interest": "interest",
    "principal": "principal",
    "extra": "extra principal",
    "unpaid": "unpaid interest",
    "balance": "balance",
}
APPLIED = {
    "received": "The lender charges interest up to the day that each payment arrives.",
    "billed": (
        "Each payment pays the interest that was billed through its due date, and the balance "
        "falls on the day that it arrives."
    ),
    "due": "The lender counts each payment as made on its due date, whether early or late.",
}
_ROUNDED = {
    "down": ", with fractions of a cent dropped",
    "per_diem": ", with a day’s interest rounded first",
    "whole": ", rounded to whole units",
}
_MOST_NAMED = 5


class Working(NamedTuple):
    """A cell that differs, and the sums that give our figure for it."""

    title: str
    steps: list[str]
    theirs: str
    ours: str
    gap: str


def name(audit: Audit, row: Checked) -> str:
    """Row 17 or, where the lender numbers no rows of a history, its date."""
    number, day = audit.number(row), row.line.date
    if day and (number is None or (audit.is_history and row.line.number is None)):
        return f"the row of {words.day(day)}"
    return "an unnumbered row" if number is None else f"row {number:,}"


def named(audit: Audit, rows: list[Checked]) -> str:
    more = [f"{len(rows) - _MOST_NAMED:,} more"] if len(rows) > _MOST_NAMED else []
    return listed([name(audit, row) for row in rows[:_MOST_NAMED]] + more)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def layers(audit: Audit, known: Mapping[str, Any]) -> tuple[Layer, ...]:
    shown = [n for n in COLUMNS if any(getattr(row.line, n) is not None for row in audit.rows)]
    columns = listed([COLUMNS[column] for column in shown])
    read = f"The {columns} of {words.plural(len(audit.rows), 'row')} were read."
    return (
        Layer("Columns", "held", read),
        Layer("Sums", *_sums(audit, set(shown))),
        Layer("Interest", *_interest(audit)),
        Layer("Note", *_note(audit, known)),
    )


def _sums(audit: Audit, shown: set[str]) -> tuple[str, str]:
    sums = []
    if {"payment", "interest", "principal"} <= shown:
        sums.append("each payment is its interest and principal")
    if shown & {"balance", "opening"} and ("principal" in shown or {"payment", "interest"} < shown):
        sums.append("the balance falls by the principal")
    if audit.unbalanced:
        rows = [audit.rows[place] for place in audit.unbalanced]
        return "broken", f"The figures do not add up in {named(audit, rows)}."
    if not sums:
        return "open", "There are too few columns to add up."
    return "held", f"{capital(', and '.join(sums))}."


def rule(loan: Loan, rows: Sequence[Checked]) -> str:
    """7.25% on 365/360"""
    rate = wording.rate(loan)
    if not loan.index and (later := {p.rate for row in rows for p in row.pieces} - {loan.rate}):
        rate += f" and {words.plural(len(later), 'later rate')}"
    for bound in ("floor", "ceiling"):
        if (value := getattr(loan, bound)) is not None:
            rate += f" ({bound} {formatting.percent(value)})"
    often = {"monthly": "monthly", "semiannual": "twice a year", "annual": "yearly"}
    compounded = f", compounded {often[loan.compounding]}" if loan.compounding in often else ""
    count = labels.DAY_COUNT[loan.day_count]
    return f"{rate} on {count}{compounded}{_ROUNDED.get(loan.rounding, '')}"


def _interest(audit: Audit) -> tuple[str, str]:
    if audit.rule is None or not any(row.interest for row in audit.rows):
        return "open", "No rule of interest was established, so the interest was not tested."
    held, total = len(audit.having("held")), len(audit.rows)
    rows = f"{held:,} of {words.plural(total, 'row')}" if held < total else "every row"
    whose = "The note’s " if audit.note else ""
    text = f"{whose}{rule(audit.rule, audit.rows)} gives the interest in {rows}."
    idle = [row for row in audit.having("") if row.line.interest]
    if idle:
        text += f" It could not be tested in {named(audit, idle)}."
    elif audit.having(""):
        text += f" There is none to test in {words.plural(len(audit.having('')), 'row')}."
    if audit.is_history:
        text += f" {APPLIED[audit.rule.apply]}"
    return "broken" if audit.having("wrong") else "held" if audit.tested else "open", text


def _note(audit: Audit, known: Mapping[str, Any]) -> tuple[str, str]:
    if audit.note:
        said = listed([term(audit.note.loan, field) for field in audit.conflicts])
        return "broken", f"The rows do not follow {said}."
    if not known.keys() - {"currency", "escrow", "term_unit"}:
        return "open", "You gave none of the note’s terms. Compare them with those found here."
    if audit.loan is None or not audit.reproduced:
        return "open", "Not all of the terms that you gave could be compared with these rows."
    return "held", "The rows follow the terms that you gave."


def workings(audit: Audit) -> list[Working]:
    """The arithmetic of each difference in the first `MOST_ROWS` wrong rows."""
    found = []
    for row in audit.wrong[:MOST_ROWS]:
        title = capital(name(audit, row))
        if row.line.date and words.day(row.line.date) not in title:
            title += f", {words.day(row.line.date)}"
        for each in row.differences:
            column = COLUMNS.get(each.column, each.column)
            shown = cell(each.theirs), cell(each.ours), more_or_less(each.gap) if each.gap else ""
            found.append(Working(f"{title}: {column}", list(steps(audit, row, each)), *shown))
    return found


@exact
def steps(audit: Audit, row: Checked, difference: Difference) -> Iterator[str]:
    column, ours, loan = difference.column, cell(difference.ours), audit.rule
    if column == "interest" and row.pieces and loan:
        yield from _accrued(loan, row, ours)
    elif not audit.note and (summed := _summed(row.line, column, difference.ours)):
        yield f"{summed} = {ours}"
    elif column == "date":
        yield f"This payment is due on {ours}."
    else:
        yield f"The {'note gives' if audit.note else 'other figures give'} {ours}."


def _summed(line: Line, column: str, ours: Cell) -> str:
    """The row's other cells, if they come to our figure for this one."""
    paid, charged, repaid = (x or ZERO for x in (line.payment, line.interest, line.principal))
    if not isinstance(ours, Decimal):
        return ""
    shown = words.amount(paid), words.amount(charged), words.amount(repaid)
    if column == "payment" and ours == charged + repaid:
        return f"Interest {shown[1]} + principal {shown[2]}"
    if column == "principal" and ours == paid - charged:
        return f"Payment {shown[0]} − interest {shown[1]}"
    if column == "interest" and ours == paid - repaid:
        return f"Payment {shown[0]} − principal {shown[2]}"
    if column == "balance" and repaid and not (line.extra or line.draw):
        return f"The balance before, {words.amount(ours + repaid)}, − principal {shown[2]}"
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
