"""Reads what a journal is to hold, and the names of its accounts. Neither form reads a loan."""

from datetime import date
from typing import Any

from django.forms import BoundField

from calculator.books.journals.accounts import FIELDS, LONGEST, ROLES
from calculator.books.journals.formats import FORMATS
from calculator.books.journals.posting import Request
from calculator.text import parsing
from calculator.text.fields import Choice, Flag, Form, Typed
from engine.basics import values, words
from engine.books.journal import Options

MONTH_END = ("accruals", "fee_amortization", "current_portion")
# What a page ticks at first, so that its file books the expense that it shows.
TICKED = ("accruals", "fee_amortization")
# A page sends this with its boxes, because a box that is not ticked sends nothing.
BOXES_SHOWN = "boxes_shown"
STYLES = {"full": "In full", "bank_feed": "Only move the interest out"}
_ALIASES = {"quickbooks": "qbo", "hledger": "ledger"}


class AccountsForm(Form):
    """One field for each of `journals.accounts.FIELDS`. Blank is the format's usual account."""

    @property
    def accounts(self) -> dict[str, str]:
        """The names that were typed, by field."""
        return {name: text for name in FIELDS.values() if (text := self.cleaned_data.get(name))}

    @property
    def account_fields(self) -> list[tuple[BoundField, str]]:
        """Each input, with the code that Xero gets if it is left blank."""
        return [(self[FIELDS[account]], role.code) for account, role in ROLES.items()]


class OptionsForm(Form):
    format = Choice(
        "Accounting program",
        {name: kind.label for name, kind in FORMATS.items()},
        "qbo",
        aliases=_ALIASES,
    )
    to = Typed("To", parsing.day, values.day, placeholder="the last entry")
    entry_style = Choice(
        "How to book each payment",
        STYLES,
        help="If your bank feed books it all to the loan, only move the interest out.",
    )
    entry_style.placeholder = "In full, except for Xero"
    accruals = Flag("Accrued interest")
    fee_amortization = Flag("Fee amortization")
    current_portion = Flag("Current portion")

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        first, last = cleaned.get("from"), cleaned.get("to")
        if first and last and last < first:
            self.add_error(
                "to",
                f"The last day ({words.day(last)}) cannot come before the first "
                f"({words.day(first)}).",
            )
        return cleaned

    @property
    def request(self) -> Request:
        cleaned = self.cleaned_data
        name = cleaned.get("format") or "qbo"
        # No entry that Xero imports may name a bank account.
        style = cleaned.get("entry_style") or ("bank_feed" if name == "xero" else "full")
        options = Options(style == "bank_feed", *(cleaned.get(n) == "true" for n in MONTH_END))
        first, last = cleaned.get("from") or date.min, cleaned.get("to") or date.max
        return Request(FORMATS[name], options, first, last)


# These cannot be declared in a class's body: "from" is a keyword, and the accounts are a table.
OptionsForm.declared_fields["from"] = Typed(
    "From", parsing.day, values.day, placeholder="the first entry"
)
AccountsForm.declared_fields.update(
    (FIELDS[account], Typed(role.label, parsing.one_line, placeholder=role.name, longest=LONGEST))
    for account, role in ROLES.items()
)
