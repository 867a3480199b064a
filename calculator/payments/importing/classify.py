"""Says what each chosen transaction is: a payment, extra principal, a draw or a reversal."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from statistics import median_low

from calculator.payments.importing.dues import Dues
from calculator.payments.importing.transactions import Entry
from engine import Draw, Paid
from engine.basics import words
from engine.basics.money import ZERO, exact

KINDS = {
    "payment": "Payment",
    "principal": "Extra principal",
    "draw": "Draw",
    "reversal": "Reversal",
    "none": "Leave out",
}
_REVERSAL = re.compile(r"revers|\breturn|\b(nsf|rev|rtn|void(ed)?)\b|bounced|insufficient", re.I)
_DRAW = re.compile(r"\b(advance|draw(down)?|disburs\w+|proceeds|funding|new loan)\b", re.I)
_EXTRA = re.compile(r"\b(extra|additional|curtailment|prepayment|prin|principal)\b", re.I)
_INTEREST = re.compile(r"\b(interest|int)\b|\bp ?& ?i\b", re.I)
_PAYS = re.compile(r"\b(payments?|pmt|pymt|paid|pay|received)\b", re.I)
_CHARGE = re.compile(r"\b(fee|charged?|assess\w*|accru\w+|capitaliz\w+|waive\w*|balance)\b", re.I)
_ESCROW = re.compile(r"\b(escrow|impound|tax(es)?|insurance)\b", re.I)
# How long after a payment it can be reversed, and be returned by the payer's own bank.
_REVERSAL_DAYS, _RETURN_DAYS = 62, 10


@dataclass(slots=True)
class Item:
    """A transaction and what it counts as. `guess` is its kind unless the user chose another."""

    entry: Entry
    guess: str
    kind: str
    why: str = ""
    # What it adds to the history.
    amount: Decimal = ZERO
    doubtful: bool = False

    def leave_out(self, why: str, doubtful: bool = False) -> None:
        self.amount, self.why, self.doubtful = ZERO, why, doubtful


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
def sort(entries: Sequence[Entry], dues: Dues, sign: int, chosen: Mapping[int, str]) -> list[Item]:
    """`chosen` has the kinds that the user set, by line."""
    with_interest = {entry.date for entry in entries if _is_interest(entry)}
    sizes = Counter(entry.amount for entry in entries)
    items = []
    for entry in entries:
        guess, why = _guess(entry, dues, sign, entry.date in with_interest, sizes)
        kind = chosen.get(entry.line, guess)
        item = Item(entry, guess, kind, why if kind == guess else "")
        item.amount = ZERO if kind in ("none", "reversal") else abs(entry.amount)
        item.doubtful = kind == guess and why.endswith("?")
        if item.amount and entry.date < dues.loan.start:
            item.leave_out(f"It comes before the start date ({words.day(dues.loan.start)}).", True)
        items.append(item)
    _reverse(items)
    return items


def _guess(
    entry: Entry, dues: Dues, sign: int, with_interest: bool, sizes: Counter[Decimal]
) -> tuple[str, str]:
    loan, text, pays = dues.loan, entry.text, entry.amount * sign > 0
    fits = dues.recognizes(entry.date, entry.amount)
    if not entry.posted:
        return "none", "It has not posted."
    if abs(entry.amount) == loan.principal and (entry.date - loan.start).days < _RETURN_DAYS:
        return "none", "This is the loan itself."
    if not fits and not _PAYS.search(text) and _CHARGE.search(text):
        return "none", "A charge or a balance, not a payment."
    if not fits and not _INTEREST.search(text) and _ESCROW.search(text) and not _PAYS.search(text):
        return "none", "Escrow is no part of the loan."
    if _REVERSAL.search(text):
        return "reversal", ""
    if _DRAW.search(text) and not (pays and _PAYS.search(text)):
        return "draw", ""
    if pays:
        extra = _EXTRA.search(text) and not with_interest and not (fits and _PAYS.search(text))
        return "principal" if extra else "payment", ""
    if _INTEREST.search(text) and not _PAYS.search(text):
        return "none", "Interest charged, not paid."
    if (loan.commitment or loan.draws) and not fits:
        return "draw", ""
    if sizes[-entry.amount]:
        return "reversal", ""
    return "none", "This goes the other way from the payments. Is it a draw?"


def _reverse(items: Sequence[Item]) -> None:
    """A reversal cancels the latest payment of its amount, on its own day or before."""
    standing: dict[Decimal, list[Item]] = defaultdict(list)
    for item in sorted(items, key=lambda item: (item.entry.date, item.kind == "reversal")):
        day, same = item.entry.date, standing[abs(item.entry.amount)]
        if item.amount and item.kind != "draw":
            same.append(item)
        elif (
            item.kind == "reversal" and same and (day - same[-1].entry.date).days <= _REVERSAL_DAYS
        ):
            # Of a payment and its replacement on the reversal's own day, the earlier bounced.
            again = len(same) > 1 and same[-1].entry.date == day
            recent = again and (day - same[-2].entry.date).days <= _RETURN_DAYS
            payment = same.pop(-2 if recent else -1)
            payment.leave_out(f"Reversed on {words.day(day)}.")
            item.why = f"Cancels the payment of {words.day(payment.entry.date)}."
        elif item.kind == "reversal":
            item.leave_out("No payment of this amount comes shortly before it.", True)


def _payments(items: Sequence[Item]) -> list[Item]:
    return [item for item in items if item.kind == "payment" and item.amount]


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
        if part is None and item.kind == "payment" and item.amount != due:
            times, rest = divmod(item.amount, due + escrow or 1)
            part = escrow * (1 if rest else times)
        if part and item.amount and item.kind != "draw":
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
            item.kind = item.guess = "principal"


@exact
def events(items: Sequence[Item]) -> tuple[list[Paid], list[Draw]]:
    """A payment that the lender lists in parts, interest and principal, is made whole again."""
    in_parts = {item.entry.date for item in _payments(items) if _is_interest(item.entry)}
    paid: list[Paid] = []
    places: dict[date, int] = {}
    for item in items:
        day = item.entry.date
        if not item.amount or item.kind == "draw":
            continue
        if item.kind == "payment" and day in places:
            paid[places[day]] = Paid(day, paid[places[day]].amount + item.amount)
            continue
        if item.kind == "payment" and day in in_parts:
            places[day] = len(paid)
        paid.append(Paid(day, item.amount, item.kind == "principal"))
    return paid, [Draw(i.entry.date, i.amount) for i in items if i.kind == "draw" and i.amount]
