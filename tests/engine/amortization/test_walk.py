from dataclasses import replace
from datetime import date
from decimal import ROUND_DOWN, Decimal, Inexact, localcontext
from fractions import Fraction

import pytest

from engine import Loan, amortize, apr, cents, compare, extra_savings, payoff, solve, warnings
from tests.arithmetic import annuity, half_up, interest
from tests.loans import LOAN_A

MONTHLY = Fraction(6, 1200)


def rows(**fields):
    return amortize(replace(LOAN_A, **fields)).rows


def test_february_accrues_28_days_over_360():
    assert rows(payment_method="interest_only")[1].interest == interest(500_000, 6, 28)


def test_an_exact_half_cent_rounds_up():
    # 30 × 6% × 31 ÷ 360 is 0.155, though 6% ÷ 360 never ends.
    assert rows(principal=30)[0].interest == Decimal("0.16")


def test_an_exact_payment_is_not_rounded_up_a_cent():
    # At 1/15 a period, two payments of exactly 2,560 repay 4,650: 2,560 × (15/16 + 225/256).
    for way in ("up", "down"):
        found = rows(principal=4650, rate=80, term=2, term_unit="payments", payment_rounding=way)
        assert found[0].payment == 2560


@pytest.mark.parametrize(("way", "payment"), [("up", "5551.03"), ("down", "5551.02")])
def test_payment_rounding(way, payment):
    assert Fraction("5551.02") < annuity(500_000, MONTHLY, 120) < Fraction("5551.03")
    assert rows(payment_rounding=way)[0].payment == Decimal(payment)


def test_adjusted_raises_the_rate_only_on_365_360():
    raised = half_up(annuity(500_000, MONTHLY * 365 / 360, 120))
    assert rows(payment_method="adjusted")[0].payment == raised
    assert rows(payment_method="adjusted", day_count="actual/365")[0].payment == Decimal("5551.03")


def test_a_rate_change_sizes_a_fixed_principal_part_again_unless_it_is_kept():
    part = half_up(Fraction(500_000, 120))
    terms = {"payment_method": "fixed_principal", "extras": ["2024-01-01:96000"]}
    resized = rows(**terms, rate_changes=["2025-01-01:9"])
    assert resized[23].principal == part
    assert resized[24].principal == half_up(Fraction(500_000 - 96_000 - 24 * part) / 96)
    kept = rows(**terms, rate_changes=["2025-01-01:9:keep"])
    assert {row.principal for row in kept[:-1]} == {part}


def test_amortization_is_counted_from_the_end_of_the_interest_only_payments():
    schedule = amortize(replace(LOAN_A, interest_only=24, amortization=25))
    assert {row.principal for row in schedule.rows[:24]} == {0}
    assert schedule.payment == schedule.rows[24].payment == half_up(annuity(500_000, MONTHLY, 300))


def test_30_360_counts_a_whole_period_as_a_share_of_the_year_and_an_odd_one_by_days():
    weekly = rows(day_count="30/360", frequency="weekly")
    assert weekly[0].interest == interest(500_000, 6, 1, 52)
    assert rows(day_count="30/360", start="2023-01-31")[0].interest == interest(500_000, 6, 30)
    odd = rows(day_count="30/360", first_payment="2023-02-16")
    assert (odd[0].days, odd[0].interest) == (45, interest(500_000, 6, 45))


def test_unpaid_interest_is_added_to_the_balance():
    first = rows(payment=2500)[0]
    assert (first.principal, first.balance) == (Decimal("-83.33"), Decimal("500083.33"))


def test_carried_interest_earns_nothing_and_is_paid_first():
    first, second = rows(payment=2500, unpaid_interest="carry")[:2]
    assert (first.interest, first.balance, first.unpaid) == (2500, 500_000, Decimal("83.33"))
    assert second.interest == interest(500_000, 6, 28) + Decimal("83.33")


def test_without_rounding_the_worst_case_still_ends_on_a_regular_payment():
    loan = replace(LOAN_A, principal=10**12, rate=100, term=100, frequency="weekly")
    schedule = amortize(replace(loan, day_count="30/360", rounding="none"))
    expected = half_up(annuity(10**12, Fraction(1, 52), 5200))
    assert (len(schedule.rows), cents(schedule.final_payment)) == (5200, expected)


def test_without_rounding_a_half_cent_from_a_repeating_decimal_shows_rounded_up():
    third = rows(principal="100.01", rate=0, term=6, term_unit="months", rounding="none")[2]
    assert cents(third.balance) == Decimal("50.01")


def test_odd_days_at_closing_are_row_0():
    zero, first = rows(start="2022-12-20", first_payment="2023-02-01", odd_days="closing")[:2]
    assert (zero.number, zero.date, zero.days) == (0, date(2022, 12, 20), 12)
    assert (zero.payment, zero.principal) == (interest(500_000, 6, 12), 0)
    assert first.interest == interest(500_000, 6, 31)


def test_a_short_first_period_has_no_odd_days():
    assert rows(first_payment="2023-01-20", odd_days="closing")[0].number == 1


def test_a_rate_change_splits_its_period_and_resizes_the_next():
    first, second = rows(rate_changes=["2023-01-11:9"])[:2]
    assert first.interest == half_up(Fraction(500_000 * (6 * 10 + 9 * 21), 36_000))
    assert first.payment == Decimal("5551.03")
    assert second.payment == half_up(annuity(first.balance, Fraction(9, 1200), 119))


def test_keep_leaves_the_payment_alone():
    assert {row.payment for row in rows(rate_changes=["2025-01-01:9:keep"])[:-1]} == {
        Decimal("5551.03")
    }


