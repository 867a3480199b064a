"""One of a company's loans on a day, as its debt schedule and its statements show it.

Each figure is a difference of the running totals that the loan's year-end figures come from.
"""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from decimal import Decimal
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple, TypeVar

from engine.amortization.amendments import amendments
from engine.amortization.owed import Arrears, owed_on
from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize_lenient
from engine.basics.errors import LoanError
from engine.basics.money import ZERO, cents, exact
from engine.books.position import Books, Maturity, Position, month_end
from engine.books.year_end import DECEMBER
from engine.conventions.frequency import years_on
from engine.terms.as_of import as_it_stood, last_news
from engine.terms.loan import Loan


class Status(StrEnum):
    CURRENT = "current"
    DELINQUENT = "delinquent"
    REPAID = "repaid"
    NOT_STARTED = "not_started"


class Balances(NamedTuple):
    """What stands on the balance sheet at the end of a day."""

    balance: Decimal = ZERO
    current_portion: Decimal = ZERO
    long_term_portion: Decimal = ZERO
    accrued_interest: Decimal = ZERO
    prepaid_interest: Decimal = ZERO
    unamortized_fees: Decimal = ZERO
    # Where those fees stand: they come off the long-term portion, then off the current portion,
    # and the rest is an asset.
    fees_off_long_term: Decimal = ZERO
    fees_off_current: Decimal = ZERO
    fee_asset: Decimal = ZERO


class Flows(NamedTuple):
    """What happens between two days.

    `repaid`, `cash_interest`, `charges`, `escrow` and `premiums` are cash paid. `charges` are late
    charges, the lender's other fees, and unused fees.
    """

    borrowed: Decimal = ZERO
    capitalized: Decimal = ZERO
    repaid: Decimal = ZERO
    interest_expense: Decimal = ZERO
    cash_interest: Decimal = ZERO
    fee_amortization: Decimal = ZERO
    charges: Decimal = ZERO
    escrow: Decimal = ZERO
    premiums: Decimal = ZERO
    fees_written_off: Decimal = ZERO

    @property
    @exact
    def paid(self) -> Decimal:
        return self.repaid + self.cash_interest + self.charges + self.escrow + self.premiums

    @property
    @exact
    def extinguishment_loss(self) -> Decimal:
        return self.premiums + self.fees_written_off


class Balloon(NamedTuple):
    date: date
    amount: Decimal


class Debt(NamedTuple):
    """`opening` is at the last fiscal year end before the day, and `year` runs from there.

    `payment` is the next regular installment of principal and interest, and None if the only one
    is the `balloon`, or the loan matured unpaid. `coming` has an entry for each of
    `coming_months`. These and the `maturity` follow the `contract`, which is the schedule as the
    loan stood on the day.
    """

    schedule: Schedule
    status: Status
    rate: Decimal
    payment: Decimal | None
    past_due: Decimal
    balloon: Balloon | None
    opening: Balances
    year: Flows
    closing: Balances
    maturities: list[Maturity]
    coming: list[Flows]
    contract: Schedule | None = None
    maturity: date | None = None
    effective_rate: Decimal | None = None

    @property
    def loan(self) -> Loan:
        return self.schedule.loan

    @property
    def is_open(self) -> bool:
        return self.status in (Status.CURRENT, Status.DELINQUENT)

    @property
    def in_the_year(self) -> bool:
        """Whether the fiscal year's statements have anything to say of it."""
        return self.is_open or any(self.opening) or any(self.year)


Sums = TypeVar("Sums", Balances, Flows)


@exact
def added(kind: type[Sums], parts: Iterable[Sums]) -> Sums:
    return kind(*(sum(column, ZERO) for column in zip(*parts, strict=True)))


def year_end_before(day: date, month: int = DECEMBER) -> date:
    """The last day of the fiscal year before the one that holds `day`."""
    return month_end(day, -((day.month - month - 1) % 12) - 1)


def coming_months(on: date) -> list[date]:
    """The ends of the calendar months that the next twelve months cover. The last may be cut."""
    ends = (month_end(on, months) for months in range(12))
    return [*(end for end in ends if end > on), years_on(on, 1)]


