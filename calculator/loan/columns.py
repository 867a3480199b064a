"""The schedule's columns and rows, as every page and file shows them."""

from collections.abc import Callable
from decimal import Decimal
from typing import Literal, NamedTuple

from engine import Loan, Row, Schedule, cents
from engine.basics.money import ZERO, exact
from engine.books.escrow import escrows

A_CENT_APART = (
    "This loan keeps fractions of a cent, and figures are rounded only for display. A row can be "
    "off by a cent, and a column’s total by a few."
)


ColumnKey = Literal[
    "draw",
    "payment",
    "escrow",
    "with_escrow",
    "interest",
    "principal",
    "extra",
    "premium",
    "late_charge",
    "unused_fee",
    "unpaid",
    "balance",
]


class Column(NamedTuple):
    """A column of money. `summed` ones are totalled; the others show where the year ends."""

    key: ColumnKey
    title: str
    value: Callable[[Row], Decimal]
    summed: bool = True


def money_columns(schedule: Schedule) -> list[Column]:
    """The money columns that this loan needs."""
    loan, rows, escrow = schedule.loan, schedule.rows, _escrow(schedule)
    optional: dict[ColumnKey, object] = {
        "draw": loan.draws,
        "escrow": loan.escrow,
        "with_escrow": loan.escrow,
        "extra": loan.extras or any(paid.principal for paid in loan.paid),
        "premium": loan.premium and any(row.premium for row in rows),
        "late_charge": (loan.late_fee or loan.charges) and any(row.late_charge for row in rows),
        "unused_fee": loan.unused_fee,
        "unpaid": any(row.unpaid for row in rows),
    }
    charges = "Charges" if has_lender_fees(loan) else "Late charge"
    columns = [
        Column("draw", "Draw", lambda row: row.draw),
        Column("payment", "Payment", lambda row: row.payment),
        Column("escrow", "Escrow", escrow),
        Column("with_escrow", "With escrow", exact(lambda row: row.payment + escrow(row))),
        Column("interest", "Interest", lambda row: row.interest),
        Column("principal", "Principal", lambda row: row.principal),
        Column("extra", "Extra", lambda row: row.extra),
        Column("premium", "Premium", lambda row: row.premium),
        Column("late_charge", charges, lambda row: row.late_charge),
        Column("unused_fee", "Unused fee", lambda row: row.unused_fee),
        Column("unpaid", "Unpaid interest", lambda row: row.unpaid, summed=False),
        Column("balance", "Balance", lambda row: row.balance, summed=False),
    ]
    return [column for column in columns if optional.get(column.key, True)]


def has_lender_fees(loan: Loan) -> bool:
    """Whether the loan's charges are more than late charges. A waiver alone adds nothing."""
    return any(charge.amount > 0 for charge in loan.charges)


def charges_name(loan: Loan) -> str:
    """What a total of the rows' `late_charge` is called."""
    if not has_lender_fees(loan):
        return "Late charges"
    return "Late charges and fees" if loan.late_fee else "Lender’s fees"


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
