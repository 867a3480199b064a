"""Nothing that the user did not type becomes a term of their loan."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.http import QueryDict

from calculator.hosting import today
from calculator.loan.examples import EXAMPLES
from tests.loan.reading import form_of, link, markup, sent

# Prime was 7.5% from Dec 15, 2022, and 8% from Mar 23, 2023.
SBA = "principal=400000&term=10&start=2023-01-01&index=prime&margin=2.75&reset=3"
SBA += "&first_reset=2023-04-01"
SOFR = "principal=100000&term=1&start=2024-01-02&index=sofr&margin=2"


def test_a_preset_leaves_the_fixed_rate_out():
    page = sent(form_of(principal="400000"))
    form = form_of(page, rate_type="floating", margin="2.75", preset="sba")
    monthly = Decimal("10.25") / 1200
    assert round(400_000 * monthly / (1 - (1 + monthly) ** -120), 2) == Decimal("5341.56")
    assert form.schedule.rows[0].payment == Decimal("5341.56")
    assert QueryDict(sent(form))["rate"] == "6"


@pytest.mark.parametrize(
    ("more", "rate"),
    [
        ("", "10.25"),
        ("&floor=11", "11"),
        ("&ceiling=10", "10"),
        ("&lookback=30", "9.75"),
        ("&reset_cap=0.1&rate_change=2023-02-01:9", "10.25"),
        ("&index_rate=2022-12-01:5&index_rate=2030-01-01:6", "7.75"),
        ("&rate=6", "6"),
        ("&rate=6&rate_type=floating", "6"),
        ("&rate=6&rate_type=floating&opening_rate=", "10.25"),
        ("&rate=6&rate_type=floating&opening_rate=9", "9"),
    ],
)
def test_a_blank_opening_rate_is_the_index_plus_the_margin(more, rate):
    form = form_of(SBA + more)
    assert form.loan.rate == Decimal(rate)
    assert form_of(sent(form)).loan == form.loan


def test_the_opening_rate_still_follows_the_margin_after_a_reload():
    reloaded = form_of(link(form_of(SBA)))
    assert form_of(sent(reloaded), margin="3").loan.rate == Decimal("10.5")


def test_a_mistake_in_the_opening_rate_is_shown_at_its_own_input():
    (problem,) = form_of(SBA, rate_type="floating", opening_rate="high").problems
    assert problem.id == "id_opening_rate"


def test_the_end_of_the_history_that_a_link_names_is_not_shown_as_a_term():
    assert "index_through" not in sent(form_of(link(form_of(SBA))))
    assert "index_through" in sent(form_of(SBA, index_through="2025-06-30"))


@pytest.mark.parametrize("more", ["", "&lookback=5", "&reset=1&first_reset=2024-03-01"])
@pytest.mark.usefixtures("db")
def test_todays_value_serves_every_day_even_after_a_reload_and_an_earlier_start(more):
    reloaded = form_of(link(form_of(SOFR + more, today_sofr="4.3")))
    assert QueryDict(sent(reloaded))["today_sofr"] == "4.3"
    loan = form_of(sent(reloaded), start="2023-06-01").loan
    assert loan.rate_on(date(2023, 6, 1)) == loan.rate_on(date(2024, 5, 1)) == Decimal("6.3")


@pytest.mark.usefixtures("db")
def test_todays_value_of_one_index_is_not_taken_for_another():
    page = sent(form_of(SOFR, today_sofr="4.3"))
    assert form_of(page, index="prime").loan.index_rates == ()
    assert "Today’s 5-year Treasury" in markup(form_of(page, index="treasury_5y"))


def test_the_blank_page_starts_today_and_offers_the_examples(client, monkeypatch):
    monkeypatch.setattr(today, "now", lambda: datetime(2026, 8, 15, 18, tzinfo=UTC))
    page = client.get("/")
    assert page.context["loan"].start == date(2026, 8, 15)
    assert all(example.query.replace("&", "&amp;") in page.text for example in EXAMPLES)
    payments = [str(form_of(example.query).schedule.rows[0].payment) for example in EXAMPLES]
    assert payments == ["5551.03", "13724.62", "6143.86", "5341.56"]
