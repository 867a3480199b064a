"""A loan with payments made, a day at a time, and the plan after them."""

from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from math import inf

from tests.engine.amortization.reference.accrual import Accrual
from tests.engine.amortization.reference.contract import Row
from tests.engine.amortization.reference.dates import DAY, Dates, days_between
from tests.engine.amortization.reference.installments import Installments
from tests.engine.amortization.reference.lateness import Lateness
from tests.engine.amortization.reference.premium import Premium
from tests.engine.amortization.reference.rates import Rates


@dataclass
class Bill:
    number: int
    due: date
    amount: Fraction
    unpaid: Fraction
    # Of what is unpaid, the interest, which is paid first.
    interest: Fraction
    # Interest above the amount, which joins the balance when the bill is paid.
    to_capitalize: Fraction
    # Under `due`: the period's interest, until a payment reaches the bill.
    accrued: Fraction = 0
    paid_in_time: Fraction = 0


class History:
    """Gives `rows`, and at the history's end `past_due`, `late_charges` and the `payoff`."""

    def __init__(self, terms, until=date.max):
        self.terms, self.dates, self.apply = terms, Dates(terms), terms.apply
        self.maturity = self.dates.dues[-1]
        stop = max(self.maturity, terms.paid_through) + DAY
        rates = Rates(terms, stop)
        self.accrual = Accrual(terms, self.dates, rates)
        self.installments = Installments(terms, self.dates, rates)
        self.premium = Premium(terms, self.maturity)
        # For each recast whose money came: the day that it came, and the day that was planned.
        self.recasts = {
            paid.day: extra.day
            for extra in terms.extras
            for paid in terms.paid
            if extra.kind == "recast" and paid.principal and paid.amount == extra.amount
        }
        self.bills, self.rows, self.is_repaid = [], [], False
        self.lateness = Lateness(terms, self.dates, self.bills, self.recasts)
        self.balance, self.waiting = terms.principal, terms.opening_interest
        self.excused_interest = self.last_ahead = 0
        self.past_due = self.late_charges = self.payoff = self.payoff_premium = 0
        self.note_sizing_basis()
        for day in days_between(terms.start, stop):
            if day <= until and not self.is_repaid:
                self.run_day(day)

    def run_day(self, day):
        terms, is_due_date = self.terms, day in self.dates.dues
        if day == terms.paid_through + DAY:
            self.excuse([bill for bill in self.bills if bill.due < day])
        self.lateness.start_day(day)
        if self.apply == "due" and day > self.maturity + max(self.lateness.grace, timedelta(15)):
            self.accrue_from_maturity()
        if is_due_date and not (self.bills and self.bills[-1].due == day):
            self.bill_next(day)
        # As the engine: a draw follows the payments of a due date, and precedes any other day's.
        if not is_due_date:
            self.draw(day)
        for paid in sorted(terms.paid, key=lambda paid: bool(paid.principal)):
            if paid.day == day:
                (self.prepay if paid.principal else self.receive)(day, paid.amount)
        if self.is_repaid:
            return
        if is_due_date:
            self.end_due_date(day)
            self.draw(day)
        if is_due_date or day == terms.start:
            self.note_sizing_basis()
        if day == terms.paid_through:
            self.note_standing(day)

    def note_standing(self, day):
        self.payoff, self.payoff_premium = self.quote(day), self.premium.quote(day, self.balance)
        self.late_charges = self.lateness.owed
        self.past_due = min(self.lateness.past_due(day), self.payoff - self.late_charges)
        if day > self.maturity:
            self.past_due = max(self.past_due, self.balance)

    def draw(self, day):
        if drawn := sum(draw.amount for draw in self.terms.draws if draw.day == day):
            self.change_balance(day, drawn)
            self.post(None, day, draw=drawn)

    def has_draws_from(self, day):
        return any(draw.day >= day for draw in self.terms.draws)

    def total(self, part):
        return sum(getattr(bill, part) for bill in self.bills)

    def note_sizing_basis(self):
        unpaid_principal = self.total("unpaid") - self.total("interest")
        owed = [bill for bill in self.bills if bill.unpaid]
        # As the engine: nothing more comes for bills that the latest payment was an advance on.
        is_advance = owed and 2 * self.last_ahead >= owed[-1].amount
        if is_advance and not any(map(self.lateness.missing, owed)):
            unpaid_principal = -self.total("interest")
        waiting = max(self.waiting - self.total("interest"), 0)
        self.sizing_basis = max(self.balance - unpaid_principal, 0), waiting

    def change_balance(self, day, amount):
        self.balance += amount
        self.accrual.moves[day] += amount

    def post(self, number, day, **columns):
        self.rows.append(Row(number, day, balance=self.balance, **columns))

    def interest_to(self, day):
        return self.waiting + self.total("accrued") + self.accrual.uncharged_to(day)

    def bill_next(self, day):
        in_history, number = day <= self.terms.paid_through, len(self.bills) + 1
        if in_history:
            self.excuse(self.bills)
        (begin, due), round_interest = self.dates.period(number), self.terms.round_interest
        ask = self.installments.ask(number, *self.sizing_basis)
        to_capitalize = self.total("to_capitalize")
        interest = max(self.interest_to(due) - self.total("interest") - to_capitalize, 0)
        unbilled = self.balance + to_capitalize - self.total("unpaid") + self.total("interest")
        everything = max(unbilled, 0) + interest
        own = self.accrual.uncharged_to(due)
        if self.accrual.charged_to != begin:
            own = round_interest(self.accrual.between(begin, due, self.balance))
        if number == self.dates.count:
            amount = everything
        elif ask.amount is not None:
            amount = min(ask.amount + ask.principal, everything)
        else:
            if in_history:
                # As the engine: the interest of an installment that was met is not billed twice.
                self.excused_interest = min(self.excused_interest, max(interest - own, 0))
                interest -= self.excused_interest
            amount = min(interest + ask.principal, everything)
        above = min(interest, own) - amount if self.terms.unpaid_interest == "capitalize" else 0
        bill = Bill(number, due, amount, amount, min(interest, amount), max(above, 0))
        if self.apply == "due":
            bill.accrued = self.accrual.charge_to(due)
            self.accrual.moves[due] += bill.interest + bill.to_capitalize - amount
        self.bills.append(bill)

    def excuse(self, bills):
        """Ask no more for what money paid ahead has met. Its interest is still owed."""
        for bill in [bill for bill in bills if bill.unpaid]:
            missing = self.lateness.missing(bill)
            interest = max(bill.interest - missing, 0)
            principal = bill.unpaid - missing - interest
            dropped = 0 if missing else bill.to_capitalize
            if self.apply == "due":
                self.accrual.moves[bill.due] += principal - dropped
            bill.unpaid, bill.interest = missing, bill.interest - interest
            bill.to_capitalize -= dropped
            self.excused_interest += interest

    def accrue_from_maturity(self):
        self.apply = "received"
        self.accrual.moves[self.maturity] += self.balance - sum(self.accrual.moves.values())

    def nearest(self, day):
        """The number of the installment whose due date is the nearest, or the earlier of two."""
        return min(range(1, self.dates.count + 1), key=lambda n: abs(self.dates.due(n) - day))

    def receive(self, day, amount):
        if amount in (self.quote(day), self.quote(day) + self.premium.quote(day, self.balance)):
            premium = amount - self.quote(day)
            unpaid = [bill.number for bill in self.bills if bill.unpaid]
            period = min(sum(due < day for due in self.dates.dues) + 1, self.dates.count)
            self.pay_off(max(unpaid, default=period), day, premium)
            return
        number = self.nearest(day)
        if number > len(self.bills) and not self.installments.is_skipped(number):
            self.bill_next(day)
        refund = self.lateness.take_refund(inf)
        charges, ahead = self.pay(day, amount + refund, refund)
        self.lateness.count(day, amount + refund, charges, ahead)
        self.last_ahead = ahead

    def pay(self, day, amount, refund):
        """Settle the bills and then the charges, and apply the rest: interest, then principal."""
        left, reached, billed_interest, billed_principal = amount, [], 0, 0
        for bill in self.bills:
            if part := min(left, bill.unpaid):
                reached.append(bill)
                interest = min(part, bill.interest)
                left, bill.unpaid, bill.interest = (
                    left - part,
                    bill.unpaid - part,
                    bill.interest - interest,
                )
                billed_interest += interest
                billed_principal += part - interest
        capitalized = 0
        for bill in reached:
            if not bill.unpaid:
                capitalized, bill.to_capitalize = capitalized + bill.to_capitalize, 0
        charges = self.lateness.take_charges(left)
        ahead, payment = left - charges, amount - charges
        last = reached[-1] if reached else None
        self.charge_interest(day, last)
        most = billed_interest + ahead if self.apply == "due" else payment
        interest = max(min(self.waiting, most + capitalized), 0)
        principal = payment - interest
        self.waiting -= interest
        self.change_balance(last.due if last and self.apply == "due" else day, -principal)
        if last and self.apply == "due":  # The bills' own principal stopped earning when due.
            self.accrual.moves[last.due] += billed_principal - capitalized
        paid = {"payment": payment, "interest": interest, "principal": principal}
        self.post(last and last.number, day, late_charge=charges - refund, **paid)
        owes = self.balance or self.interest_to(day) > 0 or self.lateness.owed
        self.is_repaid = not owes and not self.has_draws_from(day)
        return charges, ahead

    def charge_interest(self, day, last):
        """Charge what a payment on a day has to meet, if `last` is the last bill it reaches."""
        if self.apply == "due" and not last:
            return
        for bill in self.bills[: last.number if self.apply == "due" else None]:
            self.waiting, bill.accrued = self.waiting + bill.accrued, 0
        if self.apply == "received" or (self.apply == "billed" and day > self.maturity):
            self.waiting += self.accrual.charge_to(day)
        elif self.apply == "billed" and last and last.due >= self.accrual.charged_to:
            self.waiting += self.accrual.charge_to(last.due)

    def prepay(self, day, amount):
        self.change_balance(day, -amount)
        self.post(None, day, extra=amount, premium=self.premium.charge(day, amount))
        if self.recasts.get(day) == day:
            self.installments.recast(day)
        elif day in self.recasts:
            due = self.dates.due(self.nearest(day))
            self.installments.recast(due)
            if due < day:
                self.note_sizing_basis()

    def quote(self, day):
        """What ends the loan on a day, before any premium."""
        interest = self.interest_to(min(day, self.maturity) if self.apply == "due" else day)
        return self.balance + interest + self.lateness.owed

    def pay_off(self, number, day, premium=0):
        charges, principal = self.lateness.owed, self.balance
        payment = self.quote(day) - charges
        self.accrual.restart(day)
        self.balance = self.waiting = self.lateness.owed = 0
        for bill in self.bills:
            bill.unpaid = bill.interest = bill.to_capitalize = bill.accrued = 0
        self.is_repaid = not self.has_draws_from(day)
        paid = {"payment": payment, "interest": payment - principal, "principal": principal}
        self.post(number, day, late_charge=charges, premium=premium, **paid)

    def end_due_date(self, day):
        """After the history the day's installment is paid, with anything past due and charges."""
        bill, is_planned = self.bills[-1], day > self.terms.paid_through
        unpaid, charges = self.total("unpaid"), self.lateness.owed
        principal = unpaid - self.total("interest") - self.total("to_capitalize")
        # As the engine: charges alone wait for the next installment that asks for something.
        is_owed = (unpaid or not self.balance) and unpaid + charges > 0
        pays = is_planned and is_owed and not self.installments.is_skipped(bill.number)
        if is_planned and (day == self.maturity or (pays and principal >= self.balance)):
            self.pay_off(bill.number, day)
        elif pays:
            refund = self.lateness.take_refund(unpaid)
            self.pay(day, unpaid + charges + refund, refund)
            if self.apply == "due" and not bill.amount:
                self.pay_nothing(day, bill)
        elif not bill.amount:
            self.pay_nothing(day, bill)
        if not bill.amount:
            bill.to_capitalize = 0

    def pay_nothing(self, day, bill):
        """The row of an installment that asks for nothing."""
        if self.apply == "due":
            self.waiting, bill.accrued = self.waiting + bill.accrued, 0
        else:
            self.charge_interest(day, bill)
        interest = max(min(self.waiting, bill.to_capitalize), 0)
        self.waiting -= interest
        self.change_balance(day, interest)
        if self.apply == "due":
            self.accrual.moves[day] -= bill.to_capitalize
        self.post(bill.number, day, interest=interest, principal=-interest)
