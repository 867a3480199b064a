"""What became of each payment: made, late, short, missed, skipped, or still to come."""

from bisect import bisect_left, bisect_right
from datetime import date
from enum import Enum, StrEnum
from typing import NamedTuple

from engine import Row, Schedule, cents
from engine.amortization.schedule import Installment
from engine.basics import words


class Look(StrEnum):
    """A row's classes in schedule.css."""

    PLANNED = ""
    EVENT = "event"
    DRAW = "draw"
    SKIPPED = "skipped"
    MADE = "made"
    MADE_LATE = "made late"
    MISSED = "missed"


class State(NamedTuple):
    """`tag` says in a word or two what `look` shows."""

    look: Look
    tag: str = ""
    days_late: int = 0


class Outcome(Enum):
    """What became of an installment that has no row, or that its rows leave partly unpaid."""

    PAID = State(Look.MADE, "Paid")
    PAID_LATE = State(Look.MISSED, "Paid late")
    MISSED = State(Look.MISSED, "Missed")
    PAST_DUE = State(Look.MISSED, "Past due")
    SHORT = State(Look.MISSED, "Short")
    DUE = State(Look.MISSED, "Due")


class Gap(NamedTuple):
    """An installment that has no row, or that its rows leave partly unpaid."""

    installment: Installment
    outcome: Outcome
    says: str

    @property
    def state(self) -> State:
        return self.outcome.value

    @property
    def was_not_met(self) -> bool:
        """Whether it has no payment of its own and was not paid when due."""
        return self.outcome in (Outcome.MISSED, Outcome.PAID_LATE, Outcome.PAST_DUE)


def states(schedule: Schedule) -> dict[int, State]:
    """By row index. A planned payment, still to come, has none."""
    loan = schedule.loan
    if not (loan.as_paid_through or loan.skips or loan.draws):
        return {}
    billed = {installment.number: installment for installment in schedule.installments}
    found = {}
    for index, row in enumerate(schedule.rows):
        if row.draw:
            found[index] = State(Look.DRAW)
        elif row.number in schedule.skipped and not row.payment:
            found[index] = State(Look.SKIPPED, "Skipped")
        elif row.received and schedule.is_made(row):
            found[index] = _made(row, billed.get(row.number or 0))
    return found


def _made(row: Row, installment: Installment | None) -> State:
    if installment is None:
        return State(Look.MADE, "Paid")
    if cents(installment.unpaid) or (installment.settled or row.date) > row.date:
        return State(Look.MADE_LATE, "Part paid")
    if (days := (row.date - installment.due).days) > 0:
        return State(Look.MADE_LATE, f"{words.plural(days, 'day')} late", days)
    return State(Look.MADE, "Paid")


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
    with_a_row = {row.number for row in schedule.rows if schedule.is_made(row)}
    missed = unanswered(schedule)
    found: dict[int, list[Gap]] = {}
    for each in schedule.installments:
        if each.due > through:
            continue
        outcome = _outcome(each, through, each.number in with_a_row, each.number in missed)
        if outcome is None:
            continue
        place = (
            bisect_right(dates, each.due) if cents(each.unpaid) else bisect_left(dates, each.due)
        )
        gap = Gap(each, outcome, _in_words(each, outcome, through))
        found.setdefault(min(place, len(dates) - 1), []).append(gap)
    return found


def _outcome(
    installment: Installment, through: date, has_row: bool, missed: bool
) -> Outcome | None:
    """None if its own row says all that there is to say, or if it asked for nothing."""
    if cents(installment.unpaid):
        if has_row:
            return Outcome.SHORT
        if installment.due == through:
            return Outcome.DUE
        return Outcome.MISSED if missed else Outcome.PAST_DUE
    if has_row or not (installment.amount or installment.unused_fee) or not installment.settled:
        return None
    if installment.settled <= installment.due:
        return Outcome.PAID
    return Outcome.MISSED if missed else Outcome.PAID_LATE


def _in_words(installment: Installment, outcome: Outcome, through: date) -> str:
    owed = cents(installment.unpaid)
    says = f"{words.amount(installment.amount + installment.unused_fee)} was due"
    if outcome is Outcome.SHORT:
        says += f"; {words.amount(owed)} is unpaid"
    elif installment.settled and not owed:
        says += f", and came with the payment of {words.day(installment.settled)}"
    else:
        says += ", and is unpaid"
    if installment.late_charge and installment.late_on and installment.late_on <= through:
        says += f". Late charge {words.amount(installment.late_charge)}"
    return f"{says}."
