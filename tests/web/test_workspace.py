"""The frame and its tabs, as HTML."""

import re
from datetime import UTC, date, datetime, timedelta

import pytest

from calculator.hosting import today
from calculator.loan.tabs import TABS
from tests.loans import QUERY_A
from tests.web.pages import HTMX, text

LONG = QUERY_A + "".join(f"&extra={date(2023, 1, 2) + timedelta(n)}:10" for n in range(300))


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """In America, this is the evening of June 16, 2025."""
    monkeypatch.setattr(today, "now", lambda: datetime(2025, 6, 17, 2, tzinfo=UTC))


def spaced(response):
    return " ".join(text(response).replace("$", " $").split())


@pytest.mark.parametrize("tab", TABS, ids=lambda tab: tab.label)
def test_every_tab_has_the_form_and_the_loan_in_words(client, tab):
    page = client.get(f"{tab.path}?{QUERY_A}").text
    assert 'name="principal"' in page and "$500,000 at 6% for 10 years" in page
    part = client.get(f"{tab.path}?{QUERY_A}", headers=HTMX).text
    assert 'name="principal"' not in part and "$500,000 at 6% for 10 years" in part


@pytest.mark.parametrize(
    ("path", "label", "value"),
    [
        ("/?", "Monthly payment", "$5,551.03"),
        ("/cost?", "Total cost", "$169,655.71"),
        ("/payments?", "Total owed", "$407,026.67"),  # 406,011.64 and 15 days at 6% ÷ 360.
        ("/payoff?", "Payoff amount", "$407,026.67"),
        ("/solve?", "Loan amount", "$500,000.00"),
    ],
)
def test_a_tab_opens_with_its_own_answer(client, path, label, value):
    assert text(client.get(f"{path}{QUERY_A}", headers=HTMX)).startswith(f"{label} {value}")


@pytest.mark.parametrize("tab", TABS, ids=lambda tab: tab.label)
def test_a_long_loan_is_in_no_link_and_is_not_repeated_for_each(client, tab):
    page = client.post(tab.path, {"link": LONG}).text
    assert max(map(len, re.findall(r'(?:href|action)="([^"]*)"', page))) < 200
    assert 1 <= page.count("extra=2023-01-02:10") <= 3


@pytest.mark.parametrize(
    ("cookie", "day"),
    [
        ("", "Jun 16"),
        ("Asia/Tokyo|540", "Jun 17"),
        ("America/Los_Angeles|-420", "Jun 16"),
        ("Nowhere/Known|60", "Jun 17"),
        ("America|60", "Jun 17"),
        ("not a zone", "Jun 16"),
    ],
)
def test_today_is_the_users(client, cookie, day):
    client.cookies[today.COOKIE] = cookie
    assert f"Today, {day}, 2025" in client.get(f"/?{QUERY_A}").text
    assert f"on {day}, 2025" in client.get(f"/payoff?{QUERY_A}").text


def test_a_running_loan_shows_where_it_stands(client):
    response = client.get(f"/?{QUERY_A}")
    # 406,011.64 × 6% ÷ 360 = 67.67 a day, and 1,015.03 for the 15 days since June 1.
    assert "Balance $406,011.64 To pay it off $407,026.67 Interest a day $67.67" in spaced(response)
    # The third year's premium is 3% of the balance: 12,180.35.
    with_premium = client.get(f"/?{QUERY_A}&premium=5,4,3")
    assert "To pay it off with premium $419,207.02" in spaced(with_premium)
    assert re.search(
        r'id="next-payment"><td><button[^>]*>30</button><td>Jul 1, 2025', response.text
    )
    later = client.get("/?" + QUERY_A.replace("2023", "2026")).text
    assert "Today," not in later and "next-payment" not in later


