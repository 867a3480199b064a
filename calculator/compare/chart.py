"""The comparison's chart: each offer's gap to the best, in money or in rates as the verdict is."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple, get_args

from calculator.compare import horizon
from calculator.compare.sentences import payoff_day
from calculator.documents.axes import Label, Timeline, amount_ticks, year_step
from calculator.documents.chart import (
    Area,
    Chart,
    Hover,
    Key,
    Line,
    Moment,
    OfferStroke,
    Pin,
    Sentence,
)
from calculator.text import formatting
from engine import Verdict
from engine.analysis.horizon import Borrowing
from engine.analysis.leads import Lead, Payoffs, Point
from engine.basics import words

_MOST_PINS = 4
# A rate takes far longer to find than a cost, so a chart of rates has few points.
_RATE_POINTS = 8
_YEAR = 365.25


class OverTime(NamedTuple):
    """The offers as if paid off early, up to `days` after their starts."""

    days: int
    points: list[Point]
    by_year: list[Point]
    leads: list[Lead]

    @classmethod
    def of(cls, verdict: Verdict) -> "OverTime":
        payoffs = Payoffs(verdict)
        return cls(payoffs.days, payoffs.points(), payoffs.by_year(), payoffs.leads())


class _Figures(NamedTuple):
    """Each offer's cost or rate, if it is paid off so many days after its start."""

    days: int
    values: list[Decimal]


def gap_chart(verdict: Verdict, names: Sequence[str], time: OverTime) -> Chart:
    rates = [] if verdict.in_money else _rates(verdict, time)
    figures = rates if len(rates) > 1 else list(map(_totals, time.points))
    in_rates, is_pair = figures is rates, len(names) == 2
    lines = _lines(figures, time.days, verdict.best)
    gaps = [gap for line in lines for _, gap in line.points]
    least_span = 0.01 if in_rates else 1
    other = lines[verdict.ranking[1]].points
    unit = "Points of effective annual cost" if in_rates else "Interest, fees and any penalty"
    who = f"{names[verdict.ranking[1]]} costs" if is_pair else "each offer costs"
    return Chart(
        title=f"How much more {who}, by when you pay off",
        description="Each offer’s gap to the best offer. The year-by-year table has their costs.",
        unit="",
        ticks=amount_ticks([*gaps, min(gaps) + least_span]),
        labels=_labels(verdict, time.days),
        hovers=_hovers(
            verdict, names, rates if in_rates else [*map(_totals, time.by_year)], in_rates
        ),
        height=130,
        caption=Sentence(
            f"{unit}, against ",
            names[verdict.best],
            ". Below zero, it costs less." if min(gaps) < 0 else ".",
        ),
        legend=[]
        if is_pair
        else [Key(n, stroke=x.stroke) for n, x in zip(names, lines, strict=True)],
        areas=[Area("balance", [(other[0][0], 0), *other, (other[-1][0], 0)])] if is_pair else [],
        lines=[Line("balance", other)] if is_pair else lines,
        moments=_exit(verdict, time.days),
        pins=[
            Pin(lead.first / time.days, None, _takes_the_lead(verdict, names, lead))
            for lead in time.leads[1:][-_MOST_PINS:]
        ],
    )


def _totals(point: Point) -> _Figures:
    return _Figures(point.days, [cost.total for cost in point.costs])


def _rates(verdict: Verdict, time: OverTime) -> list[_Figures]:
    """It leaves out the first weeks, over which any fee is an enormous yearly rate."""
    offers = [Borrowing(offer.schedule) for offer in verdict.offers]
    first = max(time.days // _RATE_POINTS, 1)
    days = {max(time.days * n // _RATE_POINTS, 1) for n in range(1, _RATE_POINTS + 1)}
    days.update(lead.first for lead in time.leads[-_MOST_PINS:])
    penalty_years = max(len(offer.schedule.loan.premium) for offer in offers)
    for year in time.by_year[: min(penalty_years, _RATE_POINTS)]:
        days.update((year.days, year.days + 1))
    found = []
    for each in sorted(day for day in days if first <= day <= time.days):
        rates = [x.to(x.schedule.loan.start + timedelta(each), is_exit=True).rate for x in offers]
        if None not in rates:
            found.append(_Figures(each, [rate for rate in rates if rate is not None]))
    return found


def _lines(figures: Sequence[_Figures], days: int, best: int) -> list[Line]:
    """How much more each offer costs than the best, which gets the first stroke."""
    first, *strokes = get_args(OfferStroke)
    strokes.insert(best, first)
    return [
        Line(
            strokes[offer],
            [(x.days / days, float(x.values[offer] - x.values[best])) for x in figures],
        )
        for offer in range(len(figures[0].values))
    ]


def _labels(verdict: Verdict, days: int) -> list[Label]:
    """Calendar years or, if the starts differ, years of the loan. A short loan has its two ends."""
    start, years = horizon.shared_start(verdict), int((days + 1) / _YEAR)
    if years < 2:
        return [Label(n / 8, payoff_day(verdict, days * n // 8)) for n in (1, 7)]
    if start:
        return Timeline(start, start + timedelta(days)).year_labels()
    step = year_step(2 * years)
    return [Label(min(n * _YEAR / days, 1), f"Yr {n}") for n in range(step, years + 1, step)]


def _exit(verdict: Verdict, days: int) -> list[Moment]:
    if not verdict.exit or verdict.days >= days or not horizon.shared_start(verdict):
        return []
    return [Moment(verdict.days / days, "You pay off", dashed=False)]


def _takes_the_lead(verdict: Verdict, names: Sequence[str], lead: Lead) -> Sentence:
    after = f" takes the lead on {payoff_day(verdict, lead.first)}."
    return Sentence(name=names[lead.offer], after=after)


def _hovers(
    verdict: Verdict, names: Sequence[str], figures: Sequence[_Figures], in_rates: bool
) -> list[Hover]:
    hovers, left = [], 0.0
    for days, values in figures:
        right, least = days / figures[-1].days, values[verdict.best]
        own = formatting.rate(least) if in_rates else words.amount(least)
        parts = [f"To {payoff_day(verdict, days)}: {names[verdict.best]} {own}"]
        parts += [
            f"{names[offer]} {formatting.rate(value) if in_rates else _more_or_less(value - least)}"
            for offer, value in enumerate(values)
            if offer != verdict.best
        ]
        hovers.append(Hover(left, right, f"{'; '.join(parts)}."))
        left = right
    return hovers


def _more_or_less(gap: Decimal) -> str:
    return f"{words.amount(abs(gap))} {'less' if gap < 0 else 'more'}"
