"""The sentences that sum a comparison up."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from decimal import Decimal

from calculator.compare import horizon
from calculator.text import formatting
from engine import Verdict
from engine.analysis.horizon import TOLERANCE
from engine.analysis.leads import Lead, Point
from engine.analysis.verdict import Cause
from engine.basics import words

_MOST_LEADS = 4


def _listed(names: Sequence[str]) -> str:
    """A; A and B; A, B and C."""
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def _better(verdict: Verdict) -> str:
    return "the better offer" if len(verdict.offers) == 2 else "the best offer"


def _gap(verdict: Verdict, place: int) -> str:
    currency = verdict.offers[place].schedule.loan.currency
    return formatting.money(abs(verdict.difference(place)), currency)


def headline(verdict: Verdict, names: Sequence[str]) -> str:
    if len(verdict.tied) > 1:
        least = "the same" if len(verdict.tied) == len(names) else "the least"
        return f"{_listed([names[x] for x in verdict.tied])} cost {least}{horizon.over(verdict)}."
    return _in_money(verdict, names) if verdict.in_money else _in_rates(verdict, names)


def _in_money(verdict: Verdict, names: Sequence[str]) -> str:
    second = verdict.ranking[1]
    best, other = (verdict.offers[place].schedule.loan for place in (verdict.best, second))
    gap = _gap(verdict, second)
    rank = f"cheaper by {gap}" if len(names) == 2 else f"the cheapest, {gap} below {names[second]}"
    rate = "opening rate" if best.index or other.index else "rate"
    although = f", although its {rate} is higher" if best.rate > other.rate else ""
    return f"{names[verdict.best]} is {rank}{horizon.over(verdict) or although}."


def _in_rates(verdict: Verdict, names: Sequence[str]) -> str:
    second = verdict.ranking[1]
    ours, theirs = verdict.offers[verdict.best].rate, verdict.offers[second].rate
    when = horizon.over(verdict) if verdict.exit else ""
    if ours is None or theirs is None:
        return f"{names[verdict.best]} is {_better(verdict)}{when}."
    rank = "narrowly ahead" if theirs - ours <= TOLERANCE else _better(verdict)
    whose = f" for {names[second]}" if len(names) > 2 else ""
    return (
        f"{names[verdict.best]} is {rank}{when}: it costs {formatting.rate(ours)} a year against "
        f"{formatting.rate(theirs)}{whose}."
    )


def explanation(
    verdict: Verdict, names: Sequence[str], causes: Sequence[Mapping[Cause, Decimal]]
) -> str:
    """What stands under the headline: the rates if that is in money, and the money if it is not."""
    if len(verdict.tied) == len(names):
        said = ["Change a term of one offer to see what it is worth."]
    elif verdict.in_money:
        said = [_effective_costs(verdict, names)]
    else:
        said = [_why_totals_differ(verdict, names, causes)]
    said.append(_close_rates(verdict))
    if horizon.cuts_short(verdict) and not verdict.exit:
        shortest = "shorter" if len(names) == 2 else "shortest"
        said.append(f"They are compared for as long as the {shortest} loan runs.")
    return " ".join(filter(None, said))


def _effective_costs(verdict: Verdict, names: Sequence[str]) -> str:
    other = verdict.ranking[len(verdict.tied)]
    if verdict.offers[verdict.best].rate is None or verdict.offers[other].rate is None:
        return ""
    ours, theirs = (formatting.rate(verdict.offers[x].rate) for x in (verdict.best, other))
    whose = "Its" if len(verdict.tied) == 1 else "Their"
    return f"{whose} effective cost is {ours} a year, against {theirs} for {names[other]}."


def _why_totals_differ(
    verdict: Verdict, names: Sequence[str], causes: Sequence[Mapping[Cause, Decimal]]
) -> str:
    loans = [offer.schedule.loan for offer in verdict.offers]
    if len({loan.currency for loan in loans}) > 1:
        return "The totals are in different currencies, so go by the effective annual cost."
    if len({(loan.principal, loan.draws) for loan in loans}) > 1:
        return (
            "The totals look different because the offers lend different amounts, and a smaller "
            "loan pays less interest even at a worse rate."
        )
    if not horizon.shared_start(verdict):
        return (
            "The totals look different because the offers start on different days, so they "
            "don’t cover the same dates."
        )
    other = min((x for x in verdict.ranking if x not in verdict.tied), key=verdict.difference)
    more = f"{_gap(verdict, other)} more than" if verdict.difference(other) else "as much as"
    from_pace = causes[other]["repayment"] + causes[other]["extras"]
    if from_pace < 0 and from_pace <= verdict.difference(other):
        why = "only because it repays more slowly"
    else:
        why = "but you pay it later, so you have the use of the money for longer"
    return f"In total {names[verdict.best]} costs {more} {names[other]}{_when(verdict)}, {why}."


def _when(verdict: Verdict) -> str:
    return " by then" if verdict.exit else horizon.over(verdict)


def _close_rates(verdict: Verdict) -> str:
    second = verdict.ranking[1]
    ours, theirs = verdict.offers[verdict.best].rate, verdict.offers[second].rate
    if ours is None or theirs is None or theirs > ours or verdict.difference(second) <= 0:
        return ""
    return "With rates this close, the lower total decides."


def over_time(
    verdict: Verdict, names: Sequence[str], leads: Sequence[Lead], points: Sequence[Point]
) -> str:
    """From when to when each offer wins, if it is paid off then."""
    if [lead.offer for lead in leads] == [verdict.best]:
        return _always(verdict, names, points)
    *earlier, last = leads
    if not earlier:
        span = _span(verdict, last, is_first=True)
        return f"Counting the penalty for paying off early, {names[last.offer]} wins {span}."
    if len(leads) > _MOST_LEADS:
        span = _span(verdict, last, is_first=False)
        return f"The winner changes several times. {names[last.offer]} wins if you pay off {span}."
    spans = [f"{names[x.offer]} {_span(verdict, x, is_first=x is leads[0])}" for x in leads]
    return f"The winner depends on when you pay off: {', then '.join(spans)}."


def _always(verdict: Verdict, names: Sequence[str], points: Sequence[Point]) -> str:
    alike = [
        names[place]
        for place in verdict.tied
        if all(point.costs[place].total == point.costs[verdict.best].total for point in points)
    ]
    if len(alike) == len(names):
        return "They cost the same whenever you pay off."
    return f"{_listed(alike)} {'win' if len(alike) > 1 else 'wins'} whenever you pay off."


def _span(verdict: Verdict, lead: Lead, is_first: bool) -> str:
    last = payoff_day(verdict, lead.last)
    return f"through {last}" if is_first else f"from {payoff_day(verdict, lead.first)} to {last}"


def payoff_day(verdict: Verdict, days: int) -> str:
    """The date so many days after the start or, if the starts differ, the day's number."""
    start = horizon.shared_start(verdict)
    return words.day(start + timedelta(days)) if start else f"loan day {days:,}"
