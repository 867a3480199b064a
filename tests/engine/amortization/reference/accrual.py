"""Interest as the sum of its days."""

from collections import Counter

from tests.engine.amortization.reference.dates import DAY, days_between


class Accrual:
    """`moves` holds each day's change in the balance that earns interest.

    A move on a day that was charged already is corrected by the next charge.
    """

    def __init__(self, terms, dates, rates):
        self.terms, self.dates, self.rates = terms, dates, rates
        self.moves = Counter({terms.start: terms.principal})
        self.charged, self.charged_to = 0, terms.start
        self.running_total = [0]

    def earned(self, stop):
        """What one unit earns from the start up to a day."""
        start, totals = self.terms.start, self.running_total
        for day in days_between(start + DAY * (len(totals) - 1), stop):
            totals.append(totals[-1] + self.rates.on(day) / 100 * self.share(day))
        return totals[(stop - start).days]

    def share(self, day):
        """A day's part of a year."""
        dates = self.dates
        number = sum(due <= day for due in dates.dues) + 1
        if number > dates.count:
            before, after = (dates.measure(dates.dues[-1], on)[1] for on in (day, day + DAY))
        elif self.terms.day_count == "30/360":
            begin, end = dates.period(number)
            before, after = (dates.into(begin, on, end)[1] for on in (day, day + DAY))
        else:
            return dates.measure(day, day + DAY)[1]
        return after - before

    def between(self, first, stop, balance):
        return balance * (self.earned(stop) - self.earned(first))

    def since_start(self, stop):
        return sum(self.between(day, stop, x) for day, x in self.moves.items() if day < stop)

    def uncharged_to(self, day):
        return self.terms.round_interest(self.since_start(day) - self.charged)

    def charge_to(self, day):
        interest = self.uncharged_to(day)
        self.charged, self.charged_to = self.since_start(day), day
        return interest

    def restart(self, day):
        """Nothing is owed."""
        self.moves, self.charged, self.charged_to = Counter(), 0, day
