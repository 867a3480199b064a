"""A loan as a link: the shortest query string that `LoanForm` reads back as the same loan."""

from collections.abc import Iterable
from dataclasses import fields
from datetime import date
from urllib.parse import urlencode

from calculator.loan.form import catalog
from engine import Loan

# The engine's sequences, and the field that repeats in their place.
REPEATED = {attribute: kind.name for attribute, kind in catalog.KINDS.items()}
# Common proxies refuse a request line of 8 kB, and some of 4 kB.
LONG_LINK = 4000
_IN_ORDER = [catalog.DECLARED[f.name] for f in fields(Loan) if f.name in catalog.DECLARED]


def loan_fields(loan: Loan) -> list[tuple[str, str]]:
    """The fields that differ from their defaults, as text."""
    return [(field.name, text) for field in _IN_ORDER for text in field.in_link(loan)]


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
