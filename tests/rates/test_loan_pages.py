"""What a floating loan's pages say of its index, and what they offer when it is old or missing."""

from datetime import UTC, datetime
from urllib.parse import quote, urlencode

import pytest
from django.test import Client

from calculator import cli
from calculator.hosting import today
from calculator.loan.tabs import TABS
from tests.scenarios.visitor import Visitor

pytestmark = pytest.mark.usefixtures("db")

TERMS = "principal=100000&term=1&start=2026-10-15&payment_method=interest_only"
PRIME, SOFR = f"{TERMS}&index=prime&margin=1", f"{TERMS}&index=sofr&margin=2"
OFFERS = urlencode([("offer", f"name=Bank&{TERMS}&rate=9"), ("offer", f"name=Fund&{PRIME}")])


@pytest.fixture(autouse=True)
def on(monkeypatch):
    """By default, 32 days after the end of the built-in Prime."""

    def set_to(day):
        monkeypatch.setattr(today, "now", lambda: datetime(2026, 12, day, 18, tzinfo=UTC))

    set_to(21)
    return set_to


@pytest.fixture
def owner():
    visitor = Visitor()
    visitor.client = Client(enforce_csrf_checks=True, HTTP_HOST="localhost")
    return visitor


def test_the_chart_tells_history_from_assumption(client):
    response = client.get(f"/?{PRIME}&floor=5&ceiling=25")
    chart = response.context["chart"]
    assert [hover.text for hover in chart.hovers] == [
        "From Oct 15, 2026 up to Nov 20, 2026: 8%, from Prime at 7% (history).",
        "From Nov 20, 2026 up to Oct 15, 2027: 8%, from Prime at 7% (assumed).",
    ]
    assert chart.shades == [(36 / 365, 1)]
    assert "Floor 5%" in response.text and "Ceiling 25%<" not in response.text
    assert "Rate" not in [
        view.label for view in client.get(f"/?{TERMS}&rate=6").context["chart_views"]
    ]


def test_a_fresh_history_is_stated_without_a_warning(client, on):
    on(1)
    (note,) = client.get(f"/?{PRIME}").context["notes"]
    assert note.lead == "After Nov 19, 2026, Prime is assumed to stay at 7%." and not note.warns
    assert client.get(f"/payoff?{PRIME}").context["notes"] == []


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ("index_rate=2027-03-01:6", "stay at 7% until your values begin, on Mar 1, 2027."),
        ("index_rate=2026-10-01:6", "the index is assumed to stay at your last value, 6%."),
        ("index_rate=2026-10-01:6&index_rate=2028-01-01:5", "your own values from Oct 1, 2026."),
        ("reset=12", "The history of Prime goes through Nov 19, 2026. No rate is assumed."),
    ],
)
def test_the_page_says_what_the_rates_rest_on(fields, said):
    text = Visitor().get(f"/?{PRIME}&{fields}").text
    assert said in text and ("reset" not in fields or "are assumed" not in text)


@pytest.mark.parametrize("address", [f"/?{PRIME}", f"/payoff?{PRIME}", f"/compare?{OFFERS}"])
def test_an_old_history_is_updated_from_the_loans_page(owner, publishers, address):
    hosted = Visitor().get(address)
    assert "32 days" in hosted.text and "Update the rates" not in hosted.text
    page = owner.get(address)
    assert publishers.asked == []
    page = owner.press(owner.press(page, "Update the rates"), "Back to your loan")
    assert page.path.partition("?")[0] == address.partition("?")[0]
    assert "Dec 17, 2026" in page.text and "Update the rates" not in page.text


def test_a_link_offers_the_later_history(owner):
    page = owner.get(f"/payoff?{PRIME}&index_through=2026-10-31&on=2027-02-01")
    page = owner.press(page, "Use the history through Nov 19, 2026")
    assert "on Feb 1, 2027" in page.text and "After Nov 19, 2026, Prime" in page.text


