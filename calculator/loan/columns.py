"""The schedule's columns and rows, as every page and file shows them."""

from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from engine import Row, Schedule, cents
from engine.basics.money import ZERO, exact
from engine.books.escrow import escrows

A_CENT_APART = (
    "This loan keeps fractions of a cent, and each figure is rounded only to be shown. So a row "
    "can miss its payment by a cent, and a column its total by a few. That is no error."
)


class Column(NamedTuple):
    """A column of money. `summed` ones are totalled; the others show where the year ends."""

    title: str
    value: Callable[[Row], Decimal]
    summed: bool = True


def money_columns(schedule: Schedule) -> list[Column]:
    """The money columns that this loan needs."""
    loan, rows, escrow = schedule.loan, schedule.rows, _escrow(schedule)
    optional = {
        "Draw": loan.draws,
        "Escrow": loan.escrow,
        "With escrow": loan.escrow,
        "Extra": loan.extras or any(paid.principal for paid in loan.paid),
        "Late charge": (loan.late_fee or loan.charges) and any(row.late_charge for row in rows),
        "Unused fee": loan.unused_fee,
        "Unpaid interest": any(row.unpaid for row in rows),
    }
    columns = [
        Column("Draw", lambda row: row.draw),
        Column("Payment", lambda row: row.payment),
        Column("Escrow", escrow),
        Column("With escrow", exact(lambda row: row.payment + escrow(row))),
        Column("Interest", lambda row: row.interest),
        Column("Principal", lambda row: row.principal),
        Column("Extra", lambda row: row.extra),
        Column("Late charge", lambda row: row.late_charge),
        Column("Unused fee", lambda row: row.unused_fee),
        Column("Unpaid interest", lambda row: row.unpaid, summed=False),
        Column("Balance", lambda row: row.balance, summed=False),
    ]
    return [column for column in columns if optional.get(column.title, True)]


@exact
def _escrow(schedule: Schedule) -> Callable[[Row], Decimal]:
    amounts = zip(schedule.rows, escrows(schedule), strict=True) if schedule.loan.escrow else ()
    found = dict(amounts)
    return lambda row: found.get(row, ZERO)


def rate_varies(schedule: Schedule) -> bool:
    loan = schedule.loan
    return (
        bool(loan.rate_changes or loan.rate_adds or loan.index)
        or len({row.rate for row in schedule.rows}) > 1
    )


def rate_moves(schedule: Schedule) -> set[int]:
    """The indexes of the rows whose interest is the first at a new rate."""
    found, rate = set(), schedule.loan.rate
    for index, row in enumerate(schedule.rows):
        if row.days and row.rate != rate:
            found.add(index)
            rate = row.rate
    return found


@exact
def misses_a_cent(schedule: Schedule) -> bool:
    """Whether some figures, each shown to the cent, do not add up as the unrounded ones do."""
    if schedule.loan.rounding != "none":
        return False
    rows = schedule.rows
    return any(cents(r.interest) + cents(r.principal) != cents(r.payment) for r in rows) or any(
        sum(cents(value) for value in values) != cents(sum(values, ZERO))
        for values in ([row.interest for row in rows], [row.principal for row in rows])
    )


def row_name(row: Row) -> str:
    if row.number is not None:
        return str(row.number)
    return "Draw" if row.draw else "Extra"
