"""A loan's own values of its index, as lines of text: from a file, a paste or the history."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from calculator.rates import files
from calculator.text import formatting
from engine import Loan
from engine.basics import words

# As `lines` and links write a value. Its date and its unit are beyond doubt.
_OURS = re.compile(r"[A-Z][a-z]{2} \d\d?, \d{4}\t-?[\d.]+%|\d{4}-\d\d-\d\d:[^\t,;:]*")


def lines(values: Iterable[tuple[date, Decimal]]) -> str:
    return "\n".join(f"{words.day(day)}\t{formatting.percent(rate)}" for day, rate in values)


def from_text(text: str, index: str) -> str:
    """What was pasted, with any publisher's layout turned into `lines`. Raises ValueError."""
    given = text.splitlines()
    # Blank lines keep the places of the others, which messages name.
    others = "\n".join("" if _OURS.fullmatch(line) else line for line in given)
    ours = [line for line in given if _OURS.fullmatch(line)]
    if not others.strip() or (ours and others.strip() == given[0] and not re.search(r"\d", others)):
        return text
    return "\n".join([*ours, from_file(others, index)])


def from_file(content: bytes | str, index: str) -> str:
    return lines(files.read_values(content, index))


def from_history(loan: Loan) -> str:
    """The history that a loan uses, and then its own values: together, the same schedule."""
    history, own = loan.history, loan.index_rates
    if history is None or not loan.resets:
        raise ValueError("This loan uses no history of an index, so there is none to copy.")
    last = min(loan.index_through or date.max, loan.last_days[1])
    first = bisect_right(history.dates, min(loan.resets[0].read, last)) - 1
    held = zip(history.dates[max(first, 0) :], history.rates[max(first, 0) :], strict=True)
    used = [(day, rate) for day, rate in held if day <= last and not (own and own[0].date <= day)]
    return lines([*used, *own])
