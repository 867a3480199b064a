"""POST /api/v1/check"""

from dataclasses import fields
from datetime import date
from decimal import Decimal
from typing import Any

from django.http import HttpRequest
from ninja import Field, Router, Schema

from calculator.check import page as display
from calculator.check import payment
from calculator.check.forms import CheckForm
from calculator.check.report import State
from calculator.loan import links
from calculator.loan.as_json import rate_text
from calculator.loan.form.form import LoanForm
from calculator.web.api import Errors, Invalid, amount, parameters, valid
from engine import Loan
from engine.basics import words
from engine.check import Audit, Explanation
from engine.check.states import Interest, Verdict

router = Router()

Fields = dict[str, Any]
_FORMS = ("multipart/form-data", "application/x-www-form-urlencoded")


class DifferenceOut(Schema):
    number: int | None = Field(description="The lender's number for the row, or else ours.")
    column: str = Field(
        description="date, opening, interest, payment, principal, extra, unpaid or balance."
    )
    theirs: str
    ours: str


class QuestionOut(Schema):
    field: str = Field(description="The field to send with the next request.")
    message: str


class ColumnOut(Schema):
    title: str
    role: str


class LayerOut(Schema):
    title: str = Field(description="Columns, Sums, Interest or Note.")
    state: State
    text: str


class CheckOut(Schema):
    verdict: Verdict
    summary: str = Field(description="The verdict in a sentence.")
    notes: list[str]
    loan: Fields | None = Field(
        description="The fields of the loan that the rows follow, or that is nearest the payment."
    )
    link: str | None = Field(description="That loan in the calculator.")
    first_difference: DifferenceOut | None = None
    question: QuestionOut | None = Field(None, description="What must be settled first.")
    columns: list[ColumnOut] = Field([], description="Schedule: how each column was read.")
    rows_checked: int = Field(0, description="Schedule: the rows that were checked.")
    rows_differing: int = 0
    rows_tested: int = Field(0, description="Schedule: the rows whose interest was tested.")
    layers: list[LayerOut] = Field([], description="Schedule: what each pass established.")
    apply: str | None = Field(None, description="History: how the lender applies payments.")
    rounding_difference: str | None = Field(
        None, description="Schedule: the interest that rounding alone adds."
    )
    cost_since: str | None = Field(
        None, description="Schedule: the interest that wrong interest has earned in the balance."
    )
    interest_difference: str | None = Field(
        None, description="Schedule: theirs less ours, over the rows or against the note."
    )
    conflicts: list[str] = Field([], description="The given fields that the lender departs from.")
    fits: list[Fields] = Field([], description="Payment: every loan that gives it to the cent.")
    gap: str | None = Field(None, description="Payment: how far it is above the nearest.")
    implied_rate: str | None = Field(None, description="Payment: the rate that would give it.")
    gap_cost: str | None = Field(
        None, description="Payment: the interest that it costs over the loan, beyond the nearest."
    )
    payment_range: list[str] | None = Field(
        None, description="Payment, with no start: the least and the most that `loan` can ask."
    )
    escrow_included: bool = Field(False, description="Payment: it was read as including escrow.")


def _body() -> dict[str, Any]:
    """The form's fields as a request body. Those of a loan are described as everywhere else."""
    loan = {each["name"]: each for each in parameters(LoanForm, "")["parameters"]}
    properties = {
        each["name"]: {**each["schema"], "description": each["description"]}
        for each in parameters(CheckForm, "")["parameters"]
        if each["name"] not in loan
    }
    properties["file"] |= {"format": "binary"}
    properties["file"]["description"] = CheckForm.base_fields["file"].help_text
    properties["schedule"]["description"] = "The schedule as text, in place of a file."
    shared = {
        name: {key: value for key, value in each["schema"].items() if key != "default"}
        for name, each in loan.items()
    }
    schema = {"type": "object", "properties": properties, "allOf": [{"properties": shared}]}
    return {"requestBody": {"content": {_FORMS[0]: {"schema": schema}}}}


