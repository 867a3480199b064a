"""Plain examples of rules that only an unusual mix of terms brings out."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from engine import Loan, amortize, cents
from engine.analysis.standing import standing

YEAR = {"principal": 120_000, "rate": 12, "term": 1, "start": "2026-01-01", "day_count": "30/360"}


def test_opening_interest_paid_while_interest_only_is_not_in_the_level_payment():
    loan = Loan(**YEAR, payment_method="level", unpaid_interest="carry", interest_only=2)
    rows = amortize(replace(loan, opening_interest=5_000)).rows
    assert rows[0].payment == 5_000 + 1_200
    assert rows[2].payment == cents(1_200 / (1 - Decimal("1.01") ** -10))


def test_money_paid_ahead_does_not_count_again_toward_the_balloon_that_it_lowered():
    loan = Loan(
        **YEAR,
        payment_method="interest_only",
        late_fee="0:10:25",
        paid=["2026-02-01:101200"],
        paid_through="2027-01-20",
    )
    owed = standing(amortize(loan), date(2027, 1, 20))
    assert owed.balance == 20_000
    assert owed.past_due == 20_000 + 11 * 200
    assert owed.late_charges == 25


def test_arrears_paid_on_the_day_of_a_zero_payment_leave_no_interest_behind():
    loan = Loan(
        **YEAR,
        payment_method="interest_only",
        payment_changes=["2026-03-01:0", "2026-04-01:interest"],
        apply="due",
        paid_through="2026-02-15",
    )
    rows = amortize(loan).rows
    # February's interest is paid on March 1, and March's joins the balance.
    assert [(row.number, row.payment, row.balance) for row in rows[:3]] == [
        (1, 1_200, 120_000),
        (2, 0, 121_200),
        (3, 1_212, 121_200),
    ]


def test_a_changed_payment_outlasts_a_skip_among_the_interest_only_payments():
    loan = Loan(**YEAR, interest_only=2, skips=["2026-02-01"], payment_changes=["2026-03-01:5000"])
    assert [row.payment for row in amortize(loan).rows[:4]] == [0, 5_000, 5_000, 5_000]
