"""What the page of the debt schedule says."""

from datetime import date

import pytest

from calculator.hosting import queue
from calculator.hosting.costs import Size
from calculator.loan import links
from calculator.models import Scenario
from calculator.my_loans import company as limits
from calculator.my_loans.company import Company, Holding
from engine import amortize
from tests.loans import LOAN_A
from tests.my_loans.company import BULLET, EVEN, LINE, ON, add, load, table
from tests.seeded import seeded_loans


def test_the_debt_schedule_has_the_columns_of_form_2202_and_the_rate(company):
    head, bridge, warehouse, line, total = table(company.get(f"/loans?{ON}"), "debts")
    assert dict(zip(head, warehouse, strict=True)) == {
        "Name of creditor": "First Bank Warehouse",
        "Original amount": "120,000.00",
        "Original date": "Jan 1, 2024",
        "Current balance": "109,000.00",
        "Current or delinquent": "Current",
        "Maturity date": "Jan 1, 2034",
        "Rate": "6% fixed",
        "Payment amount": "1,545.00 monthly",
        "How secured": "The building",
    }
    assert bridge[5] == "Jul 1, 2025 balloon 50,500.00"
    assert [line[n] for n in (1, 3, 6)] == [
        "100,000.00",
        "40,000.00 60,000 unused",
        "8.5% Prime + 1%",
    ]
    # (109 × 6 + 50 × 12 + 40 × 8.5) ÷ 199
    assert [total[n] for n in (1, 3, 6)] == ["270,000.00", "199,000.00", "8.01% average"]


def test_the_year_end_tables_foot(company):
    page = company.get(f"/loans?{ON}")
    assert " ".join(table(page, "rollforward")[-1]) == (
        "Total 50,000.00 180,000.00 31,000.00 199,000.00 62,000.00 137,000.00"
    )
    assert " ".join(table(page, "maturities")[-1]) == (
        "Total 62,000.00 12,000.00 52,000.00 12,000.00 12,000.00 49,000.00 199,000.00"
    )
    assert table(page, "interest")[1][1:] == ["500.00", "6,000.00", "6,000.00", "500.00"]
    months = table(page, "by_month")
    assert (len(months), months[7][:2]) == (14, ["Jul 2025 (balloon)", "51,000.00"])
    assert months[-1] == table(page, "by_loan")[-1] and months[-1][1] == "62,000.00"
    assert "Jul 1, 2025: a balloon of $50,500.00 on Bridge (Second Bank)" in page.text


def test_the_footnote_describes_each_loan_beside_the_year_before(company):
    head, bridge, warehouse, line, *totals = table(company.get(f"/loans?{ON}"), "footnote")
    assert head[1:] == ["Dec 31, 2024", "Dec 31, 2023"]
    assert bridge[0] == (
        "Note payable to Second Bank (Bridge), with interest at 12% paid monthly, maturing on "
        "Jul 1, 2025 with a final payment of $50,500.00; unsecured"
    )
    assert "installments of $1,000.00 plus interest at 6%, maturing" in warehouse[0]
    assert "Credit line of $100,000" in line[0] and "Prime + 1% (8.5% on Dec 31, 2024)" in line[0]
    assert totals == [
        ["Total debt", "199,000.00", "50,000.00"],
        ["Less current portion", "(62,000.00)", "0.00"],
        ["Long-term debt", "137,000.00", "50,000.00"],
    ]


def test_fees_not_yet_amortized_are_taken_from_the_long_term_debt(owner):
    # OpenStax, Principles of Accounting: carried at 93,226 after a year.
    terms = "principal=100000&rate=5&term=5&start=2024-01-01&frequency=annual&day_count=30/360"
    add(owner, f"{terms}&payment_method=interest_only&fees=8200")
    label, carried, _ = table(owner.get(f"/loans?{ON}"), "footnote")[-1]
    assert (label, round(float(carried.replace(",", "")))) == ("Long-term debt, net", 93_226)


def test_each_currency_has_its_own_totals(company):
    add(company, f"{BULLET}&currency=EUR&purpose=Abroad")
    page = company.get(f"/loans?{ON}")
    assert [table(page, "debts", n)[-1][3] for n in (0, 1)] == ["199,000.00", "50,000.00"]
    assert "€50,000.00" in page.text and "249,000" not in page.html


def test_a_history_decides_whether_a_loan_is_delinquent(owner):
    add(owner, f"{EVEN}&paid=2024-02-01:1600&paid_through=2024-03-31")
    page = owner.get("/loans?on=3/31/2024")
    assert table(page, "debts")[1][3:5] == ["119,000.00", "Delinquent 1,595.00 past due"]
    assert "Rollforward, Jan 1, 2024 to Mar 31, 2024" in page.text
    assert "stop before" not in page.text and "stop before Dec 31" in owner.get(f"/loans?{ON}").text


