"""Reads text into the engine's lines, and records how it was read."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from statistics import median_low
from typing import Any

from calculator.check.reading import columns, tables, titles
from calculator.check.reading.tables import SCHEDULE
from calculator.tabular import dates, delimited, loan_titles, markup, numbers
from calculator.tabular.limits import (
    MAX_COLUMNS,
    MAX_ROWS,
    UNCALCULATED,
    Unreadable,
    Unsettled,
    too_many_columns,
    too_many_rows,
    uncalculated,
)
from engine.basics import words
from engine.basics.money import CENT, MAX_BALANCE, exact
from engine.basics.values import FIRST_YEAR, LAST_YEAR
from engine.check.lines import AMOUNTS, Line

# Several columns may share these roles, and are added up.
ADDED = ("extra", "escrow", "charge", "premium", "draw")
_PERCENT = re.compile(r"(\d{1,2}(?:[.,]\d{1,8})?) ?%")
_SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR"}
_ORDER_WORDS = {"mdy": " with the month first", "dmy": " with the day first", "ymd": ""}


class Sheet:
    """A schedule found in some text. `read` fills in `roles`, `order` and the rest as it goes."""

    def __init__(self, content: str) -> None:
        if markup.is_markup(content):
            table = tables.best(markup.grid(content, SCHEDULE.noun))
        else:
            table = tables.best(delimited.split(content, SCHEDULE))
        if UNCALCULATED in content and (
            table is None or any(UNCALCULATED in r.cells for r in table.rows)
        ):
            raise uncalculated()
        if table is None or len(table.titles) < 2:
            raise Unreadable(
                "No table of payments was found. A schedule has a row for each payment, with "
                "columns such as date, payment, interest, principal and balance."
            )
        if len(table.rows) > MAX_ROWS:
            raise too_many_rows(SCHEDULE.noun)
        if len(table.titles) > MAX_COLUMNS:
            raise too_many_columns(SCHEDULE.noun)
        self.table = table
        self.roles = ["ignore"] * len(table.titles)
        self.order = self.mark = ""
        # The lines with figures that are not payments, apart from totals.
        self.skipped: list[int] = []
        self.days_assumed = False

    @exact
    def read(
        self,
        roles: Sequence[str] = (),
        order: str | None = None,
        mark: str | None = None,
        expected: Collection[date] = (),
    ) -> list[Line]:
        """The lines. What is not given is worked out; `expected` dates help with the order."""
        self.roles = list(roles) or columns.labels(self.table)
        marks, days = self._marks(mark), self._dates(order, expected)
        if self._newest_first(days):
            self.table.rows.reverse()
            days = self._dates(order, expected)
        self.roles = list(roles) or columns.assign(self.table, marks, self.roles, days)
        self._check_roles()
        self._check_marks(mark)
        self.skipped = []
        lines: list[Line] = []
        used = [(i, role) for i, role in enumerate(self.roles) if role not in ("ignore", "date")]
        frequency = self._frequency()
        for row, day in zip(self.table.rows, days, strict=True):
            found, unread = _cells(row.cells, used, marks)
            line = Line(date=day, frequency=frequency, **found)
            if self._is_wanted(row, line, unread, lines[-1] if lines else None):
                lines.append(line)
            elif lines:
                self.skipped.append(row.line)
        return self._in_percent(_unsigned(lines))

    def _dates(self, order: str | None, expected: Collection[date]) -> list[date | None]:
        if "date" not in self.roles:
            return [None] * len(self.table.rows)
        cells = self.table.column(self.roles.index("date"))
        self.order = order or dates.settle(cells, expected)
        self.days_assumed = 2 * sum(map(dates.has_no_day, cells[:9])) > len(cells[:9])
        return dates.column(cells, self.order)

    def _newest_first(self, days: Sequence[date | None]) -> bool:
        keys = [day.toordinal() for day in days if day]
        if not keys and "number" in self.roles:
            counts = map(columns.count, self.table.column(self.roles.index("number")))
            keys = [count for count in counts if count is not None]
        return sum(a > b for a, b in pairwise(keys)) > sum(a < b for a, b in pairwise(keys))

    def _frequency(self) -> str | None:
        """How often the rows are, where they are counted as "Year" or "Month 3", or in years."""
        if "number" not in self.roles:
            return None
        index = self.roles.index("number")
        cell = self.table.rows[len(self.table.rows) // 2].cells[index]
        if (
            FIRST_YEAR <= (columns.count(cell) or 0) <= LAST_YEAR
            and len(self.table.rows) < FIRST_YEAR
        ):
            return "annual"
        return titles.frequency(cell) or titles.frequency(self.table.titles[index])

    @property
    def currency(self) -> str | None:
        sample = "".join(cell for row in self.table.rows[:9] for cell in row.cells)
        return next((code for sign, code in _SIGNS.items() if sign in sample), None)

    def name(self, index: int) -> str:
        title = self.table.titles[index]
        return f"the {words.quoted(title)} column" if title else f"column {index + 1}"

    def _marks(self, given: str | None) -> list[str]:
        """Each column's decimal mark: by its own cells, or else by those of the others."""
        self._votes = [numbers.votes(self.table.column(i)) for i in range(len(self.roles))]
        everywhere = sum(self._votes, Counter())
        self.mark = given or max(numbers.MARKS, key=everywhere.__getitem__)
        return [given or max(own, key=own.__getitem__, default=self.mark) for own in self._votes]

    def _check_marks(self, given: str | None) -> None:
        used = [index for index, role in enumerate(self.roles) if role in AMOUNTS]
        if given or any(self._votes[index] for index in used):
            return
        for cell in (cell for index in used for cell in self.table.column(index)):
            point, comma = (numbers.read(cell, mark) for mark in numbers.MARKS)
            if point is not None and comma is not None and point != comma:
                raise Unsettled(
                    "decimal_mark",
                    f"Is {words.quoted(cell)} {words.number(point)} or {words.number(comma)}? "
                    "Choose the decimal mark.",
                )

    def _check_roles(self) -> None:
        for role, times in Counter(self.roles).items():
            if times > 1 and role not in ("ignore", *ADDED):
                label = titles.ROLES[role]
                raise Unreadable(f"{times} columns are marked “{label}”. Keep one.")
        if len(set(self.roles) & set(loan_titles.CORE)) < 2:
            raise Unreadable(
                "The check needs at least two of payment, interest, principal and balance, and "
                "did not find them. If this is a loan’s schedule, choose which columns hold them."
            )
        named = [index for index, title in enumerate(self.table.titles) if title]
        first = self.table.rows[len(self.table.rows) // 2]
        spilt = [cell for cell in first.cells[named[-1] + 1 :] if cell] if len(named) > 2 else []
        if spilt and any(re.fullmatch(r"\d{3}\.\d\d", cell) for cell in spilt):
            raise Unreadable(
                f"Line {first.line:,} has more cells than there are titles, as when commas "
                "separate both cells and thousands. Save the file with tabs or quotation marks."
            )

    def _is_wanted(
        self, row: tables.SourceRow, line: Line, unread: list[int], before: Line | None
    ) -> bool:
        """False for a subtotal, a remark or the like."""
        follows = _is_numbered_next(line, before)
        if not self._is_payment(row, line, follows, before):
            return False
        if line.balance is not None and not unread:
            return True
        amounts = sum(getattr(line, name) is not None for name in AMOUNTS)
        jammed = any(re.search(r"\d [$(]?\d", row.cells[index]) for index in unread)
        if unread and (follows or jammed or amounts > len(unread)):
            raise Unreadable(
                f"Line {row.line:,}: {words.quoted(row.cells[unread[0]])} in "
                f"{self.name(unread[0])} is not an amount. Correct it, or leave it blank."
            )
        return not unread and bool(amounts or (line.date and line.rate is not None))

    def _is_payment(
        self, row: tables.SourceRow, line: Line, follows: bool, before: Line | None
    ) -> bool:
        paid = line.payment or line.interest or line.principal or line.extra
        if line.date or (before is None and not paid):
            return True
        if "date" in self.roles:
            index = self.roles.index("date")
            cell = row.cells[index]
            if paid and cell and (follows or dates.is_date(cell)):
                raise Unreadable(
                    f"Line {row.line:,}: {words.quoted(cell)} in {self.name(index)} is not a date"
                    f"{_ORDER_WORDS[self.order] if dates.is_date(cell) else ''}. Correct it."
                )
            return follows
        if "number" in self.roles:
            return follows or (line.number is not None and line.number < FIRST_YEAR)
        return True

    def _in_percent(self, lines: list[Line]) -> list[Line]:
        """A spreadsheet holds 6% as 0.06, which is less than even one period charges."""
        if "rate" not in self.roles or "%" in "".join(self.table.column(self.roles.index("rate"))):
            return lines
        shares = [
            line.rate * owed / (100 * line.interest)
            for line in lines[: columns.SAMPLE]
            if line.rate and line.interest and (owed := line.opening or line.balance)
        ]
        if (
            not shares
            or median_low(shares) > Decimal("0.6")
            or any(x.rate and x.rate > 1 for x in lines)
        ):
            return lines
        return [line._replace(rate=line.rate * 100) if line.rate else line for line in lines]


def _is_numbered_next(line: Line, before: Line | None) -> bool:
    if line.number is None:
        return False
    if before and before.number:
        return abs(line.number - before.number) == 1
    return line.number < 2


def _cells(
    cells: Sequence[str], used: Sequence[tuple[int, str]], marks: Sequence[str]
) -> tuple[dict[str, Any], list[int]]:
    """A row's values by role, and the columns whose amounts cannot be read."""
    found: dict[str, Any] = {}
    unread = []
    for index, role in used:
        cell = cells[index]
        if numbers.is_blank(cell):
            continue
        if role == "memo":
            found = _stated_rate(cell) | found | {role: cell}
        elif role in ("number", "days"):
            found[role] = columns.count(cell)
        elif (value := numbers.read(cell, marks[index])) is None or abs(value) > MAX_BALANCE:
            if role != "rate":
                unread.append(index)
        elif role != "rate" and "%" in cell:
            # A change of rate may have the new rate where other rows have an amount.
            if any("rate" in other.lower() for other in cells):
                found["rate"] = value
            else:
                unread.append(index)
        elif role in ADDED and role in found:
            found[role] += value
        else:
            found[role] = value
    return found, unread


def _stated_rate(memo: str) -> dict[str, Decimal]:
    stated = _PERCENT.findall(memo) if "rate" in memo.lower() else []
    return {"rate": Decimal(stated[-1].replace(",", "."))} if stated else {}


def _unsigned(lines: list[Line]) -> list[Line]:
    """Many programs show what is paid, or what is owed, as negative."""

    def negative(column: str) -> bool:
        values = [value for line in lines if (value := getattr(line, column))]
        return 2 * sum(value < 0 for value in values) > len(values)

    def flipped(line: Line, names: Sequence[str]) -> Line:
        return line._replace(**{n: -value for n in names if (value := getattr(line, n))})

    turned = [column for column in AMOUNTS if column != "principal" and negative(column)]
    lines = [flipped(line, turned) for line in lines] if turned else lines
    # Principal is truly negative while the balance grows, so its sign is judged by the others.
    agree = 0
    for before, line in pairwise([Line(), *lines[: 3 * columns.SAMPLE]]):
        fall = CENT
        if line.payment and line.interest is not None:
            fall = line.payment - line.interest
        elif before.balance and line.balance is not None:
            fall = before.balance - line.balance
        agree += int((fall * (line.principal or 0)).compare(0))
    return [flipped(line, ["principal"]) for line in lines] if agree < 0 else lines
