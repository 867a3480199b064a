"""Seeded loans in their written forms, for the engine and the reference alike."""

from calendar import monthrange
from datetime import date, timedelta
from fractions import Fraction

from tests.engine.amortization.reference.contract import Contract
from tests.engine.amortization.reference.dates import Dates
from tests.engine.amortization.reference.history import History
from tests.engine.amortization.reference.terms import Terms
from tests.strategies import PLAIN_CHOICES


def month_end(day):
    return day.replace(day=monthrange(day.year, day.month)[1])


def amount(cents):
    return f"{cents // 100}.{cents % 100:02}"


def random_fields(random):
    """A short loan whose dates favour the ends of months and whose events favour due dates."""
    odds = random.choice([0.25, 0.55])

    def sometimes():
        return random.random() < odds

    def rate():
        return random.choice(["0", "6", *(f"{random.uniform(0, 30):.3f}" for _ in range(8))])

    start = date(2000, 1, 1) + timedelta(random.randrange(11_000))
    if sometimes():
        start = start.replace(day=min(random.choice([1, 15, 28, 29, 30, 31]), month_end(start).day))
    cents, count = random.choice([10**7, random.randrange(10**4, 10**11)]), random.randint(1, 14)
    fields = {name: random.choice(options) for name, options in PLAIN_CHOICES.items()}
    fields |= {"principal": amount(cents), "rate": rate(), "start": start}
    fields |= {"term": count, "term_unit": "payments", "roll_interest": sometimes()}
    if sometimes():
        fields |= {"term": 1, "term_unit": "years"}
    elif sometimes():
        fields["amortization"] = count + random.randint(0, 30)
    plain = Terms(**fields)
    count, fields["month_end"] = plain.count, plain.per_year <= 24 and sometimes()
    if sometimes():
        first = start + timedelta(random.randint(1, 800 // plain.per_year))
        fields["first_payment"] = month_end(first) if fields["month_end"] else first
    if sometimes():
        fields["interest_only"] = random.randint(0, count)
    if sometimes():
        fields["payment"] = amount(cents // random.choice([3, 10, 200, 1000]))
    if sometimes():
        fields["maturity"] = Dates(Terms(**fields)).due(count) + timedelta(random.randint(-6, 40))
    dated = Dates(Terms(**fields))

    def day():
        due = dated.due(random.randint(1, count))
        near = due + timedelta(random.randint(-2, 2))
        anywhere = start + (due - start) * random.random()
        return random.choice([due, dated.rolled(due), near, anywhere, anywhere])

    def extra():
        on, size = day(), amount(cents // random.choice([1, 4, 10, 10, 100, 100]))
        return f"{on}:{size}" + random.choice(["", "", "", ":every", f":every:{max(on, day())}"])

    if sometimes():
        keep = ["", "", ":keep"]
        days = sorted({day() for _ in range(random.randint(1, 3))})
        fields["rate_changes"] = [f"{on}:{rate()}{random.choice(keep)}" for on in days]
    if sometimes():
        fields["extras"] = [extra() for _ in range(random.randint(1, 3))]
    return fields


def _plain(random):
    """A loan with no moved dates and no row 0."""
    start = date(2005, 1, 1) + timedelta(random.randrange(8000))
    count = random.randint(3, 20)
    fields = {"principal": amount(random.randrange(10**6, 10**9)), "rate": _rate(random)}
    fields |= {"start": start, "term": count, "term_unit": "payments"}
    fields["frequency"] = random.choice(["monthly"] * 4 + ["quarterly", "biweekly"])
    for name in ("day_count", "payment_method", "unpaid_interest", "payment_rounding"):
        fields[name] = random.choice(PLAIN_CHOICES[name])
    fields |= _some(
        random,
        first_payment=start + timedelta(random.randint(10, 80)),
        amortization=count + random.randint(1, 100),
        interest_only=random.randint(1, count - 1),
        payment=_part(random, fields, 1, 3, 5),
        rounding="down",
    )
    last = Dates(Terms(**fields)).due(count)
    return fields | _some(random, maturity=last + timedelta(random.randint(-6, 12)))


def _some(random, **options):
    return {name: value for name, value in options.items() if random.random() < 0.3}


def _rate(random):
    return str(random.randint(8, 120) / 8)


def _part(random, fields, *percents):
    return amount(int(Fraction(fields["principal"]) * random.choice(percents)))


def _days(random, fields, most):
    """Days within the term: due dates, days near them, and any."""
    start, dues = fields["start"], Dates(Terms(**fields)).dues
    days = set()
    for _ in range(random.randint(1, most)):
        due, anywhere = random.choice(dues[:-1]), start + (dues[-1] - start) * random.random()
        days.add(random.choice([due, due + timedelta(random.randint(-3, 3)), anywhere]))
    return sorted(days)


def _renewals(random, fields):
    renewals = []
    for _ in range(random.choice([1, 1, 2])):
        dates = Dates(Terms(**fields, renewals=renewals))
        last = dates.dues[-1]
        day = random.choice([last, last, last - timedelta(random.randint(1, 45))])
        on_series = dates.regular(dates.count + random.randint(1, 8))
        maturity = random.choice([on_series, last + timedelta(random.randint(20, 400))])
        renewals.append(f"{day}:{maturity}" + random.choice(["", "", ":60"]))
    return {"renewals": renewals}


def _rate_changes(random, fields):
    days = _days(random, fields, 2)
    return {"rate_changes": [f"{d}:{_rate(random)}{random.choice(['', ':keep'])}" for d in days]}


def _index(random, fields):
    days = [date(2004, 1, 1), *_days(random, fields, 6)]
    terms = {"index": "custom", "index_rates": [f"{day}:{_rate(random)}" for day in days]}
    terms |= {"margin": random.choice(["0", "2.35", "-0.5"])}
    terms |= {"reset": random.choice(["daily", "daily", 1, 3, 12])}
    terms |= {"reprice": random.choice(["resize", "annual", "keep"])}
    return terms | _some(
        random,
        first_reset=_days(random, fields, 1)[0],
        lookback=random.choice([2, 5, 45]),
        lookback_unit="calendar",
        index_floor="4",
        floor="5",
        ceiling="11",
        rate_step=random.choice(["0.125", "0.25:up"]),
        reset_cap=random.choice(["0.5", "1" if terms["reset"] == "daily" else "2,1"]),
    )


def _extras(random, fields):
    extras = [
        f"{day}:{_part(random, fields, 1, 5, 20)}{random.choice(['', '', ':recast', ':every'])}"
        for day in _days(random, fields, 3)
    ]
    return {"extras": extras}


def _premium(random, fields):
    return {"premium": "5,3,1", "premium_free": random.choice(["0", "10"])}


def _draws(random, fields):
    draws = [
        f"{day}:{_part(random, fields, 10, 50)}{random.choice(['', '', ':keep'])}"
        for day in _days(random, fields, 3)
    ]
    return {"draws": draws}


def _skips(random, fields):
    first = random.choice(Dates(Terms(**fields)).dues[:-1])
    return {"skips": [random.choice([f"{first}", f"{first}:{first + timedelta(70)}"])]}


def _payment_changes(random, fields):
    payments = ["0", "interest", "resize", _part(random, fields, 1, 3, 10)]
    changes = [
        f"{day}:{random.choice(payments)}{random.choice(['', f':{day}'])}"
        for day in _days(random, fields, 3)
    ]
    return {"payment_changes": changes}


def _principal_due(random, fields):
    (day,), size = _days(random, fields, 1), _part(random, fields, 2, 10)
    return {"principal_due": [f"{day}:{size}{random.choice(['', ':3', ':12'])}"]}


def _rate_adds(random, fields):
    adds = []
    for day in _days(random, fields, 2):
        until = random.choice(["", f":{day + timedelta(random.randint(1, 200))}"])
        adds.append(f"{day}:{random.choice(['4', '0.25', '-0.5'])}{until}")
    return {"rate_adds": adds}


def _opening_interest(random, fields):
    return {"opening_interest": _part(random, fields, 0, Fraction(1, 3), 4)}


FEATURES = (
    *(_renewals, _rate_changes, _index, _extras, _premium, _draws, _skips),
    *(_payment_changes, _principal_due, _rate_adds, _opening_interest),
)


def changing_fields(random):
    """A loan with some of the events that change its balance, rate, payment or term."""
    fields, odds = _plain(random), random.choice([0.12, 0.35])
    for feature in FEATURES:
        if random.random() < odds:
            fields |= feature(random, fields)
    return fields


def paid_fields(random):
    """A loan whose payments came early, late, short, ahead or not at all."""
    fields = _plain(random)
    for feature in FEATURES:
        if feature is not _extras and random.random() < 0.12:
            fields |= feature(random, fields)
    rows = [row for row in Contract(Terms(**fields)).rows if row.number]
    through = random.choice(rows).date + timedelta(random.randint(0, 25))
    paid, odds = [], random.choice([0.15, 0.5])
    for row in rows[:-1]:
        day, cents = row.date, int(row.payment * 100)
        if random.random() < odds:
            day += timedelta(random.choice([-25, -6, -2, 1, 3, 10, 11, 20, 40]))
        if random.random() < odds / 2:
            cents = cents * random.choice([0, 0, 30, 90, 130, 200]) // 100
        if cents and fields["start"] < day <= through:
            paid.append(f"{day}:{amount(cents)}")
    (day,) = _days(random, fields, 1)
    taken = [*(str(row.date) for row in rows if not row.payment), *paid]
    if day <= through and random.random() < 0.3 and not any(str(day) in each for each in taken):
        prepaid, planned = _part(random, fields, 1, 5), day - timedelta(random.choice([0, 2, 20]))
        paid.append(f"{day}:{prepaid}:principal")
        fields |= _some(random, extras=[f"{planned}:{prepaid}:recast"])
    fields |= {"paid": sorted(paid), "paid_through": through}
    fields |= {"apply": random.choice(["received", "billed", "due"])}
    if random.random() < 0.7:
        fields["late_fee"] = random.choice(["5:10", "4:10:25"])
    charges = [f"{day}:{random.choice([250, -100])}" for day in _days(random, fields, 2)]
    fields |= _some(random, late_rule="current", charges=charges, premium="5,3,1")
    if random.random() < 0.2 and "draws" not in fields:
        fields["paid"].append(f"{through}:{_payoff(fields, with_premium=random.random() < 0.7)}")
    return fields


def _payoff(fields, with_premium):
    history = History(Terms(**fields), until=fields["paid_through"])
    return amount(int((history.payoff + (history.payoff_premium if with_premium else 0)) * 100))
