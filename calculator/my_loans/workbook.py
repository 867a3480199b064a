"""The report as a workbook."""

import io
from math import ceil

from xlsxwriter.utility import xl_col_to_name as letter

from calculator.documents import xlsx_table
from calculator.documents.xlsx import BLANK, Book, Cell, Sheet, new_book, width_for
from calculator.my_loans import chart, loan_sheets, tables
from calculator.my_loans.report import Report, assumptions, cautions
from engine.basics import words

# The names of each sheet's tables.
_SHEETS = {
    "Debt schedule": ["debts"],
    "Rollforward": ["rollforward", "interest", "loss"],
    "Maturities": ["maturities"],
    "Footnote": ["footnote"],
    "Next 12 months": ["by_month", "by_loan"],
}
_SHADES = ("#14594F", "#5E9C91", "#A9CDC6", "#3B7F74", "#D3E6E2")
_CHART_ROWS = 19


def build(report: Report) -> bytes:
    parts, file = [tables.all_of(part) for part in report.parts], io.BytesIO()
    with new_book(file, report.title) as book:
        sheets = []
        for title, names in _SHEETS.items():
            if found := [part[name] for part in parts for name in names if name in part]:
                sheet = book.page(title, xlsx_table.column_widths(found))
                _head(sheet, report)
                for table in found:
                    xlsx_table.draw(sheet, table)
                sheets.append(sheet)
        sheets[0].heading("What the figures assume")
        for text in assumptions(report):
            sheets[0].paragraph(text, "muted")
        _charts(book, report)
        loan_sheets.add(book, report)
    return file.getvalue()


def _head(sheet: Sheet, report: Report) -> None:
    sheet.paragraph(report.company.name or "Your company’s loans", "title", 1.5)
    currencies = ", ".join(part.totals.currency for part in report.parts)
    sheet.paragraph(f"At {words.day(report.on)}. Amounts are in {currencies}.", "muted")
    for text in cautions(report):
        sheet.paragraph(text, "bold")


def _charts(book: Book, report: Report) -> None:
    """The charts on one sheet, and the balances that they draw on another."""
    plots = [chart.plot(part) for part in report.parts]
    sheet = book.page("Chart", [40, 40, 36])
    figure = max(width_for(max(max(plot.totals) for plot in plots)), 18)
    data = book.page("Balances", [14] + [figure] * (max(len(plot.bands) for plot in plots) + 1))
    _head(sheet, report)
    for plot in plots:
        data.heading(plot.title)
        data.header(["Date", *(band.name for band in plot.bands), "Total"])
        top = data.row
        columns = zip(plot.days, plot.totals, *(b.balances for b in plot.bands), strict=True)
        for day, whole, *balances in columns:
            formula = f"ROUND(SUM(B{data.row + 1}:{letter(len(balances))}{data.row + 1}),2)"
            amounts = (Cell(balance, "money") for balance in balances)
            data.add([Cell(day, "date left"), *amounts, Cell(whole, "money", formula)])
        sheet.heading(plot.title)
        _area(book, sheet, plot, top)
        for mark in plot.marks:
            sheet.paragraph(mark.says)


def _area(book: Book, sheet: Sheet, plot: chart.Plot, top: int) -> None:
    area, last = (
        book.raw.add_chart({"type": "area", "subtype": "stacked"}),
        top + len(plot.days) - 1,
    )
    for column, shade in enumerate(_SHADES[: len(plot.bands)], 1):
        area.add_series(
            {
                "name": ["Balances", top - 1, column],
                "categories": ["Balances", top, 0, last, 0],
                "values": ["Balances", top, column, last, column],
                "fill": {"color": shade},
            }
        )
    years = {"major_unit": ceil(len(range(plot.days[0].year, plot.days[-1].year + 1)) / 12)}
    years_axis = {"date_axis": True, "num_format": "mmm yyyy", "major_unit_type": "years", **years}
    area.set_x_axis(years_axis)
    lines = {"visible": True, "line": {"color": "#DCD8CC"}}
    area.set_y_axis({"num_format": "#,##0", "major_gridlines": lines})
    area.set_title({"none": True})
    area.set_legend({"position": "bottom"})
    area.set_size({"width": 820, "height": 20 * (_CHART_ROWS - 1)})
    sheet.raw.insert_chart(sheet.row, 0, area, {"y_offset": 8, "description": plot.title})
    for _ in range(_CHART_ROWS):
        sheet.add([BLANK])
