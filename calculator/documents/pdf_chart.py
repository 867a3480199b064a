"""Paints a chart in a PDF."""

from collections.abc import Sequence
from typing import NamedTuple

from reportlab.lib.colors import Color, HexColor, white

from calculator.documents.axes import Scale
from calculator.documents.chart import BROKEN_BAR, Chart, Fill, Key, Point, Sign, Stroke
from calculator.documents.pdf_pages import ACCENT, INK, LEFT, MUTED, PANEL, RIGHT, RULE, Pages
from calculator.documents.pdf_text import BOLD, shortened, width


class Pen(NamedTuple):
    color: Color
    width: float
    dashes: tuple[float, ...] = ()


_PRINCIPAL, _BROWN, _GRAY = HexColor("#1f6f63"), HexColor("#9a5f0b"), HexColor("#868d89")
FILLS: dict[Fill, Color] = {
    "principal": _PRINCIPAL,
    "interest": HexColor("#e9b45c"),
    "balance": HexColor("#e0ebe9"),
    "band-1": ACCENT,
    "band-2": HexColor("#5e9c91"),
    "band-3": HexColor("#a9cdc6"),
    "band-4": HexColor("#3b7f74"),
    "band-5": HexColor("#d3e6e2"),
}
# Interest is light, and its outline keeps it visible on a monochrome printer.
_OUTLINES: dict[Fill, Pen] = {"principal": Pen(_PRINCIPAL, 0.3), "interest": Pen(_BROWN, 0.3)}
PENS: dict[Stroke, Pen] = {
    "balance": Pen(_PRINCIPAL, 1.3),
    "fixed": Pen(INK, 2.2),
    "history": Pen(ACCENT, 1.3),
    "own": Pen(_BROWN, 1.3, (6, 1.5)),
    "assumed": Pen(ACCENT, 1.3, (2, 2.5)),
    "offer-1": Pen(ACCENT, 2),
    "offer-2": Pen(INK, 1.3, (5, 3)),
    "offer-3": Pen(INK, 1.3, (1.5, 2)),
    "offer-4": Pen(INK, 1.3, (7, 2, 1.5, 2)),
    "offer-5": Pen(INK, 0.6),
    "offer-6": Pen(_GRAY, 2.6, (3, 3)),
}
_GRID, _EDGE, _DASHED = Pen(RULE, 0.4), Pen(_GRAY, 0.6), Pen(INK, 0.6, (2, 2))
# The typeface lacks these signs, so they are drawn: corners around a center, in points.
_SHAPES: dict[Sign, list[list[Point]]] = {
    Sign.NEW_RATE: [[(-2.6, 0), (0, 2.6), (2.6, 0), (0, -2.6)]],
    Sign.EXTRA: [
        [(-2.4, -0.5), (2.4, -0.5), (2.4, 0.5), (-2.4, 0.5)],
        [(-0.5, -2.4), (0.5, -2.4), (0.5, 2.4), (-0.5, 2.4)],
    ],
    Sign.DRAW: [[(-2.6, -2.3), (0, 2.6), (2.6, -2.3)]],
    Sign.RENEWAL: [[(-2, -2), (-2, 2), (2, 2), (2, -2)]],
}
_AXIS = LEFT + 32
_POINTS_PER_PIXEL = 0.7
_TEXT_LINE, _BELOW = 12, 16
# In the legend: the room for a sample of a line, and for a name.
_SAMPLE, _LONGEST_NAME = 22, 135


def draw(pages: Pages, chart: Chart) -> None:
    above = 26 if chart.pins or chart.moments else 12
    height = chart.height * _POINTS_PER_PIXEL
    text_lines = 1 + len(chart.legend) // 3 + len(chart.pins) + (2 if chart.caption else 0)
    pages.heading(chart.title, keep=above + height + _BELOW + text_lines * _TEXT_LINE)
    if chart.caption:
        pages.note(str(chart.caption))
    _legend(pages, chart)
    scale = Scale(chart.ticks, pages.y - above, pages.y - above - height)
    _axes(pages, chart, scale)
    _bars(pages, chart, scale)
    for fill, corners in chart.areas:
        _shape(pages, _placed(corners, scale), FILLS[fill], Pen(white, 0.4))
    for stroke, points in chart.lines:
        _shape(pages, _placed(points, scale), pen=PENS[stroke])
    _annotations(pages, chart, scale)
    _pins(pages, chart, scale)
    pages.y = scale.bottom - _BELOW
    for number, pin in enumerate(chart.pins, 1):
        pages.paragraph(f"{number}. {pin.says}", 8, after=1)
    if chart.broken_bars():
        pages.note(BROKEN_BAR)
    if chart.note:
        pages.note(chart.note)


def _across(x: float) -> float:
    return _AXIS + x * (RIGHT - _AXIS)


def _placed(points: Sequence[Point], scale: Scale) -> list[Point]:
    return [(_across(x), scale.y(y)) for x, y in points]


def _rectangle(left: float, right: float, low: float, high: float) -> list[Point]:
    return [(left, low), (right, low), (right, high), (left, high)]


