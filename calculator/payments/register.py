"""The list of payments made: each beside what was due, with the due dates that were missed."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from calculator.loan.row_states import unanswered
from calculator.payments import edits
from calculator.payments.edits import Event, Record
from engine import Draw, Paid, Row, Schedule, cents
from engine.amortization.schedule import Installment
from engine.basics import words
from engine.basics.money import ZERO, exact

LATEST = 12
_MOST_ON_A_PAGE = 100


class Look(StrEnum):
    """How a line stands out. The values are classes of the style sheet."""

    PLAIN = ""
    # Not as due, and harmless.
    ODD = "odd"
    LATE = "late"
    WRONG = "wrong"


class RegisterLine(NamedTuple):
    """`event` is as entered or, if `missing`, the payment that would fill the gap."""

    event: Event
    status: str = ""
    detail: str = ""
    look: Look = Look.PLAIN
    row: Row | None = None
    missing: bool = False

    @property
    def key(self) -> str:
        return edits.written(self.event)

    @property
    def noun(self) -> str:
        return "draw" if isinstance(self.event, Draw) else "payment"


class Page(NamedTuple):
    key: str
    label: str
    lines: Sequence[RegisterLine]


@exact
def lines(schedule: Schedule, today: date) -> list[RegisterLine]:
    """Oldest first. Draws that are still to come are no part of it."""
    until = max(schedule.loan.as_paid_through or today, today)
    rows = (row for row in schedule.rows if row.draw and row.date <= until)
    drawn = [RegisterLine(Draw(row.date, row.draw), "Draw", row=row) for row in rows]
    missed = _missed(schedule, until)
    found = [*_made(schedule, missed), *missed.values(), *drawn]
    return sorted(found, key=lambda line: line.event.date)


def uncalculated_lines(record: Record, rejected: Sequence[Event]) -> list[RegisterLine]:
    """For a history that cannot be calculated, because of the `rejected` events."""
    marked, found = set(rejected), []
    events: list[Event] = [*record.paid, *record.draws]
    for event in sorted(events, key=lambda event: event.date):
        if event in marked:
            found.append(RegisterLine(event, "Check this", look=Look.WRONG))
        elif isinstance(event, Draw):
            found.append(RegisterLine(event, "Draw"))
        else:
            found.append(RegisterLine(event, "Extra principal" if event.principal else ""))
    return found


class _Coverage(NamedTuple):
    """The installments that a payment has `finished`, and the last that it goes `toward`.

    It is `resumed` if an earlier payment paid part of the first of them.
    """

    finished: list[Installment]
    toward: Installment | None
    resumed: bool


class _Installments:
    """Says which installments each payment covers, when it is asked in the order of payment."""

    def __init__(self, schedule: Schedule) -> None:
        self._by_number = {each.number: each for each in schedule.installments}
        self._part_paid: set[int] = set()
        self._settled_on: dict[date | None, list[Installment]] = defaultdict(list)
        for each in schedule.installments:
            if each.amount or each.unused_fee:
                self._settled_on[each.settled].append(each)

    def covered_by(self, row: Row, later_that_day: Sequence[Row]) -> _Coverage:
        number, settled = row.number or 0, self._settled_on[row.date]
        finished = [each for each in settled if each.number <= number]
        if later_that_day and later_that_day[0].number == row.number:
            finished = []  # Of two payments on one day, the later finishes the installment.
        del settled[: len(finished)]
        toward = self._by_number.get(number)
        resumed = bool(finished) and finished[0].number in self._part_paid
        if toward and toward not in finished:
            self._part_paid.add(toward.number)
        return _Coverage(finished, toward, resumed)


def _made(schedule: Schedule, listed: Container[int]) -> Iterator[RegisterLine]:
    """The `listed` installments have lines of their own, which give their late charges."""
    rows: dict[date, list[Row]] = defaultdict(list)
    for made in schedule.rows:
        if schedule.is_made(made) and made.received:
            rows[made.date].append(made)
    installments = _Installments(schedule)
    for day, group in groupby(schedule.loan.paid, key=lambda paid: paid.date):
        events, left = sorted(group, key=lambda paid: paid.principal), rows[day]
        for paid in events:
            if paid.principal:
                # Extra principal shares the row of a payment on its day.
                alone = left.pop() if left and len(events) == 1 else None
                yield RegisterLine(paid, "Extra principal", look=Look.ODD, row=alone)
            elif (row := _take_row(left, paid)) is None:
                yield RegisterLine(paid)
            elif row.number == 0:
                yield RegisterLine(paid, "Interest at closing", row=row)
            else:
                coverage = installments.covered_by(row, left)
                line = _judged(schedule, paid, row, coverage)
                charge = _charge((i for i in coverage.finished if i.number not in listed), day)
                yield line._replace(detail="; ".join(filter(None, [line.detail, charge])))


def _take_row(rows: list[Row], paid: Paid) -> Row | None:
    for index, row in enumerate(rows):
        if cents(row.received - row.extra) == paid.amount:
            return rows.pop(index)
    return None


def _judged(schedule: Schedule, paid: Paid, row: Row, coverage: _Coverage) -> RegisterLine:
    finished, toward = coverage.finished, coverage.toward
    charge = f"{words.amount(row.late_charge)} to late charges" if row.late_charge else ""
    if row is schedule.rows[-1] and not (finished and paid.date == finished[0].due):
        return RegisterLine(paid, "Paid off", charge, Look.ODD, row)
    if not finished and toward:
        detail = f"part of the payment due {words.day(toward.due)}"
        return RegisterLine(paid, "Short", detail, Look.LATE, row)
    if not finished:
        status = "Late charges" if row.late_charge == paid.amount else "More than was due"
        return RegisterLine(paid, status, charge, Look.ODD, row)
    first = finished[0]
    on_moved_due_date = paid.date == schedule.periods.paid[first.number - 1]
    days_late = 0 if on_moved_due_date else (paid.date - first.due).days
    detail = "; ".join(filter(None, [*_what_it_pays(paid, row, coverage, days_late), charge]))
    if days_late > 0:
        return RegisterLine(paid, f"{words.plural(days_late, 'day')} late", detail, Look.LATE, row)
    status = f"{words.plural(-days_late, 'day')} early" if days_late else "On time"
    return RegisterLine(paid, status, detail, Look.ODD if detail else Look.PLAIN, row)


def _what_it_pays(paid: Paid, row: Row, coverage: _Coverage, days_late: int) -> Iterator[str]:
    """Nothing for a payment of just one installment, on its day."""
    finished, toward, resumed = coverage
    if days_late or resumed or len(finished) > 1:
        yield f"{'finishes' if resumed else 'for'} the payment due {words.day(finished[0].due)}"
    more = len(finished) - 1
    if toward not in finished:
        yield (
            f"also pays {more + 1:,} more, the last in part"
            if more
            else "also pays the next, in part"
        )
        return
    if more:
        yield "also pays the next" if more == 1 else f"also pays {more:,} more"
    asked = sum([each.amount + each.unused_fee for each in finished], row.late_charge)
    beyond = paid.amount - cents(asked)
    if beyond > 0 and not resumed:
        yield f"{words.amount(beyond)} more than was due"


def _missed(schedule: Schedule, until: date) -> dict[int, RegisterLine]:
    """By installment: due dates that brought no payment, and what is still not paid in full."""
    end, missed = schedule.loan.as_paid_through or date.min, unanswered(schedule)
    found = {}
    for each in schedule.installments:
        if each.due > end or not (asked := cents(each.amount + each.unused_fee)):
            continue
        left = cents(each.unpaid)
        if each.number in missed:
            amount, status = asked, "Missed" if each.due < end else "Not paid yet"
            why = "" if left or not each.settled else f"made up on {words.day(each.settled)}"
        elif left:
            amount, status = left, "Past due" if each.due < end else "Still due"
            why = f"the rest of the {words.amount(asked)} due that day"
            if left == asked:
                why = "all of it, since what you paid went to earlier installments"
        else:
            continue
        detail = "; ".join(filter(None, [why, _charge([each], until)]))
        found[each.number] = RegisterLine(
            Paid(each.due, amount), status, detail, Look.WRONG, missing=True
        )
    return found


def _charge(installments: Iterable[Installment], until: date) -> str:
    charged = [each.late_charge for each in installments if each.late_on and each.late_on <= until]
    amount: Decimal = sum(charged, ZERO)
    return f"late charge {words.amount(amount)}" if amount else ""


def pages(found: Sequence[RegisterLine]) -> list[Page]:
    """The latest lines, those that were not as due, and each year's. A few lines are one page."""
    if len(found) <= LATEST + 3:
        return [Page("", "All", found)]
    odd = [line for line in found if line.look]
    listed = [Page("", "Latest", found[-LATEST:])]
    listed += _parts("odd", "Not as due", odd)
    for year, group in groupby(found, key=lambda line: line.event.date.year):
        listed += _parts(str(year), str(year), list(group))
    return listed


def _parts(key: str, label: str, found: Sequence[RegisterLine]) -> Iterator[Page]:
    size = _MOST_ON_A_PAGE
    for at in range(0, len(found), size):
        part = found[at : at + size]
        name = f"{label} ({len(found)})" if key == "odd" else label
        if len(found) > size:
            name = f"{label}, {at + 1:,} to {at + len(part):,}"
        yield Page(f"{key}.{at // size}" if at else key, name, part)
