"""Late charges and unused fees, as they arise and as they are paid."""

from bisect import bisect_right
from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from itertools import accumulate

from engine.amortization import accrual
from engine.amortization.day_counter import day_counter
from engine.amortization.schedule import Piece, Schedule
from engine.basics.money import ZERO, cents, exact, plus

_DAY = timedelta(1)


class Running:
    """The total of some dated amounts through any day, in cents."""

    @exact
    def __init__(self, amounts: Iterable[tuple[date, Decimal]]) -> None:
        dated = sorted(pair for pair in amounts if pair[1])
        self._dates = [day for day, _ in dated]
        self._totals = list(map(cents, accumulate((a for _, a in dated), plus, initial=ZERO)))

    def through(self, day: date) -> Decimal:
        return self._totals[bisect_right(self._dates, day)]


def late_charges(schedule: Schedule) -> Running:
    """Each arises on the day after its days of grace. The lender's other fees count among them."""
    late = [(each.late_on, each.late_charge) for each in schedule.installments if each.late_on]
    fees = [fee for fee in schedule.loan.charges if fee.date <= schedule.rows[-1].date]
    return Running([*late, *fees])


class UnusedFees:
    """The fee on the unused commitment, which accrues day by day as interest does."""

    @exact
    def __init__(self, schedule: Schedule) -> None:
        self.paid = Running((row.date, row.unused_fee) for row in schedule.rows)
        self._last, self._loan = schedule.rows[-1].date, schedule.loan
        self._bills = [pieces for _, pieces in sorted(schedule.unused.items()) if pieces]
        if self._loan.unused_fee and self._loan.compounding != "none":
            self._loan = self._loan.unchecked(compounding="none")
        self._counter = day_counter(self._loan, schedule.periods)
        self._ends = [max(piece.end for piece in pieces) for pieces in self._bills]
        self._billed = list(accumulate(map(self._fee, self._bills), initial=ZERO))
        # A payoff pays the fee to its own day, and no bill covers those days.
        unbilled, found, payoffs = self.paid.through(self._last) - self._billed[-1], ZERO, []
        for row in schedule.rows:
            if row.unused_fee and not row.balance and (row.principal or row.extra):
                ahead = self.paid.through(row.date) - self._billed_before(row.date)
                payoffs.append((row.date, max(min(ahead, unbilled) - found, ZERO)))
                found += payoffs[-1][1]
        self._payoffs = Running(payoffs)

    @exact
    def charged(self, through: date) -> Decimal:
        """Through the end of a day. A fee that is paid early is an expense when paid."""
        paid = self.paid.through(through)
        if through >= self._last or not self._loan.unused_fee:
            return paid
        accrued = self._billed_before(through + _DAY) + self._payoffs.through(through)
        return min(max(accrued, paid), self.paid.through(self._last))

    def _billed_before(self, day: date) -> Decimal:
        at = bisect_right(self._ends, day)
        pieces = self._bills[at] if at < len(self._bills) else ()
        past = [p if p.end <= day else self._counter.cut(p, day) for p in pieces if p.start < day]
        return self._billed[at] + self._fee(past)

    def _fee(self, pieces: Iterable[Piece]) -> Decimal:
        return max(cents(accrual.earned(self._loan, pieces)), ZERO)
