"""A schedule's rows, added up by calendar year or by payment for its charts."""

from bisect import bisect_left
from datetime import date
from decimal import Decimal
from itertools import groupby
from math import ceil
from typing import Literal, NamedTuple

from calculator.documents.axes import Label, year_step
from calculator.loan import in_force
from calculator.loan.columns import rate_moves
from calculator.loan.summary import balloon
from engine import Renewal, Row, Schedule
from engine.basics import words
from engine.basics.money import ZERO, exact

Unit = Literal["year", "payment"]

# A loan within this many calendar years is drawn payment by payment, unless years are asked for.
_FEW_YEARS = 2
_MOST_MONTH_LABELS = 8


class Period(NamedTuple):
    """A calendar year or a payment. `principal` includes `extra` and `balloon`."""

    title: str
    end: date
    principal: Decimal
    interest: Decimal
    extra: Decimal
    balance: Decimal
    rate_changed: bool
    draw: Decimal = ZERO
    balloon: Decimal = ZERO
    renewal: Renewal | None = None

    @property
    def before_balloon(self) -> float:
        """The principal without the balloon, which would flatten every other bar."""
        return float(self.principal) - float(self.balloon)

    @property
    def height(self) -> float:
        return max(self.before_balloon, 0) + float(self.interest)


def usual_unit(schedule: Schedule) -> Unit:
    years = schedule.rows[-1].date.year - schedule.rows[0].date.year + 1
    return "payment" if years <= _FEW_YEARS else "year"


@exact
def periods_of(schedule: Schedule, unit: Unit) -> list[Period]:
    rows, moves = schedule.rows, rate_moves(schedule)
    keys, paid = [], 0
    for row in rows:
        # Interest at closing, draws and extras between due dates go with the next payment.
        keys.append(row.date.year if unit == "year" else paid)
        if row.number:
            paid += 1
    periods = []
    for _, group in groupby(range(len(rows)), keys.__getitem__):
        indexes = list(group)
        periods.append(_period(unit, [rows[i] for i in indexes], not moves.isdisjoint(indexes)))
    for renewal in in_force.extensions(schedule.loan):
        place = bisect_left(periods, renewal.date, key=lambda period: period.end)
        if place < len(periods):
            periods[place] = periods[place]._replace(renewal=renewal)
    if balloon(schedule) and schedule.payments:
        periods[-1] = periods[-1]._replace(balloon=_principal_above_usual(schedule))
    return periods


def _principal_above_usual(schedule: Schedule) -> Decimal:
    """How much more principal the last payment has than the one before it."""
    *earlier, last = schedule.payments
    before = next((row.principal for row in reversed(earlier) if row.payment), ZERO)
    return max(last.principal - max(before, ZERO), ZERO)


def _period(unit: Unit, rows: list[Row], rate_changed: bool) -> Period:
    last, extra = rows[-1], sum([row.extra for row in rows], ZERO)
    name = f"Payment {last.number}, " if last.number else ""
    return Period(
        title=str(last.date.year) if unit == "year" else f"{name}{words.day(last.date)}",
        end=last.date,
        principal=sum([row.principal for row in rows], extra),
        interest=sum([row.interest for row in rows], ZERO),
        extra=extra,
        balance=last.balance,
        rate_changed=rate_changed,
        draw=sum([row.draw for row in rows], ZERO),
    )


def labels(periods: list[Period], unit: Unit) -> list[Label]:
    """Calendar years or, for a short loan's payments, months."""
    ends = [period.end for period in periods]
    years = ends[-1].year - ends[0].year + 1
    if unit == "payment" and years <= _FEW_YEARS + 1:
        texts = _months(ends)
    else:
        texts = _years(ends, year_step(years))
        if unit == "payment" and ends[0].month > 3:
            texts.pop(0, None)  # A part year of payments is too narrow for its label.
    return [Label((index + 0.5) / len(ends), text) for index, text in texts.items()]


def _months(ends: list[date]) -> dict[int, str]:
    apart = ceil(len(ends) / _MOST_MONTH_LABELS)
    last_in_month = {f"{words.MONTHS[end.month - 1]} {end.year}": i for i, end in enumerate(ends)}
    picked: dict[int, str] = {}
    for text, index in last_in_month.items():
        if not picked or index - max(picked) >= apart:
            picked[index] = text
    return picked


def _years(ends: list[date], step: int) -> dict[int, str]:
    return {
        index: str(end.year)
        for index, end in enumerate(ends)
        if end.year % step == 0 and (index == 0 or end.year > ends[index - 1].year)
    }
