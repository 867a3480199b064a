"""The comparison's chart. Offers' costs are nearly equal, so it plots the gap between them."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import get_args

from calculator.documents.axes import Timeline, amount_ticks
from calculator.documents.chart import Chart, Hover, Key, Line, Moment, OfferStroke, Pin, Sentence
from engine.analysis.break_even import Race
from engine.basics import words

_MOST_PINS = 4


def gap_chart(race: Race, names: Sequence[str], cheapest: int, exit: date | None) -> Chart:
    timeline = Timeline(race.start, race.end)
    lines = _lines(race, timeline, len(names), cheapest)
    gaps = [gap for line in lines for _, gap in line.points]
    _, *changes = race.leads()
    moments = []
    if exit and exit <= race.end:
        moments.append(Moment(timeline.x(exit), "Exit", dashed=False))
    return Chart(
        title="The gap over time",
        description="Each offer’s gap to the cheapest offer. "
        "The year-by-year table has the figures.",
        unit="",
        ticks=amount_ticks([*gaps, min(gaps) + 1], steps=5),
        labels=timeline.year_labels(),
        hovers=_hovers(race, timeline, names, cheapest),
        height=150,
        caption=Sentence(
            "How much more each offer has cost than ",
            names[cheapest],
            ", if you pay off that day. Below zero, it has cost less.",
        ),
        legend=[Key(name, stroke=line.stroke) for name, line in zip(names, lines, strict=True)],
        lines=lines,
        moments=moments,
        pins=[
            Pin(timeline.x(lead.since), None, _takes_the_lead(names[lead.offer], lead.since))
            for lead in changes[-_MOST_PINS:]
        ],
    )


def _lines(race: Race, timeline: Timeline, count: int, cheapest: int) -> list[Line]:
    """How much more each offer has cost than the cheapest, which gets the first stroke."""
    first, *strokes = get_args(OfferStroke)
    strokes.insert(cheapest, first)
    costs = [
        (timeline.x(standing.day), [float(cost.total) for cost in standing.costs])
        for standing in race.standings
    ]
    return [
        Line(strokes[offer], [(x, totals[offer] - totals[cheapest]) for x, totals in costs])
        for offer in range(count)
    ]


def _takes_the_lead(name: str, day: date) -> Sentence:
    return Sentence(name=name, after=f" takes the lead on {words.day(day)}.")


def _hovers(race: Race, timeline: Timeline, names: Sequence[str], cheapest: int) -> list[Hover]:
    hovers, left = [], 0.0
    for standing in race.by_year():
        right, least = timeline.x(standing.day), standing.costs[cheapest].total
        parts = [f"To {words.day(standing.day)}: {names[cheapest]} {words.amount(least)}"]
        parts += [
            f"{names[offer]} {_more_or_less(cost.total - least)}"
            for offer, cost in enumerate(standing.costs)
            if offer != cheapest
        ]
        hovers.append(Hover(left, right, f"{'; '.join(parts)}."))
        left = right
    return hovers


def _more_or_less(gap: Decimal) -> str:
    return f"{words.amount(abs(gap))} {'less' if gap < 0 else 'more'}"
