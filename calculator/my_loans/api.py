"""GET /api/v1/debt-schedule"""

import datetime
from typing import Any

from django.http import HttpRequest
from ninja import Field, Router, Schema

from calculator.books.api import MaturityOut
from calculator.loan import links
from calculator.my_loans.forms import DebtScheduleForm
from calculator.my_loans.report import Item
from calculator.web.api import EXAMPLE, Errors, amount, parameters, valid
from engine.basics import words
from engine.books.debt import Debt, Flows, coming_months
from engine.books.debt_schedule import Totals, debt_schedule
from engine.books.year_end import DECEMBER

router = Router()
_EXAMPLE = [
    ("loan", f"lender=First Bank&{EXAMPLE}"),
    ("loan", "principal=80000&rate=7.5&term=5&start=2024-06-15"),
    ("on", "2025-12-31"),
]


class RollforwardOut(Schema):
    opening: str = Field(description="The balance at the end of the day `since`.")
    borrowed: str
    capitalized: str = Field(description="Interest added to the balance.")
    repaid: str
    closing: str


class MonthOut(Schema):
    end: datetime.date
    principal: str
    interest: str
    charges: str = Field(description="Late charges, the lender’s other fees, and unused fees.")
    escrow: str
    total: str


class FiguresOut(Schema):
    currency: str
    balance: str
    current_portion: str
    long_term_portion: str
    past_due: str
    accrued_interest: str
    prepaid_interest: str
    unamortized_fees: str
    fees_off_long_term: str = Field(description="Of those, what comes off `long_term_portion`.")
    fees_off_current: str = Field(description="Their excess, which comes off `current_portion`.")
    fee_asset: str = Field(description="The rest of them, beyond the `balance`.")
    interest_expense: str = Field(description="In the fiscal year so far.")
    fee_amortization: str = Field(description="In the fiscal year so far.")
    premiums_paid: str = Field(description="For paying early, in the fiscal year so far.")
    fees_written_off: str = Field(description="By a payoff, in the fiscal year so far.")
    extinguishment_loss: str = Field(description="The sum of those two.")
    rollforward: RollforwardOut
    maturities: list[MaturityOut]
    payments_due: list[MonthOut] = Field(description="In the next twelve months, by month.")


class BalloonOut(Schema):
    date: datetime.date
    amount: str


class DebtOut(FiguresOut):
    name: str
    lender: str
    purpose: str
    collateral: str
    status: str = Field(description="current, delinquent, repaid or not_started.")
    original_amount: str = Field(description="The commitment, or else all advanced by the date.")
    original_date: datetime.date
    maturity_date: datetime.date = Field(description="The note’s, as it stood on the date.")
    rate: str = Field(description="On the date.")
    effective_rate: str | None = Field(description="As the year-end reply gives it.")
    payment: str | None = Field(description="The next regular one, of principal and interest.")
    frequency: str
    balloon: BalloonOut | None


class DebtScheduleOut(Schema):
    on: datetime.date
    since: datetime.date = Field(description="The fiscal year end before `on`.")
    loans: list[DebtOut] = Field(description="In the order given.")
    currency: str | None = Field(description="This and the next three are null if loans differ.")
    balance: str | None
    current_portion: str | None
    maturities: list[MaturityOut] | None
    currencies: list[FiguresOut] = Field(description="The totals of each currency.")


def _month(end: datetime.date, due: Flows) -> dict[str, Any]:
    parts = {"principal": due.repaid, "interest": due.cash_interest, "charges": due.charges}
    parts |= {"escrow": due.escrow, "total": due.paid}
    return {"end": end, **{name: amount(value) for name, value in parts.items()}}


def _figures(found: Debt | Totals, months: list[datetime.date]) -> dict[str, Any]:
    year = found.year
    amounts = found.closing._asdict() | {"past_due": found.past_due}
    amounts |= {name: getattr(year, name) for name in ("interest_expense", "fee_amortization")}
    amounts |= {"premiums_paid": year.premiums, "fees_written_off": year.fees_written_off}
    amounts["extinguishment_loss"] = year.extinguishment_loss
    return {
        **{name: amount(value) for name, value in amounts.items()},
        "rollforward": {
            "opening": amount(found.opening.balance),
            **{name: amount(getattr(year, name)) for name in ("borrowed", "capitalized", "repaid")},
            "closing": amount(found.closing.balance),
        },
        "maturities": [{"end": end, "principal": amount(due)} for end, due in found.maturities],
        "payments_due": list(map(_month, months, found.coming)),
    }


def _loan(item: Item) -> dict[str, Any]:
    holding, debt = item
    loan, balloon = debt.loan, debt.balloon
    return {
        **{name: getattr(holding, name) for name in ("name", "lender", "purpose", "collateral")},
        "currency": loan.currency,
        "status": debt.status,
        "original_amount": amount(item.contract.loan.face_amount),
        "original_date": loan.start,
        "maturity_date": item.maturity,
        "rate": words.number(debt.rate),
        "effective_rate": None if debt.effective_rate is None else str(debt.effective_rate),
        "payment": None if debt.payment is None else amount(debt.payment),
        "frequency": loan.frequency,
        "balloon": balloon and {"date": balloon.date, "amount": amount(balloon.amount)},
    }


@router.get(
    "debt-schedule",
    response={200: DebtScheduleOut, 422: Errors},
    openapi_extra=parameters(DebtScheduleForm, links.encode(_EXAMPLE)),
)
def debt_schedule_on(request: HttpRequest) -> dict[str, Any]:
    """Several loans on a date, with their totals. Currencies are never added together."""
    form = valid(DebtScheduleForm(request.GET))
    on, month = form.cleaned_data["on"], int(form.cleaned_data["year_end_month"] or DECEMBER)
    found, months = debt_schedule((h.schedule for h in form.holdings), on, month), coming_months(on)
    totals = [{"currency": each.currency, **_figures(each, months)} for each in found.totals]
    only = totals[0] if len(totals) == 1 else {}
    return {
        "on": on,
        "since": found.since,
        "loans": [
            _loan(Item(holding, debt)) | _figures(debt, months)
            for holding, debt in zip(form.holdings, found.debts, strict=True)
        ],
        **{
            name: only.get(name)
            for name in ("currency", "balance", "current_portion", "maturities")
        },
        "currencies": totals,
    }
