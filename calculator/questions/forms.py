"""Forms that ask one more question about a loan: its payoff, its coverage, or a missing term."""

import re
from decimal import Decimal
from typing import Any

from django.http import QueryDict

from calculator.loan.form import opening
from calculator.loan.form.form import LoanForm, TermsForm
from calculator.text import parsing
from calculator.text.fields import Choice, Typed
from engine import (
    LoanError,
    Payoff,
    Schedule,
    Solution,
    amortize,
    coverage,
    largest_loan,
    payoff,
    solve,
)
from engine.analysis.coverage import CoverageYear, read_ratio
from engine.basics import values

USUAL_COVERAGE = Decimal("1.25")
_FIND = Choice(
    "Find",
    {"principal": "The loan amount", "rate": "The rate", "term": "The term"},
    "principal",
    help="How much you can borrow, at what rate, or for how long.",
)


class PayoffForm(LoanForm):
    on = Typed("Payoff date", parsing.day, values.day, missing="Type the day of the payoff.")
    treasury_yield = Typed(
        "Treasury yield (%)",
        parsing.percent,
        values.percent,
        help="Yield maintenance replaces a step-down premium.",
    )
    yield_maintenance_end = Typed(
        "Yield maintenance ends", parsing.day, values.day, placeholder="at maturity"
    )
    quote: Payoff

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if self.is_valid():
            with self.rejecting():
                self.quote = payoff(
                    self.schedule, data["on"], data["treasury_yield"], data["yield_maintenance_end"]
                )
        return data


def _ratio(text: str) -> Decimal:
    """1.25, 1,25 or 1.25x; 125% is the same."""
    if "%" in text:
        return parsing.percent(text) / 100
    return parsing.number(re.sub(r" ?[xX×]$", "", parsing.tidy(text)))


class CoverageForm(LoanForm):
    income = Typed(
        "Net operating income",
        parsing.amount,
        values.amount,
        help="For a year, before loan payments.",
        missing="Type the yearly net operating income.",
    )
    coverage = Typed(
        "Coverage required",
        _ratio,
        read_ratio,
        help="Income ÷ payments, as the lender asks.",
        placeholder=str(USUAL_COVERAGE),
    )
    years: list[CoverageYear]
    largest: Decimal

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if self.is_valid():
            data["coverage"] = data["coverage"] or USUAL_COVERAGE
            with self.rejecting():
                self.years = coverage(self.schedule, data["income"])
                self.largest = largest_loan(self.loan, data["income"], data["coverage"])
        return data


class SolveForm(TermsForm):
    """`payment` is the payment to reach. Whatever the unknown's own field holds is ignored."""

    goal = "payment"
    find = _FIND
    payment = Typed(
        "Payment",
        parsing.amount,
        values.amount,
        help="The regular payment, principal and interest.",
        missing="Type the payment.",
    )
    solution: Solution
    schedule: Schedule

    def __init__(self, data: QueryDict) -> None:
        super().__init__(data)
        self.unknown = _FIND.selected(data.get("find"))
        if self.unknown in _FIND.options:
            label = str(self.fields[self.unknown].label)
            self.fields[self.unknown] = Typed(label, lambda text: None)
        if self.unknown == "rate":
            self.seeks_rate = True
            self.ignored += (opening.RATE,)

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if self.is_valid():
            with self.rejecting():
                self.solution = self.solved()
                self.schedule = amortize(self.solution.loan)
        return data

    def solved(self, **changed: Any) -> Solution:
        terms = {**self.terms, **changed}
        terms.pop("payment", None)
        return solve(self.unknown, self.cleaned_data[self.goal], **terms)


class SolveTabForm(SolveForm):
    """The page asks for `target`, since the form beside it has the note's own `payment`."""

    goal = "target"
    target = SolveForm.base_fields["payment"]
    payment = Typed("Payment in the note", lambda text: None)

    def reject(self, error: LoanError) -> None:
        if error.field == "payment":
            self.rejection = error
            self.add_error("target", error.message)
        else:
            super().reject(error)
