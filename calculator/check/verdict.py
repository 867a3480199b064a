"""The verdict on a lender's schedule or history, in words."""

from collections.abc import Iterator
from typing import NamedTuple

from calculator.check.forms import CheckForm
from calculator.check.layers import (
    COLUMNS,
    MOST_ROWS,
    capital,
    layers,
    name,
    named,
    steps,
    workings,
)
from calculator.check.report import Report, cell, listed, more_or_less, term
from calculator.loan import labels, wording
from calculator.text import formatting
from engine import Loan, cents
from engine.basics import words
from engine.basics.money import rounded
from engine.check import Audit

__all__ = ["MOST_ROWS", "report", "workings", "wrong_cells"]

_DOUBTS = {
    "many": "Too many rows miss the rule to call any one of them wrong. Type the note’s rate.",
    "rate": "The rate may have changed there. Type the note’s rate and its changes, or its index.",
    "lone rate": "No other row has its rate. Type the note’s rate and its changes, or its index.",
    "start": "The first period may have another length. Type the start date.",
    "days": "Lenders count these days in more than one way. Ask yours for its count.",
    "early": "It gives no credit for the days by which the payment before was early.",
    "part payment": "A payment near it is not the usual amount, and lenders apply those variously.",
}


class WrongCell(NamedTuple):
    """A row of the table of differences. `row` is blank after a row's first cell."""

    row: str
    date: str
    column: str
    theirs: str
    ours: str
    gap: str
    working: str


def report(form: CheckForm, audit: Audit) -> Report:
    cautions, remarks = [*_findings(audit)], [*_set_aside(form, audit)]
    if loan := audit.loan:
        cautions += _cautions(form, audit, loan)
        remarks[:0] = [*_conventions(form, audit, loan), *_extent(form, audit, loan)]
    found = tuple(cautions), tuple(remarks), layers(audit, form.terms)
    return Report(audit.verdict, _headline(audit), audit.loan, *found)


def _headline(audit: Audit) -> str:
    total, held = len(audit.rows), len(audit.having("held"))
    if audit.note and audit.loan:
        said = listed([term(audit.note.loan, field) for field in audit.conflicts])
        shown = listed([term(audit.loan, field) for field in audit.conflicts])
        verb = "charges" if set(audit.conflicts) <= {"rate", "day_count"} else "has"
        cost = f", which costs {more_or_less(audit.extra_cost)}" if audit.extra_cost else ""
        what = "history" if audit.is_history else "schedule"
        return f"Your note says {said}, but this {what} {verb} {shown}{cost}."
    if audit.wrong:
        return capital(_first(audit))
    if audit.unbalanced:
        return "Most of these rows do not add up as they were read. See to the columns below."
    if doubtful := audit.having("doubtful"):
        rows = named(audit, doubtful)
        return f"One rule gives the interest in {held:,} of {total:,} rows, but not in {rows}."
    if not audit.tested and total < 4:
        return "These rows are too few to tell the rate and day count. Type the note’s rate."
    if not audit.tested:
        return "No loan that the calculator covers gives this interest, so it was not tested."
    closely = "apart from rounding" if any(row.rounding for row in audit.rows) else "to the cent"
    if closely == "to the cent" and audit.rule and audit.rule.rounding == "whole":
        closely = "in whole units"
    if any(row.line.interest for row in audit.having("")):
        return f"The {held:,} of {total:,} rows whose interest could be tested match {closely}."
    return (
        f"All {total:,} rows match {closely}." if total > 1 else f"The one row matches {closely}."
    )


def _first(audit: Audit) -> str:
    row = audit.wrong[0]
    first = row.differences[0]
    if first.column == "payment" and not first.ours and row.number is None:
        return f"{name(audit, row)} is a payment that the loan does not call for."
    gap = first.gap
    by = f"{words.amount(abs(gap))} too {'high' if gap > 0 else 'low'}, at " if gap else ""
    return (
        f"{name(audit, row)} differs: its {COLUMNS.get(first.column, first.column)} is "
        f"{by}{cell(first.theirs)} instead of {cell(first.ours)}."
    )


def _findings(audit: Audit) -> Iterator[str]:
    wrong, total = len(audit.wrong), len(audit.rows)
    interest, paid = audit.total_difference("interest"), audit.total_difference("payment")
    if audit.note and wrong:
        yield f"By the note, {_first(audit)}"
    if wrong:
        sums = [
            f"{more_or_less(gap)} {what}"
            for gap, what in ((interest, "interest"), (paid, "in payments"))
            if gap and not audit.note
        ]
        count = f"{wrong:,} of {words.plural(total, 'row')} {'differs' if wrong == 1 else 'differ'}"
        yield f"{count}. The lender’s figures come to {listed(sums)}." if sums else f"{count}."
    if any(
        d.column == "balance" and d.gap < 0 and not d.gap % 100
        for row in audit.wrong
        for d in row.differences
    ):
        yield "A balance that drops by a round sum may be extra principal that has no column."
    if audit.cost_since and not audit.note:
        yield (
            f"The difference went into the balance, and has meant {more_or_less(audit.cost_since)} "
            f"interest since: {more_or_less(interest + audit.cost_since)} in all, by the last row."
        )
    doubtful = audit.having("doubtful")
    for doubt in dict.fromkeys(row.doubt for row in doubtful):
        rows = named(audit, [row for row in doubtful if row.doubt == doubt])
        yield f"The interest in {rows} is in doubt. {_DOUBTS[doubt]}"
    if audit.rule is None and not wrong and total > 3:
        yield (
            "That does not make it wrong. The lender may use a rule such as the Rule of 78, or a "
            "rate that floats. See that the columns were read rightly, and type what the note says."
        )


