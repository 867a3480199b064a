from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise, permutations
from random import Random

import pytest

from engine import Loan, compare, cost, cost_rate, judge
from engine.analysis.leads import Payoffs
from engine.analysis.verdict import causes, move_to_tie, rate_to_tie
from tests.loans import LOAN_A
from tests.seeded import EVERY_FEATURE, seeded_loans

BANK_A = Loan(
    principal=850_000, start="2027-01-15", rate="7.25", term=5, amortization=25,
    points="0.5", fees=3500, premium="3,2,1",
)  # fmt: skip
BANK_B = Loan(
    principal=850_000, start="2027-01-15", rate="7.35", term=7, amortization=20,
    day_count="actual/365",
)  # fmt: skip
LONG = Loan(principal=500_000, start="2027-01-01", rate="6.5", term=10)
SHORT = replace(LONG, rate="9.5", term=5)


def figures(verdict):
    return [(str(offer.day), str(offer.cost.total), str(offer.rate)) for offer in verdict.offers]


def causes_found(verdict, place):
    return {cause: amount for cause, amount in causes(verdict, place).items() if amount}


def test_balloons_of_five_and_seven_years_are_compared_over_five():
    verdict = judge([BANK_A, BANK_B])
    assert figures(verdict) == [
        ("2032-01-15", "308829.78", "7.847"),
        ("2032-01-15", "293371.35", "7.603"),
    ]
    assert (verdict.best, verdict.in_money) == (1, True)
    assert compare([BANK_A, BANK_B]).cheapest == 0


def test_the_lower_rate_wins_although_it_pays_more_interest():
    verdict = judge([LONG, SHORT])
    assert [str(offer.rate) for offer in verdict.offers] == ["6.793", "10.069"]
    assert (verdict.best, verdict.in_money, str(verdict.difference(1))) == (0, False, "-514.23")


def test_each_horizon_is_counted_from_the_offers_own_start():
    verdict = judge([SHORT, replace(LONG, start="2029-03-01")])
    assert [offer.day for offer in verdict.offers] == [date(2032, 1, 1), date(2034, 3, 1)]
    assert (verdict.best, verdict.in_money) == (1, False)


def test_the_balance_bears_a_premium_only_on_an_exit_date():
    offers = [SHORT, replace(LONG, premium="2,2,2,2,2,2")]
    assert judge(offers).offers[1].cost.premium == 0
    leaving = judge(offers, date(2032, 1, 1)).offers[1].cost
    assert leaving.premium == round(leaving.balance * 2 / 100, 2)


@pytest.mark.parametrize("term", [1, 5, 10, 30])
@pytest.mark.parametrize("exit", [None, date(2023, 9, 20)])
@pytest.mark.parametrize(
    "change",
    [
        {"day_count": "30/360"},
        {"day_count": "actual/365"},
        {"rate": "6.001"},
        {"rate": "5.5"},
        {"rate": "6.05", "day_count": "actual/365"},
    ],
)
def test_offers_alike_but_for_day_count_or_rate_keep_their_verdict_in_money(term, exit, change):
    offers = [replace(LOAN_A, term=term), replace(LOAN_A, term=term, **change)]
    verdict, in_money = judge(offers, exit), compare(offers, exit)
    assert (verdict.best, verdict.in_money) == (in_money.cheapest, True)
    assert verdict.difference(verdict.ranking[1]) == max(o.difference for o in in_money.offers)


def test_money_decides_only_among_those_near_the_lowest_rate():
    """Each is within 0.005 points of the one before and costs less. The ends are further apart."""
    offers = [
        replace(LONG, principal=amount, rate=rate, fees=1)
        for amount, rate in [(900_000, "6"), (800_000, "6.003"), (700_000, "6.006")]
    ]
    assert {order[judge(order).best] for order in permutations(offers)} == {offers[1]}


def test_reordering_never_changes_the_winner():
    loans = list(seeded_loans(24, seed=24, features=EVERY_FEATURE, longest=5))
    for offers in zip(loans[::3], loans[1::3], loans[2::3], strict=True):
        assert len({order[judge(order).best] for order in permutations(offers)}) == 1


@pytest.mark.parametrize("day_count", ["actual/360", "actual/365", "30/360"])
def test_without_fees_the_lower_rate_wins_whatever_the_terms_and_amounts(day_count):
    random = Random(day_count)

    def offer(rate):
        term = random.choice([3, 5, 7, 10])
        return replace(
            LONG,
            day_count=day_count,
            rate=rate,
            principal=random.randrange(50_000, 5_000_000),
            term=term,
            amortization=random.choice([term, 15, 25]),
        )

    for gap in ["0.001", "0.004", "0.01", "0.125", "3"] * 6:
        rate = Decimal(random.randrange(300, 1200)) / 100
        assert judge([offer(rate + Decimal(gap)), offer(rate)]).best == 1


