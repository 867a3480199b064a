"""A chart's axes: round values, their labels and where they fall."""

from math import ceil, floor, log10
from typing import NamedTuple


class Scale(NamedTuple):
    """A vertical axis between two pixel rows."""

    marks: list[float]
    top: int
    bottom: int

    def y(self, value: float) -> float:
        low, high = self.marks[0], self.marks[-1]
        share = (min(value, high) - low) / (high - low)
        return round(self.bottom - share * (self.bottom - self.top), 1)

    @property
    def lines(self) -> list[dict[str, str]]:
        return [{"y": str(self.y(mark)), "label": short(mark)} for mark in self.marks]


def tick_step(count: int) -> int:
    """Label every nth of some years, so that the labels fit."""
    return next(step for step in (1, 2, 5, 10, 20, 50, count) if count <= step * 12)


def ticks(low: float, high: float, most: int = 5) -> list[float]:
    """Round values that span a range and include zero."""
    low, high = min(low, 0), max(high, 0)
    rough = max(high - low, 0.01 * most) / most
    power = 10.0 ** floor(log10(rough))
    step = next(m * power for m in (1, 2, 2.5, 5, 10) if m * power >= rough)
    first, last = floor(low / step), ceil(high / step)
    return [n * step for n in range(first, max(last, first + 1) + 1)]


def short(value: float) -> str:
    """An axis label: 250k, 1.5m."""
    for size, suffix in ((1e15, "qn"), (1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:.4g}{suffix}"
    return f"{round(value, 4):g}"
