"""The schedule as an HTML table.

Rows are joined here because a template takes many times as long. Cells hold only figures, dates
and our own words, never a user's text.
"""

from bisect import bisect_right
from collections.abc import Container, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from django.utils.safestring import SafeString, mark_safe

from calculator.loan import row_states
from calculator.loan.columns import (
    A_CENT_APART,
    Column,
    ColumnKey,
    misses_a_cent,
    money_columns,
    rate_moves,
    rate_varies,
    row_name,
)
from calculator.loan.row_states import Gap, Look, State
from calculator.text import formatting
from engine import Row, Schedule
from engine.basics import words
from engine.basics.money import ZERO, exact

# Past this, the browser is told to lay out only the years in view.
_LONG_ROWS = 400
_MAIN: tuple[ColumnKey, ...] = ("payment", "interest", "principal", "balance")
# A phone has headings for the main columns only, so the others' cells carry their names.
_NAMED = '<td data-name="{}">'
# On a phone this covers a year's total, and the style sheet shows the year's rows while it is open.
_OPENER = '<details{}><summary aria-label="Payments in {}"></summary></details>'
_NARROW_CHARACTERS = 88
_LAPTOP_PIXELS = 950
_PLANNED = State(Look.PLANNED)


class Heading(NamedTuple):
    title: str
    on_phones: bool


class ScheduleTable(NamedTuple):
    """What schedule/_table.html is given. A flag is named for the class that it adds."""

    headings: list[Heading]
    body: SafeString
    long: bool
    wide: bool
    fits: bool
    folding: bool
    tagged: bool
    # How many columns stand before the amounts.
    lead: int
    # The room that an amount needs, in characters.
    digits: int
    # Whether any payment moved to a business day, and whether any row has a new rate.
    moved: bool
    changed: bool
    rounding: str


@exact
def schedule_table(
    schedule: Schedule, upcoming: int | None = None, years_only: bool = False
) -> ScheduleTable:
    """`upcoming` is the index of the next payment's row, which is marked."""
    body = _Body(schedule, upcoming)
    lead, amounts = len(body.lead), len(body.columns)
    tagged = bool(schedule.loan.as_paid_through or schedule.loan.skips)
    largest = max(schedule.total_paid, *(row.balance for row in schedule.rows))
    widest = len(words.amount(largest)) + 2
    characters = widest * amounts + 8 * (lead + 1 if tagged else lead)
    return ScheduleTable(
        headings=body.lead + [Heading(each.title, each.key in _MAIN) for each in body.columns],
        body=mark_safe(body.years() if years_only else body.rows_and_years()),
        long=len(schedule.rows) > _LONG_ROWS and not years_only,
        wide=characters > _NARROW_CHARACTERS,
        fits=_pixels(widest, amounts, bool(body.rates), tagged) <= _LAPTOP_PIXELS,
        folding=widest <= 16,
        tagged=tagged,
        lead=lead,
        digits=next((size for size in (12, 14, 16, 18, 22) if widest <= size), 30),
        moved=bool(body.moved_dates),
        changed=bool(body.new_rates),
        rounding=A_CENT_APART if misses_a_cent(schedule) else "",
    )


def _pixels(widest: int, amounts: int, has_rates: bool, tagged: bool) -> float:
    """The width of the table, from the characters of its widest amount."""
    width = 220 + max(100, 7.3 * widest) * amounts
    if has_rates:
        width += 92
    if tagged:
        width += 72
    return width


