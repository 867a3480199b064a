"""The late charges, fees and refunds that a row pays."""

from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from calculator.text import formatting
from engine import Schedule
from engine.basics import words
from engine.basics.money import ZERO
from engine.basics.words import amount


class _Charged(NamedTuple):
    day: date
    amount: Decimal
    says: str


def charges(schedule: Schedule, index: int) -> str:
    """The charges that had arisen and were still unpaid, and what this row pays of them."""
    row = schedule.rows[index]
    if row.late_charge < 0:
        return f"{amount(-row.late_charge)} that was paid and then waived is credited here"
    if not row.late_charge:
        return ""
    paid = sum([each.late_charge for each in schedule.rows[:index]], ZERO)
    charged = sorted([*_late_charges(schedule), *_fees(schedule)], key=lambda each: each.day)
    owed: list[_Charged] = []
    for each in charged:
        if each.day <= row.date:
            paid -= each.amount
            owed = [*owed, each] if paid < 0 else []
    lines = [each.says for each in owed]
    whole = len(owed) == 1 and owed[0].amount == row.late_charge
    return "\n".join(lines if whole else [*lines, f"Paid here: {amount(row.late_charge)}"])


def _late_charges(schedule: Schedule) -> list[_Charged]:
    if not (fee := schedule.loan.late_fee):
        return []
    found, last = [], len(schedule.periods.due)
    for late in schedule.installments:
        if not late.late_on:
            continue
        says = (
            f"{amount(late.late_charge)}: {formatting.percent(fee.percent)} of what was unpaid on "
            f"{words.day(late.due + timedelta(fee.days))}"
        )
        if late.number == last > 1:
            says += ", up to the installment before"
        if fee.minimum:
            says += f", at least {amount(fee.minimum)}"
        found.append(_Charged(late.late_on, late.late_charge, says))
    return found


def _fees(schedule: Schedule) -> list[_Charged]:
    found = []
    for day, size in schedule.loan.charges:
        says = f"{amount(size)}: a lender’s fee of" if size > 0 else f"−{amount(-size)}: waived on"
        found.append(_Charged(day, size, f"{says} {words.day(day)}"))
    return found
