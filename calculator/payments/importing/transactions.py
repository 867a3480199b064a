"""Reads a history's rows as dated, signed amounts. It knows nothing of the loan."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from calculator.payments.importing import cells, columns
from calculator.payments.importing.columns import Layout, Role
from calculator.tabular import dates, numbers
from calculator.tabular.limits import UNCALCULATED, Unreadable, uncalculated
from engine.basics import words
from engine.basics.money import MAX_AMOUNT, ZERO, cents, exact

_NUMERIC = re.compile(r"(\d\d?)([-/.]) ?\d\d?\2 ?(\d{4}|\d\d)\b")
_SUMMARY = re.compile(r"total|balance|\bpending\b|\bpage \d|\bsum\b|\bbasis\b", re.IGNORECASE)
_NO_MONEY = re.compile(r"balance|\brate\b|void", re.IGNORECASE)
_NOT_POSTED = re.compile(r"pending|void|cancel|declin|fail|scheduled|reject", re.IGNORECASE)
_OUT = re.compile(r"\b(debit|dr|dbit|withdrawal)\b", re.IGNORECASE)
_IN = re.compile(r"\b(credit|cr|crdt|deposit|dslip)\b", re.IGNORECASE)
_WITH_THOUSANDS = re.compile(r"[-($]*\d{1,3},\d{3}\.\d\d\)?")
_ORDERS = {"mdy": "Month first", "dmy": "Day first", "ymd": "Year first"}


class Entry(NamedTuple):
    """A transaction. `amount` is negative where the file shows money going out or a debit.

    `escrow` is the part of it that the file shows as escrow, if the file has such a column.
    """

    line: int
    date: date
    amount: Decimal
    payee: str = ""
    text: str = ""
    account: str = ""
    escrow: Decimal | None = None
    posted: bool = True


class Question(Exception):
    """Text that reads in more than one way. `answers` are the values of `field`, in words."""

    def __init__(self, field: str, message: str, answers: dict[str, str]) -> None:
        super().__init__(message)
        self.field, self.message, self.answers = field, message, answers


class Activity(NamedTuple):
    """`entries` are oldest first. `unread` says what is wrong with each line that is left out."""

    entries: list[Entry]
    unread: list[str]
    layout: Layout


class _Row(NamedTuple):
    line: int
    cells: list[str]
    section: str


@exact
def read(
    content: str,
    order: str = "",
    mark: str = "",
    date_column: int | None = None,
    amount_column: int | None = None,
) -> Activity:
    """Raises Unreadable, or a Question that `order` or `mark` settles."""
    if UNCALCULATED in content:
        raise uncalculated()
    grid = cells.grid(content)
    layout = columns.find(grid, date_column, amount_column)
    rows, unread = _dated_rows(grid, layout)
    written = [layout.cell(row.cells, "date") for row in rows]
    order = _order(written, order)
    mark = _mark([layout.cell(row.cells, role) for row in rows for role in layout.money], mark)
    entries = []
    for row, cell in zip(rows, written, strict=True):
        try:
            if entry := _entry(row, _day(cell, order), layout, mark):
                entries.append(entry)
        except Unreadable as error:
            unread[row.line] = str(error)
    said = [f"Line {line:,}: {why}" for line, why in sorted(unread.items())]
    if not entries:
        raise Unreadable(" ".join(["No payments were found.", *said[:2]]))
    entries = _signed(entries, {row.line: layout.cell(row.cells, "type") for row in rows})
    if entries[0].date > entries[-1].date:
        entries.reverse()
    return Activity(sorted(entries, key=lambda entry: entry.date), said, layout)


def _dated_rows(grid: list[list[str]], layout: Layout) -> tuple[list[_Row], dict[int, str]]:
    """The rows with a date, each under the heading of its account in a QuickBooks report."""
    rows, unread, section = [], {}, ""
    for line, row in enumerate(grid[layout.first :], layout.first + 1):
        cell, text = layout.cell(row, "date"), " ".join(filter(None, row))
        amounts = (layout.cell(row, role) for role in layout.money)
        if dates.is_date(cell) or dates.is_serial(cell):
            rows.append(_Row(line, row, section))
        elif _SUMMARY.search(text):
            continue
        elif any(map(numbers.is_figure, amounts)):
            unread[line] = f"{words.quoted(cell)} is not a date." if cell else "It has no date."
        elif not layout.first and (rows or text[:1].isdigit()) and re.search(r"\d", text):
            unread[line] = f"{words.quoted(text)} is not a date and an amount."
        elif layout.first and len([each for each in row if re.search(r"[^\W\d]", each)]) == 1:
            section = next(filter(None, row))
    return rows, unread


def _order(written: Sequence[str], chosen: str) -> str:
    """Only a date that cannot be read the other way settles it. Even spacing does not."""
    unsure = {cell: match for cell in written if (match := _NUMERIC.match(cell))}
    short = all(len(m[1]) == len(m[3]) == 2 and m[2] != "/" for m in unsure.values())
    orders = ["mdy", "dmy", "ymd"] if short else ["mdy", "dmy"]
    if chosen in orders or not unsure:
        return chosen if chosen in orders else "mdy"
    ways = {order: [dates.read(cell, order) for cell in unsure] for order in orders}
    real = {order: sum(map(bool, days)) for order, days in ways.items()}
    best = [order for order in orders if real[order] == max(real.values())]
    readings = zip(unsure, *(ways[order] for order in best), strict=True)
    telling = next((cell for cell, *days in readings if len(set(days)) > 1), None)
    if telling is None:
        return best[0]
    answers = {order: f"{_ORDERS[order]}: {_span(ways[order])}" for order in best}
    message = f"Which way are dates such as {words.quoted(telling)} written?"
    raise Question("date_order", message, answers)


def _span(days: Sequence[date | None]) -> str:
    real = sorted(filter(None, days))
    return " to ".join(map(words.day, dict.fromkeys(real[:1] + real[-1:])))


def _mark(amounts: Sequence[str], chosen: str) -> str:
    if chosen in numbers.MARKS:
        return chosen
    if votes := numbers.votes(amounts):
        return votes.most_common(1)[0][0]
    # No payment has three decimals, but 5.551 is too easily a slip to be taken for thousands.
    for cell in amounts:
        if "." in cell and len(numbers.marks(cell)) == 2:
            answers = {m: words.amount(abs(numbers.read(cell, m) or ZERO)) for m in numbers.MARKS}
            raise Question("decimal_mark", f"How much is {words.quoted(cell)}?", answers)
    return "point"


def _day(cell: str, order: str) -> date:
    if dates.has_no_day(cell):
        raise Unreadable(f"{words.quoted(cell)} is not a full date, and interest runs to the day.")
    if day := dates.read(cell, order):
        return day
    way = f" with the {_ORDERS[order].lower()}" if _NUMERIC.match(cell) else ""
    raise Unreadable(f"There is no such date as {words.quoted(cell)}{way}.")


def _amount(cell: str, mark: str) -> Decimal:
    if numbers.is_blank(cell):
        return ZERO
    value = numbers.read(cell, mark)
    if value is None or "%" in cell or abs(value) > MAX_AMOUNT:
        raise Unreadable(f"{words.quoted(cell)} is not an amount.")
    return -abs(cents(value)) if cell.endswith("DR") else cents(value)


def _check_not_split(row: _Row, layout: Layout) -> None:
    """Refuse an amount whose comma for thousands was taken to end its cell."""
    place = layout.roles[layout.money[0]][0]
    pair = row.cells[place : place + 2]
    has_extra_cell = not any(layout.titles[len(row.cells) - 1 :])
    joined = ",".join(pair)
    if has_extra_cell and len(pair) == 2 and _WITH_THOUSANDS.fullmatch(joined):
        raise Unreadable(
            f"{words.quoted(joined)} falls in two cells. Take the comma out, or put "
            "the amount in quotation marks."
        )


def _amount_and_escrow(row: _Row, layout: Layout, mark: str) -> tuple[Decimal, Decimal | None]:
    """The escrow is the part of the amount that is escrow, or None without such a column."""

    def figure(role: Role) -> Decimal:
        return _amount(layout.cell(row.cells, role), mark)

    def sum_of_parts() -> Decimal:
        return figure("principal") + figure("interest") + figure("fees")

    escrow = abs(figure("escrow")) if "escrow" in layout.roles else None
    if layout.money == ("out", "in"):
        amount = figure("in") + (figure("out") if layout.out_is_signed else -figure("out"))
    elif layout.money == ("principal", "interest"):
        amount = sum_of_parts()
    else:
        amount = figure(layout.money[0])
    if escrow and abs(amount) == abs(sum_of_parts()):
        escrow = ZERO  # The amount is without it already.
    return amount, escrow


def _entry(row: _Row, day: date, layout: Layout, mark: str) -> Entry | None:
    def said(*roles: Role) -> str:
        places = (place for role in roles for place in layout.roles.get(role, ()))
        found = (row.cells[place] for place in places if place < len(row.cells))
        return " ".join(dict.fromkeys(filter(None, found)))

    _check_not_split(row, layout)
    amount, escrow = _amount_and_escrow(row, layout, mark)
    text = said("payee", "memo", "type")
    blank = all(numbers.is_blank(layout.cell(row.cells, role)) for role in layout.money)
    if blank and not amount and not _NO_MONEY.search(text):
        raise Unreadable("It has no amount.")
    if not amount:
        return None
    payee = said("payee") or layout.cell(row.cells, "memo") or text
    account = row.section or said("account")
    posted = not _NOT_POSTED.search(said("status"))
    return Entry(row.line, day, amount, payee, text, account, escrow, posted)


def _signed(entries: list[Entry], types: dict[int, str]) -> list[Entry]:
    """Some banks write every amount as positive, and its direction in another column."""
    if any(entry.amount < 0 for entry in entries):
        return entries
    out = {line for line, kind in types.items() if _OUT.search(kind) and not _IN.search(kind)}
    return [e._replace(amount=-e.amount) if e.line in out else e for e in entries]
