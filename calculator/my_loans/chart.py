"""The debt over time: the largest loans stacked, the rest as one, and the balloons marked."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from math import ceil
from typing import Any, NamedTuple

from calculator.documents.axes import Scale, tick_step, ticks
from calculator.my_loans.report import Item, Part
from calculator.text import formatting
from engine import Schedule, cents
from engine.basics import words
from engine.basics.money import ZERO
from engine.books.year_end import total
from engine.conventions.frequency import LAST_DAY, day_in_month, month_index

_MOST_BANDS = 5
_MOST_BALLOONS = 6
_MOST_MONTHS = 240
_DAY = timedelta(1)
_TOP, _BOTTOM = 34, 224


class Band(NamedTuple):
    """A loan, or all the smaller ones, with its balance on each of a `Plot`'s days."""

    name: str
    balances: list[Decimal]


class Mark(NamedTuple):
    """A balloon. `height` is the whole debt on the day before it."""

    date: date
    height: float
    says: str


class Plot(NamedTuple):
    """`more` counts the balloons that are too many to mark."""

    title: str
    on: date
    days: list[date]
    bands: list[Band]
    totals: list[Decimal]
    marks: list[Mark]
    more: int

    def across(self, day: date) -> float:
        """From 0 to 1."""
        return (day - self.days[0]).days / (self.days[-1] - self.days[0]).days

    def scale(self, top: int, bottom: int) -> Scale:
        return Scale(ticks(0, float(max(self.totals)), 4), top, bottom)

    def outlines(self) -> list[list[tuple[float, float]]]:
        """Each band's corners, as `across` and an amount."""
        xs, found = list(map(self.across, self.days)), []
        low = [0.0] * len(xs)
        for band in self.bands:
            high = [under + float(own) for under, own in zip(low, band.balances, strict=True)]
            found.append([*zip(xs, high, strict=True), *zip(xs[::-1], low[::-1], strict=True)])
            low = high
        return found

    def years(self) -> list[tuple[float, int]]:
        """Where each labeled year begins."""
        years = range(self.days[0].year + 1, self.days[-1].year + 1)
        step = tick_step(len(years))
        found = [(self.across(date(year, 1, 1)), year) for year in years if year % step == 0]
        return found or [(0, (self.days[0] + _DAY).year)]


def plot(part: Part) -> Plot:
    """From the start of the fiscal year to the last payment."""
    balloons = [(debt.balloon, holding.name) for holding, debt in part.items if debt.balloon]
    largest = sorted(sorted(balloons, key=lambda b: -b[0].amount)[:_MOST_BALLOONS])
    by_size = sorted(part.items, key=lambda item: -item.debt.closing.balance)
    apart = by_size if len(by_size) <= _MOST_BANDS else by_size[: _MOST_BANDS - 1]
    # Each of these is a cliff, which needs the day before it too.
    cliffs = [balloon.date for balloon, _ in largest]
    cliffs += [item.debt.loan.start for item in apart if item.debt.loan.start > part.since]
    days = sorted({*_month_ends(part), part.on, *cliffs, *(day - _DAY for day in cliffs)})
    # The longest loans lie at the bottom, so that the others end without moving them.
    stacked = sorted(apart, key=lambda item: item.debt.schedule.rows[-1].date, reverse=True)
    bands = [_band(item.holding.name, [item], days) for item in stacked]
    if rest := by_size[len(apart) :]:
        bands.append(_band(f"{len(rest)} other loans", rest, days))
    totals = [total(column) for column in zip(*(band.balances for band in bands), strict=True)]
    currency = part.totals.currency
    marks = [
        Mark(
            day,
            float(totals[days.index(day) - 1]),
            f"{words.day(day)}: a balloon of {formatting.money(amount, currency)} on {name}",
        )
        for (day, amount), name in largest
    ]
    title = f"Debt over time ({part.label})" if part.label else "Debt over time"
    return Plot(title, part.on, days, bands, totals, marks, len(balloons) - len(marks))


def _month_ends(part: Part) -> list[date]:
    end = max(part.on, *(item.debt.schedule.rows[-1].date for item in part.items))
    first, last = month_index(part.since), month_index(end) + 1
    step = next(months for months in (1, 3, 6, 12) if ceil((last - first) / months) <= _MOST_MONTHS)
    return [day_in_month(index, LAST_DAY) for index in range(first, last + step, step)]


def _band(name: str, items: Sequence[Item], days: list[date]) -> Band:
    each = (_balances(item.debt.schedule, days) for item in items)
    return Band(name, [total(column) for column in zip(*each, strict=True)])


def _balances(schedule: Schedule, days: list[date]) -> list[Decimal]:
    loan, dates = schedule.loan, [row.date for row in schedule.rows]
    owed = [loan.principal, *(row.balance for row in schedule.rows)]
    return [cents(owed[bisect_right(dates, day)]) if day >= loan.start else ZERO for day in days]


def svg(found: Plot) -> dict[str, Any]:
    """The context of my_loans/_chart.html. Across is in percent, and down is in pixels."""
    scale, columns, left = found.scale(_TOP, _BOTTOM), [], 0.0

    def percent(share: float) -> str:
        return f"{100 * share:.2f}%"

    for index, day in enumerate(found.days[1:], 1):
        year_end = day.month == found.days[0].month and (day + _DAY).day == 1
        if year_end or day in (found.on, found.days[-1]):
            each = (
                f"{b.name} {words.amount(b.balances[index])}"
                for b in found.bands
                if b.balances[index]
            )
            says = "; ".join(
                [f"{words.day(day)}: {words.amount(found.totals[index])} in all", *each]
            )
            columns.append((percent(left), percent(found.across(day) - left), f"{says}."))
            left = found.across(day)
    return {
        "plot": found,
        "grid": scale.lines,
        "shapes": [
            " ".join(f"{100 * x:.2f},{scale.y(amount)}" for x, amount in outline)
            for outline in found.outlines()
        ],
        "marks": [
            (
                percent(found.across(mark.date)),
                str(scale.y(mark.height)),
                str(scale.y(mark.height) - 18),
            )
            for mark in found.marks
        ],
        "years": [(percent(x), str(year)) for x, year in found.years()],
        "on": percent(found.across(found.on)),
        "columns": columns,
    }
