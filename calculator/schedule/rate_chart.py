"""Geometry for the chart of a loan's rate: a line of steps, drawn by what each rests on."""

from bisect import bisect_left, bisect_right
from datetime import date
from decimal import Decimal
from itertools import groupby, pairwise
from math import ceil, floor
from operator import attrgetter
from typing import Any

from calculator.documents.axes import Scale, tick_step
from calculator.text import formatting
from engine import Loan, Schedule
from engine.analysis.rate_course import Stretch
from engine.basics import words
from engine.conventions.frequency import add_months
from engine.conventions.indexes import INDEXES

_TOP, _BOTTOM = 24, 164
_STEPS = (0.25, 0.5, 1, 2, 5, 10, 25, 50)
# With more stretches than this, several are read out at once.
_MOST_COLUMNS = 120
_BASES = {"fixed": "Fixed", "history": "History", "own": "Your values", "assumed": "Assumed"}
_BOUNDS = {
    "index_floor": "the index’s floor",
    "reset_cap": "the cap on each change",
    "floor": "the floor",
    "ceiling": "the ceiling",
}


def rate_chart(schedule: Schedule, course: list[Stretch], today: date) -> dict[str, Any]:
    """The context of floating/_chart.html."""
    loan, first, last = schedule.loan, course[0].start, course[-1].end

    def x(day: date) -> float:
        return round(100 * (day - first).days / (last - first).days, 3)

    rates = [stretch.rate for stretch in course]
    limits = _limits(loan, min(rates), max(rates))
    shown = [*rates, *limits.values()]
    scale = Scale(_marks(float(min(shown)), float(max(shown))), _TOP, _BOTTOM)
    lines, assumed, height = [], [], scale.y(float(rates[0]))
    for basis, group in groupby(course, attrgetter("basis")):
        run = list(group)
        steps = "".join(f"V{scale.y(float(each.rate))}H{x(each.end)}" for each in run)
        lines.append((basis, f"M{x(run[0].start)} {height}{steps}"))
        height = scale.y(float(run[-1].rate))
        if basis == "assumed":
            assumed.append((f"{x(run[0].start)}%", f"{x(run[-1].end) - x(run[0].start):.3f}%"))
    return {
        "view": "rate",
        "grid": [{"y": str(scale.y(mark)), "label": f"{mark:g}%"} for mark in scale.marks],
        "lines": lines,
        "key": {basis: _BASES[basis] for basis, _ in lines if loan.index},
        "assumed": assumed,
        "limits": [
            (str(scale.y(float(rate))), f"{name} {formatting.percent(rate)}")
            for name, rate in limits.items()
        ],
        "labels": [(f"{x(day)}%", text) for day, text in _labels(first, last)],
        "today": f"{x(today)}%" if first <= today < last else "",
        "columns": [
            (f"{x(start)}%", f"{x(end) - x(start):.3f}%", says)
            for start, end, says in _columns(loan, course)
        ],
        "words": _in_words(rates),
    }


def _in_words(rates: list[Decimal]) -> str:
    first, last, low, high = map(formatting.percent, (rates[0], rates[-1], min(rates), max(rates)))
    if low == high:
        return f"The rate is {first} throughout."
    said = f"The rate starts at {first} and ends at {last}."
    return said if {low, high} == {first, last} else f"{said} It ranges from {low} to {high}."


def _limits(loan: Loan, low: Decimal, high: Decimal) -> dict[str, Decimal]:
    """The floor and the ceiling, unless one is so far off that it would flatten the line."""
    reach = max(2 * (high - low), Decimal(6))
    given = {"Floor": loan.floor, "Ceiling": loan.ceiling}
    return {k: v for k, v in given.items() if v is not None and low - reach <= v <= high + reach}


def _marks(low: float, high: float) -> list[float]:
    """Round rates around a range, which need not reach down to zero."""
    step = next(step for step in _STEPS if max(high - low, 1.5) <= 4 * step)
    first = max(ceil(low / step) - 1, 0) if high - low < step else floor(low / step)
    return [n * step for n in range(first, max(ceil(high / step), first + 2) + 1)]


def _labels(first: date, last: date) -> list[tuple[date, str]]:
    """New Year's Days or, for a short loan, the first days of months."""
    months = 12 * (last.year - first.year) + last.month - first.month
    if months > 30:
        step, years = tick_step(last.year - first.year + 1), range(first.year, last.year + 1)
        found = [(date(year, 1, 1), str(year)) for year in years if year % step == 0]
    else:
        step = next(step for step in (1, 2, 3, 6) if months <= 6 * step)
        days = (add_months(first.replace(day=1), n) for n in range(months + 1))
        found = [
            (day, f"{words.MONTHS[day.month - 1]} {day.year}")
            for day in days
            if (day.month - 1) % step == 0
        ]
    # A label is centered on its day, and one at the very end would stick out.
    return [(day, text) for day, text in found if first <= day <= last - (last - first) / 30]


def _columns(loan: Loan, course: list[Stretch]) -> list[tuple[date, date, str]]:
    """The strips that give their figures when pointed at: each stretch, or some months."""
    if len(course) <= _MOST_COLUMNS:
        return [(each.start, each.end, _says(loan, each)) for each in course]
    first, last = course[0].start, course[-1].end
    months = 12 * (last.year - first.year) + last.month - first.month
    step = next((step for step in (1, 3, 6) if months <= _MOST_COLUMNS * step), 12)
    january = date(first.year, 1, 1)
    cuts = {add_months(january, n) for n in range(0, months + 12, step)}
    cuts |= {after.start for before, after in pairwise(course) if before.basis != after.basis}
    starts, found = [each.start for each in course], []
    for start, end in pairwise([first, *sorted(day for day in cuts if first < day < last), last]):
        within = course[bisect_right(starts, start) - 1 : bisect_left(starts, end)]
        rates, basis = _range([each.rate for each in within]), _BASES[within[0].basis].lower()
        found.append((start, end, f"{_days(start, end)}: {rates} ({basis})."))
    return found


def _days(start: date, end: date) -> str:
    return f"From {words.day(start)} up to {words.day(end)}"


def _range(rates: list[Decimal]) -> str:
    return " to ".join(map(formatting.percent, sorted({min(rates), max(rates)})))


def _says(loan: Loan, stretch: Stretch) -> str:
    said = f"{_days(stretch.start, stretch.end)}: {formatting.percent(stretch.rate)}"
    if (reset := loan.reset_on(stretch.start)) is None:
        return f"{said}."
    if bounds := [_BOUNDS[name] for name in reset.bounds if name in _BOUNDS]:
        said += f", set by {bounds[-1]}"
    else:
        name = INDEXES[loan.index or "custom"].label
        said += f", from {name} at {formatting.percent(reset.value)}"
    return f"{said} ({_BASES[stretch.basis].lower()})."
