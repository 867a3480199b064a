"""The rate on each day: the note's, an index's resets, and points on top."""

from collections import namedtuple
from datetime import timedelta
from fractions import Fraction
from itertools import pairwise

import QuantLib as ql

from tests.engine.amortization.reference.dates import DAY, FED, days_between, every
from tests.engine.amortization.reference.terms import ROUND

Reset = namedtuple("Reset", "day rate moved")


class Rates:
    def __init__(self, terms, last_day):
        self.terms = terms
        self.steps = {terms.start - DAY: terms.rate}
        self.steps |= {change.day: change.rate for change in terms.rate_changes}
        self.resets, self.fixed_from = [], last_day + DAY
        if terms.index:
            self.follow_index()
        floats_from_start = terms.index and (terms.first_reset or terms.start) == terms.start
        self.opening_rate = self.note_rate_on(terms.start) if floats_from_start else terms.rate
        self.change_days = {*self.steps}
        for add in terms.rate_adds:
            self.change_days |= {add.day, add.until or add.day}

    def note_rate_on(self, day):
        return self.steps[max(on for on in self.steps if on <= day)]

    def on(self, day):
        adds = self.terms.rate_adds
        points = sum(a.points for a in adds if a.day <= day and not (a.until and a.until <= day))
        return max(self.note_rate_on(day) + points, 0)

    def follow_index(self):
        terms = self.terms
        first = terms.first_reset or terms.start
        fixings = [change.day for change in terms.rate_changes if change.day >= first]
        self.fixed_from = min(fixings, default=self.fixed_from)
        if terms.reset == "daily":
            days = days_between(first, self.fixed_from)
        else:
            days = every(terms.reset, first, self.fixed_from - DAY)
        caps = [Fraction(cap) for cap in terms.reset_cap.split(",")] if terms.reset_cap else []
        for day in days:
            rate, before = self.indexed_rate(day), self.note_rate_on(day - DAY)
            if caps and day > terms.start:
                cap = caps[-1] if self.resets else caps[0]
                rate = min(max(rate, before - cap), before + cap)
            rate = max(rate, terms.floor or 0)
            if terms.ceiling is not None:
                rate = min(rate, terms.ceiling)
            if rate != before:
                self.steps[day] = rate
            if day > terms.start:
                self.resets.append(Reset(day, rate, rate != before))

    def indexed_rate(self, day):
        """The index that a reset reads, with its floor, margin and step."""
        terms = self.terms
        if terms.lookback_unit == "calendar":
            day -= timedelta(terms.lookback)
        elif terms.lookback:
            business_day = FED.adjust(ql.Date.from_date(day), ql.Preceding)
            day = FED.advance(business_day, -terms.lookback, ql.Days).to_date()
        value = [each.rate for each in terms.index_rates if each.day <= day][-1]
        if terms.index_floor is not None:
            value = max(value, terms.index_floor)
        rate = value + terms.margin
        if terms.rate_step:
            step, _, how = terms.rate_step.partition(":")
            rate = ROUND[how or "nearest"](rate / Fraction(step)) * Fraction(step)
        return rate

    def repricings(self):
        """The days on which the index sizes the payment again, and whether the rate had moved."""
        terms = self.terms
        if not terms.index or terms.reprice == "keep" or terms.payment_method == "fixed_principal":
            return []
        if terms.reprice == "resize":
            return [(r.day, r.moved) for r in self.resets if r.moved or terms.reset != "daily"]
        # As the engine: an anniversary on the day that the rate is fixed still counts.
        years = every(12, terms.start, self.fixed_from)
        return [
            (day, self.note_rate_on(day) != self.note_rate_on(year_before))
            for year_before, day in pairwise(years)
        ]
