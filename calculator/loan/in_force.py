"""What holds on a day, for a loan whose terms change while it runs."""

from bisect import bisect_left
from datetime import date
from decimal import Decimal
from itertools import pairwise

from engine import Loan, Renewal, Schedule
from engine.basics.money import ZERO, exact
from engine.conventions.frequency import add_months

_MONTHS_TO_RENEW = 6


def has_changes(loan: Loan) -> bool:
    """Whether the terms that it began with may not be those of today."""
    if loan.index and loan.fixed_from < date.max:
        return True
    return bool(loan.renewals or loan.payment_changes or loan.rate_adds or loan.began_earlier)


def is_near_maturity(loan: Loan, today: date) -> bool:
    """Whether it has matured, or will within six months."""
    return loan.start <= today and loan.last_due_date <= add_months(today, _MONTHS_TO_RENEW)


def floats(loan: Loan, day: date) -> bool:
    return bool(loan.index) and (loan.first_reset or date.min) <= day < loan.fixed_from


@exact
def lasting_points(loan: Loan, day: date) -> Decimal:
    """The points that were added by a day and have no end, as a new margin has none."""
    return sum((add.points for add in loan.rate_adds if add.date <= day and not add.until), ZERO)


@exact
def margin(loan: Loan, day: date) -> Decimal:
    return loan.margin + lasting_points(loan, day)


def extensions(loan: Loan) -> list[Renewal]:
    """The renewals that move the maturity. The others only change the rate or the payment."""
    maturities = [loan.first_maturity, *(renewal.maturity for renewal in loan.renewals)]
    before = zip(loan.renewals, maturities, strict=False)
    return [renewal for renewal, maturity in before if renewal.maturity != maturity]


def installment(schedule: Schedule, day: date) -> int:
    """The number of the next installment, or of the one before the last if that is next."""
    number, last = bisect_left(schedule.periods.paid, day) + 1, len(schedule.amounts_due)
    loan = schedule.loan
    # On the day of a renewal, its terms hold already.
    if any(renewal.date == day for renewal in loan.renewals) and day in schedule.periods.paid:
        number += 1
    return min(number, last if is_paid_at_once(loan) else max(last - 1, 1))


def is_paid_at_once(loan: Loan) -> bool:
    return loan.payment_count == 1 and not any(renewal.months for renewal in loan.renewals)


def changed_installments(schedule: Schedule) -> list[int]:
    """The numbers of those with which a renewal or a new payment starts."""
    loan, periods = schedule.loan, schedule.periods
    changes = list(loan.payment_changes[:1])
    changes += [new for old, new in pairwise(loan.payment_changes) if new.payment != old.payment]
    numbers = {bisect_left(periods.due, change.date) + 1 for change in changes}
    numbers |= {bisect_left(periods.bounds, renewal.date) + 1 for renewal in loan.renewals}
    return sorted(numbers)
