from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from engine import Loan, LoanError, amortize, judge, payoff, refinance
from engine.analysis.refinance import waiting, with_costs_added
from engine.analysis.remainder import as_offers
from tests.arithmetic import half_up
from tests.seeded import EVERY_FEATURE, seeded_loans

ON = date(2027, 1, 1)
PLAIN = Loan(principal=600_000, rate="7.5", term=10, amortization=25, start="2025-03-10")
RENEWED = Loan(
    principal=600_000, rate="4.25", term=5, amortization=20, start="2021-06-01",
    renewals=["2026-06-01:2031-06-01"], rate_changes=["2026-06-01:7.1"],
)  # fmt: skip
# A day's interest is 100.00.
INTEREST_ONLY = Loan(
    principal=360_000, rate=10, term=3, start="2026-03-01", payment_method="interest_only"
)
MATURED = replace(INTEREST_ONLY, term=1, term_unit="payments", paid_through="2026-12-01")
STORIES = {
    "plain": PLAIN,
    "renewed": RENEWED,
    "floating": replace(PLAIN, index="prime", margin=1, index_through="2026-06-30"),
    "resetting": replace(
        PLAIN, index="prime", margin=2, first_reset="2028-03-10", reset=12, reset_cap="1"
    ),
    "late": replace(
        PLAIN, start="2026-07-10", late_fee="5:10", paid_through="2026-12-20",
        paid=["2026-08-10:4433.95", "2026-09-28:4433.95", "2026-10-10:4433.95"],
    ),
    "matured": MATURED,
    "statement": replace(PLAIN, start="2026-12-15", opening_interest=625, payment=5000),
    "fixed principal": replace(PLAIN, payment_method="fixed_principal", frequency="quarterly"),
    "interest first": replace(PLAIN, interest_only=36),
    "extras": replace(PLAIN, extras=["2028-02-20:50000:recast"]),
    "month end": replace(PLAIN, start="2025-01-31", roll="following"),
    "penalty": replace(PLAIN, premium="5,4,3,2,1", premium_free=10),
}  # fmt: skip


def new_loan(old, on=ON, **terms):
    owed = payoff(amortize(old), on).principal
    return Loan(**{"principal": owed, "start": on, "rate": "6.4", "term": 5, **terms})


def answer(old, exit=None, **terms):
    return refinance(amortize(old), new_loan(old, **terms), exit)


def test_a_renewed_loan():
    found = answer(RENEWED, amortization=15, fees=9000)
    figures = (
        found.payoff.total,
        found.upfront,
        found.payment_now,
        found.payment_new,
        found.saving,
    )
    assert list(map(str, figures)) == ["485124.33", "9000.00", "4483.97", "4199.33", "4663.64"]
    assert (found.horizon, found.break_even) == (date(2031, 6, 1), date(2029, 11, 1))
    assert found.better == "refinance"


def test_interest_accrued_and_fees_paid_before_the_day_are_sunk():
    on, old = date(2027, 1, 16), replace(INTEREST_ONLY, fees=20_000)
    found = answer(old, on=on, rate=9, payment_method="interest_only", fees=1000)
    assert found.payoff.accrued_interest == 15 * 100
    assert found.saving == (date(2029, 3, 1) - on).days * (100 - 90) - 1000
    # 100 days earn the fees back, on April 26.
    assert found.break_even == date(2027, 5, 16)


def test_the_old_premium_is_paid_now_and_both_premiums_only_on_an_exit():
    old, exit = replace(INTEREST_ONLY, premium="3,2,1"), date(2027, 7, 1)
    new = {"rate": 9, "payment_method": "interest_only", "premium": "4,4,4"}
    assert answer(old, **new).saving == (date(2029, 3, 1) - ON).days * 10 - 10_800
    found = answer(old, exit, **new)
    assert (found.upfront, found.horizon, found.break_even) == (10_800, exit, None)
    assert found.saving == 181 * 10 - 10_800 + 7_200 - 14_400
    assert found.better == "keep"


def test_cash_out_at_a_lower_rate_is_better_although_it_pays_more_interest():
    found = answer(INTEREST_ONLY, principal=720_000, rate=9, payment_method="interest_only")
    assert (found.better, found.saving) == ("refinance", (found.horizon - ON).days * (100 - 180))


def test_a_tie_goes_to_keeping():
    found = answer(INTEREST_ONLY, rate=10, payment_method="interest_only")
    assert (found.better, found.saving) == ("keep", 0)


def test_a_matured_loan_is_kept_at_interest_only():
    found = answer(MATURED, rate=9, term=1, payment_method="interest_only")
    assert found.has_matured and found.payoff.accrued_interest == 306 * 100
    assert (found.horizon, found.saving) == (date(2028, 1, 1), 365 * 10)


def test_waiting_for_a_step_down_saves_the_step_less_the_interest_until_then():
    old = replace(INTEREST_ONLY, premium="3,2,1")
    new = new_loan(old, rate=9, payment_method="interest_only", fees=500)
    wait = waiting(amortize(old), new, refinance(amortize(old), new))
    assert wait == (date(2027, 3, 1), 2, 3600, 3600 - 59 * 10)


def test_there_is_nothing_to_wait_for_while_the_premium_stays():
    old = replace(INTEREST_ONLY, premium="3,3,1")
    assert waiting(amortize(old), new_loan(old), answer(old)) is None


@pytest.mark.parametrize("points", ["0", "0.375", "1", "2.5"])
def test_added_costs_leave_nothing_to_pay_at_closing(points):
    new = new_loan(PLAIN, fees="4321.09", points=points)
    larger = with_costs_added(new, Decimal(700)).principal
    costs = Decimal("4321.09") + 700 + half_up(larger * Decimal(points) / 100)
    assert larger - costs == new.principal


@pytest.mark.parametrize(
    ("start", "exit", "field"),
    [("2025-03-09", None, "on"), ("2035-03-10", None, "on"), (ON, ON, "exit")],
)
def test_days_that_cannot_be_are_refused(start, exit, field):
    with pytest.raises(LoanError) as refusal:
        refinance(amortize(PLAIN), replace(PLAIN, start=start), exit)
    assert refusal.value.field == field


@pytest.mark.parametrize("story", STORIES)
@pytest.mark.parametrize("exit", [None, date(2028, 9, 5)])
@pytest.mark.parametrize("rate", [4, 12])
def test_as_two_offers_it_has_the_same_verdict_and_costs(story, exit, rate):
    found = answer(STORIES[story], exit, rate=rate, amortization=20, fees=3000)
    verdict = judge(as_offers(found), exit)
    kept, new = verdict.offers
    assert ("keep", "refinance")[verdict.best] == found.better
    assert (kept.day, new.cost) == (found.horizon, found.new.cost)
    assert abs(kept.cost.total - found.kept.cost.total) <= 1


def test_keeping_any_loan_to_its_end_costs_what_is_still_paid_less_what_is_owed():
    random, tried = Random(24), 0
    for loan in seeded_loans(60, seed=24, features=EVERY_FEATURE, longest=5):
        old = amortize(loan)
        on = loan.start + timedelta(random.randrange((old.rows[-1].date - loan.start).days))
        quote = payoff(old, on)
        if quote.principal and not old.is_overdue:
            found = refinance(old, Loan(principal=quote.principal, start=on, rate=5, term=30))
            later = [row for row in found.kept.schedule.rows if row.date > on]
            paid = sum(row.received - row.draw for row in later)
            assert abs(found.kept.cost.total - (paid - quote.total + quote.premium)) < 0.03, loan
            tried += 1
    assert tried > 40
