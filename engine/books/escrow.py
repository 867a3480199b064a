"""The escrow that goes with each payment."""

from datetime import date
from decimal import Decimal

from engine.amortization.schedule import Schedule
from engine.basics.money import ZERO, exact


@exact
def escrows(schedule: Schedule) -> list[Decimal]:
    """Each row's escrow: once an installment that is not skipped, with the row that finishes it."""
    rows, found = schedule.rows, [ZERO] * len(schedule.rows)
    if not schedule.loan.escrow:
        return found
    last = {row.number: index for index, row in enumerate(rows)}
    paying = {row.date: index for index, row in enumerate(rows) if row.received}
    settled = {due.number: due.settled or date.min for due in schedule.installments}
    for number in schedule.amounts_due.keys() - schedule.skipped:
        index = last.get(number)
        if index is None or rows[index].date != settled.get(number, rows[index].date):
            index = paying.get(settled[number], index)
        if index is not None:
            found[index] += schedule.loan.escrow
    return found