class _Body:
    """The table's rows, with a <tbody> and a total for each year."""

    def __init__(self, schedule: Schedule, upcoming: int | None) -> None:
        self.schedule, self.upcoming = schedule, upcoming
        self.columns = money_columns(schedule)
        self.values = [list(map(column.value, schedule.rows)) for column in self.columns]
        self.new_rates = rate_moves(schedule)
        self.rates = _rates(schedule.rows, self.new_rates) if rate_varies(schedule) else []
        self.lead = [Heading(title, on_phones=True) for title in ("No.", "Date", "Days")]
        if self.rates:
            self.lead.append(Heading("Rate", on_phones=False))
        dates = zip(schedule.periods.paid, schedule.periods.due, strict=True)
        self.moved_dates = {paid for paid, due in dates if paid != due}

    def years(self) -> str:
        html = [f"<tbody>{self._year_total(*year)}" for year in self._indexes_by_year()]
        return "".join(html) + self._foot()

    def rows_and_years(self) -> str:
        states, amounts = row_states.states(self.schedule), self._amount_cells()
        above = _interruptions(self.schedule, len(self.lead) + len(self.columns))
        open_year = self.schedule.rows[self.upcoming or 0].date.year
        html = []
        for year, indexes in self._indexes_by_year():
            html.append("<tbody>")
            for index in indexes:
                html += [each.html for each in above.pop(index, ())]
                html.append(self._lead_cells(index, states.get(index, _PLANNED)) + amounts[index])
            # A payment missed late in the year belongs above that year's total.
            following = above.get(indexes[-1] + 1, [])
            while following and following[0].date.year <= year:
                html.append(following.pop(0).html)
            opener = _OPENER.format(" open" if year == open_year else "", year)
            html.append(self._year_total(year, indexes, opener))
        return "".join(html) + self._foot()

    def _indexes_by_year(self) -> list[tuple[int, list[int]]]:
        rows = self.schedule.rows
        groups = groupby(range(len(rows)), key=lambda index: rows[index].date.year)
        return [(year, list(indexes)) for year, indexes in groups]

    def _amount_cells(self) -> list[str]:
        """For each row, all of its cells of money."""
        rows, skipped = self.schedule.rows, self.schedule.skipped
        idle = {i for i, row in enumerate(rows) if row.number is None or row.number in skipped}
        by_column = (
            _cells(column, values, idle)
            for column, values in zip(self.columns, self.values, strict=True)
        )
        return list(map("".join, zip(*by_column, strict=True)))

    def _lead_cells(self, index: int, state: State) -> str:
        schedule, row = self.schedule, self.schedule.rows[index]
        look, tag = state.look, state.tag
        if not look and (row.extra or (index in self.new_rates and not schedule.loan.index)):
            look = Look.EVENT
        mark = f' class="{look}"' if look else ""
        if index == self.upcoming:
            mark = ' class="upcoming" id="next-payment"'
        if row.principal and row.payment != schedule.rows[max(index - 1, 0)].payment:
            # A phone has no column for the payment, so it shows each new amount under its row.
            mark = f' data-payment="{words.amount(row.payment)}"{mark}'
        moved = row.number and row.date in self.moved_dates and not schedule.is_made(row)
        return (
            f'<tr{mark}><td><button name="row" value="{index}">{row_name(row)}</button>'
            f"<td>{words.day(row.date)}{'*' if moved else ''}{_tag(tag)}<td>{row.days or ''}"
            f"{self.rates[index] if self.rates else ''}"
        )

    def _year_total(self, year: int, indexes: list[int], opener: str = "") -> str:
        return self._total(f"{year} total{opener}", indexes[0], indexes[-1] + 1)

    def _foot(self) -> str:
        return f"<tfoot>{self._total('Total', 0, len(self.schedule.rows))}"

    def _total(self, label: str, first: int, stop: int) -> str:
        html = [f'<tr class="sum"><th scope="row" colspan="{len(self.lead)}">{label}']
        for column, values in zip(self.columns, self.values, strict=True):
            amount = sum(values[first:stop], ZERO) if column.summed else values[stop - 1]
            html += _cells(column, [amount])
        return "".join(html)


def _cells(column: Column, amounts: list[Decimal], idle: Container[int] = ()) -> list[str]:
    """One column. Nothing is a dash, but in the main columns only on the `idle` rows."""
    if column.key in _MAIN:
        return [
            f"<td>{words.amount(a) if a or i not in idle else '–'}" for i, a in enumerate(amounts)
        ]
    named = _NAMED.format(column.title)
    return [named + words.amount(a) if a else '<td class="nil">–' for a in amounts]


def _rates(rows: Sequence[Row], changed: set[int]) -> list[str]:
    """Each row's cell, all with the same decimals so that they line up."""
    rates = {row.rate for row in rows}
    places = max(map(formatting.decimals, rates))
    new, same = f"{_NAMED.format('Rate')}◆ ", '<td class="nil">'
    return [
        f"{new if index in changed else same}{row.rate:.{places}f}%"
        for index, row in enumerate(rows)
    ]


class _Interruption(NamedTuple):
    date: date
    html: str


def _interruptions(schedule: Schedule, width: int) -> dict[int, list[_Interruption]]:
    """What stands above a row, by its index: missed payments, and the end of the history."""
    through, rows = schedule.loan.as_paid_through, schedule.rows
    if not through:
        return {}
    found = {
        index: [_Interruption(gap.installment.due, _gap(gap, width)) for gap in gaps]
        for index, gaps in row_states.gaps(schedule).items()
    }
    planned = bisect_right(rows, through, key=lambda row: row.date)
    if planned < len(rows):
        divider = f'<tr class="divider"><td colspan="{width}">{_after_history(schedule, through)}'
        found.setdefault(planned, []).append(_Interruption(rows[planned].date, divider))
    return found


def _after_history(schedule: Schedule, through: date) -> str:
    entered = f"Payments made are entered through {words.day(through)}."
    if schedule.is_overdue:
        return (
            f"<b>Matured and unpaid.</b> {entered} The last row is the payoff on the next day, "
            "not a scheduled payment."
        )
    if any(each.unpaid and each.due <= through for each in schedule.installments):
        entered += " The past-due amount is added to the next payment."
    return f"<b>Still to come.</b> {entered}"


def _gap(gap: Gap, width: int) -> str:
    return (
        f'<tr class="gap {gap.state.look}"><td>{gap.installment.number}'
        f"<td>{words.day(gap.installment.due)}{_tag(gap.state.tag)}"
        f'<td colspan="{width - 2}">{gap.says}'
    )


def _tag(text: str) -> str:
    return text and f' <span class="tag">{text}</span>'
