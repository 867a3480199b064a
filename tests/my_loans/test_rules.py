"""The accounting rules, as the debt schedule shows them."""

import io
import re
from dataclasses import replace
from datetime import date, timedelta

import openpyxl
import pytest

from calculator.my_loans import chart, loan_sheets, report, tables
from calculator.my_loans.company import Company, Holding
from engine import LoanError, amortize
from engine.books.position import month_end
from engine.terms.as_of import as_it_stood
from tests.books.readers import entries
from tests.books.stories import BALLOON, BRIDGE, IDLE_LINE, MATURED, PAID_OFF, RENEWAL, STATEMENT
from tests.exports.files import sheets
from tests.loans import LOAN_A, QUERY_A
from tests.my_loans.company import BULLET, EVEN, ON, add, load, table
from tests.seeded import EVERY_FEATURE, seeded_loans

END = "on=2025-12-31"


def part_of(loan, on):
    (part,) = report.build(Company("", 12, [Holding("", "A", amortize(loan))]), on).parts
    return part


def test_a_matured_loan_is_owed_current_and_accruing_years_later(owner):
    add(owner, MATURED)
    page = owner.get("/loans?on=2028-12-31")
    row = table(page, "debts")[1]
    assert (row[3], row[4][:10], row[5]) == (
        "500,000.00",
        "Delinquent",
        "Oct 1, 2025 matured, unpaid",
    )
    assert table(page, "rollforward")[1][-3:] == ["500,000.00", "500,000.00", "0.00"]
    assert table(page, "interest")[1][2] == "30,000.00"
    assert "which matured on Oct 1, 2025 and is unpaid" in page.text
    assert "assumed to be made" not in page.text
    plot = chart.plot(
        part_of(replace(LOAN_A, term=1, paid_through="2024-02-01"), date(2028, 12, 31))
    )
    assert set(plot.totals) == {500_000}


def test_the_footnote_has_no_negative_debt(owner):
    add(owner, BRIDGE)
    add(owner, IDLE_LINE)
    page = owner.get(f"/loans?{END}")
    *_, total, costs, current, long_term = table(page, "footnote")
    deducted = [float(row[1].strip("()").replace(",", "")) for row in (costs, current)]
    assert (total[1], sum(deducted), long_term[1]) == ("2,000,000.00", 2_000_000, "0.00")
    assert "Issuance costs of 1,767.12 exceed" in page.text


def test_a_payoffs_loss_is_in_the_tables_and_the_api(owner, client):
    add(owner, PAID_OFF)
    page = owner.get(f"/loans?{END}")
    assert table(page, "loss")[-1] == ["Total", "2,000.00", "1,800.00", "3,800.00"]
    assert "The loss on extinguishment of debt was 3,800.00" in page.text
    reply = client.get("/api/v1/debt-schedule", {"loan": PAID_OFF, "on": "2025-12-31"}).json()
    assert reply["loans"][0]["extinguishment_loss"] == "3800.00"


def test_a_statements_balance_is_not_borrowed(owner):
    add(owner, STATEMENT)
    page = owner.get(f"/loans?{END}")
    assert table(page, "rollforward")[1][1:5] == ["200,000.00", "0.00", "0.00", "200,000.00"]
    assert "cannot be found from a later statement" in owner.get(f"/loans?{ON}").text


@pytest.mark.parametrize(
    ("query", "on", "words"),
    [
        (
            f"{BALLOON}&{RENEWAL}",
            "2025-12-31",
            "3,715.41 including interest at 4.25%, maturing on Jun 1, 2026",
        ),
        (
            f"{BALLOON}&{RENEWAL}",
            "2026-12-31",
            "4,483.97 including interest at 7.1%, maturing on Jun 1, 2031",
        ),
        (f"{QUERY_A}&payment_change=2025-02-01:6500", "2025-12-31", "installments of $6,500.00"),
        (
            f"{QUERY_A}&payment_change=2024-04-01:interest&payment_change=2024-10-01:resize",
            "2024-06-30",
            "6% paid monthly, then due in installments of principal and interest from Oct 1, 2024",
        ),
        (
            f"{QUERY_A}&rate_add=2024-03-11:4",
            "2024-12-31",
            "6% plus 4 points (10% on Dec 31, 2024)",
        ),
        (
            f"{BULLET}&principal_due=2024-01-01:5000:12",
            "2024-12-31",
            "plus $5,000.00 of principal every 12 months",
        ),
        # OpenStax, Principles of Accounting: a 5% bond sold at 91,800 yields 7%.
        (
            "principal=100000&rate=5&term=5&start=2024-01-01&frequency=annual&day_count=30/360&payment_method=interest_only&fees=8200",
            "2024-12-31",
            "; effective rate 7%",
        ),
    ],
)
def test_the_footnote_gives_the_terms_in_force(owner, query, on, words):
    add(owner, query)
    assert words in table(owner.get(f"/loans?on={on}"), "footnote")[1][0]


