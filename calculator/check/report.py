"""What the lender check says, on its page and in its API."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from calculator.loan import labels, wording
from calculator.loan.form import catalog
from calculator.text import formatting
from engine import Loan
from engine.basics import words
from engine.check.states import Verdict

# Whether a test was passed, failed, or could not be settled.
State = Literal["held", "broken", "open"]

_FIELDS = {
    "principal": "a loan of {}",
    "payment": "a payment of {}",
    "term": "a term of {}",
    "amortization": "an amortization of {}",
    "start": "a start on {}",
    "first_payment": "a first payment on {}",
    "maturity": "maturity on {}",
}


class Layer(NamedTuple):
    """What one pass of the check established."""

    title: str
    state: State
    text: str

    @property
    def state_in_words(self) -> str:
        return {"held": "sound", "broken": "a difference", "open": "not settled"}[self.state]


class Report(NamedTuple):
    """`cautions` bear on the verdict, and `remarks` only explain it."""

    verdict: Verdict
    headline: str
    loan: Loan | None = None
    cautions: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    layers: tuple[Layer, ...] = ()


def cell(value: Decimal | date) -> str:
    return words.day(value) if isinstance(value, date) else words.amount(value)


def more_or_less(gap: Decimal) -> str:
    return f"{words.amount(abs(gap))} {'more' if gap > 0 else 'less'}"


def listed(items: list[str]) -> str:
    """a, b and c"""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def periods(loan: Loan, count: int) -> str:
    return words.plural(count, "month" if loan.frequency == "monthly" else "payment")


def term(loan: Loan, name: str) -> str:
    """One of a loan's fields, as it reads after "Your note says"."""
    value = getattr(loan, name)
    if name in _FIELDS:
        return _FIELDS[name].format(_figure(loan, name))
    phrases = {
        "rate": lambda: formatting.percent(value),
        "day_count": lambda: labels.DAY_COUNT[value],
        "payment_method": lambda: labels.METHOD_PHRASE[value],
        "frequency": lambda: f"payments {labels.CHOICES[name][value].lower()}",
        "payment_rounding": lambda: f"a payment rounded {labels.CHOICES[name][value].lower()}",
        "interest_only": lambda: words.plural(value, "interest-only payment"),
        "month_end": lambda: f"payments on {'the last' if value else 'a fixed'} day of the month",
        "roll_interest": lambda: f"interest to the {'moved' if value else 'due'} date",
        "rate_changes": lambda: _events(loan, "Rate changes"),
        "extras": lambda: _events(loan, "Extra payments"),
    }
    if name in phrases:
        return phrases[name]()
    if name in ("index", "margin"):
        return wording.rate(loan)
    if name in labels.CHOICES:
        return f"“{labels.CHOICES[name].get(value, value)}”"
    member = catalog.KINDS.get(name) or catalog.TERMS[name]
    said, title = member.in_words(loan), member.title.lower()
    return f"{title} {said}" if said else f"no {title}"


def _figure(loan: Loan, name: str) -> str:
    match name:
        case "payment":
            return words.amount(loan.payment) if loan.payment else "another amount"
        case "term":
            return periods(loan, loan.payment_count)
        case "amortization":
            return periods(loan, loan.span)
        case "first_payment":
            return words.day(loan.due_date(1))
        case "maturity":
            return words.day(loan.last_due_date)
    return cell(getattr(loan, name))


def terms(loan: Loan, names: Iterable[str]) -> str:
    return listed([term(loan, name) for name in names])


def _events(loan: Loan, label: str) -> str:
    return wording.other_terms(loan).get(label, f"no {label.lower()}")
