"""Fees and points, spread over a loan's life by the interest method (ASC 835-30).

The expense of a period is one constant rate on the carrying amount, which is the balance less the
fees not yet amortized. What that exceeds the note's own interest by is the period's amortization.
"""

from bisect import bisect_right
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal, localcontext
from functools import cached_property
from typing import NamedTuple

from engine.amortization import accrual
from engine.amortization.day_counter import day_counter
from engine.amortization.ledger import Ledger
from engine.amortization.periods import term_periods
from engine.amortization.schedule import Piece, Schedule
from engine.amortization.walk import amortize_lenient
from engine.basics.errors import LoanError
from engine.basics.money import ONE, QUICK, ZERO, cents, exact, rounded
from engine.basics.search import root
from engine.conventions.compounding import COMPOUNDINGS
from engine.conventions.daycount import DAY_COUNTS
from engine.terms.as_of import before_amendments
from engine.terms.fields import FIXED_RATE
from engine.terms.loan import Loan

RATE_PLACES = 4
_DAY = timedelta(1)
_EARLY = timedelta(15)
# In percent. Fees that need more than this have no effective rate worth the name.
_HIGHEST = Decimal(10_000)
_TOLERANCE = Decimal("1e-22")


class _Period(NamedTuple):
    """A rate of 1% earns `share` on 1, and `weight` on the balance."""

    pieces: list[Piece]
    share: Decimal
    weight: Decimal
    interest: Decimal


class Fees:
    """A loan's fees and points. `rate` is the effective rate; None for a straight line."""

    @exact
    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._loan = schedule, schedule.loan
        self.amount = schedule.loan.closing_costs
        self.rate: Decimal | None = None
        if not self.amount:
            return
        # What is agreed later does not change the years before it.
        first_terms = before_amendments(self._loan, self._loan.start)
        self._term_end = term_periods(first_terms).bounds[-1]
        if self._loan.commitment:
            return
        contract = _contract(schedule, self._loan)
        amended = first_terms is not self._loan
        plan = _at_opening_rate(_contract(schedule, first_terms) if amended else contract)
        self._counter, self._periods = day_counter(plan.loan, plan.periods), _periods(plan)
        self._ends = [period.pieces[-1].end for period in self._periods]
        if (rate := self._solve()) is not None:
            self.rate = rounded(self._as_quoted(rate), RATE_PLACES)
            self._left = self._unamortized_at(rate)
            self._cuts, self._kept = _shares_kept(contract, schedule)

    @exact
    def unamortized(self, on: date) -> Decimal:
        """In cents, at the end of a day. The day that repays the loan writes off the rest."""
        if not self.amount or not self._loan.start <= on < self._schedule.rows[-1].date:
            return ZERO
        if self.rate is None:
            return cents(self.amount * self._straight_line(on + _DAY))
        kept = self._kept[bisect_right(self._cuts, on)]
        return cents(self.amount * kept * self._by_interest(on + _DAY) / self._left[0])

    @property
    def is_cut_by_extras(self) -> bool:
        """Whether extra principal writes off a share of the fees."""
        return self.rate is not None and _first_extra(self._schedule) != date.max

    @cached_property
    def _write_off(self) -> Decimal:
        """What is left when the loan is paid off."""
        last = self._schedule.rows[-1]
        if not self.amount or not self._is_paid_off():
            return ZERO
        return self.unamortized(last.date - _DAY) if last.date > self._loan.start else self.amount

    def _is_paid_off(self) -> bool:
        """A last payment that is only a little early, or of the usual size, is no payoff."""
        *earlier, last = self._schedule.rows
        usual = next((row.payment for row in reversed(earlier) if row.number and row.payment), ZERO)
        is_early = bool(last.extra) or last.date < self._term_end - _EARLY
        return bool(last.premium) or (is_early and last.payment + last.extra > 2 * usual)

    def written_off(self, through: date) -> Decimal:
        """What a payoff by a day has written off, as a loss on extinguishment (ASC 470-50)."""
        return self._write_off if through >= self._schedule.rows[-1].date else ZERO

    def _straight_line(self, before: date) -> Decimal:
        """The share of the term that is left."""
        days, start = DAY_COUNTS[self._loan.day_count].days, self._loan.start
        term = days(start, self._term_end)
        return Decimal(max(term - days(start, before), 0)) / max(term, 1)

    def _by_interest(self, before: date) -> Decimal:
        """Within a period, the fees are amortized in step with its interest."""
        at = bisect_right(self._ends, before)
        if at == len(self._ends):
            return ZERO
        pieces = self._periods[at].pieces
        past = [
            piece if piece.end <= before else self._counter.cut(piece, before)
            for piece in pieces
            if piece.start < before
        ]
        whole = _product(pieces)
        done = min(_product(past) / whole, ONE) if whole else ZERO
        return self._left[at] - (self._left[at] - self._left[at + 1]) * done

    def _unamortized_at(self, rate: Decimal) -> list[Decimal]:
        """At each period's start. Worked back from nothing at the end, so errors shrink."""
        left = [ZERO]
        for _, share, weight, interest in reversed(self._periods):
            before = (left[-1] + rate * weight - interest) / (1 + rate * share)
            left.append(max(before, left[-1]))  # Fees wait while little or nothing is drawn.
        return left[::-1]

    def _solve(self) -> Decimal | None:
        def gap(rate: Decimal) -> Decimal:
            return self._unamortized_at(rate)[0] - self.amount

        with localcontext(QUICK):
            # Below the note's own rate nothing is amortized, so the search starts from there.
            rates = [period.interest / period.weight for period in self._periods if period.weight]
            low = min(rates, default=ZERO)
            high = low + 1
            while gap(high) < 0 and high < _HIGHEST:
                low, high = high, high * 4
            return root(gap, low, high, _TOLERANCE)

    def _as_quoted(self, rate: Decimal) -> Decimal:
        """A rate that compounds with each payment, restated to compound as the note's does."""
        if self._loan.compounding == "none":
            return rate
        payments, times = self._loan.per_year, COMPOUNDINGS[self._loan.compounding]
        return 100 * times * ((1 + rate / (100 * payments)) ** (Decimal(payments) / times) - 1)


