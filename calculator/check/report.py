"""What the lender check says, on its page and in its API."""

from bisect import bisect_left
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from calculator.loan import labels, wording
from calculator.loan.form import catalog
from calculator.text import formatting
from engine import Loan
from engine.amortization.walk import amortize_lenient
from engine.basics import words
from engine.check.states import Verdict

# Whether a test was passed, failed, or could not be settled.
State = Literal["held", "broken", "open"]

_MOST_PAYMENTS = 3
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
        "rate_changes": lambda: events(loan, name) or "no rate changes",
        "extras": lambda: events(loan, name) or "no extra payments",
        "opening_interest": lambda: f"{words.amount(value) if value else 'no'} opening interest",
        "renewals": lambda: _renewals(loan),
        "payment_changes": lambda: _changed(loan, name, "a new payment", "no change of payment"),
        "principal_due": lambda: _changed(
            loan, name, "required principal", "no required principal"
        ),
        "rate_adds": lambda: _changed(
            loan, name, "default interest or a new margin", "no points added to the rate"
        ),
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
        case "term" if loan.payment_count == 1:
            return words.plural((loan.first_maturity - loan.start).days, "day")
        case "term":
            return periods(loan, loan.payment_count)
        case "amortization":
            return periods(loan, loan.span)
        case "first_payment":
            return words.day(loan.due_date(1))
        case "maturity":
            return words.day(loan.first_maturity)
    return cell(getattr(loan, name))


def terms(loan: Loan, names: Iterable[str]) -> str:
    return listed([term(loan, name) for name in names])


def events(loan: Loan, name: str) -> str:
    """The events in one of a loan's fields, or nothing if it has none."""
    return catalog.KINDS[name].in_words(loan)


def _changed(loan: Loan, name: str, kind: str, without: str) -> str:
    said = events(loan, name)
    return f"{kind} ({said})" if said else without


def _renewals(loan: Loan) -> str:
    """a renewal on Jun 1, 2026 to Jun 1, 2031 with a payment of 4,483.97"""
    if not loan.renewals:
        return "no renewal"
    kind = "a renewal" if len(loan.renewals) == 1 else "renewals"
    return f"{kind} {events(loan, 'renewals')} with {_payments_after_renewals(loan)}"


def _payments_after_renewals(loan: Loan) -> str:
    schedule = amortize_lenient(loan)
    numbers = [bisect_left(schedule.periods.bounds, each.date) + 1 for each in loan.renewals]
    due = [schedule.amounts_due[number] for number in numbers if number in schedule.amounts_due]
    if not due:
        return "no further payment"
    return f"a payment of {', then '.join(map(words.amount, due[:_MOST_PAYMENTS]))}"


def terms_shown(found: Loan, note: Loan, names: Iterable[str]) -> str:
    """What the rows have in place of the note's terms. A renewal that both have is said once."""

    def shown(name: str) -> str:
        if name == "renewals" and found.renewals == note.renewals:
            return _payments_after_renewals(found)
        return term(found, name)

    return listed([shown(name) for name in names])
