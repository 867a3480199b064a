"""The list of payments made: each beside what was due, with the due dates that were missed."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from calculator.loan import lateness
from calculator.loan.columns import charges_name
from calculator.loan.row_states import is_unpaid_maturity, unanswered
from calculator.payments import edits
from calculator.payments.charges import LateCharges
from calculator.payments.edits import Event, Record
from engine import Charge, Draw, Paid, PaymentChange, Row, Schedule, cents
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
    # What would take off the line's late charge.
    waiver: Charge | None = None

    @property
    def key(self) -> str:
        return edits.written(self.event)

    @property
    def noun(self) -> str:
        return edits.noun(self.event)

    @property
    def amount(self) -> Decimal:
        return edits.amount(self.event)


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
    found = [*_made(schedule, judged, charges, missed), *missed.values(), *drawn]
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


class _Coverage(NamedTuple):
    """The installments that a payment has `finished`, and the last that it goes `toward`.

    It is `resumed` if an earlier payment paid part of the first of them.
    """

    finished: list[Installment]
    toward: Installment | None
    resumed: bool


class _Installments:
    """Says which installments each payment covers, when it is asked in the order of payment."""

    def __init__(self, judged: Sequence[Installment]) -> None:
        self._by_number = {each.number: each for each in judged}
        self._part_paid: set[int] = set()
        self._settled_on: dict[date | None, list[Installment]] = defaultdict(list)
        for each in judged:
            if lateness.asked(each) and not cents(each.unpaid):
                self._settled_on[each.settled].append(each)

    def covered_by(self, row: Row, later_that_day: Sequence[Row]) -> _Coverage:
        number, settled = row.number or 0, self._settled_on[row.date]
        finished = list(settled)
        toward = self._by_number.get(number)
        if later := [each for each in later_that_day if each.payment]:
            # Of two parts of one installment on one day, the later finishes it.
            is_part = toward and cents(row.payment + row.unused_fee) < lateness.asked(toward)
            shared = is_part and later[0].number == row.number
            finished = [each for each in settled if each.number <= number and not shared]
        del settled[: len(finished)]
        if finished and finished[-1].number >= number:
            toward = finished[-1]
        resumed = bool(finished) and finished[0].number in self._part_paid
        if toward and toward not in finished:
            self._part_paid.add(toward.number)
        return _Coverage(finished, toward, resumed)


def _made(
    schedule: Schedule, judged: Sequence[Installment], charges: LateCharges, listed: Container[int]
) -> Iterator[RegisterLine]:
    """The `listed` installments have lines of their own, which give their late charges."""
    rows: dict[date, list[Row]] = defaultdict(list)
    for made in schedule.rows:
        if schedule.is_made(made) and made.received:
            rows[made.date].append(made)
    installments = _Installments(judged)
    for day, group in groupby(schedule.loan.paid, key=lambda paid: paid.date):
        events, left = sorted(group, key=lambda paid: paid.principal), rows[day]
        premium = sum([row.premium for row in left if row.extra], ZERO)
        for paid in events:
            if paid.principal:
                # Extra principal shares the row of a payment on its day.
                alone = left.pop() if left and len(events) == 1 else None
                yield _prepayment(schedule, paid, alone, premium if paid is events[-1] else ZERO)
            elif (row := _take_row(left, paid)) is None:
                yield RegisterLine(paid)
            elif row.number == 0:
                yield RegisterLine(paid, "Interest at closing", row=row)
            else:
                coverage = installments.covered_by(row, left)
                line = _judged(schedule, paid, row, coverage)
                charge = charges.remark(i for i in coverage.finished if i.number not in listed)
                yield line._replace(detail=_joined(line.detail, charge.text), waiver=charge.waiver)


def _joined(*remarks: str) -> str:
    return "; ".join(filter(None, remarks))


def _prepayment(schedule: Schedule, paid: Paid, row: Row | None, premium: Decimal) -> RegisterLine:
    status = "Paid off" if row is schedule.rows[-1] else "Extra principal"
    detail = ""
    if premium:
        is_included = row is not None and cents(row.received) == paid.amount
        detail = f"{'includes' if is_included else 'plus'} a premium of {words.amount(premium)}"
    return RegisterLine(paid, status, detail, Look.ODD, row)


def _take_row(rows: list[Row], paid: Paid) -> Row | None:
    for index, row in enumerate(rows):
        prepaid = row.extra + row.premium if row.extra else ZERO
        if cents(row.received - prepaid) == paid.amount:
            return rows.pop(index)
    return None


def _judged(schedule: Schedule, paid: Paid, row: Row, coverage: _Coverage) -> RegisterLine:
    finished, charge = coverage.finished, _to_charges(schedule, row)
    if row is schedule.rows[-1] and not (finished and paid.date == finished[0].due):
        premium = f"includes a premium of {words.amount(row.premium)}" if row.premium else ""
        return RegisterLine(paid, "Paid off", _joined(premium, charge), Look.ODD, row)
    if not finished:
        line = _finishing_nothing(schedule, paid, row, coverage.toward)
        return line._replace(detail=_joined(line.detail, charge), row=row)
    first = finished[0]
    on_moved_due_date = paid.date == schedule.periods.paid[first.number - 1]
    days_late = 0 if on_moved_due_date else (paid.date - first.due).days
    pays = list(_what_it_pays(paid, row, coverage, days_late))
    detail = _joined(*pays, charge)
    if lateness.is_late(schedule, first):
        return RegisterLine(paid, f"{words.plural(days_late, 'day')} late", detail, Look.LATE, row)
    status = "On time"
    if days_late < 0:
        status = f"{words.plural(-days_late, 'day')} early"
    elif paid.date > lateness.due_day(schedule, first):
        status = "Within the grace period"
    return RegisterLine(paid, status, detail, Look.ODD if pays else Look.PLAIN, row)


def _to_charges(schedule: Schedule, row: Row) -> str:
    if row.late_charge < 0:
        return f"with a credit of {words.amount(-row.late_charge)} for charges waived"
    name = charges_name(schedule.loan).lower()
    return f"{words.amount(row.late_charge)} to {name}" if row.late_charge else ""


def _finishing_nothing(
    schedule: Schedule, paid: Paid, row: Row, toward: Installment | None
) -> RegisterLine:
    if row.late_charge == paid.amount:
        return RegisterLine(paid, "Charges paid", look=Look.ODD)
    if toward is None:
        return RegisterLine(paid, "Paid ahead", "no installment was due", Look.ODD)
    due = words.day(toward.due)
    if is_unpaid_maturity(schedule, toward):
        return RegisterLine(paid, "Part payment", f"toward the balance due {due}", Look.LATE)
    if toward.settled and toward.settled < paid.date:
        detail = f"the payment due {due} was already met on {words.day(toward.settled)}"
        return RegisterLine(paid, "Paid ahead", detail, Look.ODD)
    if lateness.is_late(schedule, toward):
        return RegisterLine(paid, "Short", f"part of the payment due {due}", Look.LATE)
    return RegisterLine(paid, "Part payment", f"toward the payment due {due}", Look.ODD)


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
                detail=_joined(line.detail, charge.text), missing=True, waiver=charge.waiver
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
            why = _joined(why, f"no late charge through {words.day(last_day)}")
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
