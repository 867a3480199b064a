"""What a chart shows. `svg_chart` paints it on a page, and `pdf_chart` on paper.

An `x` runs from 0 at the left to 1 at the right. A `y` is in the data's own units.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Literal, NamedTuple

from calculator.documents.axes import Label, Tick

# A fill or a stroke is a class in chart.css, and an entry in pdf_chart.py.
Fill = Literal["principal", "interest", "balance", "band-1", "band-2", "band-3", "band-4", "band-5"]
RateStroke = Literal["fixed", "history", "own", "assumed"]
OfferStroke = Literal["offer-1", "offer-2", "offer-3", "offer-4", "offer-5", "offer-6"]
Stroke = Literal["balance", RateStroke, OfferStroke]
Point = tuple[float, float]

# With more bars than this, they touch.
_MOST_APART = 130


class Sign(Enum):
    """Something that happens to a loan, by its name in the legend."""

    NEW_RATE = "New rate"
    EXTRA = "Extra"
    DRAW = "Draw"
    RENEWAL = "Renewal"


class Sentence(NamedTuple):
    """Words around a name that a user typed, which may run from right to left."""

    before: str = ""
    name: str = ""
    after: str = ""

    def __str__(self) -> str:
        return f"{self.before}{self.name}{self.after}"


class Segment(NamedTuple):
    fill: Fill
    low: float
    high: float


class Bar(NamedTuple):
    """A stack of segments. Bars share the width evenly, and one that is `past` is paler."""

    segments: Sequence[Segment]
    past: bool = False


class Area(NamedTuple):
    fill: Fill
    corners: Sequence[Point]


class Line(NamedTuple):
    stroke: Stroke
    points: Sequence[Point]


class Key(NamedTuple):
    """An entry of the legend, with either a fill or a stroke."""

    text: str
    fill: Fill | None = None
    stroke: Stroke | None = None


class Mark(NamedTuple):
    """Signs above a point."""

    x: float
    y: float
    signs: Sequence[Sign]


class Moment(NamedTuple):
    """A named upright line, such as today."""

    x: float
    text: str
    dashed: bool = True


class Level(NamedTuple):
    """Words at the right, above a height. A `ruled` one has a line across."""

    y: float
    text: str
    ruled: bool = True


class Pin(NamedTuple):
    """A number that is explained under the chart. Without a `y`, it marks the whole height."""

    x: float
    y: float | None
    says: Sentence


class Shade(NamedTuple):
    left: float
    right: float


class Hover(NamedTuple):
    """A strip that gives its figures when it is pointed at."""

    left: float
    right: float
    text: str


@dataclass(frozen=True)
class Chart:
    """Both painters draw every part but three.

    `description` is for a screen reader, and `hovers` are for a pointer or a keyboard. Paper has
    neither, so it says the `unit`. `height` is that of the vertical axis, in pixels.
    """

    title: str
    description: str
    unit: str
    ticks: list[Tick]
    labels: Sequence[Label]
    hovers: Sequence[Hover]
    height: int = 140
    caption: Sentence | None = None
    legend: Sequence[Key] = ()
    shades: Sequence[Shade] = ()
    bars: Sequence[Bar] = ()
    areas: Sequence[Area] = ()
    lines: Sequence[Line] = ()
    marks: Sequence[Mark] = ()
    moments: Sequence[Moment] = ()
    levels: Sequence[Level] = ()
    pins: Sequence[Pin] = ()
    note: str = ""

    @property
    def signs(self) -> list[Sign]:
        """The signs in use, which end the legend."""
        return [sign for sign in Sign if any(sign in mark.signs for mark in self.marks)]

    @property
    def bars_touch(self) -> bool:
        return len(self.bars) > _MOST_APART

    @property
    def bar_width(self) -> float:
        slot = 1 / max(len(self.bars), 1)
        return slot if self.bars_touch else min(slot * 0.7, 0.12)

    def placed_bars(self) -> list[tuple[float, Bar]]:
        """Each bar, after the `x` of its left edge."""
        count, half = len(self.bars), self.bar_width / 2
        return [((index + 0.5) / count - half, bar) for index, bar in enumerate(self.bars)]

    def broken_bars(self) -> list[float]:
        """The left edges of the bars that run off the scale."""
        top = self.ticks[-1].value
        return [x for x, bar in self.placed_bars() if max(s.high for s in bar.segments) > top]


BROKEN_BAR = "A broken bar runs off the scale."
