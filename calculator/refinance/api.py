"""GET /api/v1/refinance"""

from datetime import date
from typing import Literal

from django.http import HttpRequest
from ninja import Field, Router, Schema

from calculator.loan import links
from calculator.refinance.forms import RefinanceForm
from calculator.web.api import EXAMPLE, Errors, amount, parameters, valid

router = Router()
_QUESTION = links.encode([("on", "2026-01-01"), ("new", "rate=5&term=7&fees=4000")])


class RefinanceOut(Schema):
    payoff: str = Field(description="The old loan's payoff quote on the day.")
    upfront: str = Field(description="The new fees and points, and the old premium.")
    payment_now: str = Field(description="The old loan's next installment.")
    payment_new: str = Field(description="The new loan's first installment.")
    horizon: date = Field(description="The exit date, or else the earlier maturity.")
    saving: str = Field(
        description="The old loan's cost from `on` to the horizon, less the new one's, less the "
        "old premium."
    )
    break_even: date | None = Field(
        description="The first of the new due dates, or the horizon, from which the saving stays "
        "at 0 or more."
    )
    better: Literal["keep", "refinance"] = Field(
        description="By effective annual cost to the horizon. It can differ from the saving's "
        "sign, as when the new loan lends more or is repaid more slowly."
    )


@router.get(
    "refinance",
    response={200: RefinanceOut, 422: Errors},
    openapi_extra=parameters(RefinanceForm, f"{EXAMPLE}&{_QUESTION}"),
)
def refinance(request: HttpRequest) -> RefinanceOut:
    """Whether to keep a loan, or to pay it off with a new one."""
    found = valid(RefinanceForm(request.GET)).answer
    return RefinanceOut(
        payoff=amount(found.payoff.total),
        upfront=amount(found.upfront),
        payment_now=amount(found.payment_now),
        payment_new=amount(found.payment_new),
        horizon=found.horizon,
        saving=amount(found.saving),
        break_even=found.break_even,
        better=found.better,
    )
