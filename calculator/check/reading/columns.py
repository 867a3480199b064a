"""Decides what each column holds: dates and counts by their cells, money by its arithmetic."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from itertools import pairwise
from statistics import median_low
from typing import TypeVar

from calculator.check.reading import titles
from calculator.check.reading.column_roles import Amounts, Roles
from calculator.check.reading.tables import Table
from calculator.tabular import dates, loan_titles
from calculator.tabular import numbers as figures
from calculator.tabular.cells import is_value
from engine.conventions.frequency import FREQUENCIES

T = TypeVar("T")

SAMPLE = 40
_COUNT = re.compile(r"(?:[^\W\d]+\.? ?|#)?(\d{1,5})(?:\.0*)?")
# These roles take no part in the sums that tell the others, so only a title gives them.
_BY_TITLE = ("extra", "escrow", "charge", "draw", "unpaid")
# Months differ in length by a tenth, and a rate that is within twice that is the same rate.
_NEAR = 0.2
# A rate for each row that is under this is for a month or so, and not for a year.
_LEAST_YEARLY_RATE = 3


def count(cell: str) -> int | None:
    """12, 12.0, #12 or Month 12"""
    match = _COUNT.fullmatch(cell)
    return int(match[1]) if match else None


def labels(table: Table) -> list[str]:
    """The columns that date, number and describe the rows. The others are left as "ignore"."""
    hints = [loan_titles.roles(title) for title in table.titles]
    cells = [_filled(table, index) for index in range(len(hints))]
    roles = ["ignore"] * len(hints)
    dated = [i for i, column in enumerate(cells) if _are_dates(column, hints[i])]
    if dated:
        roles[max(dated, key=lambda i: (_date_rank(table.titles[i]), len(cells[i]), i))] = "date"
    others = [i for i in range(len(hints)) if i not in dated]
    if counts := [i for i in others if _counts_rows(cells[i], hints[i])]:
        roles[max(counts, key=lambda i: len(set(cells[i])))] = "number"
    worded = [i for i in others if i not in counts and _mostly(_is_words, cells[i])]
    if worded:
        roles[max(worded, key=lambda i: (hints[i][:1] == ("memo",), len(cells[i])))] = "memo"
    return roles


def assign(
    table: Table, marks: Sequence[str], roles: Sequence[str], days: Sequence[date | None]
) -> list[str]:
    """A role from `titles.ROLES` for each column, given its `labels` and each row's date."""
    roles, sample = list(roles), table.rows[:SAMPLE]
    gaps = [0] + [(b - a).days if a and b else 0 for a, b in pairwise(days[:SAMPLE])]
    hints = dict(enumerate(map(loan_titles.roles, table.titles)))
    money, rates = {}, {}
    for index in (index for index, role in enumerate(roles) if role == "ignore"):
        cells, hint = _filled(table, index), hints[index][:1]
        if cells and (not _mostly(figures.is_figure, cells) or _are_dates(cells, hint)):
            continue
        values = [float(figures.read(row.cells[index], marks[index]) or 0) for row in sample]
        if hint == ("days",) or (
            any(gaps)
            and _mostly(bool, [a == b for a, b in zip(values, gaps, strict=True)])
            and not hint
        ):
            roles[index] = "days" if "days" not in roles else "ignore"
        elif _mostly(lambda cell: "%" in cell, cells) or (hint == ("rate",) and max(values) <= 100):
            rates[index] = values
        elif not _counts_rows(cells, hint) and hint not in (("number",), ("date",)):
            money[index] = values
            # In German, "Rate" is the payment.
            hints[index] = () if hint == ("rate",) else hints[index]
    amounts = Amounts(money, hints, gaps)
    found = amounts.roles()
    for index in money:
        roles[index] = next((r for r in amounts.hints[index][:1] if r in _BY_TITLE), "ignore")
        if roles[index] == "draw" and not amounts.raises(index, found):
            roles[index] = "ignore"
    for index in amounts.parts(found):
        roles[index] = "escrow" if roles[index] == "ignore" else roles[index]
    for role, index in found.items():
        roles[index] = role
    for index in sorted(rates, key=lambda index: hints[index][:1] != ("rate",)):
        if "rate" not in roles and _is_rate(
            table, index, rates[index], _shares(amounts, found), gaps
        ):
            roles[index] = "rate"
    for index in [index for index, role in enumerate(roles) if role == "unpaid"][1:]:
        roles[index] = "ignore"
    return roles


