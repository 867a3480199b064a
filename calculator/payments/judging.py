"""What each payment made is for, and whether it came early, on time or late."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from calculator.loan import lateness
from calculator.loan.columns import charges_name
from calculator.loan.row_states import is_unpaid_maturity
from calculator.payments.charges import LateCharges
from calculator.payments.line import Look, RegisterLine, joined
from engine import Paid, Row, Schedule, cents
from engine.amortization.schedule import Installment
from engine.basics import words
from engine.basics.money import ZERO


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
        # Under `late_rule="current"` the row's own installment may have been met before.
        met_before = toward and toward.settled and toward.settled < row.date
        if finished and (met_before or finished[-1].number >= number):
            toward = finished[-1]
        resumed = bool(finished) and finished[0].number in self._part_paid
        if toward and toward not in finished:
            self._part_paid.add(toward.number)
        return _Coverage(finished, toward, resumed)


def payment_lines(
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
                yield line._replace(detail=joined(line.detail, charge.text), waiver=charge.waiver)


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
        return RegisterLine(paid, "Paid off", joined(premium, charge), Look.ODD, row)
    if not finished:
        line = _finishing_nothing(schedule, paid, row, coverage.toward)
        return line._replace(detail=joined(line.detail, charge), row=row)
    first = finished[0]
    on_moved_due_date = paid.date == schedule.periods.paid[first.number - 1]
    days_late = 0 if on_moved_due_date else (paid.date - first.due).days
    pays = list(_what_it_pays(paid, row, coverage, days_late))
    detail = joined(*pays, charge)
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
