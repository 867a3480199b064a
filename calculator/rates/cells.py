"""The dates and rates in a file's cells."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

from calculator.text import parsing
from engine.basics import words
from engine.basics.money import rounded, trimmed
from engine.basics.values import FIRST_YEAR, LAST_YEAR, RATE_PLACES

_TIME = re.compile(r"[T ]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AP]M|Z| ?[-+]\d\d:?\d\d| UTC)?$", re.I)
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)\.?", re.ASCII)
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_NAMED = re.compile(
    rf"(?:[a-z]+\.?,? )?(?:{_MONTH}[-/ ]*{_DAY}[-/, ]+|{_DAY}[-/. ]*{_MONTH}[-/, ]*)(?:\d\d){{1,2}}"
    rf"|\d{{4}}[-/ ]{_MONTH}[-/ ]\d\d?",
    re.I | re.ASCII,
)
_NO_DAY = re.compile(rf"{_MONTH}[-/ ]+'?(\d\d){{1,2}}|\d\d?[-/]\d{{4}}|\d{{4}}[-/]\d\d?", re.I)
# A spreadsheet's count of days, from 1954 to 2091, and 20240131.
_SERIAL = re.compile(r"[2-6]\d{4}(\.0*)?", re.ASCII)
_COMPACT = re.compile(r"(19|20)\d{6}", re.ASCII)
_EXCEL_EPOCH = date(1899, 12, 30)
_RATE = re.compile(r"[-+]? ?(\d{1,15}[.,]?\d{0,25}|[.,]\d{1,25})([eE][-+]?\d\d?)? ?%?", re.ASCII)
_EIGHTHS = re.compile(r"\d\d?[- ]\d\d?/\d\d? ?%?", re.ASCII)
_BLANKS = {"", ".", "-", "--", "—", "nd", "nc", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"}
_NOISE = Decimal("1e-6")


def is_date(cell: str) -> bool:
    """Whether a cell is written like a date, real or not."""
    cell = _TIME.sub("", cell)
    return any(kind.fullmatch(cell) for kind in (_NUMERIC, _NAMED, _NO_DAY, _SERIAL, _COMPACT))


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


def is_rate(cell: str) -> bool:
    return bool(_RATE.fullmatch(cell) or _EIGHTHS.fullmatch(cell))


def rate(cell: str) -> Decimal:
    """The number in a cell, without the noise of a float: 1.5869799999999998 is 1.58698."""
    if _RATE.fullmatch(cell):
        value = Decimal(cell.rstrip("%").replace(" ", "").replace(",", "."))
    else:
        value = parsing.percent(cell)
    if abs(value) > 10**15:
        raise ValueError(f"{words.quoted(cell)} is not a rate.")
    if value != rounded(value, RATE_PLACES):
        short = rounded(value, 4)
        value = short if abs(value - short) < _NOISE * abs(value) else rounded(value, RATE_PLACES)
    return trimmed(value)


def day(cell: str, order: str) -> date:
    """`order` is mdy, dmy or ymd, for dates that are all figures and do not begin with a year."""
    cell, found = _TIME.sub("", cell), None
    if _NO_DAY.fullmatch(cell):
        raise ValueError(
            f"{words.quoted(cell)} has no day. Give the day on which each rate took effect; a "
            "month’s average is of no use."
        )
    with suppress(ValueError):
        if match := _NUMERIC.fullmatch(cell):
            order = "ymd" if len(match[1]) > 2 else order
            part = dict(zip(order, match.group(1, 3, 4), strict=True))
            year = int(part["y"]) if len(part["y"]) > 2 else parsing.day(f"1/1/{part['y']}").year
            found = date(year, int(part["m"]), int(part["d"]))
        elif _SERIAL.fullmatch(cell):
            found = _EXCEL_EPOCH + timedelta(int(cell[:5]))
        else:
            found = parsing.day(cell)
    if found is None or not FIRST_YEAR <= found.year <= LAST_YEAR:
        raise ValueError(f"There is no such date as {words.quoted(cell)}.")
    return found


def date_order(column: Sequence[str]) -> str:
    """The one order under which a column's dates exist and run one way."""
    matches = (_NUMERIC.fullmatch(_TIME.sub("", cell)) for cell in column)
    found = list(dict.fromkeys(match[0] for match in matches if match and len(match[1]) < 3))
    orders = ["mdy", "dmy"]
    if all(re.fullmatch(r"\d\d-\d\d-\d\d", cell) for cell in found):
        orders.append("ymd")
    ways = {order: _existing(found, order) for order in orders}
    whole = {order: days for order, days in ways.items() if len(days) == len(found)}
    if not whole:
        return max(ways, key=lambda order: len(ways[order]))
    whole = {order: days for order, days in whole.items() if _one_way(days)} or whole
    (order, days), *others = whole.items()
    if order == "mdy" and _monthly(days):
        return order
    for _, other in others:
        for cell, one, two in zip(found, days, other, strict=True):
            if one != two:
                raise ValueError(
                    f"Is {words.quoted(cell)} {words.day(one)} or {words.day(two)}? The dates make "
                    "sense either way. Write them like 2024-01-31, or put the title MM/DD/YYYY or "
                    "DD/MM/YYYY above them."
                )
    return order


def _existing(column: Sequence[str], order: str) -> list[date]:
    days = []
    for cell in column:
        with suppress(ValueError):
            days.append(day(cell, order))
    return days


def _one_way(days: list[date]) -> bool:
    return days in (sorted(days), sorted(days, reverse=True))


def _monthly(days: list[date]) -> bool:
    """Evenly spaced months, which read the other way would be a few days of January or of each
    year."""
    steps = {12 * (b.year - a.year) + b.month - a.month for a, b in pairwise(days)}
    unlikely = all(day.day == 1 for day in days) or len({day.year for day in days}) > 1
    return len(days) > 2 and len(steps) == 1 and steps != {0} and unlikely
