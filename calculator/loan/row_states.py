"""What became of each payment: made, late, short, missed, skipped, or still to come."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import date, timedelta
from enum import Enum, StrEnum
from typing import NamedTuple

from calculator.loan import lateness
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
    PAID_AHEAD = State(Look.MADE, "Paid ahead")
    PAID_LATE = State(Look.MISSED, "Paid late")
    MISSED = State(Look.MISSED, "Missed")
    PAST_DUE = State(Look.MISSED, "Past due")
    SHORT = State(Look.MISSED, "Short")
    DUE = State(Look.MISSED, "Due")
    MATURED = State(Look.MISSED, "Matured")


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
    judged = lateness.installments(schedule)
    billed = {each.number: each for each in judged}
    # By day, the last installment that was met in time.
    in_time = {e.settled: e.number for e in judged if lateness.was_met_in_time(schedule, e)}
    found = {}
    for index, row in enumerate(schedule.rows):
        if row.draw:
            found[index] = State(Look.DRAW)
        elif row.number in schedule.skipped and not row.payment:
            found[index] = State(Look.SKIPPED, "Skipped")
        elif row.received and schedule.is_made(row):
            meets_later = in_time.get(row.date, 0) > (row.number or 0)
            found[index] = _made(
                schedule, row, None if meets_later else billed.get(row.number or 0)
            )
    if schedule.is_overdue:
        found[len(schedule.rows) - 1] = State(Look.MISSED, "Still owed")
    return found


def _made(schedule: Schedule, row: Row, installment: Installment | None) -> State:
    if installment is None:
        return State(Look.MADE, "Paid")
    late, settled = lateness.is_late(schedule, installment), installment.settled or row.date
    if cents(installment.unpaid) or settled > row.date:
        return State(Look.MADE_LATE if late else Look.MADE, "Part paid")
    if late:
        days = (row.date - installment.due).days
        return State(Look.MADE_LATE, f"{words.plural(days, 'day')} late", days)
    return State(Look.MADE, "Paid ahead" if settled < row.date else "Paid")


def unanswered(schedule: Schedule, installments: Sequence[Installment]) -> set[int]:
    """The installments with no payment from half a period before they are due until the next is.

    Money that comes on time while an earlier installment is owed goes to that one instead.
    """
    loan, dates = schedule.loan, schedule.periods.paid
    days = [paid.date for paid in loan.paid if not paid.principal and paid.amount]
    found = set()
    for each in installments:
        before = dates[each.number - 2] if each.number > 1 else loan.start
        after = dates[each.number] if each.number < len(dates) else date.max
        if loan.late_rule == "current" and loan.late_fee:
            # A payment nearer to the next due date is for that one.
            after = min(after, each.due + (after - each.due) // 2 + timedelta(1))
        came = bisect_left(days, after) - bisect_left(days, each.due - (each.due - before) // 2)
        if came or lateness.was_met_in_time(schedule, each):
            continue
        if cents(each.unpaid) or (each.settled or date.max) >= after:
            found.add(each.number)
    return found


def gaps(schedule: Schedule) -> dict[int, list[Gap]]:
    """By the index of the row that follows their due dates."""
    through = schedule.loan.as_paid_through
    if not through:
        return {}
    dates = [row.date for row in schedule.rows]
    judged = lateness.installments(schedule)
    missed = unanswered(schedule, judged)
    with_a_row = {row.number for row in schedule.rows if schedule.is_made(row)}
    if schedule.loan.late_rule == "current":
        with_a_row -= missed  # The row with its number is the next period's payment.
    found: dict[int, list[Gap]] = {}
    for each in judged:
        if each.due > through:
            continue
        outcome = _outcome(schedule, each, each.number in with_a_row, each.number in missed)
        if outcome is None:
            continue
        place = (
            bisect_right(dates, each.due) if cents(each.unpaid) else bisect_left(dates, each.due)
        )
        gap = Gap(each, outcome, _in_words(each, outcome, through))
        found.setdefault(min(place, len(dates) - 1), []).append(gap)
    return found


def _outcome(
    schedule: Schedule, installment: Installment, has_row: bool, missed: bool
) -> Outcome | None:
    """None if its own row says all that there is to say, or if it asked for nothing."""
    late = lateness.is_late(schedule, installment)
    if is_unpaid_maturity(schedule, installment):
        return Outcome.MATURED
    if cents(installment.unpaid):
        if not late:
            return Outcome.DUE
        if has_row:
            return Outcome.SHORT
        return Outcome.MISSED if missed else Outcome.PAST_DUE
    if has_row or not lateness.asked(installment) or not installment.settled:
        return None
    if late:
        return Outcome.MISSED if missed else Outcome.PAID_LATE
    return Outcome.PAID_AHEAD if installment.settled < installment.due else Outcome.PAID


def is_unpaid_maturity(schedule: Schedule, installment: Installment) -> bool:
    return schedule.is_overdue and installment.number == len(schedule.periods.due)


def _in_words(installment: Installment, outcome: Outcome, through: date) -> str:
    owed = cents(installment.unpaid)
    says = f"{words.amount(installment.amount + installment.unused_fee)} was due"
    if outcome is Outcome.MATURED:
        says += ", and the loan was not paid off"
    elif outcome is Outcome.SHORT or 0 < owed < lateness.asked(installment):
        says += f"; {words.amount(owed)} is unpaid"
    elif outcome is Outcome.PAID_AHEAD and installment.settled:
        says += f", and was covered by what you had paid by {words.day(installment.settled)}"
    elif installment.settled and not owed:
        says += f", and came with the payment of {words.day(installment.settled)}"
    else:
        says += ", and is unpaid"
    if installment.late_charge and installment.late_on and installment.late_on <= through:
        says += f". Late charge {words.amount(installment.late_charge)}"
    return f"{says}."
