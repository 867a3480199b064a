"""A loan's account as it is walked: billing an installment, and applying money to it."""

from bisect import bisect_left, insort
from copy import copy
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from engine.amortization import accrual
from engine.amortization.bills import Bill, Bills, Settled
from engine.amortization.day_counter import DayCounter, day_counter
from engine.amortization.interest import InterestAccrual, Rates, Splits
from engine.amortization.lateness import Received
from engine.amortization.periods import Periods
from engine.amortization.regular_payment import Asked
from engine.amortization.schedule import Piece, Row
from engine.amortization.timeline import Receipt
from engine.amortization.unused import UnusedFee
from engine.basics import words
from engine.basics.errors import LoanError
from engine.basics.money import MAX_BALANCE, ZERO
from engine.terms.loan import Loan

# A bill measures every piece of interest since the last that was paid, so the work grows with the
# square of the arrears. Ten unpaid years of monthly bills on a daily index come to 150,000 pieces.
MAX_BILLED_PIECES = 200_000
# Under `due`, a last payment this late, or within longer days of grace, bears no more interest.
_DAYS_AFTER_MATURITY = 15


class Owed(NamedTuple):
    """What would clear the loan on a day. `interest` is negative if it was paid ahead."""

    balance: Decimal
    interest: Decimal
    unused_fee: Decimal
    late_charges: Decimal

    @property
    def before_late_charges(self) -> Decimal:
        return self.balance + self.interest + self.unused_fee


