"""Which offer is best, by how much, and why. The rule itself is in `horizon.py`.

    found = judge(schedules, exit)      # raises LoanError as `compare` does, and does not need it
    found.best, found.tied              # places; `tied` has the best and all that equal it
    found.ranking                       # every place, best first, so the runner-up is ranking[1]
    found.in_money                      # whether the headline can be in money
    found.offers[i]                     # .schedule, .day (its horizon), .cost (a Cost), .rate
    found.difference(i)                 # its cost less the best's; below 0 only if not in_money
    causes(found, i)                    # {Cause: amount}, which add up to that difference
    rate_to_tie(found, i)               # the note rate at which it would tie with the best
    move_to_tie(found, floating, fixed) # the index move at which two offers would tie

`leads.py` has who wins by payoff date, and the costs over time for a chart.
"""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize_lenient
from engine.analysis.comparison import CAUSES, checked_offers, with_rate_cut
from engine.analysis.horizon import Borrowing, ToHorizon, best_of, points_behind
from engine.analysis.rate_moves import FURTHEST, can_move, moved
from engine.analysis.revision import revised
from engine.basics.errors import LoanError
from engine.basics.money import CENT, ZERO, cents, exact, rounded
from engine.basics.search import root
from engine.terms.loan import DEFAULTS, Loan

# `repayment` is above 0 for slower repayment, and below 0 for faster. `start` is the start and
# first payment dates. `fees` and `premium` are the whole differences in those parts of the cost.
Cause = Literal[
    "start", "day_count", "rate", "amount", "repayment", "extras", "fees", "premium", "other"
]

# The gap in interest is explained by turning the best offer into the other in this order.
_STEPS: dict[Cause, tuple[str, ...]] = {
    "start": ("start", "first_payment", "odd_days"),
    "day_count": CAUSES["day_count"],
    "rate": CAUSES["rate"],
    "amount": CAUSES["amount"],
    "repayment": (*CAUSES["payment_method"], *CAUSES["term"], "frequency", "month_end", "skips"),
    "extras": ("extras",),
}
# These have no effect on interest, and may not fit another amount.
_NO_OTHER_COSTS = {name: DEFAULTS[name] for name in ("fees", "points", "escrow")}
_TIE_TOLERANCE = Decimal("0.00005")


class Verdict(NamedTuple):
    """`in_money` if all lend the same from the same day, and the best costs the least."""

    offers: tuple[ToHorizon, ...]
    ranking: tuple[int, ...]
    tied: tuple[int, ...]
    in_money: bool
    exit: date | None

    @property
    def best(self) -> int:
        """Of offers that tie, the first."""
        return self.ranking[0]

    @property
    def days(self) -> int:
        """The days from start to horizon; with an exit date, of the offer that starts last."""
        return min((offer.day - offer.schedule.loan.start).days for offer in self.offers)

    @exact
    def difference(self, place: int) -> Decimal:
        return self.offers[place].cost.total - self.offers[self.best].cost.total

    def horizon_of(self, loan: Loan) -> date:
        return self.exit or loan.start + timedelta(self.days)


@exact
def judge(offers: Sequence[Loan | Schedule], exit: date | None = None) -> Verdict:
    """Each horizon is the exit date, or the offer's start plus the days that the shortest runs."""
    schedules, exit = checked_offers(offers, exit)
    shortest = max(min(s.rows[-1].date - s.loan.start for s in schedules), timedelta(1))
    found = [Borrowing(s).to(exit or s.loan.start + shortest, bool(exit)) for s in schedules]
    ranking, left = [], list(range(len(found)))
    while left:
        ranking.append(left.pop(best_of([found[place] for place in left])[0]))
    loans = [schedule.loan for schedule in schedules]
    lend_alike = len({(x.start, x.principal, x.draws, x.currency) for x in loans}) == 1
    tied = best_of(found)
    least = min(offer.cost.total for offer in found)
    money_agrees = tied == [place for place, x in enumerate(found) if x.cost.total == least]
    return Verdict(tuple(found), tuple(ranking), tuple(tied), lend_alike and money_agrees, exit)