@router.post("check", response={200: CheckOut, 422: Errors}, openapi_extra=_body())
def check(request: HttpRequest) -> dict[str, Any]:
    """Checks a lender's schedule or, without one, the payment in the note.

    Send a multipart form with any of the loan's fields that you know: one that is left out is
    unknown, not the default. A payment needs the principal, rate and term. Uploads are not stored.
    """
    form = valid(_form(request))
    report = display.report(form)
    reply: dict[str, Any] = {
        "verdict": report.verdict,
        "summary": report.headline,
        "notes": [*report.cautions, *report.remarks],
        "layers": [layer._asdict() for layer in report.layers],
        "loan": report.loan and _fields(report.loan),
        "link": report.loan and f"/?{links.loan_query(report.loan)}",
        "question": form.question and form.question._asdict(),
    }
    if form.sheet:
        reply["columns"] = [column._asdict() for column in display.columns(form.sheet)]
    if form.audit:
        reply |= _audited(form.audit)
    if form.explanation:
        reply |= _explained(form.explanation)
    return reply


def _form(request: HttpRequest) -> CheckForm:
    if request.content_type not in _FORMS and request.body:
        raise Invalid({"file": ["Send a multipart form, with the schedule as its file field."]})
    if unknown := request.FILES.keys() - {"file"}:
        raise Invalid({name: ["There is no such file field."] for name in unknown})
    data = request.GET.copy()
    data.update(request.POST)
    sent = len(request.FILES.getlist("file")) + bool(data.get("schedule")) + bool(data.get("file"))
    if sent > 1:
        raise Invalid({"file": ["Send one schedule at a time."]})
    if not sent and not data.get("payment"):
        raise Invalid(
            {"file": ["Send the lender’s schedule as the file, or a payment to explain."]}
        )
    return CheckForm(data, request.FILES)


def _fields(loan: Loan) -> Fields:
    """Every field that has a value, in the form that the other routes take."""
    record: Fields = {}
    for name in (field.name for field in fields(Loan)):
        value = getattr(loan, name)
        if value is None or value == ():
            continue
        if name in links.REPEATED:
            record[links.REPEATED[name]] = list(map(str, value))
        elif name in ("term", "amortization") and value == int(value):
            record[name] = int(value)
        elif name == "premium":
            record[name] = ",".join(map(words.number, value))
        else:
            record[name] = _text(value) if isinstance(value, Decimal | date) else value
    return record


def _text(value: Decimal | date) -> str:
    return value.isoformat() if isinstance(value, date) else f"{value:f}"


def _audited(audit: Audit) -> dict[str, Any]:
    first = audit.first_difference
    interest = audit.extra_cost if audit.note else audit.total_difference("interest")
    return {
        "first_difference": first
        and first._asdict() | {"theirs": _text(first.theirs), "ours": _text(first.ours)},
        "rows_checked": len(audit.rows),
        "rows_differing": len(audit.wrong),
        "rows_tested": len(audit.having(Interest.HELD) + audit.having(Interest.WRONG)),
        "apply": audit.rule.apply if audit.rule and audit.is_history else None,
        "interest_difference": amount(interest),
        "rounding_difference": amount(audit.rounding),
        "cost_since": amount(audit.cost_since),
        "conflicts": [links.REPEATED.get(name, name) for name in audit.conflicts],
    }


def _explained(found: Explanation) -> dict[str, Any]:
    fit = None if found.between else found.nearest
    paid = fit and payment.as_quoted(found)
    return {
        "gap_cost": fit and paid and amount(paid.total_interest - fit.schedule.total_interest),
        "payment_range": found.between and list(map(amount, found.between)),
        "escrow_included": bool(found.escrow),
        "fits": [_fields(fit.loan) for fit in found.fits],
        "gap": fit and amount(fit.gap),
        "implied_rate": rate_text(found.implied_rate),
        "conflicts": list(found.conflicts),
    }
