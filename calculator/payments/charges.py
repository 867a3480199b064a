"""Which late charges the waivers have taken off."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine import Charge, Schedule
from engine.amortization.schedule import Installment
from engine.basics import words
from engine.basics.money import ZERO


@dataclass(slots=True)
class _Charged:
    """A late charge, with its installment's `number`, or a lender's fee."""

    date: date
    left: Decimal
    number: int | None = None


class Remark(NamedTuple):
    """What a line says of its late charges, and the waiver that would take off the rest."""

    text: str = ""
    waiver: Charge | None = None


class LateCharges:
    """The late charges that have arisen by a day."""

    def __init__(self, schedule: Schedule, until: date) -> None:
        arisen = [
            _Charged(each.late_on, each.late_charge, each.number)
            for each in schedule.installments
            if each.late_charge and each.late_on and each.late_on <= until
        ]
        charges = schedule.loan.charges
        fees = [_Charged(fee.date, fee.amount) for fee in charges if fee.amount > 0]
        newest_first = sorted([*arisen, *fees], key=lambda each: each.date, reverse=True)
        for waiver in charges:
            if waiver.amount < 0:
                _take_off(waiver, newest_first)
        self._by_number = {each.number: each for each in arisen}

    def remark(self, installments: Iterable[Installment]) -> Remark:
        charged = [each for each in installments if each.number in self._by_number]
        if not charged:
            return Remark()
        amount = sum([each.late_charge for each in charged], ZERO)
        entries = [self._by_number[each.number] for each in charged]
        left = sum([each.left for each in entries], ZERO)
        text = f"late charge {words.amount(amount)}"
        if not left:
            return Remark(f"{text}, waived")
        if left < amount:
            text += f", with {words.amount(amount - left)} waived"
        return Remark(text, Charge(max(each.date for each in entries), -left))


def _take_off(waiver: Charge, newest_first: list[_Charged]) -> None:
    """From the charges of its own day, then from those of its size, and then from the latest."""
    rest = -waiver.amount
    earlier = [each for each in newest_first if each.left and each.date <= waiver.date]
    earlier.sort(key=lambda each: (each.date != waiver.date, each.left != rest))
    for each in earlier:
        part = min(rest, each.left)
        each.left, rest = each.left - part, rest - part
        if not rest:
            return
