"""The sum of discount factors over a loan's real dates, which a level payment is divided by."""

from bisect import bisect_right
from collections.abc import Callable
from decimal import Decimal
from itertools import pairwise

from engine.amortization.periods import Periods
from engine.basics.money import ONE, ZERO

Key = tuple[int, int, bool]
# A period's discount factor, from the rate, its units and the odd ones among them.
Factor = Callable[[Decimal, int, int], Decimal]


class Discounter:
    """Works the sum out for any rate, from any period to the last.

    A loan with 600 rate changes is sized 600 times, over as many as 5,200 periods. But calendar
    years repeat, and so do their halves and quarters, so each distinct run of periods is listed
    once and valued once for each rate.
    """

    def __init__(
        self,
        periods: Periods,
        divisor: Decimal,
        skipped: frozenset[int] = frozenset(),
        factor: Factor | None = None,
    ) -> None:
        self.factor = factor or (lambda rate, units, odd: divisor / (divisor + rate * units))
        # A period's units, those of them that are odd days, and whether it ends in a payment.
        self.keys = tuple(
            (units, periods.odd.get(index, 0), index + 1 not in skipped)
            for index, units in enumerate(periods.units)
        )
        ends = periods.bounds[1:]
        new_years = [i for i in range(1, len(ends)) if ends[i].year != ends[i - 1].year]
        self._cuts = [*new_years, len(ends)]
        self._singles = list(set(self.keys))
        self._runs: dict[tuple[Key, ...], int] = {(k,): i for i, k in enumerate(self._singles)}
        self._halves: list[tuple[int, int]] = []
        self._years = [self._run(self.keys[a:b]) for a, b in pairwise(self._cuts)]

    def _run(self, keys: tuple[Key, ...]) -> int:
        if keys not in self._runs:
            middle = len(keys) // 2
            self._halves.append((self._run(keys[:middle]), self._run(keys[middle:])))
            self._runs[keys] = len(self._runs)
        return self._runs[keys]

    def total(self, rate: Decimal, first: int) -> Decimal:
        """The sum for the periods from index `first` on, valued at that period's start."""
        return self.factors(rate, first)[0]

    def factors(self, rate: Decimal, first: int) -> tuple[Decimal, Decimal]:
        """That sum, and the last discount factor."""
        # For each run: the sum of its discount factors, and the last of them.
        lasts = [self.factor(rate, units, odd) for units, odd, _ in self._singles]
        sums = [last if key[2] else ZERO for last, key in zip(lasts, self._singles, strict=True)]
        for left, right in self._halves:
            sums.append(sums[left] + lasts[left] * sums[right])
            lasts.append(lasts[left] * lasts[right])
        year = bisect_right(self._cuts, first)
        rest_of_year = [self._runs[(key,)] for key in self.keys[first : self._cuts[year]]]
        total, discount = ZERO, ONE
        for run in (*rest_of_year, *self._years[year:]):
            total += discount * sums[run]
            discount *= lasts[run]
        return total, discount
