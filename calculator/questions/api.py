"""GET /api/v1/payoff, /api/v1/solve and /api/v1/coverage"""

import datetime
from typing import Any

from django.http import HttpRequest
from ninja import Field, Router, Schema

from calculator.loan import links
from calculator.questions.coverage import ratio
from calculator.questions.forms import CoverageForm, PayoffForm, SolveForm
from calculator.questions.solve import lowered_by_extras
from calculator.web.api import EXAMPLE, Errors, amount, parameters, valid
from engine import warnings
from engine.basics import words

router = Router()


class PayoffOut(Schema):
    principal: str
    accrued_interest: str
    premium: str
    total: str
    per_diem: str
    late_charges: str | None = Field(
        None,
        description="In the total, with any lender’s fees. Only with payments made or a `charge`.",
    )
    unused_fee: str | None = Field(None, description="In the total. Only with such a fee.")


class SolutionOut(Schema):
    principal: str
    rate: str
    payments: int = Field(description="The term, as a number of payments.")
    payment: str
    exact: bool = Field(description="False if the payment is only the nearest to the one asked.")
    query: str = Field(description="The solved loan, as a query string.")
    left_out: int = Field(description="Events that fall after the end of a solved term.")
    warnings: list[str]


class CoverageYearOut(Schema):
    year: int
    end: datetime.date
    income: str
    debt_service: str
    balloon: str
    coverage: str | None = Field(description="Rounded down to two places; null with nothing due.")


class CoverageOut(Schema):
    largest_loan: str
    years: list[CoverageYearOut]


@router.get(
    "payoff",
    response={200: PayoffOut, 422: Errors},
    exclude_unset=True,
    openapi_extra=parameters(PayoffForm, f"{EXAMPLE}&premium=5,4,3,2,1&on=2025-06-16"),
)
def payoff(request: HttpRequest) -> dict[str, str]:
    """What it takes to pay a loan off on a day."""
    form = valid(PayoffForm(request.GET))
    loan = form.loan
    needed = {"late_charges": loan.as_paid_through or loan.charges, "unused_fee": loan.unused_fee}
    names = [name for name in PayoffOut.model_fields if needed.get(name, True)]
    return {name: amount(getattr(form.quote, name)) for name in names}


@router.get(
    "solve",
    response={200: SolutionOut, 422: Errors},
    openapi_extra=parameters(
        SolveForm, "find=principal&payment=5551.03&rate=6&term=10&start=2023-01-01"
    ),
)
def solve(request: HttpRequest) -> dict[str, Any]:
    """The amount, rate or term that gives a payment. Leave out the field that is to be found."""
    form = valid(SolveForm(request.GET))
    loan, payment, exact, left_out = form.solution
    return {
        "principal": amount(loan.principal),
        "rate": words.number(loan.rate),
        "payments": loan.payment_count,
        "payment": amount(payment),
        "exact": exact,
        "query": links.loan_query(loan),
        "left_out": left_out,
        "warnings": [*lowered_by_extras(form), *warnings(form.schedule)],
    }


@router.get(
    "coverage",
    response={200: CoverageOut, 422: Errors},
    openapi_extra=parameters(CoverageForm, f"{EXAMPLE}&income=100000&coverage=1.25"),
)
def coverage(request: HttpRequest) -> dict[str, Any]:
    """Debt service coverage by loan year, and the largest loan that meets a coverage."""
    form = valid(CoverageForm(request.GET))
    years = [
        {
            "year": year.year,
            "end": year.end,
            "income": amount(year.income),
            "debt_service": amount(year.debt_service),
            "balloon": amount(year.balloon),
            "coverage": ratio(year.ratio),
        }
        for year in form.years
    ]
    return {"largest_loan": amount(form.largest), "years": years}
