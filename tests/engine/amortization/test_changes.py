"""Loans that change, and payments that outlast a change."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from engine import Draw, ErrorCode, Loan, LoanError, amortize, apr, cents, coverage, payoff
from engine.books.debt import debt
from engine.books.year_end import year_ends
from tests.loans import LOAN_A
from tests.seeded import seeded_loans

LOAN_R = Loan(
    principal=600_000,
    rate="4.25",
    term=5,
    amortization=20,
    start="2021-06-01",
    renewals=["2026-06-01:2031-06-01"],
    rate_changes=["2026-06-01:7.1"],
)


def payments(loan=LOAN_A, **fields):
    return [str(row.payment) for row in amortize(replace(loan, **fields)).payments]


def refusal(loan=LOAN_A, **fields):
    with pytest.raises(LoanError) as refused:
        amortize(replace(loan, **fields))
    return refused.value


def test_a_payment_can_step_up():
    found = payments(payment=4000, payment_changes=["2025-02-01:6500"])
    assert found == [*["4000.00"] * 24, *["6500.00"] * 88, "3508.91"]


def test_interest_alone_lasts_until_the_next_change():
    found = payments(payment_changes=["2024-04-01:interest", "2024-10-01:resize"])
    assert (found[13], found[14], found[20]) == ("5551.03", "2357.44", "5809.32")


def test_an_amount_beats_the_sizing_of_its_own_installment_and_no_later_one():
    changes = {
        "payment_changes": ["2024-02-01:7000"],
        "rate_changes": ["2024-01-01:9", "2025-01-01:9.5"],
    }
    found = payments(**changes)
    assert set(found[12:24]) == {"7000.00"} and found[24] != "7000.00"


def test_required_principal_is_part_of_the_payment():
    loan = replace(
        LOAN_A, term=5, payment_method="interest_only", principal_due=["2024-01-01:50000:12"]
    )
    found = payments(loan)
    assert (found[11], found[-1]) == ("52583.33", "301550.00")
    first_year = coverage(amortize(loan), 100_000)[0]
    assert first_year.debt_service == sum(map(Decimal, found[:12]))
    with_fees = replace(loan, fees=10_000)
    assert apr(amortize(with_fees)) > apr(amortize(replace(with_fees, principal_due=())))


def test_a_renewal_sizes_the_payment_over_what_is_left_of_the_amortization():
    assert payments(LOAN_R) == [*["3715.41"] * 60, *["4483.97"] * 59, "391744.03"]
    assert payoff(amortize(LOAN_R), date(2027, 1, 1)).total == Decimal("485124.33")


def test_a_renewal_off_the_series_keeps_the_old_maturity_as_a_due_date():
    loan = replace(LOAN_A, term=1, maturity="2024-01-15", renewals=["2024-01-15:2024-03-10"])
    days = [f"{row.date:%m-%d}" for row in amortize(loan).rows[-5:]]
    assert days == ["12-01", "01-15", "02-01", "03-01", "03-10"]


def test_a_term_in_days_is_one_payment_and_its_renewal_another():
    note = Loan(principal=100_000, rate=8, term=90, term_unit="days", start="2026-01-01")
    assert [(row.date, row.payment) for row in amortize(note).rows] == [(date(2026, 4, 1), 102_000)]
    assert payments(note, renewals=["2026-04-01:2026-06-30"]) == ["2000.00", "102000.00"]
    assert refusal(note, term="1.5", term_unit="days").field == "term"


def test_a_balloon_after_interest_only_payments_is_put_off_by_its_renewal():
    terms = {"term": 1, "interest_only": 11, "day_count": "30/360"}
    found = payments(**terms, renewals=["2024-01-01:2025-01-01"])
    assert found == [*["2500.00"] * 23, "502500.00"]


def test_a_renewal_with_months_terms_out_an_interest_only_loan():
    terms = {"rate": 0, "term": 1, "payment_method": "interest_only"}
    found = payments(**terms, renewals=["2024-01-01:2025-01-01:50"])
    assert found == [*["0.00"] * 12, *["10000.00"] * 11, "390000.00"]


def test_added_points_size_nothing_and_pass_a_ceiling():
    rows = amortize(replace(LOAN_A, rate_adds=["2024-03-11:4:2024-06-01"])).rows
    assert [str(row.interest) for row in rows[14:16]] == ["3422.09", "3784.58"]
    assert {row.payment for row in rows[:-1]} == {Decimal("5551.03")}
    capped = replace(
        LOAN_A, index="prime", ceiling=7, rate_adds=["2024-01-01:4", "2024-02-01:-0.5"]
    )
    assert capped.rate_on(date(2024, 2, 1)) == Decimal("10.5")


def test_default_interest_runs_after_maturity():
    terms = {"term": 1, "payment_method": "interest_only", "paid_through": "2024-01-01"}
    plain, default = (
        payoff(amortize(replace(LOAN_A, **terms, rate_adds=adds)), date(2024, 1, 31))
        for adds in ((), ["2024-01-01:3"])
    )
    assert default.total - plain.total == Decimal(500_000) * 3 * 30 / 36_000


def test_a_rate_change_after_the_first_reset_fixes_the_rate():
    loan = replace(LOAN_A, index="prime", margin=1, rate_changes=["2024-01-01:7"])
    rows = amortize(loan).rows
    assert rows[11].rate == Decimal("9.5") and {row.rate for row in rows[12:]} == {7}


def test_a_statements_accrued_interest_is_paid_first_and_is_no_expense():
    """JPMorgan's sample commercial loan statement."""
    loan = Loan(
        principal=200_000,
        index="prime",
        term=1,
        start="2006-12-13",
        first_payment="2007-01-14",
        payment_method="interest_only",
        rounding="down",
        opening_interest="270.11",
    )
    schedule = amortize(loan)
    assert schedule.rows[0].payment == Decimal("1736.77")
    year = year_ends(schedule)[0]
    assert (year.interest_expense, year.accrued_interest) == (Decimal("870.83"), Decimal("1140.94"))
    found = debt(schedule, date(2006, 12, 31))
    assert (found.opening.balance, found.year.borrowed) == (200_000, 0)


