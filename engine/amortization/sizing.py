"""How large the regular payment is."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal

from engine.amortization import accrual
from engine.amortization.carrying import CarriedInterest
from engine.amortization.discount import Discounter
from engine.amortization.periods import Periods, skipped, span_periods
from engine.basics.money import CENT, GRAIN, ZERO
from engine.conventions.compounding import nominal_rate
from engine.conventions.daycount import DAY_COUNTS
from engine.terms.loan import Loan

_ROUNDING = {"nearest": ROUND_HALF_UP, "up": ROUND_CEILING, "down": ROUND_FLOOR}
_NOISE = Decimal("1e-22")


class Sizer:
    """Sizes a loan's payment by its method. The caller sets the decimal context."""

    def __init__(self, loan: Loan, term: Periods, end: int | None = None) -> None:
        """`end` is the number of the span's last payment, where a renewal has moved it."""
        self._loan, self._per_year = loan, loan.per_year
        self._end = end or loan.interest_only + loan.span
        self._discounter = self._carried = None
        if loan.payment_method == "level":
            span = span_periods(loan, term, self._end)
            factor = None if loan.compounding == "none" else self._compound_factor
            skips = skipped(loan, span, strict=False)
            self._discounter = Discounter(span, accrual.divisor(loan), skips, factor)
            if loan.unpaid_interest == "carry":
                self._carried = CarriedInterest(self._discounter)

    def periodic_rate(self, rate: Decimal) -> Decimal:
        """The i of the formula."""
        loan, per_year = self._loan, self._per_year
        if loan.compounding != "none":
            rate = nominal_rate(rate, loan.compounding, per_year)
        periodic = rate / (100 * per_year)
        if loan.payment_method == "adjusted" and loan.day_count == "actual/360":
            return periodic * 365 / 360
        return periodic

    def _compound_factor(self, rate: Decimal, units: int, odd: int) -> Decimal:
        basis = DAY_COUNTS[self._loan.day_count].basis
        whole = (units - odd) * self._per_year // basis
        return 1 / ((1 + rate * odd / (100 * basis)) * (1 + self.periodic_rate(rate)) ** whole)

    def payment(
        self, number: int, balance: Decimal, rate: Decimal, unpaid: Decimal = ZERO
    ) -> Decimal:
        """The payment that repays `balance`, from payment `number` to the end of the span.

        It leaves the residual. Under `fixed_principal` it is the principal part alone. Only a level
        payment under `carry` allows for `unpaid` interest.
        """
        number = min(number, self._end)
        loan, count = self._loan, self._end - number + 1
        residual = min(loan.residual, balance)
        if self._discounter:
            total, last = self._discounter.factors(rate, number - 1)
            payment = (balance - residual * last) / total
            if self._carried:
                owed = (balance, unpaid)
                payment = self._carried.payment(number - 1, owed, rate, residual, payment)
        elif loan.payment_method == "fixed_principal" or not rate:
            payment = (balance - residual) / count
        else:
            periodic = self.periodic_rate(rate)
            growth = (1 + periodic) ** count
            payment = (balance * growth - residual) * periodic / (growth - 1)
            if number == 1 and loan.in_advance:
                payment /= 1 + periodic
        if loan.rounding == "none":
            # Upwards, so that payments which exactly repay a loan leave no dust for one more row.
            return payment.quantize(GRAIN, ROUND_CEILING)
        # Dropping the last, noisy digits first keeps an exact cent or half cent exact.
        return payment.quantize(_NOISE).quantize(CENT, _ROUNDING[loan.payment_rounding])
