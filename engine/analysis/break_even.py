"""How the costs of several offers run against each other over time, in money alone.

It is kept for programs that use it. The pages follow the verdict's rule, in `leads.py`.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from engine.amortization.ledger import Ledger
from engine.amortization.schedule import Schedule
from engine.analysis.costs import Cost, cost_on
from engine.basics.search import largest
from engine.conventions.frequency import add_months

_DAY = timedelta(days=1)
_MOST_CHECKS = 400
_MOST_CHANGES = 12


class Lead(NamedTuple):
    """From `since`, offer `offer` is the cheapest to pay off."""

    since: date
    offer: int


class Standing(NamedTuple):
    """Each offer's cost if it is paid off on `day`."""

    day: date
    costs: tuple[Cost, ...]


class Race:
    """Runs from the day after the last offer starts to the last payment of any."""

    def __init__(self, schedules: Sequence[Schedule]) -> None:
        self._ledgers = [Ledger(schedule) for schedule in schedules]
        self.start = max(schedule.loan.start for schedule in schedules)
        self.end = max(
            max(s.rows[-1].date, s.periods.bounds[len(s.amounts_due)]) for s in schedules
        )
        self.standings = [self.on(day) for day in self._days(schedules)]

    def on(self, day: date) -> Standing:
        return Standing(day, tuple(cost_on(ledger, day) for ledger in self._ledgers))

    def by_year(self) -> list[Standing]:
        """The standing on each anniversary of the start, and at the end.

        A premium steps down on the anniversary, so with one, each year is taken a day before it.
        """
        years = range(1, self.end.year - self.start.year + 1)
        days = [add_months(self.start, 12 * year) for year in years]
        early = _DAY * any(ledger.schedule.loan.premium for ledger in self._ledgers)
        return [
            self.on(day) for day in [*(day - early for day in days if day < self.end), self.end]
        ]

    def leads(self) -> list[Lead]:
        """Who is cheapest at first, then each change of lead; of very many, the latest.

        A tie leaves the lead where it is. The day of a change is exact, but a lead that is won and
        lost between two of `standings` is not seen.
        """
        leader = next(
            (_cheapest(s) for s in self.standings if len({c.total for c in s.costs}) > 1), 0
        )
        spans = []
        first = Lead(self.standings[0].day, leader)
        for before, after in pairwise(self.standings):
            if _beaten(after, leader):
                spans.append((before.day, after.day, leader))
                leader = _cheapest(after)
        changes = [lead for span in spans[-_MOST_CHANGES:] for lead in self._changes(*span)]
        return [first, *changes]

    def _changes(self, since: date, until: date, leader: int) -> list[Lead]:
        changes: list[Lead] = []
        while _beaten(self.on(until), leader):
            since = self._first_beaten(since, until, leader)
            leader = _cheapest(self.on(since))
            changes.append(Lead(since, leader))
        return changes

    def _first_beaten(self, since: date, until: date, leader: int) -> date:
        def holds(ordinal: int) -> bool:
            return not _beaten(self.on(date.fromordinal(ordinal)), leader)

        return date.fromordinal(largest(holds, since.toordinal() + 1, until.toordinal() - 1) + 1)

    def _days(self, schedules: Sequence[Schedule]) -> list[date]:
        """Where costs bend: payment dates (thinned if many), and both sides of a premium's step."""
        paid = sorted({row.date for schedule in schedules for row in schedule.rows})
        days = {self.start + _DAY, self.end, *paid[:: len(paid) // _MOST_CHECKS + 1]}
        for schedule in schedules:
            loan, last = schedule.loan, schedule.rows[-1].date
            steps = [add_months(loan.start, 12 * (n + 1)) for n in range(len(loan.premium))]
            days |= {day for step in (*steps, last) for day in (step - _DAY, step)}
        return sorted(day for day in days if self.start < day <= self.end)


def _totals(standing: Standing) -> list[Decimal]:
    return [cost.total for cost in standing.costs]


def _cheapest(standing: Standing) -> int:
    totals = _totals(standing)
    return totals.index(min(totals))


def _beaten(standing: Standing, leader: int) -> bool:
    totals = _totals(standing)
    return min(totals) < totals[leader]
