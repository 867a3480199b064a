"""What would clear a loan at the end of a day, and how much of it is late."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine.amortization.account import Owed
from engine.amortization.walk import Walk, context
from engine.basics.money import ZERO
from engine.terms.loan import Loan


class Arrears(NamedTuple):
    """What is past due, and the part of it whose days of grace have run out too."""

    past_due: Decimal = ZERO
    past_grace: Decimal = ZERO


def owed_on(loan: Loan, day: date) -> tuple[Owed, Arrears]:
    """After any history, each payment due by the day counts as made. None is due after maturity."""
    if day < loan.start:
        return Owed(loan.principal, ZERO, ZERO, ZERO), Arrears()
    with context(loan):
        walk = Walk(loan)
        walk.advance(day)
        account = walk.account
        if walk.allocator.closed:
            return Owed(ZERO, ZERO, ZERO, ZERO), Arrears()
        if not (account.has_history or account.unused):
            return _owed_on_plan(walk, day), Arrears()
        account.reach(day)
        owed = account.owed(walk.allocator.interest_day(day))
        return owed, _arrears(walk, owed, day)


def _owed_on_plan(walk: Walk, day: date) -> Owed:
    """A payment moved to a later business day is still owed, but counts from its due date."""
    account, number = walk.account, walk.number
    balance, charges, rows = account.balance, account.bills.late, len(account.rows)
    if walk.periods.bounds[number] < day:
        walk.end_period()
    pending = sum([row.interest for row in account.rows[rows:]], ZERO)
    # Interest that was paid ahead is not refunded.
    interest = account.owed(max(day, account.accrual.since)).interest
    return Owed(balance, interest + pending, ZERO, charges)


def _arrears(walk: Walk, owed: Owed, day: date) -> Arrears:
    bills, periods = walk.account.bills, walk.periods
    past_due = min(bills.past_due(day), owed.before_late_charges)
    if day > max(periods.due[-1], periods.paid[-1]):
        past_due = max(past_due, owed.balance)
        return Arrears(past_due, past_due)
    return Arrears(past_due, max(past_due - bills.within_grace(day), ZERO))
