"""A chart's vertical axis in a PDF."""

from calculator.documents.axes import Scale, short
from calculator.documents.pdf_pages import LEFT, MUTED, RIGHT, RULE, Pages
from calculator.documents.pdf_text import BOLD

AXIS = LEFT + 32


def axis(pages: Pages, scale: Scale, title: str, title_y: float) -> None:
    pages.put(LEFT, title_y, title, 7.5, BOLD, MUTED)
    pages.canvas.setLineWidth(0.4)
    for mark in scale.marks:
        y = scale.y(mark)
        pages.canvas.setStrokeColor(RULE if mark else MUTED)
        pages.canvas.line(AXIS, y, RIGHT, y)
        pages.put(AXIS - 5, y - 2.5, short(mark), 7, colour=MUTED, align=1)
