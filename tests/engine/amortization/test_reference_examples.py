"""The reference itself, against figures that were worked out apart from it and from the engine."""

from datetime import date
from fractions import Fraction

import pytest

from tests.engine.amortization.reference.contract import Contract
from tests.engine.amortization.reference.history import History
from tests.engine.amortization.reference.terms import Terms
from tests.engine.amortization.reference.year_end import current_portion

A = {"principal": "500000", "rate": "6", "term": 10, "start": date(2023, 1, 1)}
B = {"principal": "250000", "rate": "7.5", "term": 10, "start": date(2026, 1, 1)}
RENEWED = {"principal": "600000", "rate": "4.25", "term": 5, "start": date(2021, 6, 1)}
RENEWED |= {"amortization": 20, "renewals": ["2026-06-01:2031-06-01"]}
RENEWED |= {"rate_changes": ["2026-06-01:7.1"]}
FILED_NOTE = {"principal": "5875000", "rate": "7", "term": 30, "start": date(2007, 11, 9)}
FILED_NOTE |= {"first_payment": date(2008, 1, 1), "payment_method": "level"}
FILED_NOTE |= {"unpaid_interest": "carry"}
STATEMENT = {"principal": "200000", "rate": "8.25", "term": 1, "start": date(2006, 12, 13)}
STATEMENT |= {"first_payment": date(2007, 1, 14), "payment_method": "interest_only"}
STATEMENT |= {"rounding": "down", "opening_interest": "270.11"}
STEPPED = A | {"payment": "4000", "payment_changes": ["2025-02-01:6500"]}
PAUSED = A | {"payment_changes": ["2024-04-01:interest", "2024-10-01:resize"]}
REQUIRED = A | {"term": 5, "payment_method": "interest_only"}
REQUIRED |= {"principal_due": ["2024-01-01:50000:12"]}
IN_DEFAULT = A | {"rate_adds": ["2024-03-11:4:2024-06-01"]}
PREPAID = B | {"premium": "5,3,1", "extras": ["2026-06-15:250000"]}
PARTLY_FREE = PREPAID | {"premium_free": "20", "extras": ["2026-06-15:80000"]}


@pytest.mark.parametrize(
    ("fields", "place", "column", "expected"),
    [
        (RENEWED, 60, "payment", "3715.41"),
        (RENEWED, 61, "payment", "4483.97"),
        (RENEWED, 120, "payment", "391744.03"),
        (FILED_NOTE, 1, "payment", "39657.89"),
        (STATEMENT, 1, "payment", "1736.77"),
        (STEPPED, 113, "payment", "3508.91"),
        (PAUSED, 15, "payment", "2357.44"),
        (PAUSED, 21, "payment", "5809.32"),
        (REQUIRED, 12, "payment", "52583.33"),
        (REQUIRED, 60, "payment", "301550.00"),
        (IN_DEFAULT, 15, "interest", "3422.09"),
        (IN_DEFAULT, 16, "interest", "3784.58"),
        (PREPAID, 6, "premium", "12146.87"),
        (PARTLY_FREE, 6, "premium", "1500.00"),
    ],
)
def test_a_row_of_the_plan(fields, place, column, expected):
    assert getattr(Contract(Terms(**fields)).rows[place - 1], column) == Fraction(expected)


def loan_b(days, through, **fields):
    paid = [f"2026-{day}:2967.54" for day in days]
    terms = Terms(**B, late_fee="5:10", paid=paid, paid_through=through, **fields)
    return History(terms, until=through)


@pytest.mark.parametrize(
    ("apply", "balance"), [("received", "487708.39"), ("billed", "487707.37"), ("due", "487704")]
)
def test_late_and_early_payments(apply, balance):
    paid = [f"2023-{day}:5551.03" for day in ("02-01", "03-10", "03-29", "05-01")]
    history = History(Terms(**A, paid=paid, apply=apply), until=date(2023, 5, 1))
    assert history.rows[3].balance == Fraction(balance)


def test_a_month_paid_ahead_is_not_late():
    history = loan_b(["02-01", "02-12", "04-01", "05-01"], date(2026, 5, 20))
    assert (history.past_due, history.late_charges) == (0, 0)


@pytest.mark.parametrize(("rule", "charges"), [("oldest", "1483.80"), ("current", "148.38")])
def test_one_missed_payment(rule, charges):
    days = [f"{month:02}-01" for month in range(2, 13) if month != 3]
    assert loan_b(days, date(2026, 12, 24), late_rule=rule).late_charges == Fraction(charges)


def test_a_waived_charge_is_not_owed():
    assert loan_b(["02-20"], date(2026, 2, 20)).late_charges == Fraction("148.38")
    assert loan_b(["02-20"], date(2026, 2, 20), charges=["2026-02-20:-148.38"]).late_charges == 0


def test_the_payoff_of_a_loan_in_arrears():
    assert loan_b(["02-01"], date(2026, 5, 4)).payoff == Fraction("253709.53")


def test_a_payment_of_the_quote_with_its_premium_ends_the_loan():
    (row,) = History(Terms(**B, premium="5,3,1", paid=["2026-01-20:263489.58"])).rows
    assert (row.premium, row.balance) == (12_500, 0)


def test_a_written_payment_outlasts_a_draw_before_the_first_installment():
    fields = {"principal": "150000", "rate": "3.75", "term": 331, "term_unit": "payments"}
    fields |= {"start": date(2020, 6, 15), "first_payment": date(2022, 12, 15), "payment": "2505"}
    fields |= {"day_count": "actual/365", "unpaid_interest": "carry"}
    fields |= {"draws": ["2021-08-10:350000"]}
    rows = Contract(Terms(**fields)).rows
    through = date(2026, 12, 24)
    paid = [f"{row.date}:2505" for row in rows if row.number and row.date <= through]
    history = History(Terms(**fields, paid=paid, paid_through=through), until=through)
    assert history.payoff == Fraction("484112.88")


def test_a_later_extra_is_not_in_the_current_portion():
    terms = Terms(**A, extras=["2026-06-15:100000"])
    assert current_portion(terms, date(2025, 12, 31)) == Fraction("44429.94")
