"""Which kind of workbook a loan gets: a model to try changes in, or a proof of its figures."""

from datetime import date

from calculator.exports.workbook.plan import Plan
from calculator.exports.workbook.record import Record
from engine import Loan, LoanError, Schedule
from engine.amortization.timeline import timeline
from engine.amortization.walk import amortize_lenient


def layout_of(schedule: Schedule) -> Record | Plan:
    return Record(schedule) if needs_record(schedule) else Plan(schedule)


def needs_record(schedule: Schedule) -> bool:
    loan = schedule.loan
    if loan.as_paid_through or loan.draws or loan.unused_fee or loan.charges:
        return True
    if loan.is_credit_line and loan.extras:  # Its rows go on at a balance of zero.
        return True
    return _changes(loan) or _sizes_for_waiting_interest(schedule)


def _changes(loan: Loan) -> bool:
    if loan.renewals or loan.payment_changes or loan.principal_due or loan.rate_adds:
        return True
    return loan.began_earlier or (bool(loan.index) and loan.fixed_from != date.max)


def _sizes_for_waiting_interest(schedule: Schedule) -> bool:
    """Such a level payment is found by a search, which no formula can repeat."""
    loan = schedule.loan
    if loan.payment_method != "level" or loan.unpaid_interest != "carry":
        return False
    if loan.payment and not timeline(loan, schedule.periods).resizes:
        return False
    try:
        return amortize_lenient(loan.unchecked(unpaid_interest="capitalize")).rows != schedule.rows
    except LoanError:
        return True
