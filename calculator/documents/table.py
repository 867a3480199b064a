"""A table of words and figures. The modules named `*_table` draw it, one for each kind of file."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

from calculator.text import formatting
from engine.basics import words
from engine.books.year_end import total


class Percent(NamedTuple):
    value: Decimal


class Difference(NamedTuple):
    """Money that is written with its sign, and as a dash if it is zero."""

    value: Decimal


# Every Decimal is money.
Value = Decimal | Difference | Percent | date | int | str


class Content(Enum):
    """What a column holds. Whatever that is, the first column is set left."""

    FIGURES = auto()  # Set right, on one line.
    WORDS = auto()  # Set left, and wrapped.
    MIXED = auto()  # Set right, and wrapped.


class Column(NamedTuple):
    """`sum_of` has the titles of the columns that add up to this one, each with its sign."""

    title: str
    content: Content = Content.FIGURES
    sum_of: Mapping[str, int] = {}
    badge: str = ""

    @property
    def wraps(self) -> bool:
        return self.content is not Content.FIGURES


class RowKind(Enum):
    ORDINARY = auto()
    DIFFERS = auto()  # Its cells are not all alike, and the reader should notice.
    SUBTOTAL = auto()
    TOTAL = auto()


class TableRow(NamedTuple):
    """`small_print` goes below the cells, by column. `link` is where the first cell leads.

    A total adds up the `rows_added` rows just above it.
    """

    cells: Sequence[Value]
    kind: RowKind = RowKind.ORDINARY
    small_print: Mapping[int, str] = {}
    link: str = ""
    rows_added: int = 0

    @property
    def is_total(self) -> bool:
        return self.kind is RowKind.TOTAL

    @property
    def is_sum(self) -> bool:
        return self.kind in (RowKind.SUBTOTAL, RowKind.TOTAL)


class Table(NamedTuple):
    """`name` tells a table from the others on its page. `intro` goes above it, and `note` below.

    A workbook has no small print: `small_print_columns` gathers it under further titles.
    A `statement` puts negative amounts in parentheses, as financial statements do.
    """

    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[TableRow]
    intro: str = ""
    note: str = ""
    small_print_columns: Mapping[str, Sequence[int]] = {}
    statement: bool = False

    @property
    def titles(self) -> list[str]:
        return [column.title for column in self.columns]

    def is_set_left(self, index: int) -> bool:
        return index == 0 or self.columns[index].content is Content.WORDS

    def written(self, value: Value) -> str:
        """A value as a reader sees it."""
        if isinstance(value, Decimal):
            if self.statement and value < 0:
                return f"({words.amount(value.copy_abs())})"
            return words.amount(value)
        if isinstance(value, date):
            return words.day(value)
        if isinstance(value, Percent):
            return formatting.percent(value.value)
        if isinstance(value, Difference):
            return formatting.signed(value.value) if value.value else "–"
        return str(value)


def figure_columns(*titles: str) -> list[Column]:
    return [Column(title) for title in titles]


def with_total(rows: Sequence[TableRow], cells: Sequence[Value]) -> list[TableRow]:
    """The rows, and below them a total of them all."""
    return [*rows, TableRow(cells, RowKind.TOTAL, rows_added=len(rows))]


def money_in(value: Value) -> Decimal | None:
    if isinstance(value, Difference):
        return value.value
    return value if isinstance(value, Decimal) else None


def column_sum(rows: Sequence[TableRow], index: int) -> Decimal:
    """The sum of the money in one column of some rows."""
    amounts = (money_in(row.cells[index]) for row in rows)
    return total(amount for amount in amounts if amount is not None)
