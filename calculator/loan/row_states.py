"""What became of each payment: made, late, short, missed, skipped, or still to come."""

from bisect import bisect_left, bisect_right
from datetime import date
from typing import NamedTuple

from engine import Row, Schedule, cents
from engine.amortization.schedule import Installment
from engine.basics import words


class State(NamedTuple):
    """`look` is a class in schedule.css, and `tag` says the same in a word or two."""

    look: str
    tag: str = ""


class Gap(NamedTuple):
    """An installment that has no row, or that its rows leave partly unpaid."""

    installment: Installment
    state: State
    says: str

    @property
    def was_not_met(self) -> bool:
        """Whether it has no payment of its own and was not paid when due."""
        return self.state.tag in ("Missed", "Paid late", "Past due")


def states(schedule: Schedule) -> dict[int, State]:
    """By row index. A planned payment, still to come, has none."""
    loan = schedule.loan
    if not (loan.as_paid_through or loan.skips or loan.draws):
        return {}
    billed = {installment.number: installment for installment in schedule.installments}
    found = {}
    for index, row in enumerate(schedule.rows):
        if row.draw:
            found[index] = State("draw")
        elif row.number in schedule.skipped and not row.payment:
            found[index] = State("skipped", "Skipped")
        elif row.received and schedule.is_made(row):
            found[index] = _made(row, billed.get(row.number or 0))
    return found


def _made(row: Row, installment: Installment | None) -> State:
    if installment is None:
        return State("made", "Paid")
    if cents(installment.unpaid) or (installment.settled or row.date) > row.date:
        return State("made late", "Part paid")
    if (days := (row.date - installment.due).days) > 0:
        return State("made late", f"{words.plural(days, 'day')} late")
    return State("made", "Paid")


def unanswered(schedule: Schedule) -> set[int]:
    """The installments with no payment from half a period before they are due until the next is.

    Money that comes on time while an earlier installment is owed goes to that one instead.
    """
    loan, dates = schedule.loan, schedule.periods.paid
    days = [paid.date for paid in loan.paid if not paid.principal and paid.amount]
    found = set()
    for each in schedule.installments:
        before = dates[each.number - 2] if each.number > 1 else loan.start
        after = dates[each.number] if each.number < len(dates) else date.max
        came = bisect_left(days, after) - bisect_left(days, each.due - (each.due - before) // 2)
        if not came and (cents(each.unpaid) or (each.settled or date.max) >= after):
            found.add(each.number)
    return found


def gaps(schedule: Schedule) -> dict[int, list[Gap]]:
    """By the index of the row that follows their due dates."""
    through = schedule.loan.as_paid_through
    if not through:
        return {}
    dates = [row.date for row in schedule.rows]
    met = {row.number for row in schedule.rows if schedule.is_made(row)}
    missed = unanswered(schedule)
    found: dict[int, list[Gap]] = {}
    for each in schedule.installments:
        owed = cents(each.unpaid)
        if each.due > through or (each.number in met and not owed):
            continue
        asked = f"{words.amount(each.amount + each.unused_fee)} was due"
        if not owed:
            if not (each.amount or each.unused_fee) or not each.settled:
                continue
            late = State("missed", "Missed" if each.number in missed else "Paid late")
            state = late if each.settled > each.due else State("made", "Paid")
            says = f"{asked}, and came with the payment of {words.day(each.settled)}"
        elif each.number in met:
            state, says = State("missed", "Short"), f"{asked}; {words.amount(owed)} is unpaid"
        else:
            overdue = "Missed" if each.number in missed else "Past due"
            state = State("missed", overdue if each.due < through else "Due")
            says = f"{asked}, and is unpaid"
        if each.late_charge and each.late_on and each.late_on <= through:
            says += f". Late charge {words.amount(each.late_charge)}"
        place = (bisect_right if owed else bisect_left)(dates, each.due)
        found.setdefault(min(place, len(dates) - 1), []).append(Gap(each, state, f"{says}."))
    return found
