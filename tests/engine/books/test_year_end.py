from dataclasses import replace
from datetime import date
from decimal import ROUND_DOWN, Decimal, localcontext
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import LoanError, amortize, cents
from engine.books.year_end import fiscal_year, maturities, month_ends, months_of, year_ends
from tests.arithmetic import half_up, interest
from tests.loans import LOAN_A, LOAN_B
from tests.strategies import loans

BRIDGE = replace(LOAN_A, payment_method="interest_only", term=2, start=date(2023, 1, 15))


def years(loan, month=12, **terms):
    return year_ends(amortize(replace(loan, **terms)), month)


def test_example_a_at_the_end_of_2023():
    year = years(LOAN_A)[0]
    assert year.end == date(2023, 12, 31)
    assert year.interest_paid == Decimal("26973.88")
    assert year.accrued_interest == Decimal("2407.21") == interest("465912.55", 6, 31)
    assert year.interest_expense == Decimal("29381.09")
    assert year.balance == Decimal("465912.55") == 500_000 - year.principal_paid
    assert year.current_portion == Decimal("39276.86")
    assert year.long_term_portion == Decimal("465912.55") - Decimal("39276.86")


@pytest.mark.parametrize(
    ("day_count", "days", "year"),
    [("actual/360", 17, 360), ("actual/365", 17, 365), ("actual/actual", 17, 366)],
)
def test_a_year_end_includes_its_own_day(day_count, days, year):
    # 15 to 31 December 2024
    assert years(BRIDGE, day_count=day_count)[1].accrued_interest == interest(
        500_000, 6, days, year
    )


def test_30_360_accrues_to_the_30th_of_every_month():
    months = month_ends(amortize(replace(BRIDGE, day_count="30/360")))
    assert {month.accrued_interest for month in months[:-1]} == {interest(500_000, 6, 16)}


def test_a_payment_on_the_year_end_is_made_and_that_day_accrues():
    year = years(BRIDGE, start=date(2023, 11, 30), month_end=True)[0]
    assert year.interest_paid == interest(500_000, 6, 31)
    assert year.accrued_interest == interest(500_000, 6, 1)


def test_events_since_the_last_payment_split_the_accrual():
    year = years(BRIDGE, rate_changes=["2023-12-20:9"], extras=["2023-12-27:100000"])[0]
    pieces = 500_000 * 6 * 5 + 500_000 * 9 * 7 + 400_000 * 9 * 5
    assert year.accrued_interest == half_up(Fraction(pieces, 36_000))
    assert (year.principal_paid, year.balance) == (100_000, 400_000)


def test_interest_paid_at_closing_is_prepaid_until_its_days_pass():
    terms = {"start": date(2023, 12, 20), "first_payment": "2024-02-10", "odd_days": "closing"}
    year = years(BRIDGE, **terms)[0]
    assert year.interest_paid == interest(500_000, 6, 21)
    assert year.interest_expense == interest(500_000, 6, 12)
    assert (year.accrued_interest, year.prepaid_interest) == (0, interest(500_000, 6, 9))


def test_carried_interest_stays_accrued():
    year = years(LOAN_A, payment="1000", unpaid_interest="carry")[0]
    months = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
    assert year.accrued_interest == sum(interest(500_000, 6, days) for days in months) - 11 * 1000


def test_a_payment_moved_past_the_year_end_is_still_owed():
    # 31 December 2023 is a Sunday.
    year = years(BRIDGE, start=date(2023, 10, 31), roll="following")[0]
    assert year.accrued_interest == interest(500_000, 6, 31) + interest(500_000, 6, 1)


def test_a_year_can_end_in_any_month():
    assert [year.end for year in years(LOAN_B, 2)] == [date(y, 2, 28) for y in (2025, 2026, 2027)]
    assert years(LOAN_A, 2)[1].end == date(2024, 2, 29)
    assert years(LOAN_B, 4)[0].interest_expense == interest(100_000, "8.5", 16)


def test_a_balloon_is_current_in_its_last_twelve_months():
    portions = [(year.current_portion, year.long_term_portion) for year in years(BRIDGE)]
    assert portions == [(0, 500_000), (500_000, 0), (0, 0)]


def test_maturities_are_five_years_and_the_rest():
    found = years(LOAN_A, principal="120000", payment_method="fixed_principal")
    five = [(date(year, 12, 31), 12_000) for year in range(2025, 2030)]
    # By the end of 2024, 23 payments of 1,000 are made.
    assert maturities(found, fiscal_year(found, 2024)) == [*five, (None, 97_000 - 60_000)]


def test_a_year_outside_the_loan_is_refused():
    with pytest.raises(LoanError, match=r"no year end in 2040.*Dec 31, 2023 to Dec 31, 2033"):
        fiscal_year(years(LOAN_A), 2040)
    with pytest.raises(LoanError, match="from 1 to 12"):
        years(LOAN_A, 13)


