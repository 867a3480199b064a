"""A table of money."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine.basics import words

Value = Decimal | date | int | str


class Table(NamedTuple):
    """Every Decimal is money. `total` is a last row, or empty."""

    title: str
    columns: list[str]
    rows: Sequence[Sequence[Value]]
    total: Sequence[Value] = ()

    def written(self) -> "Table":
        """The table with each value as a reader sees it."""
        rows = [list(map(written, row)) for row in self.rows]
        return self._replace(rows=rows, total=list(map(written, self.total)))


def written(value: Value) -> str:
    if isinstance(value, Decimal):
        return words.amount(value)
    return words.day(value) if isinstance(value, date) else str(value)
