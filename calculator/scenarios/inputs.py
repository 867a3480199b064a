"""A scenario's inputs. In every format so far they are the query string of its link."""

from collections.abc import Collection
from datetime import date
from typing import Any, NamedTuple

from django.conf import settings
from django.core.exceptions import TooManyFieldsSent, ValidationError
from django.http import QueryDict

from calculator.compare.forms import LETTERS, ComparisonForm, OfferForm
from calculator.loan import labels, links, wording
from calculator.loan.form.form import TermsForm
from calculator.models import MAX_NAME, Kind
from calculator.rates import held
from calculator.text import formatting
from engine import Loan, LoanError
from engine.analysis.comparison import MAX_OFFERS, MIN_OFFERS
from engine.basics import words

FORMAT = 2
# The page that edits each kind.
ROUTES = {Kind.LOAN: "calculator", Kind.COMPARISON: "compare"}
# The longest loan is about 850 kB. A query grows as it is posted, and must still fit a request.
LONGEST = settings.LARGEST_FORM // 2
_LABELS = {name: field.label for name, field in TermsForm(QueryDict()).public_fields.items()}
_OFFER_NAME = OfferForm(QueryDict(), 0).fields["name"]


class Unreadable(ValueError):
    """Inputs that are no loan or comparison."""


class Offer(NamedTuple):
    name: str
    loan: Loan


class Inputs(NamedTuple):
    kind: Kind
    offers: list[Offer]
    exit: date | None = None

    @property
    def query(self) -> str:
        if self.kind is Kind.LOAN:
            return links.loan_query(self.offers[0].loan)
        return links.comparison_query(self.offers, self.exit)

    @property
    def titled(self) -> list[Offer]:
        """The offers, with a name for each that was given none."""
        named = zip(self.offers, LETTERS, strict=False)
        return [Offer(name or f"Offer {letter}", loan) for (name, loan), letter in named]

    def summary(self, on: date | None = None) -> str:
        if self.kind is Kind.COMPARISON:
            *first, last = (f"{name} at {wording.rate(loan)}" for name, loan in self.titled)
            until = f", up to {words.day(self.exit)}" if self.exit else ""
            return f"A comparison of {', '.join(first)} and {last}{until}."
        loan = self.offers[0].loan
        more = ", ".join(wording.other_terms(loan)).lower()
        return wording.sentence(loan, on) + (f" Other terms: {more}." if more else "")

    @property
    def suggested_name(self) -> str:
        if self.kind is Kind.COMPARISON:
            names = " or ".join(name for name, _ in self.titled)
            return names if len(names) <= 80 else f"Comparison of {len(self.offers)} offers"
        loan = self.offers[0].loan
        amount = formatting.round_money(loan.face_amount, loan.currency)
        return (
            f"{amount} at {wording.rate(loan)} for {wording.term(loan)}, "
            f"{labels.DAY_COUNT[loan.day_count]}"
        )


def read(kind: str, query: str) -> Inputs:
    """Check inputs that are written as in a link, and give their loans.

    A list or a file holds thousands, so this uses the engine's strict readers and builds no
    schedule. The forms, which are many times slower, read a scenario when it is opened.
    """
    if kind not in Kind.values:
        raise Unreadable(f"Its kind is {words.quoted(kind)}, and must be loan or comparison.")
    data = _fields(query)
    if kind == Kind.LOAN:
        return Inputs(Kind.LOAN, [Offer("", _loan(data))])
    _check_names(data, ("offer", "exit"))
    given = data.getlist("offer")
    if not MIN_OFFERS <= len(given) <= MAX_OFFERS:
        raise Unreadable(
            f"A comparison has {MIN_OFFERS} to {MAX_OFFERS} offers; this has {len(given):,}."
        )
    offers = [_offer(text, letter) for text, letter in zip(given, LETTERS, strict=False)]
    try:
        exit_date = ComparisonForm.base_fields["exit"].clean(data.get("exit"))
        return Inputs(Kind.COMPARISON, offers, exit_date)
    except ValidationError as error:
        raise Unreadable(f"Exit date: {error.messages[0]}") from None


def try_read(kind: str, query: str) -> Inputs | None:
    try:
        return read(kind, query)
    except Unreadable:
        return None


def name_from_terms(kind: str, query: str) -> str:
    """A name that says nothing but the terms."""
    found = try_read(kind, query)
    return found.suggested_name[:MAX_NAME] if found else f"A {kind}"


def _fields(query: str) -> QueryDict:
    try:
        if len(query) <= LONGEST:
            return QueryDict(query, mutable=True)
    except TooManyFieldsSent:
        pass
    raise Unreadable("Its terms are longer than those of any loan or comparison can be.")


def _check_names(data: QueryDict, known: Collection[str]) -> None:
    # A page may ignore a strange field, but to store a loan without one would change it unseen.
    if strange := [name for name in data if name not in known]:
        raise Unreadable(f"There is no field {words.quoted(strange[0])}.")


def _loan(data: QueryDict) -> Loan:
    _check_names(data, _LABELS)
    given: dict[str, Any] = {}
    for name in TermsForm.base_fields:
        if len(texts := set(data.getlist(name))) > 1:
            raise Unreadable(f"{_LABELS[name]}: This is given more than once. Keep one.")
        given[name] = "".join(texts) or None
    given |= {many: data.getlist(one) for many, one in links.REPEATED.items()}
    try:
        return Loan(**given, index_history=held.history(given["index"] or ""))
    except LoanError as error:
        label = _LABELS[links.REPEATED.get(error.field, error.field)]
        raise Unreadable(f"{label}: {error.message}") from None


def _offer(query: str, letter: str) -> Offer:
    try:
        data = _fields(query)
        name = _OFFER_NAME.clean(data.pop("name", [""])[-1])
        return Offer(name or "", _loan(data))
    except ValidationError as error:
        raise Unreadable(f"Offer {letter}, name: {error.messages[0]}") from None
    except Unreadable as error:
        raise Unreadable(f"Offer {letter}: {error}") from None
