"""Where a loan stands in the books at the end of any day."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from engine.amortization.ledger import Ledger
from engine.amortization.outlook import Outlook
from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize_lenient
from engine.basics.money import ZERO, cents, exact
from engine.books import charges
from engine.books.escrow import escrows
from engine.books.fees import Fees
from engine.conventions.frequency import LAST_DAY, day_in_month, month_index, years_on
from engine.terms.as_of import last_news, unpaid_through

MATURITY_YEARS = 5
_DAY = timedelta(1)


class Position(NamedTuple):
    """In cents. All but `balance` and `unamortized_fees` are totals since the loan's start.

    `interest_paid` includes what was `capitalized`. `interest_charged`, `late_charges` and
    `unused_fees` are what has arisen, paid or not.
    """

    advanced: Decimal = ZERO
    balance: Decimal = ZERO
    interest_paid: Decimal = ZERO
    capitalized: Decimal = ZERO
    interest_charged: Decimal = ZERO
    unamortized_fees: Decimal = ZERO
    fees_amortized: Decimal = ZERO
    late_charges: Decimal = ZERO
    late_charges_paid: Decimal = ZERO
    unused_fees: Decimal = ZERO
    unused_fees_paid: Decimal = ZERO
    escrow_paid: Decimal = ZERO
    premiums_paid: Decimal = ZERO
    # By a payoff. They are no part of `fees_amortized`.
    fees_written_off: Decimal = ZERO

    @property
    @exact
    def repaid(self) -> Decimal:
        """The principal paid in cash."""
        return self.advanced + self.capitalized - self.balance

    @property
    @exact
    def accrued_interest(self) -> Decimal:
        return max(self.interest_charged - self.interest_paid, ZERO)

    @property
    @exact
    def prepaid_interest(self) -> Decimal:
        return max(self.interest_paid - self.interest_charged, ZERO)

    @property
    @exact
    def accrued_charges(self) -> Decimal:
        """Late charges and unused fees that are not yet paid."""
        return self.late_charges - self.late_charges_paid + self.unused_fees - self.unused_fees_paid

    @property
    @exact
    def carrying_amount(self) -> Decimal:
        return max(self.balance - self.unamortized_fees, ZERO)

    @property
    @exact
    def fee_asset(self) -> Decimal:
        """The unamortized fees beyond the balance, as on an unused line of credit (ASU 2015-15)."""
        return max(self.unamortized_fees - self.balance, ZERO)

    @property
    @exact
    def extinguishment_loss(self) -> Decimal:
        return self.premiums_paid + self.fees_written_off


class Maturity(NamedTuple):
    """The principal that falls due in the year to `end`; with no `end`, in all later years."""

    end: date | None
    principal: Decimal


class Books:
    """A schedule, ready to be asked about any day. A day includes its own interest and payments."""

    @exact
    def __init__(self, schedule: Schedule, through: date | None = None) -> None:
        """A loan that matured unpaid has no last month. Its months are listed `through` a day."""
        self.schedule, self.loan, self._through = schedule, schedule.loan, through
        # The rows that the books record.
        rows = self.rows = schedule.rows[:-1] if schedule.is_overdue else schedule.rows
        self._outlook, self._last_news = Outlook(self.loan), last_news(self.loan)
        self.escrows = escrows(schedule)[: len(rows)]
        self._escrow = charges.Running(zip([row.date for row in rows], self.escrows, strict=True))
        self._capitalized = charges.Running((r.date, -r.principal) for r in rows if r.principal < 0)
        self._late_paid = charges.Running((row.date, row.late_charge) for row in rows)
        self._read(schedule)
        self._cover(max(through or date.min, schedule.rows[-1].date))

    def _read(self, schedule: Schedule) -> None:
        self.ledger = Ledger(schedule)
        self._late, self._unused = charges.late_charges(schedule), charges.UnusedFees(schedule)

    def _cover(self, day: date) -> None:
        """A loan that matured unpaid is read as if it were repaid on an anniversary after a day."""
        if self.schedule.is_overdue and day + _DAY >= self.ledger.schedule.rows[-1].date:
            maturity = self.loan.last_due_date
            last = max(day, self.loan.as_paid_through or day)
            repaid = years_on(maturity, last.year - maturity.year + MATURITY_YEARS)
            self._read(amortize_lenient(unpaid_through(self.loan, repaid - _DAY)))

    @cached_property
    def fees(self) -> Fees:
        return Fees(self.ledger.schedule)

    @property
    def effective_rate(self) -> Decimal | None:
        """In percent, on the note's day count. None without fees, or for a straight line."""
        return self.fees.rate

    def rate_on(self, day: date) -> Decimal:
        """The rate on a day. A floating one goes on moving while a matured loan is unpaid."""
        self._cover(day)
        return self.ledger.schedule.loan.rate_on(day)

    @property
    def opening(self) -> Position:
        """On the morning of the start date, with the principal advanced."""
        loan = self.loan
        return Position(
            advanced=loan.principal,
            balance=loan.principal,
            interest_charged=loan.opening_interest or ZERO,
            unamortized_fees=loan.closing_costs,
        )

    @exact
    def at(self, day: date) -> Position:
        if day < self.loan.start:
            return self.opening if self.loan.began_earlier else Position()
        self._cover(day)
        ledger, unamortized = self.ledger, self.fees.unamortized(day)
        written_off = self.fees.written_off(day)
        return Position(
            advanced=self.loan.principal + ledger.drawn(day),
            balance=cents(ledger.balance(day)),
            interest_paid=cents(ledger.interest_paid(day)),
            capitalized=self._capitalized.through(day),
            interest_charged=self._interest_charged(day),
            unamortized_fees=unamortized,
            fees_amortized=self.fees.amount - unamortized - written_off,
            late_charges=self._late.through(day),
            late_charges_paid=self._late_paid.through(day),
            unused_fees=self._unused.charged(day),
            unused_fees_paid=self._unused.paid.through(day),
            escrow_paid=self._escrow.through(day),
            premiums_paid=ledger.premiums_paid(day),
            fees_written_off=written_off,
        )

    @exact
    def follows_rows(self, day: date) -> bool:
        """Whether the interest through a day is just what the schedule's rows charge for its days.

        A late payment can put that differently, and the books then catch up in a later period.
        """
        return self._interest_charged(day) == cents(self.ledger.interest_charged(day + _DAY))

    def _interest_charged(self, day: date) -> Decimal:
        owed = self._outlook.provisional_interest(day) if self.schedule.installments else None
        if owed is not None:
            return cents(self.ledger.interest_paid(day) + owed)
        return cents(self.ledger.interest_charged(day + _DAY))

    def maturities(self, day: date) -> list[Maturity]:
        """When a day's balance falls due: in each of the next five years, then after.

        This follows the contract as it stood that day (ASC 470-10), so nothing later changes it.
        """
        return self._falling_due(day, MATURITY_YEARS)

    def current_portion(self, day: date) -> Decimal:
        """Of a day's balance, what is past due or falls due in the next twelve months."""
        # A statement's opening figures stand for every earlier day.
        return self._falling_due(max(day, self.loan.start - _DAY), 1)[0].principal

    def _falling_due(self, day: date, years: int) -> list[Maturity]:
        self._cover(day)
        ends = [years_on(day, later) for later in range(1, years + 1)]
        if day < self.loan.start:
            owed = self.loan.principal if self.loan.began_earlier else ZERO
            not_due = self._outlook.balances(self.loan.start, ends) if owed else [ZERO] * years
        else:
            owed, not_due = cents(self.ledger.balance(day)), self._contract_balances(day, ends)
        return falling_due(owed, list(zip(ends, map(cents, not_due), strict=True)))

    def _contract_balances(self, day: date, ends: list[date]) -> list[Decimal]:
        if day >= self._last_news and not self.schedule.is_overdue:
            return list(map(self.ledger.balance, ends))  # The rest of the schedule is the contract.
        return self._outlook.balances(day, ends)

    @exact
    def scheduled_balance(self, day: date) -> Decimal:
        """A day's balance, less the principal in the installments that are due and unpaid."""
        self._cover(day)
        behind = self._outlook.principal_behind(day) if self.schedule.installments else ZERO
        return max(cents(self.ledger.balance(day) - behind), ZERO)

    @cached_property
    def last_month_end(self) -> date:
        """Interest that was paid ahead can still be running when the loan is repaid."""
        if self.schedule.is_overdue:
            return month_end(max(self.loan.as_paid_through or date.min, self._through or date.min))
        end = month_end(max(self.schedule.rows[-1].date, self.schedule.periods.bounds[0] - _DAY))
        everything = self.ledger.interest_charged(date.max)
        while self.ledger.interest_charged(end + _DAY) != everything:
            end = month_end(end, 1)
        return end

    def month_ends(self, first: date = date.min, last: date = date.max) -> Iterator[date]:
        """The loan's month ends, from one day to another."""
        if last == date.max or not self.schedule.is_overdue:
            last = min(last, self.last_month_end)
        end = month_end(max(first, self.loan.start))
        while end <= last:
            yield end
            end = month_end(end, 1)


def month_end(day: date, months: int = 0) -> date:
    """The end of a day's month, or of one some months on."""
    return day_in_month(month_index(day) + months, LAST_DAY)


@exact
def falling_due(balance: Decimal, not_due: Sequence[tuple[date, Decimal]]) -> list[Maturity]:
    """A balance by the year in which it falls due, given what is not yet due at each year's end."""
    found = []
    for end, later in not_due:
        # Interest added to the balance later on is no part of this debt.
        found.append(Maturity(end, max(balance - max(later, ZERO), ZERO)))
        balance -= found[-1].principal
    return [*found, Maturity(None, balance)]