def test_an_extra_between_due_dates_is_a_row_of_its_own():
    extra, first = rows(extras=["2023-01-11:100000"])[:2]
    assert (extra.number, extra.payment, extra.extra, extra.balance) == (None, 0, 100_000, 400_000)
    assert first.interest == half_up(Fraction(6 * (500_000 * 10 + 400_000 * 21), 36_000))


def test_an_extra_on_a_due_date_follows_that_payment():
    first = rows(extras=["2023-02-01:1000", "2023-02-01:500"])[0]
    assert (first.interest, first.extra) == (interest(500_000, 6, 31), 1500)


@pytest.mark.parametrize("day", ["01", "02", "03"])
def test_an_extra_goes_with_a_payment_that_rolls_past_it(day):
    third = rows(roll="following", extras=[f"2023-04-{day}:1000"])[2]
    assert (third.number, third.extra) == (3, 1000)


def test_a_repeated_extra_runs_through_its_last_date():
    found = rows(extras=["2023-02-15:100:every:2023-05-01"])
    assert [row.extra for row in found[:5]] == [0, 100, 100, 100, 0]


def test_an_extra_that_clears_the_loan_pays_the_interest_so_far():
    (only,) = rows(extras=["2023-01-11:900000"])
    assert (only.extra, only.payment, only.balance) == (500_000, interest(500_000, 6, 10), 0)


def test_savings_from_an_extra():
    saved = extra_savings(amortize(replace(LOAN_A, extras=["2025-06-16:50000"])))
    assert saved[:3] == (Decimal("169655.71") - Decimal("142915.03"), 13, 13)


def test_the_callers_decimal_context_changes_nothing():
    def everything():
        loan = replace(LOAN_A, points="1.25", payment_method="level", extras=["2025-06-16:1234.56"])
        schedule = amortize(loan)
        return (
            (schedule.rows, schedule.total_paid, apr(schedule), warnings(schedule)),
            (payoff(schedule, date(2026, 3, 9), Decimal(4)), compare([loan, LOAN_A])),
            solve("rate", "6000", principal=500_000, term=10, start="2023-01-01"),
        )

    expected = everything()
    with localcontext(prec=3, rounding=ROUND_DOWN, traps=[Inexact]):
        assert everything() == expected


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "9,083.14; the regular payment is 5,551.03"),
        ({"amortization": 25}, "balloon"),
        ({"payment_method": "interest_only"}, "principal is all due at the end"),
        ({"rate": 30, "term": 50}, "the balance grows"),
        ({"payment": 2500, "unpaid_interest": "carry"}, "bears no interest"),
        ({"payment": 100_000}, "repaid after 6 payments of the 120"),
        ({"extras": ["2024-01-10:900000", "2030-01-01:5"]}, "on Jan 1, 2030 has no effect"),
        ({"extras": ["2024-01-10:900000"], "rate_changes": ["2030-01-01:5"]}, "change on Jan 1"),
        ({"extras": ["2033-01-01:5"]}, "on Jan 1, 2033 has no effect"),
        ({"extras": ["2024-01-05:5:every:2024-01-20"]}, "No payment falls within"),
        ({"payment_method": "interest_only", "payment": 5}, "is not used"),
    ],
)
def test_warning(fields, words):
    assert words in " ".join(warnings(amortize(replace(LOAN_A, **fields))))


@pytest.mark.parametrize(
    "fields", [{"payment_method": "level"}, {"rate": 0}, {"day_count": "30/360"}]
)
def test_an_even_loan_has_no_warning(fields):
    assert warnings(amortize(replace(LOAN_A, **fields))) == []


@pytest.mark.parametrize("fields", [{"payment_method": "fixed_principal"}, {"rate": 0}])
def test_an_exact_early_payoff_of_unrounded_payments_adds_no_row(fields):
    # Six twelfths of 100,000, then the other half.
    found = rows(principal=100_000, term=1, rounding="none", extras=["2023-07-01:50000"], **fields)
    assert len(found) == 6


@pytest.mark.parametrize(
    ("event", "number", "expected"),
    [
        ({"extras": ["2023-01-31:100"]}, 1, 500),
        ({"rate_changes": ["2023-02-28:6"]}, 2, 500),
        # 27 days of February at 6%, and the other 3 of its 30 at 12%.
        ({"rate_changes": ["2023-02-28:12"]}, 2, 450 + 100),
    ],
)
def test_the_pieces_of_a_30_360_period_add_up_to_it(event, number, expected):
    terms = {"principal": 100_000, "day_count": "30/360", "payment_method": "interest_only"}
    row = amortize(replace(LOAN_A, **terms, **event)).payments[number - 1]
    assert (row.days, row.interest) == (30, expected)


def test_a_long_first_period_is_named_as_the_cause_and_the_day_count_is_not():
    loan = Loan(principal=28_000, rate=1, term=2, start="2020-05-14", first_payment="2020-12-14")
    (warning,) = warnings(amortize(loan))
    assert "first period is long" in warning and "365/360" not in warning


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({}, "365/360 charges for 365"),
        ({"day_count": "30/360", "maturity": "2036-01-01"}, "maturity date"),
        ({"day_count": "30/360", "rate_changes": ["2025-01-01:9:keep"]}, "the rate changes"),
        ({"day_count": "30/360", "skips": ["2025-01-01"]}, "skipped payments"),
    ],
)
def test_only_what_makes_the_last_payment_large_is_named(fields, cause):
    warning = warnings(amortize(replace(LOAN_A, **fields)))[0]
    assert cause in warning and warning.count(". ") == 1
