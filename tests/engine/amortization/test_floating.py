"""Floating rates."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest
import QuantLib as ql

from engine import History, Loan, LoanError, MissingHistory, amortize, rate_moves, tie_move
from engine.analysis.rate_moves import moved
from tests.arithmetic import half_up

ON_PRIME = Loan(
    principal=250_000,
    term=5,
    start="2022-01-15",
    payment_method="level",
    index="prime",
    margin="1.5",
    floor=5,
    index_through="2025-06-30",
)
OWN = {"principal": 100_000, "term": 5, "start": "2020-01-01", "index": "custom"}


def yearly(values, **fields):
    """The rates of a loan that resets each January, on these values of its index."""
    own = [(date(2020 + year, 1, 1), value) for year, value in enumerate(values)]
    loan = Loan(**OWN, reset=12, index_rates=own, **fields)
    return [str(reset.rate) for reset in loan.resets[: len(values)]]


@pytest.mark.parametrize(
    ("reprice", "expected"),
    [
        ("resize", ("4725.61", "5154.03", "5189.16", "58560.07")),
        ("annual", ("4725.61", "5199.51", "5255.85", "59113.55")),
        ("keep", ("4725.61", "4725.61", "35509.02", "64320.01")),
    ],
)
def test_prime_plus_one_and_a_half_with_a_floor_of_five(reprice, expected):
    schedule = amortize(replace(ON_PRIME, reprice=reprice))
    payments = [schedule.rows[n].payment for n in (0, 12, -1)]
    assert tuple(map(str, (*payments, schedule.total_interest))) == expected


@pytest.mark.parametrize(
    ("values", "fields", "expected"),
    [
        (["-1", "2"], {"margin": 3, "index_floor": 0}, ["3", "5"]),
        (["4.06", "4.0625"], {"rate_step": "0.125"}, ["4", "4.125"]),
        (["4.01", "4.25"], {"rate_step": "0.25:up"}, ["4.25", "4.25"]),
        (["3", "12", "12", "1"], {"reset_cap": "5,2"}, ["3", "8", "10", "8"]),
        (["1", "9"], {"floor": 4, "ceiling": 8}, ["4", "8"]),
        (["6", "1"], {"reset_cap": 4, "floor": 3}, ["6", "3"]),
        (["1", "3"], {"margin": -2}, ["0", "1"]),
    ],
)
def test_the_terms_bound_the_rate_in_their_order(values, fields, expected):
    assert yearly(values, **fields) == expected


@pytest.mark.parametrize("lookback", [0, 1, 5])
def test_daily_sofr_agrees_with_a_day_by_day_sum_on_quantlibs_calendar(lookback):
    calendar, random = ql.UnitedStates(ql.UnitedStates.SOFR), Random(lookback)
    days = [date(2023, 1, 3) + timedelta(n) for n in range(500)]
    open_days = [day for day in days if calendar.isBusinessDay(ql.Date.from_date(day))]
    sofr = {day: Decimal(random.randint(450, 540)) / 100 for day in open_days}

    def rate(day):
        latest = calendar.adjust(ql.Date.from_date(day), ql.Preceding)
        return sofr[calendar.advance(latest, -lookback, ql.Days).to_date()] + Decimal("2.25")

    terms = {"principal": 2_000_000, "term": 1, "payment_method": "interest_only"}
    floating = {"index": "sofr", "margin": "2.25", "lookback": lookback}
    since = date(2023, 3, 15)
    loan = Loan(**terms, **floating, start=since, index_history=History.of(sofr))
    for row in amortize(loan).rows:
        total = sum(rate(since + timedelta(n)) for n in range((row.date - since).days))
        assert row.interest == half_up(2_000_000 * total / 36_000)
        since = row.date


def test_resets_are_counted_from_the_first_as_due_dates_are():
    loan = replace(ON_PRIME, rate=4, first_reset="2022-01-31", reset=1)
    assert [str(reset.date) for reset in loan.resets[:3]] == [
        "2022-01-31",
        "2022-02-28",
        "2022-03-31",
    ]
    assert loan.rate_on(date(2022, 1, 30)) == 4


def test_own_values_replace_the_history_from_the_first_of_them():
    loan = replace(ON_PRIME, index_rates=["2022-06-01:10"])
    assert (loan.rate_on(date(2022, 5, 31)), loan.rate_on(date(2024, 1, 1))) == (5.5, 11.5)


def test_an_index_leaves_a_fixed_principal_part_alone():
    rows = amortize(replace(ON_PRIME, payment_method="fixed_principal")).rows
    assert {row.principal for row in rows[:-1]} == {half_up(Decimal(250_000) / 60)}


def test_a_history_that_is_not_held_is_named():
    with pytest.raises(MissingHistory, match="needs SOFR for Jan 15, 2022"):
        amortize(replace(ON_PRIME, index="sofr"))
    with pytest.raises(MissingHistory, match="history held begins"):
        amortize(replace(ON_PRIME, start="1985-01-15"))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"index": None, "rate": 5}, "only to a floating rate"),
        ({"rate": None, "first_reset": "2023-01-15"}, "until the first reset"),
        ({"ceiling": 4}, "cannot be below the floor"),
        ({"index": "custom"}, "at least one value"),
    ],
)
def test_floating_terms_without_a_meaning_are_refused(fields, message):
    with pytest.raises(LoanError, match=message):
        replace(ON_PRIME, **fields)


def test_a_move_of_the_index_costs_its_points_on_the_days_after_the_history():
    loan = replace(ON_PRIME, payment_method="interest_only", rounding="none", ceiling=13)
    moves = {move.points: move for move in rate_moves(amortize(loan))}
    days = (date(2027, 1, 15) - date(2025, 7, 1)).days
    assert list(moves) == [-2, -1, 0, 1, 2, 3, None]
    for points, rise in ((2, 2), (-1, -1), (None, 13 - 9)):  # Prime ended at 7.5%.
        expected = Decimal(250_000) * rise * days / 36_000
        assert abs(moves[points].difference - expected) <= Decimal("0.01")


def test_a_fixed_and_a_floating_offer_tie_where_their_rates_meet():
    floating = replace(ON_PRIME, start="2025-07-01", index_through="2025-06-30")
    fixed = Loan(principal=250_000, rate=10, term=5, start="2025-07-01", payment_method="level")
    assert tie_move(amortize(floating), amortize(fixed)) == 1
    assert moved(floating, Decimal(1)).rate == 10
