"""The list of payments made: each beside what was due, with the due dates that were missed."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from calculator.loan import lateness
from calculator.loan.row_states import is_unpaid_maturity, unanswered
from calculator.payments import edits
from calculator.payments.charges import LateCharges
from calculator.payments.edits import Event, Record
from calculator.payments.judging import payment_lines
from calculator.payments.line import Look, RegisterLine, joined
from engine import Charge, Draw, Paid, PaymentChange, Schedule, cents
from engine.amortization.schedule import Installment
from engine.basics import words
from engine.basics.money import exact

LATEST = 12
_MOST_ON_A_PAGE = 100


class Page(NamedTuple):
    key: str
    label: str
    lines: Sequence[RegisterLine]


@exact
def lines(schedule: Schedule, today: date) -> list[RegisterLine]:
    """Oldest first. Draws that are still to come are no part of it."""
    until = max(schedule.loan.as_paid_through or today, today)
    rows = {Draw(row.date, row.draw): row for row in schedule.rows if row.draw}
    draws = (draw for draw in schedule.loan.draws if draw.date <= until)
    drawn = [RegisterLine(draw, "Draw", row=rows.get(draw)) for draw in draws]
    judged, charges = lateness.installments(schedule), LateCharges(schedule, until)
    missed = _missed(schedule, judged, charges)
    others: list[Event] = [*schedule.loan.charges, *schedule.loan.payment_changes]
    found = [*payment_lines(schedule, judged, charges, missed), *missed.values(), *drawn]
    found += map(_unjudged, filter(edits.is_listed, others))
    return sorted(found, key=lambda line: line.event.date)


def uncalculated_lines(record: Record, rejected: Sequence[Event]) -> list[RegisterLine]:
    """For a history that cannot be calculated, because of the `rejected` events."""
    marked = set(map(edits.written, rejected))
    events = sorted(filter(edits.is_listed, record.events), key=lambda event: event.date)
    return [
        RegisterLine(event, "Check this", look=Look.WRONG)
        if edits.written(event) in marked
        else _unjudged(event)
        for event in events
    ]


def _unjudged(event: Event) -> RegisterLine:
    """A line that says only what kind of event it is."""
    if isinstance(event, Charge):
        return RegisterLine(event, "Lender’s fee" if event.amount > 0 else "Waiver")
    if isinstance(event, PaymentChange):
        return RegisterLine(event, "New bill", "the payment from this day on")
    if isinstance(event, Draw):
        return RegisterLine(event, "Draw")
    return RegisterLine(event, "Extra principal" if event.principal else "")


def _missed(
    schedule: Schedule, judged: Sequence[Installment], charges: LateCharges
) -> dict[int, RegisterLine]:
    """By installment: due dates that brought no payment, and what is still not paid in full."""
    end, missed = schedule.loan.as_paid_through or date.min, unanswered(schedule, judged)
    found = {}
    for each in judged:
        if each.due > end or not lateness.asked(each):
            continue
        if cents(each.unpaid) or each.number in missed:
            line, charge = _unmet(schedule, each, each.number in missed), charges.remark([each])
            found[each.number] = line._replace(
                detail=joined(line.detail, charge.text), missing=True, waiver=charge.waiver
            )
    return found


def _unmet(schedule: Schedule, due: Installment, missed: bool) -> RegisterLine:
    asked, left = lateness.asked(due), cents(due.unpaid)
    if is_unpaid_maturity(schedule, due):
        made = (row.balance for row in reversed(schedule.rows) if schedule.is_made(row))
        balance = cents(next(made, schedule.loan.principal))
        owed = Paid(due.due, balance or left)
        return RegisterLine(owed, "Matured", "still owed, with its interest", Look.WRONG)
    why = f"the rest of the {words.amount(asked)} due that day" if left < asked else ""
    if not lateness.is_late(schedule, due):
        if (last_day := lateness.grace_ends(schedule, due)) > lateness.due_day(schedule, due):
            why = joined(why, f"no late charge through {words.day(last_day)}")
        status = "Not paid yet" if left == asked else "Still due"
        return RegisterLine(Paid(due.due, left), status, why, Look.LATE)
    if missed:
        why = f"made up on {words.day(due.settled)}" if due.settled and not left else ""
        if 0 < left < asked:
            why = f"{words.amount(left)} of it is still unpaid"
        return RegisterLine(Paid(due.due, asked), "Missed", why, Look.WRONG)
    why = why or "all of it, since what you paid went to earlier installments"
    return RegisterLine(Paid(due.due, left), "Past due", why, Look.WRONG)


def pages(found: Sequence[RegisterLine]) -> list[Page]:
    """The latest lines, those that were not as due, and each year's. A few lines are one page."""
    if len(found) <= LATEST + 3:
        return [Page("", "All", found)]
    odd = [line for line in found if line.look]
    listed = [Page("", "Latest", found[-LATEST:])]
    listed += _parts("odd", "Late or different", odd)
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
