"""A chart's axes: round values, their labels and where they fall."""

from collections.abc import Iterable
from datetime import date
from math import ceil, floor, log10
from typing import NamedTuple


class Tick(NamedTuple):
    """A labeled value on the vertical axis."""

    value: float
    text: str


class Label(NamedTuple):
    """Words under the horizontal axis."""

    x: float
    text: str


class Scale(NamedTuple):
    """A vertical axis, laid between two heights on a screen or on paper."""

    ticks: list[Tick]
    top: float
    bottom: float

    def y(self, value: float) -> float:
        """Where a value falls. One that is off the scale stops at the top."""
        low, high = self.ticks[0].value, self.ticks[-1].value
        share = (min(value, high) - low) / (high - low)
        return round(self.bottom - share * (self.bottom - self.top), 1)


class Timeline(NamedTuple):
    """A horizontal axis of days."""

    first: date
    last: date

    def x(self, day: date) -> float:
        """From 0 on the first day to 1 on the last."""
        return (day - self.first).days / (self.last - self.first).days

    def year_labels(self) -> list[Label]:
        """New Year's Days, as many as fit."""
        days = (date(year, 1, 1) for year in range(self.first.year, self.last.year + 1))
        within = [day for day in days if day >= self.first]
        step = year_step(len(within))
        return [Label(self.x(day), str(day.year)) for day in within if day.year % step == 0]


def year_step(count: int) -> int:
    """Label every nth of some years, so that the labels fit."""
    return next(step for step in (1, 2, 5, 10, 20, 50, count) if count <= step * 12)


def amount_ticks(amounts: Iterable[float], steps: int = 4) -> list[Tick]:
    """Round values that span some amounts and zero, in about so many steps."""
    spanned = [0, *amounts]
    low, high = min(spanned), max(spanned)
    rough = max(high - low, 0.01 * steps) / steps
    power = 10.0 ** floor(log10(rough))
    step = next(m * power for m in (1, 2, 2.5, 5, 10) if m * power >= rough)
    first, last = floor(low / step), ceil(high / step)
    return [Tick(n * step, _abbreviated(n * step)) for n in range(first, max(last, first + 1) + 1)]


def _abbreviated(value: float) -> str:
    """250k, 1.5m."""
    for size, suffix in ((1e15, "qn"), (1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:.4g}{suffix}"
    return f"{round(value, 4):g}"
