"""What is owed on a day."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine.amortization.owed import owed_on
from engine.amortization.schedule import Row, Schedule
from engine.amortization.walk import amortize_lenient
from engine.basics.money import cents, exact
from engine.conventions.daycount import year_length
from engine.terms.as_of import unpaid_through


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


def assumes_nothing_paid(schedule: Schedule, on: date) -> bool:
    """Whether a day comes after a history that leaves something past due."""
    through = schedule.loan.as_paid_through
    if through is None or on <= through:
        return False
    missed = (each.due < through and cents(each.unpaid) for each in schedule.installments)
    return schedule.is_overdue or any(missed)


@exact
def standing(schedule: Schedule, on: date) -> Standing:
    """After a history that is up to date, each payment due on or before the day counts as made.

    After one that leaves anything past due, nothing more is taken to be paid.
    """
    if assumes_nothing_paid(schedule, on):
        schedule = amortize_lenient(unpaid_through(schedule.loan, on))
    loan = schedule.loan
    owed, arrears = owed_on(loan, on)
    balance, interest, fee, late = map(cents, owed)
    rate = loan.rate_on(on)
    return Standing(
        on=on,
        balance=balance,
        accrued_interest=interest,
        late_charges=late,
        unused_fee=fee,
        total=balance + interest + fee + late,
        past_due=cents(arrears.past_due),
        rate=rate,
        per_diem=cents(owed.balance * rate / (100 * year_length(loan.day_count, on))),
        next_payment=next((r for r in schedule.payments if r.date > on and r.received), None),
    )
