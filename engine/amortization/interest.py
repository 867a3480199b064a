"""What a balance has accrued since interest was last charged."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine.amortization.day_counter import DayCounter, Stretch
from engine.amortization.schedule import Piece
from engine.basics.money import ONE, ZERO, exact
from engine.conventions.daycount import actual_days


class Rates(NamedTuple):
    """`rates[i + 1]` applies from `dates[i]`, and `rates[0]` before the first of them."""

    dates: list[date]
    rates: list[Decimal]

    def on(self, day: date) -> Decimal:
        return self.rates[bisect_right(self.dates, day)]


class InterestAccrual:
    """Interest has been charged up to `since`, on a balance that then stood at `balance`."""

    def __init__(self, counter: DayCounter, rates: Rates, since: date, balance: Decimal) -> None:
        self.counter, self.rates = counter, rates
        self.restart(since, balance)

    def restart(self, since: date, balance: Decimal) -> None:
        self.since, self.balance = since, balance
        # Changes to the balance that are still ahead of `since`, in date order.
        self.ahead: list[tuple[date, Decimal]] = []
        # What is owed, or owed back, for changes on days that had been charged already.
        self.corrections: tuple[Piece, ...] = ()

    def copy(self, counter: DayCounter, rates: Rates) -> "InterestAccrual":
        """An accrual that goes on from here by another calendar and other rates."""
        other = InterestAccrual(counter, rates, self.since, self.balance)
        other.ahead, other.corrections = self.ahead.copy(), self.corrections
        return other

    def change(self, day: date, amount: Decimal) -> None:
        """Add to the balance from a day on."""
        if day > self.since:
            insort(self.ahead, (day, amount))
            return
        if day < self.since and amount:
            self.corrections += self._correction(day, amount)
        self.balance += amount

    def accrued_to(self, until: date, due: date | None = None) -> tuple[Piece, ...]:
        """What has accrued up to a day. `due` ends its period, if the day itself does not."""
        if until <= self.since:
            return self.corrections + self._correction(until, -self.balance)
        if self.ahead or self.rates.dates:
            stretches = self._stretches(self.since, until, self.balance, self.ahead)
        else:
            stretches = [(self.since, until, self.balance, self.rates.rates[0])]
        return self.corrections + self.counter.pieces(stretches, due or until)

    def charge_to(self, until: date, due: date | None = None) -> tuple[Piece, ...]:
        """The same, and from now on it counts as charged."""
        pieces = self.accrued_to(until, due)
        self.advance(until)
        return pieces

    def advance(self, until: date) -> None:
        self.since, self.corrections = until, ()
        while self.ahead and self.ahead[0][0] <= until:
            self.balance += self.ahead.pop(0)[1]

    def across(self, start: date, end: date, balance: Decimal) -> tuple[Piece, ...]:
        """What a steady balance accrues over any span."""
        return self.counter.pieces(self._stretches(start, end, balance, []), end)

    def weight(self, start: date, end: date) -> Decimal:
        """The sum of rate × units over a span."""
        if self.counter.convention.units is not actual_days:
            return sum([piece.rate * piece.units for piece in self.across(start, end, ONE)], ZERO)
        dates, rates = self.rates
        place, total = bisect_right(dates, start), ZERO
        for cut in dates[place : bisect_left(dates, end, place)]:
            total, start, place = total + rates[place] * (cut - start).days, cut, place + 1
        return total + rates[place] * (end - start).days

    def _correction(self, day: date, amount: Decimal) -> tuple[Piece, ...]:
        if day == self.since:
            return ()
        return tuple([p._replace(correction=True) for p in self.across(day, self.since, amount)])

    def _stretches(
        self, start: date, end: date, balance: Decimal, steps: list[tuple[date, Decimal]]
    ) -> list[Stretch]:
        dates, rates = self.rates
        place = bisect_right(dates, start)
        cuts = dates[place : bisect_left(dates, end, place)]
        if not steps and not cuts:
            return [(start, end, balance, rates[place])]
        if steps:
            cuts = sorted({*cuts, *(day for day, _ in steps if start < day < end)})
        stretches, taken = [], 0
        for cut in (*cuts, end):
            while taken < len(steps) and steps[taken][0] <= start:
                balance, taken = balance + steps[taken][1], taken + 1
            stretches.append((start, cut, balance, rates[bisect_right(dates, start, place)]))
            start = cut
        return stretches


class Splits(Mapping[int, tuple[Piece, ...]]):
    """Rows' pieces, by index. Those that a shortcut left as a span are measured when asked for."""

    def __init__(self, accrual: InterestAccrual) -> None:
        self._accrual = accrual
        self.measured: dict[int, tuple[Piece, ...]] = {}
        # The first day, the day after the last, and the balance.
        self.spans: dict[int, tuple[date, date, Decimal]] = {}

    @exact
    def __getitem__(self, index: int) -> tuple[Piece, ...]:
        if index in self.measured:
            return self.measured[index]
        start, end, balance = self.spans[index]
        accrual = InterestAccrual(self._accrual.counter, self._accrual.rates, start, balance)
        return accrual.accrued_to(end)

    def __contains__(self, index: object) -> bool:
        return index in self.measured or index in self.spans

    def __iter__(self) -> Iterator[int]:
        return iter(sorted([*self.measured, *self.spans]))

    def __len__(self) -> int:
        return len(self.measured) + len(self.spans)
