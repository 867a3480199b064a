"""A document written from the top down.

It draws on the canvas itself: reportlab's flowing tables slow down more than in step with their
rows, and its paragraphs would read a borrower's text as markup.
"""

import io
from collections.abc import Mapping, Sequence
from itertools import zip_longest

from reportlab.lib.colors import Color, HexColor
from reportlab.lib.pagesizes import LETTER, landscape
from reportlab.pdfgen.canvas import Canvas

from calculator.documents.pdf_text import BOLD, MARK, REGULAR, printable, shortened, width, wrap
from calculator.text.formatting import Figure

INK, MUTED, RULE = HexColor("#1d2422"), HexColor("#58615e"), HexColor("#dcd8cc")
ACCENT, PANEL = HexColor("#14594f"), HexColor("#f3f1ea")
LEFT, RIGHT = 48.0, LETTER[0] - 48
TOP, BOTTOM = LETTER[1] - 48, 56.0
WIDTH = RIGHT - LEFT
# Of a page on its side.
WIDE, _SIDEWAYS_TOP = LETTER[1] - 2 * LEFT, LETTER[0] - 48
LEADING = 1.4
_ACROSS = 4
_LONGEST_PRINTED_LINK = 700


class Pages:
    """`y` is the top of whatever comes next."""

    def __init__(self, name: str, untitled: str) -> None:
        title = name if printable(name).strip() else untitled
        self._file, self._title, self.y = io.BytesIO(), title, TOP
        # The right margin of each page so far.
        self._rights, self._upright_next = [RIGHT], False
        self.canvas = Canvas(self._file, LETTER, lang="en")
        self.canvas.setTitle(name or untitled)
        self.canvas.setAuthor("Banker’s Year")
        self.canvas.setSubject("")
        self.paragraph(title, 18, BOLD, ACCENT, after=2)

    def put(
        self,
        x: float,
        y: float,
        text: str,
        size: float,
        font: str = REGULAR,
        colour: Color = INK,
        align: float = 0,
    ) -> None:
        """One line on the baseline `y`. `align` is 0 for left, 0.5 for centre and 1 for right."""
        self.canvas.setFont(font, size)
        self.canvas.setFillColor(colour)
        self.canvas.drawString(x - align * width(text, size, font), y, text)

    def rule(self, colour: Color = RULE, right: float = RIGHT) -> None:
        self.canvas.setStrokeColor(colour)
        self.canvas.setLineWidth(0.5)
        self.canvas.line(LEFT, self.y, right, self.y)

    def upright_next(self) -> None:
        """Whatever comes next, if anything does, starts an upright page."""
        self._upright_next = True

    def need(self, height: float) -> None:
        if self._upright_next:
            self.turn(sideways=False)
        elif self.y - height < BOTTOM and self.y < self._top:
            self.turn()

    @property
    def _top(self) -> float:
        return TOP if self._rights[-1] == RIGHT else _SIDEWAYS_TOP

    def turn(self, sideways: bool | None = None) -> None:
        """Start a page: by default, the same way up as the last."""
        title = shortened(self._title, WIDTH - 170, 7.5)
        self.put(LEFT, 34, f"{title} · Banker’s Year", 7.5, colour=MUTED)
        # The count of pages is not known yet, so `finish` draws what this stands for.
        self.canvas.doForm(f"number{self.canvas.getPageNumber()}")
        self.canvas.showPage()
        sideways = self._rights[-1] != RIGHT if sideways is None else sideways
        self.canvas.setPageSize(landscape(LETTER) if sideways else LETTER)
        self._rights.append(LEFT + WIDE if sideways else RIGHT)
        self.y, self._upright_next = self._top, False

    def paragraph(
        self, text: str, size: float = 9, font: str = REGULAR, colour: Color = INK, after: float = 4
    ) -> None:
        self.need(0)
        for line in wrap(text, self._rights[-1] - LEFT, size, font):
            self.need(size * LEADING)
            self.put(LEFT, self.y - size, line, size, font, colour)
            self.y -= size * LEADING
        self.y -= after

    def note(self, text: str) -> None:
        self.paragraph(text, 8, colour=MUTED, after=3)

    def explain_marks(self, *names: str) -> None:
        if any(MARK in printable(name) for name in names):
            self.note(f"{MARK} marks a letter that this typeface lacks. The Excel file has it.")

    def heading(self, text: str, keep: float = 60) -> None:
        """A heading, on the same page as the `keep` points that follow it."""
        self.need(keep + 32)
        self.y -= 10 if self.y < self._top else 0
        self.paragraph(text, 12, BOLD, ACCENT)

    def link(self, text: str, url: str) -> None:
        """A link to click and, unless it is too long to type, to read."""
        printed = url if len(url) <= _LONGEST_PRINTED_LINK else ""
        self.need(12 * len(wrap(text, WIDTH, 8, BOLD)) + 10 * len(wrap(printed, WIDTH, 7)))
        top = self.y
        self.paragraph(text, 8, BOLD, ACCENT, after=0)
        if printed:
            self.paragraph(printed, 7, colour=MUTED, after=0)
        self.canvas.linkURL(url, (LEFT, self.y, RIGHT, top))
        self.y -= 4

    def figures(self, figures: Sequence[Figure], size: float) -> None:
        """Labelled figures side by side, each with its note below."""
        room = WIDTH / _ACROSS - 10
        for first in range(0, len(figures), _ACROSS):
            row = figures[first : first + _ACROSS]
            notes = [wrap(figure.note, room, 7.5) for figure in row]
            height = 21 + size * 1.2 + 10 * max(map(len, notes))
            self.need(height)
            for i, (figure, lines) in enumerate(zip(row, notes, strict=True)):
                x, y = LEFT + i * WIDTH / _ACROSS, self.y - 15 - size * 1.1
                fitting = min(size, room / width(figure.value, 1, BOLD))
                self.put(x, self.y - 13, figure.label, 8, colour=MUTED)
                self.put(x, y, figure.value, fitting, BOLD)
                for n, line in enumerate(lines):
                    self.put(x, y - 11 - 10 * n, line, 7.5, colour=MUTED)
            self.y -= height

    def pairs(self, pairs: Mapping[str, str]) -> None:
        """Labels and values, in two columns."""
        items, half = list(pairs.items()), (len(pairs) + 1) // 2
        for row in zip_longest(items[:half], items[half:], fillvalue=("", "")):
            cells = [
                (x + offset, color, wrap(text, room, 8.5))
                for x, (label, value) in zip((LEFT, LEFT + WIDTH / 2), row, strict=True)
                for offset, color, text, room in (
                    (0, MUTED, label, 104),
                    (108, INK, value, WIDTH / 2 - 118),
                )
            ]
            height = 12 * max(len(lines) for *_, lines in cells) + 3
            self.need(height)
            for x, color, lines in cells:
                for n, line in enumerate(lines):
                    self.put(x, self.y - 10.5 - 12 * n, line, 8.5, REGULAR, color)
            self.y -= height
            self.rule()
        self.y -= 4

    def finish(self) -> bytes:
        count = self.canvas.getPageNumber()
        self.turn()
        for number, right in enumerate(self._rights[:count], 1):
            self.canvas.beginForm(f"number{number}", upperx=right + LEFT)
            self.put(right, 34, f"Page {number} of {count}", 7.5, colour=MUTED, align=1)
            self.canvas.endForm()
        self.canvas.save()
        return self._file.getvalue()
