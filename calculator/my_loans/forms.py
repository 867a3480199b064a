"""Reads the date of a debt schedule, a loan to add to it, and the API's list of loans."""

import re
from typing import Any

from django import forms
from django.http import QueryDict

from calculator.loan.form.form import LoanForm
from calculator.models import MAX_NAME
from calculator.my_loans import company
from calculator.scenarios import facts
from calculator.scenarios.forms import CompanyForm, FactsForm
from calculator.text import parsing
from calculator.text.fields import Form, Typed
from engine.basics import values


class DayForm(Form):
    on = Typed("As of", parsing.day, values.day)


class NewLoanForm(LoanForm, FactsForm):
    """A loan's terms and facts in one step."""

    @classmethod
    def blank(cls) -> "NewLoanForm":
        """With nothing typed, and so with nothing wrong yet."""
        form = cls(QueryDict())
        form.errors.clear()
        return form


class ListedLoanForm(LoanForm):
    name = Typed("Name", parsing.one_line, longest=MAX_NAME)
    lender, purpose, collateral = (
        FactsForm.base_fields[name] for name in ("lender", "purpose", "collateral")
    )


class DebtScheduleForm(Form):
    """Once valid, it holds `holdings`."""

    on = Typed("As of", parsing.day, values.day, missing="Give the date, such as 2025-12-31.")
    year_end_month = CompanyForm.base_fields["year_end_month"]
    holdings: list[company.Holding]

    @property
    def public_fields(self) -> dict[str, forms.Field]:
        about = (
            "The query string of a loan, which may add name, lender, purpose and collateral. "
            f"Repeated, up to {company.MOST_LOANS} times."
        )
        return {"loan": Typed("Loan", str, help=about, missing="-"), **self.fields}

    def clean(self) -> dict[str, Any]:
        self.holdings, self._refusals = [], []
        given = self.data.getlist("loan")
        if not 1 <= len(given) <= company.MOST_LOANS:
            self._refusals = [f"Give 1 to {company.MOST_LOANS} loans; this has {len(given):,}."]
            return super().clean()
        rows = 0
        for number, query in enumerate(given, 1):
            # As with an offer, a whole address will do.
            if form := self._read(number, QueryDict(re.sub(r"^[^?&=]*\?", "", query))):
                texts: dict[str, Any] = {n: form.cleaned_data[n] or "" for n in facts.TEXTS}
                name = form.cleaned_data["name"] or f"Loan {number}"
                self.holdings.append(company.Holding("", name, form.schedule, **texts))
                rows += company.rows_of(form.loan)
            if rows > company.MOST_ROWS:
                self._refusals.append(f"{company.ROW_LIMIT}, and loan {number} passes that.")
                break
        return super().clean()

    def _read(self, number: int, data: QueryDict) -> ListedLoanForm | None:
        form = ListedLoanForm(data)
        found = {name: ["There is no such field."] for name in data.keys() - form.public_fields}
        found |= form.messages
        self._refusals += [
            f"Loan {number}, {name[:40]}: {message}" for name in found for message in found[name]
        ]
        return None if found else form

    @property
    def messages(self) -> dict[str, list[str]]:
        return super().messages | ({"loan": self._refusals} if self._refusals else {})
