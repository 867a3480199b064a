"""The balances that the contract called for, as it stood on any earlier day.

One walk goes through the loan. On each day that is asked about, a copy of it goes on by the
contract alone, and only as far as it must. So the work grows in step with the loan's length.
"""

from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from engine.amortization import shortcuts
from engine.amortization.allocator import PaymentAllocator
from engine.amortization.day_counter import DayCounter, day_counter
from engine.amortization.periods import by_periods, term_periods
from engine.amortization.rates import in_force
from engine.amortization.resizing import Window
from engine.amortization.timeline import Timeline, timeline, with_rates
from engine.amortization.walk import Walk, context
from engine.basics.errors import LoanError
from engine.basics.money import ZERO
from engine.terms import as_of, floating
from engine.terms.floating import Reset
from engine.terms.loan import Loan


class _Contract(NamedTuple):
    """The terms between two amendments. Its timeline holds no extras, draws or payments made."""

    amendments: int
    loan: Loan
    counter: DayCounter
    timeline: Timeline
    runs: shortcuts.Runs


class Outlook:
    """Quickest when it is asked about days in their order."""

    def __init__(self, loan: Loan) -> None:
        self._loan, self._amendment_days = loan, as_of.amendment_days(loan)
        self._walk: Walk | None = None
        self._day = date.min
        self._contract: _Contract | None = None

    def balances(self, day: date, ends: Sequence[date]) -> list[Decimal]:
        """The balance at some later `ends`, in order, by the contract at the end of `day`."""
        with context(self._loan):
            walk, contract = self._walked_to(day), self._contract_on(day)
            maturity = contract.counter.periods.paid[-1]
            running = [] if walk.allocator.closed else [end for end in ends if end < maturity]
            found = self._project(walk, contract, day, running) if running else []
            return found + [ZERO] * (len(ends) - len(found))

    def principal_behind(self, day: date) -> Decimal:
        """The principal in the installments that are due by a day and unpaid."""
        with context(self._loan):
            bills = self._walked_to(day).account.bills
            due = [bill for bill in bills.open if bill.due <= day]
            return sum([max(bills.unmet(bill) - bill.interest_left, ZERO) for bill in due], ZERO)

    def provisional_interest(self, day: date) -> Decimal | None:
        """The interest owed through a day, where later payments could still change its reckoning.

        That is so for an open bill under `billed` or `due`, and wherever whole periods are counted
        back from a payment that has left the plan. Otherwise this is None.
        """
        with context(self._loan):
            walk = self._walked_to(day)
            account, bounds = walk.account, walk.periods.bounds
            if walk.allocator.closed:
                return None
            account.reach(day)
            if by_periods(self._loan):
                on_plan = (
                    account.accrual.since == bounds[walk.number - 1] and walk.number <= walk.last
                )
                provisional = bool(account.bills.open) or not on_plan
            else:
                provisional = bool(account.bills.open) and self._loan.apply != "received"
            if not provisional:
                return None
            until = day + timedelta(1)
            return account.owed(
                min(until, bounds[-1]) if account.apply == "due" else until
            ).interest

    def _walked_to(self, day: date) -> Walk:
        if self._walk is None or day < self._day:
            self._walk = Walk(self._loan)
        self._walk.advance(day)
        self._day = day
        return self._walk

    def _contract_on(self, day: date) -> _Contract:
        amendments = bisect_right(self._amendment_days, day)
        if self._contract is None or self._contract.amendments != amendments:
            loan = as_of.before_amendments(self._loan, day)
            bare = loan.unchecked(extras=(), draws=(), paid=(), charges=())
            periods = term_periods(bare)
            line = timeline(bare, periods, strict=False)
            runs = shortcuts.Runs(bare.unchecked(paid_through=None), periods, line)
            self._contract = _Contract(amendments, loan, day_counter(bare, periods), line, runs)
        return self._contract

    def _project(
        self, walk: Walk, contract: _Contract, day: date, ends: Sequence[date]
    ) -> list[Decimal]:
        ahead, found = _branch(walk, contract, day, ends[-1]), []
        for end in ends:
            # Without its later extras, the balance may run past the limit. None of it falls due.
            with suppress(LoanError):
                ahead.advance(end)
            found.append(ahead.account.balance)
        return found


def _branch(walk: Walk, contract: _Contract, day: date, last: date) -> Walk:
    """A copy of the walk at the end of a day, which follows only the contract, to `last`."""
    loan, periods = contract.loan, contract.counter.periods
    # A cause in an interest-only period sizes the first amortizing payment, however long before.
    first = min(walk.account.accrual.since, periods.bounds[max(walk.number - 2, 0)])
    if walk.number <= contract.timeline.interest_only + 1 <= len(periods.due):
        first = loan.start
    period_end = periods.bounds[min(bisect_right(periods.paid, last) + 1, len(periods.due))]
    window = Window(first, day, max(last, period_end))
    line = contract.timeline._replace(recasts=walk.timeline.recasts)
    line = with_rates(line, loan, periods, _resets(loan, window), window)

    ahead = copy(walk)
    ahead.periods, ahead.last, ahead.timeline = periods, len(periods.due), line
    ahead.runs, ahead.taken, ahead.history_end = contract.runs, 0, min(walk.history_end, day)
    ahead.account = walk.account.copy(contract.counter, line.rates)
    ahead.allocator = PaymentAllocator(ahead.account, line.skipped, strict=False)
    ahead.allocator.billed, ahead.allocator.draws_left = walk.allocator.billed, 0
    ahead.payment = copy(walk.payment)
    ahead.payment.loan, ahead.payment.periods, ahead.payment.timeline = loan, periods, line
    return ahead


def _resets(loan: Loan, window: Window) -> list[Reset]:
    """The resets within a window, with the index held at its last known value."""
    if not loan.index:
        return []
    value = as_of.index_on(loan, window.known)
    later = floating.held_from(loan, loan.resets, window.known, value, window.last)
    return [*in_force(loan.resets, window.first, window.known), *later]
