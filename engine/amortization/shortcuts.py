"""A quick way through runs of ordinary, planned periods.

It makes the rows that the walk would, many times faster, and stops before anything unusual. A test
holds it equal to the walk.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from itertools import count

from engine.amortization import accrual
from engine.amortization.account import Account
from engine.amortization.periods import Periods
from engine.amortization.schedule import Row
from engine.amortization.timeline import Timeline
from engine.basics.money import MAX_BALANCE, ZERO
from engine.terms.loan import Loan

# The payment, from a period's number, the balance and the rate.
Size = Callable[[int, Decimal, Decimal], Decimal]


class Runs:
    """Where the shortcut may go: among planned periods before the last, up to an unusual one."""

    def __init__(self, loan: Loan, periods: Periods, timeline: Timeline) -> None:
        self._first = bisect_right(periods.paid, loan.as_paid_through or date.min) + 1
        self._last = len(periods.due)
        busy = {*timeline.skipped, *timeline.amendments.numbers}
        busy.update(index + 1 for index in periods.odd)
        busy.update(timeline.numbers[bisect_left(timeline.numbers, self._first) :])
        if loan.in_advance:
            busy.add(1)
        if loan.rounding not in ("cents", "none") or loan.compounding != "none" or loan.unused_fee:
            self._last = 0
        self._busy, self._breaks = busy, sorted({*busy, timeline.interest_only + 1, self._last})

    def starting(self, number: int, stop: int) -> range:
        """The run from a period, which ends before period `stop` at the latest."""
        if not self._first <= number < self._last or number in self._busy:
            return range(0)
        return range(number, min(self._breaks[bisect_right(self._breaks, number)], stop))


def planned(
    account: Account, timeline: Timeline, run: range, sized: Decimal, plus: bool, size: Size | None
) -> int:
    """Periods with only the planned payment and changes of rate. Gives the period to go on with.

    `sized` is the payment, with the interest on top if `plus`, until `size` gives another.
    """
    loan, periods, rows, spans = account.loan, account.periods, account.rows, account.splits.spans
    quantum, divisor, bounds = accrual.quantum(loan), accrual.divisor(loan), periods.bounds
    carry, part = loan.unpaid_interest == "carry", slice(run.start - 1, run.stop - 1)
    columns = (periods.paid, periods.days, periods.units, timeline.with_payment)
    balance, rate, stop = account.balance, timeline.rates.on(bounds[run.start - 1]), run.stop
    (dates, rates), turns, resizes = timeline.rates, timeline.turns, timeline.resizes
    append, new = rows.append, tuple.__new__  # Half the cost of Row(...).
    weights: dict[int, Decimal] = {}  # The rate × each number of units.
    for number, day, days, units, extra in zip(count(run.start), *(c[part] for c in columns)):
        if number not in turns:
            if (weight := weights.get(units)) is None:
                weight = weights[units] = rate * units
        else:
            start, end = bounds[number - 1], bounds[number]
            first, last = bisect_right(dates, start), bisect_left(dates, end)
            if size and number in resizes:
                sized = size(number, balance, rates[first])
            rate, weights = rates[last], {}
            weight = rate * units
            if first < last:
                weight = account.accrual.weight(start, end)
                spans[len(rows)] = start, end, balance
        interest = (balance * weight / divisor).quantize(quantum)
        if plus:
            payment, principal = sized + interest, sized
        else:
            payment, principal = sized, sized - interest
        left = balance - principal - extra if extra else balance - principal
        if left <= ZERO or (principal < ZERO and (carry or left > MAX_BALANCE)):
            spans.pop(len(rows), None)
            stop = number
            break
        balance = left
        append(new(Row, (number, day, days, rate, payment, interest, principal, extra, left, ZERO)))
    account.balance = balance
    account.accrual.restart(bounds[stop - 1], balance)
    return stop
