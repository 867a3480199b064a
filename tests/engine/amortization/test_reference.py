"""The engine against a separate schedule in exact fractions, row by row."""

from datetime import date
from fractions import Fraction
from random import Random

import pytest

from engine import Loan, LoanError, amortize
from engine.analysis.standing import standing
from engine.books.position import Books
from tests.engine.amortization.reference.contract import AMOUNTS, Contract
from tests.engine.amortization.reference.dates import add_months
from tests.engine.amortization.reference.history import History
from tests.engine.amortization.reference.loans import changing_fields, paid_fields, random_fields
from tests.engine.amortization.reference.terms import Terms
from tests.engine.amortization.reference.year_end import current_portion

# With rounding off, the engine keeps a fixed number of decimals and the reference keeps them all.
DUST = Fraction(1, 10**50)
# The engine searches for a level payment under `carry`, and stops within 1e-24 of it.
SEARCH_DUST = Fraction(1, 10**20)


def allowed_gap(fields):
    if fields.get("rounding") != "none":
        return 0
    is_searched = fields["payment_method"] == "level" and fields["unpaid_interest"] == "carry"
    return SEARCH_DUST if is_searched else DUST


def assert_same_rows(rows, expected, columns, fields):
    assert [(r.number, r.date) for r in rows] == [(e.number, e.date) for e in expected], fields
    allowed = allowed_gap(fields)
    for row, wanted in zip(rows, expected, strict=True):
        for column in columns:
            gap = Fraction(getattr(row, column)) - getattr(wanted, column)
            assert abs(gap) <= allowed, (column, row, wanted, fields)


def assert_same_plan(schedule, fields):
    expected = Contract(Terms(**fields)).rows
    assert_same_rows(schedule.rows, expected, ("days", "rate", *AMOUNTS), fields)


def assert_same_history(schedule, fields):
    expected = History(Terms(**fields))
    rows = schedule.rows[:-1] if schedule.is_overdue else schedule.rows
    assert_same_rows(rows, expected.rows, AMOUNTS, fields)
    owed = standing(schedule, fields["paid_through"])
    assert owed.past_due == expected.past_due, fields
    assert owed.late_charges == expected.late_charges, fields
    assert owed.total == expected.payoff, fields


def assert_same_current_portions(schedule, fields):
    books, terms = Books(schedule), Terms(**fields)
    for months in (1, 5, 12):
        year_end = add_months(terms.start, months, day=31)
        assert books.current_portion(year_end) == current_portion(terms, year_end), fields


# The loans, what is compared, and how many loans a seed gives.
COMPARISONS = {
    "calendars": (random_fields, assert_same_plan, 250),
    "changes": (changing_fields, assert_same_plan, 100),
    "payments made": (paid_fields, assert_same_history, 40),
    "current portion": (changing_fields, assert_same_current_portions, 15),
    "current portion after payments made": (paid_fields, assert_same_current_portions, 8),
}
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 31))]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("comparison", COMPARISONS)
def test_random_loans_equal_the_reference(comparison, seed):
    make_fields, assert_same, count = COMPARISONS[comparison]
    random, compared = Random(seed), 0
    for _ in range(count):
        fields = make_fields(random)
        try:
            schedule = amortize(Loan(**fields))
        except LoanError:
            continue
        assert_same(schedule, fields)
        compared += 1
    assert compared > count * (0.6 if make_fields is paid_fields else 0.8)


@pytest.mark.parametrize(
    ("terms", "payment", "last", "interest"),
    [
        ({}, "5551.03", "9083.14", "169655.71"),
        ({"day_count": "actual/365"}, "5551.03", "5631.92", "166204.49"),
        ({"day_count": "actual/actual"}, "5551.03", "5447.85", "166020.42"),
        ({"day_count": "30/360"}, "5551.03", "5550.23", "166122.80"),
        ({"payment_method": "level"}, "5572.48", "5571.90", "168697.02"),
        ({"payment": "5550.95"}, "5550.95", "9096.13", "169659.18"),
        ({"extras": ["2025-06-16:50000"]}, "5551.03", "4505.85", "142915.03"),
        ({"rate_changes": ["2028-01-01:7.25"]}, "5551.03", "6785.14", "179663.34"),
    ],
)
def test_the_reference_gives_the_worked_examples(terms, payment, last, interest):
    fields = {"principal": "500000", "rate": "6", "term": 10, "start": date(2023, 1, 1), **terms}
    rows = Contract(Terms(**fields)).rows
    assert rows[0].payment == Fraction(payment)
    assert rows[-1].payment == Fraction(last)
    assert sum(row.interest for row in rows) == Fraction(interest)
    assert_same_plan(amortize(Loan(**fields)), fields)
