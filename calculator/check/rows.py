"""The lender's rows as they were checked: their headline figures, and each row's result."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from calculator.check.report import State, cell
from calculator.check.workings import MOST_WRONG_ROWS
from calculator.loan import labels, wording
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine.basics import words
from engine.basics.money import ZERO, exact
from engine.check import Audit
from engine.check.findings import Checked
from engine.check.states import Interest

# Beyond these, only the rows that differ are listed.
MOST_ROWS = 400
_TITLES = {
    "date": "Date",
    "opening": "Opening",
    "draw": "Advance",
    "payment": "Payment",
    "interest": "Interest",
    "principal": "Principal",
    "extra": "Extra",
    "premium": "Penalty",
    "charge": "Charges",
    "unpaid": "Unpaid",
    "balance": "Balance",
}


class Cell(NamedTuple):
    """`ours` is blank unless the cell differs."""

    column: str
    theirs: str
    ours: str


class Row(NamedTuple):
    """One of the lender's rows, and its `result` in a word or two."""

    cells: list[Cell]
    state: State
    result: str


class Table(NamedTuple):
    titles: dict[str, str]
    rows: list[Row]
    unlisted: int


def table(audit: Audit, rows: Iterable[Checked] | None = None) -> Table:
    """The given rows or, by default, as many as a page can hold."""
    if rows is None:
        kept = set(map(id, (*audit.rows[:MOST_ROWS], *audit.wrong[:MOST_WRONG_ROWS])))
        rows = (row for row in audit.rows if id(row) in kept)
    lines = [row.line for row in audit.rows]
    blamed = {difference.column for row in audit.wrong for difference in row.differences}
    titles = {
        name: title
        for name, title in _TITLES.items()
        if name in blamed
        or (name != "charge" and any(getattr(line, name) is not None for line in lines))
    }
    # A history's rows go by their dates, unless the lender numbers them.
    if not audit.is_history or "date" not in titles or any(line.number for line in lines):
        titles = {"number": "No.", **titles}
    shown = [Row([_cell(audit, row, name) for name in titles], *_result(row)) for row in rows]
    return Table(titles, shown, len(lines) - len(shown))


def _cell(audit: Audit, row: Checked, column: str) -> Cell:
    if column == "number":
        number = audit.number(row)
        return Cell(column, "–" if number is None else str(number), "")
    value = getattr(row.line, column)
    ours = next((cell(each.ours) for each in row.differences if each.column == column), "")
    return Cell(column, "" if value is None else cell(value), ours)


def _result(row: Checked) -> tuple[State, str]:
    if row.differences:
        return "broken", "Differs"
    if row.interest == Interest.HELD:
        return "held", f"Rounding, {formatting.signed(row.rounding)}" if row.rounding else "Matches"
    if row.interest == Interest.DOUBTFUL:
        return "open", "In doubt"
    return "open", "No interest" if row.line.interest == 0 else "Interest not tested"


@exact
def key_figures(audit: Audit, currency: str) -> list[Figure]:
    total, tested = len(audit.rows), len(audit.having(Interest.HELD) + audit.having(Interest.WRONG))
    found = list(_costs(audit, currency))
    if audit.wrong and len(found) < 2:
        found.append(Figure("Rows that differ", f"{len(audit.wrong):,}", f"of {total:,}"))
    if not audit.wrong and all(row.line.interest is not None for row in audit.rows):
        charged = sum((row.line.interest or ZERO for row in audit.rows), ZERO)
        found.append(Figure("Interest shown", formatting.money(charged, currency), _span(audit)))
    found.append(Figure("Interest tested in", f"{tested:,} of {total:,}", "rows"))
    if (loan := audit.loan) and tested:
        changes = loan.rate_changes and f", then {words.plural(len(loan.rate_changes), 'change')}"
        basis = f"on {labels.DAY_COUNT[loan.day_count]}{changes or ''}"
        found.append(Figure("Rate charged", wording.rate(loan), basis))
    return found


def _costs(audit: Audit, currency: str) -> Iterator[Figure]:
    def money(gap: Decimal) -> str:
        return formatting.money(abs(gap), currency)

    if audit.note:
        if gap := audit.extra_cost:
            label = f"{'More' if gap > 0 else 'Less'} than your note"
            yield Figure(label, money(gap), "in interest, over the whole loan")
    elif gap := audit.total_difference("interest"):
        rows = words.plural(len(audit.having(Interest.WRONG)) or len(audit.wrong), "row")
        yield Figure(f"Too {'much' if gap > 0 else 'little'} interest", money(gap), f"in {rows}")
        if since := audit.cost_since:
            note = f"with {money(since)} of interest on it"
            yield Figure("Total effect", money(gap + since), note)


def _span(audit: Audit) -> str:
    days = [row.line.date for row in audit.rows if row.line.date]
    return f"{words.day(days[0])} to {words.day(days[-1])}" if days else "in these rows"