def _cautions(form: CheckForm, audit: Audit, loan: Loan) -> Iterator[str]:
    """What the rows agree with, but the borrower may not have agreed to."""
    known, others = form.terms, wording.other_terms(loan)
    if loan.rate_changes and "rate_changes" not in known:
        yield f"The rate changes: {others['Rate changes']}. See that your note allows it."
    if loan.extras and "extras" not in known:
        yield f"It includes extra principal: {others['Extra payments']}."
    printed = next((row.line.rate for row in audit.rows if row.line.rate is not None), None)
    places = min(max(-int(printed.as_tuple().exponent), 2), 8) if printed else 0
    charged = {loan.rate, *(c.rate for c in loan.rate_changes), *(r.rate for r in loan.resets)}
    if printed and rounded(printed, places) not in {rounded(r, places) for r in charged}:
        yield (
            f"Its rate column says {formatting.percent(printed)}, but the interest is charged at "
            f"{formatting.percent(loan.rate)} a year."
        )
    if not audit.schedule or loan.paid:
        return
    left, last = audit.rows[-1].line.balance, audit.schedule.rows[-1]
    if left and left > 0 and audit.reproduced and audit.rows[-1].number == last.number:
        yield f"The last row leaves {words.amount(left)} still owed, which falls due with it."
    balloon = form.cleaned_data["balloon"]
    if balloon and balloon not in (cents(last.payment), cents(last.principal), left):
        yield (
            f"The last payment comes to {words.amount(last.payment)}. The balloon that you gave "
            f"is {more_or_less(balloon - cents(last.payment))}."
        )


def _conventions(form: CheckForm, audit: Audit, loan: Loan) -> Iterator[str]:
    twin = audit.twin
    if twin and not audit.note and not {"rate", "day_count"} <= form.terms.keys():
        yield (
            f"{formatting.percent(loan.rate)} on {labels.DAY_COUNT[loan.day_count]} charges "
            "the same "
            f"interest as {formatting.percent(twin.rate)} on {labels.DAY_COUNT[twin.day_count]}. "
            "The rows cannot tell the two apart, so compare them with your note."
        )
    if count := sum(bool(row.rounding) for row in audit.rows):
        total = f"{more_or_less(audit.rounding)} interest" if audit.rounding else "nothing"
        rows = words.plural(count, "row")
        yield f"Rounding moves the interest in {rows}, and comes to {total} in all."
    if loan.rounding == "none":
        yield "The figures are rounded only for display, so a row can be a cent from adding up."


def _extent(form: CheckForm, audit: Audit, loan: Loan) -> Iterator[str]:
    """What the rows leave out, and what was assumed in its place."""
    if not audit.reproduced:
        yield "The loan shown has these rows’ rule of interest, but not all of their payments."
    if audit.joined_after:
        yield (
            f"The rows begin at payment {audit.joined_after + 1:,}, so the loan is taken up from "
            "their opening balance. The payments before it are not checked."
        )
    if unseen := audit.unseen:
        first, last = (number + audit.joined_after for number in (unseen[0], unseen[-1]))
        which = f"number {first:,}" if first == last else f"between {first:,} and {last:,}"
        yield (
            f"The schedule leaves out {words.plural(len(unseen), 'payment')} ({which}), "
            "which could not be checked."
        )
    if not any(row.line.date for row in audit.rows) and "start" not in form.terms:
        often = labels.CHOICES["frequency"][loan.frequency].lower()
        yield (
            f"The rows have no dates. They fit payments {often} from {words.day(loan.start)}; "
            "type the real start date and how often you pay to be sure."
        )
    if audit.is_history and "term" not in form.terms and audit.rows[-1].line.balance:
        yield "A history does not show the maturity, so the term is worked out from the payment."


def _set_aside(form: CheckForm, audit: Audit) -> Iterator[str]:
    if audit.statement and (charges := audit.statement.charges):
        yield f"Fees, charges and escrow ({words.plural(len(charges), 'row')}) are not checked."
    if audit.statement and (undone := audit.statement.reversed):
        yield f"{words.plural(len(undone), 'payment')} reversed by the lender counted as not made."
    if form.sheet and form.sheet.days_assumed:
        yield "The dates give no day of the month, so the 1st is assumed."
    if form.source.others:
        others = listed([words.quoted(other) for other in form.source.others])
        yield (
            f"This is the sheet {words.quoted(form.source.sheet)}. "
            f"To check {others} instead, paste its rows."
        )


def wrong_cells(audit: Audit) -> list[WrongCell]:
    """The differences in the first `MOST_ROWS` wrong rows."""
    cells = []
    for row in audit.wrong[:MOST_ROWS]:
        number, day = audit.number(row), row.line.date
        lead = "Extra" if number is None else f"{number:,}", words.day(day) if day else ""
        for each in row.differences:
            title = COLUMNS.get(each.column, each.column).capitalize()
            shown = (
                cell(each.theirs),
                cell(each.ours),
                formatting.signed(each.gap) if each.gap else "",
            )
            cells.append(WrongCell(*lead, title, *shown, [*steps(audit, row, each)][-1]))
            lead = "", ""
    return cells
