"""Notices that offer another way to enter what the borrower probably means."""

from bisect import bisect_left
from dataclasses import replace
from datetime import date
from decimal import Decimal

from calculator.loan import in_force, links
from calculator.loan.note import Note
from calculator.text import formatting
from engine import Loan, LoanError, Schedule, cents
from engine.amortization.walk import amortize_lenient
from engine.basics import words
from engine.conventions.frequency import add_months

# A first period this much longer than the others is a deferral, and no matter of odd days.
_DEFERRAL_MONTHS = 2


def renewal(schedule: Schedule, today: date) -> str:
    """That a loan has matured or soon will. Blank if not, or if it is repaid early."""
    loan, maturity = schedule.loan, schedule.loan.last_due_date
    runs_to_maturity = len(schedule.amounts_due) == len(schedule.periods.due)
    if not (runs_to_maturity and in_force.is_near_maturity(loan, today)):
        return ""
    return f"This loan {'matured' if maturity < today else 'matures'} on {words.day(maturity)}."


def pause_for_a_skip(schedule: Schedule) -> Note | None:
    """A level payment is sized around the skips, so each moves the payments before it too."""
    loan = schedule.loan
    if loan.payment_method != "level" or loan.payment or not schedule.skipped:
        return None
    if min(schedule.skipped) <= loan.interest_only + 1:
        return None  # No payment comes before it.
    try:
        plain = amortize_lenient(replace(loan, skips=())).payment
    except LoanError:
        return None
    if cents(plain) == cents(schedule.payment):
        return None
    before, after = (formatting.money(each, loan.currency) for each in (plain, schedule.payment))
    lead = f"Skipping moves the level payment from {before} to {after}, from the first payment on."
    rest = "That is right if the note planned it. A pause agreed later leaves earlier rows alone."
    once = [skip for skip in loan.skips if not skip.yearly]
    if not once:
        return Note(lead, rest, warns=False)
    first, last = once[-1].date.isoformat(), (once[-1].until or once[-1].date).isoformat()
    asks = {"ask": "pause", "new-since": first, "new-until": last, "new-instead_of": first}
    return Note(lead, rest, "Enter it as a pause", links.encode(asks.items()), route="change")


def term_from_the_start(loan: Loan) -> Note | None:
    """The term counts payments, so a first one that is put off puts off the maturity too."""
    if not loan.first_payment or loan.maturity or loan.renewals or loan.began_earlier:
        return None
    if loan.term_unit == "payments":
        return None
    months = loan.term * (12 if loan.term_unit == "years" else 1)
    end = add_months(loan.start, int(months))
    if loan.first_maturity < add_months(end, _DEFERRAL_MONTHS):
        return None
    first, maturity = words.day(loan.first_payment), words.day(loan.first_maturity)
    lead = f"The first payment, on {first}, moves the maturity to {maturity}."
    rest = f"The term is counted in payments. Counted from the start, it ends on {words.day(end)}."
    if not (shorter := _ending_on(loan, end)):
        return Note(lead, rest)
    fields = dict.fromkeys(("amortization", "maturity"), "") | dict(links.loan_fields(shorter))
    change = [(name, fields[name]) for name in ("term", "term_unit", "amortization", "maturity")]
    return Note(lead, rest, "Count the term from the start", links.encode(change))


def _ending_on(loan: Loan, end: date) -> Loan | None:
    """None if the loan's other terms do not fit so few payments."""
    due = loan.series.between(0, loan.payment_count)
    if end < due[0]:
        return None
    count = bisect_left(due, end) + 1
    try:
        return replace(
            loan,
            term=Decimal(count),
            term_unit="payments",
            amortization=loan.amortization and Decimal(loan.span),
            maturity=None if due[count - 1] == end else end,
        )
    except LoanError:
        return None