def test_a_written_payment_outlasts_a_draw_before_it_starts():
    """An SBA Economic Injury Disaster Loan, increased before its payments began."""
    loan = Loan(
        principal=150_000,
        rate="3.75",
        day_count="actual/365",
        start="2020-06-15",
        unpaid_interest="carry",
        term=331,
        term_unit="payments",
        payment=2505,
        first_payment="2022-12-15",
        draws=["2021-08-10:350000"],
    )
    assert payoff(amortize(loan), date(2026, 12, 24)).total == Decimal("484112.88")


def test_keep_holds_any_payment_through_a_draw_and_a_draw_still_has_two_parts():
    assert payments(draws=["2024-01-15:50000:keep"])[20] == "5551.03"
    day, amount = draw = replace(LOAN_A, draws=["2024-01-15:50000:keep"]).draws[0]
    assert draw == Draw(day, amount, keep=True) != Draw(day, amount)


@pytest.mark.parametrize("reprice", ["resize", "annual"])
def test_a_written_payment_outlasts_a_reset_that_leaves_the_rate_as_it_was(reprice):
    index = {"index": "custom", "index_rates": ["2022-01-01:6", "2025-06-01:7"], "reset": 12}
    found = payments(**index, payment=6000, reprice=reprice)
    assert set(found[:36]) == {"6000.00"} and found[36] != "6000.00"


def test_a_recast_holds_when_its_money_comes_two_days_late():
    loan = Loan(
        principal=250_000,
        rate="7.5",
        term=10,
        start="2026-01-01",
        extras=["2026-03-01:50000:recast"],
    )
    paid = ["2026-02-01:2967.54", "2026-03-01:2967.54"]
    assert round(Decimal(payments(loan, paid=[*paid, "2026-03-03:50000:principal"])[2])) == 2367
    assert payments(loan, paid=paid, paid_through="2026-03-20")[2] == "2967.54"


def test_a_level_payment_allows_for_interest_that_waits():
    """A bank's filed note."""
    dates = {"start": "2007-11-09", "first_payment": "2008-01-01", "term": 30}
    level = {"payment_method": "level", "unpaid_interest": "carry"}
    assert amortize(Loan(principal=5_875_000, rate=7, **dates, **level)).payment == Decimal(
        "39657.89"
    )


@pytest.mark.parametrize(
    ("fields", "both"),
    [
        ({"payment_changes": ["2024-01-10:100", "2024-01-20:interest"]}, ("Jan 10", "Jan 20")),
        ({"renewals": ["2024-01-01:2025-01-01", "2024-01-01:2026-01-01"]}, ("2025", "2026")),
        (
            {"renewals": ["2024-01-01:2025-01-01", "2025-03-01:2036-01-01"]},
            ("Jan 1, 2024", "Mar 1"),
        ),
    ],
)
def test_events_that_contradict_each_other_are_both_named(fields, both):
    error = refusal(**fields)
    assert error.code == ErrorCode.CONFLICTING_EVENTS
    assert all(each in error.message for each in both)


def test_a_renewal_after_the_maturity_is_told_which_date_to_use():
    assert "Jan 1, 2033" in refusal(renewals=["2033-01-20:2038-01-01"]).message


def test_each_list_takes_600_events():
    loan = replace(LOAN_A, term=51)
    days = [loan.due_date(number) for number in range(1, 602)]
    lists = {
        "renewals": [(day, loan.last_due_date) for day in days],
        "payment_changes": [(day, "interest") for day in days],
        "principal_due": [(day, 100) for day in days],
        "rate_adds": [(day, "0.01") for day in days],
        "charges": [(day, 5) for day in days],
    }
    last = amortize(replace(loan, **{name: each[:600] for name, each in lists.items()})).rows[599]
    assert (last.rate, last.balance) == (6 + 599 * Decimal("0.01"), 500_000 - 600 * 100)
    for name, events in lists.items():
        assert "at most 600" in refusal(loan, **{name: events}).message


def test_no_change_alters_an_earlier_row():
    random = Random(22)
    for loan in seeded_loans(150, 22, ("rules", "floating", "draws")):
        rows = amortize(loan).rows
        day = loan.start + (loan.last_due_date - loan.start) * random.random() + timedelta(1)
        change = random.choice(
            [
                {
                    "renewals": [
                        (day, loan.last_due_date + timedelta(900), random.choice([None, 90]))
                    ]
                },
                {"payment_changes": [(day, random.choice([0, "interest", "resize"]))]},
                {"principal_due": [(day, cents(loan.advances / 10), 3)]},
                {"rate_adds": [(day, 5)]},
            ]
        )
        # A payment that is moved to an earlier business day can come three days before its date.
        earlier = [row for row in rows if row.date < day - timedelta(4) and row.number != 0]
        changed = amortize(replace(loan, **change)).rows
        assert [row for row in changed if row.number != 0][: len(earlier)] == earlier, (
            change,
            loan,
        )
