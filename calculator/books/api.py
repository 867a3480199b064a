"""GET /api/v1/year-end"""

import datetime
from typing import Any

from django.http import HttpRequest
from ninja import Field, Router, Schema

from calculator.books.notes import fee_method, notes
from calculator.books.tables import ALL_TITLES, fees_off
from calculator.books.year_end_form import YearEndForm
from calculator.web.api import EXAMPLE, Errors, amount, parameters, valid
from engine.books.year_end import Closing, maturities

router = Router()


class ClosingOut(Schema):
    end: datetime.date
    interest_paid: str
    interest_expense: str = Field(description="Accrual basis, including the last day's interest.")
    accrued_interest: str = Field(description="Charged through `end`, and not yet paid.")
    prepaid_interest: str = Field(description="Paid by `end`, for days after it.")
    principal_paid: str = Field(description="Including extra payments.")
    balance: str
    current_portion: str = Field(
        description="Of the balance, due in the next twelve months, as the note stood at `end`."
    )
    long_term_portion: str
    draws: str = Field(description="Advances after the opening `principal`.")
    escrow_paid: str
    fee_amortization: str = Field(description="Of fees and points. Not in `interest_expense`.")
    unamortized_fees: str
    carrying_amount: str = Field(description="`balance` less `unamortized_fees`; at least 0.")
    cash_interest: str = Field(description="`interest_paid` less `capitalized_interest`.")
    capitalized_interest: str = Field(description="Added to the balance.")
    cash_principal: str = Field(description="`principal_paid` plus `capitalized_interest`.")
    late_charges: str = Field(description="With the lender’s other fees; paid or not.")
    unused_fees: str = Field(description="Accrual basis.")
    accrued_charges: str = Field(description="Late charges and unused fees not yet paid.")
    premiums_paid: str = Field(description="For paying early.")
    fees_written_off: str = Field(description="By a payoff. Not in `fee_amortization`.")
    extinguishment_loss: str = Field(description="`premiums_paid` plus `fees_written_off`.")
    fees_off_long_term: str = Field(description="Of `unamortized_fees`, off `long_term_portion`.")
    fees_off_current: str = Field(description="Their excess, off `current_portion`.")
    fee_asset: str = Field(description="The rest of them, beyond the `balance`.")


class MaturityOut(Schema):
    end: datetime.date | None = Field(description="Null for all the years after the fifth.")
    principal: str


class YearEndOut(Schema):
    year_end: datetime.date = Field(description="The chosen year end, which `maturities` follow.")
    effective_rate: str | None = Field(
        description="In percent: the rate at which fees and points are amortized. Null without "
        "any, or where they are amortized in a straight line."
    )
    years: list[ClosingOut]
    maturities: list[MaturityOut]
    months: list[ClosingOut] = Field(description="Every month of the loan.")
    notes: list[str] = Field(description="How to read this loan’s figures. Wording may change.")


def _record(closing: Closing) -> dict[str, Any]:
    amounts = {name: getattr(closing, name) for name in ALL_TITLES} | fees_off(closing)._asdict()
    return {"end": closing.end, **{name: amount(value) for name, value in amounts.items()}}


@router.get(
    "year-end",
    response={200: YearEndOut, 422: Errors},
    openapi_extra=parameters(YearEndForm, f"{EXAMPLE}&year_end_month=6"),
)
def year_end(request: HttpRequest) -> dict[str, Any]:
    """A loan's figures at each fiscal year end and month end, and its maturities."""
    form = valid(YearEndForm(request.GET))
    rate = form.books.effective_rate
    return {
        "year_end": form.year.end,
        "effective_rate": None if rate is None else str(rate),
        "years": list(map(_record, form.years)),
        "maturities": [
            {"end": due.end, "principal": amount(due.principal)}
            for due in maturities(form.years, form.year)
        ],
        "months": list(map(_record, form.months)),
        "notes": [note for note in (*notes(form.schedule), fee_method(form.books)) if note],
    }
