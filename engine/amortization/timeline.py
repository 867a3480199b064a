"""Turns a loan's terms into dated events, and places them among its periods."""

import datetime
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

from engine.amortization.interest import Rates
from engine.amortization.periods import Periods, skipped
from engine.basics.money import ZERO, plus
from engine.conventions.frequency import add_months, whole_months
from engine.terms.events import Draw, Extra
from engine.terms.loan import Loan


class Receipt(NamedTuple):
    """A payment made: `amount` toward the installments, and `extra` principal. It counts `on`."""

    date: datetime.date
    on: datetime.date
    amount: Decimal
    extra: Decimal


Event = Draw | Receipt | Extra


class Timeline(NamedTuple):
    # By payment number, the planned extras that come between its due date and the one before.
    inside: dict[int, list[Extra]]
    # For each payment, the extra principal that goes with it.
    with_payment: list[Decimal]
    # Those extras, the draws and the payments made, in order, and the payment number of each.
    events: list[Event] = []
    numbers: list[int] = []
    rates: Rates = Rates([], [])
    # The periods that start with the payment being sized again.
    resizes: frozenset[int] = frozenset()
    skipped: frozenset[int] = frozenset()
    # Those periods, and the ones in which the rate changes.
    turns: frozenset[int] = frozenset()


def payments_with(extra: Extra, periods: Periods) -> range:
    """The indexes of the payments that an extra goes with; empty for one between due dates.

    A rolled payment answers to its due date, its business day and the days between.
    """
    until = (extra.until or date.max) if extra.every else extra.date
    first = min(bisect_left(periods.due, extra.date), bisect_left(periods.paid, extra.date))
    stop = max(bisect_right(periods.due, until), bisect_right(periods.paid, until))
    return range(first, stop if extra.every else min(stop, first + 1))


def counts_on(day: date, periods: Periods) -> date:
    """The day from which a payment lowers the balance that earns interest."""
    if periods.paid is not periods.due and (found := payments_with(Extra(day, ZERO), periods)):
        return periods.bounds[found.start + 1]
    return max(day, periods.bounds[0])  # Interest paid at closing is not refunded.


def timeline(loan: Loan, periods: Periods) -> Timeline:
    skips, rates = skipped(loan, periods), _rates(loan)
    inside, with_payment = _extras(loan, periods, skips)
    events: list[Event] = [*_receipts(loan, periods)]
    numbers = [bisect_left(periods.paid, event[0]) + 1 for event in events]
    if loan.draws or inside:
        # A draw on a due date follows that day's payment.
        placed: list[tuple[int, Event]] = [
            *((bisect_right(periods.paid, draw.date) + 1, draw) for draw in loan.draws),
            *zip(numbers, events, strict=True),
            *((number, extra) for number, extras in inside.items() for extra in extras),
        ]
        placed.sort(key=lambda pair: (pair[0], pair[1].date))
        numbers, events = [number for number, _ in placed], [event for _, event in placed]
    first = loan.interest_only + 1
    resizes = frozenset([n if n > first else first for n in _resizes(loan, periods, skips)])
    turns = resizes.union([bisect_right(periods.bounds, day) for day in rates.dates])
    return Timeline(inside, with_payment, events, numbers, rates, resizes, skips, turns)


def _rates(loan: Loan) -> Rates:
    dates = [change.date for change in loan.rate_changes]
    rates = [loan.rate, *(change.rate for change in loan.rate_changes)]
    for reset in loan.resets:
        if reset.rate != rates[-1]:
            dates.append(reset.date)
            rates.append(reset.rate)
    return Rates(dates, rates)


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


def _resizes(loan: Loan, periods: Periods, skips: frozenset[int]) -> Iterator[int]:
    """The first period that starts on or after each thing that sizes the payment again."""
    bounds = periods.bounds
    days = [change.date for change in loan.rate_changes if not change.keep]
    for day in (*days, *_repricings(loan)):
        yield bisect_left(bounds, day) + 1
    for draw in loan.draws:
        yield max(bisect_left(bounds, draw.date), bisect_right(periods.paid, draw.date)) + 1
    for extra in loan.extras:
        if extra.recast:
            yield payments_with(extra, periods).start + 2
    if not loan.payment and skips and min(skips) <= loan.interest_only:
        yield loan.interest_only + 1  # The interest that was put off may have joined the balance.


def _repricings(loan: Loan) -> Iterator[date]:
    if not loan.index or loan.reprice == "keep" or loan.payment_method == "fixed_principal":
        return
    if loan.reprice == "annual":
        years = whole_months(loan.start, loan.last_due_date) // 12
        yield from (add_months(loan.start, 12 * year) for year in range(1, years + 1))
        return
    rate = loan.rate_changes[-1].rate if loan.rate_changes else loan.rate
    for reset in loan.resets:
        if reset.date > loan.start and (reset.rate != rate or loan.reset != "daily"):
            yield reset.date
        rate = reset.rate
