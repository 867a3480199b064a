"""What each row's interest accrued on, by the lender's own balances and dates."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from engine.amortization import accrual
from engine.amortization.day_counter import day_counter
from engine.amortization.interest import InterestAccrual, Rates
from engine.amortization.periods import term_periods
from engine.amortization.schedule import Piece
from engine.amortization.timeline import counts_on
from engine.basics.money import ONE, ZERO
from engine.check.calendars import Calendar, Numbers
from engine.check.sums import Entry, Ledger
from engine.terms.loan import Loan

_ONE_PERCENT = Rates([], [ONE])


class Accrual(NamedTuple):
    """The entry at `place` pays for `since` to `until`, on a balance and its dated changes."""

    place: int
    entry: Entry
    since: date
    until: date
    balance: Decimal
    changes: tuple[tuple[date, Decimal], ...]


class Basis:
    """A calendar, a day count and a way to apply payments: all of a rule but its rate.

    `loan` carries them, so that the engine's own accrual measures the days. Raises `LoanError`.
    """

    def __init__(
        self, ledger: Ledger, numbers: Numbers, calendar: Calendar, start: date | None, **terms: Any
    ) -> None:
        self.ledger, self.numbers, self.calendar, self.terms = ledger, numbers, calendar, terms
        first, last = ledger.entries[0].line.date, ledger.entries[-1].line.date
        count = max(filter(None, numbers))
        [regular_start] = calendar.due(0, 1)
        if numbers[0] == 0:
            start, terms = first or start, terms | {"odd_days": "closing"}
        # Without a start, the first period is taken to be whole until its interest says otherwise.
        self.start_known = start is not None
        if last and not calendar.regular:
            per_year = calendar.series.frequency.per_year
            count = max(count, round((last - regular_start).days * per_year / 365))
        terms = calendar.terms(start or min(regular_start, first or regular_start)) | terms
        terms |= {"term": count, "term_unit": "payments"}
        self.loan = Loan(principal=ONE, rate=ZERO, **terms)
        self.periods = term_periods(self.loan)
        self._counter = day_counter(self.loan, self.periods)
        self._divisor = accrual.divisor(self.loan)

    def accruals(self, most: int | None = None) -> list[Accrual]:
        """One for each of the first `most` entries that pays or adds interest, or should."""
        entries, bounds = self.ledger.entries[:most], self.periods.bounds
        since = moves_on = self.loan.start if self.numbers[0] == 0 else bounds[0]
        balance = owed = entries[0].opening
        found: list[Accrual] = []
        changes: list[tuple[date, Decimal]] = []
        for place, (entry, number) in enumerate(zip(entries, self.numbers, strict=False)):
            # First, how the row before moved the balance: at the period's start, or within it.
            if not entry.follows:
                since, balance, changes = bounds[(number or 1) - 1], entry.opening, []
            elif moves_on == since:
                balance += entry.opening - owed
            elif entry.opening != owed:
                changes.append((moves_on, entry.opening - owed))
            owed = entry.opening
            until, moves_on = self._dates_of(entry, number, since)
            if entry.charged or (number is not None and entry.paid):
                found.append(Accrual(place, entry, since, until, balance, tuple(changes)))
                since = until
                balance += sum(amount for day, amount in changes if day <= since)
                changes = [(day, amount) for day, amount in changes if day > since]
        return found

    def _dates_of(self, entry: Entry, number: int | None, since: date) -> tuple[date, date]:
        """The day that a row's interest runs to, and the day from which it moves the balance."""
        day, apply, due = entry.line.date, self.loan.apply, self.periods.bounds[number or 0]
        if day is None or number == 0 or (number and self.calendar.regular):
            return max(since, due), max(since, due)
        day = day if entry.line.draw else counts_on(day, self.periods)
        pays_off = entry.closing <= 0 and day != self.periods.paid[-1]
        if not number or apply == "received" or (pays_off and (apply == "billed" or day < due)):
            return max(since, day), day
        return max(since, due), due if apply == "due" else day

    def pieces(self, row: Accrual, rates: Rates) -> tuple[Piece, ...]:
        accrued = InterestAccrual(self._counter, rates, row.since, row.balance)
        for change in row.changes:
            accrued.change(*change)
        if row.entry.closing > 0:
            return accrued.accrued_to(row.until)
        # A loan that is repaid between due dates earns a part of that period's interest.
        period_end = next((day for day in self.periods.bounds if day >= row.until), None)
        return accrued.accrued_to(row.until, period_end)

    def total(self, pieces: Sequence[Piece]) -> Decimal:
        """Interest before it is rounded."""
        products = [(p.balance + p.compounded) * (p.earning or p.rate) * p.units for p in pieces]
        return sum(products, ZERO) / self._divisor

    def earned(self, row: Accrual, rates: Rates) -> Decimal:
        return self.total(self.pieces(row, rates))

    def interest_per_percent(self, row: Accrual) -> Decimal:
        """What each percent of the rate earns, at simple interest."""
        pieces = self.pieces(row, _ONE_PERCENT)
        return sum([piece.balance * piece.units for piece in pieces], ZERO) / self._divisor
