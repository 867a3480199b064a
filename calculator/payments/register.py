"""The list of payments made: each beside what was due, with the due dates that were missed."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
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


class Line(NamedTuple):
    """`event` is as entered or, if `missing`, the payment that would fill the gap.

    `look` is "", "odd" (not as due, and harmless), "late" or "wrong".
    """

    event: Event
    status: str = ""
    detail: str = ""
    look: str = ""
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
    lines: Sequence[Line]


@exact
def lines(schedule: Schedule, today: date) -> list[Line]:
    """Oldest first. Draws that are still to come are no part of it."""
    until = max(schedule.loan.as_paid_through or today, today)
    rows = (row for row in schedule.rows if row.draw and row.date <= until)
    drawn = [Line(Draw(row.date, row.draw), "Draw", row=row) for row in rows]
    missed = _missed(schedule, until)
    found = [*_made(schedule, missed), *missed.values(), *drawn]
    return sorted(found, key=lambda line: line.event.date)


def bare(record: Record, wrong: Sequence[Event]) -> list[Line]:
    """For a history that cannot be calculated, because of the `wrong` events."""
    marked, found = set(wrong), []
    events: list[Event] = [*record.paid, *record.draws]
    for event in sorted(events, key=lambda event: event.date):
        status = "Draw" if isinstance(event, Draw) else "Extra principal" * event.principal
        found.append(
            Line(event, "Check this", look="wrong") if event in marked else Line(event, status)
        )
    return found


def _made(schedule: Schedule, listed: Container[int]) -> Iterator[Line]:
    """The `listed` installments have lines of their own, which give their late charges."""
    rows: dict[date, list[Row]] = defaultdict(list)
    for made in schedule.rows:
        if schedule.is_made(made) and made.received:
            rows[made.date].append(made)
    settled: dict[date | None, list[Installment]] = defaultdict(list)
    for each in schedule.installments:
        if each.amount or each.unused_fee:
            settled[each.settled].append(each)
    by_number = {each.number: each for each in schedule.installments}
    part_paid: set[int | None] = set()
    for day, group in groupby(schedule.loan.paid, key=lambda paid: paid.date):
        events, left = sorted(group, key=lambda paid: paid.principal), rows[day]
        for paid in events:
            # Extra principal shares the row of a payment on its day.
            at = next(
                (n for n, r in enumerate(left) if cents(r.received - r.extra) == paid.amount), None
            )
            row = left.pop(at) if at is not None and not paid.principal else None
            if paid.principal:
                alone = left.pop() if left and len(events) == 1 else None
                yield Line(paid, "Extra principal", look="odd", row=alone)
            elif row is None:
                yield Line(paid)
            elif row.number == 0:
                yield Line(paid, "Interest at closing", row=row)
            else:
                met = [each for each in settled[day] if each.number <= (row.number or 0)]
                # Of two payments on one day, the later finishes the installment.
                met = [] if left and left[0].number == row.number else met
                settled[day] = settled[day][len(met) :]
                toward = by_number.get(row.number or 0)
                resumed = bool(met) and met[0].number in part_paid
                line = _judged(schedule, paid, row, met, toward, resumed)
                charge = _charge((each for each in met if each.number not in listed), day)
                yield line._replace(detail="; ".join(filter(None, [line.detail, charge])))
                if toward and toward not in met:
                    part_paid.add(toward.number)


def _judged(
    schedule: Schedule,
    paid: Paid,
    row: Row,
    met: list[Installment],
    toward: Installment | None,
    resumed: bool,
) -> Line:
    """`met` are the installments that a payment finishes, and `toward` the last that it goes to."""
    charge = [f"{words.amount(row.late_charge)} to late charges"] if row.late_charge else []
    if row is schedule.rows[-1] and not (met and paid.date == met[0].due):
        return Line(paid, "Paid off", ", ".join(charge), "odd", row)
    if not met and toward:
        return Line(paid, "Short", f"part of the payment due {words.day(toward.due)}", "late", row)
    if not met:
        status = "Late charges" if row.late_charge == paid.amount else "More than was due"
        return Line(paid, status, ", ".join(charge), "odd", row)
    first, details = met[0], []
    moved = paid.date == schedule.periods.paid[first.number - 1]
    days = 0 if moved else (paid.date - first.due).days
    status = f"{words.plural(abs(days), 'day')} {'late' if days > 0 else 'early'}" if days else ""
    if days or resumed or met[1:]:
        details.append(f"{'finishes' if resumed else 'for'} the payment due {words.day(first.due)}")
    if more := len(met) - 1 + (toward not in met):
        part = "" if toward in met else ", the last in part" if more > 1 else ", in part"
        details.append(f"also pays {'the next' if more == 1 else f'{more:,} more'}{part}")
    asked = sum([each.amount + each.unused_fee for each in met], row.late_charge)
    beyond = paid.amount - cents(asked)
    if beyond > 0 and toward in met and not resumed:
        details.append(f"{words.amount(beyond)} more than was due")
    look = "late" if days > 0 else "odd" if details or charge else ""
    return Line(paid, status or "On time", "; ".join(details + charge), look, row)


def _missed(schedule: Schedule, until: date) -> dict[int, Line]:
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
        found[each.number] = Line(Paid(each.due, amount), status, detail, "wrong", missing=True)
    return found


def _charge(installments: Iterable[Installment], until: date) -> str:
    charged = [each.late_charge for each in installments if each.late_on and each.late_on <= until]
    amount: Decimal = sum(charged, ZERO)
    return f"late charge {words.amount(amount)}" if amount else ""


def pages(found: Sequence[Line]) -> list[Page]:
    """The latest lines, those that were not as due, and each year's. A few lines are one page."""
    if len(found) <= LATEST + 3:
        return [Page("", "All", found)]
    odd = [line for line in found if line.look]
    listed = [Page("", "Latest", found[-LATEST:])]
    listed += _parts("odd", "Not as due", odd)
    for year, group in groupby(found, key=lambda line: line.event.date.year):
        listed += _parts(str(year), str(year), list(group))
    return listed


def _parts(key: str, label: str, found: Sequence[Line]) -> Iterator[Page]:
    size = _MOST_ON_A_PAGE
    for at in range(0, len(found), size):
        part = found[at : at + size]
        name = f"{label} ({len(found)})" if key == "odd" else label
        if len(found) > size:
            name = f"{label}, {at + 1:,} to {at + len(part):,}"
        yield Page(f"{key}.{at // size}" if at else key, name, part)
