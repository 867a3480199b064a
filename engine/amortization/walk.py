"""The one loop: a walk through a loan's due dates and the events between them."""

from bisect import bisect_right
from contextlib import AbstractContextManager
from datetime import date, timedelta
from decimal import Context, Decimal, localcontext
from functools import partial
from types import MappingProxyType

from engine.amortization import shortcuts
from engine.amortization.account import Account
from engine.amortization.allocator import PaymentAllocator
from engine.amortization.bills import Bill
from engine.amortization.lateness import Received
from engine.amortization.periods import term_periods
from engine.amortization.premium import with_premiums
from engine.amortization.regular_payment import Basis, RegularPayment
from engine.amortization.resizing import recasts
from engine.amortization.schedule import Schedule
from engine.amortization.timeline import Event, Receipt, timeline
from engine.basics import words
from engine.basics.errors import ErrorCode, LoanError
from engine.basics.money import FINE, QUICK, ZERO, cents
from engine.terms.changes import Charge, NewPayment
from engine.terms.events import Draw, Extra
from engine.terms.loan import Loan


def amortize(loan: Loan) -> Schedule:
    """The loan's schedule, as its lender would work it out."""
    with context(loan):
        schedule = Walk(loan, strict=True).finish()
        if loan.commitment and loan.draws:
            _check_commitment(schedule, loan.commitment)
        return schedule


def amortize_lenient(loan: Loan) -> Schedule:
    """`amortize` for a what-if, whose payments made and commitment were meant for other terms.

    Payments and waivers are cut to what is owed, and draws may pass the commitment.
    """
    with context(loan):
        return Walk(loan).finish()


def regular_payment(loan: Loan) -> Decimal:
    """`amortize(loan).payment`, without the rows that come after it."""
    if loan.skips or loan.draws or loan.payment_changes or loan.as_paid_through:
        return amortize_lenient(loan).payment
    with context(loan):
        walk = Walk(loan)
        walk.advance(walk.periods.paid[min(loan.interest_only, walk.last - 1)])
        return walk.schedule().payment


def payment_in_force(loan: Loan, number: int) -> NewPayment:
    """The regular payment of an installment, as a payment change would write it."""
    with context(loan):
        walk = Walk(loan)
        walk.advance(max(walk.periods.paid[number - 1] - timedelta(1), loan.start))
        if number in walk.timeline.amendments.payment_changes:
            walk.payment.take_change(number)
        if walk.payment.is_interest_alone(number):
            return "interest"
        return cents(walk.payment.amount)


def context(loan: Loan) -> AbstractContextManager[Context]:
    """The decimal context that a walk needs."""
    return localcontext(FINE if loan.rounding == "none" else QUICK)


