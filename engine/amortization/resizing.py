"""When the payment is sized again."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from operator import itemgetter
from typing import NamedTuple

from engine.amortization.periods import Periods, payments_with
from engine.amortization.rates import in_force
from engine.conventions.frequency import add_months, whole_months
from engine.terms.events import Extra, Paid
from engine.terms.floating import Reset, rate_before_floating
from engine.terms.loan import Loan

# Money for a recast that differs from the planned amount must come this near its day.
_NEAR = timedelta(45)


class Resizes(NamedTuple):
    """The periods that start with the payment being sized again.

    In those that `spare_written`, a payment that was given as an amount stays as it is.
    """

    numbers: frozenset[int]
    spare_written: frozenset[int]


class Recasts(NamedTuple):
    """Those that hold on their `planned` day, and those `moved` to the day the money came."""

    planned: tuple[Extra, ...] = ()
    moved: tuple[Extra, ...] = ()


class Window(NamedTuple):
    """The days from `first` to `last`, with only what was known at the end of the day `known`."""

    first: date = date.min
    known: date = date.max
    last: date = date.max


def recasts(loan: Loan) -> Recasts:
    """A recast that the history replaces holds only if its money came."""
    planned: list[Extra] = []
    moved: list[Extra] = []
    through = loan.as_paid_through or date.min
    for extra in loan.extras:
        if not extra.recast:
            continue
        if extra.date > through:
            planned.append(extra)
        elif money := _money_for(extra, loan.paid):
            came = extra._replace(date=money.date)
            (planned if came == extra else moved).append(came)
    return Recasts(tuple(planned), tuple(moved))


def _money_for(recast: Extra, paid: Sequence[Paid]) -> Paid | None:
    """The nearest principal payment of its amount; or else the nearest that could be meant."""

    def distance(payment: Paid) -> timedelta:
        return abs(payment.date - recast.date)

    same = [each for each in paid if each.principal and each.amount == recast.amount]
    near = [
        each
        for each in in_force(paid, recast.date - _NEAR, recast.date + _NEAR)
        if distance(each) <= _NEAR
    ]
    marked = [each for each in near if each.principal]
    large = [each for each in near if each.amount >= recast.amount]
    return min(same or marked or large, key=distance, default=None)


def resizes(
    loan: Loan,
    periods: Periods,
    interest_only: int,
    resets: Sequence[Reset],
    planned_recasts: Sequence[Extra],
    window: Window,
) -> Resizes:
    """The first amortizing period that starts on or after each cause within a window."""
    always: set[int] = set()
    unless_written: set[int] = set()
    bounds = periods.bounds
    if interest_only >= len(periods.due):
        return Resizes(frozenset(), frozenset())
    for change in in_force(loan.rate_changes, window.first, window.last):
        if not change.keep:
            always.add(bisect_left(bounds, change.date) + 1)
    for day, rate_moved in _repricings(loan, resets, window):
        (always if rate_moved else unless_written).add(bisect_left(bounds, day) + 1)
    for draw in in_force(loan.draws, window.first, window.known):
        if not draw.keep:
            number = max(bisect_left(bounds, draw.date), bisect_right(periods.paid, draw.date)) + 1
            before_amortizing = draw.date < periods.paid[interest_only]
            (unless_written if before_amortizing else always).add(number)
    for extra in in_force(planned_recasts, window.first, window.known):
        always.add(payments_with(extra, periods).start + 2)
    first = interest_only + 1
    always = {max(number, first) for number in always}
    unless_written = {max(number, first) for number in unless_written}
    return Resizes(frozenset(always | unless_written), frozenset(unless_written - always))


def _repricings(loan: Loan, resets: Sequence[Reset], window: Window) -> Iterator[tuple[date, bool]]:
    """Each day on which the index sizes the payment again, and whether the rate has moved."""
    if not loan.index or loan.reprice == "keep" or loan.payment_method == "fixed_principal":
        return
    if loan.reprice == "annual":
        yield from _anniversaries(loan, resets, window)
        return
    rate, periodic = rate_before_floating(loan), loan.reset != "daily"
    for reset in resets:
        if reset.date > loan.start and (periodic or reset.rate != rate):
            yield reset.date, reset.rate != rate
        rate = reset.rate


def _anniversaries(
    loan: Loan, resets: Sequence[Reset], window: Window
) -> Iterator[tuple[date, bool]]:
    last = min(loan.last_due_date, window.last, loan.fixed_from)
    passed = whole_months(loan.start, max(window.first, loan.start)) // 12
    for year in range(max(passed, 1), whole_months(loan.start, last) // 12 + 1):
        day, year_before = (add_months(loan.start, 12 * years) for years in (year, year - 1))
        rates = []
        for each in (day, year_before):
            count = bisect_right(resets, each, key=itemgetter(0))
            in_window = count and each > window.known
            rates.append(resets[count - 1].rate if in_window else loan.note_rate_on(each))
        yield day, rates[0] != rates[1]