@pytest.mark.parametrize(
    ("loan", "lack", "on_a_page"),
    [
        (SOFR, "no history of it is held", "SOFR rates haven’t been downloaded yet"),
        (
            f"{PRIME}&index_through=2026-12-15",
            "the history held ends on Nov 19, 2026",
            "ends on Nov 19, 2026",
        ),
    ],
)
def test_every_route_says_what_history_is_missing_and_how_to_get_it(loan, lack, on_a_page, capsys):
    offers = urlencode([("offer", loan), ("offer", f"{TERMS}&rate=9")])
    files = ("/export.csv", "/export.xlsx", "/export.pdf")
    api = (f"/api/v1/{name}" for name in ("schedule", "payoff", "year-end"))
    addresses = [f"{path}?{loan}" for path in (*(tab.path for tab in TABS), *files, *api)]
    addresses += [f"{path}?{offers}" for path in ("/compare", "/api/v1/compare", "/export.pdf")]
    addresses += [
        f"/api/v1/coverage?{loan}&income=90000",
        f"/api/v1/solve?{loan}&find=principal&payment=900",
        f"/api/v1/debt-schedule?loan={quote(loan)}&on=2026-12-31",
        f"/working?loan={quote(loan)}&row=1",
    ]
    visitor = Visitor()
    pages = [*map(visitor.get, addresses), visitor.save(query=loan)]
    for page in pages:
        if page.path.startswith("/api/"):
            assert lack in page.html and "rates update" in page.html, page.path
        else:
            assert on_a_page in page.text and "rates update" not in page.text, page.path
            assert "See which histories this site holds" in page.text, page.path
    assert cli.main(["schedule", *(f"--{field}" for field in loan.split("&"))]) == 2
    said = capsys.readouterr().err
    assert lack in said and "rates update" in said


# 100,000 × 6.31% ÷ 360, for a day and for 31.
@pytest.mark.parametrize(("path", "shown"), [("/cost", "$17.53"), ("/export.csv", "$543.36")])
def test_a_missing_history_is_fetched_and_the_loan_opened_again(owner, publishers, path, shown):
    page = owner.press(owner.get(f"{path}?{SOFR}"), "Import a file")
    assert publishers.asked == []
    page = owner.press(owner.press(page, "Update"), "Back to your loan")
    assert shown in page.text
    assert "Terms of Use posted at newyorkfed.org" in page.text


def test_todays_rate_stands_in_until_the_history_is_downloaded(owner, publishers):
    page = owner.get(f"/?{SOFR}")
    assert "Not calculated yet" not in page.text and page.value("today_sofr") == ""
    page = owner.get(f"/?{SOFR}&today_sofr=4")
    assert "SOFR is assumed to be 4% on every day of the loan." in page.text
    assert "516.67" in page.text  # 100,000 × 6% × 31 ÷ 360
    page = owner.press(owner.press(page, "Download the rates"), "Back to your loan")
    assert "$543.36" in page.text and "every day of the loan" not in page.text


def test_no_update_is_offered_for_days_before_an_index_began(owner):
    text = owner.get(f"/?{SOFR.replace('2026', '2017')}").text
    assert "No update goes back that far" in text and "Download the rates" not in text


@pytest.mark.parametrize("back", ["//example.com", "https://example.com", "/\\example.com"])
def test_the_way_back_stays_on_the_site(client, back):
    assert "Back to your loan" not in client.post("/rates", {"back": back, "link": PRIME}).text


def test_the_cost_tab_moves_the_index_and_opens_each_move():
    visitor = Visitor()
    page = visitor.get(f"/cost?{PRIME}&ceiling=12")
    # 100,000 × 31 ÷ 360, at 6% and at 12%.
    assert "Payment on Jan 15, 2027" in page.text and "Balloon" in page.text
    assert "−2 points 6.00% 516.67" in page.text and "To the ceiling 12.00% 1,033.33" in page.text
    assert "775.00" in visitor.press(page, "+1 point").text
    assert "What if rates move" not in visitor.get(f"/cost?{TERMS}&rate=6").text


def test_a_comparison_gives_the_move_that_ties(client):
    # A point over 365 days is made up in the 329 after the history.
    text = Visitor().get(f"/compare?{OFFERS}").text
    assert "Fund ties with Bank if Prime rises 1.109 points after Nov 19, 2026" in text
    fixed, floating = client.get(f"/api/v1/compare?{OFFERS}").json()["offers"]
    assert (fixed["tie_move"], floating["tie_move"], floating["ties_with"]) == (None, "1.109", 0)
    assert fixed["causes"]["rate"] == fixed["difference"] != "0.00"
    capped = Visitor().get(f"/compare?{OFFERS}%26ceiling%3D8.5").text
    assert "Fund stays cheaper than Bank even if Prime moves 25 points." in capped
