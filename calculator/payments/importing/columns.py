"""Finds a history's titles, and which columns hold its dates, amounts and descriptions."""

import re
from collections import Counter
from typing import NamedTuple

from calculator.tabular import dates, numbers
from calculator.tabular.cells import is_dated, is_value
from calculator.tabular.limits import Grid, Unreadable

_SAMPLE = 200
# A title takes the first role that it matches. Of two in one role, the earlier pattern is used.
_TITLES = [
    (role, re.compile(pattern))
    for role, pattern in (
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
]
_MONEY = ("amount", "out", "in", "principal", "interest")


class Layout(NamedTuple):
    """`first` is the index of the row after the titles. `roles` lists columns, best first."""

    titles: list[str]
    first: int
    roles: dict[str, list[int]]
    # Some banks put a minus before what their column of debits holds.
    out_is_signed: bool = False

    def place(self, role: str) -> int | None:
        return next(iter(self.roles.get(role, ())), None)

    def cell(self, row: list[str], role: str) -> str:
        place = self.place(role)
        return row[place] if place is not None and place < len(row) else ""

    def name(self, place: int) -> str:
        return self.titles[place] or f"Column {place + 1}"

    @property
    def money(self) -> tuple[str, ...]:
        """The roles that the amount comes from."""
        for found in (("out", "in"), ("amount",), ("principal", "interest"), ("out",), ("in",)):
            if all(role in self.roles for role in found):
                return found
        return ("principal",) if "principal" in self.roles else ()


def find(grid: Grid, date: int | None = None, amount: int | None = None) -> Layout:
    """`date` and `amount` are columns that the user chose."""
    first, titles = _titles(grid)
    rows = [row for row in grid[first:] if len(row) > 1]
    width = max(map(len, [titles, *rows]))
    rows = [row + [""] * (width - len(row)) for row in rows[:: len(rows) // _SAMPLE + 1]]
    columns = [[row[place] for row in rows if row[place]] for place in range(width)]
    titles = titles + [""] * (width - len(titles))
    roles = _roles(titles)
    roles["date"] = [place for place in roles.get("date", ()) if columns[place]]
    if "in" in roles and "out" not in roles and "amount" in roles:
        # Beside Deposit or Charge, QuickBooks' Payment is money going out.
        paid = [place for place in roles["amount"] if "payment" in titles[place].lower()]
        roles["out" if paid else "in"] = paid
    if date is not None and date < width:
        roles["date"] = [date]
    if amount is not None and amount < width:
        roles = {role: at for role, at in roles.items() if role not in _MONEY} | {
            "amount": [amount]
        }
    layout = Layout(titles, first, {role: places for role, places in roles.items() if places})
    _fill_in(layout, columns)
    out = [cell for place in layout.roles.get("out", [])[:1] for cell in columns[place]]
    minus = [bool(re.search(r"[-(]", cell)) for cell in out if re.search(r"[1-9]", cell)]
    return layout._replace(out_is_signed=2 * sum(minus) > len(minus))


def _roles(titles: list[str]) -> dict[str, list[int]]:
    ranked = []
    for place, title in enumerate(titles):
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).lower()
        plain = " ".join(re.findall(r"[^\W_]+|#", spaced))
        matches = (n for n, (_, pattern) in enumerate(_TITLES) if pattern.search(plain))
        if (rank := next(matches, None)) is not None:
            ranked.append((rank, place))
    roles: dict[str, list[int]] = {}
    for rank, place in sorted(ranked):
        roles.setdefault(_TITLES[rank][0], []).append(place)
    return roles


def names_date_and_money(titles: list[str]) -> bool:
    roles = _roles(titles)
    return "date" in roles and any(role in roles for role in _MONEY)


def _titles(grid: Grid) -> tuple[int, list[str]]:
    """Known titles anywhere above the rows or, failing that, the words just above them."""
    above: tuple[int, list[str]] = 0, []
    dated = 0
    for index, row in enumerate(grid):
        if is_dated(row):
            dated += 1
            if dated > 10:
                break
        elif sum(map(bool, row)) > 1 and not any(map(is_value, row)):
            if names_date_and_money(row):
                return index + 1, row
            above = above if dated else (index + 1, row)
    return above


def _fill_in(layout: Layout, columns: list[list[str]]) -> None:
    """Tell from their cells the columns that no title names."""
    roles = layout.roles
    taken = {place for places in roles.values() for place in places}
    free = {place: cells for place, cells in enumerate(columns) if place not in taken and cells}
    if "date" not in roles:
        counts = Counter({at: sum(map(dates.is_date, cells)) for at, cells in free.items()})
        serials = [at for at, cells in free.items() if all(map(dates.is_serial, cells))]
        if not (found := [at for at, _ in (+counts).most_common(1)] or serials[:1]):
            raise Unreadable(_NOTHING)
        roles["date"] = found
    free.pop(roles["date"][0], None)
    if not layout.money:
        figured = [
            at for at, cells in free.items() if 2 * sum(map(numbers.is_figure, cells)) >= len(cells)
        ]
        if not figured:
            raise Unreadable(_NOTHING)
        # Amounts have cents or signs where check numbers do not, and come before a balance.
        monied = [at for at in figured if any(not cell.isdigit() for cell in free[at])]
        counting = [at for at in figured if len(set(free[at])) == len(free[at]) > 2]
        roles["amount"] = (monied or [at for at in figured if at not in counting] or figured)[:1]
    if "payee" not in roles and "memo" not in roles:
        worded = [at for at, cells in free.items() if not any(map(is_value, cells))]
        if worded := [at for at in worded if any(re.search(r"[^\W\d]{3}", c) for c in free[at])]:
            roles["memo"] = worded


_NOTHING = (
    "No payments were found. Each needs a line with its date and amount, such as 2/1/2024 5,551.03."
)