def test_equal_offers_tie():
    verdict = judge([SHORT, LONG, LONG])
    assert (verdict.best, verdict.tied, verdict.ranking) == (1, (1, 2), (1, 2, 0))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"day_count": "30/360"}, "day_count"),
        ({"rate_changes": ["2028-01-01:7.25"]}, "rate"),
        ({"amortization": 25}, "repayment"),
        ({"term": 15}, "repayment"),
        ({"frequency": "quarterly"}, "repayment"),
        ({"principal": 600_000}, "amount"),
        ({"extras": ["2028-01-01:50000"]}, "extras"),
        ({"start": "2027-03-01"}, "start"),
        ({"points": 1}, "fees"),
    ],
)
def test_one_change_has_one_cause(change, cause):
    verdict = judge([LONG, replace(LONG, **change)])
    other = verdict.ranking[1]
    assert causes_found(verdict, other) == {cause: verdict.difference(other)}


def test_a_payment_in_proportion_to_the_amount_is_no_change_of_pace():
    small = replace(LONG, principal=250_000, payment=2000)
    verdict = judge([replace(LONG, payment=4000, rate=7), small])
    assert set(causes_found(verdict, 0)) == {"rate", "amount"}


def test_a_premium_on_one_offers_extras_is_a_premium():
    verdict = judge([LONG, replace(LONG, premium="5,4", extras=["2027-06-01:100000"])])
    found = causes_found(verdict, 1)
    assert (set(found), found["premium"]) == ({"extras", "premium"}, 100_000 * 5 / 100)


def test_any_offers_causes_add_up_and_their_leads_cover_the_time_to_the_horizon():
    loans = list(seeded_loans(40, seed=7, features=EVERY_FEATURE, longest=5))
    for offers in zip(loans[::2], loans[1::2], strict=True):
        verdict = judge(offers)
        other = verdict.ranking[1]
        assert sum(causes(verdict, other).values()) == verdict.difference(other)
        leads = Payoffs(verdict).leads()
        assert leads[-1].last == verdict.days
        assert all(a.last + 1 == b.first and a.offer != b.offer for a, b in pairwise(leads))


def test_to_an_exit_date_the_figures_are_those_of_a_payoff():
    for loan in seeded_loans(30, seed=3, longest=5):
        exit = loan.start + timedelta(200)
        offer = judge([loan, loan], exit).offers[0]
        assert offer.cost == cost(offer.schedule, exit)
        assert offer.rate == cost_rate(offer.schedule, exit)


@pytest.mark.parametrize(
    "offers", [(BANK_A, BANK_B), (SHORT, LONG), (replace(LONG, fees=2000), LONG)]
)
def test_the_verdict_turns_at_the_tie_rate(offers):
    loser, best = offers
    rate, step = rate_to_tie(judge(offers), 0), Decimal("0.0006")
    assert judge([replace(loser, rate=rate - step), best]).best == 0
    assert judge([replace(loser, rate=rate + step), best]).best == 1


def test_no_rate_ties_when_the_fees_alone_cost_more():
    assert rate_to_tie(judge([LONG, replace(LONG, fees=200_000)]), 1) is None


def test_the_verdict_turns_at_the_tie_move():
    def floating(later):
        values = ["2027-01-01:4", f"2027-01-02:{later}"]
        return replace(
            LONG, term=3, index="custom", margin=2, reset=12, index_rates=values,
            index_through="2027-01-01",
        )  # fmt: skip

    move, step = move_to_tie(judge([floating(4), LONG]), 0, 1), Decimal("0.0006")
    assert judge([floating(4 + move - step), LONG]).best == 0
    assert judge([floating(4 + move + step), LONG]).best == 1


def test_the_lead_changes_on_the_day_that_the_verdict_for_that_exit_does():
    offers = [LONG, replace(LONG, rate=6, points=1, term=7, amortization=10)]
    early, late = Payoffs(judge(offers)).leads()
    assert (early.offer, late.offer) == (0, 1)
    assert LONG.start + timedelta(late.last) == date(2034, 1, 1)
    assert judge(offers, LONG.start + timedelta(early.last)).best == 0
    assert judge(offers, LONG.start + timedelta(late.first)).best == 1
