"""A loan's fields, read from their written forms."""

from collections import namedtuple
from datetime import date
from fractions import Fraction
from math import ceil, floor

PER_YEAR = {"weekly": 52, "biweekly": 26, "semimonthly": 24, "monthly": 12}
PER_YEAR |= {"bimonthly": 6, "quarterly": 4, "semiannual": 2, "annual": 1}
ROUND = {"nearest": lambda x: floor(x + Fraction(1, 2)), "up": ceil, "down": floor}

EVENTS = {
    "rate_changes": namedtuple("RateChange", "day rate keep"),
    "extras": namedtuple("Extra", "day amount kind until"),
    "draws": namedtuple("Draw", "day amount keep"),
    "skips": namedtuple("Skip", "day until"),
    "index_rates": namedtuple("IndexRate", "day rate"),
    "paid": namedtuple("Paid", "day amount principal"),
    "charges": namedtuple("Charge", "day amount"),
    "renewals": namedtuple("Renewal", "day maturity months"),
    "payment_changes": namedtuple("PaymentChange", "day payment agreed"),
    "principal_due": namedtuple("PrincipalDue", "day amount months"),
    "rate_adds": namedtuple("RateAdd", "day points until"),
}
NUMBERS = (
    *("principal", "rate", "payment", "opening_interest", "premium_free"),
    *("margin", "index_floor", "floor", "ceiling"),
)


def read(text):
    """A part of an event: a word, a date or a number."""
    if text.isalpha():
        return text
    return date.fromisoformat(text) if text.count("-") == 2 else Fraction(text)


def read_event(kind, text):
    parts = [read(part) for part in text.split(":")]
    return kind(*parts, *[None] * (len(kind._fields) - len(parts)))


class Terms:
    """Takes a loan's fields: dates as dates, amounts and events in their written forms."""

    term_unit, frequency, day_count = "years", "monthly", "actual/360"
    payment_method, payment_rounding, rounding = "standard", "nearest", "cents"
    unpaid_interest, odd_days, roll = "capitalize", "first_payment", "none"
    rate = payment = first_payment = amortization = maturity = premium = None
    month_end = roll_interest = False
    interest_only = opening_interest = premium_free = margin = lookback = 0
    index = first_reset = index_floor = rate_step = reset_cap = floor = ceiling = None
    reset, reprice, lookback_unit = "daily", "resize", "business"
    paid_through, apply, late_fee, late_rule = None, "received", None, "oldest"

    def __init__(self, **fields):
        vars(self).update(fields)
        for name in NUMBERS:
            if name in fields:
                setattr(self, name, Fraction(fields[name]))
        for name, kind in EVENTS.items():
            events = [read_event(kind, text) for text in fields.get(name, ())]
            setattr(self, name, sorted(events, key=lambda event: event.day))
        self.paid_through = self.paid_through or max((p.day for p in self.paid), default=None)
        self.per_year = PER_YEAR[self.frequency]
        unit = {"years": self.per_year, "months": Fraction(self.per_year, 12), "payments": 1}
        self.count = int(Fraction(self.term) * unit[self.term_unit])
        self.span_end = self.count
        if self.amortization:
            span = int(Fraction(self.amortization) * unit[self.term_unit])
            self.span_end = self.interest_only + span

    def cents(self, amount, how="nearest"):
        if self.rounding == "none":
            return amount
        if amount < 0:
            return -self.cents(-amount, how)
        return Fraction(ROUND[how](amount * 100), 100)

    def round_interest(self, amount):
        return self.cents(amount, "down" if self.rounding == "down" else "nearest")
