"""What the Schedule tab says of a loan that changes. Today is August 15, 2026."""

import html
import re
from datetime import date

import pytest

from calculator.loan.standing import in_brief
from tests.changes.asking import QUERY_R, RENEWED_R, answered, schedule_of
from tests.loans import QUERY_A
from tests.web.pages import text

EIDL = "principal=150000&rate=3.75&term=30&start=2020-06-15&first_payment=2022-12-15&payment=731"
PRIME = "principal=500000&term=10&start=2022-01-01&index=prime&margin=1.5"
OFFER = "The loan was renewed or changed"


def link(response, label):
    return html.unescape(re.search(rf'href="([^"]*)"[^>]*>{label}<', response.text)[1])


@pytest.mark.parametrize(
    ("query", "says"),
    [
        (RENEWED_R, "renewed on Jun 1, 2026: now at 7.1%, maturing Jun 1, 2031, paid monthly"),
        (
            RENEWED_R,
            "Monthly payment $4,483.97 due Sep 1, 2026; 7.1% today; then a balloon of $391,744",
        ),
        (RENEWED_R, "Renewed on Jun 1, 2026, to Jun 1, 2031."),
        (
            f"{QUERY_A}&renewal=2027-01-01:2035-01-01",
            "A renewal on Jan 1, 2027 runs to Jan 1, 2035",
        ),
        (f"{QUERY_A}&payment_change=2027-02-01:6500", "; $6,500.00 from Feb 1, 2027"),
        (f"{QUERY_A}&rate_add=2026-03-11:4", "changed on Mar 11, 2026: now at 6% plus 4 points"),
        (f"{QUERY_A}&rate_add=2026-03-11:4&chart=rate", "10%, with 4 points added."),
        (f"{PRIME}&rate_add=2025-01-01:-0.25", "now at Prime + 1.25%"),
        (f"{PRIME}&rate_change=2025-01-01:7", "7% (now fixed)."),
        (f"{PRIME}&rate_change=2025-01-01:7", "changed on Jan 1, 2025: now at 7%, maturing"),
        (f"{QUERY_A}&opening_interest=0", "A balance of $500,000 on Jan 1, 2023, at 6%, maturing"),
        ("principal=90000&rate=8&term=90+days&start=2026-07-01", "for 90 days from Jul 1, 2026"),
        ("principal=90000&rate=8&term=90+days&start=2026-07-01", "$91,800.00 once, on Sep 29"),
        (f"{QUERY_A}&premium=5&extra=2023-06-01:10000", "plus $500.00 of premiums"),
    ],
)
def test_the_page_gives_the_terms_of_today(client, query, says):
    assert says in text(client.get(f"/?{query}"))


@pytest.mark.parametrize(
    ("query", "offered"),
    [
        (QUERY_R, True),
        (QUERY_R.replace("2021-06-01", "2022-02-15"), True),
        (QUERY_R.replace("2021-06-01", "2022-02-16"), False),
        (f"{QUERY_R}&extra=2024-01-10:900000", False),
        (RENEWED_R, False),
    ],
)
def test_a_renewal_is_offered_from_six_months_before_the_maturity(client, query, offered):
    assert (OFFER in client.get(f"/?{query}").text) == offered


def test_a_rate_that_became_fixed_assumes_nothing(client):
    assert "are assumed" in text(client.get(f"/?{PRIME}"))
    assert "are assumed" not in text(client.get(f"/?{PRIME}&rate_change=2025-01-01:7"))


def test_a_deferred_first_payment_offers_to_count_from_the_start(client):
    page = client.get(f"/?{EIDL}")
    assert "moves the maturity to Nov 15, 2052" in text(page)
    counted = client.get(link(page, "Count the term from the start"))
    assert counted.context["loan"].last_due_date == date(2050, 6, 15)
    assert "moves the maturity" not in text(counted)


def test_a_skip_on_a_level_loan_offers_a_pause_in_its_place(client):
    query = f"{QUERY_A}&payment_method=level&skip=2024-04-01:2024-06-01"
    page = client.get(f"/?{query}")
    assert "Skipping moves the level payment from $5,572.48" in text(page)
    form = client.get(link(page, "Enter it as a pause")).context["form"]
    answers = {name: form[name].data for name in ("since", "until", "instead_of")}
    rows = answered(client, query, "pause", **answers).rows
    assert [str(row.payment) for row in rows[13:18]] == ["5572.48", *["0.00"] * 3, "5572.48"]


def test_saved_gives_the_notes_maturity_and_the_day_of_an_early_payoff():
    schedule = schedule_of(f"{QUERY_A}&extra=2028-03-10:900000")
    shown = {figure.label: figure.value for figure in in_brief(schedule, date(2026, 8, 15))}
    assert (shown["Maturity"], shown["To be repaid"]) == ("Jan 1, 2033", "Mar 10, 2028")
