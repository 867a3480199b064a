"""Debt service coverage: a year's net operating income over that year's payments."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine.amortization.periods import interest_only_count
from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize_lenient
from engine.analysis.revision import as_planned, contractual, scaled
from engine.basics import values
from engine.basics.errors import LoanError
from engine.basics.money import CENT, MAX_AMOUNT, ZERO, cents, exact
from engine.basics.search import largest
from engine.terms.loan import Loan

MAX_COVERAGE = 100


class CoverageYear(NamedTuple):
    """A loan year. `income` is prorated for a part year, and `ratio` is None with nothing to pay.

    `balloon` is what the last payment adds to a regular one. Lenders leave it out of debt service.
    """

    year: int
    end: date
    income: Decimal
    debt_service: Decimal
    balloon: Decimal
    ratio: Decimal | None


@exact
def coverage(schedule: Schedule, income: Decimal) -> list[CoverageYear]:
    """Coverage in each loan year, on the contractual payments."""
    income = values.argument("income", values.amount, income)
    loan, payments = schedule.loan, contractual(schedule).payments
    amounts = [cents(row.payment) + row.unused_fee for row in payments]
    balloon, interest_only = ZERO, interest_only_count(loan, schedule.periods)
    if len(payments) > 1:
        all_interest = not payments[-2].principal and len(payments) <= interest_only + 1
        regular = next(
            (x for x in reversed(amounts[:-1]) if x or not (loan.skips or loan.payment_changes)),
            ZERO,
        )
        if all_interest:
            regular = cents(payments[-1].interest) + payments[-1].unused_fee
        balloon = max(amounts[-1] - regular, ZERO)
    years = []
    for year, first in enumerate(range(0, len(amounts), loan.per_year), 1):
        paid = amounts[first : first + loan.per_year]
        excess = balloon if first + len(paid) == len(amounts) else ZERO
        service, share = sum(paid, ZERO) - excess, income * len(paid) / loan.per_year
        end = payments[first + len(paid) - 1].date
        ratio = share / service if service else None
        years.append(CoverageYear(year, end, cents(share), service, excess, ratio))
    return years


def read_ratio(value: object) -> Decimal:
    ratio = values.number(value)
    if not CENT <= ratio <= MAX_COVERAGE:
        raise ValueError(f"Coverage must be from {CENT} to {MAX_COVERAGE}, such as 1.25.")
    return ratio


@exact
def largest_loan(loan: Loan, income: Decimal, ratio: Decimal) -> Decimal:
    """The largest amount, on the loan's other terms, whose coverage is `ratio` or more every year.

    The payment is sized for each amount, even where the loan has a written one. The answer stops
    at the largest loan covered. With draws it is all that is advanced: see `scaled`.
    """
    ratio = values.argument("coverage", read_ratio, ratio)
    bare = replace(as_planned(loan), payment=None, extras=(), fees=ZERO, points=ZERO)
    sized = [
        change
        for change in loan.payment_changes
        if not isinstance(change.payment, Decimal) or not change.payment
    ]
    bare = replace(bare, payment_changes=tuple(sized), opening_interest=None, charges=())
    top = int(MAX_AMOUNT) * 100

    def lowest(hundredths: int) -> Decimal | None:
        years = coverage(amortize_lenient(scaled(bare, Decimal(hundredths) / 100)), income)
        return min((year.ratio for year in years if year.ratio is not None), default=None)

    def fits(hundredths: int) -> bool:
        found = lowest(hundredths)
        return found is None or found >= ratio

    # Debt service is all but proportional to the amount, which makes for a close first guess.
    guess = min(int(loan.advances * 100), top)
    for _ in range(2):
        found = lowest(guess)
        guess = top if found is None else min(max(int(guess * found / ratio), 1), top)
    if (best := largest(fits, 1, top, guess)) < 1:
        raise LoanError("income", "This income is too small to cover any loan.")
    return cents(Decimal(best) / 100)
