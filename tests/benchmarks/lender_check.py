"""The lender check's speed and memory, as ratios within one run."""

import time
from dataclasses import replace
from decimal import Decimal

from calculator.check.reading.schedule import Sheet
from calculator.check.reading.tables import SCHEDULE
from calculator.exports.tables import schedule_csv
from calculator.tabular import uploads
from calculator.tabular.limits import MAX_PAGES
from engine import Loan, amortize
from engine.check import check_schedule
from engine.terms.events import MAX_EVENTS
from tests import lenders
from tests.benchmarks.timing import growth, side_by_side

THIRTY_YEARS = Loan(principal=500_000, rate=6, term=30, start="2023-01-01")
WEEKLY = replace(THIRTY_YEARS, rate=3, frequency="weekly", payment_method="level")


def check(data):
    """From the bytes of an upload to the verdict, with nothing known of the loan."""
    return check_schedule(Sheet(uploads.read(data, SCHEDULE).text).read()).verdict


def checking(loan, verdict="match", mistake=("", "")):
    data = schedule_csv(amortize(loan)).replace(*mistake, 1).encode()
    assert check(data) == verdict
    return lambda: check(data)


def most_expensive_pdf():
    """A century of weekly payments with the most events, spread over the most pages."""
    days = [WEEKLY.due_date(8 * n + 3) for n in range(MAX_EVENTS)]
    loan = replace(
        WEEKLY,
        principal=5_000_000,
        term=100,
        rate_changes=[(day, 3 + Decimal(n % 7) / 8) for n, day in enumerate(days)],
        extras=[(day, 100 + n) for n, day in enumerate(days)],
    )
    rows = [
        [str(cell) for cell in (r.number, r.date, r.payment, r.interest, r.extra, r.balance)]
        for r in amortize(loan).rows
    ]
    # A wrong cell keeps the search from stopping at its first fit.
    rows[2600][3] = "1.00"
    titles = ["No.", "Date", "Payment", "Interest", "Extra", "Balance"]
    return lenders.pdf([titles], rows, per_page=len(rows) // MAX_PAGES + 1)


def measure():
    cell = f",{amortize(THIRTY_YEARS).rows[199].interest},"
    sound, wrong = checking(THIRTY_YEARS), checking(THIRTY_YEARS, "differs", (cell, ",1.00,"))
    once, sound, wrong = side_by_side([lambda: amortize(THIRTY_YEARS), sound, wrong], 15)
    small, large = (checking(replace(WEEKLY, term=years)) for years in (10, 100))
    pdf = most_expensive_pdf()
    began = time.perf_counter()
    check(pdf)  # Timed by the clock, since another process opens the PDF.
    slowest = time.perf_counter() - began
    return [
        ("Lender check of a 360-row CSV, in runs of amortize", sound / once, 60),
        ("Lender check with one wrong row, in runs of amortize", wrong / once, 60),
        *growth("Lender check of ten times the rows", small, large, 5),
        ("Most expensive upload, in 360-row checks", slowest / sound, None),
        ("Most expensive upload, in seconds", slowest, None),
    ]
