"""What the principal-and-interest chart shows, apart from how it is drawn."""

from datetime import date
from decimal import Decimal
from itertools import groupby
from math import ceil
from typing import NamedTuple

from calculator.documents.axes import tick_step
from calculator.loan.columns import rate_moves
from calculator.loan.summary import balloon
from engine import Row, Schedule
from engine.basics import words
from engine.basics.money import ZERO, exact

# A loan within this many calendar years is drawn payment by payment, unless years are asked for.
_FEW_YEARS = 2
# A bar this many times taller than nearly all the others is cut short, or they could not be read.
_OUTLIER = 2.0


class Bar(NamedTuple):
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

    @property
    def drawn(self) -> float:
        """The principal without the balloon, which would flatten every other bar."""
        return float(self.principal) - float(self.balloon)

    @property
    def height(self) -> float:
        return max(self.drawn, 0) + float(self.interest)


class Bars(NamedTuple):
    """`unit` is "year" or "payment". A bar taller than `ceiling` is to be drawn cut."""

    unit: str
    bars: list[Bar]
    ceiling: float


def usual_unit(schedule: Schedule) -> str:
    years = schedule.rows[-1].date.year - schedule.rows[0].date.year + 1
    return "payment" if years <= _FEW_YEARS else "year"


@exact
def bars(schedule: Schedule, unit: str = "") -> Bars:
    unit, rows, moves = unit or usual_unit(schedule), schedule.rows, rate_moves(schedule)
    keys, paid = [], 0
    for row in rows:
        # Interest at closing, draws and extras between due dates go with the next payment.
        keys.append(row.date.year if unit == "year" else paid)
        paid += bool(row.number)
    found = []
    for _, group in groupby(range(len(rows)), keys.__getitem__):
        indexes = list(group)
        found.append(_bar(unit, [rows[i] for i in indexes], not moves.isdisjoint(indexes)))
    if balloon(schedule) and schedule.payments:
        *earlier, last = schedule.payments
        before = next((row.principal for row in reversed(earlier) if row.payment), ZERO)
        found[-1] = found[-1]._replace(balloon=max(last.principal - max(before, ZERO), ZERO))
    heights = sorted(bar.height for bar in found)
    usual = heights[-1 - max(1, len(heights) // 20)] if len(heights) > 2 else heights[-1]
    return Bars(unit, found, usual * 1.25 if heights[-1] > _OUTLIER * usual > 0 else heights[-1])


def _bar(unit: str, rows: list[Row], rate_changed: bool) -> Bar:
    last, extra = rows[-1], sum([row.extra for row in rows], ZERO)
    name = f"Payment {last.number}, " if last.number else ""
    return Bar(
        title=str(last.date.year) if unit == "year" else f"{name}{words.day(last.date)}",
        end=last.date,
        principal=sum([row.principal for row in rows], extra),
        interest=sum([row.interest for row in rows], ZERO),
        extra=extra,
        balance=last.balance,
        rate_changed=rate_changed,
        draw=sum([row.draw for row in rows], ZERO),
    )


def labels(found: Bars) -> dict[int, str]:
    """What to write under which bars: calendar years or, for a short loan's payments, months."""
    ends = [bar.end for bar in found.bars]
    count = ends[-1].year - ends[0].year + 1
    if found.unit == "payment" and count <= _FEW_YEARS + 1:
        every = ceil(len(ends) / 8)
        months = {f"{words.MONTHS[d.month - 1]} {d.year}": i for i, d in enumerate(ends)}
        picked: dict[int, str] = {}
        for text, index in months.items():
            if not picked or index - max(picked) >= every:
                picked[index] = text
        return picked
    step = tick_step(count)
    return {
        index: str(end.year)
        for index, end in enumerate(ends)
        if end.year % step == 0
        # A part year of payments is too narrow for its label.
        and (end.year > ends[index - 1].year if index else found.unit == "year" or end.month < 4)
    }
