"""GET /api/v1/schedule"""

import datetime
from typing import Any

from django.http import HttpRequest
from ninja import Field, Router, Schema

from calculator.loan.as_json import schedule_record
from calculator.loan.form.form import LoanForm
from calculator.web.api import EXAMPLE, Errors, parameters, valid

router = Router()


class RowOut(Schema):
    number: int | None = Field(
        description="0 at closing; null for a draw, or a payment between installments."
    )
    date: datetime.date
    days: int
    rate: str
    payment: str
    interest: str
    principal: str
    extra: str
    balance: str
    draw: str | None = Field(None, description="Only on a loan with draws.")
    late_charge: str | None = Field(None, description="Only with payments made or a `charge`.")
    premium: str | None = Field(None, description="Only with a premium and principal prepaid.")
    unused_fee: str | None = Field(None, description="Only on a loan with such a fee.")
    unpaid_interest: str | None = Field(None, description="Only where interest can wait.")
    made: bool | None = Field(None, description="Only with payments made: false for the plan.")


class ResetOut(Schema):
    date: datetime.date
    rate: str
    index: str
    read_on: datetime.date
    bound_by: list[str] = Field(description="The fields that changed index plus margin, in order.")


class InstallmentOut(Schema):
    number: int
    due: datetime.date
    amount: str
    unpaid: str = Field(description="What the payments made leave of it.")
    late_charge: str


class ScheduleOut(Schema):
    payment: str = Field(description="The first amortizing payment, else the first.")
    final_payment: str
    total_principal: str
    total_interest: str
    total_paid: str
    total_premium: str = Field(description="On principal that is prepaid. Not in `total_paid`.")
    apr: str | None = Field(description="Percent; null if charges at closing take the whole loan.")
    escrow: str = Field(description="Collected with each numbered payment, and in no other figure.")
    currency: str
    warnings: list[str]
    total_charges: str | None = Field(
        None, description="Late charges, the lender’s fees and unused fees, if any."
    )
    index_through: datetime.date | None = Field(
        None, description="Only with an index. Send it back to get the same answer later."
    )
    resets: list[ResetOut] | None = Field(None, description="Only with an index.")
    paid_through: datetime.date | None = Field(None, description="Only with payments made.")
    installments: list[InstallmentOut] | None = Field(None, description="Those due by that day.")
    rows: list[RowOut]


@router.get(
    "schedule",
    response={200: ScheduleOut, 422: Errors},
    exclude_unset=True,
    openapi_extra=parameters(LoanForm, EXAMPLE),
)
def schedule(request: HttpRequest) -> dict[str, Any]:
    """A loan's payment, totals and rows."""
    return schedule_record(valid(LoanForm(request.GET)).schedule)
