"""The page, its tables and its files name the best offer, in money or in rates."""

from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest
from django.http import QueryDict

from calculator.loan import links
from tests.compare.offers import BANK, UNION
from tests.loans import QUERY_A
from tests.scenarios.visitor import Visitor

SLOW = "name=Slow&principal=500000&start=2027-01-01&rate=6.5&term=10"
FAST = "name=Fast&principal=500000&start=2027-01-01&rate=9.5&term=5"
LOWER = QUERY_A.replace("rate=6", "rate=5")


def report(client, *offers, **more):
    return client.get("/compare", {"offer": offers, **more}).context["report"]


def cells(table, label):
    (row,) = (row for row in table.rows if row.cells[0] == label)
    return row.cells[1:]


def test_balloons_are_compared_for_as_long_as_both_run(client):
    found = report(client, BANK, UNION)
    assert found.verdict == "Union is cheaper by $15,458.43 over 5 years."
    assert found.explanation.startswith("Its effective cost is 7.603% a year, against 7.847%")
    totals = cells(found.costs, "Total cost to Jan 15, 2032")
    assert totals == [Decimal("308829.78"), Decimal("293371.35")]
    assert [column.badge for column in found.costs.columns] == ["", "", "best"]
    assert found.notes == ["Union wins whenever you pay off."]
    assert found.years.rows[-1].cells[0] == date(2032, 1, 15)


def test_the_causes_are_in_a_borrowers_words(client):
    bars = report(client, BANK, UNION).bars
    assert [(bar.label, str(bar.amount)) for bar in bars.bars] == [
        ("Fees and points", "7750.00"),  # 3,500 + 0.5% of 850,000
        ("Slower repayment", "7042.29"),
        ("365/360 against 365/365", "4941.05"),
        ("Lower rate", "-4274.91"),
    ]
    assert bars.total == Decimal("15458.43")


def test_a_lower_rate_that_pays_more_interest_wins_in_rates(client):
    found = report(client, FAST, SLOW)
    assert found.verdict == "Slow is the better offer: it costs 6.793% a year against 10.069%."
    assert found.explanation.startswith(
        "In total Slow costs $514.23 more than Fast over 5 years, "
        "only because it repays more slowly."
    )
    assert [row.cells[0] for row in found.causes.rows] == [
        *("Higher rate", "Faster repayment", "Against Slow")
    ]
    assert found.chart.hovers[-1].text == "To Jan 1, 2032: Slow 6.793%; Fast 10.069%."
    assert all(gap > 3 for _, gap in found.chart.lines[0].points)


def test_the_tie_rate_follows_the_verdict(client):
    # With no fees and one day count, the two tie at the same rate whatever their terms.
    tie, own = cells(report(client, FAST, SLOW).costs, "Would tie at a rate of")
    assert (tie, own) == ("6.500%", "–")


def test_the_order_of_the_offers_plays_no_part(client):
    assert len({report(client, *o).verdict for o in permutations([BANK, UNION, SLOW])}) == 1


@pytest.mark.parametrize(
    ("other", "why"),
    [
        (LOWER.replace("500000", "900000"), "lend different amounts"),
        (LOWER.replace("2023-01-01", "2023-03-01"), "start on different days"),
        (f"{LOWER}&currency=EUR", "in different currencies"),
    ],
)
def test_unlike_offers_are_judged_in_rates_and_it_says_why(client, other, why):
    found = report(client, QUERY_A, other)
    assert found.verdict.startswith("Offer B is the better offer: it costs 5.")
    assert why in found.explanation


def test_no_lead_changes_after_a_loan_has_matured(client):
    found = report(client, LOWER, QUERY_A.replace("term=10", "term=2"))
    assert found.notes == ["Offer A wins whenever you pay off."] and not found.chart.pins


@pytest.mark.usefixtures("db")
def test_the_saved_list_and_the_saved_page_give_the_verdict():
    owner = Visitor()
    query = links.encode([("offer", FAST), ("offer", SLOW)])
    saved = owner.press(owner.press(owner.get(f"/compare?{query}"), "Save"), "Save")
    verdict = "Slow is the better offer: it costs 6.793% a year against 10.069%."
    assert verdict in saved.text and verdict in owner.get("/scenarios").text


@pytest.mark.parametrize(("start", "is_far"), [("2023-07-01", False), ("2023-07-02", True)])
def test_starts_over_six_months_apart_are_said(client, start, is_far):
    page = client.get("/compare", {"offer": [LOWER.replace("2023-01-01", start), QUERY_A]})
    assert ("over six months apart" in page.text) == ('href="/refinance?' in page.text) == is_far


def test_refinance_opens_on_the_earlier_loan_and_the_later_terms(client):
    query = report(client, LOWER.replace("2023-01-01", "2025-01-01"), QUERY_A).far_apart.query
    fields = QueryDict(query)
    assert (fields["rate"], fields["start"], fields["on"]) == ("6", "2023-01-01", "2025-01-01")
    assert fields["new"] == "principal=500000&rate=5&term=10"
    assert client.get(f"/api/v1/refinance?{query}").status_code == 200


def test_a_penalty_that_outlasts_the_shorter_offer_is_pointed_out(client):
    locked = f"{LOWER.replace('rate=5', 'rate=5.9')}&premium=5,5,5,5,5,5,5"
    found = report(client, QUERY_A.replace("term=10", "term=5"), locked)
    assert found.verdict.startswith("Offer B is the better offer")
    assert found.notes == [
        "Counting the penalty for paying off early, Offer A wins through Jan 1, 2028."
    ]
