"""The year-end page and its API."""

from decimal import Decimal

import pytest
from django.test import Client
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.loans import QUERY_A
from tests.web.any_input import FIELDS, SMALL, extremes, texts

PAGE, API = f"/year-end?{QUERY_A}", f"/api/v1/year-end?{QUERY_A}"


def test_the_page_shows_the_year_that_a_link_names(client):
    html = client.get(f"{PAGE}&fiscal_year=2023").text
    assert "The year to Dec 31, 2023" in html
    for figure in ("26,973.88", "2,407.21", "29,381.09", "465,912.55", "39,276.86"):
        assert f"${figure}" in html
    assert "Principal maturing after Dec 31, 2023" in html and "Month-end accruals" in html


def test_downloads_keep_the_chosen_year(client):
    html = client.get(f"{PAGE}&year_end_month=June&fiscal_year=FY2025").text
    assert "The year to Jun 30, 2025" in html
    query = f"{QUERY_A}&year_end_month=6&fiscal_year=2025".replace("&", "&amp;")
    assert f'href="/export.xlsx?{query}"' in html


def test_htmx_gets_the_fragment(client):
    html = client.get(PAGE, headers={"HX-Request": "true"}).text
    assert "29,381.09" in html and "<html" not in html


def test_a_broken_loan_says_why(client):
    assert "Type the rate." in client.get("/year-end?principal=5").text


def test_the_api_gives_example_a(client):
    found = client.get(API).json()
    assert found["year_end"] == "2023-12-31"
    assert found["years"][0] == {
        "end": "2023-12-31",
        "interest_paid": "26973.88",
        "interest_expense": "29381.09",
        "accrued_interest": "2407.21",
        "prepaid_interest": "0.00",
        "principal_paid": "34087.45",
        "balance": "465912.55",
        "current_portion": "39276.86",
        "long_term_portion": "426635.69",
        "cash_interest": "26973.88",
        "cash_principal": "34087.45",
        "carrying_amount": "465912.55",
        **dict.fromkeys(["fee_amortization", "unamortized_fees", "capitalized_interest"], "0.00"),
        **dict.fromkeys(["late_charges", "unused_fees", "accrued_charges"], "0.00"),
        **dict.fromkeys(["draws", "escrow_paid"], "0.00"),
        **dict.fromkeys(["premiums_paid", "fees_written_off", "extinguishment_loss"], "0.00"),
        **dict.fromkeys(["fees_off_long_term", "fees_off_current", "fee_asset"], "0.00"),
    }
    assert sum(Decimal(year["interest_expense"]) for year in found["years"]) == Decimal("169655.71")
    assert found["maturities"][0] == {"end": "2024-12-31", "principal": "39276.86"}
    assert len(found["maturities"]) == 6 and found["maturities"][5]["end"] is None
    # 500,000 × 6% × 31/360
    assert found["months"][0]["accrued_interest"] == "2583.33"


def test_the_apis_maturities_follow_the_chosen_year(client):
    found = client.get(f"{API}&year_end_month=9&fiscal_year=2026").json()
    assert (found["year_end"], found["maturities"][0]["end"]) == ("2026-09-30", "2027-09-30")


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("year_end_month", "13", "is not one of"),
        ("fiscal_year", "next", "is not a year"),
        ("fiscal_year", "2040", "no year end in 2040"),
        ("year_end", "6", "no such field"),
    ],
)
def test_the_api_names_a_bad_field(client, name, value, message):
    response = client.get(f"{API}&{name}={value}")
    assert response.status_code == 422
    assert message in response.json()["errors"][name][0]


names = st.sampled_from(["year_end_month", "fiscal_year"]) | st.sampled_from(FIELDS)


@pytest.mark.slow
@settings(max_examples=80)
@given(st.just(SMALL) | extremes, st.dictionaries(names, texts, max_size=2))
def test_any_input_gets_an_answer_or_a_message(fields, changed):
    assert Client().get("/year-end", fields | changed).status_code == 200
    assert Client().get("/api/v1/year-end", fields | changed).status_code in (200, 422)