@exact
def causes(verdict: Verdict, place: int) -> dict[Cause, Decimal]:
    """The parts of an offer's difference from the best, to the horizon. They add up exactly."""
    best, offer = verdict.offers[verdict.best], verdict.offers[place]
    base, target = best.schedule.loan, offer.schedule.loan
    found = dict.fromkeys(_STEPS, ZERO)
    changed: dict[str, Any] = {}
    loan, running = base, best.cost.interest
    for cause, names in _STEPS.items():
        if all(getattr(loan, name) == getattr(target, name) for name in names):
            continue
        for changes in _ways(cause, loan, target):
            try:
                step = revised(base, **{**_NO_OTHER_COSTS, **changed, **changes})
                is_last = step == target.unchecked(**_NO_OTHER_COSTS)
                interest = offer.cost.interest if is_last else _interest(verdict, step)
            except LoanError:
                continue  # No such loan. What this step would have explained falls to a later one.
            found[cause], loan, running = interest - running, step, interest
            changed |= changes
            break
    found["fees"] = offer.cost.fees - best.cost.fees
    found["premium"] = offer.cost.premium - best.cost.premium
    found["other"] = offer.cost.interest - running
    return found


def _ways(cause: Cause, loan: Loan, target: Loan) -> Iterator[dict[str, Any]]:
    """The changes that make one step, then the same with what may stand in their way."""
    changes = {name: getattr(target, name) for name in _STEPS[cause]}
    if cause == "amount":
        # Amounts that set the pace of repayment keep their share, so that the pace stays.
        share = target.advances / loan.advances
        payment = loan.payment and max(cents(loan.payment * share), CENT)
        changes |= {"payment": payment, "residual": cents(loan.residual * share)}
    yield changes
    if cause == "start":
        yield {**changes, "maturity": None, "month_end": False}
    if cause == "day_count":
        yield {**changes, "rounding": target.rounding}
    if cause == "repayment":
        yield changes | {name: getattr(target, name) for name in _STEPS["start"]}


def _interest(verdict: Verdict, loan: Loan) -> Decimal:
    return Borrowing(amortize_lenient(loan)).cost(verdict.horizon_of(loan), False).interest


@exact
def rate_to_tie(verdict: Verdict, place: int) -> Decimal | None:
    """The rate, to three places, below which an offer would beat the best.

    Later rate changes and any margin move by as many points. None if even 0% would not do.
    """
    loan = verdict.offers[place].schedule.loan
    if place in verdict.tied:
        return rounded(loan.rate, 3)
    points = _tie(verdict, place, verdict.best, lambda up: with_rate_cut(loan, -up), loan.rate)
    return None if points is None else rounded(loan.rate + points, 3)


@exact
def move_to_tie(verdict: Verdict, floating: int, fixed: int) -> Decimal | None:
    """The index's move, to three places, above which the fixed offer is the better of the two.

    None if no move within `FURTHEST` points changes which is better.
    """
    offer = verdict.offers[floating]
    if not can_move(offer.schedule, offer.day):
        return None
    points = _tie(verdict, floating, fixed, lambda up: moved(offer.schedule.loan, up), FURTHEST)
    return None if points is None else rounded(points, 3)


def _tie(
    verdict: Verdict, place: int, rival: int, raised: Callable[[Decimal], Loan], most: Decimal
) -> Decimal | None:
    """The points, up to `most` either way, by which an offer must be raised to tie with a rival."""
    offer, other = verdict.offers[place], verdict.offers[rival]
    known = {ZERO: points_behind(offer, other)}

    def behind(points: Decimal) -> Decimal:
        if points not in known:
            schedule = amortize_lenient(raised(rounded(points, 8)))
            found = Borrowing(schedule).to(offer.day, bool(verdict.exit))
            known[points] = points_behind(found, other)
        return known[points]

    if not known[ZERO]:
        return ZERO
    # A point on the note is about a point of effective cost, so the tie is seldom further off.
    near = min(abs(known[ZERO]) + _TIE_TOLERANCE, most)
    try:
        for reach in (near, most):
            bounds = (-reach, ZERO) if known[ZERO] > 0 else (ZERO, reach)
            if (points := root(behind, *bounds, _TIE_TOLERANCE)) is not None:
                return points
    except LoanError:
        pass  # The rate or the balance would pass its limit.
    return None
