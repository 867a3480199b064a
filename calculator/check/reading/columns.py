"""Decides what each column holds: dates and counts by their cells, money by its arithmetic."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from enum import Enum, auto
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple, TypeVar

from calculator.check.reading import column_roles, titles
from calculator.check.reading.amounts import Amounts, most
from calculator.check.reading.column_roles import Roles
from calculator.check.reading.tables import Table
from calculator.tabular import dates, loan_titles, numbers
from calculator.tabular.cells import is_value
from engine.conventions.frequency import FREQUENCIES

T = TypeVar("T")

SAMPLE = 40
_COUNT = re.compile(r"(?:[^\W\d]+\.? ?|#)?(\d{1,5})(?:\.0*)?")
# These roles take no part in the sums that tell the others, so only a title gives them.
_BY_TITLE = ("extra", "escrow", "charge", "premium", "draw", "unpaid")
# Months differ in length by a tenth, and a rate that is within twice that is the same rate.
_NEAR = 0.2
# A rate for each row that is under this is for a month or so, and not for a year.
_LEAST_YEARLY_RATE = 3


class _Content(Enum):
    """What a column holds, when it does not date, number or describe the rows."""

    DAYS = auto()
    PERCENTAGES = auto()
    MONEY = auto()
    OTHER = auto()


class _Column(NamedTuple):
    """A sample of a column: its `cells` that are not blank, and its value in each row."""

    place: int
    title: str
    hints: tuple[str, ...]
    cells: list[str]
    values: list[float]

    @property
    def has_percent_signs(self) -> bool:
        return _mostly(lambda cell: "%" in cell, self.cells)


class _Charge(NamedTuple):
    """A row's stated `rate`, and the `share` of its balance that it charges for its `days`."""

    rate: float
    share: float
    days: int


def count(cell: str) -> int | None:
    """12, 12.0, #12 or Month 12"""
    match = _COUNT.fullmatch(cell)
    return int(match[1]) if match else None


def labels(table: Table) -> list[str]:
    """The columns that date, number and describe the rows. The others are left as "ignore"."""
    hints = [loan_titles.roles(title) for title in table.titles]
    cells = [_filled(table, place) for place in range(len(hints))]
    dated, counting, worded = [], [], []
    for place, column in enumerate(cells):
        if _are_dates(column, hints[place]):
            dated.append(place)
        elif _counts_rows(column, hints[place]):
            counting.append(place)
        elif _mostly(_is_words, column):
            worded.append(place)
    roles = ["ignore"] * len(hints)
    if dated:
        roles[max(dated, key=lambda i: (_date_rank(table.titles[i]), len(cells[i]), i))] = "date"
    if counting:
        roles[max(counting, key=lambda i: len(set(cells[i])))] = "number"
    if worded:
        roles[max(worded, key=lambda i: (_likeliest(hints[i]) == "memo", len(cells[i])))] = "memo"
    return roles


def assign(
    table: Table, marks: Sequence[str], labeled: Sequence[str], days: Sequence[date | None]
) -> list[str]:
    """A role from `titles.ROLES` for each column, given its `labels` and each row's date."""
    gaps = [0] + [(b - a).days if a and b else 0 for a, b in pairwise(days[:SAMPLE])]
    holding: dict[_Content, list[_Column]] = {content: [] for content in _Content}
    for place, role in enumerate(labeled):
        if role == "ignore":
            column = _sampled(table, place, marks[place])
            holding[_content(column, gaps)].append(column)

    amounts = _amounts(holding[_Content.MONEY], gaps)
    core = column_roles.find(amounts)
    found = _money_roles(amounts, core)
    if day_counts := holding[_Content.DAYS]:
        found[day_counts[0].place] = "days"
    if rate := _rate_column(holding[_Content.PERCENTAGES], _shares(amounts, core), gaps):
        found[rate.place] = "rate"
    return [found.get(place, role) for place, role in enumerate(labeled)]


def _likeliest(hints: tuple[str, ...]) -> str:
    return hints[0] if hints else ""


def _sampled(table: Table, place: int, mark: str) -> _Column:
    title = table.titles[place]
    values = [float(numbers.read(row.cells[place], mark) or 0) for row in table.rows[:SAMPLE]]
    return _Column(place, title, loan_titles.roles(title), _filled(table, place), values)


def _content(column: _Column, gaps: list[int]) -> _Content:
    """`gaps` are the days from the row before to each row."""
    cells, titled = column.cells, _likeliest(column.hints)
    if cells and (not _mostly(numbers.is_figure, cells) or _are_dates(cells, column.hints)):
        return _Content.OTHER
    if titled == "days" or (not titled and _repeats_gaps(column, gaps)):
        return _Content.DAYS
    if column.has_percent_signs or (titled == "rate" and max(column.values) <= 100):
        return _Content.PERCENTAGES
    if titled in ("number", "date") or _counts_rows(cells, column.hints):
        return _Content.OTHER
    return _Content.MONEY


def _repeats_gaps(column: _Column, gaps: list[int]) -> bool:
    return any(gaps) and most(a == b for a, b in zip(column.values, gaps, strict=True))


