"""A loan's PDF: summary, terms, chart, schedule and year-end figures."""

from datetime import date

from calculator.books import tables
from calculator.documents import pdf_table
from calculator.documents.pdf_pages import INK, WIDTH, Pages
from calculator.documents.table import Percent, Table, TableRow, Value, figure_columns
from calculator.exports.addresses import Addresses
from calculator.exports.entries import bounds, source
from calculator.exports.forms import ExportForm
from calculator.exports.notes import credits, loan_notes, schedule_notes
from calculator.exports.pdf import chart
from calculator.exports.tables import schedule_table, with_year_totals
from calculator.loan import changes, headline, summary, wording
from calculator.loan.form.catalog import KINDS
from calculator.text import formatting
from engine import Loan, Schedule

DISCLAIMER = "The figures follow from the terms shown. The note and the lender’s statement govern."
# Daily SOFR would add five pages a year.
_MOST_RESETS = 400
# The schedule and the resets show these.
_IN_TABLES = ("paid", "draws", "index_rates")


def build(form: ExportForm, addresses: Addresses, today: date) -> bytes:
    schedule, loan, pages = form.schedule, form.loan, Pages(form.typed_name, form.untitled)
    pages.paragraph(wording.sentence(loan, today), 9.5)
    pages.rule(INK)
    pages.figures(headline.for_files(schedule, today), size=16)
    pages.rule()
    pages.figures(summary.totals(schedule), size=11)
    pages.y -= 4
    for note in (*loan_notes(schedule), changes.savings_sentence(schedule)):
        if note:
            pages.paragraph(note, 8.5)
    pages.heading("Terms")
    pages.pairs(wording.main_terms(loan) | wording.other_terms(loan))
    pages.note(DISCLAIMER)
    pages.explain_marks(form.title)
    pages.link("Open this loan in Banker’s Year", addresses.loan(loan))
    chart.draw(pages, schedule)
    intro = " ".join([f"Amounts are in {loan.currency}.", *schedule_notes(schedule)])
    table = with_year_totals(schedule_table(schedule, index=False))
    pdf_table.draw(pages, table._replace(intro=intro), one_line_titles=True)
    books = tables.tables(form)
    pdf_table.draw(pages, books["years"])
    for table in tables.further_tables(schedule, form.years, "Year end").values():
        pdf_table.draw(pages, table)
    for note in tables.notes(schedule):
        pages.note(note)
    pdf_table.draw(pages, books["maturities"], room=WIDTH / 2)
    pdf_table.draw(pages, books["months"])
    _resets(pages, schedule)
    _events(pages, loan)
    for note in credits([loan]):
        pages.note(note)
    return pages.finish()


def _resets(pages: Pages, schedule: Schedule) -> None:
    resets = schedule.resets
    if len(resets) > _MOST_RESETS:
        low, high = (
            formatting.percent(pick(reset.rate for reset in resets)) for pick in (min, max)
        )
        pages.heading("Rate resets", keep=24)
        pages.note(
            f"The rate is set {len(resets):,} times, from {low} to {high}. The Excel file lists "
            "each, and the CSV file has the index behind each row."
        )
    elif resets:
        pdf_table.draw(pages, _resets_table(schedule))


def _resets_table(schedule: Schedule) -> Table:
    loan, rows = schedule.loan, []
    titles = ["From", "Index read on", "Index", "Margin", "Rate", "Index source"]
    if any_bounded := any(reset.bounds for reset in schedule.resets):
        titles.append("Changed by")
    for reset in schedule.resets:
        rates = map(Percent, (reset.value, loan.margin, reset.rate))
        cells: list[Value] = [reset.date, reset.read, *rates, source(loan, reset.read)]
        if any_bounded:
            cells.append(bounds(reset))
        rows.append(TableRow(cells))
    return Table("resets", "Rate resets", figure_columns(*titles), rows)


def _events(pages: Pages, loan: Loan) -> None:
    """In full, where the terms cut a list short."""
    said = wording.other_terms(loan)
    for attribute, kind in KINDS.items():
        if attribute not in _IN_TABLES:
            whole = "; ".join(kind.say(event, loan.currency) for event in getattr(loan, attribute))
            if whole != said.get(kind.title, ""):
                pages.heading(f"All {kind.title.lower()}")
                pages.paragraph(f"{whole}.", 8.5)
