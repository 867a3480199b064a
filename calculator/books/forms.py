"""Reads a loan with what is asked of its books: journal entries, or a ledger's balance."""

from datetime import date
from decimal import Decimal
from typing import Any, cast

from django.http import QueryDict

from calculator.books.journals.forms import (
    BOXES_SHOWN,
    MONTH_END,
    TICKED,
    AccountsForm,
    OptionsForm,
)
from calculator.books.journals.posting import Source
from calculator.books.year_end_form import YearEndForm
from calculator.loan.form.form import LoanForm
from calculator.models import MAX_NAME
from calculator.text import parsing
from calculator.text.fields import Choice, Typed
from engine.basics import values, words
from engine.books.position import month_end

VIEWS = {"figures": "Year-end figures", "entries": "Journal entries", "match": "Match my books"}
# Each view's own inputs. The tab sends them all, and only the open view's are read.
INPUTS = {
    "figures": ("fiscal_year",),
    "entries": ("format", "from", "to", "entry_style", *MONTH_END),
    "match": ("format", "match_on", "match_balance"),
}


def _owed(amount: Decimal) -> Decimal:
    if amount < 0:
        raise ValueError(
            f"Type the amount owed as {words.amount(amount.copy_negate())}, without the minus sign "
            "that some ledgers give a credit."
        )
    return values.amount_or_zero(amount)


class JournalForm(LoanForm, OptionsForm, AccountsForm):
    """With a `match_balance`, it asks for the one adjusting entry in place of a range of them."""

    name = Typed(
        "Loan’s name, for descriptions", parsing.one_line, placeholder="none", longest=MAX_NAME
    )
    match_on = Typed("On this date", parsing.day, values.day, placeholder="the last month end")
    match_balance = Typed(
        "My books show a balance of",
        parsing.amount,
        _owed,
        help="Principal only, with any current portion.",
    )

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        self._check_match(cleaned)
        return cleaned

    def _check_match(self, cleaned: dict[str, Any]) -> None:
        for name, other in (("match_on", "match_balance"), ("match_balance", "match_on")):
            if cleaned.get(other) is not None and cleaned.get(name, "") is None:
                self.add_error(
                    name, "An adjusting entry needs both a date and your books’ balance."
                )

    @property
    def source(self) -> Source:
        return Source(self.cleaned_data["name"] or "", self.schedule, self.accounts)


class BooksForm(YearEndForm, JournalForm):
    """The Books tab, where blank dates follow from `today`."""

    view = Choice("Show", VIEWS, "figures")
    today: date

    def __init__(self, data: QueryDict, today: date) -> None:
        data = data.copy()
        for name in TICKED:
            data.setdefault(name, "false" if BOXES_SHOWN in data else "true")
        super().__init__(data)
        self.today, view = today, data.get("view", "").strip().lower()
        self.open_view = view if view in VIEWS else "figures"
        cast(Typed, self.fields["from"]).placeholder = "the year’s start"
        cast(Typed, self.fields["to"]).placeholder = "the year’s end"

    def full_clean(self) -> None:
        every = self.fields
        closed = set().union(*INPUTS.values()) - set(INPUTS[self.open_view])
        self.fields = {name: field for name, field in every.items() if name not in closed}
        try:
            super().full_clean()
        finally:
            self.fields = every

    def _check_match(self, cleaned: dict[str, Any]) -> None:
        """The tab has a date of its own, and asks for the balance."""

    @property
    def names_at_fault(self) -> bool:
        return bool(self.errors.keys() & {"name", *AccountsForm.base_fields})

    @property
    def match_day(self) -> date:
        return self.cleaned_data["match_on"] or max(month_end(self.today, -1), self.loan.start)
