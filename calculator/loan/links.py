"""A loan as a link: the shortest query string that `LoanForm` reads back as the same loan."""

from collections.abc import Iterable
from dataclasses import fields
from datetime import date
from urllib.parse import urlencode

from calculator.loan.form import catalog
from engine import Loan
from engine.terms.lengths import MAX_YEARS

# The engine's sequences, and the field that repeats in their place.
REPEATED = {attribute: kind.name for attribute, kind in catalog.KINDS.items()}
# Common proxies refuse a request line of 8 kB, and some of 4 kB.
LONG_LINK = 4000
_MOST_DAYS = 365 * MAX_YEARS
_IN_ORDER = [catalog.DECLARED[f.name] for f in fields(Loan) if f.name in catalog.DECLARED]


def loan_fields(loan: Loan) -> list[tuple[str, str]]:
    """The fields that differ from their defaults, as text."""
    pairs = [(field.name, text) for field in _IN_ORDER for text in field.in_link(loan)]
    is_one_payment = loan.term == 1 and loan.term_unit == "payments"
    if not (is_one_payment and loan.maturity) or loan.first_payment or loan.amortization:
        return pairs
    days = (loan.maturity - loan.start).days
    if days > _MOST_DAYS:
        return pairs
    # As it was typed, so that the form opens on the days and not on a date that they gave.
    in_days = {"term": str(days), "term_unit": "days"}
    return [(name, in_days.get(name, text)) for name, text in pairs if name != "maturity"]


def encode(pairs: Iterable[tuple[str, str]]) -> str:
    return urlencode(list(pairs), safe="/:,")


def loan_query(loan: Loan) -> str:
    return encode(loan_fields(loan))


def offer_query(loan: Loan, name: str = "") -> str:
    """The value of one `offer` field."""
    return encode([*([("name", name)] if name else []), *loan_fields(loan)])


def comparison_query(offers: Iterable[tuple[str, Loan]], exit: date | None = None) -> str:
    """The query string of /compare, for offers given as (name, loan)."""
    pairs = [("offer", offer_query(loan, name)) for name, loan in offers]
    return encode([*pairs, *([("exit", exit.isoformat())] if exit else [])])
