"""Which offer wins by when it is paid off, and the offers' costs over time.

Time is counted in days since each offer's own start, and ends at the horizon. Where the starts are
the same, `start + timedelta(days)` is the date. A payoff bears its premium on every day, so without
an exit date the last lead can differ from the verdict, whose horizon bears none.
"""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from engine.analysis.costs import Cost
from engine.analysis.horizon import Borrowing, best_of
from engine.analysis.verdict import Verdict
from engine.basics.search import largest
from engine.conventions.frequency import add_months

# Over a few days, the odd day that a day count adds or drops outweighs any difference in rate.
_FIRST_DAY = 31
_EVEN_CHECKS = 6
_MOST_CHANGES = 12
_MOST_POINTS = 60


class Lead(NamedTuple):
    """The offer that is best if paid off from `first` through `last` days after its start."""

    offer: int
    first: int
    last: int


class Point(NamedTuple):
    """Each offer's cost if it is paid off so many days after its start."""

    days: int
    costs: tuple[Cost, ...]


class Payoffs:
    """The offers of a verdict, as if each were paid off early."""

    def __init__(self, verdict: Verdict) -> None:
        self._verdict, self.days = verdict, verdict.days
        self._offers = [Borrowing(offer.schedule) for offer in verdict.offers]
        self._winners: dict[int, list[int]] = {}
        # The latest start, whose anniversaries stand for everyone's.
        self.start = max(offer.schedule.loan.start for offer in verdict.offers)

    def after(self, days: int) -> Point:
        return Point(days, tuple(x.cost(_day(x, days), is_exit=True) for x in self._offers))

    def points(self) -> list[Point]:
        """For a chart: each month (fewer if many), and both sides of a premium's step."""
        months = self.days // 28
        monthly = self._months(range(1, months + 1, months // _MOST_POINTS + 1))
        return [self.after(days) for days in self._within([1, *monthly, *self._steps()], 1)]

    def by_year(self) -> list[Point]:
        """On each anniversary (the day before, if a premium steps down then), and at the end."""
        years = self._months(range(12, self.days // 28 + 1, 12))
        early = 1 if any(offer.schedule.loan.premium for offer in self._offers) else 0
        days = [each - early for each in years if each < self.days]
        return [self.after(each) for each in self._within(days, 1)]

    def winners(self, days: int) -> list[int]:
        """The best offer to pay off after so many days, or each if several tie."""
        if days not in self._winners:
            found = [offer.to(_day(offer, days), is_exit=True) for offer in self._offers]
            self._winners[days] = best_of(found)
        return self._winners[days]

    def leads(self) -> list[Lead]:
        """Who is best from a month after the start to the horizon, by the verdict's own rule.

        A tie leaves the lead where it is. The day of a change is exact, but a lead that is won and
        lost between two of the days that are checked is not seen.
        """
        first = min(_FIRST_DAY, self.days)
        spaced = self._months(self.days * n // (_EVEN_CHECKS * 30) for n in range(_EVEN_CHECKS))
        checks = self._within([first, *spaced, *self._steps()], first)
        leader, found = self._first_leader(checks), list[Lead]()
        for before, after in pairwise(checks):
            while leader not in self.winners(after):
                is_many = len(found) >= _MOST_CHANGES
                last = after - 1 if is_many else self._last_day_ahead(leader, before, after)
                found.append(Lead(leader, first, last))
                first = before = last + 1
                leader = self.winners(first)[0]
        return [*found, Lead(leader, first, self.days)]

    def _first_leader(self, checks: Sequence[int]) -> int:
        """Of those that tie at first, the one that stays ahead the longest."""
        ahead = list(self._verdict.ranking)
        for days in checks:
            if not (still := [place for place in ahead if place in self.winners(days)]):
                break
            ahead = still
        return ahead[0]

    def _last_day_ahead(self, leader: int, since: int, until: int) -> int:
        return largest(lambda days: leader in self.winners(days), since + 1, until - 1)

    def _months(self, counts: Iterable[int]) -> list[int]:
        return [(add_months(self.start, count) - self.start).days for count in counts]

    def _steps(self) -> list[int]:
        """Both sides of each day on which a premium steps down or ends."""
        found = []
        for loan in (offer.schedule.loan for offer in self._offers):
            if loan.premium:
                steps = [add_months(loan.start, 12 * (n + 1)) for n in range(len(loan.premium))]
                found += [(day - loan.start).days for day in (*steps, loan.last_due_date)]
        return [days for step in found for days in (step - 1, step)]

    def _within(self, days: Sequence[int], first: int) -> list[int]:
        return sorted({self.days, *(each for each in days if first <= each <= self.days)})


def _day(offer: Borrowing, days: int) -> date:
    return offer.schedule.loan.start + timedelta(days)
