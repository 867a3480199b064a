"""Due dates, and the part of a year between two days."""

from calendar import isleap, monthrange
from datetime import date, timedelta
from fractions import Fraction
from itertools import count, pairwise, takewhile

import QuantLib as ql

DAY = timedelta(1)
ROLL = {"none": ql.Unadjusted, "following": ql.Following}
ROLL |= {"modified_following": ql.ModifiedFollowing}
FED = ql.UnitedStates(ql.UnitedStates.FederalReserve)
THIRTY_360 = ql.Thirty360(ql.Thirty360.USA)


def add_months(anchor, months, day=None):
    year, month = divmod(anchor.year * 12 + anchor.month - 1 + int(months), 12)
    return date(year, month + 1, min(day or anchor.day, monthrange(year, month + 1)[1]))


def every(months, anchor, last):
    """An anchor and the days every so many months after it, up to a last day."""
    days = (add_months(anchor, months * n) for n in count())
    return list(takewhile(lambda day: day <= last, days))


def days_between(first, stop):
    return [first + timedelta(n) for n in range((stop - first).days)]


class Dates:
    """A loan's due dates after some of its renewals, or by default after all."""

    def __init__(self, terms, renewals=None):
        self.terms = terms
        self.dues = [self.regular(number) for number in range(1, terms.count + 1)]
        self.dues[-1] = terms.maturity or self.dues[-1]
        single_payment = terms.count == 1
        for renewal in terms.renewals if renewals is None else renewals:
            self.renew(renewal, single_payment)
            single_payment = single_payment and not renewal.months
        self.count = len(self.dues)
        self.known_series = [self.regular(0)]
        self.opening = terms.start  # The first day of payment 1's interest.
        if terms.odd_days == "closing" and self.regular(0) < self.period(1)[1]:
            self.opening = max(terms.start, self.regular(0))

    def step(self, anchor, steps, month_end):
        """The date some periods after an anchor."""
        per_year = self.terms.per_year
        if per_year in (52, 26):
            return anchor + timedelta(weeks=steps * 52 // per_year)
        if per_year != 24:
            months, day = steps * 12 // per_year, 31 if month_end else anchor.day
        elif month_end or anchor.day == 31:
            # As the engine: count from the 15th or the month's end, whichever is nearer.
            months, late = divmod(steps + (anchor.day > 7) + (anchor.day > 22) - 1, 2)
            day = 31 if late else 15
        else:
            months, late = divmod(steps + (anchor.day > 15), 2)
            day = (anchor.day - 1) % 15 + 1 + 15 * late
        return add_months(anchor, months, day)

    def regular(self, number):
        """A payment's date before `maturity` and `roll`; for 0, one period before the first."""
        terms = self.terms
        # As the engine: a first payment one period after the start leaves no odd days.
        if number == 0 and self.step(terms.start, 1, False) == self.regular(1):
            return terms.start
        steps = number - 1 if terms.first_payment else number
        return self.step(terms.first_payment or terms.start, steps, terms.month_end)

    def series(self, last):
        return list(takewhile(lambda day: day <= last, map(self.regular, count(1))))

    def renew(self, renewal, single_payment):
        *kept, old_maturity = self.dues
        kept = [day for day in kept if day < renewal.maturity]
        last_kept = max(kept, default=date.min)
        stood_in = any(day > last_kept for day in self.series(renewal.day - DAY))
        if (stood_in or single_payment) and old_maturity < renewal.maturity:
            kept.append(old_maturity)
        if renewal.months or not single_payment:
            last_kept = max(kept, default=date.min)
            kept += [day for day in self.series(renewal.maturity - DAY) if day > last_kept]
        self.dues = [*kept, renewal.maturity]

    def due(self, number):
        return self.dues[number - 1]

    def beyond(self, number):
        """A due date for a sizing that runs past the maturity, and so ignores it."""
        if number < self.count:
            return self.due(number)
        passed = len(self.series(self.dues[-2])) if self.count > 1 else 0
        if not self.terms.renewals:
            passed = self.count - 1
        return self.regular(passed + 1 + number - self.count)

    def rolled(self, day):
        return FED.adjust(ql.Date.from_date(day), ROLL[self.terms.roll]).to_date()

    def period(self, number, due=None):
        """The first day of a payment's interest, and the day after its last."""
        due = due or self.due
        move = self.rolled if self.terms.roll_interest else lambda day: day
        return self.opening if number == 1 else move(due(number - 1)), move(due(number))

    def is_whole(self, begin, end):
        while self.known_series[-1] < end:
            self.known_series.append(self.regular(len(self.known_series)))
        return (begin, end) in pairwise(self.known_series)

    def measure(self, begin, end, is_period=False):
        """The days and the part of a year between two dates, which may bound a payment's period."""
        days, day_count, per_year = (end - begin).days, self.terms.day_count, self.terms.per_year
        if day_count == "actual/actual":
            leap = sum(isleap(day.year) for day in days_between(begin, end))
            return days, Fraction(leap, 366) + Fraction(days - leap, 365)
        if day_count != "30/360":
            return days, Fraction(days, int(day_count[-3:]))
        # As the engine: the days shown are those counted, and row 0 is never a whole period.
        if is_period and self.is_whole(begin, end):
            return days if per_year in (52, 26) else 360 // per_year, Fraction(1, per_year)
        days = THIRTY_360.dayCount(ql.Date.from_date(begin), ql.Date.from_date(end))
        return days, Fraction(days, 360)

    def into(self, begin, day, end, is_period=True):
        """The days and the part of a year up to a day in a period, at most those of all of it."""
        whole = self.measure(begin, end, is_period)
        return whole if day == end else tuple(map(min, self.measure(begin, day), whole))
