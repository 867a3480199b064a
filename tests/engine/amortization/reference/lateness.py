"""Who is past due, and the late charges and fees that are owed."""

from copy import copy
from datetime import timedelta
from fractions import Fraction

from tests.engine.amortization.reference.contract import Contract
from tests.engine.amortization.reference.terms import EVENTS


def contract_amounts(terms, recast_days):
    """What the contract's own schedule asks, with the principal that was really prepaid."""
    contract = copy(terms)
    contract.extras = [
        EVENTS["extras"](day, amount, "recast" if day in recast_days else None, None)
        for day, amount, principal in terms.paid
        if principal
    ]
    return {row.number: row.payment for row in Contract(contract).rows if row.number}


class Lateness:
    """Judges `bills`, a list that grows as the loan goes on."""

    def __init__(self, terms, dates, bills, recast_days):
        self.terms, self.dates, self.bills = terms, dates, bills
        self.contract = contract_amounts(terms, recast_days)
        percent, grace, *least = (terms.late_fee or "0:0").split(":")
        self.percent, self.grace = Fraction(percent), timedelta(int(grace))
        self.least = Fraction(least[0]) if least else 0
        self.received = self.charged = self.owed = 0

    def missing(self, bill):
        """What an installment lacks, unless it is met."""
        so_far = self.bills[: bill.number]
        billed = sum(each.amount for each in so_far)
        by_contract = sum(self.contract.get(each.number, 0) for each in so_far)
        if bill.number in self.contract and self.received >= by_contract:
            return 0
        if bill.number == self.dates.count:  # It asked only for what money paid ahead had left.
            return bill.unpaid
        # As the engine: short of both sums, it is the bills that say how much is missing.
        return min(bill.unpaid, max(billed - self.received, 0))

    def past_due(self, day):
        return sum(self.missing(bill) for bill in self.bills if bill.due < day)

    def start_day(self, day):
        for bill in self.bills:
            if self.terms.late_fee and day == bill.due + self.grace + timedelta(1):
                self.charge_if_late(bill)
        for charge in self.terms.charges:
            if charge.day == day:
                self.charge(max(charge.amount, -self.charged))

    def charge_if_late(self, bill):
        missing = self.missing(bill)
        if self.terms.late_rule == "current":
            if bill.paid_in_time >= self.contract.get(bill.number, bill.amount):
                return
            missing = min(missing, bill.amount - bill.paid_in_time)
        if not missing:
            return
        earlier = [each.amount for each in self.bills[: bill.number - 1] if each.amount]
        if bill.number == self.dates.count and earlier:
            missing = min(missing, earlier[-1])
        self.charge(max(self.terms.cents(missing * self.percent / 100), self.least))

    def charge(self, amount):
        self.charged += amount
        self.owed += amount

    def take_refund(self, most):
        """What was paid of charges that were then waived."""
        refund = min(max(-self.owed, 0), most)
        self.owed += refund
        return refund

    def take_charges(self, over):
        charges = min(over, max(self.owed, 0))
        self.owed -= charges
        return charges

    def count(self, day, amount, charges, ahead):
        """Count a payment made, of which some paid charges and some was ahead of the bills."""
        self.received += amount if ahead >= charges else amount - charges
        for bill in self.bills:
            if day <= bill.due + self.grace:
                part = min(amount, bill.amount - bill.paid_in_time)
                bill.paid_in_time += part
                amount -= part
