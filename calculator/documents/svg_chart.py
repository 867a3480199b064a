"""A chart's coordinates for documents/_chart.html.

Across is in percent and down is in pixels, so a chart fills any width and its text keeps its size.
Numbers are made text here, which is several times faster than in a template.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from calculator.documents.axes import Scale
from calculator.documents.chart import BROKEN_BAR, Chart, Pin, Point, Sign

_SYMBOLS = {Sign.NEW_RATE: "◆", Sign.EXTRA: "+", Sign.DRAW: "▲", Sign.RENEWAL: "■"}
# Pixels above the axis, without and with pins, and below it.
_ABOVE, _ABOVE_PINS, _BELOW = 24, 34, 20
# A phone shows every second label if there are more labels, or more letters, than these.
_MOST_LABELS, _MOST_LETTERS = 5, 32


class Text(NamedTuple):
    x: str
    y: str
    text: str


class Box(NamedTuple):
    look: str
    x: str
    y: str
    height: str


class Path(NamedTuple):
    look: str
    steps: str


class Strip(NamedTuple):
    x: str
    width: str
    text: str = ""


class Rule(NamedTuple):
    """A named line: across at the height `at`, or upright at the place `at`."""

    look: str
    at: str
    text: str


class Stem(NamedTuple):
    """A pin's line, from its foot up to its number."""

    look: str
    x: str
    foot: str
    head: str


class Drawing(NamedTuple):
    height: str
    bottom: str
    strip_height: str
    signs: list[str]
    grid: list[Rule]
    labels: list[Text]
    crowded: bool
    shades: list[Strip]
    bar_width: str
    boxes: list[Box]
    breaks: list[str]
    breaks_note: str
    paths: list[Path]
    marks: list[Text]
    moments: list[Rule]
    levels: list[Rule]
    pins: list[Stem]
    hovers: list[Strip]


def drawing(chart: Chart) -> Drawing:
    top = _ABOVE_PINS if chart.pins else _ABOVE
    bottom = top + chart.height
    scale = Scale(chart.ticks, top, bottom)
    letters = sum(len(label.text) for label in chart.labels)
    breaks = [_percent(x) for x in chart.broken_bars()]

    def y(value: float, raised: int = 0) -> str:
        return f"{scale.y(value) - raised:g}"

    return Drawing(
        height=str(bottom + _BELOW),
        bottom=str(bottom),
        strip_height=str(bottom - 14),
        signs=[f"{_SYMBOLS[sign]} {sign.value}" for sign in chart.signs],
        grid=[Rule("grid" if value else "zero", y(value), text) for value, text in chart.ticks],
        labels=[Text(_percent(x), str(bottom + 16), text) for x, text in chart.labels],
        crowded=len(chart.labels) > _MOST_LABELS or letters > _MOST_LETTERS,
        shades=[Strip(_percent(left), _percent(right - left)) for left, right in chart.shades],
        bar_width=_percent(chart.bar_width),
        boxes=[] if chart.bars_touch else _boxes(chart, scale),
        breaks=breaks,
        breaks_note=BROKEN_BAR if breaks else "",
        paths=[
            *(_touching_bars(chart, scale) if chart.bars_touch else ()),
            *(Path(f"area {fill}", f"{_steps(corners, scale)}z") for fill, corners in chart.areas),
            *(Path(f"line {stroke}", _steps(points, scale)) for stroke, points in chart.lines),
        ],
        marks=[
            Text(_percent(mark.x), y(mark.y, raised=4), "".join(_SYMBOLS[s] for s in mark.signs))
            for mark in chart.marks
        ],
        moments=[
            Rule("dashed" if moment.dashed else "zero", _percent(moment.x), moment.text)
            for moment in chart.moments
        ],
        levels=[
            Rule("limit" if level.ruled else "callout", y(level.y), level.text)
            for level in chart.levels
        ],
        pins=[_stem(pin, scale) for pin in chart.pins],
        hovers=[
            Strip(_percent(left), _percent(right - left), text)
            for left, right, text in chart.hovers
        ],
    )


def _percent(x: float) -> str:
    return f"{x:.2%}"


def _boxes(chart: Chart, scale: Scale) -> list[Box]:
    boxes = []
    for left, bar in chart.placed_bars():
        for fill, low, high in bar.segments:
            look, top = f"{fill} past" if bar.past else fill, scale.y(high)
            boxes.append(Box(look, _percent(left), str(top), f"{scale.y(low) - top:.1f}"))
    return boxes


def _touching_bars(chart: Chart, scale: Scale) -> list[Path]:
    """One path for each fill, which is far shorter than a box for each segment."""
    steps, width = defaultdict(list), f"{100 * chart.bar_width:.3f}"
    for left, bar in chart.placed_bars():
        x = f"{100 * left:.3f}"
        for fill, low, high in bar.segments:
            steps[fill].append(f"M{x} {scale.y(high)}h{width}V{scale.y(low)}H{x}z")
    return [Path(fill, "".join(parts)) for fill, parts in steps.items()]


def _steps(points: Sequence[Point], scale: Scale) -> str:
    """A path through some points. A level or upright step takes one number."""
    (last_x, last_y), *rest = [(round(100 * x, 3), scale.y(y)) for x, y in points]
    steps = [f"M{last_x:g} {last_y:g}"]
    for x, y in rest:
        if y == last_y:
            steps.append(f"H{x:g}")
        elif x == last_x:
            steps.append(f"V{y:g}")
        else:
            steps.append(f"L{x:g} {y:g}")
        last_x, last_y = x, y
    return "".join(steps)


def _stem(pin: Pin, scale: Scale) -> Stem:
    if pin.y is None:
        return Stem("dashed", _percent(pin.x), f"{scale.bottom:g}", f"{scale.top - 12:g}")
    foot = scale.y(pin.y)
    return Stem("stem", _percent(pin.x), f"{foot:g}", f"{foot - 18:g}")
