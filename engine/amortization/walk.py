"""The one loop: a walk through a loan's due dates and the events between them."""

from bisect import bisect_right
from contextlib import AbstractContextManager
from datetime import date, timedelta
from decimal import Context, Decimal, localcontext
from types import MappingProxyType

from engine.amortization import shortcuts
from engine.amortization.account import Account, Owed
from engine.amortization.allocator import PaymentAllocator
from engine.amortization.bills import Bill
from engine.amortization.periods import term_periods
from engine.amortization.schedule import Schedule
from engine.amortization.sizing import Sizer
from engine.amortization.timeline import Event, Receipt, timeline
from engine.basics import words
from engine.basics.errors import ErrorCode, LoanError
from engine.basics.money import FINE, QUICK, ZERO
from engine.terms.events import Draw
from engine.terms.loan import Loan


def amortize(loan: Loan) -> Schedule:
    """The loan's schedule, as its lender would work it out."""
    with _context(loan):
        schedule = _Walk(loan, strict=True).run().schedule()
        if loan.commitment and loan.draws:
            _check_commitment(schedule, loan.commitment)
        return schedule


def amortize_lenient(loan: Loan) -> Schedule:
    """`amortize` for a what-if, whose payments made and commitment were meant for other terms.

    Payments are cut to what is owed, and draws may pass the commitment.
    """
    with _context(loan):
        return _Walk(loan).run().schedule()


def regular_payment(loan: Loan) -> Decimal:
    """`amortize(loan).payment`, without the rows that come after it."""
    if loan.skips or loan.draws or loan.as_paid_through:
        return amortize_lenient(loan).payment
    with _context(loan):
        return _Walk(loan).run(loan.interest_only + 1).schedule().payment


def owed_on(loan: Loan, day: date) -> tuple[Owed, Decimal]:
    """What would clear the loan at the end of a day, and how much of it is past due."""
    if day < loan.start:
        return Owed(loan.principal, ZERO, ZERO, ZERO), ZERO
    with _context(loan):
        walk = _Walk(loan, until=day)
        account = walk.run(bisect_right(walk.periods.paid, day) + 1).account
        if walk.allocator.closed:
            return Owed(ZERO, ZERO, ZERO, ZERO), ZERO
        if not (account.has_history or account.unused):
            return walk.owed_on_plan(day), ZERO
        account.bills.charge_late(day)
        owed = account.owed(walk.allocator.interest_day(day))
        overdue = [bill.left + bill.fee_left for bill in account.bills.open if bill.due < day]
        return owed, min(sum(overdue, ZERO), owed.before_late_charges)


def _context(loan: Loan) -> AbstractContextManager[Context]:
    return localcontext(FINE if loan.rounding == "none" else QUICK)


