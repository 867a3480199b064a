"""Terms that have several parts, and their written forms."""

import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any, NamedTuple

from engine.basics import values, words
from engine.basics.money import ZERO, cents

MAX_PREMIUM_YEARS = 100
MAX_RESET_MONTHS = 1200
MAX_DAYS = 365


class RateStep(NamedTuple):
    """Index plus margin is rounded to a multiple of `step`: half up, or always `up`."""

    step: Decimal
    up: bool = False

    def __str__(self) -> str:
        return f"{words.number(self.step)}{':up' if self.up else ''}"

    def round(self, rate: Decimal) -> Decimal:
        steps = rate / self.step
        if self.up:
            return steps.to_integral_value(ROUND_CEILING) * self.step
        return (steps + Decimal("0.5")).to_integral_value(ROUND_FLOOR) * self.step


class ResetCap(NamedTuple):
    """The most points that the rate moves, up or down, at its first reset and at later ones."""

    first: Decimal
    later: Decimal

    def __str__(self) -> str:
        return ",".join(map(words.number, self[:1] if self.first == self.later else self))


class LateFee(NamedTuple):
    """Charged once, on what is unpaid of an installment `days` after it is due."""

    percent: Decimal
    days: int
    minimum: Decimal = ZERO

    def __str__(self) -> str:
        minimum = f":{words.number(self.minimum)}" if self.minimum else ""
        return f"{words.number(self.percent)}:{self.days}{minimum}"

    def on(self, unpaid: Decimal) -> Decimal:
        return max(cents(unpaid * self.percent / 100), self.minimum)


def parts_of(value: object, mark: str, counts: range, form: str) -> list[Any]:
    parts = value.split(mark) if isinstance(value, str) else value
    parts = list(parts) if isinstance(parts, tuple | list) else [parts]
    if len(parts) not in counts or "" in parts:
        raise ValueError(f"{words.quoted(value)} is not in the form {form}.")
    return parts


def read_days(value: object) -> int:
    days = values.number(value)
    if not 0 <= days <= MAX_DAYS or days != int(days):
        raise ValueError(f"This must be a whole number of days, from 0 to {MAX_DAYS}.")
    return int(days)


def read_reset(value: object) -> str | int:
    if value == "daily":
        return "daily"
    text = words.number(value) if isinstance(value, Decimal) and abs(value) < 10**6 else str(value)
    if not re.fullmatch(r"[0-9]{1,4}", text) or not 1 <= int(text) <= MAX_RESET_MONTHS:
        raise ValueError(
            f"{words.quoted(value)} is neither “daily” nor a number of months from 1 to "
            f"{MAX_RESET_MONTHS:,}."
        )
    return int(text)


def read_rate_step(value: object) -> RateStep:
    step, *way = parts_of(value, ":", range(1, 3), "0.125 or 0.125:up")
    if way and way[0] not in ("up", True, False):
        raise ValueError(f"{words.quoted(value)} is not in the form 0.125 or 0.125:up.")
    if not (size := values.percent(step)):
        raise ValueError("The step must be more than zero, such as 0.125.")
    return RateStep(size, bool(way and way[0]))


def read_reset_cap(value: object) -> ResetCap:
    caps = list(map(values.percent, parts_of(value, ",", range(1, 3), "2 or 5,2")))
    return ResetCap(caps[0], caps[-1])


def read_late_fee(value: object) -> LateFee:
    percent, days, *least = parts_of(value, ":", range(2, 4), "PERCENT:DAYS[:MINIMUM]")
    minimum = values.amount_or_zero(least[0]) if least and least[0] is not None else ZERO
    return LateFee(values.percent(percent), read_days(days), minimum)


def read_premium(value: Any) -> tuple[Decimal, ...]:
    if isinstance(value, str):
        value = value.split(",") if value else ()
    steps = list(value) if hasattr(value, "__iter__") else [value]
    if len(steps) > MAX_PREMIUM_YEARS:
        raise ValueError(f"A premium can cover at most {MAX_PREMIUM_YEARS} years.")
    if "" in steps:
        raise ValueError(f"{words.quoted(','.join(map(str, steps)))} skips a year. Use 0 for none.")
    return tuple(map(values.percent, steps))
