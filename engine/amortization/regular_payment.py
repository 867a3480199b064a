"""What each installment asks for, as the payment is sized, written, renewed and changed."""

from decimal import Decimal
from typing import NamedTuple

from engine.amortization.periods import Periods, term_periods
from engine.amortization.sizing import Sizer
from engine.amortization.timeline import Timeline
from engine.basics.money import ZERO
from engine.terms.loan import Loan


class Asked(NamedTuple):
    """A payment, with the interest on top if `plus_interest`, and any required principal."""

    payment: Decimal
    plus_interest: bool
    principal_due: Decimal = ZERO


class Basis(NamedTuple):
    """What a payment is sized on."""

    balance: Decimal
    rate: Decimal
    unpaid_interest: Decimal = ZERO


class RegularPayment:
    """The payment in force, as the walk goes from one period to the next."""

    def __init__(self, loan: Loan, periods: Periods, timeline: Timeline) -> None:
        self.loan, self.periods, self.timeline = loan, periods, timeline
        self._adds_interest = loan.payment_method == "fixed_principal"
        self._sizer = None if loan.is_interest_only else self._sizer_after(0)
        self._basis = Basis(loan.principal, loan.rate, loan.opening_interest or ZERO)
        self.amount = loan.payment or ZERO
        if self._sizer and not loan.payment:
            # The first payment of interest alone pays any opening interest.
            opening = Basis(loan.principal, loan.rate) if loan.interest_only else self._basis
            self.amount = self._sizer.payment(loan.interest_only + 1, *opening)
        # Whether the amount was given, in the note or in a change, and not sized.
        self._is_written = bool(loan.payment)
        # What a payment change has put in place of the note's own course: true for interest alone,
        # and false for an amount.
        self._interest_alone: bool | None = None
        # A period that must size the payment again, for a reason that the timeline cannot know.
        self.resize_at = 0

    def changes_in(self, number: int) -> bool:
        """Whether a period needs `begin`."""
        return number in self.timeline.changes or number == self.resize_at

    def begin(self, number: int, basis: Basis) -> None:
        """Start a period, on what is owed at its start."""
        line, self._basis = self.timeline, basis
        if span := line.amendments.spans.get(number):
            self._sizer, self._interest_alone = self._sizer_after(*span), None
        if span or number == self.resize_at:
            self.resize(number, basis)
        elif number in line.resizes:
            self.reprice(number, basis.balance, basis.rate, basis.unpaid_interest)

    def reprice(
        self, number: int, balance: Decimal, rate: Decimal, unpaid: Decimal = ZERO
    ) -> Decimal:
        """The amount from one of the timeline's `resizes` on."""
        if not (self._is_written and number in self.timeline.spare_written):
            self.resize(number, Basis(balance, rate, unpaid))
        return self.amount

    def resize(self, number: int, basis: Basis) -> None:
        """While the note asks for interest alone, this waits for the first amortizing period."""
        if number <= self.timeline.interest_only:
            self.resize_at = self.timeline.interest_only + 1
        elif self._sizer:
            self.amount, self._is_written = self._sizer.payment(number, *basis), False

    def take_change(self, number: int) -> None:
        """Follow the change that starts with an installment. It beats what `begin` sized."""
        change = self.timeline.amendments.payment_changes[number]
        if change.payment == "interest":
            self._interest_alone = True
        elif change.payment == "resize":
            self._interest_alone = None
            self.resize(number, self._basis)
        else:
            self.amount, self._is_written, self._interest_alone = change.payment, True, False

    def is_interest_alone(self, number: int) -> bool:
        if self._interest_alone is None:
            return number <= self.timeline.interest_only
        return self._interest_alone

    def asked(self, number: int) -> Asked:
        required = self.timeline.amendments.principal_due.get(number, ZERO)
        if self.is_interest_alone(number):
            return tuple.__new__(Asked, (ZERO, True, required))
        return tuple.__new__(Asked, (self.amount, self._adds_interest, required))

    def _sizer_after(self, renewals: int, end: int | None = None) -> Sizer:
        """Sizing never looks ahead to a later renewal."""
        loan, periods = self.loan, self.periods
        if loan.payment_method == "level" and renewals < len(loan.renewals):
            loan = loan.unchecked(renewals=loan.renewals[:renewals])
            periods = term_periods(loan)
        return Sizer(loan, periods, end)
