"""One line of the list of payments made."""

from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from calculator.payments import edits
from calculator.payments.edits import Event
from engine import Charge, Row


class Look(StrEnum):
    """How a line stands out. The values are classes of the style sheet."""

    PLAIN = ""
    # Not as due, and harmless.
    ODD = "odd"
    LATE = "late"
    WRONG = "wrong"


class RegisterLine(NamedTuple):
    """`event` is as entered or, if `missing`, the payment that would fill the gap."""

    event: Event
    status: str = ""
    detail: str = ""
    look: Look = Look.PLAIN
    row: Row | None = None
    missing: bool = False
    # What would take off the line's late charge.
    waiver: Charge | None = None

    @property
    def key(self) -> str:
        return edits.written(self.event)

    @property
    def noun(self) -> str:
        return edits.noun(self.event)

    @property
    def amount(self) -> Decimal:
        return edits.amount(self.event)


def joined(*remarks: str) -> str:
    return "; ".join(filter(None, remarks))
