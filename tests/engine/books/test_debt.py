"""A company's loans on a day."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from engine import Loan, LoanError, amortize, cents
from engine.books.debt import Flows, added, coming_months, debt, year_end_before
from engine.books.debt_schedule import debt_schedule
from engine.books.year_end import maturities, year_ends
from tests.loans import LOAN_A
from tests.seeded import EVERY_FEATURE, seeded_loans

END = date(2024, 12, 31)
# 1,000 of principal on the first of each month, from Feb 2024 to Jan 2034, and 0.5% a month.
EVEN = Loan(
    principal=120_000,
    rate=6,
    term=10,
    start="2024-01-01",
    day_count="30/360",
    payment_method="fixed_principal",
)
LINE = Loan(
    principal=0,
    commitment=100_000,
    index="custom",
    index_rates=["2024-01-01:5", "2024-10-01:8"],
    margin=1,
    term=3,
    start="2024-01-01",
    payment_method="interest_only",
    draws=["2024-03-01:60000", "2025-06-01:30000"],
    extras=["2024-07-01:20000"],
)


def on(loan, day=END, month=12):
    return debt(amortize(loan), day, month)


def test_a_year_of_even_principal():
    found = on(EVEN)
    assert (found.opening.balance, found.year.borrowed, found.year.repaid) == (0, 120_000, 11_000)
    assert found.closing[:3] == (109_000, 12_000, 97_000)
    assert [due.principal for due in found.maturities] == [12_000] * 5 + [49_000]
    assert found.closing.accrued_interest == Decimal(109_000) / 200
    assert found.year.interest_expense == sum(range(109_000, 120_001, 1000)) / Decimal(200)
    assert found.payment == found.coming[0].paid == 1000 + Decimal(109_000) / 200
    assert (found.status, found.balloon) == ("current", None)


def test_a_day_inside_a_month_looks_back_to_the_year_end_and_ahead_twelve_months():
    found = on(EVEN, date(2025, 9, 15), month=6)
    assert (found.opening.balance, found.year.repaid) == (103_000, 3000)
    assert found.maturities[0] == (date(2026, 9, 15), 12_000)
    assert [month.repaid for month in found.coming] == [0] + [1000] * 12


@pytest.mark.parametrize(
    ("day", "month", "before"),
    [
        ("2024-12-31", 12, "2023-12-31"),
        ("2025-01-01", 12, "2024-12-31"),
        ("2024-06-30", 2, "2024-02-29"),
    ],
)
def test_the_year_end_before_a_day(day, month, before):
    assert str(year_end_before(date.fromisoformat(day), month)) == before


def test_the_end_of_february_looks_ahead_to_the_end_of_february():
    assert coming_months(date(2023, 2, 28))[11:] == [date(2024, 2, 29)]


def test_a_line_of_credit_owes_what_is_drawn_at_the_rate_of_the_day():
    found = on(LINE)
    assert (found.year.borrowed, found.year.repaid, found.closing.balance) == (
        60_000,
        20_000,
        40_000,
    )
    assert (found.rate, found.payment) == (9, cents(Decimal(40_000) * 9 * 31 / 36_000))
    # The draw of June 2025 is no part of this day's debt, nor of its balloon.
    assert [due.principal for due in found.maturities] == [0, 0, 40_000, 0, 0, 0]
    assert found.balloon == (date(2027, 1, 1), 40_000 + cents(Decimal(40_000) * 9 * 31 / 36_000))


def test_a_line_with_nothing_owed_is_open_until_it_matures():
    repaid = replace(LINE, draws=LINE.draws[:1], extras=["2024-07-01:60000"])
    assert (on(repaid).status, on(repaid).payment) == ("current", 0)
    assert on(repaid, date(2027, 1, 1)).status == "repaid"


def test_a_missed_installment_is_delinquent_from_the_day_after_it_is_due():
    loan = replace(EVEN, paid=["2024-02-01:1600"], paid_through="2024-03-31")
    assert on(loan, date(2024, 3, 1)).status == "current"
    late = on(loan, date(2024, 3, 31))
    assert (late.status, late.past_due, late.closing.balance) == ("delinquent", 1595, 119_000)
    # The missed principal is current too. The payment is a regular one, without the arrears.
    assert (late.closing.current_portion, late.payment) == (13_000, 1595)


def test_a_balloon_is_no_regular_payment():
    loan = replace(LOAN_A, term=5, amortization=25)
    schedule = amortize(loan)
    last_month = debt(schedule, date(2027, 12, 15))
    assert last_month.payment == schedule.payment
    assert last_month.balloon == (date(2028, 1, 1), schedule.final_payment)
    assert on(LOAN_A).balloon is None
    single = on(replace(EVEN, term=1, frequency="annual"))
    assert (single.payment, single.balloon.amount) == (None, 127_200)


def test_a_loan_counts_only_from_its_start_until_the_year_in_which_it_is_repaid():
    before = on(EVEN, date(2023, 12, 31))
    assert before.status == "not_started" and not before.in_the_year
    assert not any(added(Flows, before.coming))
    assert on(EVEN, date(2034, 12, 31)).in_the_year and not on(EVEN, date(2035, 1, 1)).in_the_year


def test_currencies_are_never_added_together():
    loans = [EVEN, replace(EVEN, currency="EUR"), LINE]
    dollars, euros = debt_schedule(map(amortize, loans), END).totals
    assert (dollars.currency, dollars.closing.balance) == ("USD", 149_000)
    assert (euros.currency, euros.closing.balance) == ("EUR", 109_000)
    assert dollars.rate == round(Decimal(109 * 6 + 40 * 9) / 149, 3)
    assert dollars.monthly_payments == 1545 + 310


def test_a_month_that_is_none_is_refused():
    with pytest.raises(LoanError, match="from 1 to 12"):
        debt_schedule([], END, 13)


def test_seeded_loans_agree_to_the_cent_with_their_year_end_figures():
    random = Random(16)
    for loan in seeded_loans(150, seed=16, features=EVERY_FEATURE):
        schedule, month = amortize(loan), random.randint(1, 12)
        years = year_ends(schedule, month)
        for year in random.sample(years, min(len(years), 3)):
            found = debt(schedule, year.end, month)
            shared = set(found.closing._fields) - {"fees_off_long_term", "fees_off_current"}
            assert all(getattr(found.closing, name) == getattr(year, name) for name in shared)
            assert found.maturities == maturities(years, year)
            assert found.year.interest_expense == year.interest_expense
            assert found.year.fee_amortization == year.fee_amortization
            assert found.year.cash_interest + found.year.capitalized == year.interest_paid
            assert found.year.repaid - found.year.capitalized == year.principal_paid


def test_on_any_day_seeded_loans_roll_forward_and_pay_what_their_rows_say():
    random = Random(17)
    for loan in seeded_loans(150, seed=17, features=EVERY_FEATURE):
        schedule = amortize(loan)
        day = loan.start + (schedule.rows[-1].date + timedelta(40) - loan.start) * random.random()
        found = debt(schedule, day, random.randint(1, 12))
        opening, year, closing = found.opening, found.year, found.closing
        rows = schedule.rows[:-1] if schedule.is_overdue else schedule.rows
        made = [row.balance for row in rows if row.date <= day]
        assert closing.balance == cents(made[-1] if made else loan.principal)
        assert closing.balance == opening.balance + year.borrowed + year.capitalized - year.repaid
        assert closing.balance == sum(due.principal for due in found.maturities)
        assert closing.current_portion == found.maturities[0].principal
        assert closing.accrued_interest - closing.prepaid_interest == (
            opening.accrued_interest
            - opening.prepaid_interest
            + (year.interest_expense - year.cash_interest - year.capitalized)
        )
        assert found.is_open or not (closing.balance or any(added(Flows, found.coming)))
        due, last = added(Flows, found.coming), coming_months(day)[-1]
        if found.contract.is_overdue:
            assert due.repaid == closing.balance
            continue
        cash = sum(row.received for row in found.contract.rows if day < row.date <= last)
        assert abs(due.paid - due.escrow - cash) <= (
            Decimal("0.02") if loan.rounding == "none" else 0
        )
