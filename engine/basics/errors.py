"""The errors that the engine raises."""

import datetime
from collections.abc import Mapping
from enum import StrEnum


class ErrorCode(StrEnum):
    """What went wrong, for a program to act on. A message is only for a person to read."""

    INVALID = "invalid"
    MISSING_HISTORY = "missing_history"
    # Each of these comes with the date of the event at fault.
    PAID_BEFORE_START = "paid_before_start"
    PAID_AFTER_HISTORY = "paid_after_history"
    PAID_AFTER_PAYOFF = "paid_after_payoff"
    OVERPAID = "overpaid"
    OUTSIDE_TERM = "outside_term"
    OVER_COMMITMENT = "over_commitment"
    CONFLICTING_EVENTS = "conflicting_events"


class LoanError(ValueError):
    """Input that cannot be calculated.

    `errors` maps each field at fault to a message for the borrower; `field` and `message` are
    the first of them. `code` and `date` say what went wrong there, and on which day.
    """

    code = ErrorCode.INVALID

    def __init__(
        self,
        field: str,
        message: str,
        others: Mapping[str, str] | None = None,
        *,
        code: ErrorCode | None = None,
        date: datetime.date | None = None,
    ) -> None:
        super().__init__(field, message, others)
        self.field = field
        self.message = message
        self.errors = {field: message, **(others or {})}
        self.code = code or self.code
        self.date = date

    def __str__(self) -> str:
        return " ".join(f"{field}: {message}" for field, message in self.errors.items())


class MissingHistory(LoanError):
    """A sound loan that needs values of its index which the history at hand lacks."""

    code = ErrorCode.MISSING_HISTORY
