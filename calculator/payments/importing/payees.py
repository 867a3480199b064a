"""Groups a file's transactions by payee, and suggests which groups are the loan's."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

from calculator.payments.importing import classify
from calculator.payments.importing.dues import Dues, Window
from calculator.payments.importing.transactions import Activity, Entry
from engine.basics import words

_LOAN = re.compile(r"\b(loans?|ln|mortgage|mtg|notes? payable|sba|line of credit|loc)\b", re.I)
# What only a statement of the loan itself says.
_LOANS_OWN = re.compile(
    r"(?:(?:regular|loan|new|scheduled|auto\w*|monthly|principal|interest|extra|additional|late|"
    r"only|payments?|pmt|paid|received|curtailment|reversal|reversed|returned|nsf|advance|draw|"
    r"payoff|prepayment|premium|penalty|"
    r"disbursement|charge|fee|assessed|escrow|thank|you|ach|check|wire|debit|credit)\b ?)*"
)
_MONTH = re.compile(rf"\b({'|'.join((*words.MONTH_NAMES, *words.MONTHS))})\b", re.IGNORECASE)
_NUMBER = re.compile(r"(?<![\d/.,])(?!(?:19|20)\d\d\b)\d{4,}\b(?![/.,]\d)")
_MOST_WORDS = 6
_REPLACED_DAYS = 32
_MOST_SUGGESTED = 30


class Payee(NamedTuple):
    """`key` names it in a form. `likely` is what is suggested before the user chooses."""

    key: str
    name: str
    account: str
    entries: list[Entry]
    likely: bool

    @property
    def smallest(self) -> Decimal:
        return min(abs(entry.amount) for entry in self.entries)

    @property
    def largest(self) -> Decimal:
        return max(abs(entry.amount) for entry in self.entries)


def group(activity: Activity, dues: Dues) -> list[Payee]:
    """The likeliest first."""
    by_words: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    for entry in activity.entries:
        by_words[entry.account, _words(entry.payee)].append(entry)
    fitting = {e.line for e in activity.entries if dues.recognizes(e.date, e.amount)}
    accounts = {account for account, _ in by_words}
    whole = _is_the_loans_own(activity, [said for _, said in by_words], len(accounts))
    found = []
    for (account, said), entries in by_words.items():
        for name, part in (
            [(said, entries)] if whole else _split_by_number_and_fit(said, entries, fitting)
        ):
            likely = whole or 2 * sum(entry.line in fitting for entry in part) >= len(part)
            key = hashlib.sha256(f"{part[0].line} {name}".encode(errors="replace")).hexdigest()[:8]
            shown = part[-1].payee if len({e.payee for e in part}) == 1 else name.upper()
            found.append(Payee(key, shown, account if len(accounts) > 1 else "", part, likely))

    def rank(payee: Payee) -> tuple[bool, int, bool, int, bool]:
        exact = sum(dues.is_exactly(e.date, e.amount) for e in payee.entries if e.line in fitting)
        going_out = payee.entries[0].amount < 0
        return payee.likely, exact, _is_named(payee), len(payee.entries), going_out

    found.sort(key=rank, reverse=True)
    first, rest = found[:_MOST_SUGGESTED], found[_MOST_SUGGESTED:]
    if whole:
        return [Payee("all", "Every line", "", activity.entries, True)] if rest else found
    return [*_without_lookalikes(first, dues), *(payee._replace(likely=False) for payee in rest)]


def _words(payee: str) -> str:
    """A description without what changes each time: numbers, dates and months."""
    kept = [
        word for word in re.findall(r"[\w&']+", _MONTH.sub("", payee)) if not re.search(r"\d", word)
    ]
    return " ".join(kept[:_MOST_WORDS]).lower()


def _is_the_loans_own(activity: Activity, names: Sequence[str], accounts: int) -> bool:
    layout = activity.layout
    if accounts > 1 and "decrease" not in " ".join(layout.titles).lower():
        return False
    if {"principal", "interest"} <= layout.roles.keys():
        return True
    if len(activity.entries) > 3 and all(re.fullmatch("check|debit|ach", name) for name in names):
        return len({abs(entry.amount) for entry in activity.entries}) * 2 < len(activity.entries)
    return all(map(_LOANS_OWN.fullmatch, names)) or "decrease" in " ".join(layout.titles).lower()


def _split_by_number_and_fit(
    said: str, entries: list[Entry], fitting: set[int]
) -> Iterator[tuple[str, list[Entry]]]:
    """Two loans at one bank differ by a number, and the loan's checks from others by amount."""
    numbers = [set(_NUMBER.findall(entry.payee)) for entry in entries]
    times = Counter(number for each in numbers for number in each)
    telling = {number for number, count in times.items() if 1 < count < len(entries)}
    by_number: dict[str, list[Entry]] = defaultdict(list)
    for entry, each in zip(entries, numbers, strict=True):
        by_number[min(each & telling, default="")].append(entry)
    if "" in by_number or len(by_number) > 5:
        by_number = {"": entries}
    for number, part in by_number.items():
        name, fit = f"{said} {number}".strip(), [e for e in part if e.line in fitting]
        if fit and (2 * len(fit) < len(part) or said in ("", "check")):
            yield name, fit
            part = [entry for entry in part if entry.line not in fitting]
        if part:
            yield name, part


def _is_named(payee: Payee) -> bool:
    return bool(_LOAN.search(f"{payee.entries[0].text} {payee.account}"))


def _without_lookalikes(payees: list[Payee], dues: Dues) -> Iterator[Payee]:
    """Rent or a customer's check can be about an installment too.

    A payee is not suggested for installments that a likelier one has paid, nor for a single
    amount that is only near one.
    """
    met: set[Window] = set()
    suspects = [entry for payee in payees if payee.likely for entry in payee.entries]
    returned = set[Entry]()
    for payee in payees:
        entries = payee.entries
        if payee.likely and not returned.issuperset(entries):
            windows = {dues.window(entry.date) for entry in entries}
            sure = _is_named(payee) or any(dues.is_exactly(e.date, e.amount) for e in entries)
            doubled = 2 * len(windows & met) > len(windows)
            if sure and len(entries) <= len(returned) and _follows(entries, returned):
                doubled = False
            if doubled or not (sure or (len(entries) > 1 and not met)):
                payee = payee._replace(likely=False)
            else:
                bounced = classify.returns(entries, suspects)
                returned.update(bounced)
                met |= windows - {dues.window(entry.date) for entry in bounced}
        yield payee


def _follows(entries: list[Entry], returned: set[Entry]) -> bool:
    """Whether each comes soon after a payment bounced, as the check that replaces it does."""
    days = {entry.date + timedelta(wait) for entry in returned for wait in range(_REPLACED_DAYS)}
    return all(entry.date in days for entry in entries)