def test_books_opens_on_the_last_year_ended_and_remembers_its_month(client):
    page = client.get(f"/year-end?{QUERY_A}")
    assert "The year to Dec 31, 2024" in page.text and page.context["asked"] == "fiscal_year=2024"
    assert "The year to Jun 30, 2024" in client.get(f"/year-end?{QUERY_A}&year_end_month=6").text
    assert "The year to Jun 30, 2024" in client.get(f"/year-end?{QUERY_A}").text
    assert "The year to Dec 31, 2024" in client.get(f"/year-end?{QUERY_A}&fiscal_year=2024").text


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("", "APR 6.085%"),
        ("", "6% on 365/360 is 6.083% on 365/365"),
        ("&extra=2025-06-16:50000", "$26,740.68 of interest and end the loan 1 year and 1 month"),
        (
            "&rate_change=2028-01-01:7.25",  # 179,663.34 − 169,655.71
            "adds $10,007.63 of interest. The payment becomes $5,759.60 on Feb 1, 2028.",
        ),
    ],
)
def test_the_cost_tab(client, fields, expected):
    assert expected in text(client.get(f"/cost?{QUERY_A}{fields}"))


def test_a_balloon_is_a_fact_and_leaves_the_bars_their_height(client):
    page = client.get(f"/?{QUERY_A}&payment_method=interest_only")
    assert "then a balloon of $502,583.33" in page.text and page.context["notes"] == []
    chart = page.context["chart"]
    assert chart.ticks[-1].text == "40k"  # A year's interest is about 30,400.
    assert [label.text for label in chart.labels] == [str(year) for year in range(2023, 2034)]


def test_the_chart_and_the_rows_have_other_views(client):
    page = client.get(f"/?{QUERY_A}&chart=payments&rows=years")
    assert len(page.context["chart"].hovers) == 120
    assert "2023 total" in page.text and 'name="row"' not in page.text
    assert 'class="line balance"' in client.get(f"/?{QUERY_A}&chart=balance").text


def test_unrounded_rows_say_that_they_can_be_a_cent_apart(client):
    assert "keeps fractions of a cent" in client.get(f"/?{QUERY_A}&rounding=none").text
    assert "keeps fractions of a cent" not in client.get(f"/?{QUERY_A}").text


def test_solving_leaves_the_loan_in_the_form_alone(client):
    loan = "rate=0&term=10&start=2023-01-01"
    page = client.get(f"/solve?principal=500000&{loan}&find=principal&payment=1000")
    assert page.context["solved"].principal == 120 * 1000
    assert page.context["loan"].principal == 500_000 and page.context["loan"].payment is None
    assert (
        client.get(f"/solve?{loan}&find=principal&payment=1000").context["loan"].principal
        == 120_000
    )


def test_the_last_month_of_yield_maintenance_has_no_exponent(client):
    page = client.get(f"/payoff?{QUERY_A}&treasury_yield=4&on=2032-12-31").text
    assert "× 0.0000000 =" in page


def test_a_failed_solve_does_not_ask_for_its_unknown(client):
    page = client.get("/solve?principal=500000&term=10&start=2023-01-01&find=rate&target=100").text
    assert "No rate gives this payment." in page and "Type the rate" not in page


@pytest.mark.parametrize(
    ("fields", "note"),
    [
        ("index=prime", "until the rate changes"),
        ("index=prime&reprice=annual", "recalculated each year"),
        ("payment_method=fixed_principal", "at first, then falling"),
        ("draw=2027-01-10:9000", "until a draw changes it"),
    ],
)
def test_the_payment_says_what_will_change_it(client, db, fields, note):
    not_started = f"/?{QUERY_A.replace('2023', '2026')}&{fields}"
    assert client.get(not_started).context["figures"][0].note.startswith(note)


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ("", "The rate is 7% throughout."),
        ("&index_rate=2024-01-01:8", "The rate starts at 7% and ends at 8%."),
        (
            "&index_rate=2024-01-01:9&index_rate=2025-01-01:7",
            "The rate starts at 7% and ends at 7%. It ranges from 7% to 9%.",
        ),
    ],
)
def test_the_rate_chart_in_words(client, values, said):
    page = client.get(f"/?{QUERY_A}&index=custom&index_rate=2023-01-01:7{values}")
    assert page.context["chart"].description.startswith(f"{said} The schedule below")


def test_a_lease_is_offered_the_level_payment_only_if_it_skips_some(client):
    lease = f"/?{QUERY_A}&first_payment=2023-01-01&residual=100000"
    assert "Use the level payment" not in client.get(lease).text
    assert "Use the level payment" in client.get(f"{lease}&skip=2023-12-01:yearly").text


def test_yield_maintenance_is_folded_until_it_is_used(client):
    assert '<details class="beside">' in client.get("/payoff").text
    assert '<details class="beside" open>' in client.get("/payoff?treasury_yield=4").text
