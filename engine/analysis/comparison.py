"""Offers side by side in money alone: which is cheapest, by how much, and why.

`verdict.py` says which is best, which allows for their lengths, amounts and starts.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize, amortize_lenient
from engine.analysis.costs import Cost, cost
from engine.analysis.revision import revised
from engine.basics import values, words
from engine.basics.errors import LoanError
from engine.basics.money import ZERO, exact, rounded
from engine.basics.search import root
from engine.terms.fields import FLOATING
from engine.terms.loan import Loan

MIN_OFFERS = 2
MAX_OFFERS = 6

# The gap is explained by turning the cheapest offer into the more expensive one in this order.
# Whatever is left is the cause "other".
CAUSES = {
    "day_count": ("day_count", "compounding"),
    "rate": ("rate", "rate_changes", "rate_adds", "index", "index_history", *FLOATING),
    "payment_method": (
        "payment_method",
        "payment",
        "payment_rounding",
        "residual",
        "payment_changes",
        "principal_due",
    ),
    "term": ("term", "term_unit", "amortization", "interest_only", "maturity", "renewals"),
    "amount": ("principal", "draws", "commitment", "unused_fee", "opening_interest"),
    "fees": ("fees", "points", "charges"),
    "premium": ("premium", "premium_free"),
}


class Outcome(NamedTuple):
    """One offer's result. `causes` add up to `difference` exactly."""

    schedule: Schedule
    cost: Cost
    difference: Decimal
    causes: dict[str, Decimal]


class Comparison(NamedTuple):
    offers: tuple[Outcome, ...]
    cheapest: int
    exit: date | None


@exact
def compare(offers: Sequence[Loan | Schedule], exit: date | None = None) -> Comparison:
    """Compare offers over their whole lives, or up to a day on which each is paid off.

    Of offers that tie, the first is the cheapest.
    """
    schedules, exit = checked_offers(offers, exit)
    costs = [cost(schedule, exit) for schedule in schedules]
    cheapest = min(range(len(costs)), key=lambda index: costs[index].total)
    base, least = schedules[cheapest].loan, costs[cheapest].total
    outcomes = (
        Outcome(s, c, c.total - least, _causes(base, least, s.loan, c.total, exit))
        for s, c in zip(schedules, costs, strict=True)
    )
    return Comparison(tuple(outcomes), cheapest, exit)


def checked_offers(
    offers: Sequence[Loan | Schedule], exit: date | None
) -> tuple[list[Schedule], date | None]:
    """The offers' schedules and the exit date, if they can be compared."""
    if not MIN_OFFERS <= len(offers) <= MAX_OFFERS:
        raise LoanError(
            "offer", f"Compare {MIN_OFFERS} to {MAX_OFFERS} offers; this has {len(offers)}."
        )
    schedules = [amortize(offer) if isinstance(offer, Loan) else offer for offer in offers]
    exit = values.argument("exit", values.optional(values.day), exit)
    if exit is not None and exit <= (start := max(s.loan.start for s in schedules)):
        raise LoanError(
            "exit",
            f"The exit date ({words.day(exit)}) must come after the start of every offer "
            f"({words.day(start)}).",
        )
    return schedules, exit


def _causes(
    base: Loan, base_cost: Decimal, offer: Loan, offer_cost: Decimal, exit: date | None
) -> dict[str, Decimal]:
    causes = dict.fromkeys(CAUSES, ZERO)
    changed: dict[str, Any] = {}
    loan, running = base, base_cost
    for cause in CAUSES:
        for changes in _ways(cause, base, offer):
            try:
                step = revised(base, **{**changed, **changes})
                if step == offer:
                    total = offer_cost
                else:
                    total = running if step == loan else cost(amortize_lenient(step), exit).total
            except LoanError:
                continue  # No such loan. What this step would have explained falls to "other".
            causes[cause], loan, running = total - running, step, total
            changed |= changes
            break
    return {**causes, "other": offer_cost - running}


def _ways(cause: str, base: Loan, offer: Loan) -> Iterator[dict[str, Any]]:
    """The changes that make one step, then fallbacks for when they give no valid loan."""
    changes = {name: getattr(offer, name) for name in CAUSES[cause]}
    if cause != "term":
        yield changes
        if cause == "day_count":
            yield {**changes, "rounding": offer.rounding}
        return
    if base.per_year != offer.per_year:
        # Keep the base's frequency, and take the offer's lengths of time.
        scale = Decimal(base.per_year)
        changes |= {
            "term_unit": "payments",
            "term": offer.payment_count * scale / offer.per_year,
            "amortization": offer.amortization and offer.span * scale / offer.per_year,
            "interest_only": offer.interest_only * scale / offer.per_year,
        }
    yield changes
    yield {**changes, "maturity": None}
    yield {name: getattr(offer, name) for name in (*CAUSES[cause], "frequency", "month_end")}


@exact
def tie_rate(comparison: Comparison, index: int) -> Decimal | None:
    """The rate, to three places, at which an offer would cost the same as the cheapest.

    Later rate changes and any margin move by as many points. None if even 0% would not do.
    """
    offer = comparison.offers[index]
    loan, target = offer.schedule.loan, comparison.offers[comparison.cheapest].cost.total
    if not offer.difference:
        return rounded(loan.rate, 3)

    def gap(rate: Decimal) -> Decimal:
        cut = loan.rate - rounded(rate, values.RATE_PLACES)
        if not cut:
            return offer.difference
        return cost(amortize_lenient(with_rate_cut(loan, cut)), comparison.exit).total - target

    try:
        rate = root(gap, ZERO, loan.rate, Decimal("0.00002"))
    except LoanError:
        return None
    return None if rate is None else rounded(rate, 3)


def with_rate_cut(loan: Loan, cut: Decimal) -> Loan:
    """The loan with its rate, later rate changes and any margin lower by so many points."""
    changes = [c._replace(rate=max(c.rate - cut, ZERO)) for c in loan.rate_changes]
    margin = loan.margin - cut if loan.index else loan.margin
    return revised(loan, rate=loan.rate - cut, rate_changes=changes, margin=margin)
