"""The workbook's sheet for each loan: its terms, its year and its schedule."""

import re
from collections.abc import Iterable, Iterator
from itertools import count

from calculator.documents import xlsx_table
from calculator.documents.table import Percent, Table, TableRow, figure_columns, with_total
from calculator.documents.xlsx import Book
from calculator.loan.columns import money_columns
from calculator.my_loans import wording
from calculator.my_loans.report import Item, Report, recorded_rows, repaid_early_on
from engine import cents
from engine.basics import words
from engine.books.year_end import total
from engine.conventions.frequency import years_on

# Past this many rows in all the schedules, each sheet has only those near the report's date.
MOST_ROWS = 40_000
# Excel's limit, in UTF-16 units.
_LONGEST_NAME = 31
_NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_RESERVED = "History"


def add(book: Book, report: Report) -> None:
    items = report.items
    is_whole = sum(len(item.contract.rows) for item in items) <= MOST_ROWS
    taken = [sheet.name for sheet in book.raw.worksheets()]
    names = sheet_names((item.holding.name for item in items), taken)
    for item, name in zip(items, names, strict=True):
        tables = [_year(item, report), _schedule(item, report, is_whole)]
        sheet = book.page(name, xlsx_table.column_widths(tables))
        sheet.paragraph(item.holding.name, "title", 1.5)
        sheet.paragraph(f"{wording.description(item, report.on)}.")
        if early := repaid_early_on(item, report.on):
            sheet.paragraph(f"With its later extra payments, it is repaid on {words.day(early)}.")
        for table in tables:
            xlsx_table.draw(sheet, table)
        # Each sheet holds a file open, and a system may allow fewer than there are loans.
        # XlsxWriter opens it again when it puts the workbook together.
        sheet.raw._opt_close()


def sheet_names(wanted: Iterable[str], taken: Iterable[str]) -> Iterator[str]:
    """The nearest names that Excel takes. It tells no two apart by their capitals."""
    used = {name.casefold() for name in (*taken, _RESERVED)}
    numbers: dict[str, Iterator[int]] = {}
    for text in wanted:
        name = stem = _cut(" ".join(_NOT_IN_A_NAME.sub(" ", text).split()), _LONGEST_NAME) or "Loan"
        while name.casefold() in used:
            ending = f" ({next(numbers.setdefault(stem.casefold(), count(2)))})"
            name = _cut(stem, _LONGEST_NAME - len(ending)) + ending
        used.add(name.casefold())
        yield name


def _cut(text: str, units: int) -> str:
    """No sheet's name starts or ends with an apostrophe."""
    return text.encode("utf-16-le")[: 2 * units].decode("utf-16-le", "ignore").strip("' ")


def _year(item: Item, report: Report) -> Table:
    debt = item.debt
    figures = {
        "Opening balance": debt.opening.balance,
        "Closing balance": debt.closing.balance,
        "Current portion": debt.closing.current_portion,
        "Long-term portion": debt.closing.long_term_portion,
        "Interest expense": debt.year.interest_expense,
        "Accrued interest": debt.closing.accrued_interest,
    }
    title = f"The fiscal year so far, in {debt.loan.currency}"
    row = TableRow([report.on, *figures.values()])
    return Table("year", title, figure_columns("At", *figures), [row])


def _schedule(item: Item, report: Report, is_whole: bool) -> Table:
    rows, amounts = recorded_rows(item.contract), money_columns(item.contract)
    intro = f"Rows after {words.day(report.on)} are what the note required as it stood that day."
    if not is_whole:
        last = years_on(report.on, 1)
        rows = [row for row in rows if report.since < row.date <= last]
        intro += (
            " With this many payments in the workbook, only the fiscal year and the next twelve "
            "months are listed. The loan’s own download has them all."
        )
    listed = [
        TableRow(
            [row.date, row.number or "", Percent(row.rate), *(cents(c.value(row)) for c in amounts)]
        )
        for row in rows
    ]
    sums = [cents(total(map(c.value, rows))) if c.summed else "" for c in amounts]
    columns = figure_columns("Date", "No.", "Rate", *(column.title for column in amounts))
    return Table(
        "schedule", "Schedule", columns, with_total(listed, ["Total", "", "", *sums]), intro
    )