def _filled(table: Table, index: int) -> list[str]:
    cells = (row.cells[index] for row in table.rows[:SAMPLE])
    return [cell for cell in cells if not figures.is_blank(cell)]


def _mostly(test: Callable[[T], bool], cells: Sequence[T]) -> bool:
    return 2 * sum(map(test, cells)) > len(cells)


def _is_words(cell: str) -> bool:
    return cell[0].isalpha() and not is_value(cell)


def _are_dates(cells: Sequence[str], hint: tuple[str, ...]) -> bool:
    if not _mostly(dates.is_serial, cells):
        return _mostly(dates.is_date, cells)
    days = [day for cell in cells if (day := dates.read(cell, "ymd"))]
    steps = [6 <= (after - before).days <= 366 for before, after in pairwise(days)]
    return hint[:1] == ("date",) or (not hint and 2 * sum(steps) > len(steps) > 1)


def _date_rank(title: str) -> int:
    """Of several dates, the one on which the payment counts."""
    if re.search("start|begin|from|reset|fixing|next", title, re.IGNORECASE):
        return 0
    if re.search("effective|received|value|paid", title, re.IGNORECASE):
        return 3
    return 2 if re.search("pay|pmt|due", title, re.IGNORECASE) else 1


def _counts_rows(cells: Sequence[str], hint: tuple[str, ...]) -> bool:
    """Whole numbers that go up by one, or that only go up where rows are left out."""
    numbers = [number for cell in cells if (number := count(cell)) is not None]
    if hint[:1] == ("days",) or not numbers or (2 * len(numbers) <= len(cells) and not hint):
        return False
    steps = [after - before for before, after in pairwise(numbers)]
    if hint[:1] == ("number",):
        return not steps or any(steps)
    if 2 * len(numbers) <= len(cells):
        return False
    if not steps:
        return numbers == [1] and cells == ["1"]
    rising = numbers[0] <= 1 and min(steps) > 0 and 1 in steps
    # Interest or principal can move by 1.00 a row too.
    cents = hint and any("." in cell for cell in cells)
    return rising or (_mostly(lambda step: abs(step) == 1, steps) and not cents)


def _shares(amounts: Amounts, found: Roles) -> list[float]:
    if "interest" not in found or not {"opening", "balance"} & found.keys():
        return []
    lag = "opening" not in found
    return amounts.shares(found["interest"], found["balance" if lag else "opening"], lag)


def _is_rate(
    table: Table, index: int, values: list[float], shares: list[float], gaps: list[int]
) -> bool:
    """Whether a column of percentages is the yearly rate, by the interest that its rows charge."""
    titled = titles.is_rate(table.titles[index])
    rows = [(v, s, g) for v, s, g in zip(values, shares, gaps, strict=False) if v and s]
    if not rows:
        return titled
    scales = (1,) if _mostly(lambda cell: "%" in cell, _filled(table, index)) else (1, 100)

    def fits(times: float, scale: int) -> bool:
        """With `times` periods in a year, or by the rows' own days if that is 0."""
        charged = [(v * scale, 100 * s * (times or 365 / (g or 1))) for v, s, g in rows]
        return _mostly(lambda pair: abs(pair[0] / pair[1] - 1) < _NEAR, charged)

    usual = median_low(value for value, _, _ in rows)
    for scale in scales:
        yearly = fits(0, scale) if any(gaps) else usual * scale >= _LEAST_YEARLY_RATE
        if fits(1, scale):
            return yearly
    periods = [0] if any(gaps) else [each.per_year for each in FREQUENCIES.values()]
    return titled or any(fits(times, scale) for times in periods for scale in scales)
