from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest

from engine import LoanError, amortize, compare, cost, cost_rate, day_count_costs, tie_rate
from engine.analysis.break_even import Race
from tests.arithmetic import half_up
from tests.loans import LOAN_A

OTHER_BANK = replace(LOAN_A, rate="6.05", day_count="actual/365")


def test_the_higher_rate_is_cheaper():
    comparison = compare([LOAN_A, OTHER_BANK])
    assert (comparison.cheapest, comparison.offers[0].difference) == (1, Decimal("1942.69"))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"day_count": "30/360"}, "day_count"),
        ({"rate_changes": ["2028-01-01:7.25"]}, "rate"),
        ({"payment_method": "level"}, "payment_method"),
        ({"term": 180, "term_unit": "months"}, "term"),
        ({"amortization": 25}, "term"),
        ({"principal": 600_000}, "amount"),
        ({"points": 1}, "fees"),
        ({"premium": "5,4,3"}, "premium"),
        ({"frequency": "quarterly"}, "other"),
    ],
)
def test_one_change_has_one_cause(change, cause):
    comparison = compare([LOAN_A, replace(LOAN_A, **change)], date(2025, 6, 16))
    if cause == "rate":
        comparison = compare([LOAN_A, replace(LOAN_A, **change)])
    costlier = comparison.offers[1 - comparison.cheapest]
    assert {k: v for k, v in costlier.causes.items() if v} == {cause: costlier.difference}


def test_the_cost_to_an_exit_counts_accrued_interest_fees_and_the_premium():
    found = cost(amortize(replace(LOAN_A, fees=5000, premium="5,4,3")), date(2025, 6, 16))
    # 29 payments have been made; what they did not take off the balance was interest.
    paid = 29 * Decimal("5551.03") - (500_000 - Decimal("406011.64"))
    assert found.total == paid + Decimal("1015.03") + 5000 + Decimal("12180.35")
    assert found.balance == Decimal("406011.64")


def test_the_tie_rate_is_where_the_costs_cross():
    rate = tie_rate(compare([LOAN_A, OTHER_BANK]), 0)
    below, above = (replace(LOAN_A, rate=rate + Decimal(d)) for d in ("-0.0006", "0.0006"))
    target = Decimal("169655.71") - Decimal("1942.69")
    assert amortize(below).total_interest < target < amortize(above).total_interest


def test_no_rate_ties_when_the_fees_alone_are_more_expensive():
    assert tie_rate(compare([LOAN_A, replace(LOAN_A, fees=200_000)]), 1) is None


def test_the_effective_cost_of_one_yearly_payment():
    # 1,000 less 10 of fees becomes 1,060 in 365 days.
    loan = replace(OTHER_BANK, principal=1000, rate=6, term=1, frequency="annual", fees=10)
    assert cost_rate(amortize(loan)) == half_up((1060 / 990 - 1) * 1000) / 10


def test_the_lead_changes_on_the_first_day_that_the_fee_has_paid_for_itself():
    schedules = [amortize(LOAN_A), amortize(replace(LOAN_A, rate="5.8", fees=3000))]
    first, change = Race(schedules).leads()
    day = LOAN_A.start + timedelta(1)
    while cost(schedules[1], day).total >= cost(schedules[0], day).total:
        day += timedelta(1)
    assert (first.offer, change) == (0, (day, 1))


def test_a_premium_changes_the_lead_on_its_anniversary():
    schedules = [amortize(LOAN_A), amortize(replace(LOAN_A, rate="5.9", premium="3,3"))]
    assert Race(schedules).leads()[1:] == [(date(2025, 1, 1), 1)]


def test_an_exit_before_an_offer_starts_is_refused():
    with pytest.raises(LoanError, match="exit: "):
        compare([LOAN_A, replace(LOAN_A, start="2024-01-01")], date(2023, 6, 1))


def test_what_each_day_count_costs():
    costs = day_count_costs(amortize(LOAN_A))
    assert [str(c.difference) for c in costs] == ["0.00", "-3451.22", "-3635.29", "-3532.91"]
    assert costs[1].equivalent_rate == Decimal("6.083")
