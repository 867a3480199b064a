"""Reads the question: the old loan, the day, the new loan and any exit date."""

from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta
from django import forms
from django.http import QueryDict

from calculator.loan.form.form import LoanForm
from calculator.refinance.new_loan import NewLoanForm, as_inputs
from calculator.text import parsing
from calculator.text.fields import Problem, Typed
from engine import Refinance, refinance
from engine.analysis.refinance import quote_to_refinance
from engine.basics import values
from engine.terms.lengths import MAX_YEARS

_NEW = Typed(
    "New loan",
    str,
    help="Its query string, URL-encoded. It starts on `on`, and its principal is by default the "
    "principal owed.",
    missing="-",
)


class RefinanceForm(LoanForm):
    """Once valid, it holds `answer`. `new` is the form of the new loan."""

    on = Typed("Refinance on", parsing.day, values.day, missing="Type the day of the refinancing.")
    exit = Typed(
        "Sell or pay off on",
        parsing.day,
        values.day,
        help="A date, or “3 years”.",
        placeholder="no plans",
    )
    answer: Refinance

    def __init__(self, data: QueryDict) -> None:
        super().__init__(data)
        self.is_link = "new" in data
        self.new = NewLoanForm(as_inputs(str(data["new"])) if self.is_link else data)
        exit: Any = self.fields["exit"]
        exit.parse = self._exit_day

    def _exit_day(self, typed: str) -> date:
        """A date, or whole years or months after the refinancing."""
        try:
            length, unit = parsing.length(typed)
        except ValueError:
            return parsing.day(typed)
        if unit not in ("years", "months"):
            return parsing.day(typed)
        months = length * 12 if unit == "years" else length
        if months != int(months) or not 0 < months <= 12 * MAX_YEARS:
            raise ValueError(f"Type a date, or whole months or years up to {MAX_YEARS} years.")
        on: date | None = self.cleaned_data.get("on")
        if on is None:
            raise ValueError("This is counted from the day of the refinancing, so type that first.")
        return values.day(on + relativedelta(months=int(months)))

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        if len(set(self.data.getlist("new"))) > 1:
            self.new.add_error("more", "The new loan is given more than once. Keep one.")
        if super().is_valid():
            with self.rejecting():
                self._calculate(cleaned["on"], cleaned["exit"])
        return cleaned

    def _calculate(self, on: date, exit: date | None) -> None:
        quote = quote_to_refinance(self.schedule, on)
        if self.new.is_valid():
            self.new.borrow(quote, self.loan.currency)
        if self.new.is_valid():
            self.answer = refinance(self.schedule, self.new.schedule, exit)
            if self.is_link:
                self.new.show_amount_in_parts(quote)

    def is_valid(self) -> bool:
        return super().is_valid() and self.new.is_valid()

    @property
    def public_fields(self) -> dict[str, forms.Field]:
        return {**super().public_fields, "new": _NEW}

    @property
    def messages(self) -> dict[str, list[str]]:
        messages = super().messages
        if not self.is_link:
            return messages | {"new": ["Give the new loan, as a URL-encoded query string."]}
        by_field = self.new.messages
        about_new = by_field.pop("more", [])
        about_new += [f"{name}: {text}" for name, found in by_field.items() for text in found]
        return messages | ({"new": about_new} if about_new else {})

    @property
    def problems(self) -> list[Problem]:
        return super().problems + self.new.problems
