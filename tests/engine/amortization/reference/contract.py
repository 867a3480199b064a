"""The schedule of a loan whose payments all come as planned, a period at a time."""

from collections import Counter, namedtuple
from datetime import date
from itertools import pairwise

from tests.engine.amortization.reference.dates import Dates
from tests.engine.amortization.reference.installments import Installments
from tests.engine.amortization.reference.premium import Premium
from tests.engine.amortization.reference.rates import Rates

AMOUNTS = ("payment", "interest", "principal", "extra", "draw", "premium", "late_charge", "balance")
Row = namedtuple("Row", ["number", "date", "days", "rate", *AMOUNTS], defaults=[0] * 10)


class Contract:
    def __init__(self, terms):
        self.terms, self.dates = terms, Dates(terms)
        self.rates = Rates(terms, self.dates.period(self.dates.count)[1])
        self.installments = Installments(terms, self.dates, self.rates)
        self.premium = Premium(terms, self.dates.dues[-1])
        self.balance, self.waiting = terms.principal, terms.opening_interest
        # As the engine: extras on the same day share a row, and so do draws.
        self.extras, self.draws = Counter(), Counter()
        for extra in terms.extras:
            if extra.kind != "every":
                self.extras[extra.day] += extra.amount
        for draw in terms.draws:
            self.draws[draw.day] += draw.amount
        self.recasts = {extra.day for extra in terms.extras if extra.kind == "recast"}
        self.rows, self.is_repaid = [], False
        if self.dates.opening > terms.start:
            # As the engine: row 0 is paid in advance, and an extra in its days refunds nothing.
            days, rate, interest = self.accrue(terms.start, self.dates.opening, 0, self.balance)
            self.post(0, terms.start, days=days, rate=rate, payment=interest, interest=interest)
        for number in range(1, self.dates.count + 1):
            if not self.is_repaid:
                self.run_period(number)

    def post(self, number, day, **columns):
        premium = self.premium.charge(day, columns.get("extra", 0))
        self.rows.append(Row(number, day, premium=premium, balance=self.balance, **columns))

    def accrue(self, begin, end, number, balance, moves=(), stop=None):
        """The days, the last rate and the rounded interest, piece by piece between events."""
        stop = stop or end
        events = [*self.rates.change_days, *(day for day, _ in moves)]
        cuts = {begin, stop, *(day for day in events if begin < day < stop)}
        days, rate, interest = 0, self.rates.on(begin), 0
        for since, until in pairwise(sorted(cuts)):
            _, share = self.dates.into(begin, since, end, number > 0)
            days, more = self.dates.into(begin, until, end, number > 0)
            owed = balance + sum(amount for day, amount in moves if day <= since)
            rate = self.rates.on(since)
            interest += owed * rate / 100 * (more - share)
        return days, rate, self.terms.round_interest(interest)

    def draw(self, day):
        amount = self.draws.pop(day)
        self.balance += amount
        self.post(None, day, rate=self.rates.on(day), draw=amount)
        return amount

    def run_period(self, number):
        (begin, end), due = self.dates.period(number), self.dates.due(number)
        paid_on = self.dates.rolled(due)
        # As the engine: a moved payment takes the extras of both its dates and those between.
        early, late = sorted([due, paid_on])
        opened_with, moves = self.balance, []
        at_once = sum(x for day, x in self.draws.items() if day <= begin)
        ask = self.installments.ask(number, self.balance + at_once, self.waiting)
        for day in sorted(day for day in {*self.extras, *self.draws} if day < early):
            if day in self.draws:
                moves.append((day, self.draw(day)))
            if day not in self.extras:
                continue
            extra = min(self.extras.pop(day), self.balance)
            if not extra:  # Nothing is owed until the next draw.
                continue
            self.balance -= extra
            if not self.balance and not self.draws:
                stop = max(day, begin)
                days, rate, interest = self.accrue(begin, end, number, opened_with, moves, stop)
                interest, self.is_repaid = interest + self.waiting, True
                paid = {"payment": interest, "interest": interest, "extra": extra}
                self.post(None, day, days=days, rate=rate, **paid)
                return
            moves.append((day, -extra))
            if day in self.recasts:
                self.installments.recast(end)
            # As the engine: this row shows the rate in force from its own date.
            self.post(None, day, rate=self.rates.on(max(day, begin)), extra=extra)

        days, rate, interest = self.accrue(begin, end, number, opened_with, moves)
        interest, principal = self.split(number, ask, interest)
        if any(early <= day <= late for day in self.recasts):
            self.installments.recast(end)
        extra = sum(self.extras.pop(day) for day in list(self.extras) if day <= late)
        if not self.installments.is_skipped(number):
            repeated = [each for each in self.terms.extras if each.kind == "every"]
            extra += sum(
                x.amount for x in repeated if x.day <= late and early <= (x.until or date.max)
            )
        if extra and not interest + principal and extra >= self.balance:
            principal = 0  # With no payment, an extra that clears the loan pays its interest too.
        # As the engine: so it does between draws, where the loan goes on.
        clears = extra and extra >= self.balance - principal
        extra = min(extra, self.balance - principal)
        self.balance -= principal + extra
        if not self.balance and not self.draws:
            interest, self.is_repaid = interest + self.waiting, True
        elif clears:
            interest, self.waiting = interest + self.waiting, 0
        paid = {"payment": interest + principal, "interest": interest, "principal": principal}
        self.post(number, paid_on, days=days, rate=rate, extra=extra, **paid)
        if due in self.draws:
            self.draw(due)

    def split(self, number, ask, accrued):
        """An installment's interest and principal. What it leaves of the interest waits."""
        interest, self.waiting = accrued + self.waiting, 0
        if number == self.dates.count:
            return interest, self.balance
        payment = (interest if ask.amount is None else ask.amount) + ask.principal
        if payment >= interest:
            return interest, min(payment - interest, self.balance)
        # As the engine: interest that was already waiting never joins the balance.
        joins = max(accrued - payment, 0) if self.terms.unpaid_interest == "capitalize" else 0
        self.waiting = interest - payment - joins
        return payment + joins, -joins
