"""The step-down premium on principal that is prepaid."""

from collections import Counter
from fractions import Fraction

from tests.engine.amortization.reference.dates import every


class Premium:
    def __init__(self, terms, maturity):
        self.terms, self.maturity, self.prepaid = terms, maturity, Counter()
        self.percents = dict(enumerate(terms.premium.split(","), 1)) if terms.premium else {}

    def quote(self, day, amount):
        terms = self.terms
        if day >= self.maturity:
            return 0
        advanced = terms.principal + sum(draw.amount for draw in terms.draws if draw.day <= day)
        allowance = terms.cents(advanced * terms.premium_free / 100)
        free = max(allowance - self.prepaid[self.year(day)], 0)
        percent = Fraction(self.percents.get(self.year(day), 0))
        return terms.cents(max(amount - free, 0) * percent / 100)

    def charge(self, day, amount):
        premium = self.quote(day, amount)
        self.prepaid[self.year(day)] += amount
        return premium

    def year(self, day):
        return len(every(12, self.terms.start, day))
