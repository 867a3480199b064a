"""Which installment a change starts with, and payment changes that start with given ones."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from engine import Loan, PaymentChange
from engine.amortization.periods import interest_only_count, term_periods
from engine.terms.changes import NewPayment


def first_amortizing(loan: Loan) -> int:
    """Past the last installment, if the note never asks for principal before its maturity."""
    return interest_only_count(loan, term_periods(loan)) + 1


def first_sized_after(loan: Loan, day: date) -> int:
    """The installment whose payment is sized again for something that happens on a day."""
    return max(bisect_left(term_periods(loan).bounds, day) + 1, first_amortizing(loan))


def with_payments(loan: Loan, payments: Mapping[int, NewPayment], agreed: date) -> Loan:
    """`payments` are by installment. They replace any that were agreed on the same day."""
    due = term_periods(loan).due
    new = [
        PaymentChange(due[number - 1], payment, min(agreed, due[number - 1]))
        for number, payment in payments.items()
        if number <= len(due)
    ]
    replaced = {(change.date, change.agreed) for change in new}
    kept = [each for each in loan.payment_changes if (each.date, each.agreed) not in replaced]
    return replace(loan, payment_changes=(*kept, *new))
