"""What the importer wants of a file: the sheet that is most like a list of payments made."""

from enum import IntEnum
from itertools import pairwise

from calculator.payments.importing import columns
from calculator.payments.importing.columns import Layout
from calculator.tabular import dates
from calculator.tabular.cells import is_dated
from calculator.tabular.limits import Grid, Unreadable
from calculator.tabular.loan_titles import LoanTitles
from calculator.tabular.wanted import Rank, Wanted


class _Likeness(IntEnum):
    NO_PAYMENTS = 0
    UNTITLED = 1
    SCHEDULE = 2
    TRANSACTIONS = 3
    LENDERS_HISTORY = 4


def rank(grid: Grid) -> Rank:
    try:
        layout = columns.find(grid)
    except Unreadable:
        # If no sheet does better, the reader says what the longest one lacks.
        return Rank(_Likeness.NO_PAYMENTS, sum(map(any, grid)))
    rows = [row for row in grid[layout.first :] if _has_date(layout.cell(row, "date"))]
    if not rows:
        return Rank(_Likeness.NO_PAYMENTS, sum(map(is_dated, grid)))
    if not columns.names_date_and_money(layout.titles):
        return Rank(_Likeness.UNTITLED, len(rows))
    if not {"principal", "interest"} <= layout.roles.keys():
        return Rank(_Likeness.TRANSACTIONS, len(rows))
    likeness = _Likeness.SCHEDULE if _is_planned(layout, rows) else _Likeness.LENDERS_HISTORY
    return Rank(likeness, len(rows), certain=True)


def _has_date(cell: str) -> bool:
    return dates.is_date(cell) or dates.is_serial(cell)


def _is_planned(layout: Layout, rows: Grid) -> bool:
    """A schedule describes no row, and keeps to its day even on weekends. Real payments do not."""
    if layout.roles.keys() & {"payee", "memo", "type", "status"}:
        return False
    written = [layout.cell(row, "date") for row in rows]
    for order in dates.ORDERS:
        days = [day for day in dates.column(written, order) if day]
        # The first may be the day of the loan, and the last its maturity.
        days = days[1:-1]
        same_day = len({min(day.day, 28) for day in days}) == 1
        same_gap = len({after - before for before, after in pairwise(days)}) == 1
        if len(days) > 2 and len(days) + 2 == len(rows) and (same_day or same_gap):
            return True
    return False


# A PDF of payments is a lender's or a bank's statement, and has a lender's titles.
HISTORY = Wanted("history", rank, LoanTitles())