def test_occasional_required_principal_is_no_part_of_the_regular_payment(owner):
    add(owner, f"{QUERY_A}&principal_due=2025-01-01:10000:12")
    assert table(owner.get(f"/loans?{ON}"), "debts")[1][7] == "5,551.03 monthly"


def test_a_loan_not_yet_drawn_is_not_called_repaid(owner):
    add(owner, "principal=0&rate=7&term=5&start=2024-10-01&draw=2025-02-10:90000")
    assert table(owner.get(f"/loans?{ON}"), "debts")[1][3:5] == ["0.00", "Current"]


def test_the_maturity_is_the_notes_and_the_early_payoff_a_second_fact(owner):
    add(owner, f"{EVEN}&extra=2026-03-01:200000")
    page = owner.get(f"/loans?{ON}")
    assert table(page, "debts")[1][5] == "Jan 1, 2034"
    assert "With its extra payments, it is repaid on Mar 1, 2026" in page.text


def test_nothing_entered_later_changes_a_closed_period():
    compared = 0
    for loan in seeded_loans(60, seed=22, longest=6, features=EVERY_FEATURE):
        on = month_end(loan.due_date(2))
        if on >= min(loan.first_maturity, amortize(loan).rows[-1].date):
            continue
        try:
            # Fees are spread over planned draws, so those stay.
            then = replace(as_it_stood(loan, on), draws=loan.draws)
            later = replace(loan, extras=[*loan.extras, f"{on + timedelta(9)}:100"])
            before, after = (tables.all_of(part_of(each, on)) for each in (then, later))
        except LoanError:
            continue
        if loan.day_count.startswith("periodic") and loan.as_paid_through:
            # These count whole periods back from the next payment, so its date moves the accrual.
            del before["interest"], after["interest"]
        assert before == after, loan
        compared += 1
    assert compared > 25


def test_each_loan_has_a_sheet_whose_name_excel_takes(owner):
    names = ["Footnote", "history", "'a/b:c?[d]*'", "x" * 40 + "1", "X" * 40 + "2", "🚚" * 20, "?"]
    load(owner, *({"name": name, "inputs": EVEN} for name in names))
    content = owner.get(f"/loans.xlsx?{ON}").content
    found = openpyxl.load_workbook(io.BytesIO(content)).sheetnames[7:]
    assert sorted(name.lower() for name in found) == sorted(
        ["footnote (2)", "history (2)", "a b c d", "x" * 31, "x" * 27 + " (2)", "🚚" * 15, "loan"]
    )
    rows = [row[:7] for row in sheets(content)["Loan"]]
    assert [date(2024, 2, 1), 1, 0.06, 1600, 600, 1000, 119_000] in rows
    assert sum(isinstance(row[0], date) for row in rows) == 1 + 120


def test_a_very_large_workbook_lists_two_years_of_each_loan(owner, monkeypatch):
    monkeypatch.setattr(loan_sheets, "MOST_ROWS", 100)
    load(owner, {"name": "Even", "inputs": EVEN})
    rows = sheets(owner.get(f"/loans.xlsx?{ON}").content)["Even"]
    assert sum(isinstance(row[0], date) for row in rows) == 1 + 23


def test_the_pages_journal_books_the_pages_expense(company):
    page = company.get(f"/loans?{ON}")
    ticked = dict.fromkeys(("accruals", "fee_amortization"), "true")
    for name in ticked:
        assert re.search(rf'name="{name}"[^>]*checked', page.html)
    net = sum(
        amount
        for _, _, lines in entries(
            "qbo", company.press(page, "Download the entries", **ticked).content
        )
        for account, amount in lines
        if account == "Interest Expense"
    )
    assert f"{net:,}" == table(page, "interest")[-1][2]
