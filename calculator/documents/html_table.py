"""A table's rows as HTML. Joined here, because a template is slow over hundreds of loans."""

from typing import NamedTuple

from django.utils.html import escape
from django.utils.safestring import SafeString

from calculator.documents.table import Grid, Line, written


class HtmlTable(NamedTuple):
    grid: Grid
    head: SafeString
    body: SafeString


def html_table(grid: Grid) -> HtmlTable:
    head = "".join(
        f'<th scope="col"{_look(grid, at)}>{escape(title)}</th>'
        for at, title in enumerate(grid.columns)
    )
    body = "".join(_row(grid, line) for line in grid.lines)
    return HtmlTable(grid, SafeString(head), SafeString(body))


def _look(grid: Grid, at: int) -> str:
    return ' class="text"' if at in grid.text else ""


def _row(grid: Grid, line: Line) -> str:
    cells = []
    for at, value in enumerate(line.cells):
        text = str(escape(written(value)))
        if at in grid.text and text:
            text = f"<bdi>{text}</bdi>"
        if not at and line.key:
            text = f'<a href="/scenarios/{line.key}/facts">{text}</a>'
        if under := line.under.get(at):
            text += f' <span class="note under">{escape(under)}</span>'
        # On a phone the debt schedule's rows become cards, whose cells need their titles.
        label = f' data-label="{escape(grid.columns[at])}"' if grid.under else ""
        cells.append(
            f"<td{_look(grid, at)}{label}>{text}</td>" if at else f'<th scope="row">{text}</th>'
        )
    look = ' class="total"' if line.is_total else ""
    return f"<tr{look}>{''.join(cells)}</tr>"
