"""A comparison's PDF: the verdict, its tables and chart, and a link to each offer."""

from calculator.compare.report import report
from calculator.documents import pdf_chart, pdf_table
from calculator.documents.pdf_pages import WIDTH, Pages
from calculator.documents.pdf_text import BOLD, is_whole
from calculator.documents.table import Table
from calculator.exports.addresses import Addresses
from calculator.exports.forms import ComparisonExportForm
from calculator.exports.notes import credits, index_notes, loan_notes
from calculator.exports.pdf.loan import DISCLAIMER

_LABELS_WIDTH = 126


def build(form: ComparisonExportForm, addresses: Addresses) -> bytes:
    form.lettered = not all(is_whole(offer.typed_name) for offer in form.offers)
    found, pages = report(form), Pages(form.typed_name, form.untitled)
    pages.paragraph(found.verdict, 12, BOLD)
    for text in (found.explanation, " ".join(found.notes), *found.cautions):
        pages.paragraph(text)
    if found.far_apart:
        pages.paragraph(found.far_apart.says)
        pages.link("Should I refinance?", addresses.refinance(found.far_apart.query))
    pages.note(DISCLAIMER)
    pages.explain_marks(form.title, *found.names)
    pages.link("Open this comparison in Banker’s Year", addresses.comparison(form.query))
    pdf_chart.draw(pages, found.chart)
    _table(pages, found.causes)
    _table(pages, found.costs)
    _table(pages, found.terms._replace(note="Terms that differ are in bold."))
    _table(pages, found.years)
    pages.heading("Each offer’s schedule")
    for name, offer in zip(found.names, form.offers, strict=True):
        pages.link(name, addresses.loan(offer.loan))
        for note in (*loan_notes(offer.schedule), *index_notes(offer.schedule)):
            pages.note(note)
    for note in credits(offer.loan for offer in form.offers):
        pages.note(note)
    return pages.finish()


def _table(pages: Pages, table: Table) -> None:
    """Each offer keeps its place from one table to the next."""
    offers = len(table.columns) - 1
    widths = [_LABELS_WIDTH, *[(WIDTH - _LABELS_WIDTH) / offers] * offers]
    pdf_table.draw(pages, table, widths=widths)
