"""The saving over time. It starts below zero, by the costs of refinancing."""

from itertools import groupby

from calculator.documents.axes import Label, Timeline, amount_ticks
from calculator.documents.chart import Chart, Hover, Line, Moment, Sentence
from engine import Refinance
from engine.basics import words

_MOST_POINTS = 240


def saving_chart(found: Refinance) -> Chart:
    timeline = Timeline(found.payoff.on, found.horizon)
    # Counted from the end, so that the horizon is always one of them.
    savings = found.savings[:: -(len(found.savings) // _MOST_POINTS + 1)][::-1]
    points = [(0.0, -float(found.upfront))]
    points += [(timeline.x(day), float(amount)) for day, amount in savings]
    moments = []
    if found.break_even and found.upfront:
        moments.append(Moment(timeline.x(found.break_even), "Break-even"))
    return Chart(
        title="The saving over time",
        description=f"What refinancing has saved, from {words.amount(-found.upfront)} on "
        f"{words.day(found.payoff.on)} to {words.amount(found.saving)} on "
        f"{words.day(found.horizon)}.",
        unit="",
        ticks=amount_ticks(amount for _, amount in points),
        labels=timeline.year_labels() or [Label(0.5, str(found.horizon.year))],
        hovers=_hovers(found, timeline),
        caption=Sentence("What refinancing has saved so far. Below zero, it has cost more."),
        lines=[Line("offer-1", points)],
        moments=moments,
    )


def _hovers(found: Refinance, timeline: Timeline) -> list[Hover]:
    """One for each calendar year."""
    hovers, left = [], 0.0
    for _, in_year in groupby(found.savings, key=lambda saving: saving.day.year):
        *_, (day, amount) = in_year
        result = f"{words.amount(amount.copy_abs())} {'behind' if amount < 0 else 'saved'}"
        hovers.append(Hover(left, timeline.x(day), f"By {words.day(day)}: {result}."))
        left = timeline.x(day)
    return hovers
