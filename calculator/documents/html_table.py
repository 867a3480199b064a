"""A table as HTML, for documents/_table.html.

The cells are joined here, because a template is slow over hundreds of loans.
"""

from html import escape
from typing import NamedTuple

from django.utils.safestring import SafeString

from calculator.documents.table import Column, Content, RowKind, Table, TableRow

_ROW_CLASSES = {
    RowKind.ORDINARY: "",
    RowKind.DIFFERS: ' class="own"',
    RowKind.SUBTOTAL: ' class="total"',
    RowKind.TOTAL: ' class="total"',
}
_DIFFERS = ' <span aria-hidden="true">≠</span><span class="unseen">differs</span>'


class HtmlTable(NamedTuple):
    title: str
    title_id: str
    classes: str
    intro: str
    note: str
    head: SafeString
    body: SafeString


def html_table(table: Table, look: str = "", id_suffix: str = "title") -> HtmlTable:
    """`look` is a class for its section. `id_suffix` tells apart tables of one name on a page."""
    return HtmlTable(
        title=table.title,
        title_id=f"{table.name}-{id_suffix}",
        classes=f"{look} {table.name}".strip(),
        intro=table.intro,
        note=table.note,
        head=SafeString("".join(map(_title, table.columns))),
        body=SafeString("\n".join(_row(table, row) for row in table.rows)),
    )


def data_cells(table: Table, row: TableRow) -> SafeString:
    """The cells after the first, for a template that writes the first itself."""
    cells = []
    for index, column in enumerate(table.columns[1:], 1):
        # On a phone, rows with small print become cards, whose cells need their titles.
        label = f' data-label="{escape(column.title)}"' if table.small_print_columns else ""
        cells.append(f"<td{_alignment(column)}{label}>{_content(table, row, index)}</td>")
    return SafeString("".join(cells))


def _alignment(column: Column) -> str:
    return ' class="text"' if column.content is Content.WORDS else ""


def _title(column: Column) -> str:
    if not column.title:
        return "<td></td>"
    badge = f' <span class="badge">{escape(column.badge)}</span>' if column.badge else ""
    return f'<th scope="col"{_alignment(column)}>{escape(column.title)}{badge}</th>'


def _row(table: Table, row: TableRow) -> str:
    first = _content(table, row, 0)
    if row.kind is RowKind.DIFFERS:
        first += _DIFFERS
    return f'<tr{_ROW_CLASSES[row.kind]}><th scope="row">{first}</th>{data_cells(table, row)}</tr>'


def _content(table: Table, row: TableRow, index: int) -> str:
    html = escape(table.written(row.cells[index]))
    if html and table.columns[index].content is Content.WORDS:
        html = f"<bdi>{html}</bdi>"
    if index == 0 and row.link:
        html = f'<a href="{escape(row.link)}">{html}</a>'
    if small_print := row.small_print.get(index):
        html += f' <span class="note under">{escape(small_print)}</span>'
    return html
