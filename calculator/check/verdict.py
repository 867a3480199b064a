"""The verdict on a lender's schedule or history, in words."""

from collections.abc import Iterator

from django.utils.text import capfirst

from calculator.check.forms import CheckForm
from calculator.check.layers import COLUMNS, layers, row_name, row_names
from calculator.check.report import Report, cell, events, listed, more_or_less, terms, terms_shown
from calculator.loan import labels
from calculator.loan.form import catalog
from calculator.text import formatting
from engine import Loan, cents
from engine.basics import words
from engine.basics.money import rounded
from engine.check import Audit
from engine.check.notes import AMENDMENTS
from engine.check.rates import ENOUGH_ROWS
from engine.check.states import Doubt, Interest

_DOUBTS = {
    Doubt.TOO_MANY_MISSES: (
        "So many rows differ that no single one can be called wrong. Type the note’s rate."
    ),
    Doubt.RATE_MAY_HAVE_CHANGED: (
        "The rate may have changed there. Type the note’s rate and its changes, or its index."
    ),
    Doubt.RATE_OF_ONE_ROW: (
        "No other row has its rate. Type the note’s rate and its changes, or its index."
    ),
    Doubt.FIRST_PERIOD_UNKNOWN: "The first period may be longer or shorter. Type the start date.",
    Doubt.DAYS_COUNTED_DIFFERENTLY: (
        "Lenders count these days in more than one way. Ask yours for its count."
    ),
    Doubt.NO_CREDIT_FOR_EARLY_PAYMENT: (
        "The lender gave no credit for the days that the previous payment was early."
    ),
    Doubt.UNUSUAL_PAYMENT: (
        "A nearby payment is not the usual amount, and lenders apply those in different ways."
    ),
}


def report(form: CheckForm, audit: Audit) -> Report:
    cautions = list(_findings(audit))
    remarks: list[str] = []
    if loan := audit.loan:
        cautions += _cautions(form, audit, loan)
        remarks += _conventions(form, audit, loan)
        remarks += _extent(form, audit, loan)
    remarks += _set_aside(form, audit)
    return Report(
        verdict=audit.verdict,
        headline=_headline(audit),
        loan=audit.loan,
        cautions=tuple(cautions),
        remarks=tuple(remarks),
        layers=layers(audit, form.terms),
    )


def _headline(audit: Audit) -> str:
    total, held = len(audit.rows), len(audit.having(Interest.HELD))
    if audit.note and audit.loan:
        return _conflict_with_note(audit, audit.note.loan, audit.loan)
    if audit.wrong:
        return capfirst(_first_difference(audit))
    if audit.unbalanced:
        return "Most of these rows do not add up as they were read. Check the columns below."
    if doubtful := audit.having(Interest.DOUBTFUL):
        rows = row_names(audit, doubtful)
        return f"The interest checks out in {held:,} of {total:,} rows, but not in {rows}."
    if not audit.tested and total < ENOUGH_ROWS:
        return "There are too few rows to tell the rate and day count. Type the note’s rate."
    if not audit.tested:
        return "No loan terms that we tried give this interest, so it was not tested."
    closely = _how_closely(audit)
    if any(row.line.interest for row in audit.having(Interest.UNTESTED)):
        return f"The {held:,} of {total:,} rows whose interest could be tested match {closely}."
    if total == 1:
        return f"The one row matches {closely}."
    return f"All {total:,} rows match {closely}."


def _conflict_with_note(audit: Audit, note: Loan, found: Loan) -> str:
    said, shown = terms(note, audit.conflicts), terms_shown(found, note, audit.conflicts)
    verb = "charges" if set(audit.conflicts) <= {"rate", "day_count"} else "has"
    cost = f", which costs {more_or_less(audit.extra_cost)}" if audit.extra_cost else ""
    what = "history" if audit.is_history else "schedule"
    return f"Your note says {said}, but this {what} {verb} {shown}{cost}."


def _how_closely(audit: Audit) -> str:
    if any(row.rounding for row in audit.rows):
        return "apart from rounding"
    if audit.rule and audit.rule.rounding == "whole":
        return "in whole units"
    return "to the cent"


