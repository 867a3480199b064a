"""Who is late, what is owed and what a prepayment costs, on the pages and in the API."""

import re
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from random import Random

import pytest

from calculator.loan import row_states
from calculator.payments import register
from engine import Paid, amortize, cents
from tests.payments.tab import Tab
from tests.seeded import seeded_loans
from tests.web.pages import HTMX, text

B = "principal=250000&rate=7.5&term=10&start=2026-01-01"
WITH_FEE = f"{B}&late_fee=5:10"
PREMIUM = f"{B}&premium=5,3,1"
MATURED = (
    "principal=500000&rate=7.2&term=3&term_unit=months&payment_method=interest_only"
    "&start=2026-07-01&paid=2026-08-01:3100&paid=2026-09-01:3100&paid=2026-10-01:3000"
    "&paid_through=2026-11-30"
)
BLAME = re.compile(r"days? late|Missed|Short|Paid late|late charge \d")


@pytest.fixture(autouse=True)
def dec_24_2026(monkeypatch):
    monkeypatch.setattr(
        "calculator.hosting.today.now", lambda: datetime(2026, 12, 24, 18, tzinfo=UTC)
    )


def paid(*days, amount="2967.54"):
    return "".join(f"&paid=2026-{day}:{amount}" for day in days)


def read(client, address):
    response = client.get(address, headers=HTMX)
    assert not response.context["problems"]
    response.content = re.sub("<(t|dd|span)", r" <\1", response.text)
    return text(response)


@pytest.mark.parametrize(
    ("history", "said"),
    [
        (
            paid("02-01", "02-12", "04-01", "05-01"),
            "was covered by what you had paid by Feb 12, 2026",
        ),
        (paid("02-01", "04-01", amount="5935.08"), "due Feb 1, 2026; also pays the next"),
        (
            paid(
                *(f"{date(2026, 1, 16) + timedelta(14 * n):%m-%d}" for n in range(9)),
                amount="1483.77",
            ),
            "the payment due Mar 1, 2026 was already met on Feb 27, 2026",
        ),
        (paid("02-09", "03-01", "04-11", "04-28"), "Apr 11, 2026 2,967.54 Within the grace period"),
    ],
    ids=["a month ahead", "two at once", "half every two weeks", "within the grace"],
)
def test_nobody_who_met_each_installment_is_shown_as_late(client, history, said):
    tab = Tab(client, f"{WITH_FEE}{history}&paid_through=2026-05-20&on=2026-05-20")
    assert "Past due $0.00" in tab.text and "Late charges $0.00" in tab.text
    assert said in tab.text and "Most of your payments" not in tab.text
    assert not BLAME.search(tab.text.replace("10 days late", ""))


def test_whoever_pays_the_contract_early_or_within_the_grace_has_no_marked_line():
    random = Random(5)
    for loan in seeded_loans(40, seed=21, longest=24):
        bare = {"paid": (), "paid_through": None, "extras": (), "draws": loan.draws}
        plan = amortize(replace(loan, **bare, late_fee="5:10"))
        rows = [row for row in plan.payments[:-2] if cents(row.received)][:12]
        if loan.rounding == "none" or loan.draws or not rows:
            continue
        due = plan.periods.due
        days = (due[row.number - 1] + timedelta(random.randint(-25, 10)) for row in rows)
        history = [
            Paid(max(day, loan.start + timedelta(1)), cents(row.received))
            for day, row in zip(sorted(days), rows, strict=True)
        ]
        for rule in ("oldest", "current"):
            schedule = amortize(replace(plan.loan, paid=history, late_rule=rule))
            lines = register.lines(schedule, history[-1].date)
            assert not [line for line in lines if BLAME.search(f"{line.status} {line.detail}")]
            assert not any(state.days_late for state in row_states.states(schedule).values())


def test_the_contracts_amount_meets_a_larger_bill_though_the_next_payment_finishes_it(client):
    # Paid three days early, February leaves 156.25 of interest for the bill of March.
    history = "&paid=2026-01-29:1614.58&paid=2026-03-10:1458.33&paid=2026-03-14:1614.58"
    tab = Tab(client, f"{WITH_FEE}&payment_method=interest_only{history}&on=2026-03-15")
    assert "Mar 10, 2026 1,458.33 Within the grace period" in tab.text


