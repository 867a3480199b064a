"""What each installment asks for: skips, sizing, new payments and required principal."""

from collections import Counter, namedtuple
from datetime import date
from fractions import Fraction
from math import ceil

from tests.engine.amortization.reference.dates import Dates, every

# An installment is a set amount, or the interest if `amount` is None; and principal on top of it.
Ask = namedtuple("Ask", "amount principal")
Resize = namedtuple("Resize", "day replaces_written")


class Installments:
    """Call `ask` once for each installment, in order."""

    def __init__(self, terms, dates, rates):
        self.terms, self.dates, self.rates = terms, dates, rates
        self.span_end, self.renewed = terms.span_end, []
        self.interest_only, self.changed_to = terms.interest_only, None
        only_a_balloon = terms.renewals and terms.span_end == terms.interest_only + 1
        all_interest = terms.payment_method == "interest_only" or terms.interest_only == terms.count
        if all_interest or only_a_balloon:
            ends = min((each.day for each in terms.renewals if each.months), default=date.max)
            self.interest_only = sum(day < ends for day in [terms.start, *dates.dues[:-1]])
        self.changes = {}
        for change in sorted(terms.payment_changes, key=lambda c: (c.agreed or terms.start, c.day)):
            self.changes[self.first_due(change.day)] = change.payment
        self.required = Counter()
        for each in terms.principal_due:
            days = every(each.months, each.day, dates.dues[-1]) if each.months else [each.day]
            for day in days:
                self.required[self.first_due(day, unskipped=True)] += each.amount
        # As the engine: a rate change replaces a written payment even on the start date.
        self.resizes = [Resize(c.day, True) for c in terms.rate_changes if not c.keep]
        self.resizes += [Resize(*each) for each in rates.repricings()]
        first_amortizing = dates.due(min(self.interest_only + 1, dates.count))
        self.resizes += [
            Resize(draw.day, draw.day >= first_amortizing) for draw in terms.draws if not draw.keep
        ]
        # As the engine: an interest-only payment that is skipped sizes the first amortizing one.
        if any(self.is_skipped(number) for number in range(1, self.interest_only + 1)):
            self.resizes.append(Resize(terms.start, False))
        self.payment, self.is_written = terms.payment, terms.payment is not None
        if not self.is_written and terms.interest_only < terms.span_end:
            # As the engine: neither an extra nor a `keep` before it moves the first payment.
            rate = rates.opening_rate
            first = terms.interest_only + 1
            waiting = terms.opening_interest if first == 1 else 0
            self.payment = self.size(terms.principal, waiting, rate, first)

    def recast(self, day):
        self.resizes.append(Resize(day, True))

    def first_due(self, day, unskipped=False):
        for number, due in enumerate(self.dates.dues, 1):
            if due >= day and not (unskipped and self.is_skipped(number)):
                return number
        return None

    def is_skipped(self, number):
        return number < self.dates.count and self.skips(self.dates.due(number))

    def skips(self, due):
        return any(skip.day <= due <= (skip.until or skip.day) for skip in self.terms.skips)

    def ask(self, number, balance, waiting):
        """`balance` and `waiting` interest are those at the start of the installment's period."""
        terms, (begin, _) = self.terms, self.dates.period(number)
        change = self.changes.get(number)
        if change == "resize":
            self.resizes.append(Resize(begin, True))
        # As the engine: sizing and renewals wait until the note's own interest-only time is over.
        if number > self.interest_only:
            for renewal in terms.renewals:
                if renewal.day <= begin and renewal not in self.renewed:
                    self.renew(renewal, number)
            causes = [each for each in self.resizes if each.day <= begin]
            self.resizes = [each for each in self.resizes if each.day > begin]
            if any(each.replaces_written or not self.is_written for each in causes):
                self.payment = self.size(balance, waiting, self.rates.on(begin), number)
                self.is_written = False
        if isinstance(change, Fraction):
            self.payment, self.is_written, self.changed_to = change, True, "amount"
        elif change:
            self.changed_to = change

        required = self.required[number]
        if self.is_skipped(number):
            return Ask(0, 0)
        if self.changed_to == "interest":
            return Ask(None, required)
        if number <= self.interest_only and self.changed_to != "amount":
            return Ask(None, required)
        if terms.payment_method == "fixed_principal":
            return Ask(None, self.payment + required)
        return Ask(self.payment, required)

    def renew(self, renewal, number):
        self.renewed.append(renewal)
        self.changed_to = None
        if renewal.months:
            self.span_end = number - 1 + ceil(renewal.months * self.terms.per_year / 12)
        else:
            self.span_end = max(self.span_end, Dates(self.terms, self.renewed).count)
        self.resizes.append(Resize(renewal.day, True))

    def size(self, balance, waiting, rate, first):
        """The payment that repays a balance with payments `first` to the end of the span."""
        terms, left = self.terms, max(self.span_end - first + 1, 1)
        if terms.payment_method == "level":
            return terms.cents(self.level(balance, waiting, rate, first), terms.payment_rounding)
        if terms.payment_method == "fixed_principal" or not rate:
            return terms.cents(Fraction(balance) / left, terms.payment_rounding)
        if terms.payment_method == "adjusted" and terms.day_count == "actual/360":
            rate *= Fraction(365, 360)
        i = rate / 100 / terms.per_year
        return terms.cents(balance * i / (1 - (1 + i) ** -left), terms.payment_rounding)

    def level(self, balance, waiting, rate, first):
        """The payment that leaves nothing owed over the real dates.

        What is left is a broken line in the payment, so the secant method ends on the exact root.
        """
        dates = Dates(self.terms, self.renewed)
        due = dates.due if self.span_end == dates.count else dates.beyond
        numbers = range(first, max(self.span_end, first) + 1)
        periods = [
            (
                dates.measure(*dates.period(n, due), True)[1],
                n < self.span_end and self.skips(due(n)),
            )
            for n in numbers
        ]

        # As the engine: only under `carry` does the payment allow for interest that waits.
        waiting = waiting if self.terms.unpaid_interest == "carry" else 0

        def left_by(payment):
            principal, interest = Fraction(balance), waiting
            for share, skipped in periods:
                interest += principal * rate / 100 * share - (0 if skipped else payment)
                if interest < 0 or self.terms.unpaid_interest == "capitalize":
                    principal, interest = principal + interest, 0
            return principal + interest

        payment, step = Fraction(0), Fraction(1, 10**12)
        while left := left_by(payment):
            payment += left * step / (left - left_by(payment + step))
        return payment
