"""A loan's terms, said back in words."""

from decimal import Decimal

from calculator.loan import labels
from calculator.loan.form import catalog
from calculator.loan.form.catalog import kinds, records
from calculator.text import formatting
from engine import Extra, Loan, RateChange
from engine.basics import words
from engine.conventions.indexes import INDEXES

# The other methods differ only in the size of the payment, which stands beside the sentence.
_METHODS = {"fixed_principal": ", fixed principal", "interest_only": ", interest only"}


def length(loan: Loan, value: Decimal) -> str:
    return records.length(value, loan)


def rate(loan: Loan) -> str:
    """6%, Prime + 1.5%, or 6% and then Prime + 1.5%."""
    if not loan.index:
        return formatting.percent(loan.rate)
    opening = "" if loan.floats_from_start else f"{formatting.percent(loan.rate)} and then "
    margin = f" {'+' if loan.margin > 0 else '−'} {formatting.percent(abs(loan.margin))}"
    return f"{opening}{INDEXES[loan.index].label}{margin if loan.margin else ''}"


def _amount(loan: Loan) -> str:
    if loan.commitment:
        return f"Up to {formatting.round_money(loan.commitment, loan.currency)}"
    amount = formatting.round_money(loan.advances, loan.currency)
    advances = len(loan.draws) + bool(loan.principal)
    return f"{amount} in {words.plural(advances, 'advance')}" if loan.draws else amount


def sentence(loan: Loan) -> str:
    """The loan in a sentence, so that a misreading shows."""
    often = labels.CHOICES["frequency"][loan.frequency].lower()
    floor = "" if loan.floor is None else f" (floor {formatting.percent(loan.floor)})"
    return (
        f"{_amount(loan)} at {rate(loan)}{floor} for "
        f"{length(loan, loan.term)} from {words.day(loan.start)}, paid {often} on "
        f"{labels.DAY_COUNT[loan.day_count]}{_METHODS.get(loan.payment_method, '')}."
    )


def main_terms(loan: Loan) -> dict[str, str]:
    """Label and value of the terms that every loan has."""
    return {
        "Amount": formatting.money(loan.principal, loan.currency),
        "Rate": rate(loan),
        "Term": length(loan, loan.term),
        "Start date": words.day(loan.start),
        "Payments": labels.CHOICES["frequency"][loan.frequency],
        "Day count": labels.DAY_COUNT[loan.day_count],
        "Payment method": labels.CHOICES["payment_method"][loan.payment_method],
    }


def other_terms(loan: Loan) -> dict[str, str]:
    """Label and value of each further term that is set. Long lists of events are cut short."""
    members = [catalog.TERMS["floor"], *(m for group in catalog.GROUPS for m in group.members)]
    return {member.title: said for member in members if (said := member.in_words(loan))}


def events(loan: Loan) -> dict[str, list[str]]:
    """Every event in words, under the label that `other_terms` gives its kind."""
    return {
        kind.title: [kind.say(event, loan.currency) for event in getattr(loan, attribute)]
        for attribute, kind in catalog.KINDS.items()
    }


def rate_change(change: RateChange) -> str:
    return kinds.RATE_CHANGE.say(change, "")


def extra(extra: Extra, currency: str) -> str:
    return kinds.EXTRA.say(extra, currency)
