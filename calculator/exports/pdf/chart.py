"""The principal-and-interest chart, above the balance."""

from reportlab.lib.colors import HexColor, white

from calculator.documents.axes import Scale, ticks
from calculator.documents.pdf_axes import AXIS, axis
from calculator.documents.pdf_pages import INK, LEFT, MUTED, PANEL, RIGHT, Pages
from calculator.documents.pdf_text import BOLD, width
from calculator.schedule.bars import Bar, bars, labels
from engine import Schedule
from engine.basics import words

# One dark and one light with an outline, so that they differ on a monochrome printer too.
_PRINCIPAL, _INTEREST, _OUTLINE = HexColor("#1f6f63"), HexColor("#e9b45c"), HexColor("#9a5f0b")
_HEIGHT = 240


def draw(pages: Pages, schedule: Schedule) -> None:
    whole = bars(schedule)
    (unit, found, ceiling), loan, under = whole, schedule.loan, labels(whole)
    pages.heading("Principal and interest", keep=_HEIGHT)
    top = int(pages.y)
    balances = [float(loan.principal), *(float(bar.balance) for bar in found)]
    paid = Scale(ticks(min(bar.drawn for bar in found), ceiling), top - 40, top - 146)
    owed = Scale(ticks(0, max(balances), 3), top - 174, top - 224)
    _legend(pages, found, any(bar.height > paid.marks[-1] for bar in found))
    axis(pages, paid, f"Paid in each {unit} ({loan.currency})", top - 24)
    axis(pages, owed, f"Balance ({loan.currency})", top - 165)
    slot = (RIGHT - AXIS) / len(found)
    for index, bar in enumerate(found):
        middle = AXIS + (index + 0.5) * slot
        _bar(pages, bar, middle, min(slot * 0.72, 60), paid)
        if index in under:
            pages.put(middle, top - 235, under[index], 7, colour=MUTED, align=0.5)
    _balance(pages, [(AXIS + i * slot, owed.y(value)) for i, value in enumerate(balances)], owed)
    if found[-1].balloon:
        balloon = f"The balloon of {words.amount(schedule.final_payment)} is not drawn"
        pages.put(RIGHT, top - 24, balloon, 7.5, colour=MUTED, align=1)
    pages.y = top - _HEIGHT


def _box(pages: Pages, x: float, low: float, across: float, high: float, interest: bool) -> None:
    canvas = pages.canvas
    canvas.setFillColor(_INTEREST if interest else _PRINCIPAL)
    canvas.setStrokeColor(_OUTLINE if interest else _PRINCIPAL)
    canvas.setLineWidth(0.3)
    if high != low:
        canvas.rect(x, low, across, high - low, stroke=1, fill=1)


def _legend(pages: Pages, found: list[Bar], cut: bool) -> None:
    x, y = LEFT, pages.y - 8
    marks = {
        "• Rate change": any(bar.rate_changed for bar in found),
        "+ Extra payment": any(bar.extra for bar in found),
        "A broken bar runs off the scale": cut,
    }
    for label in ("Principal", "Interest", *(label for label, used in marks.items() if used)):
        if label not in marks:
            _box(pages, x, y - 0.5, 7, y + 6.5, interest=label == "Interest")
            x += 11
        pages.put(x, y, label, 8)
        x += width(label, 8) + 14


def _bar(pages: Pages, bar: Bar, middle: float, across: float, scale: Scale) -> None:
    x, zero, interest = middle - across / 2, scale.y(0), scale.y(float(bar.interest))
    _box(pages, x, zero, across, interest, interest=True)
    if bar.drawn < 0:
        _box(pages, x, scale.y(bar.drawn), across, zero, interest=False)
    else:
        _box(pages, x, interest, across, scale.y(bar.height), interest=False)
    if bar.height > scale.marks[-1]:
        pages.canvas.setFillColor(white)
        pages.canvas.rect(x - 0.5, scale.top - 8, across + 1, 2.5, stroke=0, fill=1)
    if mark := "•" * bar.rate_changed + "+" * bool(bar.extra):
        pages.put(middle, scale.top + 4, mark, min(8, across * 1.2), BOLD, align=0.5)


def _balance(pages: Pages, points: list[tuple[float, float]], scale: Scale) -> None:
    canvas = pages.canvas
    area, line = canvas.beginPath(), canvas.beginPath()
    area.moveTo(AXIS, scale.bottom)
    line.moveTo(*points[0])
    for point in points:
        area.lineTo(*point)
        line.lineTo(*point)
    canvas.setFillColor(PANEL)
    canvas.drawPath(area, stroke=0, fill=1)
    canvas.setStrokeColor(INK)
    canvas.setLineWidth(1.2)
    canvas.drawPath(line)
