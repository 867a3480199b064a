"""Where a floating rate starts: its opening rate, and an index's value while none is downloaded."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from calculator.text import parsing
from calculator.text.fields import Typed
from engine import Loan
from engine.conventions.indexes import INDEXES
from engine.terms.floating import resets
from engine.terms.loan import READERS

# A page's input for the rate until the first reset. Links write it as `rate`. It is apart from the
# fixed rate's input, so that a figure left there never becomes a term of a floating loan.
RATE = "opening_rate"
_SETS_THE_RATE = (
    *("start", "index", "index_history", "index_through", "index_rates", "margin"),
    *("lookback", "lookback_unit", "index_floor", "rate_step", "floor", "ceiling"),
)
# Twice a business lookback's days and this many more cover its weekends and holidays.
_SPARE_DAYS = 7


def rate_field() -> Typed:
    return Typed(
        "Rate until the first reset",
        parsing.percent,
        READERS["rate"],
        unit="%",
        placeholder="index + margin",
    )


def starts_fixed(terms: Mapping[str, Any]) -> bool:
    """Whether a floating loan's first reset comes after its start."""
    start, first_reset = terms.get("start"), terms.get("first_reset")
    return bool(terms.get("index") and start and first_reset and first_reset > start)


def index_plus_margin(terms: Mapping[str, Any]) -> Decimal:
    """The rate that a reset on the start date would give. Raises LoanError."""
    given = {name: terms[name] for name in _SETS_THE_RATE if name in terms}
    loan = Loan(principal=Decimal(1000), term=Decimal(1), **given)
    return resets(loan, loan.start)[0].rate


def todays_name(index: str) -> str:
    """Each index has an input of its own, so that one's value is never taken for another's."""
    return f"today_{index}"


def todays_field(index: str) -> Typed:
    return Typed(
        f"Today’s {INDEXES[index].label}",
        parsing.percent,
        unit="%",
        help="Without the margin. It is assumed for every day of the loan.",
    )


def earliest_day_read(terms: Mapping[str, Any]) -> date:
    """A day early enough that a value of the index dated on it serves every reset."""
    first: date = min(terms["start"], terms.get("first_reset") or date.max)
    lookback = terms.get("lookback") or 0
    return first - timedelta(2 * lookback + _SPARE_DAYS) if lookback else first
