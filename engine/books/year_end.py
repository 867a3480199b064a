"""A loan in the books: its figures at each month end and fiscal year end.

A closing day includes its own interest, and a payment due on it counts as made. Each figure is a
difference of running totals in cents, so the months and the years add up to the loan's totals.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from engine.amortization.schedule import Schedule
from engine.basics import words
from engine.basics.errors import LoanError
from engine.basics.money import ZERO, exact
from engine.basics.records import WithAttributes
from engine.books.position import MATURITY_YEARS, Books, Maturity, falling_due, month_end
from engine.conventions.frequency import LAST_DAY, years_on

__all__ = [
    "DECEMBER",
    "MATURITY_YEARS",
    "Closing",
    "Maturity",
    "books_to_year_end",
    "closings",
    "fiscal_year",
    "fiscal_year_end",
    "fiscal_year_ends",
    "maturities",
    "month_ends",
    "months_of",
    "total",
    "year_closings",
    "year_ends",
]

DECEMBER = 12


class _Fields(NamedTuple):
    end: date
    interest_paid: Decimal
    interest_expense: Decimal
    accrued_interest: Decimal
    prepaid_interest: Decimal
    principal_paid: Decimal
    balance: Decimal
    current_portion: Decimal
    long_term_portion: Decimal


class Closing(WithAttributes, _Fields):
    """The month or year that closes on `end`, in cents.

    Interest is `accrued` when charged but not yet paid, and `prepaid` when paid ahead. Interest
    that joins the balance counts as paid and as negative principal, but not in the `cash` figures.
    Programs unpack a closing into its nine fields, so the figures below are attributes only.
    """

    draws: Decimal = ZERO
    capitalized_interest: Decimal = ZERO
    cash_interest: Decimal = ZERO
    cash_principal: Decimal = ZERO
    escrow_paid: Decimal = ZERO
    fee_amortization: Decimal = ZERO
    unamortized_fees: Decimal = ZERO
    carrying_amount: Decimal = ZERO
    # On the accrual basis, and what is unpaid of the two at the end.
    late_charges: Decimal = ZERO
    unused_fees: Decimal = ZERO
    accrued_charges: Decimal = ZERO
    # Prepayment premiums and the fees that a payoff wrote off, and their sum.
    premiums_paid: Decimal = ZERO
    fees_written_off: Decimal = ZERO
    extinguishment_loss: Decimal = ZERO
    # The unamortized fees beyond the balance.
    fee_asset: Decimal = ZERO
    # The balance, less the principal that is past due.
    scheduled_balance: Decimal | None = None
    # At a year end, when the balance falls due.
    maturities: tuple[Maturity, ...] = ()


def month_ends(schedule: Schedule) -> list[Closing]:
    """Every month from the loan's start to its last payment."""
    books = books_to_year_end(schedule)
    return closings(books, books.month_ends())


def year_ends(schedule: Schedule, month: int = DECEMBER) -> list[Closing]:
    """Every fiscal year of the loan, for years that end on the last day of `month`."""
    return year_closings(books_to_year_end(schedule, month), month)


def books_to_year_end(schedule: Schedule, month: int = DECEMBER, day: date = date.min) -> Books:
    """A loan's books. One that matured unpaid is followed to the end of a fiscal year.

    That is the year in which its history ends, or the one that holds a later `day`.
    """
    last_known = max(schedule.loan.as_paid_through or schedule.loan.start, day)
    return Books(schedule, fiscal_year_end(last_known, month))


def year_closings(books: Books, month: int = DECEMBER) -> list[Closing]:
    """The same from a loan's books. Each has its `maturities`."""
    return closings(books, fiscal_year_ends(books, month), with_maturities=True)


def fiscal_year_end(day: date, month: int = DECEMBER) -> date:
    """The end of the fiscal year that a day is in."""
    if month not in range(1, 13):
        raise LoanError("year_end_month", "The year-end month must be from 1 to 12.")
    return day + relativedelta(years=int(day.month > month), month=month, day=LAST_DAY)


def fiscal_year_ends(books: Books, month: int = DECEMBER) -> list[date]:
    first, last = (fiscal_year_end(day, month) for day in (books.loan.start, books.last_month_end))
    return [years_on(first, years) for years in range(last.year - first.year + 1)]


def fiscal_year(years: Sequence[Closing], year: int | None = None) -> Closing:
    """The fiscal year that ends in a calendar year; by default, the loan's first."""
    for closing in years:
        if year in (None, closing.end.year):
            return closing
    first, last = words.day(years[0].end), words.day(years[-1].end)
    known = f"year ends run from {first} to {last}" if years[1:] else f"only year end is {first}"
    raise LoanError("fiscal_year", f"This loan has no year end in {year}. Its {known}.")


def months_of(months: Iterable[Closing], year: Closing) -> list[Closing]:
    """The months that fall within a fiscal year."""
    before = month_end(year.end, -12)
    return [month for month in months if before < month.end <= year.end]


def maturities(years: Sequence[Closing], year: Closing) -> list[Maturity]:
    """When a year end's balance falls due: in each of the next five years, then after."""
    if year.maturities:
        return list(year.maturities)
    # A closing that a program built itself has only the later years' balances to go by.
    balances = {closing.end: closing.balance for closing in years}
    ends = [years_on(year.end, later) for later in range(1, MATURITY_YEARS + 1)]
    return falling_due(year.balance, [(end, balances.get(end, ZERO)) for end in ends])


@exact
def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO)


@exact
def closings(
    books: Books, ends: Iterable[date], after: date = date.min, with_maturities: bool = False
) -> list[Closing]:
    """The periods that end on some days. The first begins with the loan, or `after` a day."""
    found = []
    before = books.at(after) if after >= books.loan.start else books.opening
    for end in ends:
        now, due = books.at(end), tuple(books.maturities(end)) if with_maturities else ()
        current = due[0].principal if due else books.current_portion(end)
        paid, draws = now.interest_paid - before.interest_paid, now.advanced - before.advanced
        repaid = before.balance + draws - now.balance
        capitalized = now.capitalized - before.capitalized
        closing = Closing(
            end=end,
            interest_paid=paid,
            interest_expense=now.interest_charged - before.interest_charged,
            accrued_interest=now.accrued_interest,
            prepaid_interest=now.prepaid_interest,
            principal_paid=repaid,
            balance=now.balance,
            current_portion=current,
            long_term_portion=now.balance - current,
        )
        closing = closing._replace(
            draws=draws,
            capitalized_interest=capitalized,
            cash_interest=paid - capitalized,
            cash_principal=repaid + capitalized,
            escrow_paid=now.escrow_paid - before.escrow_paid,
            fee_amortization=now.fees_amortized - before.fees_amortized,
            unamortized_fees=now.unamortized_fees,
            carrying_amount=now.carrying_amount,
            late_charges=now.late_charges - before.late_charges,
            unused_fees=now.unused_fees - before.unused_fees,
            accrued_charges=now.accrued_charges,
            premiums_paid=now.premiums_paid - before.premiums_paid,
            fees_written_off=now.fees_written_off - before.fees_written_off,
            extinguishment_loss=now.extinguishment_loss - before.extinguishment_loss,
            fee_asset=now.fee_asset,
            scheduled_balance=books.scheduled_balance(end),
            maturities=due,
        )
        found.append(closing)
        before = now
    return found
