"""A table of figures that runs over as many pages as it needs, with its header on each."""

from collections.abc import Mapping, Sequence
from itertools import accumulate

from calculator.documents.money_table import Table, Value, written
from calculator.documents.pdf_pages import BOTTOM, INK, LEFT, MUTED, PANEL, WIDE, WIDTH, Pages
from calculator.documents.pdf_text import BOLD, REGULAR, width, wrap

_SIZE = 8.5
# A table that would need smaller type gets pages on their side.
_SMALLEST = 6.5
# Between columns, in units of the type size.
_GAP = 1.1
_ROW = 1.55
# A table of no more rows is kept on one page.
_SHORT = 14


def draw(
    pages: Pages,
    table: Table,
    room: float = WIDTH,
    note: str = "",
    flat: bool = False,
    sums: Mapping[int, Sequence[Value]] | None = None,
) -> None:
    """The first column is set left and the others right. The type shrinks until they all fit.

    A `flat` header stays on one line, so that a program can read the table back. `sums` holds
    the subtotal that follows a row, by its index.
    """
    rows = [list(map(written, row)) for row in table.rows]
    total = list(map(written, table.total))
    after = {index: list(map(written, row)) for index, row in (sums or {}).items()}
    needs = []
    for index, title in enumerate(table.columns):
        longest = max((row[index] for row in rows), key=len)
        cells = [longest, *total[index : index + 1], *([title] if flat else title.split())]
        needs.append(max(width(text, 1, BOLD) for text in cells) + _GAP)
    if sideways := room / sum(needs) < _SMALLEST:
        pages.turn(sideways=True)
        room = WIDE
    size = min(_SIZE, room / sum(needs))
    spare = (room - size * sum(needs)) / len(needs)
    widths = [size * need + spare for need in needs]
    grid = _Grid(pages, table.columns, widths, size)
    pages.heading(table.title, keep=grid.step * (3.5 + (len(rows) if len(rows) <= _SHORT else 4)))
    if note:
        pages.note(note)
    grid.header()
    for index, row in enumerate(rows):
        # A total does not go over to a page of its own.
        kept = 1 + (index in after) + 1.3 * (index == len(rows) - 1)
        if pages.y - grid.step * kept < BOTTOM:
            pages.turn()
            grid.header()
        grid.row(row, shaded=index % 2 == 1 and not after)
        if index in after:
            grid.row(after[index], BOLD, shaded=True)
    pages.rule(INK, LEFT + room)
    if total:
        grid.row(total, BOLD)
        for _ in range(2):
            pages.rule(INK, LEFT + room)
            pages.y -= 1.5
    pages.y -= 4
    if sideways:
        pages.upright_next()


class _Grid:
    def __init__(self, pages: Pages, titles: list[str], widths: list[float], size: float) -> None:
        self.pages, self.size, self.step = pages, size, size * _ROW
        self.edges = list(accumulate(widths, initial=LEFT))[1:]
        self.titles = [
            wrap(title, room - size * _GAP + 0.1, size, BOLD)
            for title, room in zip(titles, widths, strict=True)
        ]

    def header(self) -> None:
        depth = max(map(len, self.titles))
        for line in zip(*([""] * (depth - len(t)) + t for t in self.titles), strict=True):
            self.row(line, BOLD, muted=True)
            self.pages.y += self.size * 0.3
        self.pages.y -= self.size * 0.3
        self.pages.rule(INK, self.edges[-1])

    def row(
        self, cells: Sequence[Value], font: str = REGULAR, shaded: bool = False, muted: bool = False
    ) -> None:
        pages, size = self.pages, self.size
        pages.y -= self.step
        if shaded:
            pages.canvas.setFillColor(PANEL)
            pages.canvas.rect(LEFT, pages.y, self.edges[-1] - LEFT, self.step, stroke=0, fill=1)
        line = pages.canvas.beginText()
        line.setFont(font, size)
        line.setFillColor(MUTED if muted else INK)
        for index, (edge, text) in enumerate(zip(self.edges, map(str, cells), strict=True)):
            if text:
                x = edge - 3 - width(text, size, font) if index else LEFT + 3
                line.setTextOrigin(x, pages.y + size * 0.42)
                line.textOut(text)
        pages.canvas.drawText(line)
