"""The sentences that sum a comparison up."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from calculator.loan import labels, summary
from calculator.text import formatting
from engine import Comparison
from engine.analysis.break_even import Race
from engine.basics import words

_MOST_CHANGES = 3


def _runner_up(comparison: Comparison) -> int:
    others = (i for i in range(len(comparison.offers)) if i != comparison.cheapest)
    return min(others, key=lambda index: comparison.offers[index].difference)


def verdict(comparison: Comparison, names: Sequence[str]) -> str:
    offers, second = comparison.offers, _runner_up(comparison)
    best, other = offers[comparison.cheapest].schedule.loan, offers[second].schedule.loan
    when = f" if you pay off on {words.day(comparison.exit)}" if comparison.exit else ""
    if not offers[second].difference:
        tied = [name for name, offer in zip(names, offers, strict=True) if not offer.difference]
        least = "the same" if len(tied) == len(names) else "the least"
        return f"{', '.join(tied[:-1])} and {tied[-1]} cost {least}{when}."
    gap = formatting.money(offers[second].difference, best.currency)
    rank = f"cheaper by {gap}" if len(offers) == 2 else f"the cheapest, {gap} below {names[second]}"
    rate = "opening rate" if best.index or other.index else "rate"
    twist = f", although its {rate} is higher" if best.rate > other.rate else ""
    return f"{names[comparison.cheapest]} is {rank}{when}{twist}."


def reason(comparison: Comparison, names: Sequence[str]) -> str:
    """The largest cause of the gap to the runner-up."""
    second = _runner_up(comparison)
    offer = comparison.offers[second]
    if not offer.difference:
        return "Change a term of one offer to see what it is worth."
    cause = max(offer.causes, key=lambda name: offer.causes[name])
    added = formatting.money(offer.causes[cause], offer.schedule.loan.currency)
    what = "its other terms" if cause == "other" else f"its {labels.CAUSES[cause].lower()}"
    return f"What counts most against {names[second]} is {what}: {added}."


def over_time(race: Race, names: Sequence[str]) -> str:
    first, *changes = race.leads()
    if not changes:
        tied = [
            name
            for index, name in enumerate(names)
            if all(s.costs[index].total == s.costs[first.offer].total for s in race.standings)
        ]
        if len(tied) == len(names):
            return "They cost the same whenever you pay off."
        who = f"{', '.join(tied[:-1])} and {tied[-1]} cost" if tied[1:] else f"{tied[0]} costs"
        return f"{who} the least whenever you pay off."
    if len(changes) > _MOST_CHANGES:
        return (
            "The cheapest offer to pay off changes several times. From "
            f"{words.day(changes[-1].since)} on, it is {names[changes[-1].offer]}."
        )
    later = ", then ".join(f"{names[c.offer]} from {words.day(c.since)}" for c in changes)
    return f"The cheapest offer to pay off changes: {names[first.offer]} at first, then {later}."


def _slower(
    comparison: Comparison, names: Sequence[str], rates: Sequence[Decimal | None]
) -> list[str]:
    """Where the offer that costs the least money does not have the lowest effective cost."""
    own = rates[comparison.cheapest]
    lowest, index = min(((r, i) for i, r in enumerate(rates) if r is not None), default=(None, 0))
    if own is None or lowest is None or formatting.rate(own) == formatting.rate(lowest):
        return []
    if not comparison.offers[index].difference:
        return []
    return [
        f"{names[index]} has the lower effective annual cost, {formatting.rate(lowest)} against "
        f"{formatting.rate(own)}. It costs more in all because you keep the money longer."
    ]


def cautions(
    comparison: Comparison, names: Sequence[str], rates: Sequence[Decimal | None]
) -> list[str]:
    """Where the totals are not like for like, and rates that look mistyped."""
    loans = [offer.schedule.loan for offer in comparison.offers]
    lives = [(loan.last_due_date - loan.start).days for loan in loans]
    paces = {
        (
            loan.payment_method == "interest_only",
            loan.span / loan.per_year,
            loan.interest_only / loan.per_year,
        )
        for loan in loans
    }
    found = []
    differing = ["amounts"] * (len({loan.advances for loan in loans}) > 1)
    # Weekly and monthly payments over the same years end some days apart.
    differing += ["terms"] * (len(paces) > 1 or max(lives) - min(lives) > 31 + max(lives) // 250)
    if differing:
        known = [(rate, name) for rate, name in zip(rates, names, strict=True) if rate is not None]
        best = min(known, default=None)
        lowest = f": {best[1]} has the lowest, {formatting.rate(best[0])}" if best else ""
        found.append(
            f"The {' and '.join(differing)} differ, so total interest alone misleads. A smaller or "
            "shorter loan costs less because you have less money for less time. Compare the "
            f"effective annual cost as well{lowest}."
        )
    else:
        found += _slower(comparison, names, rates)
    if len({loan.currency for loan in loans}) > 1:
        found.append("The offers are in different currencies, and nothing has been converted.")
    ends = (summary.assumed_after(offer.schedule) for offer in comparison.offers)
    until = comparison.exit or date.max
    if floating := [(end, n) for end, n in zip(ends, names, strict=True) if end and end < until]:
        found.append(
            f"The cost of {' and '.join(name for _, name in floating)} is an estimate, because "
            f"floating rates after {words.day(min(floating)[0])} are assumed."
        )
    if paid := [name for name, loan in zip(names, loans, strict=True) if loan.as_paid_through]:
        found.append(
            f"The cost of {' and '.join(paid)} follows the payments made, with any late charges."
        )
    hints = zip(names, map(summary.rate_hint, loans), strict=True)
    return found + [f"{name}: {hint}" for name, hint in hints if hint]