def _amounts(money: list[_Column], gaps: list[int]) -> Amounts:
    # In German, "Rate" is the payment.
    hints = {each.place: () if _likeliest(each.hints) == "rate" else each.hints for each in money}
    return Amounts({each.place: each.values for each in money}, hints, gaps)


def _money_roles(amounts: Amounts, core: Roles) -> dict[int, str]:
    """By column, the `core` roles and those beside them."""
    found = {}
    for place in amounts.values:
        role = amounts.titled(place)
        if role == "draw" and not column_roles.may_be_advance(amounts, place, core):
            continue
        if role in _BY_TITLE:
            found[place] = role
    for place in column_roles.other_parts_of_payment(amounts, core):
        found.setdefault(place, "escrow")
    found |= {place: role for role, place in core.items()}
    unpaid = sorted(place for place, role in found.items() if role == "unpaid")
    return {place: role for place, role in found.items() if place not in unpaid[1:]}


def _filled(table: Table, index: int) -> list[str]:
    cells = (row.cells[index] for row in table.rows[:SAMPLE])
    return [cell for cell in cells if not numbers.is_blank(cell)]


def _mostly(test: Callable[[T], bool], cells: Sequence[T]) -> bool:
    return most(map(test, cells))


def _is_words(cell: str) -> bool:
    return cell[0].isalpha() and not is_value(cell)


def _are_dates(cells: Sequence[str], hint: tuple[str, ...]) -> bool:
    if not _mostly(dates.is_serial, cells):
        return _mostly(dates.is_date, cells)
    days = [day for cell in cells if (day := dates.read(cell, "ymd"))]
    steps = [6 <= (after - before).days <= 366 for before, after in pairwise(days)]
    return _likeliest(hint) == "date" or (not hint and 2 * sum(steps) > len(steps) > 1)


def _date_rank(title: str) -> int:
    """Of several dates, the one on which the payment counts."""
    if re.search("start|begin|from|reset|fixing|next", title, re.IGNORECASE):
        return 0
    if re.search("effective|received|value|paid", title, re.IGNORECASE):
        return 3
    return 2 if re.search("pay|pmt|due", title, re.IGNORECASE) else 1


def _counts_rows(cells: Sequence[str], hints: tuple[str, ...]) -> bool:
    """Whole numbers that go up by one, or that only go up where rows are left out."""
    counts = [number for cell in cells if (number := count(cell)) is not None]
    if _likeliest(hints) == "days" or not counts:
        return False
    steps = [after - before for before, after in pairwise(counts)]
    if _likeliest(hints) == "number":
        return not steps or any(steps)
    if 2 * len(counts) <= len(cells):
        return False
    if not steps:
        return cells == ["1"]
    rising = counts[0] <= 1 and min(steps) > 0 and 1 in steps
    # Interest or principal can move by 1.00 a row too.
    has_cents = hints and any("." in cell for cell in cells)
    return rising or (most(abs(step) == 1 for step in steps) and not has_cents)


def _shares(amounts: Amounts, core: Roles) -> list[float]:
    """Each row's interest as a share of the balance that bore it."""
    if "interest" in core and "opening" in core:
        return amounts.shares(core["interest"], core["opening"], lag=0)
    if "interest" in core and "balance" in core:
        return amounts.shares(core["interest"], core["balance"], lag=1)
    return []


def _rate_column(columns: list[_Column], shares: list[float], gaps: list[int]) -> _Column | None:
    titled_first = sorted(columns, key=lambda column: _likeliest(column.hints) != "rate")
    return next((column for column in titled_first if _is_rate(column, shares, gaps)), None)


def _is_rate(column: _Column, shares: list[float], gaps: list[int]) -> bool:
    """Whether a column of percentages is the yearly rate, by the interest that its rows charge."""
    rows = (_Charge(*row) for row in zip(column.values, shares, gaps, strict=False))
    charges = [charge for charge in rows if charge.rate and charge.share]
    if not charges:
        return titles.is_rate(column.title)
    # A spreadsheet holds 6% as 0.06.
    scales = (1,) if column.has_percent_signs else (1, 100)
    for scale in scales:
        if _fits(charges, scale, periods=1):
            # It is the rate for each row, which is the yearly rate only if the rows are years.
            if any(gaps):
                return _fits(charges, scale, periods=None)
            return median_low(charge.rate for charge in charges) * scale >= _LEAST_YEARLY_RATE
    if titles.is_rate(column.title):
        return True
    if any(gaps):
        return any(_fits(charges, scale, periods=None) for scale in scales)
    return any(_fits(charges, s, each.per_year) for each in FREQUENCIES.values() for s in scales)


def _fits(charges: list[_Charge], scale: int, periods: float | None) -> bool:
    """Whether most rows charge their rate, with so many periods a year or else by their days."""

    def is_near(charge: _Charge) -> bool:
        yearly = 100 * charge.share * (periods or 365 / (charge.days or 1))
        return abs(charge.rate * scale / yearly - 1) < _NEAR

    return _mostly(is_near, charges)
