"""A comparison's workbook: its tables, then each offer's schedule."""

import io
import re
from collections.abc import Iterator
from decimal import Decimal

from xlsxwriter.utility import xl_col_to_name

from calculator.compare.forms import LETTERS
from calculator.compare.report import report
from calculator.documents import xlsx_table
from calculator.documents.xlsx import TOP, Book, Cell, money, new_book, rate, width_for
from calculator.exports.addresses import Addresses
from calculator.exports.entries import entries
from calculator.exports.forms import ComparisonExportForm
from calculator.exports.notes import credits, schedule_notes
from calculator.exports.tables import further_columns
from calculator.loan.columns import money_columns
from calculator.text import parsing
from engine import Schedule
from engine.books.year_end import total

_LABELS, _OFFER = 30, 28
_VALUES = (
    "Totals are formulas. The other figures are values, since each rests on whole schedules being "
    "worked again. For a live schedule, open an offer and download its own workbook."
)


def build(form: ComparisonExportForm, addresses: Addresses) -> bytes:
    found, file = report(form), io.BytesIO()
    with new_book(file, form.title) as book:
        sheet = book.page("Comparison", [_LABELS, *[_OFFER] * len(found.names)])
        sheet.paragraph(form.title, "title", scale=1.6)
        sheet.paragraph(found.verdict, "bold", scale=1.1)
        for text in (found.explanation, " ".join(found.notes), *found.cautions):
            sheet.paragraph(text)
        if found.far_apart:
            sheet.paragraph(found.far_apart.says)
            sheet.link("Should I refinance?", addresses.refinance(found.far_apart.query))
        sheet.link("Open this comparison in Banker’s Year", addresses.comparison(form.query))
        terms = found.terms._replace(note="Terms that differ are in bold.")
        for table in (found.costs, terms, found.causes, found.years):
            xlsx_table.draw(sheet, table, text_cell=_typed)
        sheet.heading("Each offer’s schedule")
        sheet.paragraph(_VALUES)
        for letter, name, offer in zip(LETTERS, found.names, form.offers, strict=False):
            sheet.link(f"Schedule {letter}: open {name}", addresses.loan(offer.loan))
            for note in schedule_notes(offer.schedule):
                sheet.paragraph(note, "muted")
            _schedule(book, f"Schedule {letter}", offer.schedule)
        for note in credits(offer.loan for offer in form.offers):
            sheet.paragraph(note, "muted")
    return file.getvalue()


def _typed(text: str) -> Cell:
    """A real number or date, where the page has one in words."""
    if re.fullmatch(r"\d+(\.\d+)?%", text):
        cell = rate(Decimal(text[:-1]))
        return cell._replace(style="apr") if re.search(r"\.\d{3}%", text) else cell
    if re.fullmatch(r"\w{3} \d\d?, \d{4}", text):
        return Cell(parsing.day(text), "date")
    if match := re.fullmatch(r"(\D{1,4})([\d,]+\.\d\d)", text):
        return Cell(Decimal(match[2].replace(",", "")), f"money:{match[1].strip()}")
    return Cell(text)


def _schedule(book: Book, name: str, schedule: Schedule) -> None:
    columns, listed = money_columns(schedule), entries(schedule)
    further, bottom = further_columns(schedule, listed, rate), TOP + len(listed) - 1
    lead = {"No.": 7, "Date": 13, "Days": 7, "Rate": 13}

    def rows() -> Iterator[list[Cell]]:
        for index, entry in enumerate(listed):
            row, more = entry.row, (cells[index] for cells in further.values())
            yield [
                Cell(entry.name, "count"),
                Cell(row.date, "date"),
                Cell(row.days, "count"),
                rate(row.rate),
                *(money(column.value(row)) for column in columns),
                *(Cell(cell, "right") if isinstance(cell, str) else cell for cell in more),
            ]
        sums = [Cell("Total", "total"), *[Cell("", "total")] * (len(lead) - 1)]
        for column in columns:
            letter, amount = xl_col_to_name(len(sums)), total(map(column.value, schedule.rows))
            added = Cell(amount, "money total", f"SUM({letter}{TOP}:{letter}{bottom})")
            sums.append(added if column.summed else Cell("", "total"))
        yield sums

    width = width_for(schedule.total_paid + schedule.loan.escrow * len(schedule.rows))
    titles = lead | {column.title: width for column in columns} | dict.fromkeys(further, 14)
    book.table(name, titles, rows())