class Walk:
    """Each period sizes the payment if need be, takes its events in order, and is billed.

    The walk can stop at the end of any day, and go on from there.
    """

    def __init__(self, loan: Loan, strict: bool = False) -> None:
        self.loan, self.periods = loan, term_periods(loan)
        self.timeline = timeline(loan, self.periods, strict)
        received = Received(partial(_contract_totals, loan))
        self.account = Account(loan, self.periods, self.timeline.rates, received)
        self.allocator = PaymentAllocator(self.account, self.timeline.skipped, strict)
        self.payment = RegularPayment(loan, self.periods, self.timeline)
        self.runs = shortcuts.Runs(loan, self.periods, self.timeline)
        self.last = len(self.periods.due)
        # Due dates after this day are paid as planned.
        self.history_end = loan.as_paid_through or date.min
        # The period that the walk is in, and how many of the timeline's events it has taken.
        self.number, self.taken = 1, 0
        self._begun = 0
        self._recast_days = {extra.date for extra in self.timeline.recasts.moved}
        if self.periods.bounds[0] > loan.start:
            self.account.prepay_odd_days()

    def advance(self, until: date) -> None:
        """Go on through the end of a day."""
        paid, allocator, payment = self.periods.paid, self.allocator, self.payment
        stop = bisect_right(paid, until) + 1
        while (number := self.number) < stop and not allocator.closed:
            if payment.changes_in(number):
                self._begin(number)
            if paid[number - 1] <= self.history_end or not self._shortcut(number, stop):
                self._take_events(number, until)
                self.end_period()
        if not allocator.closed and (number > self.last or self._has_begun_by(until)):
            if payment.changes_in(number):
                self._begin(number)
            self._take_events(number, until)

    def finish(self) -> Schedule:
        self.advance(date.max)
        if self.account.has_history:
            self._take_events(self.last + 1, date.max)  # Payments after the payoff are refused.
            if not self.allocator.closed:
                self.account.end_history(self.history_end)
                self.allocator.plan_overdue(self.history_end + timedelta(1))
        return self.schedule()

    def schedule(self) -> Schedule:
        account, loan = self.account, self.loan
        prepays = loan.premium and (loan.extras or loan.paid)
        return Schedule(
            loan,
            tuple(with_premiums(loan, account.rows) if prepays else account.rows),
            self.periods,
            account.splits,
            account.bills.installments() if account.has_history else (),
            self.timeline.skipped,
            MappingProxyType(account.unused.pieces if account.unused else {}),
        )

    def _has_begun_by(self, day: date) -> bool:
        coming = self._coming(self.number)
        return self.periods.bounds[self.number - 1] <= day or bool(coming and coming[0].date <= day)

    def _begin(self, number: int) -> None:
        """Size the payment at a period's start, with any draw on that day."""
        if self._begun < number <= self.last:
            start = self.periods.bounds[number - 1]
            draws = [e for e in self._coming(number) if isinstance(e, Draw) and e.date <= start]
            self.payment.begin(number, self._basis(number, sum([d.amount for d in draws], ZERO)))
        self._begun = number

    def _basis(self, number: int, drawn: Decimal = ZERO) -> Basis:
        """What is owed now, less what the installments already billed will take.

        Those that were paid ahead have lowered the balance already, by their interest too.
        """
        account, bills = self.account, self.account.bills
        coming = -bills.interest if bills.are_paid_ahead else bills.principal
        return Basis(
            balance=max(account.balance - coming, ZERO) + drawn,
            rate=self.timeline.rates.on(self.periods.bounds[number - 1]),
            unpaid_interest=max(account.unpaid_interest - bills.interest, ZERO),
        )

    def _take_events(self, number: int, until: date) -> None:
        allocator = self.allocator
        for event in self._coming(number):
            if event.date > until:
                break
            self.taken += 1
            if isinstance(event, Receipt):
                self._receive(number, event)
                continue
            if event.date > self.history_end:
                self.account.end_history(self.history_end)
            if isinstance(event, Draw):
                allocator.draw(event)
            elif isinstance(event, Charge):
                allocator.charge(event)
            else:
                allocator.plan_extra(event)

    def _receive(self, number: int, receipt: Receipt) -> None:
        """A payment made may call for the period's bill early."""
        allocator = self.allocator
        if allocator.billed < number and allocator.meets(number, receipt):
            self._bill(number)
        bill = self.account.bills.issued[-1] if allocator.billed == number else None
        allocator.receive(number, receipt, bill)
        if receipt.date in self._recast_days and number <= self.last:
            self._recast(number, receipt.date)

    def _recast(self, number: int, day: date) -> None:
        """Money that came off its planned day goes with the nearest due date, as a payment does."""
        if self.allocator.billed == number or self.allocator.is_nearest(number, day):
            self.payment.resize_at = max(number, self.timeline.interest_only) + 1
        else:
            self.payment.resize(number, self._basis(number))

    def end_period(self) -> None:
        """Bill the period, and pay the bill unless the history covers its day."""
        allocator, number, day = self.allocator, self.number, self.periods.paid[self.number - 1]
        self.number += 1
        if allocator.closed:
            return
        if day > self.history_end:
            self.account.end_history(self.history_end)
        bill = self.account.bills.issued[-1] if allocator.billed == number else self._bill(number)
        if day > self.history_end:
            allocator.plan_payment(bill, self.timeline.with_payment[number - 1])
        elif not (bill.amount or bill.fee or bill.settled):
            self.account.post_skipped_installment(bill, ZERO)

    def _coming(self, number: int) -> list[Event]:
        """A period's events, less any that have been taken."""
        return self.timeline.events[self.taken : bisect_right(self.timeline.numbers, number)]

    def _bill(self, number: int) -> Bill:
        if number in self.timeline.amendments.payment_changes:
            self.payment.take_change(number)
        self.allocator.billed = number
        skip = number in self.timeline.skipped
        return self.account.bill(number, self.payment.asked(number), skip)

    def _shortcut(self, number: int, stop: int) -> bool:
        """Take the shortcut from a period, if it fits."""
        account, payment = self.account, self.payment
        run = self.runs.starting(number, stop)
        if not run or self.allocator.billed == number or not account.is_clear():
            return False
        if account.accrual.since != self.periods.bounds[number - 1]:
            return False
        account.end_history(self.history_end)
        amount, plus_interest, _ = payment.asked(number)
        size = None if payment.is_interest_alone(number) else payment.reprice
        self.number = shortcuts.planned(account, self.timeline, run, amount, plus_interest, size)
        return self.number > number


def _contract_totals(loan: Loan) -> dict[int, Decimal]:
    """What the contract asks for, up to each installment, after the principal really prepaid."""
    planned, moved = recasts(loan)
    recast_days = {extra.date for extra in (*planned, *moved)}
    prepaid = [paid for paid in loan.paid if paid.principal and paid.amount]
    extras = tuple(Extra(day, amount, recast=day in recast_days) for day, amount, _ in prepaid)
    try:
        contract = amortize_lenient(
            loan.unchecked(extras=extras, paid=(), paid_through=None, charges=(), premium=())
        )
    except LoanError:
        return {}  # Without the payments made, the balance would pass its limit.
    total, totals = ZERO, {}
    for row in contract.payments:
        total = totals[row.number or 0] = total + cents(row.payment) + row.unused_fee
    return totals


def _check_commitment(schedule: Schedule, commitment: Decimal) -> None:
    """The limit is on the balance at the end of a draw's day."""
    closing = {row.date: row.balance for row in schedule.rows}
    for day, amount in schedule.loan.draws:
        if closing[day] > commitment:
            raise LoanError(
                "draws",
                f"The draw of {words.amount(amount)} on {words.day(day)} would take the balance to "
                f"{words.amount(closing[day])}, past the commitment of {words.amount(commitment)}.",
                code=ErrorCode.OVER_COMMITMENT,
                date=day,
            )
