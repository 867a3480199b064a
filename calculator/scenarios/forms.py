"""Reads what is saved beside the terms: a name, a note, and a company's facts."""

import re
from typing import Any

from calculator.models import MAX_NAME
from calculator.text import parsing
from calculator.text.fields import Choice, Flag, Form, Typed
from engine.basics import words

MAX_NOTE = 5_000
# PostgreSQL refuses NUL, UTF-8 refuses half a surrogate pair, and a terminal obeys the others.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def _lines(text: str) -> str:
    return _CONTROLS.sub(" ", text).strip()


class Paragraphs(Typed):
    def to_python(self, value: Any) -> Any:
        # Browsers send a line break as two characters, and people count it as one.
        return super().to_python(re.sub(r"\r\n?", "\n", value or "")) or ""


class LabelForm(Form):
    name = Typed(
        "Name",
        parsing.one_line,
        help=f"Up to {MAX_NAME} characters.",
        missing="Type a name, so that you can find it again.",
        longest=MAX_NAME,
    )
    note = Paragraphs(
        "Private note",
        _lines,
        help=f"Optional, up to {MAX_NOTE:,} characters. People you share with never see it.",
        longest=MAX_NOTE,
    )


class FactsForm(Form):
    my_loan = Flag(
        "This is one of my company’s loans",
        help="It goes on your debt schedule.",
    )
    lender = Typed("Lender", parsing.one_line, longest=MAX_NAME)
    purpose = Typed("Purpose", parsing.one_line, longest=MAX_NAME)
    collateral = Typed("Collateral", parsing.one_line, longest=MAX_NAME)

    @property
    def facts(self) -> dict[str, Any]:
        found = {name: self.cleaned_data[name] or "" for name in FactsForm.base_fields}
        return found | {"my_loan": found["my_loan"] == "true"}


class CompanyForm(Form):
    company = Typed("Company name", parsing.one_line, longest=MAX_NAME)
    year_end_month = Choice(
        "Fiscal year ends in",
        {str(number): name for number, name in enumerate(words.MONTH_NAMES, 1)},
        "12",
        aliases={
            alias.lower(): str(number)
            for number, name in enumerate(words.MONTH_NAMES, 1)
            for alias in (name, name[:3], f"{number:02}")
        },
    )
