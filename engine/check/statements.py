"""Sorts a lender's lines into payments, advances, fees, reversals and notices of a rate."""

import datetime
import re
from collections.abc import Sequence
from decimal import Decimal
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from engine.basics.money import ZERO
from engine.check.lines import Line, Undecided


class Kind(Enum):
    """What the lender's description of a line says that it is."""

    REVERSAL = auto()
    BALANCE_FORWARD = auto()
    PAYMENT = auto()
    INTEREST = auto()
    CHARGE = auto()
    DRAW = auto()
    PRINCIPAL = auto()
    UNKNOWN = auto()


# The first pattern that is found in a description decides.
_PATTERNS = {
    Kind.REVERSAL: r"revers(?!.*fee)|(return|nsf|bounce|dishono)(?!.*(fee|charge))|void",
    Kind.BALANCE_FORWARD: r"forward|previous bal|prior bal|(beginning|opening|starting) bal",
    Kind.PAYMENT: (
        r"principal.*interest|interest.*principal|p ?& ?i|(regular|with|incl).* (fee|late)"
    ),
    Kind.INTEREST: r"interest|\bint\b",
    Kind.CHARGE: r"\bfees?\b|charge|\bchg\b|penalty|premium|escrow|insurance|\btax",
    Kind.DRAW: r"advance|draw|disburs|new loan|funding|proceeds",
    Kind.PRINCIPAL: r"principal|\bprin\b|curtail",
}


class Statement(NamedTuple):
    """The rows that move the loan, what an opening row said, and the rows that were set aside."""

    lines: list[Line]
    principal: Decimal | None
    start: datetime.date | None
    charges: list[Line]
    reversed: list[Line]
    # Rows that only announce a rate.
    notices: list[Line]


def statement(lines: Sequence[Line]) -> Statement:
    """Sort the rows by kind, and drop the payments that were reversed."""
    found = Statement(lines=[], principal=None, start=None, charges=[], reversed=[], notices=[])
    owed = None
    for line, after in pairwise([*_prepared(lines), Line()]):
        if found.lines and _begins_another_loan(line, owed):
            raise Undecided("", "These rows hold more than one loan. Check one at a time.")
        if not found.lines and found.principal is None and _is_opening(line, after):
            lent = line.balance or line.opening or _amount(line) or line.draw
            start = None if _kind(line) is Kind.BALANCE_FORWARD else line.date
            found = found._replace(principal=lent, start=start)
        else:
            _add(found, line, _balance_rise(owed, line))
        if line.balance is not None:
            owed = line.balance
    return found


def _add(found: Statement, line: Line, rise: Decimal | None) -> None:
    """Put a line in the list where it belongs. One that says nothing is dropped."""
    kind = _kind(line)
    if found.lines and _reverses(line, found.lines[-1], kind, rise):
        found.reversed.append(found.lines.pop())
    elif _is_draw(line, kind, rise):
        draw = Line(date=line.date, rate=line.rate, balance=line.balance, draw=_drawn(line))
        found.lines.append(draw)
    elif _is_fee(line, kind, rise):
        found.charges.append(line)
    elif _is_payment(line, rise):
        found.lines.append(line)
    elif _is_rate_notice(line):
        found.notices.append(line)


def _kind(line: Line) -> Kind:
    if line.memo:
        for kind, pattern in _PATTERNS.items():
            if re.search(pattern, line.memo, re.IGNORECASE):
                return kind
    return Kind.UNKNOWN


def _amount(line: Line) -> Decimal:
    """The line's main amount, without its sign."""
    return abs(line.payment or line.principal or line.interest or line.extra or ZERO)


def _drawn(line: Line) -> Decimal | None:
    """What the line adds to the balance, if it is an advance."""
    return line.draw or _amount(line) or line.charge or line.escrow


def _balance_rise(owed_before: Decimal | None, line: Line) -> Decimal | None:
    if owed_before is None or line.balance is None:
        return None
    return line.balance - owed_before


def _begins_another_loan(line: Line, owed_before: Decimal | None) -> bool:
    return owed_before == 0 and line.number == 1 and bool(line.balance and line.interest)


def _is_opening(line: Line, after: Line) -> bool:
    """Whether a first row gives the loan itself, which some programs show as a payment."""
    if line.interest or line.number:
        return False
    if line.draw and line.balance not in (None, line.draw):
        return False  # Something was owed before this advance.
    if _kind(line) is Kind.DRAW:
        return True
    owed = line.balance or line.opening
    return bool(owed) and _amount(line) in (0, line.balance) and _amount(after) != owed


