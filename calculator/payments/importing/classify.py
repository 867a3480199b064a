"""Says what each chosen transaction is: a payment, extra principal, a draw or a reversal."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from statistics import median_low
from typing import NamedTuple

from calculator.payments.importing.dues import Dues
from calculator.payments.importing.transactions import Entry
from engine import Draw, Paid
from engine.basics import words
from engine.basics.money import ZERO, exact


class Kind(StrEnum):
    PAYMENT = "payment"
    PRINCIPAL = "principal"
    DRAW = "draw"
    REVERSAL = "reversal"
    LEFT_OUT = "none"


KINDS = {
    Kind.PAYMENT: "Payment",
    Kind.PRINCIPAL: "Extra principal",
    Kind.DRAW: "Draw",
    Kind.REVERSAL: "Reversal",
    Kind.LEFT_OUT: "Leave out",
}
_REVERSAL = re.compile(r"revers|\breturn|\b(nsf|rev|rtn|void(ed)?)\b|bounced|insufficient", re.I)
_DRAW = re.compile(r"\b(advance|draw(down)?|disburs\w+|proceeds|funding|new loan)\b", re.I)
_EXTRA = re.compile(r"\b(extra|additional|curtailment|prepayment|prin|principal)\b", re.I)
_INTEREST = re.compile(r"\b(interest|int)\b|\bp ?& ?i\b", re.I)
_PAYS = re.compile(r"\b(payments?|pmt|pymt|paid|pay|received)\b", re.I)
_CHARGE = re.compile(r"\b(fee|charged?|assess\w*|accru\w+|capitaliz\w+|waive\w*|balance)\b", re.I)
_PREMIUM = re.compile(r"\bprepay\w* (premium|penalty|fee|charge)\b", re.I)
_ESCROW = re.compile(r"\b(escrow|impound|tax(es)?|insurance)\b", re.I)
# How long after a payment it can be reversed, and be returned by the payer's own bank.
_REVERSAL_DAYS, _RETURN_DAYS = 62, 10


@dataclass(slots=True)
class Item:
    """A transaction and what it counts as. `guess` is its kind unless the user chose another."""

    entry: Entry
    guess: Kind
    kind: Kind
    why: str = ""
    # What it adds to the history.
    amount: Decimal = ZERO
    doubtful: bool = False

    def leave_out(self, why: str, doubtful: bool = False) -> None:
        self.amount, self.why, self.doubtful = ZERO, why, doubtful


class _Guess(NamedTuple):
    kind: Kind
    why: str = ""
    doubtful: bool = False


def _is_interest(entry: Entry) -> bool:
    return bool(_INTEREST.search(f"{entry.text} {entry.account}"))


def paying_sign(entries: Sequence[Entry], dues: Dues) -> int:
    """Whether the file writes payments as positive or negative."""
    plain = [e for e in entries if not _REVERSAL.search(e.text) and not _DRAW.search(e.text)]
    for voters in (
        [e for e in plain if dues.recognizes(e.date, e.amount)],
        [e for e in plain if _PAYS.search(e.text) or _INTEREST.search(e.text)],
        plain,
    ):
        if lead := sum(1 if entry.amount > 0 else -1 for entry in voters):
            return 1 if lead > 0 else -1
    return -1 if plain and plain[0].amount < 0 else 1


def returns(chosen: Sequence[Entry], others: Sequence[Entry]) -> list[Entry]:
    """A bank lists a payment that bounced under another name, such as RETURNED ITEM."""
    paid = {(entry.date, -entry.amount) for entry in chosen}
    waits = [timedelta(days) for days in range(_RETURN_DAYS + 1)]
    return [
        entry
        for entry in others
        if _REVERSAL.search(entry.text)
        and any((entry.date - wait, entry.amount) in paid for wait in waits)
    ]


@exact
def classified(
    entries: Sequence[Entry], dues: Dues, sign: int, chosen: Mapping[int, Kind]
) -> list[Item]:
    """`chosen` has the kinds that the user set, by line."""
    with_interest = {entry.date for entry in entries if _is_interest(entry)}
    payoff_days = _payoff_days(entries, dues, sign) & with_interest
    sizes = Counter(entry.amount for entry in entries)
    items = []
    for entry in entries:
        guess = _guess(
            entry, dues, sign, entry.date in with_interest, entry.date in payoff_days, sizes
        )
        kind = chosen.get(entry.line, guess.kind)
        item = Item(entry, guess.kind, kind)
        if kind == guess.kind:
            item.why, item.doubtful = guess.why, guess.doubtful
        item.amount = ZERO if kind in (Kind.LEFT_OUT, Kind.REVERSAL) else abs(entry.amount)
        if item.amount and entry.date < dues.loan.start:
            start = words.day(dues.loan.start)
            item.leave_out(f"It comes before the start date ({start}).", doubtful=True)
        items.append(item)
    _apply_reversals(items)
    return items


def _payoff_days(entries: Sequence[Entry], dues: Dues, sign: int) -> set[date]:
    """The days whose payments together come to about a payoff."""
    daily: dict[date, Decimal] = defaultdict(Decimal)
    for entry in entries:
        daily[entry.date] += max(entry.amount * sign, ZERO)
    return {day for day, amount in daily.items() if dues.is_payoff(day, amount)}


def _guess(
    entry: Entry,
    dues: Dues,
    sign: int,
    with_interest: bool,
    is_payoff_day: bool,
    sizes: Counter[Decimal],
) -> _Guess:
    """`with_interest` is for a day that has a line of interest. `sizes` counts each amount."""
    text, pays = entry.text, entry.amount * sign > 0
    fits = dues.recognizes(entry.date, entry.amount)
    if pays and entry.posted and _PREMIUM.search(text) and not _REVERSAL.search(text):
        if is_payoff_day:
            return _Guess(Kind.PAYMENT, "Part of the payoff.")
        return _Guess(
            Kind.LEFT_OUT, "A premium follows from the loan’s terms, and is no principal."
        )
    if why := _why_not_a_payment(entry, dues, fits):
        return _Guess(Kind.LEFT_OUT, why)
    if _REVERSAL.search(text):
        return _Guess(Kind.REVERSAL)
    if _DRAW.search(text) and not (pays and _PAYS.search(text)):
        return _Guess(Kind.DRAW)
    if not pays:
        return _guess_opposite(entry, dues, fits, sizes)
    extra = _EXTRA.search(text) and not with_interest and not (fits and _PAYS.search(text))
    return _Guess(Kind.PRINCIPAL if extra else Kind.PAYMENT)


def _why_not_a_payment(entry: Entry, dues: Dues, fits: bool) -> str:
    loan, text = dues.loan, entry.text
    if not entry.posted:
        return "It has not posted."
    if abs(entry.amount) == loan.principal and (entry.date - loan.start).days < _RETURN_DAYS:
        return "This is the loan itself."
    if fits or _PAYS.search(text):
        return ""
    if _CHARGE.search(text):
        return "A charge or a balance, not a payment."
    if _ESCROW.search(text) and not _INTEREST.search(text):
        return "Escrow is no part of the loan."
    return ""


def _guess_opposite(entry: Entry, dues: Dues, fits: bool, sizes: Counter[Decimal]) -> _Guess:
    """For an amount that goes the other way from the payments."""
    if _INTEREST.search(entry.text) and not _PAYS.search(entry.text):
        return _Guess(Kind.LEFT_OUT, "Interest charged, not paid.")
    if (dues.loan.commitment or dues.loan.draws) and not fits:
        return _Guess(Kind.DRAW)
    if sizes[-entry.amount]:
        return _Guess(Kind.REVERSAL)
    why = "This goes the other way from the payments. Is it a draw?"
    return _Guess(Kind.LEFT_OUT, why, doubtful=True)


def _apply_reversals(items: Sequence[Item]) -> None:
    """A reversal cancels the latest payment of its amount, on its own day or before."""
    uncanceled: dict[Decimal, list[Item]] = defaultdict(list)
    for item in sorted(items, key=lambda item: (item.entry.date, item.kind == Kind.REVERSAL)):
        same_amount = uncanceled[abs(item.entry.amount)]
        if item.amount and item.kind != Kind.DRAW:
            same_amount.append(item)
        elif item.kind == Kind.REVERSAL:
            _cancel_one(item, same_amount)


def _cancel_one(reversal: Item, payments: list[Item]) -> None:
    day = reversal.entry.date
    if not payments or (day - payments[-1].entry.date).days > _REVERSAL_DAYS:
        reversal.leave_out("No payment of this amount comes shortly before it.", doubtful=True)
        return
    # Of a payment and its replacement on the reversal's own day, the earlier bounced.
    paid_again = len(payments) > 1 and payments[-1].entry.date == day
    replaced = paid_again and (day - payments[-2].entry.date).days <= _RETURN_DAYS
    payment = payments.pop(-2 if replaced else -1)
    payment.leave_out(f"Reversed on {words.day(day)}.")
    reversal.why = f"Cancels the payment of {words.day(payment.entry.date)}."


def _payments(items: Sequence[Item]) -> list[Item]:
    return [item for item in items if item.kind == Kind.PAYMENT and item.amount]


def includes_escrow(items: Sequence[Item], dues: Dues) -> bool:
    """Whether the amounts are nearer to the installments with the loan's escrow than without."""
    over = [item.amount - dues.amount(item.entry.date) for item in _payments(items)]
    return bool(over) and 2 * median_low(over) > dues.loan.escrow > 0


