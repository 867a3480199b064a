"""The rates and the index moves at which offers would tie, unless the search is too long."""

from calculator.loan.rate_moves import Tie
from calculator.text import formatting
from engine import Verdict
from engine.analysis.rate_moves import can_move
from engine.analysis.verdict import move_to_tie, rate_to_tie
from engine.terms.events import KINDS

# Finding a tie takes up to a dozen schedules an offer. Rows and events stand for their cost.
_MOST_WORK = 30_000
_ROWS_PER_EVENT = 10
_ROWS_PER_RESET = 2


def rates(verdict: Verdict) -> list[str] | None:
    """The rate at which each offer would tie with the best."""
    behind = [x.schedule for place, x in enumerate(verdict.offers) if place not in verdict.tied]
    events = sum(len(getattr(s.loan, name)) for s in behind for name in (*KINDS, "resets"))
    if events * _ROWS_PER_EVENT + sum(len(s.rows) for s in behind) > _MOST_WORK:
        return None
    return [_rate(verdict, place) for place in range(len(verdict.offers))]


def _rate(verdict: Verdict, place: int) -> str:
    if place in verdict.tied:
        return "–"
    rate = rate_to_tie(verdict, place)
    return "no rate" if rate is None else formatting.rate(rate)


def moves(verdict: Verdict) -> list[Tie] | None:
    """Each floating offer whose cost can still move, against the best fixed offer."""
    fixed = [place for place in verdict.ranking if not verdict.offers[place].schedule.resets]
    if not fixed:
        return []
    floating = {place: x for place, x in enumerate(verdict.offers) if place not in fixed}
    schedules = [offer.schedule for offer in floating.values()]
    if sum(len(s.rows) + _ROWS_PER_RESET * len(s.loan.resets) for s in schedules) > _MOST_WORK:
        return None
    return [
        Tie(place, fixed[0], move_to_tie(verdict, place, fixed[0]))
        for place, offer in floating.items()
        if can_move(offer.schedule, offer.day)
    ]
