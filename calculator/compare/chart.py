"""The comparison's chart. Offers' costs are nearly equal, so it plots the gap between them."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from calculator.documents.axes import Scale, tick_step, ticks
from engine.analysis.break_even import Lead, Race
from engine.basics import words

_TOP, _BOTTOM = 34, 184
_MOST_LEADS = 4


class Gaps(NamedTuple):
    """Places across are shares of the race's length, from 0 to 1."""

    places: list[float]
    lines: list[list[float]]  # For each offer, how much more it has cost than the cheapest.
    leads: list[tuple[float, Lead]]
    years: list[tuple[float, int]]

    @property
    def marks(self) -> list[float]:
        low, high = min(map(min, self.lines)), max(map(max, self.lines))
        return ticks(low, max(high, low + 1))


def across(race: Race, day: date) -> float:
    return (day - race.start).days / (race.end - race.start).days


def gaps(race: Race, cheapest: int) -> Gaps:
    totals = [[float(cost.total) for cost in standing.costs] for standing in race.standings]
    years = range(race.start.year + (race.start.timetuple().tm_yday > 1), race.end.year + 1)
    step = tick_step(len(years))
    return Gaps(
        places=[across(race, standing.day) for standing in race.standings],
        lines=[[row[i] - row[cheapest] for row in totals] for i in range(len(totals[0]))],
        leads=[(across(race, lead.since), lead) for lead in race.leads()[1:][-_MOST_LEADS:]],
        years=[(across(race, date(year, 1, 1)), year) for year in years if year % step == 0],
    )


def _than(gap: Decimal) -> str:
    return f"{words.amount(abs(gap))} {'less' if gap < 0 else 'more'}"


def gap_chart(race: Race, names: Sequence[str], cheapest: int, exit: date | None) -> dict[str, Any]:
    found = gaps(race, cheapest)
    scale = Scale(found.marks, _TOP, _BOTTOM)
    styles = [0 if i == cheapest else i + (i < cheapest) for i in range(len(names))]
    columns, left = [], 0.0
    for standing in race.by_year():
        right, least = across(race, standing.day), standing.costs[cheapest].total
        said = (
            f"{name} {_than(cost.total - least)}"
            for index, (name, cost) in enumerate(zip(names, standing.costs, strict=True))
            if index != cheapest
        )
        says = f"To {words.day(standing.day)}: {names[cheapest]} {words.amount(least)}; "
        columns.append((f"{left:.2%}", f"{right - left:.2%}", f"{says}{'; '.join(said)}."))
        left = right

    def points(line: list[float]) -> str:
        return " ".join(
            f"{100 * x:.2f},{scale.y(gap)}" for x, gap in zip(found.places, line, strict=True)
        )

    return {
        "base": names[cheapest],
        "legend": list(zip(names, styles, strict=True)),
        "lines": list(zip(styles, map(points, found.lines), strict=True)),
        "grid": scale.lines,
        "columns": columns,
        "years": [(f"{x:.2%}", str(year)) for x, year in found.years],
        "leads": [
            {"x": f"{x:.2%}", "name": names[lead.offer], "since": lead.since}
            for x, lead in found.leads
        ],
        "exit": f"{across(race, exit):.2%}" if exit and exit <= race.end else "",
    }
