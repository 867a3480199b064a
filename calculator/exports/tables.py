"""The schedule as a plain table, and any table as CSV or as lines of text."""

import csv
import io
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import TypeVar, cast

from calculator.documents.money_table import Table, Value, written
from calculator.exports.entries import Entry, entries, has_status, index_values
from calculator.loan.columns import money_columns, rate_varies
from calculator.text import formatting
from engine import Schedule, cents
from engine.basics import words
from engine.books.year_end import total

T = TypeVar("T")


def further_columns(
    schedule: Schedule, listed: list[Entry], percent: Callable[[Decimal], T], index: bool = True
) -> dict[str, list[T | str]]:
    """What follows the balance, for the loans that need it: a status, and the rate's `index`."""
    found: dict[str, list[T | str]] = {}
    if index and schedule.loan.index:
        values, margin = list(index_values(schedule, listed)), percent(schedule.loan.margin)
        found["Index"] = ["" if value is None else percent(value) for value, _ in values]
        found["Margin"] = ["" if value is None else margin for value, _ in values]
        found["Index source"] = [source for _, source in values]
    if has_status(schedule):
        found["Status"] = [entry.status for entry in listed]
    return found


def schedule_table(schedule: Schedule, index: bool = True) -> Table:
    """The columns that this loan needs, as on its page."""
    columns, listed = money_columns(schedule), entries(schedule)
    rates = rate_varies(schedule) or bool(schedule.loan.index)
    further = further_columns(schedule, listed, formatting.percent, index)
    rows: list[list[Value]] = [
        [
            entry.name,
            entry.row.date,
            entry.row.days or "",
            *([formatting.percent(entry.row.rate)] if rates else []),
            *(column.value(entry.row) for column in columns),
            *more,
        ]
        for entry, *more in zip(listed, *further.values(), strict=True)
    ]
    lead = ["No.", "Date", "Days", *(["Rate"] if rates else [])]
    sums = [total(map(c.value, schedule.rows)) if c.summed else "" for c in columns]
    titles = [*lead, *(column.title for column in columns), *further]
    last = ["Total", *[""] * (len(lead) - 1), *sums, *[""] * len(further)]
    return Table("Schedule", titles, rows, last)


def year_totals(table: Table) -> dict[int, list[Value]]:
    """Each calendar year's sums for a `schedule_table`, by the index of the year's last row."""
    found: dict[int, list[Value]] = {}
    count = 0
    for year, group in groupby(table.rows, lambda row: cast(date, row[1]).year):
        columns = list(zip(*group, strict=True))
        count += len(columns[0])
        pairs = zip(columns, table.total, strict=True)
        sums = [total(cells) if isinstance(whole, Decimal) else "" for cells, whole in pairs]
        found[count - 1] = [f"{year} total", *sums[1:]]
    return found if len(found) > 1 else {}


def schedule_csv(schedule: Schedule) -> str:
    """For programs, so a rate is a plain number, and an extra or a draw has no number."""
    columns, listed = money_columns(schedule), entries(schedule)
    further = further_columns(schedule, listed, words.number)
    rows: list[list[Value]] = [
        [
            "" if row.number is None else row.number,
            row.date,
            row.days,
            words.number(row.rate),
            *(column.value(row) for column in columns),
            *more,
        ]
        for (row, _, _), *more in zip(listed, *further.values(), strict=True)
    ]
    titles = ["Number", "Date", "Days", "Rate", *(column.title for column in columns), *further]
    return as_csv(Table("Schedule", titles, rows))


def as_csv(table: Table) -> str:
    """One header row and no total. It is all ASCII, so Excel needs no byte order mark."""
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(table.columns)
    writer.writerows(map(_plain, row) for row in table.rows)
    return file.getvalue()


def _plain(value: Value) -> str:
    if isinstance(value, Decimal):
        return str(cents(value))
    return value.isoformat() if isinstance(value, date) else str(value)


def as_text(table: Table) -> str:
    """Columns aligned for a terminal."""
    lines = [list(map(written, row)) for row in (table.columns, *table.rows, table.total)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    rule = ["-" * width for width in widths]
    lines = [lines[0], rule, *lines[1:-1], rule, lines[-1]]
    return "".join("  ".join(map(str.rjust, line, widths)).rstrip() + "\n" for line in lines)
