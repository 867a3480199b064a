"""Turns a loan's terms into dated events, and places them among its periods."""

import datetime
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

from engine.amortization import resizing
from engine.amortization.amendments import Amendments, amendments
from engine.amortization.interest import Rates
from engine.amortization.periods import Periods, interest_only_count, payments_with, skipped
from engine.amortization.rates import rates_of
from engine.amortization.resizing import Recasts, Window
from engine.basics.money import ZERO, plus
from engine.terms.changes import Charge
from engine.terms.events import Draw, Extra
from engine.terms.floating import Reset
from engine.terms.loan import Loan

__all__ = ["Event", "Receipt", "Timeline", "counts_on", "payments_with", "timeline", "with_rates"]


class Receipt(NamedTuple):
    """A payment made: `amount` toward the installments, and `extra` principal. It counts `on`."""

    date: datetime.date
    on: datetime.date
    amount: Decimal
    extra: Decimal


Event = Draw | Charge | Receipt | Extra


class Timeline(NamedTuple):
    # By payment number, the planned extras that come between its due date and the one before.
    inside: dict[int, list[Extra]]
    # For each payment, the extra principal that goes with it.
    with_payment: list[Decimal]
    # Those extras, the draws, fees and payments made, in order, and the payment number of each.
    events: list[Event] = []
    numbers: list[int] = []
    rates: Rates = Rates([], [])
    # The periods that start with the payment being sized again.
    resizes: frozenset[int] = frozenset()
    skipped: frozenset[int] = frozenset()
    # Those periods, and the ones in which the rate changes.
    turns: frozenset[int] = frozenset()
    # Of the `resizes`, those that leave a written payment as it is.
    spare_written: frozenset[int] = frozenset()
    # How many installments come before the first that amortizes.
    interest_only: int = 0
    recasts: Recasts = Recasts()
    amendments: Amendments = Amendments()
    # The periods in which the payment may change: the `resizes`, and those with amendments.
    changes: frozenset[int] = frozenset()


def counts_on(day: date, periods: Periods) -> date:
    """The day from which a payment lowers the balance that earns interest."""
    if periods.paid is not periods.due and (found := payments_with(Extra(day, ZERO), periods)):
        return periods.bounds[found.start + 1]
    return max(day, periods.bounds[0])  # Interest paid at closing is not refunded.


def timeline(loan: Loan, periods: Periods, strict: bool = True) -> Timeline:
    """If `strict`, a skip that meets no due date is refused."""
    skips, interest_only = skipped(loan, periods, strict), interest_only_count(loan, periods)
    inside, with_payment = _extras(loan, periods, skips)
    events: list[Event] = [*_receipts(loan, periods)]
    numbers = [bisect_left(periods.paid, event[0]) + 1 for event in events]
    if loan.draws or loan.charges or inside:
        # A draw on a due date follows that day's payment, and a fee or waiver comes before it.
        placed: list[tuple[int, Event]] = [
            *((bisect_right(periods.paid, draw.date) + 1, draw) for draw in loan.draws),
            *((bisect_left(periods.paid, fee.date) + 1, fee) for fee in loan.charges),
            *zip(numbers, events, strict=True),
            *((number, extra) for number, extras in inside.items() for extra in extras),
        ]
        placed.sort(key=lambda pair: (pair[0], pair[1].date))
        numbers, events = [number for number, _ in placed], [event for _, event in placed]
    placed_events = Timeline(
        inside,
        with_payment,
        events,
        numbers,
        skipped=skips,
        interest_only=interest_only,
        recasts=resizing.recasts(loan),
        amendments=amendments(loan, periods, interest_only, skips),
    )
    return with_rates(placed_events, loan, periods, loan.resets, Window())


def with_rates(
    line: Timeline, loan: Loan, periods: Periods, resets: Sequence[Reset], window: Window
) -> Timeline:
    """The timeline with the rates within a window, and the periods that size the payment again."""
    rates = rates_of(loan, resets, window.first, window.last)
    resizes, spare_written = resizing.resizes(
        loan, periods, line.interest_only, resets, line.recasts.planned, window
    )
    if not loan.payment and line.skipped and min(line.skipped) <= line.interest_only:
        # The interest that was put off may have joined the balance.
        spare_written |= {line.interest_only + 1} - resizes
        resizes |= {line.interest_only + 1}
    turns = resizes.union([bisect_right(periods.bounds, day) for day in rates.dates])
    changes = resizes.union(line.amendments.spans, line.amendments.payment_changes)
    return line._replace(
        changes=changes, rates=rates, resizes=resizes, spare_written=spare_written, turns=turns
    )


def _receipts(loan: Loan, periods: Periods) -> list[Receipt]:
    """A payment and extra principal that come on the same day share a row."""
    receipts: list[Receipt] = []
    opening, rolls = periods.bounds[0], periods.paid is not periods.due
    for day, amount, principal in sorted(loan.paid, key=itemgetter(0, 2)):
        if principal and receipts and receipts[-1].date == day:
            receipts[-1] = receipts[-1]._replace(extra=receipts[-1].extra + amount)
        elif amount:
            on = counts_on(day, periods) if rolls or day < opening else day
            parts = (day, on, ZERO, amount) if principal else (day, on, amount, ZERO)
            receipts.append(tuple.__new__(Receipt, parts))
    return receipts


def _extras(
    loan: Loan, periods: Periods, skips: frozenset[int]
) -> tuple[dict[int, list[Extra]], list[Decimal]]:
    """The planned extras between due dates, and those with each payment, after any history."""
    amounts = [ZERO] * (len(periods.due) + 1)
    if not loan.extras:
        return {}, amounts
    through, steps = loan.as_paid_through or date.min, amounts.copy()
    between: dict[date, Decimal] = defaultdict(Decimal)
    for extra in loan.extras:
        indexes = payments_with(extra, periods)
        if extra.every and indexes:
            steps[indexes.start] += extra.amount
            steps[indexes.stop] -= extra.amount
        elif indexes:
            amounts[indexes.start] += extra.amount  # A payment in the history ignores it.
        elif not extra.every and extra.date > through:
            between[extra.date] += extra.amount
    for index, repeated in enumerate(accumulate(steps, plus)):
        if repeated and index + 1 not in skips:
            amounts[index] = plus(repeated, amounts[index])
    inside: dict[int, list[Extra]] = {}
    for day, amount in between.items():
        inside.setdefault(bisect_left(periods.due, day) + 1, []).append(Extra(day, amount))
    return inside, amounts
