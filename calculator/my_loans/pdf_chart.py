"""The chart of the balances, in the PDF."""

from reportlab.lib.colors import HexColor, white

from calculator.documents.pdf_axes import AXIS, axis
from calculator.documents.pdf_pages import INK, LEFT, MUTED, RIGHT, WIDTH, Pages
from calculator.documents.pdf_text import BOLD, shortened, width
from calculator.my_loans import chart
from calculator.my_loans.report import Part
from engine.basics import words

_SHADES = tuple(map(HexColor, ("#14594f", "#5e9c91", "#a9cdc6", "#3b7f74", "#d3e6e2")))


_CHART = 190


def draw(pages: Pages, part: Part) -> None:
    plot = chart.plot(part)
    pages.heading(plot.title, keep=_CHART + 14 * len(plot.marks))
    canvas, top, x = pages.canvas, int(pages.y), LEFT
    for band, shade in zip(plot.bands, _SHADES, strict=False):
        canvas.setFillColor(shade)
        canvas.rect(x, top - 8.5, 7, 7, stroke=0, fill=1)
        name = shortened(band.name, WIDTH / len(plot.bands) - 26, 7.5)
        pages.put(x + 10, top - 8, name, 7.5)
        x += width(name, 7.5) + 22
    scale = plot.scale(top - 40, top - _CHART + 18)
    axis(pages, scale, "", top)

    def across(share: float) -> float:
        return AXIS + share * (RIGHT - AXIS)

    canvas.setStrokeColor(white)
    for ((x, amount), *rest), shade in zip(plot.outlines(), _SHADES, strict=False):
        path = canvas.beginPath()
        path.moveTo(across(x), scale.y(amount))
        for x, amount in rest:
            path.lineTo(across(x), scale.y(amount))
        canvas.setFillColor(shade)
        canvas.drawPath(path, stroke=1, fill=1)
    for x, year in plot.years():
        pages.put(across(x), scale.bottom - 11, str(year), 7, colour=MUTED, align=0.5)
    canvas.setStrokeColor(INK)
    x = across(plot.across(plot.on))
    canvas.setDash(2, 2)
    canvas.line(x, scale.bottom, x, scale.top + 14)
    canvas.setDash()
    pages.put(x, scale.top + 17, words.day(plot.on), 7, BOLD, align=plot.across(plot.on))
    for number, mark in enumerate(plot.marks, 1):
        x, y = across(plot.across(mark.date)), scale.y(mark.height)
        canvas.line(x, y, x, y + 8)
        canvas.setFillColor(INK)
        canvas.circle(x, y + 12, 5, stroke=0, fill=1)
        pages.put(x, y + 9.6, str(number), 7, BOLD, white, 0.5)
    pages.y = top - _CHART
    for number, mark in enumerate(plot.marks, 1):
        pages.paragraph(f"{number}. {mark.says}", 8, after=1)
    if plot.more:
        pages.note(f"The debt schedule has {words.plural(plot.more, 'smaller balloon')} too.")
