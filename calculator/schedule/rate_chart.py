"""The chart of a loan's rate: a line of steps, drawn by what each rests on."""

from bisect import bisect_left, bisect_right
from datetime import date
from decimal import Decimal
from itertools import groupby, pairwise
from math import ceil, floor
from operator import attrgetter
from typing import get_args

from calculator.documents.axes import Label, Tick, Timeline
from calculator.documents.chart import (
    Chart,
    Hover,
    Key,
    Level,
    Line,
    Mark,
    Moment,
    RateStroke,
    Shade,
    Sign,
)
from calculator.loan import in_force, index_notice
from calculator.text import formatting
from engine import Loan
from engine.analysis.rate_course import Stretch
from engine.basics import words
from engine.conventions.frequency import add_months, month_index
from engine.conventions.indexes import INDEXES

_STEPS = (0.25, 0.5, 1, 2, 5, 10, 25, 50)
# With more stretches than this, several are read out at once.
_MOST_HOVERS = 120
# More signs than this would run together.
_MOST_MARKS = 24
_BASES = {"fixed": "Fixed", "history": "History", "own": "Your values", "assumed": "Assumed"}
_STROKES: dict[str, RateStroke] = {stroke: stroke for stroke in get_args(RateStroke)}
_BOUNDS = {
    "index_floor": "the index’s floor",
    "reset_cap": "the cap on each change",
    "floor": "the floor",
    "ceiling": "the ceiling",
}


def rate_chart(loan: Loan, course: list[Stretch], today: date | None = None) -> Chart:
    timeline = Timeline(course[0].start, course[-1].end)
    rates = [stretch.rate for stretch in course]
    limits = _limits(loan, min(rates), max(rates))
    shown = [float(min(rates)), float(max(rates)), *(limit.y for limit in limits)]
    lines = _lines(course, timeline)
    strokes = dict.fromkeys(line.stroke for line in lines)
    moments = []
    if today and timeline.first <= today < timeline.last:
        moments.append(Moment(timeline.x(today), "Today"))
    return Chart(
        title="Rate",
        description=f"{_in_words(rates)} The schedule below has each payment’s rate. "
        f"{index_notice.basis(loan, course)}".strip(),
        unit="Percent a year",
        ticks=_ticks(min(shown), max(shown)),
        labels=_labels(timeline),
        hovers=_hovers(loan, course, timeline),
        legend=[Key(_BASES[stroke], stroke=stroke) for stroke in strokes] if loan.index else [],
        shades=[_shade(line) for line in lines if line.stroke == "assumed"],
        lines=lines,
        moments=moments,
        levels=limits,
        marks=_renewals(loan, timeline),
    )


def _renewals(loan: Loan, timeline: Timeline) -> list[Mark]:
    days = [each.date for each in in_force.extensions(loan) if each.date < timeline.last]
    if len(days) > _MOST_MARKS:
        return []
    return [Mark(timeline.x(day), float(loan.rate_on(day)), [Sign.RENEWAL]) for day in days]


def _lines(course: list[Stretch], timeline: Timeline) -> list[Line]:
    """A line for each run of one basis. It begins with the step from the rate before."""
    lines, rate = [], float(course[0].rate)
    for basis, group in groupby(course, attrgetter("basis")):
        run = list(group)
        points = [(timeline.x(run[0].start), rate)]
        for stretch in run:
            rate = float(stretch.rate)
            points += [(timeline.x(stretch.start), rate), (timeline.x(stretch.end), rate)]
        lines.append(Line(_STROKES[basis], points))
    return lines


def _shade(line: Line) -> Shade:
    places = [x for x, _ in line.points]
    return Shade(min(places), max(places))


def _in_words(rates: list[Decimal]) -> str:
    first, last, low, high = map(formatting.percent, (rates[0], rates[-1], min(rates), max(rates)))
    if low == high:
        return f"The rate is {first} throughout."
    said = f"The rate starts at {first} and ends at {last}."
    return said if {low, high} == {first, last} else f"{said} It ranges from {low} to {high}."


