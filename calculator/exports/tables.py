"""The schedule as a table: one for readers, and one for programs."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import TypeVar, cast

from calculator.documents.csv_table import as_csv
from calculator.documents.table import (
    Percent,
    RowKind,
    Table,
    TableRow,
    Value,
    column_sum,
    figure_columns,
    with_total,
)
from calculator.exports.entries import Entry, entries, has_status, index_values
from calculator.loan.columns import money_columns, rate_varies
from engine import Schedule
from engine.books.year_end import total

_DATE_COLUMN = 1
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
    amounts, listed = money_columns(schedule), entries(schedule)
    shows_rate = rate_varies(schedule) or bool(schedule.loan.index)
    further = further_columns(schedule, listed, Percent, index)
    rows = []
    for place, entry in enumerate(listed):
        cells: list[Value] = [entry.name, entry.row.date, entry.row.days or ""]
        if shows_rate:
            cells.append(Percent(entry.row.rate))
        cells += [column.value(entry.row) for column in amounts]
        cells += [values[place] for values in further.values()]
        rows.append(TableRow(cells))
    lead = ["No.", "Date", "Days", "Rate"] if shows_rate else ["No.", "Date", "Days"]
    titles = [*lead, *(column.title for column in amounts), *further]
    sums: dict[str, Value] = {"No.": "Total"}
    sums |= {c.title: total(map(c.value, schedule.rows)) for c in amounts if c.summed}
    rows = with_total(rows, [sums.get(title, "") for title in titles])
    return Table("schedule", "Schedule", figure_columns(*titles), rows)


def with_year_totals(table: Table) -> Table:
    """A `schedule_table` with a subtotal after each calendar year, if it has several."""
    *payments, grand_total = table.rows
    by_year = groupby(payments, lambda row: cast(date, row.cells[_DATE_COLUMN]).year)
    years = {year: list(rows) for year, rows in by_year}
    if len(years) == 1:
        return table
    rows: list[TableRow] = []
    for year, of_year in years.items():
        cells: list[Value] = [
            column_sum(of_year, index) if isinstance(whole, Decimal) else ""
            for index, whole in enumerate(grand_total.cells)
        ]
        cells[0] = f"{year} total"
        rows += [*of_year, TableRow(cells, RowKind.SUBTOTAL, rows_added=len(of_year))]
    return table._replace(rows=[*rows, grand_total._replace(rows_added=0)])


def schedule_csv(schedule: Schedule) -> str:
    """For programs, so every row has its days and rate, and an extra or a draw has no number.

    It is all ASCII, so Excel needs no byte order mark.
    """
    amounts, listed = money_columns(schedule), entries(schedule)
    further = further_columns(schedule, listed, Percent)
    rows = []
    for place, entry in enumerate(listed):
        row = entry.row
        number = "" if row.number is None else row.number
        cells: list[Value] = [number, row.date, row.days, Percent(row.rate)]
        cells += [column.value(row) for column in amounts]
        cells += [values[place] for values in further.values()]
        rows.append(TableRow(cells))
    titles = ["Number", "Date", "Days", "Rate", *(column.title for column in amounts), *further]
    return as_csv(Table("schedule", "Schedule", figure_columns(*titles), rows))
