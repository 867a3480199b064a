"""The report as a workbook. Totals are formulas, so that a reviewer can see them foot."""

import io
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from math import ceil

from xlsxwriter.utility import xl_col_to_name as letter

from calculator.documents.table import Grid, Line, Percent, Value
from calculator.documents.xlsx import BLANK, Book, Cell, Sheet, new_book, width_for
from calculator.my_loans import chart, tables
from calculator.my_loans.report import Report, assumptions, omissions
from engine.basics import words
from engine.basics.money import ZERO
from engine.books.year_end import total

# Each sheet's tables, and the width of its first column.
_SHEETS = {
    "Debt schedule": (("debts",), 28),
    "Rollforward": (("rollforward", "interest"), 34),
    "Maturities": (("maturities",), 34),
    "Footnote": (("footnote",), 66),
    "Next 12 months": (("by_month", "by_loan"), 34),
}
_TEXT_WIDTH = 28
_SHADES = ("#14594F", "#5E9C91", "#A9CDC6", "#3B7F74", "#D3E6E2")
_CHART_ROWS = 19


def build(report: Report) -> bytes:
    grids, file = [tables.all_of(part) for part in report.parts], io.BytesIO()
    with new_book(file, report.title) as book:
        first = True
        for name, (names, width) in _SHEETS.items():
            if found := [_spread(own[n]) for own in grids for n in names if n in own]:
                sheet = _sheet(book, report, name, found, width)
                if first:
                    sheet.heading("What the figures assume")
                    for text in assumptions(report):
                        sheet.paragraph(text, "muted")
                first = False
        _charts(book, report)
    return file.getvalue()


def _spread(grid: Grid) -> Grid:
    """The small print in columns of its own, after the others."""

    def gathered(line: Line) -> list[str]:
        texts = ([line.under.get(at) for at in some] for some in grid.under.values())
        return ["; ".join(filter(None, each)) for each in texts]

    lines = [line._replace(cells=[*line.cells, *gathered(line)]) for line in grid.lines]
    columns = [*grid.columns, *grid.under]
    added = range(len(grid.columns), len(columns))
    return grid._replace(columns=columns, lines=lines, text=(*grid.text, *added))


def _head(sheet: Sheet, report: Report) -> None:
    sheet.paragraph(report.company.name or "My loans", "title", 1.5)
    currencies = ", ".join(part.totals.currency for part in report.parts)
    sheet.paragraph(f"At {words.day(report.on)}. Amounts are in {currencies}.", "muted")
    for text in omissions(report):
        sheet.paragraph(text, "bold")


def _sheet(book: Book, report: Report, name: str, grids: list[Grid], first: int) -> Sheet:
    cells = [cell for grid in grids for line in grid.lines for cell in line.cells]
    figure = width_for(max(abs(cell) for cell in cells if isinstance(cell, Decimal)))
    widths = [first] + [figure] * (max(len(grid.columns) for grid in grids) - 1)
    for grid in grids:
        for at in grid.text[1:]:
            longest = max(len(str(line.cells[at])) for line in grid.lines)
            widths[at] = min(max(longest + 4, 14), _TEXT_WIDTH)
    sheet = book.page(name, widths)
    _head(sheet, report)
    for grid in grids:
        _table(sheet, grid, widths)
    return sheet


def _height(texts: Sequence[Value], widths: Sequence[int]) -> int:
    """Excel does not fit a row to its wrapped text until someone edits it."""
    pairs = zip(texts, widths, strict=False)
    return max(ceil(len(text) / (width - 3)) for text, width in pairs if isinstance(text, str))


def _side(grid: Grid, at: int) -> str:
    return "right" if at not in grid.text else "left indent" if at else "left"


def _table(sheet: Sheet, grid: Grid, widths: Sequence[int]) -> None:
    sheet.heading(grid.title)
    header = [Cell(title, f"header {_side(grid, at)}") for at, title in enumerate(grid.columns)]
    sheet.add(header, _height(grid.columns, widths))
    # A total adds up the lines from the total before it, or from the top.
    top, above = sheet.row + 1, list[Line]()
    for line in grid.lines:
        row, cells = sheet.row + 1, []
        for at, value in enumerate(line.cells):
            formula = _cross(grid, at, row)
            if line.is_total and above and value == _sum(above, at):
                formula = f"ROUND(SUM({letter(at)}{top}:{letter(at)}{row - 1}),2)"
            cell = _cell(value, formula)
            look = f"{cell.style} top {_side(grid, at)}{' total' * line.is_total}"
            cells.append(cell._replace(style=look))
        sheet.add(cells, _height(line.cells, widths))
        top, above = (row, [line]) if line.is_total else (top, [*above, line])
    if grid.note:
        sheet.paragraph(grid.note, "muted")


def _sum(lines: Sequence[Line], at: int) -> Decimal:
    return total(cell if isinstance(cell := line.cells[at], Decimal) else ZERO for line in lines)


def _cross(grid: Grid, at: int, row: int) -> str:
    signs = grid.cross.get(grid.columns[at], {})
    terms = "".join(
        f"{'+' if signs[title] > 0 else '-'}{letter(column)}{row}"
        for column, title in enumerate(grid.columns)
        if title in signs
    )
    return f"ROUND({terms.removeprefix('+')},2)" if terms else ""


def _cell(value: Value, formula: str) -> Cell:
    if isinstance(value, Decimal):
        return Cell(value, "money", formula)
    if isinstance(value, Percent):
        return Cell(float(f"{value.value:f}E-2"), "rate")
    return Cell(value, "date" if isinstance(value, date) else "wrap")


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
