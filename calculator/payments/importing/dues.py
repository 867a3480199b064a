"""What the contract asks for and when, to recognize a loan's payments by."""

from bisect import bisect_left
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from engine import Ledger, Schedule, payoff
from engine.amortization.premium import premium_on
from engine.basics.money import ZERO, cents

# A floating loan's bill differs a little from the plan once a payment has come late.
_NEAR = Decimal("0.03")


class Window(NamedTuple):
    first: date
    last: date


class Dues:
    """The installments of a schedule that has no history."""

    def __init__(self, plan: Schedule) -> None:
        self.loan = plan.loan
        self._plan, self._ledger = plan, Ledger(plan)
        self._rows = [row for row in plan.payments if row.received] or list(plan.rows)
        self._dates = [row.date for row in self._rows]

    def _nearest(self, day: date) -> int:
        at = bisect_left(self._dates, day)
        around = range(max(at - 1, 0), min(at + 1, len(self._dates)))
        return min(around, key=lambda index: abs(self._dates[index] - day))

    def amount(self, day: date) -> Decimal:
        """The installment that is due nearest to a day."""
        row = self._rows[self._nearest(day)]
        return cents(row.payment + row.unused_fee)

    def principal(self, day: date) -> Decimal:
        return cents(self._rows[self._nearest(day)].principal)

    def fits(self, day: date, amount: Decimal, escrow: Decimal = ZERO) -> bool:
        """Whether an amount is about that installment, with any extra that is planned."""
        row = self._rows[self._nearest(day)]
        wanted = (self.amount(day), row.received)
        return any(abs(abs(amount) - escrow - each) <= each * _NEAR for each in wanted)

    def recognizes(self, day: date, amount: Decimal) -> bool:
        fits = self.fits(day, amount) or self.fits(day, amount, self.loan.escrow)
        return fits or self.is_payoff(day, amount)

    def is_payoff(self, day: date, amount: Decimal) -> bool:
        """Whether an amount is about what would pay the loan off early, with its premium."""
        balance, size = self._ledger.balance(day), abs(amount)
        if day <= self.loan.start or not balance or size == self.loan.principal:
            return False
        quote = balance + premium_on(self.loan, self._plan.rows, day, balance)
        return size > 2 * self.amount(day) and abs(size - quote) <= quote * _NEAR

    def is_quote(self, day: date, amount: Decimal) -> bool:
        return self.is_payoff(day, amount) and abs(amount) == payoff(self._plan, day).total

    def is_exactly(self, day: date, amount: Decimal) -> bool:
        if self.is_quote(day, amount):
            return True
        return abs(amount) - self.amount(day) in (ZERO, self.loan.escrow)

    def window(self, day: date) -> Window:
        """The first and last days that have the same nearest due date as this one."""
        at, dates = self._nearest(day), self._dates
        first, last = self.loan.start, date.max
        if at > 0:
            first = _midway(dates[at - 1], dates[at]) + timedelta(1)
        if at + 1 < len(dates):
            last = _midway(dates[at], dates[at + 1])
        return Window(first, last)


def _midway(earlier: date, later: date) -> date:
    return earlier + (later - earlier) // 2
