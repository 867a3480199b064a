"""A schedule's rows as a file lists them, with the installments that were missed."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from heapq import merge
from itertools import chain
from typing import NamedTuple

from calculator.loan import row_states
from engine import Loan, Row, Schedule
from engine.amortization.schedule import Installment
from engine.basics.money import ZERO
from engine.terms.floating import Reset
from engine.terms.index_values import IndexValues

LATE, MISSED, SKIPPED, TO_COME = "Paid late", "Missed", "Skipped", "To come"
OWED = "Still owed"
FIXED, PUBLISHED, OWN, ASSUMED = "Fixed", "Published", "Your value", "Assumed"
_BOUNDS = {
    "index_floor": "Index floor",
    "rate_step": "Rounding",
    "reset_cap": "Cap",
    "floor": "Floor",
    "ceiling": "Ceiling",
    "zero": "Not below 0",
}
_DAY = timedelta(1)


class Entry(NamedTuple):
    """`place` is the row's index in the schedule. A missed installment has none, and pays 0."""

    row: Row
    place: int | None
    status: str

    @property
    def name(self) -> int | str:
        if self.row.number is not None:
            return self.row.number
        return "Draw" if self.row.draw else "Extra"


def has_status(schedule: Schedule) -> bool:
    return bool(schedule.loan.as_paid_through or schedule.skipped)


def missed(schedule: Schedule) -> list[Installment]:
    """The installments that were not paid when due, and have no payment of their own."""
    gaps = chain.from_iterable(row_states.gaps(schedule).values())
    return sorted(gap.installment for gap in gaps if gap.was_not_met)


def entries(schedule: Schedule) -> list[Entry]:
    loan, states = schedule.loan, row_states.states(schedule)

    def status(place: int, row: Row) -> str:
        if schedule.is_overdue and place == len(schedule.rows) - 1:
            return OWED
        if place in states and (tag := states[place].tag):
            return LATE if states[place].days_late else tag
        if schedule.is_made(row):
            return "Drawn" if row.draw else ""
        return TO_COME if loan.as_paid_through else ""

    rows = [Entry(row, place, status(place, row)) for place, row in enumerate(schedule.rows)]
    gaps = [
        Entry(Row(due.number, due.due, 0, loan.rate_on(due.due), *[ZERO] * 5), None, MISSED)
        for due in missed(schedule)
    ]
    found, balance, unpaid = [], loan.principal, loan.opening_interest or ZERO
    for entry in merge(rows, gaps, key=lambda entry: entry.row.date):
        if entry.place is None:
            entry = entry._replace(row=entry.row._replace(balance=balance, unpaid=unpaid))
        balance, unpaid = entry.row.balance, entry.row.unpaid
        found.append(entry)
    return found


def bounds(reset: Reset) -> str:
    """The terms that made a rate other than index plus margin."""
    return ", ".join(_BOUNDS[name] for name in reset.bounds)


def source(loan: Loan, read: date) -> str:
    """Where the index's value for a day comes from."""
    own = loan.index_rates
    if own and read >= own[0].date:
        return OWN if read <= own[-1].date else ASSUMED
    return PUBLISHED if read <= (loan.index_through or date.min) else ASSUMED


def index_values(schedule: Schedule, listed: list[Entry]) -> Iterator[tuple[Decimal | None, str]]:
    """The index behind each entry's rate, and its source. A fixed rate has none."""
    loan, values = schedule.loan, None
    if loan.reset == "daily" and loan.resets:
        values = IndexValues(loan, loan.resets[0].date, max(listed[-1].row.date, loan.last_days[1]))
    for row, place, _ in listed:
        day = row.date if place is None else _rate_day(schedule, place)
        if reset := loan.reset_on(day):
            yield reset.value, source(loan, values.read_on(day) if values else reset.read)
        else:
            yield None, FIXED


def _rate_day(schedule: Schedule, place: int) -> date:
    """The day whose rate a row shows: the last that it charges for, or else its own."""
    ends = [piece.end for piece in schedule.pieces(place) if not piece.correction]
    return ends[-1] - _DAY if ends else max(schedule.rows[place].date, schedule.periods.bounds[0])