def _shape(
    pages: Pages, points: Sequence[Point], fill: Color | None = None, pen: Pen | None = None
) -> None:
    """A line through some points or, with a fill, the area within them."""
    canvas, path = pages.canvas, pages.canvas.beginPath()
    first, *rest = points
    path.moveTo(*first)
    for point in rest:
        path.lineTo(*point)
    canvas.saveState()
    if fill:
        path.close()
        canvas.setFillColor(fill)
    if pen:
        canvas.setStrokeColor(pen.color)
        canvas.setLineWidth(pen.width)
        canvas.setDash(list(pen.dashes))
    canvas.drawPath(path, stroke=int(pen is not None), fill=int(fill is not None))
    canvas.restoreState()


def _sign(pages: Pages, sign: Sign, x: float, y: float) -> None:
    for corners in _SHAPES[sign]:
        _shape(pages, [(x + right, y + up) for right, up in corners], INK)


def _legend(pages: Pages, chart: Chart) -> None:
    """The keys and the signs, on as many lines as they need, with the unit at the right."""
    x, y = LEFT, pages.y - 8
    pages.put(RIGHT, y, chart.unit, 7.5, colour=MUTED, align=1)
    right = RIGHT - width(chart.unit, 7.5) - 8
    entries: list[Key | Sign] = [*chart.legend, *chart.signs]
    for entry in entries:
        text = entry.value if isinstance(entry, Sign) else shortened(entry.text, _LONGEST_NAME, 8)
        if x + _SAMPLE + width(text, 8) > right:
            x, y = LEFT, y - _TEXT_LINE
        x += _sample(pages, entry, x, y + 3) + 4
        pages.put(x, y, text, 8)
        x += width(text, 8) + 14
    pages.y = y - 4


def _sample(pages: Pages, entry: Key | Sign, x: float, y: float) -> float:
    """Draw what an entry of the legend stands for, and give its width."""
    if isinstance(entry, Sign):
        _sign(pages, entry, x + 3.5, y)
    elif entry.fill:
        square = _rectangle(x, x + 7, y - 3.5, y + 3.5)
        _shape(pages, square, FILLS[entry.fill], _OUTLINES.get(entry.fill))
    elif entry.stroke:
        _shape(pages, [(x, y), (x + _SAMPLE, y)], pen=PENS[entry.stroke])
        return _SAMPLE
    return 7


def _axes(pages: Pages, chart: Chart, scale: Scale) -> None:
    for left, right in chart.shades:
        _shape(pages, _rectangle(_across(left), _across(right), scale.bottom, scale.top), PANEL)
    for value, text in chart.ticks:
        _shape(pages, _placed([(0, value), (1, value)], scale), pen=_GRID if value else _EDGE)
        pages.put(_AXIS - 5, scale.y(value) - 2.5, text, 7, colour=MUTED, align=1)
    for label in chart.labels:
        x = _across(label.x)
        pages.put(x, scale.bottom - 11, label.text, 7, colour=MUTED, align=0.5)
        if not chart.bars:
            _shape(pages, [(x, scale.bottom), (x, scale.bottom - 3)], pen=_EDGE)


def _bars(pages: Pages, chart: Chart, scale: Scale) -> None:
    for x, bar in chart.placed_bars():
        for fill, low, high in bar.segments:
            if high != low:
                box = _placed(_rectangle(x, x + chart.bar_width, low, high), scale)
                color = FILLS[fill].clone(alpha=0.55) if bar.past else FILLS[fill]
                _shape(pages, box, color, None if chart.bars_touch else _OUTLINES.get(fill))
    for x in chart.broken_bars():
        left, right = _across(x) - 0.5, _across(x + chart.bar_width) + 0.5
        _shape(pages, _rectangle(left, right, scale.top - 8, scale.top - 5.5), white)


def _annotations(pages: Pages, chart: Chart, scale: Scale) -> None:
    for mark in chart.marks:
        first = _across(mark.x) - 3 * (len(mark.signs) - 1)
        for index, sign in enumerate(mark.signs):
            _sign(pages, sign, first + 6 * index, scale.y(mark.y) + 5.5)
    for moment in chart.moments:
        x, pen = _across(moment.x), _DASHED if moment.dashed else _EDGE
        _shape(pages, [(x, scale.bottom), (x, scale.top + 15)], pen=pen)
        pages.put(x, scale.top + 18, moment.text, 7, BOLD, align=0.5)
    for level in chart.levels:
        y = scale.y(level.y)
        if level.ruled:
            _shape(pages, [(_AXIS, y), (RIGHT, y)], pen=_EDGE)
            pages.put(RIGHT, y + 3, level.text, 7, colour=MUTED, align=1)
        else:
            pages.put(RIGHT, y + 4, level.text, 7.5, BOLD, align=1)


def _pins(pages: Pages, chart: Chart, scale: Scale) -> None:
    for number, pin in enumerate(chart.pins, 1):
        x = _across(pin.x)
        if pin.y is None:
            foot, head, pen = scale.bottom, scale.top + 8, _DASHED
        else:
            foot, head, pen = scale.y(pin.y), scale.y(pin.y) + 12, Pen(INK, 0.6)
        _shape(pages, [(x, foot), (x, head)], pen=pen)
        pages.canvas.setFillColor(INK)
        pages.canvas.circle(x, head, 5, stroke=0, fill=1)
        pages.put(x, head - 2.4, str(number), 7, BOLD, white, align=0.5)
