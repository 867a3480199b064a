"""What a loan's day count and rate changes cost, and what its extra payments save."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize_lenient
from engine.analysis.revision import on_day_count
from engine.basics.errors import LoanError
from engine.basics.money import ZERO, cents, exact, rounded
from engine.conventions.daycount import USUAL_DAY_COUNTS
from engine.conventions.frequency import whole_months
from engine.terms.loan import Loan


class DayCountCost(NamedTuple):
    """The loan's interest under one day count; None where its balance would pass the limit."""

    day_count: str
    interest: Decimal | None
    difference: Decimal | None
    equivalent_rate: Decimal


class Savings(NamedTuple):
    interest: Decimal
    payments: int
    months: int
    would_end: date
    # What the extras cost in prepayment premiums.
    premium: Decimal = ZERO


@exact
def equivalent_rate(rate: Decimal, day_count: str, target: str) -> Decimal:
    """The rate that charges as much under `target` in a 365-day year, to three places."""
    days = {"actual/360": 365}
    return rounded(rate * days.get(day_count, 360) / days.get(target, 360), 3)


@exact
def day_count_costs(schedule: Schedule) -> list[DayCountCost]:
    """The same loan under the usual day counts and its own, with the difference from its own."""
    loan, own = schedule.loan, cents(schedule.total_interest)
    costs = []
    for name in dict.fromkeys((*USUAL_DAY_COUNTS, loan.day_count)):
        interest = own if name == loan.day_count else _interest(on_day_count(loan, name))
        difference = None if interest is None else interest - own
        rate = equivalent_rate(loan.rate, loan.day_count, name)
        costs.append(DayCountCost(name, interest, difference, rate))
    return costs


def _interest(loan: Loan) -> Decimal | None:
    try:
        return cents(amortize_lenient(loan).total_interest)
    except LoanError:
        return None


@exact
def rate_change_cost(schedule: Schedule) -> Decimal | None:
    """The interest that the rate changes add; None without any, or if the loan needs them."""
    loan = schedule.loan
    plain = _interest(replace(loan, rate_changes=())) if loan.rate_changes else None
    return None if plain is None else cents(schedule.total_interest) - plain


@exact
def extra_savings(schedule: Schedule) -> Savings | None:
    """What the extra payments save; None without any, or if the loan cannot do without them."""
    if not schedule.loan.extras:
        return None
    try:
        plain = amortize_lenient(replace(schedule.loan, extras=()))
    except LoanError:
        return None
    end, would_end = schedule.rows[-1].date, plain.rows[-1].date
    return Savings(
        cents(plain.total_interest) - cents(schedule.total_interest),
        len(plain.amounts_due) - len(schedule.amounts_due),
        whole_months(end, would_end),
        would_end,
        schedule.total_premium - plain.total_premium,
    )
