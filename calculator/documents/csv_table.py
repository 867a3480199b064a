"""A table as CSV, for programs."""

import csv
import io
from datetime import date

from calculator.documents.table import Percent, Table, Value, money_in
from engine import cents
from engine.basics import words


def as_csv(table: Table) -> str:
    """One header row and no totals, with plain numbers and ISO dates."""
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(table.titles)
    writer.writerows(map(_plain, row.cells) for row in table.rows if not row.is_sum)
    return file.getvalue()


def _plain(value: Value) -> str:
    if (amount := money_in(value)) is not None:
        return str(cents(amount))
    if isinstance(value, Percent):
        return words.number(value.value)
    return value.isoformat() if isinstance(value, date) else str(value)