def _contract(schedule: Schedule, loan: Loan) -> Schedule:
    """The schedule of a loan without extras, and with every payment on its date."""
    if loan.extras or loan.as_paid_through or loan is not schedule.loan:
        with suppress(LoanError):  # Without its extras, the balance may run away.
            return amortize_lenient(
                loan.unchecked(extras=(), paid=(), paid_through=None, charges=())
            )
    return schedule


def _at_opening_rate(contract: Schedule) -> Schedule:
    loan = contract.loan
    if loan.index or loan.rate_changes or loan.rate_adds:
        with suppress(LoanError):  # So may a balance whose payment was meant for a later rate.
            return amortize_lenient(loan.unchecked(rate=loan.rate_on(loan.start), **FIXED_RATE))
    return contract


def _periods(plan: Schedule) -> list[_Period]:
    divisor, found = accrual.divisor(plan.loan), []
    for index in range(len(plan.rows)):
        if pieces := [piece for piece in plan.pieces(index) if not piece.correction]:
            share = sum(piece.units for piece in pieces) / divisor
            found.append(_Period(pieces, share, _product(pieces) / divisor, plan.charged(index)))
    return found


def _product(pieces: list[Piece]) -> Decimal:
    return sum([piece.balance * piece.units for piece in pieces], ZERO)


def _shares_kept(contract: Schedule, schedule: Schedule) -> tuple[list[date], list[Decimal]]:
    """Extra principal writes off its share: what stays is the balance ÷ the contract's balance.

    A payment that comes early counts on its due date.
    """
    days: list[date] = []
    kept, required, paid = [ONE], Ledger(contract), schedule.periods.paid
    first_extra, counts = _first_extra(schedule), date.min
    closing = {}
    for row in schedule.rows:
        counts = max(counts, row.date, paid[row.number - 1] if row.number else row.date)
        closing[counts] = row.balance
    for day, balance in closing.items():
        if day >= first_extra and (contractual := required.balance(day)) > 0:
            days.append(day)
            kept.append(min(kept[-1], max(balance, ZERO) / contractual))
    return days, kept


def _first_extra(schedule: Schedule) -> date:
    """The first day on which more was paid than the installments asked for."""
    asked, paid = ZERO, ZERO
    amounts, counted = iter(schedule.amounts_due.items()), 0
    for row in schedule.rows:
        while counted < (row.number or 0):
            counted, amount = next(amounts)
            asked += amount
        paid += row.payment if row.number != 0 else ZERO
        if row.extra or (paid > asked and row.principal > 0):
            return row.date
    return date.max
