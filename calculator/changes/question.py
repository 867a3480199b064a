"""What the forms of this folder share."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.http import QueryDict

from calculator.text import parsing
from calculator.text.fields import Form, Typed
from engine import Loan, LoanError, amortize
from engine.basics import values, words

# It keeps a question's own rate or payment apart from the loan's.
PREFIX = "new"
# The field that tells answers from a link that only starts some inputs.
SENT = "answered"


def day_field(label: str, **options: Any) -> Typed:
    return Typed(label, parsing.day, values.day, **options)


def amount_field(
    label: str, check: Callable[[Any], Decimal] = values.amount, **options: Any
) -> Typed:
    return Typed(label, parsing.amount, check, **options)


def percent_field(
    label: str, check: Callable[[Any], Decimal] = values.percent, **options: Any
) -> Typed:
    return Typed(label, parsing.percent, check, unit="%", **options)


class Question(Form):
    """A small form about `loan`. Once it is sent and valid, `changed` is the loan it gives."""

    # Its name in a link, its title, and a sentence or two above its inputs.
    name: str
    title: str
    lead: str
    button = "Show the new schedule"
    # Fields that take a whole line, and those that are carried unseen.
    wide: tuple[str, ...] = ()
    unseen: tuple[str, ...] = ()
    changed: Loan

    def __init__(self, data: QueryDict, loan: Loan, today: date) -> None:
        super().__init__(data, prefix=PREFIX)
        self.loan, self.today = loan, today
        self.is_sent = SENT in data

    def answer(self, given: dict[str, Any]) -> Loan:
        """Raises LoanError, which may name one of this form's fields."""
        raise NotImplementedError

    def clean(self) -> dict[str, Any]:
        given = super().clean()
        if not self.is_sent:
            self.errors.clear()  # A blank is no mistake yet.
        elif not self.errors:
            with self.rejecting():
                self.changed = amortize(self.answer(given)).loan
        return given

    def suggest(self, name: str, day: date) -> None:
        """Start a date that is not given."""
        self.data = self.data.copy()
        self.data.setdefault(self.add_prefix(name), day.isoformat())

    @property
    def currency_code(self) -> str:
        return self.loan.currency

    @property
    def inputs(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in self.unseen]

    @property
    def carried(self) -> list[tuple[str, str]]:
        return [(self[name].html_name, self[name].data) for name in self.unseen if self[name].data]


def check_after_start(loan: Loan, field: str, day: date) -> None:
    if day <= loan.start:
        raise LoanError(
            field,
            f"This must come after the start date ({words.day(loan.start)}). To correct the "
            "first terms, change them in the loan’s own form.",
        )
