"""The premiums and charges in a lender's rows, beside those that the note allows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from engine.amortization.schedule import Schedule
from engine.basics.money import ZERO, cents
from engine.check.audit import Audit
from engine.check.findings import Checked
from engine.check.notes import Known, whole_loan
from engine.check.sums import Difference


def with_fees_checked(audit: Audit, known: Known) -> Audit:
    """The audit with any wrong premium or charge, if the note's terms for them are known."""
    schedule = audit.schedule
    if schedule is None or audit.note or audit.joined_after or not audit.reproduced:
        return audit
    rows: Sequence[Checked] = audit.rows
    if known.get("premium"):
        rows = [_with_premium_checked(row, schedule) for row in rows]
    states_charges = "late_fee" in known and known.keys() & {"late_rule", "charges"}
    if states_charges and schedule.loan.paid and whole_loan(known):
        rows = list(_with_charges_checked(rows, schedule))
    return replace(audit, rows=tuple(rows))


def _with_premium_checked(row: Checked, schedule: Schedule) -> Checked:
    theirs, extra = row.line.premium, row.line.extra
    if theirs is None or row.differences:
        return row
    ours = [
        cents(own.premium)
        for own in schedule.rows
        if own.extra and own.date == row.line.date and extra in (None, cents(own.extra))
    ]
    if not ours or theirs in ours:
        return row
    return row._replace(differences=(Difference("premium", theirs, ours[0]),))


def _with_charges_checked(rows: Sequence[Checked], schedule: Schedule) -> Iterator[Checked]:
    """Lenders collect a charge at different times, so only too much by a date is wrong."""
    collected = ZERO
    for row in rows:
        theirs, day = row.line.charge, row.line.date
        if theirs and day:
            allowed = max(_charged_through(schedule, day) - collected, ZERO)
            collected += min(theirs, allowed)
            if theirs > allowed and not row.differences:
                row = row._replace(differences=(Difference("charge", theirs, allowed),))
        yield row


def _charged_through(schedule: Schedule, day: date) -> Decimal:
    """All that the note lets the lender charge by a day, before any waiver."""
    late = [each.late_charge for each in schedule.installments if (each.late_on or date.max) <= day]
    fees = [fee.amount for fee in schedule.loan.charges if fee.date <= day and fee.amount > 0]
    beside = [row.unused_fee + row.premium for row in schedule.rows if row.date <= day]
    return sum(map(cents, (*late, *fees, *beside)), ZERO)