def _limits(loan: Loan, low: Decimal, high: Decimal) -> list[Level]:
    """The floor and the ceiling, unless one is so far off that it would flatten the line."""
    reach = max(2 * (high - low), Decimal(6))
    return [
        Level(float(rate), f"{name} {formatting.percent(rate)}")
        for name, rate in (("Floor", loan.floor), ("Ceiling", loan.ceiling))
        if rate is not None and low - reach <= rate <= high + reach
    ]


def _ticks(low: float, high: float) -> list[Tick]:
    """Round rates around a range, which need not reach down to zero."""
    step = next(step for step in _STEPS if max(high - low, 1.5) <= 4 * step)
    first = max(ceil(low / step) - 1, 0) if high - low < step else floor(low / step)
    last = max(ceil(high / step), first + 2)
    return [Tick(n * step, f"{n * step:g}%") for n in range(first, last + 1)]


def _months(timeline: Timeline) -> int:
    return month_index(timeline.last) - month_index(timeline.first)


def _labels(timeline: Timeline) -> list[Label]:
    """New Year's Days or, for a short loan, the first days of months."""
    months = _months(timeline)
    if months > 30:
        labels = timeline.year_labels()
    else:
        step = next(step for step in (1, 2, 3, 6) if months <= 6 * step)
        days = (add_months(timeline.first.replace(day=1), n) for n in range(months + 1))
        labels = [
            Label(timeline.x(day), f"{words.MONTHS[day.month - 1]} {day.year}")
            for day in days
            if (day.month - 1) % step == 0
        ]
    # A label is centered on its day, and one at the very end would stick out.
    return [label for label in labels if 0 <= label.x <= 29 / 30]


def _hovers(loan: Loan, course: list[Stretch], timeline: Timeline) -> list[Hover]:
    """One for each stretch or, where there are too many, for some months at a time."""
    if len(course) <= _MOST_HOVERS:
        return [Hover(timeline.x(s.start), timeline.x(s.end), _says(loan, s)) for s in course]
    starts, hovers = [stretch.start for stretch in course], []
    for start, end in pairwise(_hover_edges(course, timeline)):
        within = course[bisect_right(starts, start) - 1 : bisect_left(starts, end)]
        rates, basis = _range([each.rate for each in within]), _BASES[within[0].basis].lower()
        text = f"{_days(start, end)}: {rates} ({basis})."
        hovers.append(Hover(timeline.x(start), timeline.x(end), text))
    return hovers


def _hover_edges(course: list[Stretch], timeline: Timeline) -> list[date]:
    """Every so many months, and wherever the basis changes."""
    (first, last), months = timeline, _months(timeline)
    step = next((step for step in (1, 3, 6) if months <= _MOST_HOVERS * step), 12)
    january = date(first.year, 1, 1)
    edges = {add_months(january, n) for n in range(0, months + 12, step)}
    edges |= {after.start for before, after in pairwise(course) if before.basis != after.basis}
    return [first, *sorted(day for day in edges if first < day < last), last]


def _days(start: date, end: date) -> str:
    return f"From {words.day(start)} up to {words.day(end)}"


def _range(rates: list[Decimal]) -> str:
    return " to ".join(map(formatting.percent, sorted({min(rates), max(rates)})))


def _says(loan: Loan, stretch: Stretch) -> str:
    said = f"{_days(stretch.start, stretch.end)}: {formatting.percent(stretch.rate)}"
    added = ""
    if points := loan.points_on(stretch.start):
        added = f", with {words.plural(abs(points), 'point')} {'added' if points > 0 else 'off'}"
    if (reset := loan.reset_on(stretch.start)) is None:
        fixed = " (now fixed)" if loan.index and stretch.start >= loan.fixed_from else ""
        return f"{said}{added}{fixed}."
    if bounds := [_BOUNDS[name] for name in reset.bounds if name in _BOUNDS]:
        said += f", set by {bounds[-1]}"
    else:
        name = INDEXES[loan.index or "custom"].label
        said += f", from {name} at {formatting.percent(reset.value)}"
    return f"{said}{added} ({_BASES[stretch.basis].lower()})."