def test_loans_outside_the_year_are_named_and_not_counted(company):
    assert (
        "Warehouse (First Bank) starts on Jan 1, 2024" in company.get("/loans?on=2023-12-31").text
    )
    repaid = company.get("/loans?on=2025-12-31")
    assert (len(table(repaid, "debts")), len(table(repaid, "rollforward"))) == (4, 5)
    assert (
        "Bridge (Second Bank) was repaid on Jul 1, 2025" in company.get("/loans?on=2026-01-01").text
    )
    assert "No loan was owed" in company.get("/loans?on=1900-01-01").text


def test_a_bad_date_is_explained_and_shows_no_figures(company):
    page = company.get("/loans?on=2/30/2024")
    assert "no such date" in page.text and page.value("on") == "2/30/2024"
    assert "Total debt" not in page.text


@pytest.mark.parametrize(
    ("today", "month", "opens_on"),
    [
        ("2025-03-10", 12, "2024-12-31"),
        ("2025-12-05", 12, "2025-12-31"),
        ("2025-07-01", 6, "2025-06-30"),
        ("2023-03-10", 12, "2023-12-31"),
    ],
)
def test_it_opens_on_the_year_that_is_being_closed(today, month, opens_on):
    held = Company("", month, [Holding("", "A", amortize(LOAN_A))])
    assert str(held.usual_day(date.fromisoformat(today))) == opens_on


def test_a_loan_that_cannot_be_calculated_is_never_left_out_unseen(company):
    load(company, {"name": "On SOFR", "inputs": LINE.replace("prime", "sofr")})
    page = company.get(f"/loans?{ON}")
    assert "“On SOFR” cannot be calculated, so the totals leave it out" in page.text
    assert "haven’t been downloaded" in page.text
    assert table(page, "debts")[-1][3] == "199,000.00"
    assert company.get("/loans/journal").status == 422


def test_a_loan_saved_with_older_rates_can_take_the_latest(owner):
    add(owner, LINE.replace("2026-06-30", "2024-06-30"))
    assert "Newer index rates" not in owner.get("/loans?on=2024-06-30").text
    stale = owner.get(f"/loans?{ON}")
    assert table(stale, "debts")[1][6] == "9.5% Prime + 1%"
    fresh = owner.press(stale, "Use the latest rates")
    assert table(fresh, "debts")[1][6] == "8.5% Prime + 1%" and "Newer index" not in fresh.text


def test_the_sample_company_needs_no_loans_and_stores_nothing(owner):
    page = owner.press(owner.get("/loans"), "Try a sample company")
    assert len(table(page, "debts")) == 5
    files = [owner.press(page, label) for label in ("Excel", "PDF", "Download the entries")]
    assert [file.status for file in files] == [200] * 3 and not Scenario.objects.exists()


@pytest.mark.parametrize(("limit", "most"), [("MOST_LOANS", 2), ("MOST_ROWS", 150)])
def test_past_a_limit_loans_can_be_taken_out(company, monkeypatch, limit, most):
    monkeypatch.setattr(limits, limit, most)
    page = company.get("/loans")
    assert "Take some off" in page.text and company.get("/loans.pdf").status == 422
    key = Scenario.objects.get(purpose="Warehouse").key
    assert "Total debt" in company.press(page, "Take off the checked loans", key=key).text


@pytest.mark.parametrize("address", ["/loans", "/loans.xlsx", "/loans.pdf", "/loans/journal"])
def test_the_saved_loans_decide_the_place_in_the_queue(company, monkeypatch, address):
    sizes = []
    monkeypatch.setattr(queue.QUEUE, "turn", lambda size, _: sizes.append(size) or memoryview(b""))
    company.get(address)
    assert sizes == [Size.SMALL] * address.endswith("pdf")
    century = "principal=1000&rate=1&term=100&start=2024-01-01&frequency=weekly"
    load(company, *({"name": f"Long {n}", "inputs": century} for n in range(3)))
    company.get(f"{address}?{ON}&to=2024-12-31")
    assert sizes[-1] == Size.LARGE


def test_loans_with_every_feature_make_a_page_and_both_files(owner):
    loans = seeded_loans(24, seed=5)
    load(owner, *({"name": f"L{n}", "inputs": links.loan_query(x)} for n, x in enumerate(loans)))
    for loan in loans[:3]:
        on = loan.due_date(2)
        page = owner.get(f"/loans?on={on}")
        assert "cannot be calculated" not in page.text
        assert table(page, "debts")[-1][3] == table(page, "maturities")[-1][-1]
        assert {owner.get(f"/loans.{kind}?on={on}").status for kind in ("xlsx", "pdf")} == {200}