def _first_difference(audit: Audit) -> str:
    row = audit.wrong[0]
    first = row.differences[0]
    if first.column == "payment" and not first.ours and row.number is None:
        return f"{row_name(audit, row)} is a payment that the loan does not call for."
    gap = first.gap
    side = "high" if gap > 0 else "low"
    by = f"{words.amount(abs(gap))} too {side}, at " if gap else ""
    return (
        f"{row_name(audit, row)} differs: its {COLUMNS.get(first.column, first.column)} is "
        f"{by}{cell(first.theirs)} instead of {cell(first.ours)}."
    )


def _count_and_sums(audit: Audit) -> str:
    wrong, total = len(audit.wrong), len(audit.rows)
    interest, paid = audit.total_difference("interest"), audit.total_difference("payment")
    sums = [
        f"{more_or_less(gap)} {what}"
        for gap, what in ((interest, "interest"), (paid, "in payments"))
        if gap and not audit.note
    ]
    count = f"{wrong:,} of {words.plural(total, 'row')} {'differs' if wrong == 1 else 'differ'}"
    return f"{count}. The lender’s figures come to {listed(sums)}." if sums else f"{count}."


def _cost_since(audit: Audit) -> str:
    in_all = audit.total_difference("interest") + audit.cost_since
    return (
        f"The difference went into the balance, and has meant {more_or_less(audit.cost_since)} "
        f"interest since: {more_or_less(in_all)} in all, by the last row."
    )


def said_by_figures(audit: Audit) -> list[str]:
    """The cautions that only repeat the page's large figures."""
    if audit.note or not audit.total_difference("interest"):
        return []
    only_interest = len(audit.wrong) == len(audit.having(Interest.WRONG))
    if only_interest and not audit.total_difference("payment"):
        return [_count_and_sums(audit), _cost_since(audit)]
    return [_cost_since(audit)]


def _findings(audit: Audit) -> Iterator[str]:
    wrong, total = len(audit.wrong), len(audit.rows)
    if audit.note and wrong:
        yield f"By the note, {_first_difference(audit)}"
    if wrong:
        yield _count_and_sums(audit)
    balance_gaps = (
        each.gap for row in audit.wrong for each in row.differences if each.column == "balance"
    )
    if any(gap < 0 and gap % 100 == 0 for gap in balance_gaps):
        yield "A balance that drops by a round sum may be extra principal that has no column."
    if audit.cost_since and not audit.note:
        yield _cost_since(audit)
    doubtful = audit.having(Interest.DOUBTFUL)
    for doubt in dict.fromkeys(row.doubt for row in doubtful):
        rows = row_names(audit, [row for row in doubtful if row.doubt == doubt])
        yield f"The interest in {rows} is in doubt. {_DOUBTS[doubt]}"
    if audit.rule is None and not wrong and total >= ENOUGH_ROWS:
        yield (
            "That does not make it wrong. The lender may use a rule such as the Rule of 78, or a "
            "rate that floats. Check how the columns were read, and type your note’s terms."
        )


def _cautions(form: CheckForm, audit: Audit, loan: Loan) -> Iterator[str]:
    """What the rows agree with, but the borrower may not have agreed to."""
    known = form.terms
    if loan.rate_changes and "rate_changes" not in known:
        yield f"The rate changes: {events(loan, 'rate_changes')}. Check that your note allows it."
    if loan.extras and "extras" not in known:
        yield f"It includes extra principal: {events(loan, 'extras')}."
    for name in (*AMENDMENTS, "rate_adds"):
        is_left_out = len(getattr(loan, name)) < len(known.get(name, ()))
        if is_left_out and not (audit.note or audit.joined_after):
            yield (
                f"Some of what you typed under “{catalog.KINDS[name].title}” could not be placed "
                "in these rows, and the loan shown leaves it out. Check its dates, and type the "
                "rest of the note."
            )
    printed = next((row.line.rate for row in audit.rows if row.line.rate is not None), None)
    places = min(max(-int(printed.as_tuple().exponent), 2), 8) if printed else 0
    charged = {loan.rate, *(c.rate for c in loan.rate_changes), *(r.rate for r in loan.resets)}
    charged |= {loan.rate_on(day) for day, _ in loan.added_points}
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
        yield "The loan shown charges interest as these rows do, but some of its payments differ."
    if audit.joined_after:
        yield (
            f"The rows begin at payment {audit.joined_after + 1:,}, so the loan shown starts from "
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
        yield "A history does not show the maturity, so the term is estimated from the payment."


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
