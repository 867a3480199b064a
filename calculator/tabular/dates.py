"""The dates in a schedule's cells. The order of day and month is settled from a whole column."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low

from calculator.tabular.limits import Unsettled
from calculator.text import parsing
from engine.basics import words
from engine.basics.values import FIRST_YEAR, LAST_YEAR

ORDERS = {
    "mdy": "Month first: 1/31/2024",
    "dmy": "Day first: 31/1/2024",
    "ymd": "Year first: 2024-01-31",
}
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_TIME = re.compile(r"[T ]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AaPp][Mm]|Z| ?[-+]\d\d:?\d\d| UTC)?$")
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)\.?", re.ASCII)
_NAMED = re.compile(rf"(?:\w+,? )?(?:\d{{1,4}}\w{{0,2}}[-/. ]*)?{MONTH}[-/, ]*\d[\w/, -]*", re.I)
_MONTH_ALONE = re.compile(rf"{MONTH}[-/, ]+(\d{{4}}|'?\d\d)|\d\d?[-/]\d{{4}}|\d{{4}}-\d\d", re.I)
_SERIAL = re.compile(r"\d{5}([.,]0*)?|(19|2\d)\d{6}", re.ASCII)
_EXCEL_EPOCH = date(1899, 12, 30)
_SHORTEST_PERIOD = 6
# Enough rows to pass the 12th of a month, or to show that they never do.
_SAMPLE = 60


def is_date(cell: str) -> bool:
    """Whether a cell is written like a date, real or not."""
    cell = _TIME.sub("", cell)
    return any(pattern.fullmatch(cell) for pattern in (_NUMERIC, _NAMED, _MONTH_ALONE))


def is_serial(cell: str) -> bool:
    """Excel's count of days, or 20240131. Only a column's title or steps make these dates."""
    return bool(_SERIAL.fullmatch(cell))


def has_no_day(cell: str) -> bool:
    return bool(_MONTH_ALONE.fullmatch(cell))


def read(cell: str, order: str) -> date | None:
    cell, found = _TIME.sub("", cell), None
    with suppress(ValueError):
        if match := _NUMERIC.fullmatch(cell):
            order = "ymd" if len(match[1]) == 4 else order
            part = dict(zip(order, match.group(1, 3, 4), strict=True))
            found = date(_year(part["y"]), int(part["m"]), int(part["d"]))
        elif has_no_day(cell):
            month, year = sorted(re.findall(r"\w+", cell), key=lambda p: p.isdigit() and len(p))
            found = parsing.day(f"{month}/1/{year}")
        elif is_serial(cell) and not cell[5:6].isdigit():
            found = _EXCEL_EPOCH + timedelta(int(cell[:5]))
        elif is_serial(cell) or _NAMED.fullmatch(cell):
            found = parsing.day(re.sub(r"(?<=\d)(?=[A-Z])", " ", cell))
    return found if found and FIRST_YEAR <= found.year <= LAST_YEAR else None


def _year(text: str) -> int:
    return parsing.day(f"1/1/{text}").year if len(text) != 4 else int(text)


def column(cells: Sequence[str], order: str) -> list[date | None]:
    """The cells as dates. Two-digit years are carried on into the next century."""
    days: list[date | None] = []
    before = None
    for cell in cells:
        day = read(cell, order)
        short = day and before and str(day.year) not in cell
        if short and day and before and abs(before.year - day.year) > 50:
            with suppress(ValueError):
                day = day.replace(year=day.year + (100 if day < before else -100))
        days.append(day)
        before = day or before
    return days


def settle(cells: Sequence[str], expected: Collection[date] = ()) -> str:
    """The order under which the dates are real and evenly spaced.

    If two orders do equally well, the day and month of an `expected` date decide.
    """
    cells = [cell for cell in cells if _NUMERIC.fullmatch(_TIME.sub("", cell))]
    if all(cell[:4].isdigit() for cell in cells):
        return "ymd"
    cells = cells[:_SAMPLE]
    ways = {order: column(cells, order) for order in ORDERS}
    scores = {order: _plausibility(days) for order, days in ways.items()}
    best = [order for order in ORDERS if scores[order] == max(scores.values())]
    best = [order for order in best if order != "ymd"] or best
    if ways[best[0]] == ways[best[-1]]:
        return best[0]
    marks = {(day.month, day.day) for day in expected}
    hinted = [o for o in best if any(day and (day.month, day.day) in marks for day in ways[o])]
    if len(hinted) == 1:
        return hinted[0]
    for cell, one, other in zip(cells, ways["mdy"], ways["dmy"], strict=True):
        if one and other and one != other:
            raise Unsettled(
                "date_order",
                f"Is {words.quoted(cell)} {words.day(one)} or {words.day(other)}? The dates make "
                "sense either way. Choose their order.",
            )
    return best[0]


def _plausibility(days: Sequence[date | None]) -> tuple[int, int]:
    """The dates that exist and run one way, then the steps between them that are about a period."""
    real = [day for day in days if day]
    gaps = [abs((after - before).days) for before, after in pairwise(real) if after != before]
    usual = median_low(gaps) if gaps else 0
    even = sum(4 * abs(gap - usual) <= usual for gap in gaps) if usual >= _SHORTEST_PERIOD else 0
    rising, falling = (sum(a <= b for a, b in pairwise(each)) for each in (real, real[::-1]))
    return len(real) + max(rising, falling), even
