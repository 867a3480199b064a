"""What if rates move: the table on the Cost tab, and the moves at which offers tie."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from calculator.loan import index_notice, links
from calculator.loan.summary import balloon
from calculator.text import formatting
from engine import Comparison, Schedule, Verdict, rate_moves, tie_move
from engine.analysis.rate_moves import FURTHEST, Move, can_move
from engine.basics import words

# A row opens its loan, unless seven copies of the link would weigh the page down.
_MOST_LINKED_EVENTS = 100
# Finding a tie takes a dozen schedules or more. Rows and events stand for their cost.
_MOST_TIE_WORK = 30_000


def _points(points: Decimal) -> str:
    return f"{words.number(abs(points))} point{'' if abs(points) == 1 else 's'}"


def _signed(points: Decimal) -> str:
    if not points:
        return _points(points)
    return f"{'−' if points < 0 else '+'}{_points(points)}"


class MoveRow(NamedTuple):
    """`query` opens the loan after the move. It is blank where the row has no link."""

    label: str
    query: str
    rate: str
    move: Move


@dataclass(frozen=True)
class WhatIf:
    """The table of moves. `last` is the title of its last column."""

    index: str
    after: date
    forecast: bool
    payment_date: date | None
    last: str
    rows: list[MoveRow]


def what_if(schedule: Schedule) -> WhatIf | None:
    """None if no rate is left to move."""
    loan, moves = schedule.loan, rate_moves(schedule)
    if not moves or loan.index_known_through is None:
        return None
    linked = len(loan.index_rates) + len(loan.paid) + len(loan.extras) <= _MOST_LINKED_EVENTS
    places = max(2, *(formatting.decimals(move.rate) for move in moves))
    rows = [
        MoveRow(
            label=_move_label(move),
            query=links.loan_query(move.loan) if linked and move.points != 0 else "",
            rate=f"{move.rate:.{places}f}%",
            move=move,
        )
        for move in moves
    ]
    return WhatIf(
        index=index_notice.name(loan),
        after=loan.index_known_through,
        forecast=bool(loan.index_rates and loan.index_rates[-1].date > loan.index_known_through),
        payment_date=moves[0].payment_date,
        last="Balloon" if balloon(schedule) else "Last payment",
        rows=rows,
    )


def _move_label(move: Move) -> str:
    if move.points is None:
        return "To the ceiling"
    return _signed(move.points) if move.points else "No move"


class Tie(NamedTuple):
    """A floating offer against the cheapest fixed one, by their places. `points` is None if no
    move makes them cost the same."""

    floating: int
    fixed: int
    points: Decimal | None


def ties(comparison: Comparison) -> list[Tie] | None:
    """One for each floating offer whose cost can still move. None if the search is too long."""
    offers = dict(enumerate(offer.schedule for offer in comparison.offers))
    fixed = [place for place, schedule in offers.items() if not schedule.resets]
    if not fixed:
        return []
    best = min(fixed, key=lambda place: comparison.offers[place].difference)
    floating = {place: schedule for place, schedule in offers.items() if schedule.resets}
    if sum(len(s.rows) + 2 * len(s.loan.resets) for s in floating.values()) > _MOST_TIE_WORK:
        return None
    return [
        Tie(place, best, tie_move(schedule, offers[best], comparison.exit))
        for place, schedule in floating.items()
        if can_move(schedule, comparison.exit)
    ]


def tie_cell(tie: Tie | None) -> str:
    if tie is None:
        return "–"
    return "no move" if tie.points is None else _signed(tie.points)


def tie_sentence(tie: Tie, verdict: Verdict, names: Sequence[str]) -> str:
    loan = verdict.offers[tie.floating].schedule.loan
    ours, theirs = names[tie.floating], names[tie.fixed]
    index = index_notice.name(loan)
    if tie.points is None:
        best, other = (names[x] for x in verdict.ranking if x in (tie.floating, tie.fixed))
        return f"{best} stays cheaper than {other} even if {index} moves {_points(FURTHEST)}."
    if not tie.points:
        return f"{ours} and {theirs} tie if {index} stays put. If it rises, {theirs} is cheaper."
    way, then = ("rises", theirs) if tie.points > 0 else ("falls", ours)
    known = words.day(loan.index_known_through or loan.start)
    return (
        f"{ours} ties with {theirs} if {index} {way} {_points(tie.points)} after {known} and "
        f"stays there. Beyond that, {then} is cheaper."
    )
