"""Seeded loans that mix every field: `seeded_loans(count, seed)`."""

from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

from engine import Loan, LoanError, amortize, cents, on_time
from engine.terms.loan import CHOICES

FEATURES = ("rules", "floating", "draws", "history")
# With loans that change, and the fees and premiums of a loan in use.
EVERY_FEATURE = ("rules", "floating", "draws", "changes", "history", "fees")
_USUAL = ("frequency", "payment_method", "payment_rounding", "unpaid_interest", "odd_days", "roll")


def seeded_loans(count, seed=0, features=FEATURES, longest=30):
    """Valid loans of up to `longest` payments. About half have each of the features."""
    random, found = Random(seed), []
    while len(found) < count:
        with suppress(LoanError):
            loan = _plain(random, longest)
            for name in features:
                if len(features) == 1 or random.random() < 0.5:
                    loan = _ADD[name](random, loan)
            amortize(loan)
            found.append(loan)
    return found


def _day(random, loan):
    """A day in the loan's life: a due date, one near it, or any."""
    due = loan.due_date(random.randint(1, max(loan.payment_count - 1, 1)))
    anywhere = loan.start + (loan.last_due_date - loan.start) * random.random()
    return random.choice([due, due + timedelta(random.randint(-3, 3)), anywhere, anywhere])


def _days(random, loan, most):
    return sorted({_day(random, loan) for _ in range(random.randint(1, most))})


def _part(random, amount, *shares):
    return max(cents(amount * Decimal(random.choice(shares)) / 100), Decimal("0.01"))


def _rate(random):
    return Decimal(random.randint(8, 120)) / 8


def _some(random, **options):
    """Each of some fields, a third of the time."""
    return {name: value for name, value in options.items() if random.random() < 0.33}


def _plain(random, longest):
    start = date(2005, 1, 1) + timedelta(random.randrange(7000))
    count, principal = random.randint(3, longest), Decimal(random.randint(10**6, 10**9)) / 100
    fields = {name: random.choice(CHOICES[name]) for name in _USUAL if random.random() < 0.5}
    fields |= {"day_count": random.choice(CHOICES["day_count"][:4])}
    fields |= _some(
        random,
        first_payment=start + timedelta(random.randint(5, 80)),
        interest_only=random.randint(1, count - 1),
        amortization=count + random.randint(1, 60),
        roll_interest=True,
        fees=_part(random, principal, 1, 2),
        escrow=250,
        premium="3,2,1",
    )
    loan = Loan(
        principal=principal,
        rate=_rate(random),
        term=count,
        term_unit="payments",
        start=start,
        **fields,
    )
    changes = [(day, _rate(random), random.random() < 0.4) for day in _days(random, loan, 2)]
    extras = [
        (day, _part(random, principal, 1, 5, 20, 70), random.random() < 0.2)
        for day in _days(random, loan, 2)
    ]
    return replace(loan, **_some(random, rate_changes=changes, extras=extras))


def _rules(random, loan):
    day_count = random.choice(CHOICES["day_count"])
    first = loan.due_date(random.randint(1, loan.payment_count - 1))
    until = random.choice([None, first + timedelta(random.randint(0, 70))])
    recast = (_day(random, loan), _part(random, loan.principal, 5, 20), False, None, True)
    fields = _some(
        random,
        rounding=random.choice(CHOICES["rounding"]),
        skips=[(first, until, random.random() < 0.4)],
        extras=[*loan.extras, recast],
    )
    if "actual" not in day_count:
        fields["compounding"] = random.choice(CHOICES["compounding"])
    if loan.payment_method != "interest_only" and random.random() < 0.3:
        fields |= {"residual": _part(random, loan.principal, 10, 30), "amortization": None}
    if loan.payment_method != "interest_only" and random.random() < 0.2:
        fields |= {"first_payment": loan.start, "interest_only": 0, "skips": ()}
    return replace(loan, day_count=day_count, **fields)


