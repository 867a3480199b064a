"""The chart of each offer's gap to the cheapest, and of where the lead changes."""

from collections.abc import Sequence

from reportlab.lib.colors import Color, HexColor

from calculator.compare.chart import gaps
from calculator.compare.report import Report
from calculator.documents.axes import Scale
from calculator.documents.pdf_axes import AXIS, axis
from calculator.documents.pdf_pages import ACCENT, INK, LEFT, MUTED, RIGHT, WIDTH, Pages
from calculator.documents.pdf_text import BOLD, shortened
from engine.basics import words

# The cheapest comes first. The dashes tell the lines apart without colour.
_PENS: tuple[tuple[Color, list[float]], ...] = (
    (ACCENT, []),
    (HexColor("#9a5f0b"), [6, 3]),
    (INK, [1.5, 2]),
    (HexColor("#2a5d9f"), [8, 2, 2, 2]),
    (HexColor("#a5261b"), [3, 3]),
    (MUTED, [12, 3]),
)
_HEIGHT = 166
_LEGEND_LINE = 12


def draw(pages: Pages, report: Report) -> None:
    race, names, cheapest = report.race, report.names, report.cheapest
    order = sorted(range(len(names)), key=lambda offer: offer != cheapest)
    legend = _LEGEND_LINE * ((len(names) + 2) // 3)
    pages.heading("The gap over time", keep=_HEIGHT + legend)
    for pen, offer in enumerate(order):
        x, y = LEFT + pen % 3 * WIDTH / 3, pages.y - 8 - pen // 3 * _LEGEND_LINE
        _line(pages, pen, [(x, y + 3), (x + 26, y + 3)])
        pages.put(x + 31, y, shortened(names[offer], WIDTH / 3 - 40, 8), 8)
    top = int(pages.y) - legend
    found, span = gaps(race, cheapest), RIGHT - AXIS
    scale = Scale(found.marks, top - 30, top - 150)
    base = shortened(names[cheapest], WIDTH / 2, 7.5)
    axis(pages, scale, f"More than {base}, if paid off that day", top - 12)
    for pen, offer in enumerate(order):
        line = zip(found.places, found.lines[offer], strict=True)
        _line(pages, pen, [(AXIS + span * x, scale.y(gap)) for x, gap in line])
    for x, year in found.years:
        pages.put(AXIS + span * x, top - 161, str(year), 7, colour=MUTED, align=0.5)
    pages.y = top - _HEIGHT
    for number, (x, lead) in enumerate(found.leads, 1):
        pages.canvas.setStrokeColor(MUTED)
        pages.canvas.line(AXIS + span * x, scale.top, AXIS + span * x, scale.bottom)
        pages.put(AXIS + span * x, scale.top + 3, str(number), 7.5, BOLD, align=0.5)
        pages.note(f"{number}. {names[lead.offer]} takes the lead on {words.day(lead.since)}.")


def _line(pages: Pages, pen: int, points: Sequence[tuple[float, float]]) -> None:
    canvas, (colour, dashes) = pages.canvas, _PENS[pen]
    path = canvas.beginPath()
    path.moveTo(*points[0])
    for point in points[1:]:
        path.lineTo(*point)
    canvas.saveState()
    canvas.setStrokeColor(colour)
    canvas.setLineWidth(1.3)
    canvas.setDash(dashes)
    canvas.drawPath(path)
    canvas.restoreState()