def _reverses(line: Line, payment: Line, kind: Kind, rise: Decimal | None) -> bool:
    if line.number or kind is Kind.DRAW:
        return False
    is_negative = (line.payment or line.interest or ZERO) < 0
    restores_balance = bool(line.interest and rise and rise > 0 and rise == payment.principal)
    same_amount = (_amount(line) or line.draw) == _amount(payment)
    return same_amount and (kind is Kind.REVERSAL or is_negative or restores_balance)


def _is_draw(line: Line, kind: Kind, rise: Decimal | None) -> bool:
    if line.interest or line.number:
        return False
    if rise is not None:
        return rise > 0 and (rise == _drawn(line) or kind is Kind.DRAW or bool(line.draw))
    if kind is Kind.DRAW:
        return bool(_drawn(line))
    return bool(line.draw) and not _amount(line)


def _is_fee(line: Line, kind: Kind, rise: Decimal | None) -> bool:
    """A fee that is assessed or paid, or money for the escrow account."""
    if line.interest or line.principal or line.number or rise:
        return False
    fees = (line.charge or ZERO) + (line.escrow or ZERO) + (line.premium or ZERO)
    return kind is Kind.CHARGE or (bool(fees) and _amount(line) in (0, fees))


def _is_payment(line: Line, rise: Decimal | None) -> bool:
    """Money that was paid, or a numbered installment on which none was."""
    if _amount(line):
        return True
    return bool(line.number) and (line.interest is not None or bool(rise))


def _is_rate_notice(line: Line) -> bool:
    return line.rate is not None and line.date is not None and not line.number


def _prepared(lines: Sequence[Line]) -> list[Line]:
    """The lines with one for each payment, and with numbers only if they count installments."""
    lines = _without_empty_end(lines)
    if _numbers_count_transactions(lines):
        lines = [line._replace(number=None) for line in lines]
    if all(line.interest is None for line in lines):
        lines = [_itemized(line, before) for before, line in pairwise([Line(), *lines])]
    return _with_split_payments_joined(lines)


def _without_empty_end(lines: Sequence[Line]) -> list[Line]:
    """Spreadsheet templates run on to their last row after the loan is repaid."""
    kept = list(lines)
    while kept and not (_amount(kept[-1]) or kept[-1].balance or kept[-1].memo):
        kept.pop()
    return kept


def _numbers_count_transactions(lines: Sequence[Line]) -> bool:
    """If a fee or an advance has a number, the numbers are not those of installments."""
    numbered = (line for line in lines if line.number and not line.interest)
    return any(_kind(line) in (Kind.CHARGE, Kind.DRAW) for line in numbered)


def _itemized(line: Line, before: Line) -> Line:
    """Where one column holds every amount, the description or the balance says what each is."""
    amount, kind = line.payment or line.draw, _kind(line)
    rise = _balance_rise(before.balance, line)
    if kind is Kind.INTEREST and amount and rise and rise > 0:
        # The interest was added to the balance, not paid.
        return line._replace(payment=ZERO, interest=amount, principal=-amount, draw=None)
    if kind is Kind.INTEREST and not line.principal:
        return line._replace(interest=amount, principal=ZERO)
    if kind is Kind.PRINCIPAL:
        return line._replace(interest=ZERO, principal=amount)
    return line


def _with_split_payments_joined(lines: Sequence[Line]) -> list[Line]:
    """Join two rows of one day that have the interest in one and the principal in the other."""
    found = list(lines[:1])
    for line in lines[1:]:
        before = found[-1]
        interest_half, principal_half = (before, line) if line.principal else (line, before)
        if _are_one_payment(interest_half, principal_half):
            found[-1] = _joined(interest_half, principal_half, before.opening)
        else:
            found.append(line)
    return found


def _are_one_payment(interest_half: Line, principal_half: Line) -> bool:
    if not interest_half.interest or interest_half.principal or interest_half.unpaid is not None:
        return False
    if not principal_half.principal or principal_half.interest:
        return False
    same_day = interest_half.date is not None and interest_half.date == principal_half.date
    return same_day and interest_half.number == principal_half.number


def _joined(interest_half: Line, principal_half: Line, opening: Decimal | None) -> Line:
    payment = principal_half.payment
    # Each half shows its own amount, unless both repeat the whole payment.
    if interest_half.payment and payment == principal_half.principal:
        payment = interest_half.payment + (payment or ZERO)
    return principal_half._replace(
        opening=opening,
        payment=payment,
        interest=interest_half.interest,
        escrow=interest_half.escrow or principal_half.escrow,
        charge=interest_half.charge or principal_half.charge,
        balance=interest_half.balance if principal_half.balance is None else principal_half.balance,
    )
