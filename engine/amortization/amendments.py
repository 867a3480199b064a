"""Places renewals, payment changes and required principal among a loan's installments."""

from bisect import bisect_left
from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine.amortization.periods import Periods
from engine.basics import words
from engine.basics.errors import ErrorCode, LoanError
from engine.conventions.frequency import day_in_month, month_index, whole_months
from engine.terms import renewals
from engine.terms.changes import PaymentChange
from engine.terms.loan import Loan


class Span(NamedTuple):
    """After the first `renewals` of a loan, its payment is sized to payment number `end`."""

    renewals: int
    end: int


class Amendments(NamedTuple):
    """Each is by payment number."""

    spans: dict[int, Span] = {}
    payment_changes: dict[int, PaymentChange] = {}
    principal_due: dict[int, Decimal] = {}

    @property
    def numbers(self) -> set[int]:
        return {*self.spans, *self.payment_changes, *self.principal_due}


def amendments(
    loan: Loan, periods: Periods, interest_only: int, skipped: frozenset[int]
) -> Amendments:
    if not (loan.renewals or loan.payment_changes or loan.principal_due):
        return Amendments()
    return Amendments(
        _spans(loan, periods, interest_only),
        _payment_changes(loan, periods),
        _principal_due(loan, periods, skipped),
    )


def _spans(loan: Loan, periods: Periods, interest_only: int) -> dict[int, Span]:
    if not loan.renewals:
        return {}
    spans, end, counts = {}, loan.interest_only + loan.span, renewals.due_dates(loan)[1]
    for made, (renewal, count) in enumerate(zip(loan.renewals, counts, strict=True), 1):
        number = max(bisect_left(periods.bounds, renewal.date), interest_only) + 1
        if renewal.months:
            payments = -(-renewal.months * loan.per_year // 12)  # Rounded up.
            end = number - 1 + payments
        else:
            end = max(end, count)
        spans[number] = Span(made, end)
    return spans


def _payment_changes(loan: Loan, periods: Periods) -> dict[int, PaymentChange]:
    """Of two for one installment, the one agreed later holds."""
    placed: dict[int, PaymentChange] = {}
    for change in sorted(loan.payment_changes, key=lambda each: each.agreed or date.min):
        number = bisect_left(periods.due, change.date) + 1
        other = placed.get(number, change)
        contradicts = other.agreed == change.agreed and other.payment != change.payment
        if contradicts and number <= len(periods.due):
            raise _contradiction(other, change, periods.due[number - 1])
        placed[number] = change
    return placed


def _contradiction(one: PaymentChange, other: PaymentChange, due: date) -> LoanError:
    def named(change: PaymentChange) -> str:
        if isinstance(change.payment, Decimal):
            payment = words.amount(change.payment)
        else:
            payment = "interest only" if change.payment == "interest" else "a newly sized payment"
        return f"{payment} from {words.day(change.date)}"

    return LoanError(
        "payment_changes",
        f"The changes to {named(one)} and to {named(other)} both start with the payment due on "
        f"{words.day(due)}. Remove one, or move it to another payment.",
        code=ErrorCode.CONFLICTING_EVENTS,
        date=other.date,
    )


def _principal_due(loan: Loan, periods: Periods, skipped: frozenset[int]) -> dict[int, Decimal]:
    """What falls on a skipped installment is due with the next."""
    amounts: dict[int, Decimal] = defaultdict(Decimal)
    for required in loan.principal_due:
        months = whole_months(required.date, periods.due[-1]) if required.months else 0
        for later in range(0, months + 1, required.months or 1):
            day = day_in_month(month_index(required.date) + later, required.date.day)
            number = bisect_left(periods.due, day) + 1
            while number in skipped:
                number += 1
            amounts[number] += required.amount
    return dict(amounts)
