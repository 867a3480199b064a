"""Floating rates, draws and payments made: each tab agrees with the schedule, or says why not."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.http import QueryDict

from calculator.hosting import today
from calculator.loan import links
from calculator.loan.form.form import LoanForm
from calculator.loan.standing import in_brief
from engine import amortize, cents
from tests.loans import QUERY_A
from tests.seeded import EVERY_FEATURE, seeded_loans
from tests.web.pages import HTMX, text

# February on time, March 17 days late, April skipped, May short, June missed.
BEHIND = (
    f"{QUERY_A}&late_fee=5:10&skip=2023-04-01&paid=2023-02-01:5551.03&paid=2023-03-18:5551.03"
    "&paid=2023-05-01:3000&paid_through=2023-06-15"
)
# Drawn, repaid in full, and drawn again.
LINE = (
    "principal=0&rate=9&term=1&start=2023-05-01&payment_method=interest_only&commitment=100000"
    "&unused_fee=0.36&draw=2023-05-01:40000&extra=2023-06-01:40000&draw=2023-08-01:20000"
)
PRIME = (
    "principal=250000&term=5&start=2022-01-15&payment_method=level&index=prime&margin=1.5&floor=5"
    "&index_through=2025-06-30"
)


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    monkeypatch.setattr(today, "now", lambda: datetime(2023, 6, 16, 18, tzinfo=UTC))


def read(client, address):
    response = client.get(address, headers=HTMX)
    assert not response.context["problems"]
    response.content = response.text.replace("<t", " <t").replace("<dd", " <dd")
    return text(response)


def amount(figure):
    return Decimal(figure.value.replace(",", "").replace("$", ""))


def test_rows_made_missed_skipped_and_to_come_are_told_apart(client):
    page = read(client, f"/?{BEHIND}")
    in_order = [
        "1 Feb 1, 2023 Paid",
        "2 Mar 18, 2023 17 days late",
        "3 Apr 1, 2023 Skipped",
        "4 May 1, 2023 Part paid",
        "4 May 1, 2023 Short 5,551.03 was due; 2,551.03 is unpaid. Late charge 127.55.",
        "5 Jun 1, 2023 Missed 5,551.03 was due, and is unpaid. Late charge 277.55.",
        "Still to come.",
        "6 Jul 1, 2023",
    ]
    places = [page.index(line) for line in in_order]
    assert places == sorted(places)


def test_a_missed_payment_that_was_made_up_keeps_its_line(client):
    page = read(client, f"/?{QUERY_A}&paid=2023-03-01:11102.06")
    assert "1 Feb 1, 2023 Missed 5,551.03 was due, and came with the payment of Mar 1" in page
    assert "Past due" not in page
    page = read(client, f"/?{QUERY_A}&paid=2023-02-01:5551.03&paid_through=2023-12-20")
    assert page.index("Dec 1, 2023 Missed") < page.index("2023 total") < page.index("Still to come")


def test_today_and_the_payoff_show_what_is_past_due_and_the_late_charges(client):
    # 2,551.03 + 5,551.03 is past due, and the charges are 277.55 + 127.55 + 277.55.
    assert "Past due $8,102.06 Late charges $682.65" in read(client, f"/?{BEHIND}")
    quote = read(client, f"/payoff?{BEHIND}")
    assert "682.65" in quote and "includes $8,102.06 that is past due" in quote
    assert "from May 1, 2023 up to Jun 16, 2023" in quote


def test_a_loan_left_unpaid_past_maturity_has_not_ended(client):
    loan = "principal=36000&rate=10&term=1&term_unit=payments&start=2023-01-01"
    loan += "&paid_through=2023-03-02"
    card = read(client, f"/?{loan}")
    assert "Today, Jun 16, 2023 Balance $36,000.00" in card and "Next payment" not in card
    assert "The loan matured on Feb 1, 2023" in card
    assert "Payoff amount $37,660.00" in read(client, f"/payoff?{loan}")  # 166 days at 10.00
    assert "Payoff amount $36,600.00" in read(client, f"/payoff?{loan}&on=2023-03-02")


@pytest.mark.parametrize(
    ("query", "day", "expected"),
    [
        (BEHIND, date(2023, 6, 16), {"Payment": "$5,551.03", "Past due": "$8,102.06"}),
        (PRIME, date(2023, 1, 20), {"Payment": "$5,154.03", "Maturity": "Jan 15, 2027"}),
        (LINE, date(2023, 8, 2), {"Balance today": "$20,000.00"}),
        (
            f"{QUERY_A}&extra=2024-06-15:500000",
            date(2023, 6, 16),
            {"Maturity": "Jan 1, 2033", "To be repaid": "Jun 15, 2024"},
        ),
    ],
    ids=["behind", "floating", "line", "prepaid"],
)
def test_the_saved_list_gives_todays_figures(query, day, expected):
    form = LoanForm(QueryDict(query))
    assert form.is_valid()
    shown = {figure.label: figure.value for figure in in_brief(form.schedule, day)}
    assert expected.items() <= shown.items()


def test_a_line_of_credit_at_zero_is_still_open(client):
    card = read(client, f"/?{LINE}")
    assert "Balance $0.00 To pay it off" in card
    assert "Interest a day $0.00 Unused commitment $100,000.00" in card
    quote = read(client, f"/payoff?{LINE}")
    assert "Payoff amount $15.00" in quote  # 100,000 × 0.36% × 15 ÷ 360
    assert "Nothing more is owed" not in quote


def test_a_floating_loan_says_what_it_assumes(client):
    page = read(client, f"/?{PRIME}")
    assert "Days Rate" in page and "at 9.75%" in page  # Prime was 8.25% from May 4, 2023.
    assert "$58,560.07 rates after Jun 30, 2025 are assumed" in page
    assert "later rates are assumed" in read(client, f"/payoff?{PRIME}&on=2026-01-01")
    assert "later rates are assumed" not in read(client, f"/payoff?{PRIME}")
    assert "floating rates after Jun 30, 2025 are assumed" in read(client, f"/compare?{PRIME}")


def test_coverage_and_solve_say_that_they_leave_the_payments_made_out(client):
    assert "payments made are left out" in read(client, f"/coverage?{BEHIND}&income=100000")
    assert "so your payments made are left out" in read(client, f"/solve?{BEHIND}")


def test_a_loan_on_another_day_count_adds_its_own_row(client):
    for fields, count in (("", 4), ("&day_count=periodic/365", 5)):
        assert len(client.get(f"/cost?{QUERY_A}{fields}").context["day_counts"]) == count


def test_a_recast_names_the_new_payment(client):
    page = read(client, f"/cost?{QUERY_A}&day_count=30/360&extra=2023-02-01:100000:recast")
    assert "The payment becomes $4,434.00 on Mar 1, 2023." in page


def test_every_tab_adds_up_on_seeded_loans(client, monkeypatch):
    for loan in seeded_loans(25, seed=11, features=EVERY_FEATURE):
        query, schedule = links.loan_query(loan), amortize(loan)
        noon = datetime.fromisoformat(f"{schedule.rows[len(schedule.rows) // 2].date}T18:00Z")
        monkeypatch.setattr(today, "now", lambda noon=noon: noon)
        first, cost, payoff, coverage, compare = (
            client.post(path, {"link": query}, headers=HTMX).context
            for path in ("/", "/cost", "/payoff", "/coverage?income=900000", "/compare")
        )
        assert not any(page["problems"] for page in (first, cost, payoff, coverage, compare)), query
        paid = cents(sum(row.received for row in schedule.rows))
        assert amount(first["figures"][2]) == paid - schedule.total_premium, query
        assert amount(cost["figures"][0]) == paid - loan.advances + loan.closing_costs, query
        assert sum(map(amount, payoff["lines"])) == payoff["quote"].total, query
        if first["card"].upcoming is not None:
            assert amount(first["card"].lines[0]) == payoff["quote"].principal, query
        assert client.post("/solve", {"link": query}, headers=HTMX).status_code == 200
