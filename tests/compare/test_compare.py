from datetime import date, timedelta
from itertools import pairwise

import pytest
from dateutil.relativedelta import relativedelta

from tests.loans import QUERY_A

OTHER = QUERY_A.replace("rate=6", "rate=6.05&day_count=actual/365")


def page(client, *offers, **more):
    return client.get("/compare", {"offer": offers, **more})


def test_the_verdict_is_a_sentence(client):
    assert (
        "Second is cheaper by $1,942.69, although its rate is higher."
        in page(client, QUERY_A, f"name=Second&{OTHER}").text
    )


def test_the_calculator_starts_a_comparison_of_the_two_day_counts(client):
    assert "365/365 loan is cheaper by $3,451.22." in client.get(f"/compare?{QUERY_A}").text
    report = client.get(f"/compare?{QUERY_A}&day_count=30/360").context["report"]
    assert report.names == ["365/360 loan", "365/365 loan", "30/360 loan"]


def effective_cost(rate, fees, day):
    """Of 360,000 at interest only from Jan 1, 2023, paid off on a day. In percent, by halving."""
    start = date(2023, 1, 1)
    dues = [due for n in range(24) if (due := start + relativedelta(months=n)) < day]
    flows = [(b, 10 * rate * (b - a).days) for a, b in pairwise([*dues, day])] + [(day, 360_000)]
    low, high = 0, 1
    while high - low > 1e-10:
        guess = (low + high) / 2
        worth = sum(paid / (1 + guess) ** ((on - start).days / 365) for on, paid in flows)
        low, high = (guess, high) if worth > 360_000 - fees else (low, guess)
    return 100 * low


def test_the_chart_plots_the_gap_and_marks_where_the_lead_changes(client):
    # A fee of 3,000 against 1% more on 360,000, which is 10.00 a day: 300 days to catch up in
    # money. The fee is paid first, so its effective cost takes some days more to come as close.
    days = (date(2023, 10, 29) + timedelta(n) for n in range(60))
    day = next(d for d in days if effective_cost(5, 3000, d) - effective_cost(6, 0, d) <= 0.005)
    loan = "principal=360000&term=2&start=2023-01-01&payment_method=interest_only"
    response = page(client, f"{loan}&rate=5&fees=3000", f"{loan}&rate=6")
    assert f"Offer A</bdi> takes the lead on {day:%b} {day.day}, 2023." in response.text
    # 731 days × 10.00 − 3,000
    assert response.context["chart"].hovers[-1].text.endswith("Offer B 4,310.00 more.")


def test_equal_offers_tie(client):
    assert "Offer A and Offer B cost the same." in page(client, QUERY_A, QUERY_A).text


def test_it_says_when_the_cheapest_offer_changes(client):
    found = page(
        client, QUERY_A, QUERY_A.replace("rate=6", "rate=5.9&premium=3,3"), exit="6/1/2024"
    )
    assert "Offer A is cheaper by" in found.text and "if you pay off on Jun 1, 2024" in found.text
    assert (
        "Offer A through Dec 31, 2024, then Offer B from Jan 1, 2025 to Jan 1, 2033." in found.text
    )


def test_a_name_stays_text(client):
    found = page(client, f"name=<b>%22Ünion%22 🏦%26&{QUERY_A}", OTHER).text
    assert "&lt;b&gt;&quot;Ünion&quot; 🏦&amp;" in found and "<b>&quot;" not in found


def test_offers_are_added_and_removed_with_their_typing(client):
    added = page(client, QUERY_A, "principal=oops", add="offer")
    assert added.text.count('value="oops"') == 2
    removed = page(client, QUERY_A, "principal=oops", OTHER, remove="1")
    assert "1,942.69" in removed.text


@pytest.mark.parametrize("count", [1, 7, 40])
def test_the_number_of_offers_is_limited(client, count):
    assert f"Compare 2 to 6 offers; this has {count}." in page(client, *[QUERY_A] * count).text


@pytest.mark.parametrize(
    ("typed", "day"),
    [("5 years", "Jan 1, 2028"), ("In year 5", "Dec 31, 2027"), ("18 months", "Jul 1, 2024")],
)
def test_an_exit_can_be_counted_from_the_start(client, typed, day):
    page = client.get("/compare", {"offer": [QUERY_A, f"{QUERY_A}&fees=1"], "exit": typed})
    assert f"if you pay off on {day}" in page.text


def test_each_year_is_costed_with_its_own_premium(client):
    loan = f"{QUERY_A}&payment_method=interest_only".replace("rate=6", "rate=0")
    page = client.get("/compare", {"offer": [loan, f"{loan}&premium=3,2"]})
    years = page.context["report"].years.rows[:3]
    assert [row.cells[2] for row in years] == [15_000, 10_000, 0]


def test_offers_that_share_the_lead_are_all_named(client):
    notes = page(client, QUERY_A, OTHER, OTHER).context["report"].notes
    assert "Offer B and Offer C win whenever you pay off." in notes
