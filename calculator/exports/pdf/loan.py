"""A loan's PDF: summary, terms, chart, schedule and year-end figures."""

from calculator.books import tables
from calculator.documents import pdf_table
from calculator.documents.money_table import Table
from calculator.documents.pdf_pages import INK, WIDTH, Pages
from calculator.exports.addresses import Addresses
from calculator.exports.entries import bounds, source
from calculator.exports.forms import ExportForm
from calculator.exports.notes import credits, loan_notes, schedule_notes
from calculator.exports.pdf import chart
from calculator.exports.tables import schedule_table, year_totals
from calculator.loan import changes, summary, wording
from calculator.loan.form.catalog import KINDS
from calculator.text import formatting
from engine import Loan, Schedule
from engine.basics import words

DISCLAIMER = "The figures follow from the terms shown. The note and the lender’s statement govern."
# Daily SOFR would add five pages a year.
_MOST_RESETS = 400
# The schedule and the resets show these.
_IN_TABLES = ("paid", "draws", "index_rates")


def build(form: ExportForm, addresses: Addresses) -> bytes:
    schedule, loan, pages = form.schedule, form.loan, Pages(form.typed_name, form.untitled)
    pages.paragraph(wording.sentence(loan), 9.5)
    pages.rule(INK)
    pages.figures(summary.headline(schedule), size=16)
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
    note = " ".join([f"Amounts are in {loan.currency}.", *schedule_notes(schedule)])
    rows = schedule_table(schedule, index=False)
    pdf_table.draw(pages, rows, note=note, flat=True, sums=year_totals(rows))
    books = tables.tables(form)
    pdf_table.draw(pages, books["years"])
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
    loan, resets = schedule.loan, schedule.resets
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
        titles = ["From", "Index read on", "Index", "Margin", "Rate", "Index source", "Changed by"]
        rows = [
            [
                *map(words.day, (reset.date, reset.read)),
                *map(formatting.percent, (reset.value, loan.margin, reset.rate)),
                source(loan, reset.read),
                bounds(reset),
            ]
            for reset in resets
        ]
        if not any(reset.bounds for reset in resets):
            titles, rows = titles[:-1], [row[:-1] for row in rows]
        pdf_table.draw(pages, Table("Rate resets", titles, rows))


def _events(pages: Pages, loan: Loan) -> None:
    """In full, where the terms cut a list short."""
    said = wording.other_terms(loan)
    for attribute, kind in KINDS.items():
        if attribute not in _IN_TABLES:
            whole = "; ".join(kind.say(event, loan.currency) for event in getattr(loan, attribute))
            if whole != said.get(kind.title, ""):
                pages.heading(f"All {kind.title.lower()}")
                pages.paragraph(f"{whole}.", 8.5)
