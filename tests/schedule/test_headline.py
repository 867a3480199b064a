"""The Schedule tab's leading figures: today's payment and rate, and what is called a balloon."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.http import QueryDict

from calculator.loan import headline
from calculator.loan.form.form import LoanForm
from engine import warnings
from tests.loans import QUERY_A
from tests.web.pages import HTMX, text

TODAY = date(2025, 6, 16)
# 1,000 of principal a month, and 1% of the balance.
FALLING = "principal=36000&rate=12&term=3&start=2025-01-01&day_count=30/360"
MATURED = (
    "principal=36000&rate=10&term=2&term_unit=payments&start=2025-01-01"
    "&payment_method=interest_only&paid=2025-02-01:310&paid_through=2025-04-02"
)


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    noon = datetime(2025, 6, 16, 18, tzinfo=UTC)
    monkeypatch.setattr("calculator.hosting.today.now", lambda: noon)


def schedule_of(query):
    form = LoanForm(QueryDict(query))
    assert form.is_valid()
    return form.schedule


@pytest.mark.parametrize("figures", [headline.for_page, headline.for_files])
@pytest.mark.parametrize(
    ("fields", "amount", "note"),
    [
        ("payment_method=fixed_principal", 1000 + 31_000 // 100, "due Jul 1, 2025"),
        ("payment_method=fixed_principal&interest_only=12", 36_000 // 100, "from Feb 1, 2026"),
        ("payment_method=interest_only&rate_change=2025-03-01:6", 36_000 // 200, "6% today"),
    ],
)
def test_a_running_loan_shows_todays_payment(figures, fields, amount, note):
    payment = figures(schedule_of(f"{FALLING}&{fields}"), TODAY)[0]
    assert payment.value == f"${Decimal(amount):,.2f}" and note in payment.note


def test_the_loan_in_words_has_todays_rate(client):
    changed = text(client.get(f"/?{QUERY_A}&rate_change=2024-01-01:7.25"))
    assert "Since Jan 1, 2024 it is at 7.25%." in changed
    assert "$500,000 at 6% for" in text(client.get(f"/?{QUERY_A}&rate_change=2028-01-01:7.25"))


@pytest.mark.parametrize(
    ("query", "is_balloon"),
    [
        (f"{QUERY_A}&amortization=25", True),
        (f"{QUERY_A}&amortization=25&payment=3300", True),
        (f"{QUERY_A}&payment_method=interest_only", True),
        (f"{QUERY_A}&amortization=25&renewal=2033-01-01:2038-01-01", True),
        (f"{QUERY_A}&amortization=25&renewal=2033-01-01:2048-01-01", False),
        (QUERY_A.replace("term=10", "term=30"), False),
        (f"{QUERY_A}&payment=4000", False),
        (f"{QUERY_A}&amortization=25&paid=2023-02-01:502583.33", False),
        (f"{QUERY_A}&amortization=25&paid=2023-02-01:3221.51&paid=2023-03-01:501692.18", False),
        (MATURED, False),
    ],
)
def test_only_a_balloon_that_was_asked_for_is_called_one(client, query, is_balloon):
    schedule = schedule_of(query)
    page = text(client.get(f"/?{query}", headers=HTMX))
    in_files = " ".join([headline.for_files(schedule, TODAY)[0].note, *warnings(schedule)])
    assert ("balloon" in page, "balloon" in in_files) == (is_balloon, is_balloon)


def test_a_matured_loan_has_one_notice_of_it(client):
    page = text(client.get(f"/?{MATURED}", headers=HTMX))
    assert page.count("matured on Mar 1, 2025") == 1 and "It was renewed or changed" in page
