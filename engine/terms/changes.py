"""Events that change a loan's terms while it runs, and their written forms."""

import datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from engine.basics import values, words
from engine.basics.money import CENT, ZERO
from engine.terms.clauses import parts_of

MAX_MONTHS = 1200

NewPayment = Decimal | Literal["interest", "resize"]


class PaymentChange(NamedTuple):
    """From the first installment due on or after `date`: an amount, interest, or a new sizing.

    One that the note did not schedule has the day on which it was `agreed`.
    """

    date: datetime.date
    payment: NewPayment
    agreed: datetime.date | None = None

    def __str__(self) -> str:
        payment = self.payment if isinstance(self.payment, str) else words.number(self.payment)
        return _written(self.date, payment, self.agreed)


class PrincipalDue(NamedTuple):
    """Principal required with the first installment due on or after `date`, and every `months`."""

    date: datetime.date
    amount: Decimal
    months: int | None = None

    def __str__(self) -> str:
        return _written(self.date, words.number(self.amount), self.months)


class Renewal(NamedTuple):
    """On `date` the maturity moves. The payment is sized again, over `months` if they are given."""

    date: datetime.date
    maturity: datetime.date
    months: int | None = None

    def __str__(self) -> str:
        return _written(self.date, self.maturity, self.months)


class RateAdd(NamedTuple):
    """Points on top of the rate, from `date` up to but not on `until`."""

    date: datetime.date
    points: Decimal
    until: datetime.date | None = None

    def __str__(self) -> str:
        return _written(self.date, words.number(self.points), self.until)


class Charge(NamedTuple):
    """A lender's fee, owed as a late charge is. A negative one waives."""

    date: datetime.date
    amount: Decimal

    def __str__(self) -> str:
        return _written(self.date, words.number(self.amount))


def _written(*parts: object) -> str:
    return ":".join(str(part) for part in parts if part is not None)


def _three_parts(item: object, form: str) -> list[object]:
    """The third is None if it is left out."""
    return [*parts_of(item, ":", range(2, 4), form), None][:3]


def read_months(value: object) -> int:
    months = values.number(value)
    if not 1 <= months <= MAX_MONTHS or months != int(months):
        raise ValueError(f"The months must be a whole number from 1 to {MAX_MONTHS:,}.")
    return int(months)


def _read_new_payment(value: object) -> NewPayment:
    if value == "interest":
        return "interest"
    if value == "resize":
        return "resize"
    return values.amount_or_zero(value)


def read_payment_change(item: object) -> PaymentChange:
    day, payment, agreed = _three_parts(item, "DATE:AMOUNT, DATE:interest or DATE:resize")
    change = PaymentChange(
        values.day(day), _read_new_payment(payment), values.optional(values.day)(agreed)
    )
    if change.agreed and change.agreed > change.date:
        raise ValueError(
            f"The day it was agreed ({words.day(change.agreed)}) cannot come after the change "
            f"({words.day(change.date)})."
        )
    return change


def read_principal_due(item: object) -> PrincipalDue:
    day, amount, months = _three_parts(item, "DATE:AMOUNT[:MONTHS]")
    return PrincipalDue(
        values.day(day), values.amount(amount), values.optional(read_months)(months)
    )


def read_renewal(item: object) -> Renewal:
    day, maturity, months = _three_parts(item, "DATE:MATURITY[:MONTHS]")
    renewal = Renewal(values.day(day), values.day(maturity), values.optional(read_months)(months))
    if renewal.maturity <= renewal.date:
        raise ValueError(
            f"The new maturity ({words.day(renewal.maturity)}) must come after the renewal "
            f"({words.day(renewal.date)})."
        )
    return renewal


def read_rate_add(item: object) -> RateAdd:
    day, points, until = _three_parts(item, "DATE:POINTS[:UNTIL]")
    add = RateAdd(values.day(day), values.points(points), values.optional(values.day)(until))
    if add.until and add.until <= add.date:
        raise ValueError(
            f"The added points must end ({words.day(add.until)}) after they begin "
            f"({words.day(add.date)})."
        )
    return add


def read_charge(item: object) -> Charge:
    day, amount = parts_of(item, ":", range(2, 3), "DATE:AMOUNT")
    signed = values.number(amount)
    size = values.amount(signed.copy_abs(), CENT)
    return Charge(values.day(day), size.copy_negate() if signed < ZERO else size)