def usual_excess(items: Sequence[Item], dues: Dues) -> Decimal:
    """What most payments have on top of their installments, which may be escrow."""
    over = Counter(item.amount - dues.amount(item.entry.date) for item in _payments(items))
    usual = [size for size, times in over.items() if times > 1 and 2 * times >= over.total()]
    return max([ZERO, *usual])


@exact
def take_off_escrow(items: Sequence[Item], dues: Dues, escrow: Decimal) -> None:
    """What the file shows as escrow or, without such a column, `escrow` for each installment."""
    for item in items:
        part, due = item.entry.escrow, dues.amount(item.entry.date)
        is_installment = item.kind == Kind.PAYMENT and not dues.is_payoff(
            item.entry.date, item.amount
        )
        if part is None and is_installment and item.amount != due:
            times, rest = divmod(item.amount, due + escrow or 1)
            part = escrow * (1 if rest else times)
        if part and item.amount and item.kind != Kind.DRAW:
            if part >= item.amount:
                item.leave_out("All of it is escrow.")
            else:
                item.amount -= part
                item.why = f"Less {words.amount(part)} of escrow."


def lacks_interest(items: Sequence[Item], dues: Dues) -> bool:
    """The register of a loan's own account in the books has only each payment's principal."""
    daily: dict[date, Decimal] = defaultdict(Decimal)
    for item in _payments(items):
        daily[item.entry.date] += item.amount
    found = list(daily.items())
    parts = sum(
        not dues.fits(day, amount) and 5 * abs(amount - dues.principal(day)) < dues.principal(day)
        for day, amount in found
    )
    varied = (
        len({amount for _, amount in found}) > 1 or dues.loan.payment_method == "fixed_principal"
    )
    return varied and len(found) > 1 and 3 * parts >= 2 * len(found)


def add_interest(items: Sequence[Item], dues: Dues) -> None:
    for item in _payments(items):
        if item.amount < (due := dues.amount(item.entry.date)):
            item.amount, item.why = due, "Counted as the whole installment."
        else:
            item.kind = item.guess = Kind.PRINCIPAL


@exact
def events(items: Sequence[Item]) -> tuple[list[Paid], list[Draw]]:
    """A payment that the lender lists in parts, interest and principal, is made whole again."""
    in_parts = {item.entry.date for item in _payments(items) if _is_interest(item.entry)}
    paid: list[Paid] = []
    places: dict[date, int] = {}
    for item in items:
        day = item.entry.date
        if not item.amount or item.kind == Kind.DRAW:
            continue
        if item.kind == Kind.PAYMENT and day in places:
            paid[places[day]] = Paid(day, paid[places[day]].amount + item.amount)
            continue
        if item.kind == Kind.PAYMENT and day in in_parts:
            places[day] = len(paid)
        paid.append(Paid(day, item.amount, item.kind == Kind.PRINCIPAL))
    return paid, [Draw(i.entry.date, i.amount) for i in items if i.kind == Kind.DRAW and i.amount]
