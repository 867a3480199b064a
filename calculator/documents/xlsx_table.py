"""A table on a worksheet. Totals are formulas, so that a reviewer can see them foot."""

import textwrap
from collections.abc import Callable, Sequence
from datetime import date
from itertools import zip_longest
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from calculator.documents.line_breaks import pieces
from calculator.documents.table import (
    Column,
    Content,
    Percent,
    RowKind,
    Table,
    TableRow,
    Value,
    column_sum,
    money_in,
)
from calculator.documents.xlsx import LANDSCAPE_WIDTH, Cell, Sheet, money, rate

# Widths are in characters.
_MARGIN = 2
_NARROWEST_WORDS, _WIDEST_WORDS = 16, 66
_NARROWEST_FIGURES, _USUAL_FIGURES = 8, 15
_ROW_STYLES = {
    RowKind.ORDINARY: "text",
    RowKind.DIFFERS: "bold",
    RowKind.SUBTOTAL: "bold",
    RowKind.TOTAL: "total",
}


class _Range(NamedTuple):
    """A column's least width, and the width beyond which it gains nothing."""

    least: int
    unwrapped: int


def column_widths(tables: Sequence[Table]) -> list[int]:
    """For tables that share a sheet. Words wrap so that the sheet prints at about full size."""
    each_table = [_ranges(_with_small_print_in_columns(table)) for table in tables]
    columns = list(zip_longest(*each_table, fillvalue=_Range(0, 0)))
    widths = [max(each.least for each in column) for column in columns]
    unwrapped = [max(each.unwrapped for each in column) for column in columns]
    while sum(widths) < LANDSCAPE_WIDTH:
        wrapping = [index for index, room in enumerate(widths) if room < unwrapped[index]]
        if not wrapping:
            break
        widths[min(wrapping, key=widths.__getitem__)] += 1
    return widths


def _ranges(table: Table) -> list[_Range]:
    found = []
    for index, column in enumerate(table.columns):
        longest = max(len(table.written(row.cells[index])) for row in table.rows) + _MARGIN
        title = max(map(len, pieces(column.title)), default=0) + _MARGIN
        if column.wraps:
            least = max(title, min(longest, _NARROWEST_WORDS))
            found.append(_Range(least, min(longest + _MARGIN, _WIDEST_WORDS)))
        else:
            # Too narrow a column shows #### in place of its figure.
            least = max(title, longest, _NARROWEST_FIGURES)
            found.append(_Range(least, max(least, _USUAL_FIGURES)))
    return found


def draw(sheet: Sheet, table: Table, text_cell: Callable[[str], Cell] = Cell) -> None:
    """`text_cell` makes the cell for a value that is text."""
    table = _with_small_print_in_columns(table)
    _head(sheet, table)
    for position, row in enumerate(table.rows):
        added = table.rows[position - row.rows_added : position]
        cells = []
        for index, value in enumerate(row.cells):
            formula = _sum_down(added, row, index, sheet.row) or _sum_across(
                table, index, sheet.row
            )
            cell = text_cell(value) if isinstance(value, str) else _figure(value, formula)
            wrap = "wrap" if isinstance(value, str) else "top"
            style = f"{cell.style} {wrap} {_alignment(table, index)} {_ROW_STYLES[row.kind]}"
            cells.append(cell._replace(style=style))
        sheet.add(cells, _lines(row.cells, sheet.widths))
    if table.note:
        sheet.paragraph(table.note, "muted")


def _head(sheet: Sheet, table: Table) -> None:
    """The table's title stands above it, or in the header if the first column has none."""
    titles = table.titles
    if titles[0]:
        sheet.heading(table.title)
    else:
        sheet.add()
        titles[0] = table.title
    if table.intro:
        sheet.paragraph(table.intro, "muted")
    cells = [Cell(title, f"header {_alignment(table, i)}") for i, title in enumerate(titles)]
    sheet.add(cells, _lines(titles, sheet.widths))


def _with_small_print_in_columns(table: Table) -> Table:
    if not table.small_print_columns:
        return table

    def gathered(row: TableRow, indexes: Sequence[int]) -> str:
        return "; ".join(filter(None, (row.small_print.get(index) for index in indexes)))

    further = table.small_print_columns
    rows = [
        row._replace(cells=[*row.cells, *(gathered(row, some) for some in further.values())])
        for row in table.rows
    ]
    columns = [*table.columns, *(Column(title, Content.WORDS) for title in further)]
    return table._replace(columns=columns, rows=rows, small_print_columns={})


def _alignment(table: Table, index: int) -> str:
    if not table.is_set_left(index):
        return "right"
    return "left indent" if index else "left"


def _lines(values: Sequence[Value], widths: Sequence[int]) -> int:
    """Excel does not fit a row to its wrapped text until someone edits it."""
    texts = [(v, room) for v, room in zip(values, widths, strict=False) if isinstance(v, str)]
    return max((len(textwrap.wrap(text, room - _MARGIN)) for text, room in texts), default=1)


def _figure(value: Value, formula: str) -> Cell:
    if (amount := money_in(value)) is not None:
        return money(amount, formula)
    if isinstance(value, Percent):
        return rate(value.value)
    if isinstance(value, date):
        return Cell(value, "date")
    return Cell(value, "count") if isinstance(value, int) else Cell(str(value))


def _sum_down(added: Sequence[TableRow], row: TableRow, index: int, last_row: int) -> str:
    """Blank where a total is not the plain sum of its column, such as a monthly equivalent."""
    if not added or money_in(row.cells[index]) != column_sum(added, index):
        return ""
    letter = xl_col_to_name(index)
    return f"ROUND(SUM({letter}{last_row - len(added) + 1}:{letter}{last_row}),2)"


def _sum_across(table: Table, index: int, last_row: int) -> str:
    signs = table.columns[index].sum_of
    if not signs:
        return ""
    terms = "".join(
        f"{'+' if signs[title] > 0 else '-'}{xl_col_to_name(column)}{last_row + 1}"
        for column, title in enumerate(table.titles)
        if title in signs
    )
    return f"ROUND({terms.removeprefix('+')},2)"
