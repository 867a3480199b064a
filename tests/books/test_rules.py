"""The accounting rules, as the Books tab, its API and its journals show them."""

import html
import re
from collections import Counter
from decimal import Decimal

import pytest

from tests.books.readers import READERS, entries
from tests.books.stories import BRIDGE, IDLE_LINE, MATURED, PAID_OFF, STATEMENT
from tests.loans import QUERY_A


def year(client, query, number):
    years = client.get(f"/api/v1/year-end?{query}&fiscal_year={number}").json()["years"]
    return next(each for each in years if each["end"].startswith(str(number)))


def posted(client, address, kind="qbo"):
    net = Counter()
    for _, _, lines in entries(kind, client.get(address).content):
        for account, amount in lines:
            net[account] += amount
    return net


def test_a_payoff_is_a_loss_on_extinguishment(client):
    found = year(client, PAID_OFF, 2025)
    # Half of the fees are left after 18 of 36 months.
    assert [found[name] for name in ("premiums_paid", "fees_written_off")] == ["2000.00", "1800.00"]
    assert (found["extinguishment_loss"], found["fee_amortization"]) == ("3800.00", "600.00")
    page = client.get(f"/year-end?{PAID_OFF}&fiscal_year=2025").text
    assert "Loss on extinguishment" in page and "$3,800.00" in page
    options = "fee_amortization=true&account_extinguishment=Other:Loss"
    net = posted(client, f"/journal?{PAID_OFF}&{options}")
    assert (net["Other:Loss"], net["Unamortized Loan Fees"]) == (3800, 0)


def test_fees_come_off_the_current_portion_and_then_are_an_asset(client):
    bridge = year(client, BRIDGE, 2025)
    assert (bridge["fees_off_long_term"], bridge["fee_asset"]) == ("0.00", "0.00")
    assert bridge["fees_off_current"] == bridge["unamortized_fees"] != "0.00"
    line = year(client, IDLE_LINE, 2025)
    assert (line["fee_asset"], line["carrying_amount"]) == ("1767.12", "0.00")
    page = client.get(f"/year-end?{IDLE_LINE}&fiscal_year=2025").text
    assert "The 1,767.12 beyond the balance is an asset" in page


@pytest.mark.parametrize("path", ["/year-end", "/api/v1/year-end"])
def test_the_notes_tell_of_later_extras_and_stepped_rates(client, path):
    assert "principal_due" in client.get(f"{path}?{QUERY_A}&extra=2026-06-15:100000").text
    for fees in ("", "&fees=900"):
        assert "not leveled" in client.get(f"{path}?{QUERY_A}&rate_change=2025-01-01:7{fees}").text
    plain = client.get(f"{path}?{QUERY_A}").text
    assert "not leveled" not in plain and "leave out extra" not in plain


def test_a_matured_loan_is_owed_and_accrues_in_a_later_year(client):
    found = year(client, MATURED, 2040)
    assert (found["balance"], found["current_portion"]) == ("500000.00", "500000.00")
    assert (found["interest_expense"], found["principal_paid"]) == ("30000.00", "0.00")
    page = client.get(f"/year-end?{MATURED}&fiscal_year=2040").text
    assert "matured on Oct 1, 2025 and is not repaid" in page and "$30,000.00" in page


@pytest.mark.parametrize("kind", READERS)
@pytest.mark.parametrize("dates", ["from=2028-01-01&to=2028-12-31", "from=2028-01-01"])
def test_no_journal_repays_a_matured_loan(client, kind, dates):
    accounts = "account_interest=437&account_bank=855&entry_style=full"
    address = f"/journal?{MATURED}&format={kind}&accruals=true&{accounts}&{dates}"
    lines = [
        line
        for day, _, lines in entries(kind, client.get(address).content)
        if day.year == 2028
        for line in lines
    ]
    assert sum(amount for account, amount in lines if account.endswith("437")) == 30_000
    assert not any(account.endswith("855") for account, _ in lines)


def test_a_statement_is_an_opening_balance(client):
    assert year(client, STATEMENT, 2025)["interest_expense"] == "6000.00"
    net = posted(client, f"/journal?{STATEMENT}&accruals=true&to=2025-12-31")
    # Five payments of 1,000, and the interest that was waiting.
    assert (net["Checking"], net["Interest Expense"], net["Notes Payable"]) == (-5270, 6000, 0)
    page = client.get(f"/year-end?{STATEMENT}&view=entries&from=2025-01-01").text
    assert "should already show $200,000.00 owed on Jul 1, 2025" in page


def test_a_lenders_fee_is_not_called_a_late_charge(client):
    query = f"{QUERY_A}&paid=2023-02-01:5551.03&charge=2023-02-01:250"
    assert "Lender’s fees" in client.get(f"/export.csv?{query}&table=cash").text


def test_the_tabs_file_books_its_expense_unless_a_box_is_cleared(client):
    def from_the_tab(more=""):
        page = client.get(f"/year-end?{QUERY_A}&fees=7500&view=entries&from=2023-01-01{more}").text
        return posted(client, html.unescape(re.search(r'href="(/journal\?[^"]*)"', page)[1]))

    expense, paid = Decimal("29381.09"), Decimal("26973.88")
    net = from_the_tab()
    assert (net["Interest Expense"], net["Loan Fee Amortization"]) == (expense, Decimal("1166.82"))
    assert from_the_tab("&boxes_shown=true")["Interest Expense"] == paid
    assert posted(client, f"/journal?{QUERY_A}&to=2023-12-31")["Interest Expense"] == paid
