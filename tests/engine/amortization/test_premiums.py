"""What prepaying costs, and the books of a payoff."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from engine import Loan, amortize, cents, compare, cost, cost_rate, extra_savings, payoff
from engine.books.debt import debt
from engine.books.journal import Account, Options, entries
from engine.books.position import Books
from engine.books.year_end import year_ends

LOAN = Loan(principal=250_000, rate="7.5", term=10, start="2026-01-01", premium="5,3,1")
# 250,000 with 19 days of interest, and 5%.
QUOTE = 250_000 + cents(Decimal(250_000) * 75 * 19 / 360_000) + 12_500


def premium(**fields):
    return amortize(replace(LOAN, **fields)).total_premium


def test_an_extra_bears_the_premium_on_what_it_takes():
    schedule = amortize(replace(LOAN, extras=["2026-06-15:250000"]))
    assert schedule.total_premium == cents(schedule.rows[-2].balance / 20) == Decimal("12146.87")
    assert schedule.total_paid == 250_000 + schedule.total_interest
    assert cost(schedule).total == schedule.total_interest + schedule.total_premium
    assert extra_savings(schedule).premium == schedule.total_premium


def test_a_part_of_the_original_amount_is_free_in_each_loan_year():
    assert premium(extras=["2026-06-15:80000"], premium_free=20) == (80_000 - 50_000) * 5 / 100
    extras = ["2026-03-01:30000", "2026-12-31:30000", "2027-01-01:60000"]
    assert premium(extras=extras, premium_free=20) == 10_000 * 5 / 100 + 10_000 * 3 / 100


def test_a_payoff_has_what_is_left_of_the_free_part():
    schedule = amortize(replace(LOAN, extras=["2026-03-01:30000"], premium_free=20))
    quote = payoff(schedule, date(2026, 6, 15))
    assert quote.premium == cents((quote.principal - 20_000) / 20)


def test_only_principal_that_is_prepaid_bears_it():
    assert premium(paid=["2026-02-01:2967.54", "2026-02-10:1000:principal"]) == 50
    assert premium(paid=["2026-02-01:5935.08"]) == 0
    assert premium(principal_due=["2026-06-01:50000"]) == premium(term=2) == 0


def test_an_exit_counts_each_premium_once():
    schedule = amortize(replace(LOAN, extras=["2026-06-15:250000"]))
    assert cost(schedule, date(2027, 1, 1)) == cost(schedule)
    assert cost_rate(schedule, date(2027, 1, 1)) == cost_rate(schedule)


def test_a_premium_can_decide_a_comparison():
    repaid = replace(LOAN, extras=["2026-06-15:250000"])
    assert compare([repaid, replace(repaid, rate=8, premium=())]).cheapest == 1


@pytest.mark.parametrize("marked", ["", ":principal"])
def test_paying_the_quote_ends_the_loan(marked):
    assert payoff(amortize(LOAN), date(2026, 1, 20)).total == QUOTE == Decimal("263489.58")
    (row,) = amortize(replace(LOAN, paid=[f"2026-01-20:{QUOTE}{marked}"])).rows
    assert (row.received, row.premium, row.balance) == (QUOTE, 12_500, 0)


def test_the_quote_without_its_premium_means_that_none_was_taken():
    (row,) = amortize(replace(LOAN, paid=[("2026-01-20", QUOTE - 12_500)])).rows
    assert (row.premium, row.balance) == (0, 0)


def test_the_premium_and_the_fees_written_off_are_a_loss_on_extinguishment():
    schedule = amortize(replace(LOAN, fees=3000, paid=[("2026-01-20", QUOTE)]))
    found = entries(Books(schedule), Options(fee_amortization=True), date(2026, 1, 20))
    paying, writing_off, amortizing = (dict(entry.lines) for entry in found)
    assert (paying[Account.BANK], paying[Account.EXTINGUISHMENT]) == (-QUOTE, 12_500)
    assert writing_off[Account.EXTINGUISHMENT] + amortizing[Account.AMORTIZATION] == 3000
    assert 0 < amortizing[Account.AMORTIZATION] < 50
    loss = year_ends(schedule)[0].extinguishment_loss
    assert loss == 12_500 + writing_off[Account.EXTINGUISHMENT]


def test_fees_come_off_long_term_debt_and_then_off_the_current_portion():
    loan = Loan(
        principal=2_000_000,
        rate=8,
        term=1,
        start="2025-10-01",
        points=2,
        payment_method="interest_only",
    )
    found = debt(amortize(loan), date(2025, 12, 31)).closing
    assert (found.long_term_portion, found.fees_off_long_term, found.fee_asset) == (0, 0, 0)
    assert found.fees_off_current == found.unamortized_fees > 30_000


def test_a_line_stays_open_at_zero_and_its_fees_are_an_asset():
    line = Loan(
        principal=50_000,
        rate=8,
        term=2,
        start="2025-06-01",
        payment_method="interest_only",
        commitment=200_000,
        fees=2500,
        extras=["2025-10-15:50000"],
    )
    year = year_ends(amortize(line))[0]
    assert year.fee_amortization == cents(Decimal(2500) * 214 / 730) == Decimal("732.88")
    assert (year.fee_asset, year.carrying_amount) == (2500 - year.fee_amortization, 0)
    assert (year.extinguishment_loss, amortize(line).rows[-1].date) == (0, date(2027, 6, 1))
