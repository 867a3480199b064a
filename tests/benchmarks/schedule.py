"""`amortize` against other dated schedules, and against itself with ten times the rows."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from random import Random

import curo
import mortgagemath
import QuantLib as ql
from amortization.schedule import amortization_schedule
from pyloan import pyloan

from engine import History, Loan, Paid, amortize
from engine.books.year_end import month_ends, year_ends
from engine.conventions import business_days
from engine.terms.loan import CHOICES
from tests.benchmarks.timing import growth, side_by_side

START = date(2023, 1, 1)


def ours(years=30, frequency="monthly"):
    loan = Loan(principal="500000", rate="6", term=years, start=START, frequency=frequency)
    return amortize(loan).rows


def by_mortgagemath():
    day_count = mortgagemath.DayCount.ACTUAL_360
    loan = mortgagemath.LoanParams(Decimal(500_000), Decimal(6), 360, day_count, start_date=START)
    return mortgagemath.amortization_schedule(loan)


def by_quantlib():
    first, plain, basis = ql.Date.from_date(START), ql.Unadjusted, ql.Actual360()
    last, month = first + ql.Period(30, ql.Years), ql.Period(ql.Monthly)
    rule = ql.DateGeneration.Forward
    dates = ql.Schedule(first, last, month, ql.NullCalendar(), plain, plain, rule, False).dates()
    balance, payment, rows = 500_000.0, round(2500 / (1 - 1.005**-360), 2), []
    for before, day in pairwise(dates):
        interest = round(balance * 0.06 * basis.yearFraction(before, day), 2)
        balance -= payment - interest
        rows.append((day, payment, interest, payment - interest, balance))
    return rows


def by_pyloan():
    loan = pyloan.Loan(
        500_000, 6.0, 30, START.isoformat(), payment_end_of_month=False, compounding_method="A/360"
    )
    return loan.get_payment_schedule()


def by_curo():
    calculator, basis = curo.Calculator(), curo.Actual360()
    calculator.add(curo.SeriesAdvance(amount=500_000.0, post_date_from=START))
    calculator.add(curo.SeriesPayment(360, post_date_from=date(2023, 2, 1)))
    calculator.solve_value(basis, 0.06)
    return calculator.build_schedule(calculator.profile, basis, 0.06)


def by_amortization():
    """Floats, and no dates."""
    return list(amortization_schedule(500_000, 0.06, 360))


def real_loans():
    """A floating loan or a history, against the fixed loan of 360 rows. Each builds its `Loan`."""
    random, days = Random(0), business_days.between(date(2018, 4, 2), date(2024, 12, 31))
    sofr = History.of({day: Decimal(random.randint(400, 540)) / 100 for day in days})
    prime = {"start": date(1995, 1, 1), "term": 30, "index": "prime"}
    daily = {"start": date(2019, 1, 2), "term": 5, "index": "sofr", "index_history": sofr}

    def history(years, frequency, apply="received"):
        terms = {"rate": 6, "start": START, "term": years, "frequency": frequency}
        rows = amortize(Loan(principal=500_000, **terms, payment_method="level")).rows
        paid = [Paid(r.date + timedelta(random.randint(0, 3)), r.payment) for r in rows]
        return job(**terms, payment_method="level", apply=apply, paid=paid)

    def job(**fields):
        return lambda: amortize(Loan(principal=500_000, **fields))

    jobs = {
        "30 years on Prime": (job(**prime, margin=1), 3),
        "5 years on daily SOFR": (job(**daily, margin=2, lookback=5), 10),
        **{
            f"360 payments made, {way}": (history(30, "monthly", way), 15)
            for way in CHOICES["apply"]
        },
    }
    fixed, *seconds = side_by_side([ours, *(job for job, _ in jobs.values())], 100)
    for (name, (_, limit)), taken in zip(jobs.items(), seconds, strict=True):
        yield f"{name} against the fixed loan", taken / fixed, limit
    sizes = (history(Decimal("7.5"), "weekly"), history(75, "weekly"))
    yield from growth("3,900 payments made against 390", *sizes, rounds=20)


def year_end_figures():
    """Each closing copies the walk, so these are the loans whose years could grow the fastest."""

    def job(years, paid=False, **fields):
        terms = {"principal": 500_000, "rate": 6, "start": START, "term": years}
        loan = Loan(**terms, **fields)
        if paid:
            rows = amortize(loan).rows[:-1]
            loan = replace(loan, paid=[Paid(r.date + timedelta(2), r.payment) for r in rows])
        schedule = amortize(loan)
        return lambda: (year_ends(schedule), month_ends(schedule))

    def index(years):
        days = [START + timedelta(30 * n) for n in range(12 * years)]
        return {"index": "custom", "index_rates": [(d, 5 + d.month % 3) for d in days]}

    kinds = {
        "plain": lambda years: job(years),
        "an extra each month": lambda years: job(years, extras=[(START, "0.01", True)]),
        "payments made": lambda years: job(years, paid=True, payment_method="level"),
        "a monthly index": lambda years: job(years, **index(years)),
    }
    for name, kind in kinds.items():
        yield from growth(f"Year ends, {name}, 100 years against 10", kind(10), kind(100), rounds=5)


def measure():
    quick = {"amortize": ours, "mortgagemath": by_mortgagemath, "QuantLib loop": by_quantlib}
    slow = {"pyloan": by_pyloan, "curo": by_curo}
    seconds = {}
    for jobs, rounds in ((quick, 300), (slow, 3)):
        assert all(len(job()) in (360, 361) for job in jobs.values())
        seconds |= zip(jobs, side_by_side(list(jobs.values()), rounds), strict=True)
    for name, taken in seconds.items():
        yield f"360 rows by {name}: ms", taken * 1000, None
    own = seconds.pop("amortize")
    yield "amortize against the fastest peer", own / min(seconds.values()), 0.6
    own, floats = side_by_side([ours, by_amortization], 300)
    yield "amortize against the undated floats of amortization", own / floats, None
    sizes = (lambda: ours(10, "weekly"), lambda: ours(100, "weekly"))
    yield from growth("amortize, 5,200 rows against 520", *sizes, rounds=50)
    yield from real_loans()
    yield from year_end_figures()
