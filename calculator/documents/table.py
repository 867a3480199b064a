"""A table of words and figures, which the page, the workbook and the PDF each draw."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from calculator.text import formatting
from engine.basics import words
from engine.books.year_end import total


class Percent(NamedTuple):
    value: Decimal


# Every Decimal is money.
Value = Decimal | Percent | date | str


class Line(NamedTuple):
    """`under` has the small print below some cells, by column. `key` is its loan's scenario."""

    cells: Sequence[Value]
    under: Mapping[int, str] = {}
    is_total: bool = False
    key: str = ""


class Grid(NamedTuple):
    """`text` has the columns of words, which are set left and may wrap.

    A workbook gathers small print into further columns, by their titles in `under`. `cross` makes
    a column the sum of others, each with its sign.
    """

    name: str
    title: str
    columns: Sequence[str]
    lines: Sequence[Line]
    note: str = ""
    text: tuple[int, ...] = (0,)
    under: Mapping[str, tuple[int, ...]] = {}
    cross: Mapping[str, Mapping[str, int]] = {}


def written(value: Value) -> str:
    """As in a financial statement, what is taken away stands in parentheses."""
    if isinstance(value, Decimal):
        return f"({words.amount(value.copy_abs())})" if value < 0 else words.amount(value)
    if isinstance(value, Percent):
        return formatting.percent(value.value)
    return words.day(value) if isinstance(value, date) else value


def summed(
    first: str,
    labels: Sequence[Line],
    columns: Mapping[str, Sequence[Decimal]],
    optional: Sequence[str] = (),
) -> tuple[list[str], list[Line]]:
    """Titles and lines, with a total. An `optional` column is left out if it is all zeros."""
    kept = {title: cells for title, cells in columns.items() if title not in optional or any(cells)}
    rows = zip(labels, *kept.values(), strict=True)
    lines = [line._replace(cells=[*line.cells, *cells]) for line, *cells in rows]
    return [first, *kept], [*lines, Line(["Total", *map(total, kept.values())], is_total=True)]