class Account:
    """Every row that the walk's shortcut does not make is made here.

    A plan is a history too: each bill is paid in full on its due date.
    """

    def __init__(self, loan: Loan, periods: Periods, rates: Rates, received: Received) -> None:
        self.loan, self.periods = loan, periods
        self.rows: list[Row] = []
        self.balance = loan.principal
        # Interest that rows have charged and not paid. It earns nothing, and is paid first.
        self.unpaid_interest = loan.opening_interest or ZERO
        self.accrual = InterestAccrual(
            day_counter(loan, periods), rates, loan.start, loan.principal
        )
        self.splits = Splits(self.accrual)
        self.unused = UnusedFee(loan, periods) if loan.unused_fee else None
        self.bills = Bills(loan, received)
        self.charge = accrual.charger(loan)
        self.has_history = loan.as_paid_through is not None
        self.apply = loan.apply if self.has_history else "received"
        # Under `due`, the interest in bills that no row has charged yet.
        self._unposted = ZERO
        # What a bill found on the accrued, for its payment to use if nothing happens in between.
        self._billed_accrual: tuple[date, tuple[Piece, ...], Decimal] | None = None
        self._billed_pieces = 0
        # Whether the walk is still within the payments made.
        self.in_history = self.has_history
        # Bills that take no more money, though no row has charged their interest yet.
        self._carried: list[Bill] = []
        # The interest in excused bills. It is still owed, but is not asked for a second time.
        self._excused_interest = ZERO

    def copy(self, counter: DayCounter, rates: Rates) -> "Account":
        """An account that goes on from here by the plan, for its balances alone."""
        other = copy(self)
        other.periods, other.rows, other.unused = counter.periods, self.rows[-1:], None
        other.accrual, other.bills = self.accrual.copy(counter, rates), self.bills.copy()
        other.splits, other._billed_accrual = Splits(other.accrual), None
        other._carried = list(map(copy, self._carried))
        return other

    def reach(self, day: date) -> None:
        """Take note of what the passing of time to a day brings."""
        if self.loan.late_fee:
            self.bills.charge_late(day)
        if self.apply == "due" and day > self.periods.paid[-1]:
            grace = self.loan.late_fee.days if self.loan.late_fee else 0
            if day > self.periods.paid[-1] + timedelta(max(grace, _DAYS_AFTER_MATURITY)):
                self._accrue_from_maturity()

    def _accrue_from_maturity(self) -> None:
        """`due` takes each bill as paid on its date. That cannot hold for long after the last."""
        self.apply, self._carried = "received", [*self._carried, *self.bills.open]
        self.accrual.balance, self.accrual.ahead = self.balance, []

    def end_history(self, through: date) -> None:
        """From here the plan pays each bill, and only what is really past due with the first."""
        if self.in_history:
            self.in_history = False
            self._excuse(min(through, self.periods.paid[-1] - timedelta(1)))

    def _excuse(self, through: date) -> None:
        for bill, principal, interest, excess in self.bills.excuse(through):
            self._excused_interest += interest
            if self.apply == "due":
                # The bill took its principal off the accrual, as money paid ahead had already.
                self.accrual.change(self.periods.bounds[bill.number], principal - excess)
                if bill.settled:
                    self._carried.append(bill)

    def is_clear(self) -> bool:
        """Whether all that is owed is a balance, with its interest since it was last charged."""
        accrued, bills = self.accrual, self.bills
        if (
            accrued.corrections
            or self.unpaid_interest
            or self._unposted
            or bills.total
            or bills.late
        ):
            return False
        accrued.advance(accrued.since)
        self._billed_accrual = None
        return bool(self.balance) and not accrued.ahead

    def prepay_odd_days(self) -> None:
        """Row 0. It is paid in advance, so an extra within its days does not reduce it."""
        pieces = self.accrual.charge_to(self.periods.bounds[0])
        interest = self.charge(pieces)
        self._post(0, self.loan.start, pieces, interest, ZERO, ZERO)

    def draw(self, day: date, amount: Decimal) -> None:
        self.accrual.change(day, amount)
        self.balance += amount
        self._moved(day)
        self._post(None, day, (), ZERO, ZERO, ZERO)
        self.rows[-1] = self.rows[-1].beside(draw=amount)

    def bill(self, number: int, asked: Asked, skip: bool) -> Bill:
        """Ask for an installment. The last asks for all that is owed."""
        bills, accrued, end = self.bills, self.accrual, self.periods.bounds[number]
        if bills.open and self.in_history:
            self._excuse(date.max)
        pieces = accrued.accrued_to(end)
        self._billed_pieces += len(pieces)
        if self._billed_pieces > MAX_BILLED_PIECES:
            raise _too_far_behind(len(bills.open), end)
        charge = self.charge(pieces)
        amount, interest, excess = self._amounts(number, asked, skip, charge)
        fee = self.unused.bill(number, end) if self.unused and not skip else ZERO
        due, moved = self.periods.due[number - 1], self.periods.paid[number - 1]
        if moved > due:
            due = moved
        bill = Bill(number, due, amount, fee, amount, fee, interest, excess, amount + fee)
        if number == len(self.periods.due):
            earlier = (each.amount + each.fee for each in reversed(bills.issued) if each.asks)
            bill.is_last, bill.late_base = True, next(earlier, None)
        if self.apply == "due":
            # The next period's interest is as if this bill were paid on its due date.
            bill.charge, bill.pieces = charge, pieces
            self._unposted += charge
            accrued.advance(end)
            insort(accrued.ahead, (end, interest + excess - amount))
            if not (amount or fee):
                self._carried.append(bill)
        else:
            self._billed_accrual = end, pieces, charge
        bills.add(bill)
        return bill

    def _amounts(
        self, number: int, asked: Asked, skip: bool, charge: Decimal
    ) -> tuple[Decimal, Decimal, Decimal]:
        """A bill's amount, the interest in it, and the interest that is to join the balance."""
        bills = self.bills
        interest, balance = self.unpaid_interest + self._unposted + charge, self.balance
        if bills.open:
            interest -= bills.interest + bills.excess
            balance = max(balance + bills.excess - bills.principal, ZERO)
        unbilled = interest = interest if interest > ZERO else ZERO
        everything = balance + interest
        if number == len(self.periods.due):
            return everything, interest, ZERO
        if self._excused_interest and asked.plus_interest and self.in_history:
            earlier = max(interest - self._own_interest(number, charge), ZERO)
            self._excused_interest = min(self._excused_interest, earlier)
            interest -= self._excused_interest
        payment = asked.payment + interest if asked.plus_interest else asked.payment
        amount, excess = ZERO if skip else min(payment, everything), ZERO
        if interest > amount:
            if self.loan.unpaid_interest == "capitalize":
                excess = max(min(interest, self._own_interest(number, charge)) - amount, ZERO)
            interest = amount
        if asked.principal_due:
            amount = min(amount + asked.principal_due, everything)
            unpaid = min(amount, unbilled)
            if not asked.plus_interest and unpaid > interest:  # Interest is always paid first.
                interest, excess = unpaid, max(excess - (unpaid - interest), ZERO)
        return amount, interest, excess

    def _own_interest(self, number: int, charge: Decimal) -> Decimal:
        """The period's interest alone, which is the most that the contract would capitalize."""
        start, end = self.periods.bounds[number - 1 : number + 1]
        if self.accrual.since == start:
            return charge
        alone = InterestAccrual(self.accrual.counter, self.accrual.rates, start, self.balance)
        return self.charge(alone.accrued_to(end))

    def owed(self, on: date) -> Owed:
        interest = (
            self.unpaid_interest
            + self._unposted
            + self.charge(self.accrual.accrued_to(on, self._due(on)))
        )
        fee = self.bills.fees + (self.unused.accrued(on) if self.unused else ZERO)
        return Owed(self.balance, interest, fee, self.bills.late)

    def _due(self, on: date) -> date:
        """The day that whole periods are counted back from, for interest up to `on`."""
        bounds = self.periods.bounds
        if on > bounds[-1]:
            return on
        number = bisect_left(bounds, on)
        off_the_plan = self.has_history and self.accrual.since != bounds[number - 1]
        return on if off_the_plan and self.apply == "received" else bounds[number]

    def pay_off(
        self, number: int | None, day: date, on: date, extra: Decimal, premium: Decimal = ZERO
    ) -> None:
        """Pay all that is owed, with interest to the day `on`. `extra` of it is extra principal."""
        bills, (balance, interest, fee, late) = self.bills, self.owed(on)
        pieces: tuple[Piece, ...] = ()
        # The latest bill may ask for nothing.
        for bill in (*self._carried, *bills.open, *bills.issued[-1:]):
            pieces, bill.pieces, bill.charge = pieces + bill.pieces, (), ZERO
        pieces += self.accrual.charge_to(on, self._due(on))
        bills.settle_all(day, interest + fee, made=self.in_history)
        self._carried = []
        self.accrual.restart(on, ZERO)
        if self.unused:
            self.unused.paid_to(on)
        self.balance = self.unpaid_interest = self._unposted = ZERO
        self._moved(on)
        self._post(number, day, pieces, interest, balance - extra, extra, late, fee)
        if premium:
            self.rows[-1] = self.rows[-1].beside(premium=premium)

    def post_skipped_installment(self, bill: Bill, extra: Decimal) -> Decimal:
        """A due date that asks for nothing is a row that pays nothing, or an extra alone."""
        day, end = self.periods.paid[bill.number - 1], self.periods.bounds[bill.number]
        bill.settled = day
        nothing = Settled([bill], ZERO, ZERO, bill.excess, ZERO, ZERO, ZERO)
        return self._apply(Receipt(day, end, ZERO, extra), nothing)

    def receive(self, receipt: Receipt, made: bool) -> Decimal:
        """Apply money to the bills and the balance. Gives what is more than the loan can take."""
        return self._apply(receipt, self.bills.settle(receipt.date, receipt.amount, made))

    def _apply(self, receipt: Receipt, settled: Settled) -> Decimal:
        day, on, amount, extra = receipt
        bills, toward, billed_interest, excess, fees, late, beyond = settled
        number = bills[-1].number if bills else None
        pieces = self._accrue(on, bills) if amount or bills else ()

        money = toward + beyond
        most = billed_interest + beyond if self.apply == "due" else money
        # The excess counts as paid, and the principal that is short by it joins the balance.
        interest = min(self.unpaid_interest, most + excess) if self.unpaid_interest > ZERO else ZERO
        principal = money - interest
        if principal > self.balance:  # The rest can only be for interest since the last bill.
            later = self.accrual.charge_to(on, self._due(on)) if on > self.accrual.since else ()
            pieces, self.unpaid_interest = pieces + later, self.unpaid_interest + self.charge(later)
            principal = self.balance
            interest = max(min(money - principal, self.unpaid_interest), ZERO)
        taken = min(extra, self.balance - principal) if extra else ZERO
        self.unpaid_interest -= interest
        self.balance -= principal + taken

        if self.apply == "due" and number:
            # Each bill's own principal came off the accrual on its due date.
            unbilled = principal - (toward - billed_interest - excess)
            if unbilled or taken:
                insort(self.accrual.ahead, (self.periods.bounds[number], -unbilled - taken))
        else:
            self.accrual.change(on, -principal - taken)
        self._moved(on)
        self._post(number, day, pieces, interest, principal, taken, late, fees)
        return money - interest - principal + extra - taken

    def _accrue(self, on: date, bills: list[Bill]) -> tuple[Piece, ...]:
        """Charge the interest that a payment has to meet."""
        if self.apply == "due":
            return self._charge_billed(bills) if bills else ()
        earlier = self._charge_billed([]) if self._carried else ()
        bounds = self.periods.bounds
        if self.apply == "billed" and on <= bounds[-1]:
            on = bounds[bills[-1].number] if bills else date.min
        if on < self.accrual.since:
            return earlier
        if self._billed_accrual and self._billed_accrual[0] == on:
            _, pieces, charge = self._billed_accrual
        else:
            charge = self.charge(pieces := self.accrual.accrued_to(on))
        self.accrual.advance(on)
        self.unpaid_interest += charge
        return earlier + pieces

    def _charge_billed(self, bills: list[Bill]) -> tuple[Piece, ...]:
        """Charge the interest that was worked out for bills under `due`."""
        pieces: tuple[Piece, ...] = ()
        for bill in (*self._carried, *bills):
            pieces, self.unpaid_interest = pieces + bill.pieces, self.unpaid_interest + bill.charge
            self._unposted -= bill.charge
            bill.pieces, bill.charge = (), ZERO
        self._carried = []
        return pieces

    def _moved(self, on: date) -> None:
        """Take note that the balance has changed."""
        self._billed_accrual = None
        if self.unused:
            self.unused.follow(on, self.balance)

    def _post(
        self,
        number: int | None,
        day: date,
        pieces: tuple[Piece, ...],
        interest: Decimal,
        principal: Decimal,
        extra: Decimal,
        late: Decimal = ZERO,
        fee: Decimal = ZERO,
    ) -> None:
        if self.balance > MAX_BALANCE:
            raise _runaway(self.loan, day)
        days, rate = 0, None
        for piece in pieces:
            if not piece.correction:
                days, rate = days + piece.days, piece.rate
        if rate is None:
            rate = self.accrual.rates.on(max(day, self.periods.bounds[0]))
        if self.has_history or (pieces and not self._is_whole_period(number, pieces)):
            self.splits.measured[len(self.rows)] = pieces
        payment, balance, unpaid = interest + principal, self.balance, self.unpaid_interest
        fields = (number, day, days, rate, payment, interest, principal, extra, balance, unpaid)
        row = tuple.__new__(Row, fields)
        self.rows.append(row.beside(late_charge=late, unused_fee=fee) if late or fee else row)

    def _is_whole_period(self, number: int | None, pieces: tuple[Piece, ...]) -> bool:
        """Whether `Schedule.pieces` can work the pieces out again from the row."""
        before = self.rows[-1].balance if self.rows else self.loan.principal
        if not number or len(pieces) > 1 or pieces[0].earning is not None:
            return False
        return pieces[0][:2] == self.periods.bounds[number - 1 : number + 1] and (
            pieces[0].balance == before
        )


def _runaway(loan: Loan, day: date) -> LoanError:
    return LoanError(
        "payment" if loan.payment else "rate",
        f"The payment does not cover the interest, and by {words.day(day)} the balance would "
        f"pass the limit of {MAX_BALANCE:,}. Raise the payment, or lower the rate or the term.",
    )


def _too_far_behind(unpaid: int, day: date) -> LoanError:
    return LoanError(
        "paid_through",
        f"By {words.day(day)} the payments made are {words.plural(unpaid, 'installment')} behind, "
        "and have been behind for too long to calculate. Add any payments that are missing, or end "
        "the history sooner.",
    )
