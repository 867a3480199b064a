"""Which installments are met, and what is charged for those that are not."""

import os
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from engine import ErrorCode, Loan, LoanError, amortize, cents, on_time, payoff, standing
from engine.books.debt import debt
from engine.books.journal import Account, Options, entries
from engine.books.position import Books
from engine.books.year_end import year_ends
from tests.seeded import seeded_loans

COUNT = int(os.environ.get("SEEDED_LOANS", "200"))
LOAN = Loan(principal=250_000, rate="7.5", term=10, start="2026-01-01", late_fee="5:10")
PAYMENT, CHARGE = Decimal("2967.54"), Decimal("148.38")
EACH_APPLY = pytest.mark.parametrize("apply", ["received", "billed", "due"])


def paid_on(*days, amount=PAYMENT):
    return [f"2026-{day}:{amount}" for day in days]


def owed(through, **fields):
    now = standing(amortize(replace(LOAN, paid_through=through, **fields)), through)
    return now.past_due, now.late_charges


@EACH_APPLY
@pytest.mark.parametrize(
    "paid",
    [
        paid_on("02-01", "02-12", "04-01", "05-01"),
        paid_on("02-01", "04-01", amount=2 * PAYMENT),
        [(date(2026, 1, 16) + timedelta(14 * n), PAYMENT / 2) for n in range(9)],
    ],
    ids=["a month ahead", "two at once", "half every two weeks"],
)
def test_money_paid_ahead_meets_later_installments(paid, apply):
    schedule = amortize(replace(LOAN, paid=paid, paid_through="2026-05-20", apply=apply))
    now = standing(schedule, date(2026, 5, 20))
    assert (now.past_due, schedule.total_charges) == (0, 0)
    assert debt(schedule, date(2026, 5, 20)).status == "current"
    assert (now.next_payment.date, now.next_payment.received) == (date(2026, 6, 1), PAYMENT)


def test_money_paid_ahead_counts_once_and_extra_principal_not_at_all():
    assert owed(date(2026, 4, 20), paid=paid_on("02-01", "02-12")) == (PAYMENT, CHARGE)
    extra = [*paid_on("02-01"), f"2026-02-12:{PAYMENT}:principal"]
    assert owed(date(2026, 3, 20), paid=extra) == (PAYMENT, CHARGE)


@EACH_APPLY
def test_paying_a_month_ahead_hardly_moves_a_payment_that_is_sized_again(apply):
    loan = replace(LOAN, rate_changes=["2026-03-01:8"], apply=apply, paid_through="2026-03-20")
    ahead, punctual = (
        amortize(replace(loan, paid=paid_on("02-01", second))).amounts_due[3]
        for second in ("02-12", "03-01")
    )
    # Seventeen days of interest on one payment is about $10, spread over 118 payments.
    assert 0 < punctual - ahead < Decimal("0.50")


def test_a_late_charge_that_was_paid_is_no_money_paid_ahead():
    paid = paid_on("02-14", amount=PAYMENT + CHARGE)
    assert owed(date(2026, 3, 20), paid=paid) == (PAYMENT, CHARGE)


def test_an_interest_only_bill_paid_three_days_early_leaves_nothing_past_due():
    # 250,000 × 7.5% ÷ 360, for 31 and 28 days.
    paid = ["2026-01-29:1614.58", "2026-03-01:1458.33"]
    assert owed(date(2026, 3, 20), paid=paid, payment_method="interest_only") == (0, 0)


@pytest.mark.parametrize(("rule", "charges"), [("oldest", 10), ("current", 1)])
def test_one_miss_draws_a_charge_each_month_or_only_one(rule, charges):
    paid = paid_on("02-01", *(f"{month:02}-01" for month in range(4, 13)))
    assert owed(date(2026, 12, 24), paid=paid, late_rule=rule) == (PAYMENT, charges * CHARGE)


def test_a_loan_is_delinquent_once_the_days_of_grace_are_over():
    schedule = amortize(replace(LOAN, paid_through="2026-02-20"))
    found = [debt(schedule, date(2026, 2, day)) for day in (11, 12)]
    assert [(each.status, each.past_due) for each in found] == [
        ("current", PAYMENT),
        ("delinquent", PAYMENT),
    ]


def test_a_waiver_cancels_a_late_charge_and_a_fee_is_owed_like_one():
    day, paid = date(2026, 2, 25), paid_on("02-20")
    assert owed(day, paid=paid, charges=["2026-02-20:-148.38"]) == (0, 0)
    assert owed(day, paid=paid, charges=["2026-02-22:35"]) == (0, CHARGE + 35)


