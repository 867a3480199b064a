"""Reads the terms that have several parts, as a link writes them or as a note words them."""

import re
from decimal import Decimal

from calculator.text import formatting, parsing
from engine.basics import words
from engine.basics.money import exact
from engine.terms.clauses import LateFee, RateStep, ResetCap

_RESETS = {
    "daily": "daily",
    "day": "daily",
    "monthly": "1",
    "month": "1",
    "quarterly": "3",
    "quarter": "3",
    "twice a year": "6",
    **dict.fromkeys(("semiannual", "semiannually", "semi-annual", "semi-annually"), "6"),
    **dict.fromkeys(("yearly", "year", "annual", "annually"), "12"),
}
_OFTEN = {"daily": "daily", 1: "monthly", 3: "quarterly", 6: "twice a year", 12: "yearly"}
_LATE_FEE = re.compile(
    r"(?P<percent>[^a-z]+?(?:percent)?),? (?:after|if|at) (?P<days>\d+) days?(?: late)?"
    r"(?:[,;]? (?:and |but |with )?(?:at least|(?:a )?min(?:imum|\.)?(?: of)?) (?P<least>.+)"
    r"|[,;]? (?P<or_least>.+) min(?:imum|\.)?)?"
)


@exact
def points(typed: str) -> Decimal:
    """1.5, +1 1/2%, -0.25 or 150 bps."""
    match = re.fullmatch(r"(.*\d) ?(?:bps?|basis points?)", parsing.tidy(typed).lower())
    return parsing.number(match[1]) / 100 if match else parsing.percent(typed)


def days(typed: str) -> Decimal:
    return parsing.number(re.sub(r"(?<=\d) ?days?$", "", parsing.tidy(typed).lower()))


@exact
def reset(typed: str) -> str | Decimal:
    """Daily, quarterly, every 5 years, or a number of months."""
    text = re.sub("^(every|each) ", "", parsing.tidy(typed).lower())
    if text in _RESETS:
        return _RESETS[text]
    try:
        count, unit = parsing.length(text)
    except ValueError:
        unit = "unknown"
    if unit not in (None, "months", "years"):
        raise ValueError(
            f"{words.quoted(typed)} is not how often a rate resets. "
            "Type daily, or a time like quarterly, 6 months or 5 years."
        )
    return count * 12 if unit == "years" else count


def reset_written(value: str | int) -> str:
    if value in _OFTEN:
        return _OFTEN[value]
    years, months = divmod(int(value), 12)
    return f"every {value} months" if months else f"every {years} years"


def rate_step(typed: str) -> tuple[Decimal, bool]:
    """0.125, 1/8, 0.125:up or up to 1/8."""
    text = parsing.tidy(typed).lower()
    text, up = re.subn(r"^up (to )?(the next )?|[:, ]+up$", "", text)
    try:
        return parsing.percent(re.sub("^(to )?(the )?nearest ", "", text)), bool(up)
    except ValueError:
        raise ValueError(
            f"{words.quoted(typed)} is not a step. Type one like 1/8, 0.25 or 1/8 up."
        ) from None


def rate_step_written(step: RateStep) -> str:
    return words.number(step.step) + (" up" if step.up else "")


def reset_cap(typed: str) -> list[Decimal]:
    """2, or 5,2 for the first reset and the later ones."""
    text = re.sub(r"(,? (and )?then| and)(?= )", ",", parsing.tidy(typed).lower())
    # A note's "2/6" and "5/2/5" end with the lifetime cap, and are no fractions.
    if re.fullmatch(r"[\d.%]+( ?/ ?[\d.%]+)+", text) and "/" in typed:
        raise ValueError(
            "Type the cap at each reset, like 2 or 0.5, or the first and the later ones, like "
            "5, 2. For a lifetime cap, type the highest rate as the ceiling."
        )
    caps = parsing.percents(text)
    if len(caps) > 2:
        raise ValueError("Type one cap, or two: at the first reset and at later ones, like 5, 2.")
    return caps


def reset_cap_written(cap: ResetCap) -> str:
    first, later = words.number(cap.first), words.number(cap.later)
    return first if cap.first == cap.later else f"{first}, then {later}"


def reset_cap_in_words(cap: ResetCap) -> str:
    first, later = f"{words.number(cap.first)} points", words.number(cap.later)
    return first if cap.first == cap.later else f"{first}, then {later}"


def late_fee(typed: str) -> tuple[Decimal, Decimal, Decimal | None]:
    """5:10:25, or 5% after 10 days, at least $25. A flat $25 after 10 days is 0:10:25."""
    text = parsing.tidy(typed).lower().rstrip(".")
    if len(parts := text.split(":")) in (2, 3) and all(parts):
        share, late, least = parts if len(parts) == 3 else (*parts, "")
    elif match := _LATE_FEE.fullmatch(text):
        share, late, least = match["percent"], match["days"], match["least"] or match["or_least"]
        if not share[0].isdigit() and share[0] not in ".-" and not least:
            share, least = "0", share
        elif not re.search("%|percent", share):
            raise ValueError(f"Is {share} a percentage or an amount? Type {share}% or ${share}.")
    else:
        raise ValueError(
            f"{words.quoted(typed)} is not a late fee. "
            "Type one like 5% after 10 days, or 5% after 10 days, at least $25."
        )
    return parsing.percent(share), days(late), parsing.amount(least) if least else None


def late_fee_written(fee: LateFee, currency: str) -> str:
    when, sign = f"after {words.plural(fee.days, 'day')}", formatting.sign(currency)
    if not fee.percent and fee.minimum and len(sign) == 1:
        return f"{sign}{formatting.round_amount(fee.minimum)} {when}"
    least = f", at least {formatting.typed_money(fee.minimum, currency)}" if fee.minimum else ""
    return f"{formatting.percent(fee.percent)} {when}{least}"