class _Walk:
    """Each period sizes the payment if need be, takes its events in order, and is billed."""

    def __init__(self, loan: Loan, strict: bool = False, until: date = date.max) -> None:
        self.loan, self.until = loan, until
        self.periods = term_periods(loan)
        self.timeline = timeline(loan, self.periods)
        self.account = Account(loan, self.periods, self.timeline.rates)
        self.allocator = PaymentAllocator(self.account, self.timeline.skipped, strict)
        self.last = len(self.periods.due)
        all_interest = loan.payment_method == "interest_only"
        self.interest_only = self.last if all_interest else loan.interest_only
        self.sizer = Sizer(loan, self.periods) if self.interest_only < self.last else None
        self.sized = loan.payment or self._size(self.interest_only + 1, loan.principal, loan.rate)
        # How many of the timeline's events have been taken.
        self.taken = 0
        # Due dates after this day are paid as planned.
        self.history_end = loan.as_paid_through or date.min

    def run(self, through: int | None = None) -> "_Walk":
        account, allocator, timeline = self.account, self.allocator, self.timeline
        stop = min(through or self.last, self.last) + 1
        runs = shortcuts.Runs(self.loan, self.periods, timeline, self.interest_only, stop - 1)
        if self.periods.bounds[0] > self.loan.start:
            account.prepay_odd_days()
        number = 1
        while number < stop and not allocator.closed:
            if number in timeline.resizes and number > self.interest_only:
                self._resize(number)
            if (later := self._shortcut(runs, number)) == number:
                self._period(number)
            number = max(later, number + 1)
        if account.has_history and (through is None or through > self.last):
            self._events(self.last + 1)  # After the payoff, or after maturity.
            if not allocator.closed and self.history_end < self.until:
                allocator.plan_overdue(self.history_end + timedelta(1))
        return self

    def owed_on_plan(self, day: date) -> Owed:
        """A payment moved to a later business day is still owed, but counts from its due date."""
        account, number = self.account, bisect_right(self.periods.paid, day) + 1
        balance, pending = account.balance, ZERO
        if number <= self.last and self.periods.bounds[number] < day:
            bill = self._bill(number)
            self.allocator.plan_payment(bill, self.timeline.with_payment[number - 1])
            pending = account.rows[-1].interest
        owed = account.owed(max(day, account.accrual.since))
        return owed._replace(balance=balance, interest=owed.interest + pending)

    def _period(self, number: int) -> None:
        day = self.periods.paid[number - 1]
        bill = self._events(number)
        if self.allocator.closed or day > self.until:
            return
        bill = bill or self._bill(number)
        if day > self.history_end:
            self.allocator.plan_payment(bill, self.timeline.with_payment[number - 1])
        elif not (bill.asks or bill.settled):
            self.account.post_skipped_installment(bill, ZERO)

    def _events(self, number: int) -> Bill | None:
        """Take a period's events. A payment among them may call for the period's bill early."""
        allocator, bill = self.allocator, None
        for event in self._coming(number):
            if event.date > self.until:
                break
            self.taken += 1
            if isinstance(event, Receipt):
                if not bill and allocator.meets(number, event):
                    bill = self._bill(number)
                allocator.receive(number, event, bill)
            elif isinstance(event, Draw):
                allocator.draw(event)
            else:
                allocator.plan_extra(event)
        return bill

    def _coming(self, number: int) -> list[Event]:
        """A period's events, less any that have been taken."""
        return self.timeline.events[self.taken : bisect_right(self.timeline.numbers, number)]

    def _bill(self, number: int) -> Bill:
        payment, plus_interest = self._asked(number)
        skip = number in self.timeline.skipped
        return self.account.bill(
            number, payment if number < self.last else None, plus_interest, skip
        )

    def _asked(self, number: int) -> tuple[Decimal, bool]:
        """A period's payment, and whether its interest comes on top."""
        if number <= self.interest_only:
            return ZERO, True
        return self.sized, self.loan.payment_method == "fixed_principal"

    def _shortcut(self, runs: shortcuts.Runs, number: int) -> int:
        """Take a shortcut from a period, if one fits. Gives the period to go on with."""
        account, timeline, (sized, plus) = self.account, self.timeline, self._asked(number)
        if not (run := runs.starting(number)) or not account.is_clear():
            return number
        if account.accrual.since != self.periods.bounds[number - 1]:
            return number
        if number <= self.interest_only:
            return shortcuts.planned(account, timeline, run, sized, plus, None)[0]
        end, self.sized = shortcuts.planned(account, timeline, run, sized, plus, self._size)
        return end

    def _resize(self, number: int) -> None:
        """On the balance at the period's start, less the principal in installments still owed."""
        start, account = self.periods.bounds[number - 1], self.account
        balance = max(account.balance - account.bills.principal, ZERO)
        for event in self._coming(number):
            if isinstance(event, Draw) and event.date <= start:
                balance += event.amount
        self.sized = self._size(number, balance, self.timeline.rates.on(start))

    def _size(self, number: int, balance: Decimal, rate: Decimal) -> Decimal:
        return self.sizer.payment(number, balance, rate) if self.sizer else ZERO

    def schedule(self) -> Schedule:
        account = self.account
        return Schedule(
            self.loan,
            tuple(account.rows),
            self.periods,
            account.splits,
            account.bills.installments() if account.has_history else (),
            self.timeline.skipped,
            MappingProxyType(account.unused.pieces if account.unused else {}),
        )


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
