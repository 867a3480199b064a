"""A table in a PDF. It runs over as many pages as it needs, with its header on each."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from calculator.documents import pdf_columns
from calculator.documents.pdf_columns import GAP, SMALL_PRINT, Fit
from calculator.documents.pdf_pages import BOTTOM, INK, LEFT, MUTED, PANEL, RULE, WIDE, WIDTH, Pages
from calculator.documents.pdf_text import BOLD, REGULAR, width, wrap
from calculator.documents.table import RowKind, Table, TableRow

# A table that would need smaller type gets pages on their side.
_SMALLEST_TYPE = 6.5
# In units of the type size.
_LEADING = 1.25
_STRIPED_PADDING, _RULED_PADDING = 0.3, 0.6
# A table of no more rows is kept on one page, unless it is taller than _MOST_KEPT points.
_SHORT = 16
_MOST_KEPT = 400
# A longer one starts on a page that has room for this many.
_FIRST_ROWS = 4
# Of two lines, and the space above them.
_NOTE_HEIGHT = 30


class _Text(NamedTuple):
    """One line of a cell."""

    text: str
    size: float
    font: str
    muted: bool = False


_Cells = list[list[_Text]]


def draw(
    pages: Pages,
    table: Table,
    room: float = WIDTH,
    widths: Sequence[float] = (),
    one_line_titles: bool = False,
) -> None:
    """The columns share the `room`, unless they are given `widths`.

    With `one_line_titles`, a program can read the table back.
    """
    needs = pdf_columns.needs(table, one_line_titles)
    if widths:
        _Painter(pages, table, pdf_columns.fit_to_widths(needs, widths)).draw()
    elif (upright := pdf_columns.fit_to_room(needs, room)).size >= _SMALLEST_TYPE:
        _Painter(pages, table, upright).draw()
    else:
        pages.turn(sideways=True)
        _Painter(pages, table, pdf_columns.fit_to_room(needs, WIDE)).draw()
        pages.upright_next()


class _Painter:
    """Rows of figures alone are striped. Rows that may wrap have rules between them."""

    def __init__(self, pages: Pages, table: Table, fit: Fit) -> None:
        self.pages, self.table, self.size = pages, table, fit.size
        self.edges = list(accumulate(fit.widths, initial=LEFT))
        self.rooms = [room - fit.size * GAP + 0.1 for room in fit.widths]
        self.set_left = [table.is_set_left(index) for index in range(len(table.columns))]
        self.ruled = any(column.wraps for column in table.columns)
        self.padding = _RULED_PADDING if self.ruled else _STRIPED_PADDING
        self.has_subtotals = any(row.kind is RowKind.SUBTOTAL for row in table.rows)
        self.header = self._header_cells()

    def draw(self) -> None:
        pages, rows = self.pages, self.table.rows
        self._start()
        for index, row in enumerate(rows):
            cells = self._cells(row)
            if pages.y - self._height(cells) - self._height_kept_with(index) < BOTTOM:
                pages.turn()
                self._put_header()
            if row.is_total:
                self._rule_in_ink()
            if self._is_shaded(row, index):
                self._shade(self._height(cells))
            self._put(cells)
            if self.ruled:
                pages.rule(RULE, self.edges[-1])
        self._finish()

    def _start(self) -> None:
        table = self.table
        kept = table.rows if len(table.rows) <= _SHORT else table.rows[:_FIRST_ROWS]
        height = self._height(self.header) + sum(self._height(self._cells(row)) for row in kept)
        if table.intro or table.note:
            height += _NOTE_HEIGHT
        self.pages.heading(table.title, keep=min(height, _MOST_KEPT))
        if table.intro:
            self.pages.note(table.intro)
        self._put_header()

    def _finish(self) -> None:
        self._rule_in_ink()
        if self.table.rows and self.table.rows[-1].is_total:
            self.pages.y -= 1.5
            self._rule_in_ink()
        self.pages.y -= 5
        if self.table.note:
            self.pages.note(self.table.note)

    def _header_cells(self) -> _Cells:
        """Titles of fewer lines stand at the bottom."""
        pairs = zip(self.table.titles, self.rooms, strict=True)
        titles = [wrap(title, room, self.size, BOLD) for title, room in pairs]
        depth = max(map(len, titles))
        padded = ([""] * (depth - len(lines)) + lines for lines in titles)
        return [[_Text(line, self.size, BOLD, muted=True) for line in lines] for lines in padded]

    def _cells(self, row: TableRow) -> _Cells:
        font = REGULAR if row.kind is RowKind.ORDINARY else BOLD
        small, cells = self.size * SMALL_PRINT, []
        for index, column in enumerate(self.table.columns):
            text, room = self.table.written(row.cells[index]), self.rooms[index]
            lines = wrap(text, room, self.size, font) if column.wraps else [text]
            cell = [_Text(line, self.size, font) for line in lines]
            if small_print := row.small_print.get(index):
                cell += [
                    _Text(line, small, REGULAR, True) for line in wrap(small_print, room, small)
                ]
            cells.append(cell)
        return cells

    def _height(self, cells: _Cells) -> float:
        return self.size * (_LEADING * max(map(len, cells)) + self.padding)

    def _height_kept_with(self, index: int) -> float:
        """Totals, and the note below the table, stay on the page of the row above them."""
        rows, height = self.table.rows, 0.0
        while (index := index + 1) < len(rows) and rows[index].is_sum:
            height += self._height(self._cells(rows[index]))
        if index == len(rows) and self.table.note:
            height += _NOTE_HEIGHT
        return height

    def _is_shaded(self, row: TableRow, index: int) -> bool:
        if self.ruled or row.is_total:
            return False
        return row.kind is RowKind.SUBTOTAL if self.has_subtotals else index % 2 == 1

    def _shade(self, height: float) -> None:
        canvas = self.pages.canvas
        canvas.setFillColor(PANEL)
        canvas.rect(LEFT, self.pages.y - height, self.edges[-1] - LEFT, height, stroke=0, fill=1)

    def _rule_in_ink(self) -> None:
        self.pages.rule(INK, self.edges[-1])

    def _put_header(self) -> None:
        self._put(self.header)
        self._rule_in_ink()

    def _put(self, cells: _Cells) -> None:
        first_baseline = self.pages.y - self.size * (1 + 0.42 * self.padding)
        pen, style = self.pages.canvas.beginText(), None
        for index, cell in enumerate(cells):
            for number, (text, size, font, muted) in enumerate(cell):
                if not text:
                    continue
                if style != (size, font, muted):
                    style = (size, font, muted)
                    pen.setFont(font, size)
                    pen.setFillColor(MUTED if muted else INK)
                x = self._left_end(index, width(text, size, font))
                pen.setTextOrigin(x, first_baseline - number * self.size * _LEADING)
                pen.textOut(text)
        self.pages.canvas.drawText(pen)
        self.pages.y -= self._height(cells)

    def _left_end(self, index: int, text_width: float) -> float:
        inset = 0 if self.ruled else 3
        if not self.set_left[index]:
            return self.edges[index + 1] - inset - text_width
        return self.edges[index] + (self.size * GAP if index else inset)
