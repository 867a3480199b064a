"""Finds the dates and the series of rates in a file's rows, in any publisher's layout."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from calculator.rates import cells
from calculator.rates.rows import Row
from engine.basics import words

# By FRED's names, the Federal Reserve Board's and the New York Fed's.
_SERIES = {
    **dict.fromkeys(("DPRIME", "PRIME", "RIFSPBLP_N.B", "RIFSPBLP_N.D"), "prime"),
    **dict.fromkeys(("DGS1", "RIFLGFCY01_N.B"), "treasury_1y"),
    **dict.fromkeys(("DGS5", "RIFLGFCY05_N.B"), "treasury_5y"),
    **dict.fromkeys(("SOFR30DAYAVG", "30-DAY AVERAGE SOFR"), "sofr_30"),
    "SOFR": "sofr",
}
# The Treasury's curve of real yields has a "5 YR" too, but no "1 Yr".
_YIELD_CURVE = {"1 YR": "treasury_1y", "5 YR": "treasury_5y"}
_NEW_YORK_FED = {"EFFECTIVE DATE", "RATE TYPE"}
_STATED_ORDER = {"mdy": r"\bM+\W?D+\W?Y+\b", "dmy": r"\bD+\W?M+\W?Y+\b", "ymd": r"\bY+\W?M+\W?D+\b"}


@dataclass(frozen=True)
class Series:
    """A column of rates. `index` is blank unless its title is a publisher's name for one."""

    title: str
    index: str
    column: int
    dated: list[tuple[date, Row]]

    @cached_property
    def texts(self) -> list[str]:
        return [cell for _, row in self.dated if not cells.is_blank(cell := row.at(self.column))]

    def values(self) -> dict[date, Decimal | None]:
        """In date order, with None for a day that is listed as having no rate."""
        found: dict[date, Decimal | None] = {}
        for day, row in self.dated:
            cell = row.at(self.column)
            if cells.is_blank(cell):
                found.setdefault(day, None)
                continue
            try:
                rate = cells.rate(cell)
            except ValueError:
                raise ValueError(f"Line {row.line}: {words.quoted(cell)} is not a rate.") from None
            if found.get(day) not in (None, rate):
                raise ValueError(
                    f"Line {row.line}: {words.day(day)} has two rates, {found[day]} and {rate}."
                )
            found[day] = rate
        return dict(sorted(found.items()))


class Empty(ValueError):
    """A file without one dated row."""


def series(rows: list[Row], order: str = "") -> list[Series]:
    """Each column of rates after the dates or, if there is none, before them."""
    at = _date_column(rows)
    start = next(n for n, row in enumerate(rows) if cells.is_date(row.at(at)))
    header = rows[start - 1] if start else Row(0, [])
    titles = [cell.upper().rpartition("H15/")[2] for cell in header.cells]
    body = _dated_rows(header, rows[start:], at)
    new_york, curve = {*titles} >= _NEW_YORK_FED, _YIELD_CURVE.keys() <= {*titles}
    order = order or _date_order(header, body, at, is_american=new_york or curve)
    dated = [(_day(row, at, order), row) for row in body]
    if new_york:
        found = _by_rate_type(titles, dated)
    else:
        names = _SERIES | _YIELD_CURVE if curve else _SERIES
        titles += [""] * (max(len(row.cells) for row in body) - len(titles))
        found = [Series(header.at(n), names.get(t, ""), n, dated) for n, t in enumerate(titles)]
    found = [s for s in found if s.column != at and any(map(cells.is_rate, s.texts))]
    return [each for each in found if each.column > at] or found


def _date_order(header: Row, body: list[Row], at: int, is_american: bool) -> str:
    """As the dates' title states it, or as they allow. An American publisher's are month first."""
    for order, pattern in _STATED_ORDER.items():
        if re.search(pattern, header.at(at).upper()):
            return order
    try:
        return cells.date_order([row.at(at) for row in body])
    except ValueError:
        if is_american:
            return "mdy"
        raise


def _date_column(rows: list[Row]) -> int:
    sample = rows[:40] + rows[40 :: len(rows) // 40 + 1]
    firsts = (next((n for n, c in enumerate(r.cells) if cells.is_date(c)), -1) for r in sample)
    counts = Counter(column for column in firsts if column >= 0)
    if not counts:
        raise Empty(
            "No dates were found. Each line needs a date and then its rate, such as "
            "2024-01-15, 5.31."
        )
    return counts.most_common(1)[0][0]


def _dated_rows(header: Row, rows: list[Row], at: int) -> list[Row]:
    """Without notes and repeated titles. A rate that has no date is never passed over."""
    body = []
    for row in [header, *rows]:
        if cells.is_date(row.at(at)):
            body.append(row)
        elif any(map(cells.is_rate, row.cells[at + 1 :] or row.cells[:at])) or re.match(
            r"\d+[-/.]\d", row.at(at)
        ):
            raise ValueError(f"Line {row.line}: {words.quoted(row.at(at))} is not a date.")
        elif row.at(at) and row.at(at) == header.at(at) and row.cells != header.cells:
            raise ValueError(f"Line {row.line} begins a table with other titles. Keep only one.")
    return body


def _day(row: Row, at: int, order: str) -> date:
    try:
        return cells.day(row.at(at), order)
    except ValueError as error:
        raise ValueError(f"Line {row.line}: {error}") from None


def _by_rate_type(titles: list[str], dated: list[tuple[date, Row]]) -> list[Series]:
    """The New York Fed mixes its rates in one column, and names each row's."""
    kinds: dict[str, list[tuple[date, Row]]] = {}
    at = titles.index("RATE TYPE")
    for day, row in dated:
        kinds.setdefault(row.at(at).upper(), []).append((day, row))
    found = []
    for kind, own in kinds.items():
        title, index = "RATE (%)", "sofr" if kind == "SOFR" else ""
        if kind == "SOFRAI":
            title, index = "30-DAY AVERAGE SOFR", "sofr_30"
        if title in titles:
            found.append(Series(kind, index, titles.index(title), own))
    return found
