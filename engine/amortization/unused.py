"""The fee on the part of a commitment that is not drawn."""

from datetime import date
from decimal import Decimal

from engine.amortization import accrual
from engine.amortization.day_counter import day_counter
from engine.amortization.interest import InterestAccrual, Rates
from engine.amortization.periods import Periods, term_periods
from engine.amortization.schedule import Piece
from engine.basics.money import ZERO, cents
from engine.terms.loan import Loan


class UnusedFee:
    """A second accrual, on the commitment less the balance. It is simple, and ends at maturity."""

    def __init__(self, loan: Loan, periods: Periods) -> None:
        if loan.compounding != "none":
            loan = loan.unchecked(compounding="none")
            periods = term_periods(loan)
        self._loan, self._periods, self._commitment = loan, periods, loan.commitment or ZERO
        self._unused = self._commitment - loan.principal
        rates = Rates([], [loan.unused_fee])
        self._accrual = InterestAccrual(day_counter(loan, periods), rates, loan.start, self._unused)
        self.pieces: dict[int, tuple[Piece, ...]] = {}

    def follow(self, on: date, balance: Decimal) -> None:
        """Take note of the balance from a day on."""
        change = max(self._commitment - balance, ZERO) - self._unused
        self._unused += change
        if change and on < self._periods.bounds[-1]:
            self._accrual.change(on, change)

    def bill(self, number: int, end: date) -> Decimal:
        self.pieces[number] = self._accrual.charge_to(end)
        return self._fee(self.pieces[number])

    def accrued(self, on: date) -> Decimal:
        """The fee since the last bill."""
        return self._fee(self._accrual.accrued_to(self._within(on)))

    def paid_to(self, on: date) -> None:
        self._accrual.advance(self._within(on))

    def _within(self, on: date) -> date:
        return max(min(on, self._periods.bounds[-1]), self._accrual.since)

    def _fee(self, pieces: tuple[Piece, ...]) -> Decimal:
        return max(cents(accrual.earned(self._loan, pieces)), ZERO)
