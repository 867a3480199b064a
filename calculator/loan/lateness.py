"""When each installment was met, as a lender judges lateness.

The engine applies money to the oldest installment, and what is over to principal. A borrower reads
the history otherwise: money paid ahead meets a later installment, and under `late_rule="current"`
a payment is for its own period.
"""

from bisect import bisect_right
from collections import deque
from datetime import date, timedelta
from decimal import Decimal

from engine import Schedule, cents
from engine.amortization.schedule import Installment
from engine.basics.money import ZERO, exact


def asked(installment: Installment) -> Decimal:
    return cents(installment.amount + installment.unused_fee)


def due_day(schedule: Schedule, installment: Installment) -> date:
    """The due date, or the later business day that it moved to."""
    return max(installment.due, schedule.periods.paid[installment.number - 1])


def grace_ends(schedule: Schedule, installment: Installment) -> date:
    """The last day on which a payment is not late. Only a late fee has days of grace."""
    fee = schedule.loan.late_fee
    return max(installment.due + timedelta(fee.days if fee else 0), due_day(schedule, installment))


def was_met_in_time(schedule: Schedule, installment: Installment) -> bool:
    if cents(installment.unpaid) or not installment.settled:
        return False
    return installment.settled <= grace_ends(schedule, installment)


def is_late(schedule: Schedule, installment: Installment) -> bool:
    """Whether its days of grace ran out, within the history, before it was met."""
    through = schedule.loan.as_paid_through or date.min
    if was_met_in_time(schedule, installment):
        return False
    return grace_ends(schedule, installment) < through


@exact
def installments(schedule: Schedule) -> list[Installment]:
    """The schedule's installments, each `settled` on the day from which it counts as met."""
    found = [_as_met(schedule, each) for each in schedule.installments]
    loan = schedule.loan
    if loan.late_rule == "current" and loan.late_fee and loan.as_paid_through:
        return _by_own_period(schedule, found, loan.as_paid_through)
    return found


def _as_met(schedule: Schedule, installment: Installment) -> Installment:
    """One that had its own payment by its due date keeps that payment."""
    met, settled = installment.met, installment.settled or date.max
    if not met or cents(installment.unpaid) or settled <= due_day(schedule, installment):
        return installment
    return installment._replace(settled=min(met, settled))


def _by_own_period(
    schedule: Schedule, found: list[Installment], through: date
) -> list[Installment]:
    """What is past due stays with the installments that were missed, not with the latest."""
    billed = [each for each in found if asked(each) and (each.due <= through or each.met)]
    left, made_up = _paid_by_period(schedule, billed)
    arrears = sum([each.unpaid for each in billed if each.due <= through], ZERO)
    judged, missed = {}, []
    for each in billed:
        if was_met_in_time(schedule, each):
            continue
        if each.met and each.met <= grace_ends(schedule, each):
            judged[each.number] = each._replace(unpaid=ZERO, settled=each.met)
        elif each.due <= through:
            missed.append(each)
    # The oldest that is still open takes any cents by which the bills have moved.
    oldest = next((each for each in missed if left[each.number]), None)
    for each in reversed(missed):
        unpaid = arrears if each is oldest else min(left[each.number], arrears)
        arrears -= unpaid
        settled = None if unpaid else made_up.get(each.number, each.settled)
        judged[each.number] = each._replace(unpaid=unpaid, settled=settled)
    return found if arrears else [judged.get(each.number, each) for each in found]


def _paid_by_period(
    schedule: Schedule, billed: list[Installment]
) -> tuple[dict[int, Decimal], dict[int, date]]:
    """By number: what is left of each installment, and the day on which none was left.

    A payment goes to the installments of its own period, then to the late ones, and then ahead.
    """
    left = {each.number: asked(each) for each in billed}
    finished: dict[int, date] = {}
    coming, late = deque(billed), deque[Installment]()

    def pay(queue: deque[Installment], money: Decimal, day: date, last: int) -> Decimal:
        while money > 0 and queue and (number := queue[0].number) <= last:
            part = min(money, left[number])
            left[number], money = left[number] - part, money - part
            if not left[number]:
                finished[queue.popleft().number] = day
        return money

    last = len(schedule.periods.due)
    for row in filter(schedule.is_made, schedule.rows):
        while coming and grace_ends(schedule, coming[0]) < row.date:
            late.append(coming.popleft())
        money = cents(row.payment + row.unused_fee) if row.number != 0 else ZERO
        money = pay(coming, money, row.date, _own_number(schedule, row.date))
        money = pay(late, money, row.date, last)
        pay(coming, money, row.date, last)
    return left, finished


def _own_number(schedule: Schedule, day: date) -> int:
    """The installment whose due date is the nearest to a day."""
    dates = schedule.periods.paid
    before = bisect_right(dates, day)
    if 0 < before < len(dates) and dates[before] - day < day - dates[before - 1]:
        return before + 1
    return max(before, 1)
