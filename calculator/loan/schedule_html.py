"""The schedule as an HTML table.

Rows are joined here because a template takes many times as long. Cells hold only figures, dates
and our own words, never a user's text.
"""

from bisect import bisect_right
from collections.abc import Container, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.utils.safestring import mark_safe

from calculator.loan import row_states
from calculator.loan.columns import (
    A_CENT_APART,
    misses_a_cent,
    money_columns,
    rate_moves,
    rate_varies,
    row_name,
)
from calculator.loan.row_states import Gap, State
from engine import Row, Schedule
from engine.basics import words
from engine.basics.money import ZERO, exact

# Past this, the browser is told to lay out only the years in view.
_LONG_ROWS = 400
_MAIN = ("Payment", "Interest", "Principal", "Balance")
# A phone has headings for the main columns only, so the others' cells carry their names.
_NAMED = '<td data-name="{}">'
_PLANNED = State("")


@exact
def schedule_table(
    schedule: Schedule, upcoming: int | None = None, years_only: bool = False
) -> dict[str, Any]:
    """`upcoming` is the index of the next payment's row, which is marked."""
    loan, rows, columns = schedule.loan, schedule.rows, money_columns(schedule)
    values = [list(map(column.value, rows)) for column in columns]
    changed = rate_moves(schedule)
    rates = _rates(rows, changed) if rate_varies(schedule) else []
    lead = 4 if rates else 3
    periods = schedule.periods
    moved = {paid for paid, due in zip(periods.paid, periods.due, strict=True) if paid != due}
    states, above = row_states.states(schedule), _interruptions(schedule, lead + len(columns))
    idle = {i for i, row in enumerate(rows) if row.number is None or row.number in schedule.skipped}
    cells = (_cells(column.title, v, idle) for column, v in zip(columns, values, strict=True))
    amounts = [] if years_only else list(map("".join, zip(*cells, strict=True)))

    def line(index: int) -> str:
        row, (look, tag) = rows[index], states.get(index, _PLANNED)
        if not look and (row.extra or (index in changed and not loan.index)):
            look = "event"
        mark = f' class="{look}"' if look else ""
        if index == upcoming:
            mark = ' class="upcoming" id="next-payment"'
        star = "*" if row.number and row.date in moved and not schedule.is_made(row) else ""
        return (
            f'<tr{mark}><td><button name="row" value="{index}">{row_name(row)}</button>'
            f"<td>{words.day(row.date)}{star}{_tag(tag)}<td>{row.days or ''}"
            f"{rates[index] if rates else ''}{amounts[index]}"
        )

    def total(label: str, first: int, stop: int) -> str:
        sums = "".join(
            _cells(column.title, [sum(v[first:stop], ZERO) if column.summed else v[stop - 1]])[0]
            for column, v in zip(columns, values, strict=True)
        )
        return f'<tr class="sum"><th scope="row" colspan="{lead}">{label}{sums}'

    html = []
    for year, group in groupby(range(len(rows)), key=lambda index: rows[index].date.year):
        indexes = list(group)
        html.append("<tbody>")
        if not years_only:
            for index in indexes:
                html += [text for _, text in above.pop(index, ())]
                html.append(line(index))
            # A payment missed late in the year belongs above that year's total.
            following = above.get(indexes[-1] + 1, [])
            while following and following[0][0].year <= year:
                html.append(following.pop(0)[1])
        html.append(total(f"{year} total", indexes[0], indexes[-1] + 1))
    html.append(f"<tfoot>{total('Total', 0, len(rows))}")
    widest = len(words.amount(max(schedule.total_paid, *values[-1]))) + 2
    # `wide` is reckoned in characters, and `fits` in pixels of a laptop's page.
    tagged = bool(loan.as_paid_through or loan.skips)
    return {
        "titles": ["No.", "Date", "Days", "Rate"][:lead] + [column.title for column in columns],
        "main": ("No.", "Date", "Days", *_MAIN),
        "body": mark_safe("".join(html)),
        "long": len(rows) > _LONG_ROWS and not years_only,
        "wide": widest * len(columns) + 8 * (lead + tagged) > 88,
        "fits": max(100, 7.3 * widest) * len(columns) + 220 + 92 * (lead > 3) + 72 * tagged <= 950,
        "folding": widest <= 16,
        "tagged": tagged,
        "lead": lead,
        "digits": next((size for size in (12, 14, 16, 18, 22) if widest <= size), 30),
        "moved": bool(moved),
        "changed": bool(changed),
        "rounding": A_CENT_APART if misses_a_cent(schedule) else "",
    }


def _cells(title: str, amounts: list[Decimal], idle: Container[int] = ()) -> list[str]:
    """One column. Nothing is a dash, but in the main columns only on the `idle` rows."""
    if title in _MAIN:
        return [
            f"<td>{words.amount(a) if a or i not in idle else '–'}" for i, a in enumerate(amounts)
        ]
    named = _NAMED.format(title)
    return [named + words.amount(a) if a else '<td class="nil">–' for a in amounts]


def _rates(rows: Sequence[Row], changed: set[int]) -> list[str]:
    """Each row's cell, all with the same decimals so that they line up."""
    rates = {row.rate for row in rows}
    places = max(len(words.number(rate).partition(".")[2]) for rate in rates)
    return [
        f"{_NAMED.format('Rate')}{'◆ ' if index in changed else ''}{row.rate:.{places}f}%"
        for index, row in enumerate(rows)
    ]


def _interruptions(schedule: Schedule, width: int) -> dict[int, list[tuple[date, str]]]:
    """What stands above a row, by its index: missed payments, and the end of the history."""
    through, rows = schedule.loan.as_paid_through, schedule.rows
    if not through:
        return {}
    found = {
        index: [(gap.installment.due, _gap(gap, width)) for gap in gaps]
        for index, gaps in row_states.gaps(schedule).items()
    }
    planned = bisect_right(rows, through, key=lambda row: row.date)
    if planned < len(rows):
        behind = any(each.unpaid and each.due <= through for each in schedule.installments)
        divider = (
            f'<tr class="divider"><td colspan="{width}"><b>Still to come.</b> Payments made are '
            f"entered through {words.day(through)}."
            f"{' What is unpaid goes with the next payment.' if behind else ''}"
        )
        found.setdefault(planned, []).append((rows[planned].date, divider))
    return found


def _gap(gap: Gap, width: int) -> str:
    return (
        f'<tr class="gap {gap.state.look}"><td>{gap.installment.number}'
        f"<td>{words.day(gap.installment.due)}{_tag(gap.state.tag)}"
        f'<td colspan="{width - 2}">{gap.says}'
    )


def _tag(text: str) -> str:
    return text and f' <span class="tag">{text}</span>'