def test_under_the_current_rule_one_miss_is_one_line_and_one_charge(client):
    months = ["02", *(f"{month:02}" for month in range(4, 13))]
    query = f"{WITH_FEE}{paid(*(f'{m}-01' for m in months))}&paid_through=2026-12-24"
    assert "Late charges $1,483.80" in Tab(client, query).text
    tab = Tab(client, f"{query}&late_rule=current")
    assert "Past due $2,967.54 since Mar 1, 2026" in tab.text
    assert "Late charges $148.38" in tab.text
    assert "Mar 1, 2026 2,967.54 Missed late charge 148.38" in tab.text
    assert tab.text.count("On time") == 10 and "days late" not in tab.text
    made_up = Tab(client, f"{query}&late_rule=current{paid('06-10')}").text
    assert "Missed made up on Jun 10, 2026" in made_up and "Past due $0.00" in made_up
    assert "also pays" not in made_up


def test_a_late_charge_is_waived_in_one_click_and_that_is_undone(client):
    tab = Tab(client, WITH_FEE + paid("02-20") + "&on=2026-02-21")
    assert "Late charges $148.38" in tab.text  # 5% of 2,967.54
    tab = tab.press(waive=re.search('name="waive" value="(.*?)"', tab.html)[1])
    assert tab.values("charge") == ["2026-02-12:-148.38"]
    assert "Late charges $0.00" in tab.text and "late charge 148.38, waived" in tab.text
    assert 'name="waive"' not in tab.html and tab.undo().values("charge") == []
    assert tab.press(do="clear").values("charge") == []
    # With the payment on time after all, the waiver has nothing to take off.
    tab = tab.press(change="2026-02-20:2967.54").save(date="2/1/2026")
    assert "-148.38 Check this" in tab.text
    assert "Accrued interest" in tab.press(do="drop").text


def test_a_fee_is_added_and_removed_and_is_no_draw_of_its_size(client):
    tab = Tab(client, f"{B}{paid('02-01')}&draw=2026-02-10:500&on=2026-02-20", do="fee")
    refused = tab.save(date="2/10/2026", amount="500", kind="waiver")
    assert "is more than the 0.00" in refused.text and refused.values("charge") == []
    tab = tab.save(date="2/10/2026", amount="500", kind="fee")
    assert "Lender’s fees $500.00 unpaid" in tab.text
    tab = tab.press(remove="2026-02-10:500:charge")
    assert (tab.values("charge"), tab.values("draw")) == ([], ["2026-02-10:500"])


@pytest.mark.parametrize(("due", "agreed"), [("2027-01-01", "2026-12-24"), ("2026-06-01",) * 2])
def test_a_new_bill_is_agreed_as_late_as_it_can_have_been(client, due, agreed):
    form = Tab(client, B, do="bill")
    assert 'value="Jan 1, 2027"' in form.html and "This loan floats" not in form.text
    tab = form.save(date=due, amount="3,100", kind="billed")
    assert tab.values("payment_change") == [f"{due}:3100:{agreed}"]
    rows = client.get(f"/api/v1/schedule?{B}&payment_change={due}:3100:{agreed}").json()["rows"]
    assert [row["payment"] for row in rows if row["date"] <= due][-2:] == ["2967.54", "3100.00"]
    again = tab.press(do="bill").save(date=due, amount="3,200", kind="billed")
    assert again.values("payment_change") == [f"{due}:3200:{agreed}"]
    assert tab.undo().values("payment_change") == []


def test_a_new_bill_names_a_date_outside_the_loan_and_a_rate_that_floats(client, db):
    refused = Tab(client, B, do="bill").save(date="1/1/2040", amount="3,100", kind="billed")
    assert "Jan 1, 2040" in refused.text and refused.values("payment_change") == []
    floating = B.replace("rate=7.5", "index=prime&margin=1")
    assert "recalculated at its next rate change" in Tab(client, floating, do="bill").text


def test_a_payoff_after_missed_payments_assumes_that_nothing_more_was_paid(client):
    query = f"{WITH_FEE}{paid('02-01')}&paid_through=2026-04-24&on=2026-05-04"
    assert client.get(f"/api/v1/payoff?{query}").json()["total"] == "253709.53"
    quote = read(client, f"/payoff?{query}")
    assert "$253,709.53" in quote and "assumes that nothing more was paid" in quote
    assert "from Feb 1, 2026 up to May 4, 2026" in quote
    tab = Tab(client, query).text
    assert "Total owed $253,709.53" in tab and "count it as not paid" in tab


