"""A company and its loans, read from a browser's saved scenarios and amortized."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from calculator.models import Kind, Scenario
from calculator.rates import held
from calculator.scenarios import facts, inputs, owners, store
from engine import Loan, LoanError, MissingHistory, Schedule, amortize
from engine.books.debt import year_end_before
from engine.books.year_end import DECEMBER
from engine.conventions.frequency import years_on
from engine.conventions.indexes import INDEXES
from engine.terms.events import KINDS

MOST_LOANS = 500
# Payments, events and daily readings of an index, in all the loans together.
MOST_ROWS = 250_000
ROW_LIMIT = f"Together the loans can have {MOST_ROWS:,} payments, events and daily rates"
_READINGS_A_YEAR = 250
_DAYS_A_YEAR = 365


class TooMuch(Exception):
    """The loans are past a limit. Nothing was calculated."""


class Holding(NamedTuple):
    """`key` is its scenario's, and blank in the sample."""

    key: str
    name: str
    schedule: Schedule
    lender: str = ""
    collateral: str = ""
    purpose: str = ""
    accounts: Mapping[str, str] = {}

    @property
    def what_for(self) -> str:
        """The purpose, or else the name, unless that only repeats the lender."""
        return self.purpose or ("" if self.name.casefold() == self.lender.casefold() else self.name)


class Broken(NamedTuple):
    """A loan that cannot be calculated, as when this server lacks the history of its index."""

    key: str
    name: str
    reason: str
    needs_rates: bool = False


class Company(NamedTuple):
    name: str
    year_end_month: int
    holdings: list[Holding]
    broken: Sequence[Broken] = ()

    def usual_day(self, today: date) -> date:
        """The last year end. The coming one in its own month, or if nothing was owed before it."""
        last = year_end_before(today, self.year_end_month)
        owed = any(holding.schedule.loan.start <= last for holding in self.holdings)
        if owed and today.month != self.year_end_month:
            return last
        return years_on(last, 1)


def saved(browser: str) -> list[Scenario]:
    """A browser's own loans. Raises `TooMuch`."""
    count = (found := store.my_loans(browser)).count()
    if count > MOST_LOANS:
        raise TooMuch(f"A debt schedule can hold {MOST_LOANS} loans, and yours has {count:,}.")
    return list(found)


def of(browser: str, scenarios: Iterable[Scenario]) -> Company:
    """Raises `TooMuch`."""
    loans, holdings, broken = [], [], []
    for scenario in scenarios:
        try:
            loans.append((scenario, inputs.read(Kind.LOAN, scenario.inputs).offers[0].loan))
        except inputs.Unreadable as error:
            broken.append(Broken(scenario.key, scenario.name, str(error)))
    if (rows := sum(rows_of(loan) for _, loan in loans)) > MOST_ROWS:
        raise TooMuch(f"{ROW_LIMIT}, and yours have {rows:,}.")
    for scenario, loan in loans:
        known = {name: getattr(scenario, name) for name in (*facts.TEXTS, "accounts")}
        try:
            holdings.append(Holding(scenario.key, scenario.name, amortize(loan), **known))
        except LoanError as error:
            reason, needs_rates = error.message, False
            if isinstance(error, MissingHistory):
                reason = held.missing_on_a_page(loan.index or "", reason)
                needs_rates = held.can_load(loan.index or "")
            broken.append(Broken(scenario.key, scenario.name, reason, needs_rates))
    owner = owners.find(browser)
    name, month = (owner.company, owner.year_end_month) if owner else ("", None)
    return Company(name, month or DECEMBER, holdings, broken)


def rows_of(loan: Loan) -> int:
    renewed = (loan.last_due_date - loan.first_maturity).days * loan.per_year // _DAYS_A_YEAR
    payments = loan.payment_count + renewed
    daily = bool(loan.index and INDEXES[loan.index].daily and loan.reset == "daily")
    readings = _READINGS_A_YEAR * payments // loan.per_year if daily else 0
    return payments + sum(len(getattr(loan, events)) for events in KINDS) + readings