@exact
def debt(schedule: Schedule, on: date, year_end_month: int = DECEMBER) -> Debt:
    """A payment due on the day counts as made, unless the loan's history covers the day."""
    loan, books = schedule.loan, Books(schedule)
    since, started = year_end_before(on, year_end_month), on >= loan.start
    then, now = (books.at(since), books.at(on)) if started else (Position(), Position())
    contract = _as_it_stood(schedule, on) if started else schedule
    arrears = owed_on(loan, on)[1] if started and loan.as_paid_through else Arrears()
    status, last = _status(contract, on, arrears), balloon(contract)
    is_open = status in (Status.CURRENT, Status.DELINQUENT)
    opening = _balances(then, books.current_portion(since) if then.balance else ZERO)
    closing = _balances(now, books.current_portion(on) if now.balance else ZERO)
    rate_day = on if contract.is_overdue else min(max(on, loan.start), contract.rows[-1].date)
    return Debt(
        schedule=schedule,
        status=status,
        rate=books.rate_on(rate_day),
        payment=_payment(contract, on, bool(last)) if is_open else None,
        past_due=cents(arrears.past_due),
        balloon=last if is_open and last and last.date > on else None,
        opening=opening,
        year=_flows(then, now),
        closing=closing,
        maturities=[
            due if started else due._replace(principal=ZERO) for due in books.maturities(on)
        ],
        coming=_coming(books if contract is schedule else Books(contract), on),
        contract=contract,
        maturity=loan.maturity_on(on),
        effective_rate=books.effective_rate,
    )


def _as_it_stood(schedule: Schedule, on: date) -> Schedule:
    if on < last_news(schedule.loan):
        with suppress(LoanError):  # Without its later extras, the balance may run away.
            return amortize_lenient(as_it_stood(schedule.loan, on))
    return schedule


def _coming(books: Books, on: date) -> list[Flows]:
    """What is to be paid in each coming month. All of a matured loan is due at once."""
    ends, now = coming_months(on), books.at(on)
    if on < books.loan.start:
        return [Flows() for _ in ends]
    if books.schedule.is_overdue:
        due = Flows(
            repaid=now.balance, cash_interest=now.accrued_interest, charges=now.accrued_charges
        )
        return [due, *(Flows() for _ in ends[1:])]
    return [_flows(*pair) for pair in pairwise([now, *map(books.at, ends)])]


@exact
def balloon(schedule: Schedule) -> Balloon | None:
    """The installment at maturity, if it is mostly principal and over twice the one before."""
    last, due = len(schedule.periods.due), schedule.amounts_due
    if last not in due:
        return None
    usual = next((amount for n, amount in reversed(due.items()) if amount and n < last), ZERO)
    principal = sum([row.principal for row in schedule.rows if row.number == last], ZERO)
    if due[last] <= 2 * usual or 2 * principal <= due[last]:
        return None
    return Balloon(schedule.periods.paid[-1], cents(due[last]))


def _status(schedule: Schedule, on: date, arrears: Arrears) -> Status:
    """An installment makes a loan delinquent once its days of grace have run out."""
    loan = schedule.loan
    if on < loan.start:
        return Status.NOT_STARTED
    if cents(arrears.past_grace):
        return Status.DELINQUENT
    # A line of credit is still there to draw on when nothing is owed, as is a loan not yet drawn.
    can_draw = (loan.commitment or not loan.advances) and on < loan.last_due_date
    runs = on < schedule.rows[-1].date or can_draw
    return Status.CURRENT if runs or schedule.is_overdue else Status.REPAID


def _payment(schedule: Schedule, on: date, has_balloon: bool) -> Decimal | None:
    dates = schedule.periods.paid
    if schedule.is_overdue:
        return None
    if on >= schedule.rows[-1].date:
        return ZERO
    irregular = schedule.skipped | _with_occasional_principal(schedule)
    regular = [
        (dates[number - 1], amount)
        for number, amount in schedule.amounts_due.items()
        if number not in irregular and not (has_balloon and number == len(dates))
    ]
    if not regular:
        return None
    return cents(next((amount for due, amount in regular if due > on), regular[-1][1]))


def _with_occasional_principal(schedule: Schedule) -> set[int]:
    """The installments that have required principal, where those beside them have none."""
    loan = schedule.loan
    required = amendments(
        loan, schedule.periods, loan.interest_only, schedule.skipped
    ).principal_due
    return {n for n in required if n - 1 not in required and n + 1 not in required}


def _balances(position: Position, current: Decimal) -> Balances:
    off_long_term = min(position.unamortized_fees, position.balance - current)
    return Balances(
        balance=position.balance,
        current_portion=current,
        long_term_portion=position.balance - current,
        accrued_interest=position.accrued_interest,
        prepaid_interest=position.prepaid_interest,
        unamortized_fees=position.unamortized_fees,
        fees_off_long_term=off_long_term,
        fees_off_current=position.unamortized_fees - off_long_term - position.fee_asset,
        fee_asset=position.fee_asset,
    )


def _flows(before: Position, after: Position) -> Flows:
    def change(name: str) -> Decimal:
        return Decimal(getattr(after, name) - getattr(before, name))

    return Flows(
        borrowed=change("advanced"),
        capitalized=change("capitalized"),
        repaid=change("repaid"),
        interest_expense=change("interest_charged"),
        cash_interest=change("interest_paid") - change("capitalized"),
        fee_amortization=change("fees_amortized"),
        charges=change("late_charges_paid") + change("unused_fees_paid"),
        escrow=change("escrow_paid"),
        premiums=change("premiums_paid"),
        fees_written_off=change("fees_written_off"),
    )
