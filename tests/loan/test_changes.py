"""The fields of a loan that changes, as lines, links and long lists."""

from datetime import date, timedelta

import pytest
from django.http import QueryDict

from calculator.hosting import costs
from calculator.loan import links
from calculator.loan.form import catalog
from calculator.loan.form.events import Events
from calculator.loan.form.form import LoanForm
from calculator.scenarios import inputs
from tests.loans import QUERY_A

NEW = ("renewals", "payment_changes", "principal_due", "rate_adds", "charges")
DAYS = "principal=90000&rate=8&term=90&term_unit=days&start=2026-07-01"


def pasted(attribute, lines):
    kind = catalog.KINDS[attribute]
    return Events(kind, QueryDict(links.encode([(f"{kind.name}_lines", lines)])), kind.name)


@pytest.mark.parametrize(
    ("attribute", "lines", "written"),
    [
        ("renewals", None, "2026-06-01:2031-06-01 2031-06-01:2036-06-01:120"),
        ("payment_changes", None, "2025-02-01:6500 2026-04-01:interest 2026-10-01:resize"),
        ("principal_due", None, "2027-01-01:50000:12"),
        ("rate_adds", None, "2024-03-11:4:2024-06-01 2026-01-01:-0.25"),
        ("charges", None, "2026-02-20:-148.38 2026-06-01:1500"),
        ("renewals", "6/1/2026 to 6/1/2031 10 years", "2026-06-01:2031-06-01:120"),
        (
            "renewals",
            "Maturity date,Renewal date,Amortization\n6/1/2031,6/1/2026,120",
            "2026-06-01:2031-06-01:120",
        ),
        (
            "payment_changes",
            "Agreed on\tFrom\tNew payment\tNote\n1/5/2025\t2/1/2025\tinterest only\tcall",
            "2025-02-01:interest:2025-01-05",
        ),
        ("principal_due", "Date,Amount,Months\n1/1/2027,50000,12", "2027-01-01:50000:12"),
        ("principal_due", "1/1/2027 50 000", "2027-01-01:50000"),
        ("principal_due", "Jan 1, 2027 $50,000 every 6 months", "2027-01-01:50000:6"),
        ("rate_adds", "From\tUntil\tPoints\n3/11/2024\t6/1/2024\t4", "2024-03-11:4:2024-06-01"),
        ("rate_adds", "3/11/2024 4 points", "2024-03-11:4"),
        ("charges", "Date\tFee\n6/1/2026\t(25.00)", "2026-06-01:-25"),
    ],
)
def test_pasted_lines(attribute, lines, written):
    events = pasted(attribute, lines or catalog.KINDS[attribute].example)
    assert not events.problems
    assert " ".join(map(str, events.values)) == written


def test_a_comma_that_could_start_cents_or_months_gets_a_question():
    assert "cents or in months" in pasted("principal_due", "1/1/2027,50000,12").lines_error


@pytest.mark.parametrize(
    "field",
    [
        "renewal=2040-01-01:2045-01-01",
        "payment_change=2024-01-10:5&payment_change=2024-01-20:6",
        "principal_due=2040-01-01:5",
        "rate_add=2020-01-01:4",
        "charge=2040-01-01:5",
    ],
)
def test_a_refusal_is_shown_at_its_list(field):
    form = LoanForm(QueryDict(f"{QUERY_A}&{field}"))
    assert not form.is_valid()
    assert [problem.id for problem in form.problems] == [f"id_{field.partition('=')[0]}"]


def test_600_of_each_go_through_a_link_a_form_and_a_saved_scenario(client):
    query = "principal=500000&rate=6&term=15&start=2023-01-01&frequency=weekly"
    for week in range(1, 601):
        day = date(2023, 1, 1) + timedelta(weeks=week)
        query += (
            f"&renewal={day}:2040-01-01:240&payment_change={day}:{700 + week % 2}:{day}"
            f"&principal_due={day}:1:120&rate_add={day}:0.5:{day + timedelta(3)}&charge={day}:2"
        )
    page = client.post("/", {"link": query})
    loan, shown = page.context["loan"], page.context["loan_form"].events
    assert [len(getattr(loan, name)) for name in NEW] == [600] * 5
    lines = {f"{shown[name].name}_lines": shown[name].lines for name in NEW}
    again = client.post("/", {"link": query.partition("&renewal")[0], **lines})
    assert again.context["loan"] == loan
    assert inputs.read("loan", links.loan_query(loan)).offers[0].loan == loan


@pytest.mark.parametrize("query", [DAYS, DAYS.replace("&term_unit=", "+")])
def test_a_term_in_days_stays_in_days(client, query):
    loan = client.get(f"/?{query}").context["loan"]
    assert links.loan_query(loan) == DAYS
    assert inputs.read("loan", DAYS).offers[0].loan == loan
    compared = client.get(f"/compare?{query}", follow=True)
    assert "90 days" in compared.text and "1,800.00" in compared.text  # 90,000 × 8% × 90 ÷ 360


def test_the_queue_counts_days_and_renewals():
    weekly = "principal=9&rate=8&start=2026-07-01&frequency=weekly"
    assert costs.of_query(f"{weekly}&term=180+days") == costs.Size.ORDINARY
    assert costs.of_query(f"{weekly}&term=1&renewal=2027-01-01:2031-01-01") == costs.Size.ORDINARY
    assert costs.of_query(f"{weekly}&term=1&renewal=2027-01-01:2126-01-01") == costs.Size.SMALL
