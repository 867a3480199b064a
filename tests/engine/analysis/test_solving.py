"""Solving for a missing term, and debt service coverage."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from engine import LoanError, amortize, coverage, largest_loan, solve
from tests.arithmetic import annuity, half_up, interest
from tests.loans import LOAN_A

TERMS = {"principal": 500_000, "rate": 6, "term": 10, "start": "2023-01-01"}


def solved(find, payment, **more):
    return solve(find, payment, **{k: v for k, v in {**TERMS, **more}.items() if k != find})


@pytest.mark.parametrize("find", ["principal", "rate", "term"])
@pytest.mark.parametrize(("method", "payment"), [("standard", "5551.03"), ("level", "5572.48")])
def test_example_a_comes_back_round(find, method, payment):
    loan = solved(find, payment, payment_method=method).loan
    assert loan == replace(LOAN_A, payment_method=method)


def test_the_rate_of_a_line_of_credit_follows_from_its_first_interest():
    line = {"principal": 0, "draws": ["2023-02-01:360000"], "payment_method": "interest_only"}
    assert solved("rate", interest(360_000, 9, 28), **line).loan.rate == 9


def test_a_payment_between_two_terms_is_written_in_and_ends_with_a_smaller_one():
    schedule = amortize(solved("term", 6000).loan)
    assert schedule.payment == 6000 > schedule.final_payment
    assert len(schedule.rows) == schedule.loan.payment_count


def test_a_solved_term_says_how_many_events_it_leaves_out():
    assert solved("term", 50_000, extras=["2030-01-01:5"]).left_out == 1


@pytest.mark.parametrize(
    ("find", "payment", "more", "words"),
    [
        ("rate", 4000, {}, "Even at 0% the payment is 4,166.67"),
        ("rate", 90_000, {}, "No rate up to 100%"),
        ("term", 2000, {}, "the interest alone is 2,583.33"),
        ("term", 501, {"rate": 1}, "would not repay the loan by Jan 1, 2123"),
        ("term", 6000, {"amortization": 25}, "Clear it"),
        ("term", 6000, {"payment_method": "interest_only"}, "same for any term"),
        ("principal", 10**12, {}, "the largest loan covered"),
    ],
)
def test_no_answer_says_why(find, payment, more, words):
    with pytest.raises(LoanError, match=words):
        solved(find, payment, **more)


def test_coverage_is_income_over_twelve_payments_and_leaves_out_the_balloon():
    years = coverage(amortize(replace(LOAN_A, amortization=25)), 100_000)
    service = 12 * half_up(annuity(500_000, Fraction(6, 1200), 300))
    assert [year.debt_service for year in years] == [service] * 10
    assert half_up(years[0].ratio) == half_up(100_000 / service)
    assert years[-1].balloon > 300_000


def test_a_part_year_gets_its_share_of_the_income():
    loan = replace(LOAN_A, term=13, term_unit="months", payment_method="interest_only")
    last = coverage(amortize(loan), 120_000)[-1]
    assert (last.income, last.debt_service) == (10_000, interest(500_000, 6, 31))


def test_the_largest_loan_is_the_last_cent_that_is_covered():
    largest = largest_loan(LOAN_A, 100_000, "1.25")

    def service(principal):
        return 12 * half_up(annuity(principal, Fraction(6, 1200), 120))

    assert service(largest) <= 100_000 / Decimal("1.25") < service(largest + Decimal("0.01"))


def test_the_rate_is_found_for_a_loan_with_added_points():
    terms = {"principal": 500000, "term": 10, "start": "2023-01-01", "rate_adds": ["2024-03-11:4"]}
    assert solve("rate", Decimal("5551.03"), **terms).loan.rate == 6
