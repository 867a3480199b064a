"""What a loan costs: interest, fees and points, and any premium for paying early."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal, localcontext
from itertools import pairwise
from typing import NamedTuple

from engine.amortization.ledger import Ledger
from engine.amortization.premium import premium_on
from engine.amortization.schedule import Schedule
from engine.analysis.apr import APR_PLACES, Flow, net_advances, periodic_rate
from engine.basics.money import ONE, QUICK, ZERO, cents, exact, rounded

# A daily rate above this compounds to a figure that means nothing.
_MAX_DAILY_RATE = Decimal("0.03")
# About 200% a year. Higher rates need more care to be right to three places.
_MAX_QUICK_RATE = Decimal("0.003")
_QUICK_DIGITS = 19
_MOST_QUICK_STEPS = 10
# After a step this small, a daily rate is right to about twelve places.
_SETTLED = Decimal("1e-10")


class Cost(NamedTuple):
    """In cents. `balance` is the principal still owed on the exit date.

    `fees` are fees and points, with the late charges and unused fees that have been paid.
    `premium` is on all principal prepaid, which includes the balance on the exit date.
    """

    interest: Decimal
    fees: Decimal
    premium: Decimal
    total: Decimal
    balance: Decimal


@exact
def cost(schedule: Schedule, exit: date | None = None) -> Cost:
    """The cost over the loan's whole life, or if it is paid off on `exit`."""
    if exit is not None:
        return cost_on(Ledger(schedule), exit)
    interest = cents(schedule.total_interest)
    fees = schedule.loan.closing_costs + schedule.total_charges
    premium = schedule.total_premium
    return Cost(interest, fees, premium, interest + fees + premium, ZERO)


@exact
def cost_on(ledger: Ledger, day: date) -> Cost:
    """The cost if the loan is paid off on a day."""
    loan = ledger.schedule.loan
    if day < loan.start:
        return Cost(ZERO, ZERO, ZERO, ZERO, ZERO)
    balance, fees = ledger.balance(day), loan.closing_costs + ledger.charges_paid(day)
    interest = cents(max(ledger.interest_charged(day), ledger.interest_paid(day)))
    premium = ledger.premiums_paid(day) + premium_on(loan, ledger.schedule.rows, day, balance)
    return Cost(interest, fees, premium, interest + fees + premium, cents(balance))


@exact
def cost_rate(schedule: Schedule, exit: date | None = None) -> Decimal | None:
    """The effective annual cost in percent, or None where there is no meaningful one.

    It is the yearly compounded rate, over actual days ÷ 365, at which all that the borrower pays
    is worth what the borrower receives.
    """
    loan = schedule.loan
    rows = [row for row in schedule.rows if exit is None or row.date <= exit]
    flows = [(row.date, row.received) for row in rows]
    if exit is not None:
        leaving = cost(schedule, exit)
        unpaid = leaving.interest - cents(sum([row.interest for row in rows], ZERO))
        premium = leaving.premium - sum([row.premium for row in rows], ZERO)
        flows.append((exit, leaving.balance + unpaid + premium))
    advances = [(row.date, row.draw) for row in rows if row.draw]
    rate = yearly_rate(*net_advances(loan, advances, flows), loan.rate)
    return None if rate is None else rounded(rate, APR_PLACES)


def yearly_rate(advances: list[Flow], flows: list[Flow], note_rate: Decimal) -> Decimal | None:
    """The unrounded effective annual cost of some advances, and the payments that repay them."""
    if not advances or not any(amount for _, amount in flows):
        return None
    paid, received = (_worth(advances[0][0], dated) for dated in (flows, advances))

    def worth(rate: Decimal) -> Decimal:
        return paid(rate) / received(rate)

    daily = None
    if len(advances) == 1:
        multiple = sum(amount for _, amount in flows) / advances[0][1]
        daily = _quick_rate(worth, multiple, (note_rate or ONE) / 36_000)
    if daily is None:
        if worth(_MAX_DAILY_RATE) > 1:
            return None
        daily = periodic_rate(ONE, worth, note_rate / 33_000)
    with localcontext(QUICK):
        return ((ONE + daily) ** 365 - 1) * 100


def _quick_rate(
    worth: Callable[[Decimal], Decimal], multiple: Decimal, guess: Decimal
) -> Decimal | None:
    """The secant method, which is quicker than a bounded search. None if it does not settle.

    `multiple` is `worth(0)`: all that is paid, as a multiple of what was lent.
    """
    if multiple <= 1:
        return None
    with localcontext(QUICK, prec=_QUICK_DIGITS):
        before, gap_before, rate = ZERO, 1 / multiple - 1, guess
        for _ in range(_MOST_QUICK_STEPS):
            if not 0 < rate < _MAX_QUICK_RATE or (value := worth(rate)) <= 0:
                return None
            if (gap := 1 / value - 1) == gap_before:
                return None
            step = gap * (rate - before) / (gap - gap_before)
            before, gap_before, rate = rate, gap, rate - step
            if abs(step) < _SETTLED and 0 < rate < _MAX_QUICK_RATE:
                return rate
    return None


def _worth(first: date, flows: list[Flow]) -> Callable[[Decimal], Decimal]:
    """What some amounts are worth on the day `first`, at a daily rate."""
    steps = pairwise([(first, ZERO), *flows])
    backwards = [((b - a).days, amount) for (a, _), (b, amount) in steps][::-1]
    gaps = {days for days, _ in backwards}

    def worth(rate: Decimal) -> Decimal:
        discount, value = {days: (1 + rate) ** -days for days in gaps}, ZERO
        for days, amount in backwards:
            value = (value + amount) * discount[days]
        return value

    return worth
