"""A history of payments, beside the plan."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize_lenient
from engine.analysis.revision import as_planned
from engine.analysis.standing import standing
from engine.basics.money import cents, exact
from engine.terms.events import Paid
from engine.terms.loan import Loan


class Drift(NamedTuple):
    """The loan as paid, less the loan as planned: what is owed on a day, and the totals."""

    balance: Decimal
    owed: Decimal
    interest: Decimal
    charges: Decimal
    final_payment: Decimal
    ends: date
    planned_end: date


@exact
def on_time(schedule: Schedule, through: date) -> Loan:
    """The loan with its history carried on to a day, by each payment coming as planned."""
    loan, paid = schedule.loan, list(schedule.loan.paid)
    for row in schedule.rows:
        if row.date <= through and row.number != 0 and not schedule.is_made(row):
            if amount := cents(row.received - row.extra - row.premium):
                paid.append(Paid(row.date, amount))
            if row.extra:
                paid.append(Paid(row.date, cents(row.extra), principal=True))
    last = min(through, schedule.rows[-1].date)
    return replace(
        loan, paid=tuple(paid), paid_through=max(last, loan.as_paid_through or loan.start)
    )


@exact
def against_plan(schedule: Schedule, on: date) -> Drift:
    """How far the payments made have taken the loan from its plan, planned extras included."""
    plan = amortize_lenient(as_planned(schedule.loan))
    actual, planned = standing(schedule, on), standing(plan, on)
    return Drift(
        balance=actual.balance - planned.balance,
        owed=actual.total - planned.total,
        interest=cents(schedule.total_interest) - cents(plan.total_interest),
        charges=schedule.total_charges - plan.total_charges,
        final_payment=cents(schedule.final_payment) - cents(plan.final_payment),
        ends=schedule.rows[-1].date,
        planned_end=plan.rows[-1].date,
    )
