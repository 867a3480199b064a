"""What the lender check can conclude, about a whole schedule and about one row's interest."""

from enum import StrEnum
from typing import Literal

Verdict = Literal["match", "differs", "ambiguous"]


class Interest(StrEnum):
    """How a row's interest compares with what the rule gives."""

    # The rule gives it, apart from rounding.
    HELD = "held"
    WRONG = "wrong"
    # The rule does not give it, but something that the rows do not show could.
    DOUBTFUL = "doubtful"
    # There is none, or no way to test it.
    UNTESTED = ""


class Doubt(StrEnum):
    """Why a row's interest is doubtful, and neither held nor wrong."""

    NONE = ""
    NO_CREDIT_FOR_EARLY_PAYMENT = "early"
    TOO_MANY_MISSES = "many"
    UNUSUAL_PAYMENT = "part payment"
    RATE_MAY_HAVE_CHANGED = "rate"
    RATE_OF_ONE_ROW = "lone rate"
    FIRST_PERIOD_UNKNOWN = "start"
    DAYS_COUNTED_DIFFERENTLY = "days"