def test_a_matured_loan_is_owed_in_full_with_its_default_interest(client):
    query = f"{MATURED}&rate_add=2026-11-01:3.6"
    # From Oct 1: 31 days at 100.00, and 53 at 150.00.
    tabs = [Tab(client, query).text, read(client, f"/payoff?{query}")]
    assert all("matured on Oct 1, 2026 and was not paid off" in page for page in tabs)
    for page in (*tabs, read(client, f"/?{query}")):
        assert "$511,050.00" in page and "$150.00" in page and "Next payment" not in page
    assert "3.6 points added to the note’s 7.2%" in read(client, f"/payoff?{query}")
    tab = Tab(client, query)
    assert "Oct 1, 2026 500,000.00 Matured" in tab.text and "Still to come" not in tab.text
    assert tab.press(do="fill").paid == tab.paid
    assert "Dec 24, 2026 511,050.00 Paid off" in tab.press(do="add").save().text


@pytest.mark.parametrize("day", ["2026-01-20", "2026-06-01", "2026-06-10", "2026-12-24"])
def test_our_own_quote_ends_the_loan_from_the_tab_and_from_a_file(client, day):
    loan = f"{PREMIUM}&escrow=300"
    total = client.get(f"/api/v1/payoff?{loan}&on={day}").json()["total"]
    bank = f"Date,Description,Amount\n{day},Shell,-40.00\n{day},Wire to First Bank,-{total}"
    for tab in (
        Tab(client, loan, do="add").save(date=day, amount=total),
        Tab(client, loan, add=f"{day}:{total}").save(),
        Tab(client, loan, do="import", **{"read-text": bank}),
    ):
        assert "Balance $0.00" in tab.text and "Paid off includes a premium of" in tab.text
        assert "The loan was paid off on" in tab.text


def test_a_lenders_history_gives_the_payoff_in_parts_and_no_premium_as_principal(client):
    parts = (
        "2026-01-20,Principal,250000\n2026-01-20,Interest,989.58\n2026-01-20,Prepayment fee,12500"
    )
    tab = Tab(client, PREMIUM, do="import", **{"read-text": f"Date,Description,Amount\n{parts}"})
    assert tab.paid == ["2026-01-20:263489.58"] and "premium of 12,500.00" in tab.text


def test_premiums_on_extras_count_and_are_named(client):
    whole = client.get(f"/api/v1/schedule?{PREMIUM}&extra=2026-06-15:250000").json()
    assert whole["total_premium"] == "12146.87"
    query = f"{PREMIUM}&premium_free=20&extra=2026-06-15:80000"
    cost = read(client, f"/cost?{query}")  # (80,000 − 20% of 250,000) × 5%
    assert "After $1,500.00 of prepayment premiums" in cost and "Required principal" in cost
    assert "beyond the 50,000.00" in read(client, f"/payoff?{query}&on=2026-06-01")
    assert "free 20% is used up" in read(client, f"/payoff?{query}&on=2026-07-01")
    offers = {"offer": [query, f"{B}&extra=2026-06-15:80000"]}
    first, _ = client.get("/api/v1/compare", offers).json()["offers"]
    assert first["premium"] == first["difference"] == first["causes"]["premium"] == "1500.00"
    assert "includes $1,500.00 of premiums on its extra" in client.get("/compare", offers).text


@pytest.mark.parametrize(
    "fields",
    [
        "renewal=2036-01-01:2041-01-01",
        "payment_change=2027-01-01:4000&payment_change=2028-01-01:0&payment_change=2028-04-01:resize",
        "payment_change=2026-02-01:interest",
        "principal_due=2027-01-01:10000:12",
        "rate_add=2026-01-01:4:2027-01-01",
        "opening_interest=270.11",
        "charge=2026-03-01:500",
        "premium=5&premium_free=10&extra=2026-06-15:80000",
        "term=90&term_unit=days",
        "term=90&term_unit=days&renewal=2026-04-01:2026-07-01",
        "paid=2026-02-01:2967.54&paid_through=2026-04-24&late_fee=5:10&late_rule=current",
    ],
)
def test_every_question_is_answered_or_refused_in_words(client, fields):
    query = f"{B.replace('&term=10', '') if 'days' in fields else B}&{fields}"
    for path in ("cost", "payoff", "payments", "compare", "coverage"):
        assert read(client, f"/{path}?{query}&income=2000000")
    for find in ("principal", "rate", "term"):
        page = client.get(f"/solve?{query}&find={find}", headers=HTMX)
        assert page.context["problems"] or page.context["solved"]
        reply = client.get(f"/api/v1/solve?{query}&find={find}&payment=260000")
        assert reply.status_code in (200, 422)
