"""The step-down premium on principal that is paid before it is due."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from operator import attrgetter

from engine.amortization.schedule import Row
from engine.basics.money import ZERO, cents, exact
from engine.conventions.frequency import add_months, whole_months
from engine.terms.loan import Loan

_DATE = attrgetter("date")


def loan_year(loan: Loan, on: date) -> int:
    """1 until the first anniversary of the start, 2 from that day, and so on."""
    return whole_months(loan.start, on) // 12 + 1 if on >= loan.start else 0


def premium_percent(loan: Loan, on: date) -> Decimal:
    """Nothing is prepaid from the maturity on."""
    if not loan.premium or on >= loan.last_due_date:
        return ZERO
    year = loan_year(loan, on)
    return loan.premium[year - 1] if 1 <= year <= len(loan.premium) else ZERO


@exact
def free_amount(loan: Loan, rows: Sequence[Row], on: date) -> Decimal:
    """What can still be prepaid free in the loan year, after the rows through a day."""
    if not loan.premium_free:
        return ZERO
    year_start = add_months(loan.start, 12 * (loan_year(loan, on) - 1))
    in_year = rows[bisect_left(rows, year_start, key=_DATE) : bisect_right(rows, on, key=_DATE)]
    lent = sum([draw.amount for draw in loan.draws if draw.date <= on], loan.principal)
    allowance = cents((loan.commitment or lent) * loan.premium_free / 100)
    return max(allowance - sum([row.extra for row in in_year], ZERO), ZERO)


@exact
def premium_on(loan: Loan, rows: Sequence[Row], on: date, principal: Decimal) -> Decimal:
    """The premium for prepaying some principal, after the rows through that day."""
    if not (percent := premium_percent(loan, on)):
        return ZERO
    return cents(max(principal - free_amount(loan, rows, on), ZERO) * percent / 100)


def with_premiums(loan: Loan, rows: Sequence[Row]) -> list[Row]:
    """The rows, with the premium on each extra. A payoff that included its own keeps that."""
    charged: list[Row] = []
    for row in rows:
        if row.extra and not row.premium:
            row = row._replace(premium=premium_on(loan, charged, row.date, row.extra))
        charged.append(row)
    return charged