def _floating(random, loan):
    own = [(day, _rate(random) - 2) for day in _days(random, loan, 8)]
    fields = {"index": "prime", **_some(random, index_rates=own)}
    if random.random() < 0.3:
        fields = {"index": "custom", "index_rates": [(date(2004, 1, 1), _rate(random)), *own]}
    fields |= _some(
        random,
        reset=random.choice([1, 3, 12]),
        first_reset=_day(random, loan),
        lookback=random.choice([2, 5, 45]),
        lookback_unit="calendar",
        index_floor=4,
        floor=5,
        ceiling=9,
        rate_step=random.choice(["0.125", "0.25:up"]),
        reset_cap=random.choice(["0.5", "2,1"]),
        reprice=random.choice(CHOICES["reprice"]),
    )
    return replace(loan, rate_changes=(), margin=Decimal(random.randint(-10, 40)) / 10, **fields)


def _draws(random, loan):
    draws = [(day, _part(random, loan.principal, 10, 50, 100)) for day in _days(random, loan, 4)]
    fields = _some(random, principal=0, commitment=loan.principal * 6)
    if "commitment" in fields:
        fields["unused_fee"] = random.choice([0, "0.25", "0.5"])
    return replace(loan, draws=draws, **fields)


def _history(random, loan):
    """Payments that come late, early, short, over or not at all."""
    loan = replace(loan, apply=random.choice(CHOICES["apply"]), **_some(random, late_fee="5:10:25"))
    through = random.choice([_day(random, loan)] * 4 + [loan.last_due_date + timedelta(20)])
    paid = []
    for day, amount, principal in on_time(amortize(loan), through).paid:
        if random.random() < 0.4:
            day = max(day + timedelta(random.choice([-6, -2, 1, 3, 12, 40])), loan.start)
        if random.random() < 0.15:
            amount = _part(random, amount, 30, 90, 130)
        if random.random() < 0.9 and day <= through:
            paid.append((day, amount, principal))
    return replace(loan, paid=paid, paid_through=max(through, loan.start))


def _changes(random, loan):
    renewed = random.choice([loan.last_due_date, _day(random, loan)])
    longer = loan.last_due_date + (loan.last_due_date - loan.start) * random.random()
    maturity = random.choice([longer, loan.due_date(loan.payment_count + random.randint(1, 12))])
    if random.random() < 0.5:
        loan = replace(loan, renewals=[(renewed, maturity, random.choice([None, None, 60]))])
        if random.random() < 0.5:
            loan = replace(loan, rate_changes=[*loan.rate_changes, (renewed, _rate(random))])
    size = loan.advances
    payments = [0, "interest", "resize", _part(random, size, 1, 3, 10)]
    changes = [
        (day, random.choice(payments), random.choice([None, day])) for day in _days(random, loan, 3)
    ]
    added = _day(random, loan)
    until = random.choice([None, added + timedelta(random.randint(1, 200))])
    fields = _some(
        random,
        payment_changes=changes,
        principal_due=[(_day(random, loan), _part(random, size, 2, 10), random.choice([None, 6]))],
        rate_adds=[(added, random.choice([4, "0.25", "-0.5"]), until)],
        opening_interest=random.choice([0, _part(random, loan.principal, "0.3", 4)]),
        draws=[draw._replace(keep=True) for draw in loan.draws],
    )
    return replace(loan, **fields)


def _fees(random, loan):
    charged = _day(random, loan)
    waived = [(charged + timedelta(random.randint(0, 50)), -100)] if random.random() < 0.4 else []
    fields = _some(random, late_rule="current", charges=[(charged, 250), *waived], premium="5,4,3")
    if "premium" in fields:
        fields["premium_free"] = random.choice([0, 10])
    return replace(loan, **fields)


_ADD = {
    "changes": _changes,
    "fees": _fees,
    "rules": _rules,
    "floating": _floating,
    "draws": _draws,
    "history": _history,
}
