"""The report as a PDF, to hand to a bank or an auditor."""

from itertools import accumulate

from calculator.documents import pdf_chart
from calculator.documents.pdf_pages import BOTTOM, INK, LEFT, MUTED, RULE, WIDTH, Pages
from calculator.documents.pdf_text import BOLD, REGULAR, width, wrap
from calculator.documents.table import Grid, Line, written
from calculator.my_loans import tables
from calculator.my_loans.chart import debt_chart
from calculator.my_loans.report import Report, assumptions, omissions
from engine.basics import words

_SIZE = 8.5
# In units of the type size: between columns, the least room for words, and small print.
_GAP, _WORDS, _SMALL = 1.0, 10.0, 0.86
# A table of no more lines is kept on one page.
_SHORT = 14


def build(report: Report) -> bytes:
    pages = Pages(report.title, "Debt schedule")
    currencies = ", ".join(part.totals.currency for part in report.parts)
    pages.paragraph(f"At {words.day(report.on)}. Amounts are in {currencies}.", colour=MUTED)
    for text in omissions(report):
        pages.paragraph(text, font=BOLD)
    for part in report.parts:
        if part is not report.parts[0]:
            pages.turn()
        pages.figures(part.headline, 15)
        for name, grid in tables.all_of(part).items():
            _Table(pages, grid).draw()
            if name == "debts":
                pdf_chart.draw(pages, debt_chart(part))
    pages.heading("What the figures assume")
    for text in assumptions(report):
        pages.note(text)
    typed = [(h.name, h.lender, h.purpose, h.collateral) for h, _ in report.items]
    pages.explain_marks(report.title, *(text for texts in typed for text in texts))
    return pages.finish()


class _Table:
    """The type shrinks until the figures fit. Words wrap in the room that the figures leave."""

    def __init__(self, pages: Pages, grid: Grid) -> None:
        self.pages, self.grid = pages, grid
        needs, wants = [], []
        for at, title in enumerate(grid.columns):
            longest = max(width(written(line.cells[at]), 1, BOLD) for line in grid.lines)
            small = [line.under.get(at, "") for line in grid.lines]
            word = max((width(w, _SMALL) for text in small for w in text.split()), default=0)
            least = max(width(part, 1, BOLD) for part in title.split())
            if at in grid.text:
                longest = max(longest, *(width(text, _SMALL) for text in small))
            own = min(longest, _WORDS) if at in grid.text else max(longest, word)
            needs.append(max(least, own) + _GAP)
            wants.append(max(longest + _GAP - needs[-1], 0))
        self.size = size = min(_SIZE, WIDTH / sum(needs))
        spare = WIDTH / size - sum(needs)
        # Words get what they want of the spare room, and all columns share the rest.
        given = min(spare * 0.85, sum(wants))
        self.widths = [
            size
            * (need + (given * want / sum(wants) if want else 0) + (spare - given) / len(needs))
            for need, want in zip(needs, wants, strict=True)
        ]
        self.edges = list(accumulate(self.widths, initial=LEFT))

    def _cells(self, line: Line, font: str) -> list[list[tuple[str, float, str]]]:
        """Each cell's lines of type, with their sizes and fonts."""
        size, small, found = self.size, self.size * _SMALL, []
        for at, (value, room) in enumerate(zip(line.cells, self.widths, strict=True)):
            room -= size * _GAP - 0.1
            own = [(text, size, font) for text in wrap(written(value), room, size, font)]
            under = wrap(line.under[at], room, small) if line.under.get(at) else []
            found.append(own + [(text, small, REGULAR) for text in under])
        return found

    def _height(self, cells: list[list[tuple[str, float, str]]]) -> float:
        return self.size * (1.25 * max(map(len, cells)) + 0.6)

    def _put(self, cells: list[list[tuple[str, float, str]]], is_header: bool = False) -> None:
        pages, depth = self.pages, max(map(len, cells))
        for at, cell in enumerate(cells):
            left = at in self.grid.text
            x = self.edges[at] + self.size * _GAP * bool(at) if left else self.edges[at + 1]
            for n, (text, size, font) in enumerate(cell, depth - len(cell) if is_header else 0):
                color = MUTED if is_header or size < self.size else INK
                y = pages.y - self.size * 1.25 * (n + 1)
                pages.put(x, y, text, size, font, color, align=0 if left else 1)
        pages.y -= self._height(cells)

    def draw(self) -> None:
        pages, grid = self.pages, self.grid
        header = self._cells(Line(grid.columns), BOLD)
        rows = [self._cells(line, BOLD if line.is_total else REGULAR) for line in grid.lines]
        heights = list(map(self._height, rows))
        kept = heights if len(rows) <= _SHORT else heights[:3]
        pages.heading(grid.title, keep=min(self._height(header) + sum(kept), 400))
        for index, (line, cells) in enumerate(zip(grid.lines, rows, strict=True)):
            # A total does not go over to a page of its own.
            before_total = index + 1 < len(rows) and grid.lines[index + 1].is_total
            if turning := pages.y - sum(heights[index : index + 1 + before_total]) < BOTTOM:
                pages.turn()
            if turning or not index:
                self._put(header, is_header=True)
            pages.rule(INK if turning or not index or line.is_total else RULE)
            self._put(cells)
        for _ in range(2):
            pages.rule(INK)
            pages.y -= 1.5
        pages.y -= 3
        if grid.note:
            pages.note(grid.note)
