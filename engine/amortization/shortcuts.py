"""Quick ways through runs of ordinary periods.

Each makes the rows that the walk would, many times faster, and stops before anything unusual. It
gives the number of the period that the walk goes on with. A test holds them equal to the walk.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from itertools import count

from engine.amortization import accrual
from engine.amortization.account import Account
from engine.amortization.periods import Periods
from engine.amortization.schedule import Installment, Row
from engine.amortization.timeline import Receipt, Timeline
from engine.basics.money import MAX_BALANCE, ZERO
from engine.terms.loan import Loan

# The payment, from a period's number, the balance and the rate.
Size = Callable[[int, Decimal, Decimal], Decimal]


class Runs:
    """Where the shortcuts may go: among the periods before `last`, up to the next unusual one."""

    def __init__(
        self, loan: Loan, periods: Periods, timeline: Timeline, interest_only: int, last: int
    ) -> None:
        first = self.first_planned = (
            bisect_right(periods.paid, loan.as_paid_through or date.min) + 1
        )
        busy = {*timeline.skipped, *(index + 1 for index in periods.odd)}
        busy.update(timeline.numbers[bisect_left(timeline.numbers, first) :])
        breaks = {first, interest_only + 1, last, *(n for n in timeline.resizes if n < first)}
        if loan.in_advance:
            busy.add(1)
        if loan.rounding not in ("cents", "none") or loan.compounding != "none" or loan.unused_fee:
            last = 0
        elif first > 1:
            usual = loan.day_count in ("actual/360", "actual/365")
            usual &= loan.payment_method != "fixed_principal" and loan.roll == "none"
            usual &= loan.rounding == "cents"
            busy.update(range(1, min(interest_only + 1, first) if usual else first))
        self._busy, self._breaks, self._last = busy, sorted(busy | breaks), last

    def starting(self, number: int) -> range:
        if number >= self._last or number in self._busy:
            return range(0)
        return range(number, self._breaks[bisect_right(self._breaks, number)])


def planned(
    account: Account, timeline: Timeline, run: range, sized: Decimal, plus: bool, size: Size | None
) -> tuple[int, Decimal]:
    """Periods with only the planned payment and changes of rate. It also gives the last payment.

    `sized` is the payment, with the interest on top if `plus`, until `size` gives another.
    """
    loan, periods, rows, spans = account.loan, account.periods, account.rows, account.splits.spans
    quantum, divisor, bounds = accrual.quantum(loan), accrual.divisor(loan), periods.bounds
    carry, part = loan.unpaid_interest == "carry", slice(run.start - 1, run.stop - 1)
    columns = (periods.paid, periods.days, periods.units, timeline.with_payment)
    balance, rate, stop = account.balance, timeline.rates.on(bounds[run.start - 1]), run.stop
    (dates, rates), turns, resizes = timeline.rates, timeline.turns, timeline.resizes
    append, new = rows.append, tuple.__new__  # Half the cost of Row(...).
    for number, day, days, units, extra in zip(count(run.start), *(c[part] for c in columns)):
        if number not in turns:
            interest = (balance * rate * units / divisor).quantize(quantum)
        else:
            start, end = bounds[number - 1], bounds[number]
            first, last = bisect_right(dates, start), bisect_left(dates, end)
            if size and number in resizes:
                sized = size(number, balance, rates[first])
            rate = rates[last]
            weight = rate * units
            if first < last:
                weight = account.accrual.weight(start, end)
                spans[len(rows)] = start, end, balance, start, ZERO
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
    return stop, sized


def paid_in_full(
    account: Account, timeline: Timeline, run: range, sized: Decimal, taken: int, until: date
) -> int:
    """Installments that the events from `taken` on meet in full, one each, near their due dates.

    Interest runs by actual days, at one rate: to the day received, or else to the due date.
    """
    loan, bounds, rows, met = account.loan, account.periods.bounds, account.rows, account.bills.met
    quantum, divisor, events = accrual.quantum(loan), accrual.divisor(loan), timeline.events
    grace = timedelta(loan.late_fee.days) if loan.late_fee else timedelta.max
    balance, since, spans = account.balance, account.accrual.since, account.splits.spans
    dates, rates = timeline.rates
    place = bisect_right(dates, since)
    rate, steady = rates[place], min([*dates[place : place + 1], until])
    to_due_date, billed = loan.apply != "received", loan.apply == "billed"
    covered, own_days = sized * divisor, account.periods.days
    waiting, stop, new = ZERO, run.start, tuple.__new__
    # Under `billed`, the last fall of the balance came off its due date, and the next bill says so.
    fell_on, fall = since, ZERO
    for number, at in zip(run, range(taken, len(events)), strict=False):
        alone = at + 1 == len(events) or timeline.numbers[at + 1] > number
        if type(receipt := events[at]) is not Receipt or not alone:
            break
        (day, _, amount, extra), due = receipt, bounds[number]
        if day > due:
            last, late = day, day - due
            near = late <= grace and late <= bounds[number + 1] - day and number + 1 in run
        else:
            last, near = due, due - day < day - bounds[number - 1]
        on, product = due if to_due_date else day, balance * rate
        if not near or extra or last > steady or amount < sized or amount + amount >= balance:
            break
        days, lag = (on - since).days, fall * rate * (fell_on - since).days if billed else ZERO
        if days <= 0 or not ZERO <= product * own_days[number - 1] + lag <= covered:
            break  # The contract would capitalize some interest.
        interest, waiting = ((product * days + lag) / divisor).quantize(quantum) + waiting, ZERO
        if interest > amount:
            interest, waiting = amount, interest - amount
        spans[len(rows)], principal = (since, on, balance, fell_on, fall), amount - interest
        balance, since, stop = balance - principal, on, number + 1
        if billed:
            fell_on, fall = day, principal
        row = (number, day, days, rate, amount, interest, principal, ZERO, balance, waiting)
        rows.append(new(Row, row))
        met.append(new(Installment, (number, due, sized, ZERO, ZERO, day, ZERO, None)))
    account.balance, account.unpaid_interest = balance, waiting
    account.accrual.restart(since, balance + fall)
    if fall:
        account.accrual.change(fell_on, -fall)
    return stop
