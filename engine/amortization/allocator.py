"""Takes the payments, made or planned: which installments they meet, and when the loan is over."""

from datetime import date
from decimal import Decimal

from engine.amortization.account import Account
from engine.amortization.bills import Bill
from engine.amortization.premium import premium_on
from engine.amortization.timeline import Receipt, counts_on
from engine.basics import words
from engine.basics.errors import ErrorCode, LoanError
from engine.basics.money import ZERO, cents
from engine.terms.changes import Charge
from engine.terms.events import Draw, Extra


class PaymentAllocator:
    """One that is `strict` refuses a payment beyond what is owed; another takes what it needs."""

    def __init__(self, account: Account, skipped: frozenset[int], strict: bool) -> None:
        self.account, self._skipped, self._strict = account, skipped, strict
        self._loan, self._periods = account.loan, account.periods
        # The number of the latest installment that was billed.
        self.billed = 0
        self._last = len(self._periods.due)
        self.draws_left = len(self._loan.draws)
        self.closed = False

    def draw(self, draw: Draw) -> None:
        self.account.draw(*draw)
        self.draws_left -= 1

    def charge(self, fee: Charge) -> None:
        """A lender's fee, or the waiver of one. After the loan is repaid there are none."""
        if self.closed:
            return
        self.account.reach(fee.date)
        bills = self.account.bills
        if self._strict and fee.amount < -bills.charged:
            raise LoanError(
                "charges",
                f"The waiver of {words.amount(-fee.amount)} on {words.day(fee.date)} is more than "
                f"the {words.amount(bills.charged)} of late charges and fees by that day. Correct "
                "its amount, or date it after the charge.",
                code=ErrorCode.CONFLICTING_EVENTS,
                date=fee.date,
            )
        bills.charge(max(fee.amount, -bills.charged))

    def plan_extra(self, extra: Extra) -> None:
        """An extra between due dates is all principal, unless it ends the loan and its interest."""
        account, on = self.account, counts_on(extra.date, self._periods)
        if self.closed or not account.balance:
            return
        if extra.amount >= account.balance and not self._stays_open:
            account.reach(extra.date)
            self._pay_off(None, extra.date, on, account.balance)
        else:
            account.receive(Receipt(extra.date, on, ZERO, extra.amount), made=False)

    def plan_payment(self, bill: Bill, extra: Decimal) -> None:
        """Pay what is owed on a due date, past due included, and any extra that goes with it."""
        account, bills, number = self.account, self.account.bills, bill.number
        day, end = self._periods.paid[number - 1], self._periods.bounds[number]
        account.reach(day)
        pays = number not in self._skipped and (bills.total or not account.balance)
        money = max(bills.total + bills.late, ZERO) if pays else ZERO
        # The installments take their part of the balance first, and an extra the rest.
        due = bills.principal - bills.excess if money else ZERO
        if number == self._last or (money + extra and due + extra >= account.balance):
            rest = ZERO if number == self._last else max(account.balance - due, ZERO)
            self._pay_off(number, day, end, min(rest, extra))
        elif money or (extra and bill.asks):
            account.receive(Receipt(day, end, money, extra), made=False)
            if account.apply == "due" and not bill.asks:  # The money was for earlier periods.
                account.post_skipped_installment(bill, ZERO)
        elif not bill.asks:
            account.post_skipped_installment(bill, extra)
        self._close_if_repaid()

    def plan_overdue(self, day: date) -> None:
        """Pay what the history leaves after the last due date."""
        self.account.reach(day)
        self._pay_off(self._last, day, self.interest_day(day), ZERO)

    def meets(self, number: int, receipt: Receipt) -> bool:
        """Whether a payment made goes to the coming installment: if that is the nearest."""
        dates, day = self._periods.paid, receipt.date
        if self.closed or number > self._last:
            return False
        on_the_day, skipped = receipt.on == self._periods.bounds[number], number in self._skipped
        if skipped or not receipt.amount:
            # An extra or a payoff shares the row of a due date that asks for nothing.
            idle = day == dates[number - 1] and (skipped or not self.account.bills.open)
            return idle and (not receipt.amount or self._is_payoff(receipt))
        if on_the_day:
            return True
        nearest = self.is_nearest(number, day)
        return nearest and not self._is_row_0(receipt) and not self._is_payoff(receipt)

    def is_nearest(self, number: int, day: date) -> bool:
        """Whether a day is nearer to an installment's due date than to the one before."""
        dates = self._periods.paid
        return number == 1 or dates[number - 1] - day < day - dates[number - 2]

    def receive(self, number: int, receipt: Receipt, bill: Bill | None) -> None:
        """Take a payment made in period `number`, whose bill may have been issued."""
        account, bills, (day, _, amount, extra) = self.account, self.account.bills, receipt
        on_the_day = bill and day == self._periods.paid[number - 1]
        idle = bill if bill and on_the_day and not (bill.asks or bill.settled) else None
        if self.closed:
            self._refuse(receipt, amount + extra)
        elif idle and not amount:
            self._refuse(receipt, account.post_skipped_installment(idle, extra))
            self._close_if_repaid()
        elif (premium := self._premium_if_payoff(receipt)) is not None:
            own = None if extra and not idle else min(number, self._last)
            if idle:
                idle.settled = day
            last = bills.open[-1].number if bills.open else own
            self._pay_off(last, day, self.interest_day(day), min(extra, account.balance), premium)
        elif day != self._loan.start or not self._is_row_0(receipt):
            account.reach(day)
            if self._loan.rounding == "none":  # Nobody can pay part of a cent.
                exactly = (bills.total, bills.total + bills.late)
                meant = next((each for each in exactly if cents(each) == amount), amount)
                receipt = receipt._replace(amount=meant)
            if surplus := account.receive(receipt, made=True):
                self._refuse(receipt, surplus)
            if not account.balance:
                self._close_if_repaid()

    def interest_day(self, day: date) -> date:
        """The day that interest runs up to, for a payoff on `day`."""
        on = counts_on(day, self._periods)
        return min(on, self._periods.bounds[-1]) if self.account.apply == "due" else on

    def _is_row_0(self, receipt: Receipt) -> bool:
        """Interest paid at closing has its row already, whether or not the history lists it."""
        rows = self.account.rows
        if receipt.date != self._loan.start or not rows or rows[0].number != 0:
            return False
        return receipt.amount == cents(rows[0].payment) and not receipt.extra

    def _is_payoff(self, receipt: Receipt) -> bool:
        return self._premium_if_payoff(receipt) is not None

    def _premium_if_payoff(self, receipt: Receipt) -> Decimal | None:
        """The premium in a payment of exactly the day's payoff quote; None for any other.

        The quote without its premium ends the loan too: the lender took none.
        """
        account, day, money = self.account, receipt.date, receipt.amount + receipt.extra
        # Interest paid ahead can make the quote less than the balance, but not by half.
        if money + money < account.balance or not (receipt.amount or money > account.balance):
            return None
        account.reach(day)
        owed = account.owed(self.interest_day(day))
        # The quote may have counted the day's installment as made, and so not as prepaid.
        prepaid = (ZERO, account.balance, account.balance - account.bills.principal)
        for premium in (premium_on(self._loan, account.rows, day, each) for each in prepaid):
            if not (premium or receipt.amount):
                continue  # Principal alone, which leaves the interest owed.
            if money - premium in (sum(map(cents, owed)), cents(sum(owed, ZERO))):
                return premium
        return None

    def _pay_off(
        self, number: int | None, day: date, on: date, extra: Decimal, premium: Decimal = ZERO
    ) -> None:
        self.account.pay_off(number, day, on, extra, premium)
        self.closed = not self._stays_open

    @property
    def _stays_open(self) -> bool:
        """At a balance of zero a loan goes on to its next draw, and a credit line to maturity."""
        return bool(self.draws_left) or (self._loan.is_credit_line and self.billed < self._last)

    def _close_if_repaid(self) -> None:
        account = self.account
        if not (account.balance or self.closed or self._stays_open):
            owed = account.owed(
                max(account.accrual.since, self.interest_day(account.rows[-1].date))
            )
            self.closed = owed.interest <= 0 and not owed.unused_fee and not owed.late_charges

    def _refuse(self, receipt: Receipt, surplus: Decimal) -> None:
        if not self._strict or not cents(surplus):
            return
        total = words.amount(receipt.amount + receipt.extra)
        what = f"The payment of {total} on {words.day(receipt.date)}"
        if self.closed:
            repaid = words.day(self.account.rows[-1].date)
            raise LoanError(
                "paid",
                f"{what} comes after the loan was repaid, on {repaid}.",
                code=ErrorCode.PAID_AFTER_PAYOFF,
                date=receipt.date,
            )
        raise LoanError(
            "paid",
            f"{what} is {words.amount(surplus)} more than the "
            f"{'principal' if receipt.extra else 'amount'} owed that day. Correct it, or check the "
            "payments before it and any escrow in them.",
            code=ErrorCode.OVERPAID,
            date=receipt.date,
        )
