"""The sentences that sum a comparison up."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from calculator.loan import labels, prepaying, summary
from calculator.text import formatting
from engine import Comparison, Loan
from engine.analysis.break_even import Race
from engine.basics import words
from engine.basics.money import ZERO

_MOST_CHANGES = 3


def _runner_up(comparison: Comparison) -> int:
    others = (i for i in range(len(comparison.offers)) if i != comparison.cheapest)
    return min(others, key=lambda index: comparison.offers[index].difference)


def _listed(names: Sequence[str]) -> str:
    """Two or more names: A, B and C."""
    *others, last = names
    return f"{', '.join(others)} and {last}"


def verdict(comparison: Comparison, names: Sequence[str]) -> str:
    offers, second = comparison.offers, _runner_up(comparison)
    best, other = offers[comparison.cheapest].schedule.loan, offers[second].schedule.loan
    when = f" if you pay off on {words.day(comparison.exit)}" if comparison.exit else ""
    if not offers[second].difference:
        tied = [name for name, offer in zip(names, offers, strict=True) if not offer.difference]
        least = "the same" if len(tied) == len(names) else "the least"
        return f"{_listed(tied)} cost {least}{when}."
    gap = formatting.money(offers[second].difference, best.currency)
    rank = f"cheaper by {gap}" if len(offers) == 2 else f"the cheapest, {gap} below {names[second]}"
    rate = "opening rate" if best.index or other.index else "rate"
    although = f", although its {rate} is higher" if best.rate > other.rate else ""
    return f"{names[comparison.cheapest]} is {rank}{when}{although}."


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
        who = f"{_listed(tied)} cost" if len(tied) > 1 else f"{tied[0]} costs"
        return f"{who} the least whenever you pay off."
    if len(changes) > _MOST_CHANGES:
        return (
            "The cheapest offer to pay off changes several times. From "
            f"{words.day(changes[-1].since)} on, it is {names[changes[-1].offer]}."
        )
    later = ", then ".join(f"{names[c.offer]} from {words.day(c.since)}" for c in changes)
    return f"The cheapest offer to pay off changes: {names[first.offer]} at first, then {later}."


def cautions(
    comparison: Comparison, names: Sequence[str], rates: Sequence[Decimal | None]
) -> list[str]:
    """Where the totals are not like for like, and rates that look mistyped."""
    loans = [offer.schedule.loan for offer in comparison.offers]
    found = [
        _unlike_loans(loans, names, rates) or _lower_effective_cost(comparison, names, rates),
        _mixed_currencies(loans),
        _assumed_rates(comparison, names),
        _payments_made(loans, names),
        _premiums_on_extras(comparison, names),
    ]
    for name, loan in zip(names, loans, strict=True):
        if hint := summary.rate_hint(loan):
            found.append(f"{name}: {hint}")
    return [caution for caution in found if caution]


def _terms_differ(loans: Sequence[Loan]) -> bool:
    paces = {
        (
            loan.payment_method == "interest_only",
            loan.span / loan.per_year,
            loan.interest_only / loan.per_year,
        )
        for loan in loans
    }
    days = [(loan.last_due_date - loan.start).days for loan in loans]
    # Weekly and monthly payments over the same years end some days apart.
    leeway = 31 + max(days) // 250
    return len(paces) > 1 or max(days) - min(days) > leeway


def _unlike_loans(
    loans: Sequence[Loan], names: Sequence[str], rates: Sequence[Decimal | None]
) -> str:
    differing = []
    if len({loan.advances for loan in loans}) > 1:
        differing.append("amounts")
    if _terms_differ(loans):
        differing.append("terms")
    if not differing:
        return ""
    lowest = ""
    if known := [(rate, name) for rate, name in zip(rates, names, strict=True) if rate is not None]:
        rate, name = min(known)
        lowest = f": {name} has the lowest, {formatting.rate(rate)}"
    return (
        f"The {' and '.join(differing)} differ, so total interest alone misleads. A smaller or "
        "shorter loan costs less because you have less money for less time. Compare the "
        f"effective annual cost as well{lowest}."
    )


def _lower_effective_cost(
    comparison: Comparison, names: Sequence[str], rates: Sequence[Decimal | None]
) -> str:
    """Where the offer that costs the least money does not have the lowest effective cost."""
    own = rates[comparison.cheapest]
    if own is None:
        return ""
    lowest, index = min((rate, i) for i, rate in enumerate(rates) if rate is not None)
    if formatting.rate(own) == formatting.rate(lowest) or not comparison.offers[index].difference:
        return ""
    return (
        f"{names[index]} has the lower effective annual cost, {formatting.rate(lowest)} against "
        f"{formatting.rate(own)}. It costs more in all because you keep the money longer."
    )


def _mixed_currencies(loans: Sequence[Loan]) -> str:
    if len({loan.currency for loan in loans}) == 1:
        return ""
    return "The offers are in different currencies, and nothing has been converted."


def _assumed_rates(comparison: Comparison, names: Sequence[str]) -> str:
    floating, known_through = [], []
    for name, offer in zip(names, comparison.offers, strict=True):
        known = summary.assumed_after(offer.schedule)
        if known and known < (comparison.exit or date.max):
            floating.append(name)
            known_through.append(known)
    if not floating:
        return ""
    return (
        f"The cost of {' and '.join(floating)} is an estimate, because "
        f"floating rates after {words.day(min(known_through))} are assumed."
    )


def _payments_made(loans: Sequence[Loan], names: Sequence[str]) -> str:
    paid = [name for name, loan in zip(names, loans, strict=True) if loan.as_paid_through]
    if not paid:
        return ""
    return f"The cost of {' and '.join(paid)} follows the payments made, with any late charges."


def _premiums_on_extras(comparison: Comparison, names: Sequence[str]) -> str:
    said, end = [], comparison.exit or date.max
    for name, offer in zip(names, comparison.offers, strict=True):
        schedule = offer.schedule
        rows = (row for row in schedule.rows if row.extra and row.date <= end)
        if schedule.total_premium and (premium := sum([row.premium for row in rows], ZERO)):
            amount = formatting.money(premium, schedule.loan.currency)
            said.append(f"The cost of {name} includes {amount} of premiums on its extra payments.")
    return " ".join([*said, prepaying.REQUIRED_PRINCIPAL]) if said else ""
