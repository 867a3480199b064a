"""The terms that can be added to a loan, in a borrower's words, and which of them a form has.

Each of the catalog's fields is in `MAIN`, in `ON_PAYMENTS_TAB` or in one entry of `ENTRIES`.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple, Protocol

from django import forms

from calculator.loan.form import catalog
from calculator.loan.form.catalog.records import Kind, Term
from calculator.loan.form.events import Events
from calculator.text.fields import Choice
from engine.terms.loan import DEFAULTS


class Entry(NamedTuple):
    """One line of “Add a term”. `search` holds the other words that people know it by."""

    key: str
    title: str
    members: tuple[Term | Kind, ...]
    search: str
    common: bool = False

    @property
    def floating(self) -> bool:
        """Whether it means nothing under a fixed rate."""
        return self.members[0].attribute in catalog.FLOATING


def _entry(title: str, fields: str, search: str, *, common: bool = False) -> Entry:
    """An entry goes by the name that its first field has in a link."""
    members = tuple(catalog.DECLARED[attribute] for attribute in fields.split())
    return Entry(members[0].name, title, members, search, common)


# By the name of the Loan's attribute. The index and its margin show once the rate floats.
MAIN = (*(term.attribute for term in catalog.terms.MAIN), "amortization", "index", "margin")
ON_PAYMENTS_TAB = ("paid", "paid_through")

ENTRIES = (
    _entry("Extra payments", "extras", "prepay lump sum principal early recast", common=True),
    _entry("Closing fees", "fees", "origination costs apr upfront", common=True),
    _entry("Points", "points", "origination discount fee percent apr", common=True),
    _entry("Interest-only period", "interest_only", "io months at the start", common=True),
    _entry("Prepayment penalty", "premium premium_free", "premium step-down fee", common=True),
    _entry("Rate changes", "rate_changes", "new adjustable variable step", common=True),
    _entry("First payment date", "first_payment odd_days", "odd days stub advance", common=True),
    _entry("Payment in the note", "payment", "stated fixed known amount quoted", common=True),
    _entry("Rate floor", "floor", "lowest minimum", common=True),
    _entry("How often the rate resets", "reset first_reset", "adjusts fixed until", common=True),
    _entry("Rate ceiling and caps", "ceiling reset_cap", "highest maximum lifetime"),
    _entry("Payment after a reset", "reprice", "reprice resize keep"),
    _entry("Lookback", "lookback lookback_unit", "business days before a reset"),
    _entry("Index floor", "index_floor", "lowest minimum zero"),
    _entry("Rate rounding", "rate_step", "eighth nearest step"),
    _entry("Your own index values", "index_rates", "forecast history file import term sofr"),
    _entry("Index history date", "index_through", "through pinned frozen as of"),
    _entry("Set balloon or residual", "residual", "lease buyout final amount"),
    _entry("Maturity date", "maturity", "last final payment end"),
    _entry("Escrow", "escrow", "taxes insurance impound"),
    _entry("Draws", "draws", "advances construction line of credit"),
    _entry("Credit limit", "commitment unused_fee", "commitment unused fee line revolver"),
    _entry("Skipped payments", "skips", "deferral seasonal holiday forbearance"),
    _entry("Renewals", "renewals", "extension extend new maturity modification"),
    _entry("Payment changes", "payment_changes", "step-up graduated modification new"),
    _entry("Required principal", "principal_due", "curtailment paydown annual"),
    _entry("Default interest or a new margin", "rate_adds", "penalty rate adjustment points"),
    _entry("Late fee", "late_fee late_rule", "charge grace missed"),
    _entry("Interest on late or early payments", "apply", "applied received billed due"),
    _entry("Later fees and waivers", "charges", "lender charge waived"),
    _entry("Interest already accrued", "opening_interest", "statement opening balance"),
    _entry("Month-end payments", "month_end", "last day due date"),
    _entry("Weekends and holidays", "roll roll_interest", "business day following due date"),
    _entry("Compounding", "compounding", "canada canadian semiannual"),
    _entry("Unpaid interest", "unpaid_interest", "negative amortization capitalize us rule"),
    _entry("Rounding", "payment_rounding rounding", "cents per diem spreadsheet"),
    _entry("Currency", "currency", "euro pound dollar sign"),
)
BY_KEY = {entry.key: entry for entry in ENTRIES}
BY_FIELD = {member.name: entry for entry in ENTRIES for member in entry.members}


class BoundForm(Protocol):
    """What the menu needs of the loan's form."""

    fields: dict[str, forms.Field]
    events: dict[str, Events]

    def typed(self, name: str) -> str: ...


def is_given(member: Term | Kind, form: BoundForm) -> bool:
    """Whether a form holds anything for a field but its default. A mistake counts."""
    if isinstance(member, Kind):
        events = form.events[member.attribute]
        return bool(events.count or events.lines_error or events.error)
    text, field = form.typed(member.name), form.fields[member.name]
    if not text:
        return False
    # In the lender check a list has no default, so that choosing the usual option says something.
    if isinstance(field, Choice) and not field.initial:
        return True
    with suppress(forms.ValidationError):
        return field.to_python(text) not in (None, DEFAULTS[member.attribute])
    return True


def given(form: BoundForm) -> list[Entry]:
    """The entries that a form has, in the menu's order."""
    return [entry for entry in ENTRIES if any(is_given(each, form) for each in entry.members)]


def matching(query: str, entries: Iterable[Entry] = ENTRIES) -> list[Entry]:
    """The entries whose title or search words hold every word of a query."""
    if not (wanted := query.lower().split()):
        return list(entries)
    return [
        entry
        for entry in entries
        if all(word in f"{entry.title} {entry.search}".lower() for word in wanted)
    ]