def test_the_callers_decimal_context_changes_nothing():
    expected = years(LOAN_A)
    with localcontext(prec=3, rounding=ROUND_DOWN):
        found = years(LOAN_A)
        due = maturities(found, found[0])
    assert found == expected and due == maturities(expected, expected[0])


@given(loans(), st.integers(1, 12))
def test_any_loans_books_balance(loan, month):
    schedule = amortize(loan)
    found, months = year_ends(schedule, month), month_ends(schedule)
    with localcontext(prec=60):
        for closings in (found, months):
            assert sum(c.interest_expense for c in closings) == cents(schedule.total_interest)
            assert sum(c.interest_paid for c in closings) == cents(schedule.total_interest)
            assert sum(c.principal_paid for c in closings) == loan.principal
            assert all(c.interest_expense >= 0 for c in closings)
        for before, after in pairwise(found):
            owed = [c.accrued_interest - c.prepaid_interest for c in (before, after)]
            assert owed[1] == owed[0] + after.interest_expense - after.interest_paid
        for year in found:
            due = [maturity.principal for maturity in maturities(found, year)]
            assert sum(due) == year.balance == year.current_portion + year.long_term_portion
            assert due[0] == year.current_portion and min(due) >= 0
            assert sum(m.interest_expense for m in months_of(months, year)) == year.interest_expense


def test_a_closing_still_unpacks_into_its_nine_fields():
    with_fees, without = years(LOAN_A, fees=5000)[0], years(LOAN_A)[0]
    assert len(with_fees) == 9 and tuple(with_fees) == tuple(without)


def test_a_draw_is_not_negative_principal_and_later_draws_are_not_this_years_debt():
    terms = {"principal": "120000", "payment_method": "fixed_principal"}
    found = years(LOAN_A, **terms, draws=["2024-07-01:102000"])
    # 1,000 a month through July 2024; then 204,000 is left for 102 payments.
    assert (found[1].draws, found[1].principal_paid) == (102_000, 7 * 1000 + 5 * 2000)
    assert (found[0].balance, found[0].current_portion) == (109_000, 12_000)
    due = [maturity.principal for maturity in maturities(found, found[0])]
    assert due == [*[12_000] * 5, 49_000]


def test_capitalized_interest_is_shown_apart_from_cash():
    year, march = years(LOAN_A, skips=["2023-03-01"])[0], interest("497032.30", 6, 28)
    assert year.capitalized_interest == march == year.interest_paid - year.cash_interest
    assert year.cash_interest + year.cash_principal == 10 * Decimal("5551.03")


def test_the_current_portion_is_what_falls_due_whenever_it_was_paid():
    loan = replace(LOAN_A, principal="120000", rate=0, payment_method="fixed_principal")
    paid = [(date(2023, month, 1), 1000) for month in range(2, 11)]
    found = years(loan, paid=paid, paid_through="2025-06-30")
    # November and December are past due, and twelve more fall due though none was paid.
    assert (found[0].balance, found[0].current_portion) == (111_000, 14_000)
    assert [due.principal for due in maturities(found, found[0])][:2] == [14_000, 12_000]


def test_a_late_charge_is_an_expense_when_it_arises():
    paid = ["2023-12-15:2500", "2024-01-20:2700"]
    terms = {"start": date(2023, 10, 15), "day_count": "30/360", "late_fee": "5:10"}
    first, second, *_ = years(BRIDGE, **terms, paid=paid)
    # November's and December's 2,500 were each unpaid after ten days.
    assert (first.late_charges, first.accrued_charges, second.accrued_charges) == (250, 250, 0)


def test_the_unused_fee_accrues_by_the_day():
    year = years(BRIDGE, commitment=800_000, unused_fee="0.5")[0]
    days = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 17)
    assert year.unused_fees == sum(interest(300_000, "0.5", count) for count in days)
    assert year.accrued_charges == interest(300_000, "0.5", 17)


def test_the_unused_fee_accrues_after_a_line_is_paid_down_to_nothing():
    terms = {"commitment": 800_000, "unused_fee": "0.5", "paid": ["2023-01-25:500875"]}
    # Ten days' interest and fee come to 833.33 and 41.67.
    assert years(BRIDGE, **terms)[0].accrued_charges == interest(800_000, "0.5", 17)


def test_a_payment_in_advance_leaves_a_month_to_accrue():
    year = years(LOAN_A, first_payment="2023-01-01", day_count="30/360")[0]
    assert year.accrued_interest == interest(year.balance, 6, 30)


def test_compounded_interest_accrues_by_its_share_of_the_period():
    terms = {"day_count": "30/360", "compounding": "annual", "frequency": "semiannual"}
    year = years(BRIDGE, **terms, rate=21, start=date(2023, 10, 1))[0]
    # Half a year earns 10%, and half of it has passed.
    assert year.accrued_interest == 25_000
