"""What it takes to pay a loan off on a given day."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from engine.amortization.premium import loan_year, premium_on, premium_percent
from engine.amortization.schedule import Schedule
from engine.analysis.standing import assumes_nothing_paid, standing
from engine.basics import values, words
from engine.basics.errors import LoanError
from engine.basics.money import ZERO, cents, exact
from engine.conventions.frequency import LAST_DAY, whole_months
from engine.terms.loan import Loan

__all__ = [
    "Payoff",
    "YieldMaintenance",
    "loan_year",
    "payoff",
    "premium_percent",
    "step_down_premium",
]


class YieldMaintenance(NamedTuple):
    """The working of a yield-maintenance premium: the greater of `formula` and `floor`."""

    treasury_yield: Decimal
    months: int
    factor: Decimal
    formula: Decimal
    floor: Decimal


class Payoff(NamedTuple):
    on: date
    principal: Decimal
    accrued_interest: Decimal
    premium: Decimal
    total: Decimal
    per_diem: Decimal
    yield_maintenance: YieldMaintenance | None = None
    late_charges: Decimal = ZERO
    unused_fee: Decimal = ZERO


def step_down_premium(loan: Loan, balance: Decimal, on: date) -> Decimal:
    """The premium for paying off a balance, if nothing was prepaid earlier in the loan year."""
    return premium_on(loan, (), on, balance)


@exact
def payoff(
    schedule: Schedule,
    on: date,
    treasury_yield: Decimal | None = None,
    yield_maintenance_end: date | None = None,
) -> Payoff:
    """A payoff quote, in cents, on what `standing` takes to be owed.

    With a `treasury_yield`, yield maintenance takes the place of the loan's step-down premium.
    Its period runs to maturity unless `yield_maintenance_end` says otherwise.
    """
    loan = schedule.loan
    on = values.argument("on", values.day, on)
    if on < loan.start:
        raise LoanError(
            "on",
            f"The payoff date ({words.day(on)}) cannot come before the start date "
            f"({words.day(loan.start)}).",
        )
    now = standing(schedule, on)
    balance, rate = now.balance, now.rate
    working = None
    if treasury_yield is not None:
        treasury_yield = values.argument("treasury_yield", values.percent, treasury_yield)
        end = _period_end(loan, yield_maintenance_end)
        if on < end:
            working = _yield_maintenance(balance, rate, treasury_yield, on, end)
        premium = max(working.formula, working.floor) if working else ZERO
    elif yield_maintenance_end is not None:
        raise LoanError("treasury_yield", "Yield maintenance needs the Treasury yield.")
    else:
        rows = schedule.rows
        if assumes_nothing_paid(schedule, on):
            rows = tuple(filter(schedule.is_made, rows))
        premium = premium_on(loan, rows, on, balance)
    amounts = (balance, now.accrued_interest, premium, now.total + premium, now.per_diem)
    return Payoff(on, *amounts, working, now.late_charges, now.unused_fee)


def _period_end(loan: Loan, given: date | None) -> date:
    if given is None:
        return loan.last_due_date
    end = values.argument("yield_maintenance_end", values.day, given)
    if not loan.start < end <= loan.last_due_date:
        raise LoanError(
            "yield_maintenance_end",
            f"The yield-maintenance period must end after the start ({words.day(loan.start)}) and "
            f"no later than the last payment ({words.day(loan.last_due_date)}).",
        )
    return end


def _yield_maintenance(
    balance: Decimal, rate: Decimal, treasury_yield: Decimal, on: date, end: date
) -> YieldMaintenance:
    """Fannie Mae form 4188 (2009): the whole months left after the end of the payoff's month."""
    months = max(whole_months(on + relativedelta(day=LAST_DAY), end), 0)
    r = treasury_yield / 100
    years = Decimal(months) / 12
    factor = (1 - (1 + r) ** -years) / r if r and months else years
    formula = cents(balance * (rate / 100 - r) * factor)
    return YieldMaintenance(treasury_yield, months, factor, formula, cents(balance / 100))
