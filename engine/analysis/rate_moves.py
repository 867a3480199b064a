"""What a floating loan does if its index moves from the end of its history."""

from bisect import bisect_right
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from operator import itemgetter
from typing import NamedTuple

from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize_lenient
from engine.analysis.costs import cost
from engine.basics.errors import LoanError
from engine.basics.money import ZERO, cents, exact, rounded
from engine.basics.search import root
from engine.terms.events import IndexRate
from engine.terms.loan import Loan

MOVES = tuple(map(Decimal, range(-2, 4)))
# A tie is looked for within this many points either way.
FURTHEST = Decimal(25)
_MOST = Decimal(100)
# An installment shows the moves in full if they spread it by this share of the most that they do.
_FULL_EFFECT = Decimal("0.98")
_DAY = timedelta(1)


class Move(NamedTuple):
    """The loan after a move of `points`; None stands for the move that reaches the ceiling.

    `rate` is the last rate. `payment` is the installment of `payment_date`, the first on which the
    moves have their full effect; without one before the last, it is the last and has no date.
    `interest` is over the whole loan, and `difference` is what the move adds to it.
    """

    points: Decimal | None
    loan: Loan
    rate: Decimal
    payment_date: date | None
    payment: Decimal
    final_payment: Decimal
    interest: Decimal
    difference: Decimal


@exact
def moved(loan: Loan, points: Decimal) -> Loan:
    """The loan with its index that much higher after its history, any forecast included."""
    known, history, own = loan.index_known_through, loan.history, loan.index_rates
    if known is None or not points:
        return loan
    day = known + _DAY
    past = own[: bisect_right(own, known, key=itemgetter(0))]
    later = dict(own[len(past) :])
    if past:
        later.setdefault(day, past[-1].rate)
    elif history and (held := bisect_right(history.dates, known)):
        later.setdefault(day, history.rates[held - 1])
    values = [IndexRate(on, min(max(rate + points, -_MOST), _MOST)) for on, rate in later.items()]
    return replace(loan, index_rates=(*past, *values))


def can_move(schedule: Schedule, exit: date | None = None) -> bool:
    """Whether any of the loan's rates, up to any exit, is read after the end of its history."""
    loan, known = schedule.loan, schedule.loan.index_known_through
    end = min(schedule.rows[-1].date, exit or date.max)
    if known is None or known >= end:
        return False
    try:
        return any(known < r.read and r.date < end for r in moved(loan, MOVES[-1]).resets)
    except LoanError:
        return False


@exact
def rate_moves(schedule: Schedule) -> list[Move]:
    """From 2 points down to 3 up, and at any ceiling. Empty if nothing is left to move."""
    if not can_move(schedule):
        return []
    loan, found = schedule.loan, {}
    for points in (*MOVES, *([None] if loan.ceiling is not None else [])):
        try:
            other = moved(loan, _to_ceiling(loan) if points is None else points)
            found[points] = schedule if other is loan else amortize_lenient(other)
        except LoanError:
            continue  # The rate or the balance would pass its limit.
    number = _telling_installment(schedule, list(found.values()))
    return [_move(points, other, schedule, number) for points, other in found.items()]


def _to_ceiling(loan: Loan) -> Decimal:
    lowest = min(reset.value for reset in loan.resets)
    step = loan.rate_step.step if loan.rate_step else ZERO
    return max((loan.ceiling or ZERO) - loan.margin - lowest + step, ZERO)


def _telling_installment(own: Schedule, others: list[Schedule]) -> int | None:
    """The number of the installment to compare. The next one may be too early to feel a move."""
    known, due = own.loan.index_known_through or date.min, own.periods.due
    amounts = [other.amounts_due for other in others]
    spreads = {
        number: max(each[number] for each in amounts) - min(each[number] for each in amounts)
        for number, amount in own.amounts_due.items()
        if amount and due[number - 1] > known and all(number + 1 in each for each in amounts)
    }
    enough = _FULL_EFFECT * max(spreads.values(), default=ZERO)
    return next((number for number, spread in spreads.items() if spread >= enough), None)


def _move(points: Decimal | None, other: Schedule, own: Schedule, number: int | None) -> Move:
    interest = cents(other.total_interest)
    return Move(
        points=points,
        loan=other.loan,
        rate=other.rows[-1].rate,
        payment_date=own.periods.due[number - 1] if number else None,
        payment=cents(other.amounts_due[number] if number else other.final_payment),
        final_payment=cents(other.final_payment),
        interest=interest,
        difference=interest - cents(own.total_interest),
    )


@exact
def tie_move(floating: Schedule, fixed: Schedule, exit: date | None = None) -> Decimal | None:
    """The move, to three places, at which the two would cost the same; None if none does."""
    if not can_move(floating, exit):
        return None
    target = cost(fixed, exit).total

    def gap(points: Decimal) -> Decimal:
        return cost(amortize_lenient(moved(floating.loan, rounded(points, 8))), exit).total - target

    if not (now := gap(ZERO)):
        return rounded(ZERO, 3)
    try:
        bounds = (ZERO, FURTHEST) if now < 0 else (-FURTHEST, ZERO)
        points = root(gap, *bounds, Decimal("0.00002"))
    except LoanError:
        return None
    return None if points is None else rounded(points, 3)
