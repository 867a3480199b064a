"""What each layer of the lender check established."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.text import capfirst

from calculator.check.report import Layer, State, listed, terms
from calculator.loan import labels, wording
from calculator.text import formatting
from engine import Loan
from engine.basics import words
from engine.check import Audit
from engine.check.findings import Checked
from engine.check.states import Interest

COLUMNS = {
    "opening": "opening balance",
    "payment": "payment",
    "interest": "interest",
    "principal": "principal",
    "extra": "extra principal",
    "unpaid": "unpaid interest",
    "balance": "balance",
    "premium": "prepayment penalty",
    "charge": "charge",
}
# These are outside the payment, and only the note can say what they should be.
FEES = {"premium", "charge"}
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


def goes_by_date(audit: Audit, row: Checked) -> bool:
    """Whether a row has no number, or is in a history that the lender does not number."""
    return audit.number(row) is None or (audit.is_history and row.line.number is None)


def row_name(audit: Audit, row: Checked) -> str:
    """How a sentence refers to a row: "row 17", or "the row of" its date."""
    if row.line.date and goes_by_date(audit, row):
        return f"the row of {words.day(row.line.date)}"
    number = audit.number(row)
    return "an unnumbered row" if number is None else f"row {number:,}"


def row_names(audit: Audit, rows: list[Checked]) -> str:
    more = [f"{len(rows) - _MOST_NAMED:,} more"] if len(rows) > _MOST_NAMED else []
    return listed([row_name(audit, row) for row in rows[:_MOST_NAMED]] + more)


def layers(audit: Audit, known: Mapping[str, Any]) -> tuple[Layer, ...]:
    summed = [name for name in COLUMNS if name not in FEES]
    shown = [n for n in summed if any(getattr(row.line, n) is not None for row in audit.rows)]
    columns = listed([COLUMNS[column] for column in shown])
    read = f"The {columns} of {words.plural(len(audit.rows), 'row')} were read."
    return (
        Layer("Columns", "held", read),
        Layer("Sums", *_sums(audit, set(shown))),
        Layer("Interest", *_interest(audit)),
        Layer("Note", *_note(audit, known)),
    )


def _sums(audit: Audit, shown: set[str]) -> tuple[State, str]:
    sums = []
    if {"payment", "interest", "principal"} <= shown:
        sums.append("each payment is its interest and principal")
    if shown & {"balance", "opening"} and ("principal" in shown or {"payment", "interest"} < shown):
        sums.append("the balance falls by the principal")
    if audit.unbalanced:
        rows = [audit.rows[place] for place in audit.unbalanced]
        return "broken", f"The figures do not add up in {row_names(audit, rows)}."
    if not sums:
        return "open", "There are too few columns to add up."
    return "held", f"{capfirst(', and '.join(sums))}."


def rule_in_words(loan: Loan, rows: Sequence[Checked]) -> str:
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


def _interest(audit: Audit) -> tuple[State, str]:
    if audit.rule is None or not any(row.interest for row in audit.rows):
        return "open", "No rate and day count could be confirmed from these rows."
    held, total = len(audit.having(Interest.HELD)), len(audit.rows)
    rows = f"{held:,} of {words.plural(total, 'row')}" if held < total else "every row"
    whose = "The note’s " if audit.note else ""
    text = f"{whose}{rule_in_words(audit.rule, audit.rows)} gives the interest in {rows}."
    untested = audit.having(Interest.UNTESTED)
    if with_interest := [row for row in untested if row.line.interest]:
        text += f" It could not be tested in {row_names(audit, with_interest)}."
    elif untested:
        text += f" There is no interest to test in {words.plural(len(untested), 'row')}."
    if audit.is_history:
        text += f" {APPLIED[audit.rule.apply]}"
    if audit.having(Interest.WRONG):
        return "broken", text
    return ("held" if audit.tested else "open"), text


def _note(audit: Audit, known: Mapping[str, Any]) -> tuple[State, str]:
    if audit.note:
        said = terms(audit.note.loan, audit.conflicts)
        return "broken", f"The rows do not follow {said}."
    if fees := FEES & {cell.column for row in audit.wrong for cell in row.differences}:
        said = listed([f"a {COLUMNS[column]}" for column in sorted(fees)])
        return "broken", f"The rows have {said} that your note’s terms do not give."
    if not known.keys() - {"currency", "escrow", "term_unit"}:
        return (
            "open",
            "You did not type your note’s terms. Compare your note with the terms found here.",
        )
    if audit.loan is None or not audit.reproduced:
        return "open", "Not all of the terms that you gave could be compared with these rows."
    return "held", "The rows follow the terms that you gave."
