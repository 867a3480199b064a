"""Finds a history's titles, and which columns hold its dates, amounts and descriptions."""

import re
from typing import Literal, NamedTuple

from calculator.tabular import dates, numbers
from calculator.tabular.cells import is_dated, is_value
from calculator.tabular.limits import Grid, Unreadable

Role = Literal[
    "date",
    "amount",
    "out",
    "in",
    "principal",
    "interest",
    "fees",
    "escrow",
    "balance",
    "payee",
    "memo",
    "type",
    "status",
    "account",
    "ignore",
]
Roles = dict[Role, list[int]]
# The cells that are not blank, by column.
_Columns = dict[int, list[str]]

_SAMPLE = 200
_MOST_ROWS_ABOVE_TITLES = 10
_NO_PAYMENTS = (
    "No payments were found. Each needs a line with its date and amount, such as 2/1/2024 5,551.03."
)
# A title takes the first role that it matches. Of two in one role, the earlier pattern is used.
_PATTERNS: tuple[tuple[Role, str], ...] = (
    ("balance", r"balance|\bbal\b|\bsaldo|\bsolde"),
    ("ignore", r"\b(due|next|maturity|rate|days|qty|foreign|ytd|to date)\b"),
    ("date", r"effective|date (received|paid)|(received|paid) (date|on)|payment date"),
    ("date", r"^trans\w* date"),
    ("date", r"^post(ed|ing)?( date| on)?$|date posted"),
    ("date", r"date\b|^(day|when|datum|fecha)$"),
    ("status", r"^(transaction )?status$"),
    ("ignore", r"\b(no|num|number|id|ref|reference|check|clr|status|code|method)\b|#"),
    ("type", r"type$|^details$|^(debit credit|credit debit|dr cr|cr dr)( indicator)?$"),
    ("escrow", r"escrow|impound"),
    ("principal", r"principal"),
    ("interest", r"interest"),
    ("fees", r"\b(fees?|late charges?)\b"),
    ("out", r"withdrawal|\bdebits?\b|decrease|(money|paid) out|outflow|^spent$"),
    (
        "in",
        r"deposit|\bcredits?\b|increase|(money|paid) in|inflow|\b(draws?|advances?|charges?)\b",
    ),
    ("amount", r"^total( amount| payment| paid)?$"),
    ("amount", r"amount|\bamt\b|^(betrag|importe|montant)"),
    ("amount", r"^(loan )?(payments?|pmt|paid|received)( made| received)?( usd)?$"),
    ("payee", r"^(payee|name|vendor|merchant)( name)?$"),
    ("memo", r"descr|memo|narrat|particulars|^(transaction|activity|action|notes?|comments?)$"),
    ("account", r"^(account|loan)( full)?( name)?$|^distribution account$"),
)
_TITLES = [(role, re.compile(pattern)) for role, pattern in _PATTERNS]
_MONEY: tuple[Role, ...] = ("amount", "out", "in", "principal", "interest")
# Where a row's amount may come from, best first.
_AMOUNT_SOURCES: tuple[tuple[Role, ...], ...] = (
    ("out", "in"),
    ("amount",),
    ("principal", "interest"),
    ("out",),
    ("in",),
    ("principal",),
)


class Layout(NamedTuple):
    """`first` is the index of the row after the titles. `roles` lists columns, best first."""

    titles: list[str]
    first: int
    roles: Roles
    # Some banks put a minus before what their column of debits holds.
    out_is_signed: bool = False

    def place(self, role: Role) -> int | None:
        return next(iter(self.roles.get(role, ())), None)

    def cell(self, row: list[str], role: Role) -> str:
        place = self.place(role)
        return row[place] if place is not None and place < len(row) else ""

    def name(self, place: int) -> str:
        return self.titles[place] or f"Column {place + 1}"

    @property
    def money(self) -> tuple[Role, ...]:
        """The roles that the amount comes from."""
        return _amount_source(self.roles)


def find(grid: Grid, date: int | None = None, amount: int | None = None) -> Layout:
    """`date` and `amount` are columns that the user chose."""
    first, titles = _header(grid)
    columns = _sampled_columns(grid[first:], len(titles))
    titles = titles + [""] * (len(columns) - len(titles))
    roles = _roles_by_title(titles)
    roles["date"] = [place for place in roles.get("date", ()) if columns[place]]
    _read_payment_as_outflow(roles, titles)
    if date is not None and date < len(columns):
        roles["date"] = [date]
    if amount is not None and amount < len(columns):
        roles = {role: places for role, places in roles.items() if role not in _MONEY}
        roles["amount"] = [amount]
    roles = {role: places for role, places in roles.items() if places}
    _add_untitled_roles(roles, columns)
    out_is_signed = "out" in roles and _mostly_negative(columns[roles["out"][0]])
    return Layout(titles, first, roles, out_is_signed)


