"""The lender check's form: what the note says, and a quoted payment or the lender's schedule."""

import hashlib
from collections.abc import Mapping
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict

from calculator.check.reading import titles
from calculator.check.reading.schedule import Sheet
from calculator.check.reading.tables import SCHEDULE
from calculator.loan.form.form import TermsForm
from calculator.tabular import dates, numbers
from calculator.tabular import uploads as files
from calculator.tabular.limits import Unreadable, Unsettled, check_size
from calculator.text import parsing
from calculator.text.fields import Choice, Typed
from engine.basics import values, words
from engine.check import Audit, Explanation, Undecided, check_schedule, explain_payment
from engine.check.notes import REQUIRED

READING = ("columns", "date_order", "decimal_mark")
_NEEDED = {
    "principal": "Type the loan amount, or add the lender’s schedule.",
    "rate": "Type the rate, or add the lender’s schedule.",
    "term": "Type the term, or add the lender’s schedule.",
}
_ASKED = {
    "principal": "Type the loan amount.",
    "rate": "Type the note’s rate.",
    "start": "Type the start date.",
}


class Question(NamedTuple):
    """What must be settled before there can be a verdict, and the field that settles it."""

    field: str
    message: str


def _roles(text: str) -> list[str]:
    return [values.choice(titles.ROLES)(part.strip()) for part in text.split(",")]


class CheckForm(TermsForm):
    """A blank field is unknown. A valid form holds an `audit`, `explanation` or `question`.

    An upload is turned into `text` at once. The page sends that back in place of the file, so that
    the reading can be corrected with nothing stored.
    """

    in_view = ("payment",)

    balloon = Typed(
        "Balloon", parsing.amount, values.amount, help="Or the last payment, if it is given."
    )
    schedule = forms.Field(
        label="Paste the schedule or history",
        required=False,
        help_text="From a spreadsheet, a web page or a PDF, with the column titles.",
    )
    file = forms.Field(
        label="Upload the schedule or history",
        required=False,
        help_text="CSV, Excel, or a PDF with text: up to 5 MB, 10,000 rows and 300 pages.",
    )
    columns = Typed(
        "Columns",
        _roles,
        help=f"What each holds, in order and with commas between: {', '.join(titles.ROLES)}.",
        longest=2500,
    )
    date_order = Choice("Order of dates", dates.ORDERS)
    decimal_mark = Choice("Decimal mark", numbers.MARKS)

    def __init__(self, data: QueryDict, uploads: Mapping[str, Any] | None = None) -> None:
        data = data.copy()
        if "columns" in data:
            data["columns"] = ",".join(data.getlist("columns"))
        super().__init__(data, optional=REQUIRED)
        self.take_blank_as_unknown()
        for name, field in self.fields.items():
            if name in READING and isinstance(field, Choice):
                field.placeholder = "Work it out"
        self.fields["payment"].help_text = "If it includes escrow, type the escrow too."
        self.upload = (uploads or {}).get("file")
        self.source = files.Upload(str(data.get("schedule") or data.get("file") or ""))
        self.sheet: Sheet | None = None
        # False while a mistyped field keeps the sheet's columns from being read.
        self.was_read = False
        self.audit: Audit | None = None
        self.explanation: Explanation | None = None
        self.question: Question | None = None

    @property
    def terms(self) -> dict[str, Any]:
        """What the note says. A page always sends a unit, which says nothing without a length."""
        known = super().terms
        if not known.keys() & {"term", "amortization"}:
            known.pop("term_unit", None)
        return known

    @property
    def layout(self) -> str:
        """Names the table by its top. Choices that were made for another table are dropped."""
        table = self.sheet.table if self.sheet else None
        header = ascii([table.titles, *(row.cells for row in table.rows[:1])]) if table else ""
        return hashlib.sha256(header.encode()).hexdigest()[:12]

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        place = "file" if self.upload is not None or self.data.get("file") else "schedule"
        try:
            if self.upload is not None:
                check_size(self.upload.size, SCHEDULE.noun)
                self.source = files.read(self.upload.read(), SCHEDULE)
            check_size(len(self.source.text), SCHEDULE.noun)
            self._answer()
        except Unsettled as doubt:
            self.question = Question(doubt.field, str(doubt))
        except Unreadable as error:
            self.add_error(place, str(error))
        except Undecided as doubt:
            if doubt.field in _ASKED and doubt.field not in self.terms:
                self.question = Question(doubt.field, f"{doubt.message} {_ASKED[doubt.field]}")
            else:
                self.add_error(doubt.field if doubt.field in self.fields else place, doubt.message)
        return cleaned

    def _answer(self) -> None:
        if self.upload is not None or self.source.text.strip():
            self.sheet = Sheet(self.source.text)
        if self.data.get("layout", self.layout) != self.layout:
            for name in READING:
                self.cleaned_data[name] = self.data[name] = ""
        if self.errors or any(events.problems for events in self.events.values()):
            return
        with self.rejecting():
            if self.sheet:
                self._check(self.sheet)
            else:
                self._explain()

    def _check(self, sheet: Sheet) -> None:
        roles, order, mark = (self.cleaned_data[name] for name in READING)
        if roles and len(roles) != len(sheet.roles):
            columns = words.plural(len(sheet.roles), "column")
            self.add_error("columns", f"The table has {columns}, and this names {len(roles)}.")
            return
        known = self.terms
        expected = [known[name] for name in ("start", "first_payment", "maturity") if name in known]
        self.was_read = True
        lines = sheet.read(roles or (), order, mark, expected)
        self.audit = check_schedule(lines, **{"currency": sheet.currency, **known})

    def _explain(self) -> None:
        known = self.terms
        if "payment" not in known:
            self.add_error("payment", "Type the payment in the note, or add the lender’s schedule.")
            return
        for name in _NEEDED:
            if name not in known and not (name == "rate" and "index" in known):
                self.add_error(name, _NEEDED[name])
        if not self.errors:
            self.explanation = explain_payment(balloon=self.cleaned_data["balloon"], **known)
