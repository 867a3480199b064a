"""A comparison's PDF: the verdict, its tables and chart, and a link to each offer."""

from collections.abc import Sequence

from calculator.compare.report import Line, Table, report
from calculator.documents import pdf_chart
from calculator.documents.pdf_pages import BOTTOM, INK, LEFT, MUTED, RULE, WIDTH, Pages
from calculator.documents.pdf_text import BOLD, REGULAR, is_whole, width, wrap
from calculator.exports.addresses import Addresses
from calculator.exports.forms import ComparisonExportForm
from calculator.exports.notes import credits, index_notes, loan_notes
from calculator.exports.pdf.loan import DISCLAIMER

_LABELS = 126
_SIZE = 8.5
_GAP = 8
# A table of no more lines is kept on one page.
_SHORT = 16


def build(form: ComparisonExportForm, addresses: Addresses) -> bytes:
    form.lettered = not all(is_whole(offer.typed_name) for offer in form.offers)
    found, pages = report(form), Pages(form.typed_name, form.untitled)
    pages.paragraph(found.verdict, 12, BOLD)
    for text in (" ".join(found.notes), *found.cautions):
        pages.paragraph(text)
    pages.note(DISCLAIMER)
    pages.explain_marks(form.title, *found.names)
    pages.link("Open this comparison in Banker’s Year", addresses.comparison(form.query))
    _table(pages, found.costs, found.names)
    _table(pages, found.terms._replace(note="Terms that differ are in bold."), found.names)
    _table(pages, found.causes, found.names)
    pdf_chart.draw(pages, found.chart)
    _table(pages, found.years, found.names)
    pages.heading("Each offer’s schedule")
    for name, offer in zip(found.names, form.offers, strict=True):
        pages.link(name, addresses.loan(offer.loan))
        for note in (*loan_notes(offer.schedule), *index_notes(offer.schedule)):
            pages.note(note)
    for note in credits(offer.loan for offer in form.offers):
        pages.note(note)
    return pages.finish()


def _table(pages: Pages, table: Table, names: Sequence[str]) -> None:
    """Names and terms wrap. The type shrinks where an amount would have to."""
    room = (WIDTH - _LABELS) / len(names)
    amounts = [cell for line in table.lines if line.amounts for cell in line.cells]
    size = min([_SIZE, *((room - _GAP - 1) / width(cell, 1, BOLD) for cell in amounts)])
    step = size * 1.3

    def cells(line: Line, font: str) -> list[list[str]]:
        label = wrap(line.label, _LABELS, size, font)
        return [label, *(wrap(cell, room - _GAP, size, font) for cell in line.cells)]

    def put(columns: list[list[str]], font: str, header: bool = False) -> None:
        for index, lines in enumerate(columns):
            x = LEFT + _LABELS + index * room if index else LEFT
            for n, text in enumerate(lines, 1):
                colour = MUTED if header else INK
                pages.put(x, pages.y - n * step, text, size, font, colour, align=bool(index))
        pages.y -= height(columns)
        pages.rule(INK if header else RULE)

    def height(columns: list[list[str]]) -> float:
        return max(map(len, columns)) * step + 4

    header = cells(Line("", list(names)), BOLD)
    kept = len(table.lines) if len(table.lines) <= _SHORT else 4
    pages.heading(table.title, keep=height(header) + kept * (step + 4) + 26)
    pages.note(table.note)
    put(header, BOLD, header=True)
    for line in table.lines:
        font = BOLD if line.total or line.differs else REGULAR
        if pages.y - height(columns := cells(line, font)) < BOTTOM:
            pages.turn()
            put(header, BOLD, header=True)
        if line.total:
            pages.rule(INK)
        put(columns, font)
    pages.y -= 4