def names_date_and_money(titles: list[str]) -> bool:
    roles = _roles_by_title(titles)
    return "date" in roles and any(role in roles for role in _MONEY)


def _amount_source(roles: Roles) -> tuple[Role, ...]:
    return next((source for source in _AMOUNT_SOURCES if roles.keys() >= set(source)), ())


def _header(grid: Grid) -> tuple[int, list[str]]:
    """The index of the row after the titles, and the titles.

    They are known titles anywhere above the rows or, failing that, the words just above them.
    """
    above: tuple[int, list[str]] = 0, []
    dated_rows = 0
    for index, row in enumerate(grid):
        if is_dated(row):
            dated_rows += 1
            if dated_rows > _MOST_ROWS_ABOVE_TITLES:
                break
        elif sum(map(bool, row)) > 1 and not any(map(is_value, row)):
            if names_date_and_money(row):
                return index + 1, row
            if not dated_rows:
                above = index + 1, row
    return above


def _sampled_columns(grid: Grid, least_width: int) -> _Columns:
    rows = [row for row in grid if len(row) > 1]
    width = max([least_width, *map(len, rows)])
    sample = rows[:: len(rows) // _SAMPLE + 1]
    return {
        place: [row[place] for row in sample if place < len(row) and row[place]]
        for place in range(width)
    }


def _roles_by_title(titles: list[str]) -> Roles:
    matched = []
    for place, title in enumerate(titles):
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).lower()
        plain = " ".join(re.findall(r"[^\W_]+|#", spaced))
        for rank, (role, pattern) in enumerate(_TITLES):
            if pattern.search(plain):
                matched.append((rank, place, role))
                break
    roles: Roles = {}
    for _, place, role in sorted(matched):
        roles.setdefault(role, []).append(place)
    return roles


def _read_payment_as_outflow(roles: Roles, titles: list[str]) -> None:
    """Beside Deposit or Charge, QuickBooks' Payment is money going out. An Amount has both."""
    if "in" not in roles or "out" in roles or "amount" not in roles:
        return
    if payments := [place for place in roles["amount"] if "payment" in titles[place].lower()]:
        roles["out"] = payments
    else:
        del roles["in"]


def _mostly_negative(cells: list[str]) -> bool:
    nonzero = [cell for cell in cells if re.search(r"[1-9]", cell)]
    negative = [cell for cell in nonzero if re.search(r"[-(]", cell)]
    return 2 * len(negative) > len(nonzero)


def _add_untitled_roles(roles: Roles, columns: _Columns) -> None:
    """Tell from their cells the columns that no title names."""
    taken = {place for places in roles.values() for place in places}
    free = {place: cells for place, cells in columns.items() if place not in taken and cells}
    if "date" not in roles:
        roles["date"] = [_date_column(free)]
    free.pop(roles["date"][0], None)
    if not _amount_source(roles):
        roles["amount"] = [_amount_column(free)]
    described = "payee" in roles or "memo" in roles
    if not described and (worded := [place for place in free if _is_words(free[place])]):
        roles["memo"] = worded


def _date_column(columns: _Columns) -> int:
    counts = {place: sum(map(dates.is_date, cells)) for place, cells in columns.items()}
    if any(counts.values()):
        return max(counts, key=lambda place: counts[place])
    for place, cells in columns.items():
        if all(map(dates.is_serial, cells)):
            return place
    raise Unreadable(_NO_PAYMENTS)


def _amount_column(columns: _Columns) -> int:
    """Amounts have cents or signs where check numbers do not, and come before a balance."""
    figures = [place for place, cells in columns.items() if _is_figures(cells)]
    if not figures:
        raise Unreadable(_NO_PAYMENTS)
    with_cents = [place for place in figures if not all(map(str.isdigit, columns[place]))]
    repeating = [place for place in figures if not _never_repeats(columns[place])]
    return (with_cents or repeating or figures)[0]


def _is_figures(cells: list[str]) -> bool:
    return 2 * sum(map(numbers.is_figure, cells)) >= len(cells)


def _never_repeats(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) > 2


def _is_words(cells: list[str]) -> bool:
    has_word = any(re.search(r"[^\W\d]{3}", cell) for cell in cells)
    return has_word and not any(map(is_value, cells))
