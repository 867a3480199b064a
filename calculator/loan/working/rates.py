"""How a floating row's rates follow from the index."""

from bisect import bisect_left, bisect_right
from datetime import date
from decimal import Decimal
from operator import itemgetter

from calculator.text import formatting
from engine import Loan
from engine.basics import words
from engine.conventions.indexes import INDEXES
from engine.terms.floating import Reset


def rate_lines(loan: Loan, start: date, end: date) -> list[str]:
    """A line for each reset that is in force on some day from `start` up to `end`."""
    first = max(bisect_right(loan.resets, start, key=itemgetter(0)) - 1, 0)
    if start >= loan.fixed_from:
        return []
    stop = bisect_left(loan.resets, min(end, loan.fixed_from), key=itemgetter(0))
    return [_line(loan, reset) for reset in loan.resets[first:stop]]


def _percent(value: Decimal) -> str:
    return formatting.percent(value).replace("-", "−")


def _line(loan: Loan, reset: Reset) -> str:
    value, name = reset.value, INDEXES[loan.index or "custom"].label
    index = f"{name} {_percent(value)}{_source(loan, reset)}"
    if "index_floor" in reset.bounds and loan.index_floor is not None:
        value = loan.index_floor
        index += f", raised to its floor of {_percent(value)},"
    margin = f"{'−' if loan.margin < 0 else '+'} {formatting.percent(abs(loan.margin))}"
    bounds = [_bound(loan, reset, name) for name in reset.bounds if name != "index_floor"]
    total = f"{index} {margin} = {_percent(value + loan.margin)}"
    return f"From {words.day(reset.date)}: {', '.join([total, *bounds])}"


def _source(loan: Loan, reset: Reset) -> str:
    notes = [f"read on {words.day(reset.read)}"] if reset.read != reset.date else []
    own = loan.index_rates
    if own and own[0].date <= reset.read:
        notes += ["your value"] if loan.index != "custom" else []
    elif reset.read > (loan.index_known_through or date.max):
        notes.append("assumed")
    return f" ({', '.join(notes)})" if notes else ""


def _bound(loan: Loan, reset: Reset, name: str) -> str:
    """What a term did. The last of them gives the rate."""
    result = f" to {_percent(reset.rate)}" if name == reset.bounds[-1] else ""
    if name == "rate_step" and loan.rate_step:
        way = "up " if loan.rate_step.up else ""
        return f"rounded {way}by steps of {words.number(loan.rate_step.step)}{result}"
    if name == "reset_cap":
        return f"held by the cap on each change{result}"
    return {
        "floor": f"raised by the floor{result}",
        "ceiling": f"held by the ceiling{result}",
        "zero": "and no rate is below 0%",
    }[name]
