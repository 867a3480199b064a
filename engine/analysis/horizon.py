"""What a loan costs up to a horizon, and the rule that picks the best of several.

Total interest misleads when loans differ in length, amount or start. So each is taken only to a
horizon, where its balance counts as repaid. The best has the lowest effective annual cost, and
within `TOLERANCE` the cost in money decides.

`verdict.py` applies this to offers, `leads.py` to each payoff date, and `refinance.py` to a loan
and its replacement. Start with `verdict.py`.
"""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine.amortization.ledger import Ledger
from engine.amortization.schedule import Schedule
from engine.analysis.apr import APR_PLACES, net_advances
from engine.analysis.costs import Cost, cost_on, yearly_rate
from engine.basics.money import ZERO, cents, exact, rounded

# In points of effective annual cost.
TOLERANCE = Decimal("0.005")
# Stands for the rate of a loan that has no meaningful one, such as when fees take all of it.
_NO_RATE = Decimal(10**9)


class ToHorizon(NamedTuple):
    """A loan's cost up to `day`. `exact_rate` is its effective annual cost in percent, if any."""

    schedule: Schedule
    day: date
    cost: Cost
    exact_rate: Decimal | None

    @property
    def rate(self) -> Decimal | None:
        """The effective annual cost, to three places."""
        return None if self.exact_rate is None else rounded(self.exact_rate, APR_PLACES)


class Borrowing:
    """A loan from its start, to be costed up to any day.

    Interest that a statement's loan opens with is money owed, and no cost.
    """

    @exact
    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.ledger = schedule, Ledger(schedule)
        self._days = [row.date for row in schedule.rows]
        self._paid = list(zip(self._days, _amounts_received(schedule), strict=True))
        self._draws = [(row.date, row.draw) for row in schedule.rows if row.draw]

    @exact
    def cost(self, day: date, is_exit: bool) -> Cost:
        """The balance bears a premium only on an exit."""
        interest, fees, premium, _, balance = cost_on(self.ledger, day)
        interest -= self.schedule.loan.opening_interest or ZERO
        if not is_exit:
            premium = self.ledger.premiums_paid(day)
        return Cost(interest, fees, premium, interest + fees + premium, balance)

    @exact
    def to(self, day: date, is_exit: bool) -> ToHorizon:
        loan, ledger, cost = self.schedule.loan, self.ledger, self.cost(day, is_exit)
        interest = cost.interest + (loan.opening_interest or ZERO)
        last = cost.balance + interest - cents(ledger.interest_paid(day))
        last += cost.premium - ledger.premiums_paid(day)
        paid = [*self._paid[: bisect_right(self._days, day)], (day, last)]
        draws = [(on, amount) for on, amount in self._draws if on <= day]
        rate = yearly_rate(*net_advances(loan, draws, paid), loan.rate)
        return ToHorizon(self.schedule, day, cost, rate)


def _amounts_received(schedule: Schedule) -> list[Decimal]:
    """`Row.received` for each row, which is slow to ask for one row at a time."""
    return [r.payment + r.extra + r.late_charge + r.unused_fee + r.premium for r in schedule.rows]


@exact
def best_of(loans: Sequence[ToHorizon]) -> list[int]:
    """The place of the best loan, or of each if several tie. Their order plays no part.

    Money decides among those within `TOLERANCE` of the lowest rate, and not from pair to pair. It
    never prefers a higher note rate on the same pricing, which only borrows less or repays sooner.
    """
    lowest = min(map(_rate, loans))
    near = {place: loan for place, loan in enumerate(loans) if _rate(loan) - lowest <= TOLERANCE}
    scores = {
        place: (loan.cost.total, _rate(loan) if loan.rate is None else loan.rate)
        for place, loan in near.items()
        if not any(_note_rate_gap(loan, other) > 0 for other in near.values())
    }
    least = min(scores.values())
    return [place for place, score in scores.items() if score == least]


@exact
def points_behind(loan: ToHorizon, other: ToHorizon) -> Decimal:
    """Above 0 if the other loan is the better of the two, and below 0 if this one is.

    It is about the gap between their rates and has no jumps, so a search can find where they tie.
    """
    rates = _rate(loan) - _rate(other)
    size = max(loan.cost.total, other.cost.total)
    money = (
        (loan.cost.total - other.cost.total) / size * max(_rate(other), TOLERANCE) if size else 0
    )
    within = _note_rate_gap(loan, other) or Decimal(money)
    return min(max(within, rates - TOLERANCE), rates + TOLERANCE)


def _rate(loan: ToHorizon) -> Decimal:
    return _NO_RATE if loan.exact_rate is None else loan.exact_rate


def _note_rate_gap(loan: ToHorizon, other: ToHorizon) -> Decimal:
    """How much higher a note's rate is, where the rate is all that sets the two prices apart."""
    pricing = _plain_pricing(loan)
    if pricing is None or pricing != _plain_pricing(other):
        return ZERO
    return loan.schedule.loan.rate - other.schedule.loan.rate


def _plain_pricing(found: ToHorizon) -> tuple[str, str, str] | None:
    """How interest is counted, for a loan with one fixed rate and no other cost."""
    loan = found.schedule.loan
    if found.cost.fees or found.cost.premium or loan.index or loan.rate_changes or loan.rate_adds:
        return None
    return loan.day_count, loan.frequency, loan.compounding
