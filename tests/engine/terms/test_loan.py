import pickle
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal

import pytest

from engine import Loan, LoanError, amortize
from tests.loans import LOAN_A
from tests.server import ROOT


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"principal": "NaN"}, "principal", "not a number"),
        ({"principal": "1e999"}, "principal", "at most 1,000,000,000,000"),
        ({"principal": -5}, "principal", "negative"),
        ({"principal": "10.001"}, "principal", "two decimals"),
        ({"principal": None}, "principal", "required"),
        ({"rate": 101}, "rate", "0 to 100"),
        ({"rate": "6.123456789"}, "rate", "8 decimals"),
        ({"rate": True}, "rate", "not a number"),
        ({"term": 101}, "term", "100 years"),
        ({"term": 10, "term_unit": "months", "frequency": "quarterly"}, "term", "Use 9 or 12"),
        ({"start": "2023-02-30"}, "start", "no such date"),
        ({"day_count": "act/360"}, "day_count", "actual/360"),
        ({"first_payment": "2022-12-31"}, "first_payment", "before the start date (Jan 1, 2023)"),
        ({"first_payment": "2023-02-15", "month_end": True}, "first_payment", "last day"),
        ({"frequency": "weekly", "month_end": True}, "month_end", "weekly"),
        ({"amortization": 9}, "amortization", "120 payments"),
        ({"maturity": "2032-12-01"}, "maturity", "Dec 1, 2032"),
        ({"interest_only": 121}, "interest_only", "within the term"),
        ({"roll": "following", "start": "1990-01-01"}, "roll", "1999 to 2100"),
        ({"roll": "following", "term": 100}, "roll", "1999 to 2100"),
        ({"rate_changes": ["2050-01-01:5"]}, "rate_changes", "outside the loan's life"),
        ({"rate_changes": ["2025-01-01:5", "2025-01-01:6"]}, "rate_changes", "two rate changes"),
        ({"rate_changes": ["2025-01-01:5:hold"]}, "rate_changes", "DATE:RATE"),
        ({"extras": ["2020-01-01:5"]}, "extras", "outside the loan's life"),
        ({"extras": ["2025-01-01:5"] * 601}, "extras", "at most 600"),
        ({"extras": ["2025-01-01:5:every:2024-01-01"]}, "extras", "before they begin"),
        ({"fees": 495_000, "points": 1}, "fees", "less than the loan amount"),
        ({"currency": "JPY"}, "currency", "two decimals"),
        ({"rate": 100, "term": 100, "payment": 1}, "payment", "1,000,000,000,000,000,000"),
    ],
)
def test_an_error_names_its_field(fields, field, words):
    with pytest.raises(LoanError) as caught:
        amortize(replace(LOAN_A, **fields))
    assert caught.value.field == field
    assert words in caught.value.message
    assert field in str(pickle.loads(pickle.dumps(caught.value)))


def test_every_unreadable_field_is_reported_at_once():
    with pytest.raises(LoanError) as caught:
        Loan(principal="x", rate="y", term=1, start="2023-01-01")
    assert list(caught.value.errors) == ["principal", "rate"]


def test_a_float_is_read_as_it_prints():
    loan = replace(LOAN_A, rate=6.1, term=2.5)
    assert (loan.rate, loan.payment_count) == (Decimal("6.1"), 30)


def test_equal_terms_make_equal_and_hashable_loans():
    assert len({LOAN_A, replace(LOAN_A, principal="500000.00", rate="6.0", extras=[])}) == 1


def test_the_engine_imports_no_django():
    code = "import sys, engine; print('django' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "False\n"
