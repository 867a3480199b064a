"""GET /api/v1/compare"""

from datetime import date
from typing import Any

from django.http import HttpRequest
from ninja import Field, Router, Schema

from calculator.compare.forms import ComparisonForm
from calculator.loan import links, rate_moves
from calculator.loan.as_json import rate_text
from calculator.web.api import EXAMPLE, Errors, Invalid, amount, parameters, unknown_fields, valid
from engine import apr, cost_rate, judge
from engine.basics import words

router = Router()
_OFFERS = (EXAMPLE, EXAMPLE.replace("rate=6", "rate=6.05&day_count=actual/365"))


class OfferOut(Schema):
    name: str
    cost: str = Field(description="Interest, fees and points, and all prepayment premiums.")
    difference: str = Field(description="The cost less the cheapest offer's.")
    causes: dict[str, str] = Field(description="Parts of the difference, which add up to it.")
    payment: str
    final_payment: str
    interest: str
    fees: str
    premium: str = Field(description="On extra payments, and on the balance on the exit date.")
    balance: str = Field(description="Owed on the exit date.")
    apr: str | None
    cost_rate: str | None = Field(description="The effective annual cost, in percent.")
    tie_move: str | None = Field(
        description="For a floating offer, the points by which its index must move after the end "
        "of its history to cost the same as the offer `ties_with`. Null if no move would."
    )
    ties_with: int | None = Field(
        description="The cheapest fixed offer, as an index into offers. Null if no tie was sought."
    )
    horizon: date = Field(
        description="The exit date, or else this offer's start plus the days that the shortest "
        "offer runs."
    )
    horizon_cost: str = Field(
        description="The cost to the horizon. The balance bears a premium only on an exit date."
    )
    horizon_rate: str | None = Field(
        description="The effective annual cost to the horizon, in percent."
    )


class ComparisonOut(Schema):
    best: int = Field(
        description="The offer to choose, as an index into offers, from 0. It has the lowest "
        "horizon_rate; within 0.005 points, horizon_cost decides."
    )
    cheapest: int = Field(
        description="The offer with the lowest cost, as an index. That favors a smaller or "
        "shorter loan."
    )
    offers: list[OfferOut]


@router.get(
    "compare",
    response={200: ComparisonOut, 422: Errors},
    openapi_extra=parameters(ComparisonForm, links.encode(("offer", q) for q in _OFFERS)),
)
def compare(request: HttpRequest) -> dict[str, Any]:
    """Which offer is best and which is cheapest, by how much, and why."""
    form = ComparisonForm(request.GET)
    if unknown := [
        f"Offer {offer.place + 1}: there is no field {words.quoted(name)}."
        for offer in form.offers
        for name in unknown_fields(offer.given, offer)
    ]:
        raise Invalid({**form.messages, "offer": unknown + form.messages.get("offer", [])})
    comparison = valid(form).comparison
    verdict = judge([offer.schedule for offer in comparison.offers], comparison.exit)
    offers: list[dict[str, Any]] = [
        {
            "name": name,
            "cost": amount(offer.cost.total),
            "difference": amount(offer.difference),
            "causes": {cause: amount(part) for cause, part in offer.causes.items()},
            "payment": amount(offer.schedule.payment),
            "final_payment": amount(offer.schedule.final_payment),
            "interest": amount(offer.cost.interest),
            "fees": amount(offer.cost.fees),
            "premium": amount(offer.cost.premium),
            "balance": amount(offer.cost.balance),
            "apr": rate_text(apr(offer.schedule)),
            "cost_rate": rate_text(cost_rate(offer.schedule, comparison.exit)),
            "tie_move": None,
            "ties_with": None,
            "horizon": judged.day,
            "horizon_cost": amount(judged.cost.total),
            "horizon_rate": rate_text(judged.rate),
        }
        for name, offer, judged in zip(form.names, comparison.offers, verdict.offers, strict=True)
    ]
    for tie in rate_moves.ties(comparison) or ():
        offers[tie.floating] |= {"tie_move": rate_text(tie.points), "ties_with": tie.fixed}
    return {"best": verdict.best, "cheapest": comparison.cheapest, "offers": offers}
