"""The debt over time: the largest loans stacked, the rest as one, and the balloons marked."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from math import ceil
from typing import NamedTuple

from calculator.documents.axes import Label, Timeline, amount_ticks
from calculator.documents.chart import Area, Chart, Fill, Hover, Key, Moment, Pin, Sentence
from calculator.my_loans.report import Item, Part, names, recorded_rows
from calculator.text import formatting
from engine import Schedule, cents
from engine.basics import words
from engine.basics.money import ZERO
from engine.books.year_end import total
from engine.conventions.frequency import LAST_DAY, day_in_month, month_index

_FILLS: tuple[Fill, ...] = ("band-1", "band-2", "band-3", "band-4", "band-5")
_MOST_BALLOONS = 6
_MOST_MONTHS = 240
_DAY = timedelta(1)


class Band(NamedTuple):
    """A loan, or all the smaller ones, with its balance on each of the chart's days."""

    name: str
    balances: list[Decimal]


class Balloon(NamedTuple):
    date: date
    amount: Decimal
    currency: str
    loan_name: str

    @property
    def sentence(self) -> Sentence:
        amount = formatting.money(self.amount, self.currency)
        return Sentence(f"{words.day(self.date)}: a balloon of {amount} on ", self.loan_name)

    @property
    def says(self) -> str:
        return str(self.sentence)


class Plot(NamedTuple):
    """The chart's exact figures, which Excel draws for itself. `marks` are the largest balloons."""

    title: str
    days: list[date]
    bands: list[Band]
    totals: list[Decimal]
    marks: list[Balloon]
    unmarked: int


def plot(part: Part) -> Plot:
    """From the start of the fiscal year to the last payment, as the notes stood on the day."""
    balloons = [
        Balloon(debt.balloon.date, debt.balloon.amount, part.totals.currency, holding.name)
        for holding, debt in part.items
        if debt.balloon
    ]
    marks = sorted(sorted(balloons, key=lambda balloon: -balloon.amount)[:_MOST_BALLOONS])
    largest, others = _largest_and_others(part.items)
    days = _days(part, largest, marks)
    bands = [_band(item.holding.name, [item], days) for item in largest]
    if others:
        bands.append(_band(f"{len(others)} other loans", others, days))
    totals = [total(column) for column in zip(*(band.balances for band in bands), strict=True)]
    title = f"Debt over time ({part.label})" if part.label else "Debt over time"
    return Plot(title, days, bands, totals, marks, unmarked=len(balloons) - len(marks))


def debt_chart(part: Part) -> Chart:
    title, days, bands, totals, balloons, unmarked = plot(part)
    timeline, owed = Timeline(days[0], days[-1]), dict(zip(days, totals, strict=True))
    notes = []
    if unmarked:
        notes.append(f"The debt schedule has {words.plural(unmarked, 'smaller balloon')} too.")
    if matured := [item for item in part.items if item.has_matured]:
        notes.append(f"Past maturity and unpaid, and so shown as still owed: {names(matured)}.")
    return Chart(
        title=title,
        description="The balance of each loan, stacked, from the start of the fiscal year to the "
        "last payment. The five-year maturities have the figures.",
        unit=part.totals.currency,
        ticks=amount_ticks([float(max(totals))]),
        labels=timeline.year_labels() or [Label(0, str((timeline.first + _DAY).year))],
        hovers=_hovers(bands, owed, timeline, part.on),
        height=190,
        legend=[Key(band.name, fill=fill) for band, fill in zip(bands, _FILLS, strict=False)],
        areas=_stacked(bands, [timeline.x(day) for day in days]),
        moments=[Moment(timeline.x(part.on), words.day(part.on))],
        pins=[Pin(timeline.x(b.date), float(owed[b.date - _DAY]), b.sentence) for b in balloons],
        note=" ".join(notes),
    )


def _largest_and_others(items: Sequence[Item]) -> tuple[list[Item], list[Item]]:
    """The loans that get a band each, and those that share the last one."""
    by_size = sorted(items, key=lambda item: -item.debt.closing.balance)
    count = len(by_size) if len(by_size) <= len(_FILLS) else len(_FILLS) - 1
    # The longest loans lie at the bottom, so that the others end without moving them.
    largest = sorted(by_size[:count], key=lambda i: (i.has_matured, _last_payment(i)), reverse=True)
    return largest, by_size[count:]


def _last_payment(item: Item) -> date:
    return item.contract.rows[-1].date


def _days(part: Part, largest: list[Item], balloons: list[Balloon]) -> list[date]:
    """Month ends, and both sides of each sudden rise or fall."""
    sudden = [balloon.date for balloon in balloons]
    sudden += [item.debt.loan.start for item in largest if item.debt.loan.start > part.since]
    return sorted({*_month_ends(part), part.on, *sudden, *(day - _DAY for day in sudden)})


def _month_ends(part: Part) -> list[date]:
    end = max(part.on, *map(_last_payment, part.items))
    first, last = month_index(part.since), month_index(end) + 1
    step = next(months for months in (1, 3, 6, 12) if ceil((last - first) / months) <= _MOST_MONTHS)
    return [day_in_month(index, LAST_DAY) for index in range(first, last + step, step)]


def _band(name: str, items: Sequence[Item], days: list[date]) -> Band:
    each = (_balances(item.contract, days) for item in items)
    return Band(name, [total(column) for column in zip(*each, strict=True)])


def _balances(schedule: Schedule, days: list[date]) -> list[Decimal]:
    loan, rows = schedule.loan, recorded_rows(schedule)
    dates, owed = [row.date for row in rows], [loan.principal, *(row.balance for row in rows)]
    first = date.min if loan.began_earlier else loan.start
    return [cents(owed[bisect_right(dates, day)]) if day >= first else ZERO for day in days]


def _stacked(bands: list[Band], places: list[float]) -> list[Area]:
    areas, lower = [], [(x, 0.0) for x in places]
    for band, fill in zip(bands, _FILLS, strict=False):
        upper = [(x, y + float(own)) for (x, y), own in zip(lower, band.balances, strict=True)]
        areas.append(Area(fill, [*upper, *reversed(lower)]))
        lower = upper
    return areas


def _hovers(
    bands: list[Band], totals: dict[date, Decimal], timeline: Timeline, on: date
) -> list[Hover]:
    """The balances at each fiscal year end, on the report's day and on the last."""
    hovers, left = [], 0.0
    for index, (day, owed) in enumerate(totals.items()):
        is_year_end = day.month == timeline.first.month and (day + _DAY).day == 1
        if index > 0 and (is_year_end or day in (on, timeline.last)):
            parts = [f"{words.day(day)}: {words.amount(owed)} in all"]
            parts += [
                f"{band.name} {words.amount(band.balances[index])}"
                for band in bands
                if band.balances[index]
            ]
            hovers.append(Hover(left, timeline.x(day), f"{'; '.join(parts)}."))
            left = timeline.x(day)
    return hovers
