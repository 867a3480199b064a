"""Finds the schedule among a grid's titles, page headers and other tables."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import zip_longest
from statistics import median_low
from typing import NamedTuple

from calculator.tabular import dates, loan_titles
from calculator.tabular.cells import is_value
from calculator.tabular.limits import MAX_COLUMNS, Grid
from calculator.tabular.wanted import Rank, Wanted

_TOTAL = re.compile(
    r"total|\bsum(mary|me)?\b|\bytd\b|\bpage \d|\bforward\b|(?P<year>\byear\b|\bfy ?\d)", re.I
)
_HEADER_LINES = 3
_MOST_BROKEN_LINES = 12
_MOST_TURNED = 20
_COUNTED = re.compile(r"[^\W\d]+\.? ?\d{1,4}")
# For any table, three titles of amounts, and one of dates or numbers.
_BEST_LIKENESS = 5


class SourceRow(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class Table:
    """The rows that hold figures. Each is as wide as `titles`, which may be blank."""

    titles: list[str]
    rows: list[SourceRow] = field(default_factory=list)
    totals: int = 0

    @property
    def rank(self) -> Rank:
        """How like a schedule it is: first by its titles, then by its length."""
        found = loan_titles.recognized(self.titles)
        core = len(
            {"balance" if role == "opening" else role for role in found & set(loan_titles.CORE)}
        )
        likeness = 1 + min(core, 3) + ("date" in found or "number" in found)
        return Rank(likeness, len(self.rows), certain=likeness == _BEST_LIKENESS)

    def column(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]

    def places(self, header: list[str]) -> list[int]:
        """Where the columns of a repeated header belong. New ones are added."""
        places: list[int] = []
        for title in header:
            same = (i for i, t in enumerate(self.titles) if t == title and i not in places)
            places.append(next(same, len(self.titles)))
            if places[-1] == len(self.titles):
                self.titles.append(title)
        return places


def best(grid: Grid) -> Table | None:
    tables = [table for each in (grid, _turned(grid)) for table in _tables(each) if table.rows]
    if not tables:
        return None
    longest = max(len(table.rows) for table in tables)
    # A few summary figures under good titles do not outrank a long table under unknown ones.
    table = max(
        tables,
        key=lambda t: (t.rank.likeness >= _BEST_LIKENESS - 1 or 3 * len(t.rows) > longest, t.rank),
    )
    width = max(len(table.titles), *(len(row.cells) for row in table.rows))
    for cells in (table.titles, *(row.cells for row in table.rows)):
        cells += [""] * (width - len(cells))
    return table


def rank(grid: Grid) -> Rank:
    table = best(grid)
    return table.rank if table else Rank()


SCHEDULE = Wanted("schedule", rank, loan_titles.LoanTitles())


def _turned(grid: Grid) -> Grid:
    """A table that has its titles down the side, set upright. It may come in several blocks."""
    rows: dict[str, list[str]] = {}
    for cells in grid:
        at = next((index for index, cell in enumerate(cells) if cell), 0)
        if len(cells) < at + 4 or cells[at][:1].isdigit():
            continue
        title, values = cells[at], cells[at + 1 :]
        if is_value(title):
            title, values = "", cells[max(at, 1) :]
        if 2 * sum(map(is_value, values)) > sum(map(bool, values)) or (
            not rows and all(_COUNTED.fullmatch(value) for value in values)
        ):
            rows.setdefault(title, []).extend(values)
        if len(rows) > _MOST_TURNED:
            return []
    longest = max(map(len, rows.values()), default=0)
    if len(rows) < 3 or longest > 3 * median_low(map(len, rows.values())):
        return []
    if longest <= len(rows) and not loan_titles.recognized(list(rows)):
        return []
    return [list(rows), *map(list, zip_longest(*rows.values(), fillvalue=""))]


def _tables(grid: Grid) -> list[Table]:
    table = Table([])
    tables: dict[tuple[str, ...], Table] = {(): table}
    places: list[int] = []
    above: Grid = []
    years: list[SourceRow] = []
    for line, cells in enumerate(grid, 1):
        if not any(map(is_value, cells)):
            if any(cells):
                above.append(cells)
            continue
        header = _header(above[-_MOST_BROKEN_LINES:], cells) if above else []
        if header:
            key = tuple(t for t in header if set(loan_titles.roles(t)[:1]) & set(loan_titles.CORE))
            table = tables.setdefault(key, Table([]))
            places = table.places(header) if len(table.titles) < MAX_COLUMNS else []
        elif above and table is tables[()] and _is_foreign_header(above[-1], cells, table):
            table.titles, table.rows = above[-1][:], []
        above = []
        total = _TOTAL.search(
            " ".join(cell for cell in cells if not cell[:1].isdigit() or " " in cell)
        )
        row = SourceRow(line, _placed(cells, places))
        if not total or _is_payment(cells, yearly=bool(total["year"])):
            table.rows.append(row)
            continue
        table.totals += 1
        if total["year"]:
            years.append(row)
    if len(table.rows) < 2 < len(years):
        # Each row is a year, so those are no subtotals.
        table.rows, table.totals = sorted(table.rows + years), table.totals - len(years)
    return list(tables.values())


def _is_foreign_header(row: list[str], first: list[str], table: Table) -> bool:
    """Titles that are not known can still be seen to head the columns."""
    filled = sum(map(bool, row))
    return filled > 2 and filled >= sum(map(bool, first)) and not table.titles


def _is_payment(cells: list[str], yearly: bool) -> bool:
    """A row with both a number and a date is a payment, whatever a remark beside it says.

    Beside the word "year", either one is enough.
    """
    if yearly and any(
        dates.is_date(c) or (c.isdigit() and 0 < int(c[:4]) < 1000) for c in cells[:2]
    ):
        return True
    return cells[0].isdigit() and len(cells[0]) < 4 and any(map(dates.is_date, cells[1:3]))


def _placed(cells: list[str], places: list[int]) -> list[str]:
    if places == list(range(len(places))):
        return cells[:]
    placed = [""] * (max(places) + 1)
    for place, cell in zip(places, cells, strict=False):
        placed[place] = cell
    return placed


def _header(lines: Grid, first: list[str]) -> list[str]:
    """The titles in the lines above a row, which may be set over two or three of them."""
    broken, lines = _rejoined(lines, first), lines[-_HEADER_LINES - 1 :]
    options = [
        [
            " ".join(filter(None, parts))
            for parts in zip_longest(*lines[stop - depth : stop], fillvalue="")
        ]
        for depth in range(1, _HEADER_LINES + 1)
        for stop in range(len(lines), depth - 1, -1)
    ]

    def quality(header: list[str]) -> tuple[int, int]:
        found = Counter(each[0] for each in map(loan_titles.roles, header) if each)
        return len(loan_titles.recognized(header)), found.total()

    header = max([*options, broken], key=quality)
    return header if loan_titles.recognized(header) else []


def _rejoined(lines: Grid, first: list[str]) -> list[str]:
    """One row of titles that was broken over several lines, each with too few for the columns."""
    indent = next(index for index, cell in enumerate(first) if cell)
    width, found = len(first) - indent, list[str]()
    for line in reversed(lines):
        cells = [cell for cell in line if cell.strip("-: ")]
        if len(cells) >= width - 1 or len(found) + len(cells) > width:
            break
        found = cells + found
    return [""] * indent + found if len(found) == width else []
