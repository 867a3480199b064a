"""A schedule's charts of principal and interest, and of the balance. A PDF has no `today`."""

from bisect import bisect_right
from datetime import date

from calculator.documents.axes import amount_ticks
from calculator.documents.chart import (
    Area,
    Bar,
    Chart,
    Hover,
    Key,
    Level,
    Line,
    Mark,
    Moment,
    Segment,
    Sign,
)
from calculator.loan.summary import balloon
from calculator.schedule.periods import Period, Unit, labels, periods_of
from calculator.text import formatting
from engine import Schedule
from engine.basics import words

# A bar this many times taller than nearly all the others is cut short, or they could not be read.
_OUTLIER = 2.0
# With more periods than this, a whole year is read out at once.
_MOST_HOVERS = 400
# Among more periods than the first, more signs of a kind than the second would run together.
_FEW_PERIODS, _MOST_SIGNS = 40, 24


def payments_chart(schedule: Schedule, unit: Unit, today: date | None = None) -> Chart:
    periods = periods_of(schedule, unit)
    heights = [period.height for period in periods]
    lowest = min(period.before_balloon for period in periods)
    paid_through = today if today and _is_running(schedule, today) else date.min
    return Chart(
        title="Principal and interest",
        description=_description(schedule, f"Principal and interest in each {unit}"),
        unit=f"{schedule.loan.currency} in each {unit}",
        ticks=amount_ticks([min(lowest, 0), max(_tallest_to_fit(heights), 0)]),
        labels=labels(periods, unit),
        hovers=_hovers(schedule, periods),
        legend=[Key("Principal", fill="principal"), Key("Interest", fill="interest")],
        bars=[_bar(period, past=period.end <= paid_through) for period in periods],
        marks=_marks(schedule, periods, heights),
        moments=_today(schedule, periods, unit, today),
        levels=[_balloon(schedule, heights)] if periods[-1].balloon else [],
    )


def balance_chart(schedule: Schedule, today: date | None = None) -> Chart:
    periods = periods_of(schedule, "payment")
    closing = [float(period.balance) for period in periods]
    balances = [float(schedule.loan.principal), *closing]
    points = [(index / len(periods), balance) for index, balance in enumerate(balances)]
    return Chart(
        title="Balance",
        description=_description(schedule, "The balance after each payment"),
        unit=f"{schedule.loan.currency} after each payment",
        ticks=amount_ticks([max(balances)]),
        labels=labels(periods, "payment"),
        hovers=_hovers(schedule, periods),
        areas=[Area("balance", [(0, 0), *points, (1, 0)])],
        lines=[Line("balance", points)],
        marks=_marks(schedule, periods, closing),
        moments=_today(schedule, periods, "payment", today),
    )


def _description(schedule: Schedule, subject: str) -> str:
    return (
        f"{subject}, in {schedule.loan.currency}. The payments come to "
        f"{words.amount(schedule.total_principal)} of principal and "
        f"{words.amount(schedule.total_interest)} of interest. The schedule below has every figure."
    )


def _tallest_to_fit(heights: list[float]) -> float:
    ordered = sorted(heights)
    tallest = ordered[-1]
    if len(ordered) <= 2:
        return tallest
    unusual = max(1, len(ordered) // 20)
    usual = ordered[-1 - unusual]
    return usual * 1.25 if tallest > _OUTLIER * usual > 0 else tallest


def _bar(period: Period, past: bool) -> Bar:
    """Principal stands on the interest or, where the balance grows, hangs below zero."""
    interest, principal = float(period.interest), period.before_balloon
    low, high = (principal, 0.0) if principal < 0 else (interest, interest + principal)
    return Bar((Segment("interest", 0, interest), Segment("principal", low, high)), past)


def _balloon(schedule: Schedule, heights: list[float]) -> Level:
    """The words clear the bars under them, which on a phone are at most the last three fifths."""
    amount = formatting.money(balloon(schedule), schedule.loan.currency)
    under = heights[len(heights) * 2 // 5 :]
    return Level(max(under), f"Balloon {amount}", ruled=False)


def _marks(schedule: Schedule, periods: list[Period], heights: list[float]) -> list[Mark]:
    marked = {
        Sign.NEW_RATE: [i for i, period in enumerate(periods) if period.rate_changed],
        Sign.EXTRA: [i for i, period in enumerate(periods) if period.extra],
        Sign.DRAW: [i for i, period in enumerate(periods) if period.draw],
        Sign.RENEWAL: [i for i, period in enumerate(periods) if period.renewal],
    }
    if schedule.loan.index:
        del marked[Sign.NEW_RATE]  # A floating rate has a chart of its own.
    signs: dict[int, list[Sign]] = {}
    for sign, indexes in marked.items():
        if len(periods) <= _FEW_PERIODS or len(indexes) <= _MOST_SIGNS:
            for index in indexes:
                signs.setdefault(index, []).append(sign)
    return [Mark((i + 0.5) / len(periods), heights[i], signs[i]) for i in sorted(signs)]


def _is_running(schedule: Schedule, today: date) -> bool:
    return schedule.loan.start < today < schedule.rows[-1].date


def _today(
    schedule: Schedule, periods: list[Period], unit: Unit, today: date | None
) -> list[Moment]:
    if today is None or not _is_running(schedule, today):
        return []
    passed: float
    if unit == "payment":
        passed = bisect_right(periods, today, key=lambda period: period.end)
    else:
        years = [period.end.year for period in periods]
        passed = bisect_right(years, today.year - 1)
        if today.year in years:
            passed += today.timetuple().tm_yday / 366
    return [Moment(passed / len(periods), "Today")]


def _hovers(schedule: Schedule, periods: list[Period]) -> list[Hover]:
    count = len(periods)
    if count <= _MOST_HOVERS:
        return [Hover(i / count, (i + 1) / count, _in_words(p)) for i, p in enumerate(periods)]
    hovers, left = [], 0.0
    for year in periods_of(schedule, "year"):
        right = bisect_right(periods, year.end.year, key=lambda period: period.end.year) / count
        hovers.append(Hover(left, right, _in_words(year)))
        left = right
    return hovers


def _in_words(period: Period) -> str:
    included = []
    if period.extra:
        included.append(f"{words.amount(period.extra)} extra")
    if period.balloon:
        included.append("the balloon")
    including = f" (with {' and '.join(included)})" if included else ""
    drawn = f"drawn {words.amount(period.draw)}, " if period.draw else ""
    new_rate = " The rate changes." if period.rate_changed else ""
    renewed = ""
    if renewal := period.renewal:
        renewed = f" Renewed on {words.day(renewal.date)}, to {words.day(renewal.maturity)}."
    return (
        f"{period.title}: {drawn}principal {words.amount(period.principal)}{including}, "
        f"interest {words.amount(period.interest)}, balance {words.amount(period.balance)}."
        f"{renewed}{new_rate}"
    )
