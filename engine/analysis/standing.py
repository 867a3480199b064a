"""What is owed on a day."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine.amortization.schedule import Row, Schedule
from engine.amortization.walk import owed_on
from engine.basics.money import cents, exact
from engine.conventions.daycount import year_length


class Standing(NamedTuple):
    """In cents, at the end of a day. `total` is all that is owed, before any premium.

    `past_due` is the part of it that installments asked for before that day. `accrued_interest` is
    negative where a payment made has paid for days still to come.
    """

    on: date
    balance: Decimal
    accrued_interest: Decimal
    late_charges: Decimal
    unused_fee: Decimal
    total: Decimal
    past_due: Decimal
    rate: Decimal
    per_diem: Decimal
    next_payment: Row | None


@exact
def standing(schedule: Schedule, on: date) -> Standing:
    """After any history, each payment due on or before the day counts as made."""
    loan = schedule.loan
    owed, past_due = owed_on(loan, on)
    balance, interest, fee, late = map(cents, owed)
    rate = loan.rate_on(on)
    return Standing(
        on=on,
        balance=balance,
        accrued_interest=interest,
        late_charges=late,
        unused_fee=fee,
        total=balance + interest + fee + late,
        past_due=cents(past_due),
        rate=rate,
        per_diem=cents(owed.balance * rate / (100 * year_length(loan.day_count, on))),
        next_payment=next((r for r in schedule.payments if r.date > on and r.received), None),
    )