def test_a_charge_waived_after_it_was_paid_comes_off_the_next_payment():
    paid = paid_on("02-14", amount=PAYMENT + CHARGE)
    schedule = amortize(replace(LOAN, paid=paid, charges=["2026-02-20:-148.38"]))
    assert (schedule.rows[1].received, schedule.total_charges) == (PAYMENT - CHARGE, 0)


def test_a_waiver_of_more_than_was_charged_is_refused():
    with pytest.raises(LoanError, match=r"waiver of 200\.00 .* the 148\.38") as refused:
        amortize(replace(LOAN, paid=paid_on("02-20"), charges=["2026-02-20:-200"]))
    assert (refused.value.code, refused.value.date) == (
        ErrorCode.CONFLICTING_EVENTS,
        date(2026, 2, 20),
    )


def test_a_payoff_after_arrears_assumes_that_nothing_more_was_paid():
    schedule = amortize(replace(LOAN, paid=paid_on("02-01"), paid_through="2026-04-24"))
    balance = 250_000 - (PAYMENT - cents(Decimal(250_000) * 75 * 31 / 360_000))
    total = balance + cents(balance * 75 * 92 / 360_000) + 2 * CHARGE
    assert payoff(schedule, date(2026, 5, 4)).total == total == Decimal("253709.53")


def matured(*since, **fields):
    terms = dict(principal=500_000, rate=6, start="2025-10-01", term=1, **fields)
    plan = amortize(replace(LOAN, payment_method="interest_only", **terms))
    paid = [*on_time(plan, date(2026, 9, 1)).paid, *since]
    return amortize(replace(plan.loan, paid=paid, paid_through="2026-12-01"))


def test_the_late_charge_on_a_balloon_is_that_on_the_installment_before():
    charge = cents(Decimal(500_000) * 6 * 31 / 36_000 * 5 / 100)
    assert standing(matured(), date(2026, 12, 1)).late_charges == charge


@EACH_APPLY
def test_a_matured_loan_stays_owed_accruing_and_current(apply):
    schedule = matured("2026-10-01:2500", "2026-11-01:2583.33", "2026-12-01:2500", apply=apply)
    year = year_ends(schedule)[-1]
    assert (year.balance, year.current_portion) == (500_000, 500_000)
    for day, days in ((date(2026, 12, 31), 31), (date(2028, 12, 31), 762)):
        found = debt(schedule, day)
        assert (found.status, found.past_due) == ("delinquent", 500_000)
        assert found.closing.current_portion == 500_000
        assert found.closing.accrued_interest == cents(Decimal(500_000) * 6 * days / 36_000)
    later = entries(Books(schedule), Options(), date(2026, 12, 2), date(2030, 1, 1))
    assert not [entry for entry in later if Account.BANK in dict(entry.lines)]


@EACH_APPLY
def test_whoever_pays_the_contracts_amounts_within_the_grace_is_never_late(apply):
    """The last installment is left out: it is whatever clears the loan on the day that it comes."""
    random, tried = Random(apply), 0
    for loan in seeded_loans(COUNT, 21, ("rules", "floating", "draws", "changes")):
        rule = random.choice(["oldest", "current"])
        plan = amortize(replace(loan, extras=(), apply=apply, late_fee="5:10:25", late_rule=rule))
        rows = [row for row in plan.payments[:-1] if row.received]
        habit = random.choice([[-25], [10], [-25, 10], range(-25, 11), range(-3, 4)])
        paid = [
            (max(row.date + timedelta(random.choice(habit)), loan.start), cents(row.received))
            for row in rows
        ]
        if not paid or (through := rows[-1].date + timedelta(11)) >= plan.rows[-1].date:
            continue
        try:
            schedule = amortize(replace(plan.loan, paid=paid, paid_through=through))
        except LoanError:
            continue  # Paid so early that the loan, or a line between draws, was overpaid.
        tried += 1
        assert not any(each.late_charge for each in schedule.installments), (paid, plan.loan)
        for day in (through, random.choice(rows).date + timedelta(11)):
            awaited = any(row.date < day < on for row, (on, _) in zip(rows, paid, strict=True))
            assert awaited or not standing(schedule, day).past_due, (day, paid, plan.loan)
            assert debt(schedule, day).status != "delinquent", (day, paid, plan.loan)
    assert tried > COUNT / 2


def test_under_due_a_payoff_before_the_date_of_a_bill_paid_early_earns_to_its_own_day():
    schedule = amortize(replace(LOAN, apply="due", paid=paid_on("01-18")))
    owed_then = 250_000 + cents(Decimal(250_000) * 75 * 18 / 360_000) - PAYMENT
    assert abs(payoff(schedule, date(2026, 1, 19)).total - owed_then) <= Decimal("0.01")
