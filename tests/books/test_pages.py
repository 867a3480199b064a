"""The Books tab's views, /journal, and the fees in the API and the downloads."""

import csv
import html
import re
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.test import Client
from hypothesis import given, settings
from hypothesis import strategies as st

from calculator.books.forms import BooksForm
from calculator.books.journals.accounts import FIELDS, ROLES
from calculator.books.journals.formats import FORMATS
from calculator.loan.form.form import LoanForm
from tests.books.readers import entries
from tests.loans import QUERY_A
from tests.scenarios.visitor import Visitor
from tests.server import ROOT
from tests.web.any_input import SMALL, texts

BOND = (
    "principal=100000&rate=5&term=5&start=2023-01-01&frequency=annual&day_count=30/360"
    "&payment_method=interest_only&fees=8200"
)
CARRIED = [93_226, 94_752, 96_384, 98_131]


@pytest.fixture(autouse=True)
def march_2025(monkeypatch):
    monkeypatch.setattr(
        "calculator.hosting.today.now", lambda: datetime(2025, 3, 9, 18, tzinfo=UTC)
    )


def downloaded(client, page, kind="qbo"):
    address = html.unescape(re.search(r'href="(/journal\?[^"]*)"', page)[1])
    return entries(kind, client.get(address).content)


def test_the_fees_are_in_the_api_and_every_download(client):
    found = client.get(f"/api/v1/year-end?{BOND}").json()
    assert [round(Decimal(year["carrying_amount"])) for year in found["years"][:4]] == CARRIED
    assert sum(Decimal(month["fee_amortization"]) for month in found["months"]) == 8200
    assert round(Decimal(found["effective_rate"]), 2) == 7
    rows = list(csv.DictReader(client.get(f"/export.csv?{BOND}&table=fees").text.splitlines()))
    assert [round(Decimal(row["Carrying amount"])) for row in rows[:4]] == CARRIED
    assert client.get(f"/export.csv?{BOND}&table=fees_by_month").text.count("\n") == 62
    assert "94,75" in client.get(f"/year-end?{BOND}").text


def test_capitalized_interest_has_a_table_of_its_own(client):
    query = f"{QUERY_A}&skip=2023-02-01"
    assert "Cash paid and interest capitalized" in client.get(f"/year-end?{query}").text
    assert "Cash paid" not in client.get(f"/year-end?{QUERY_A}").text
    first = next(csv.DictReader(client.get(f"/export.csv?{query}&table=cash").text.splitlines()))
    # 500,000 × 6% × 31 ÷ 360
    assert first["Interest capitalized"] == "2583.33"


def test_the_tab_opens_on_this_fiscal_year_and_its_file_has_what_it_shows(client):
    page = client.get(
        f"/year-end?{QUERY_A}&view=entries&year_end_month=6&name=Van&accruals=false"
    ).text
    assert "12 entries, Jul 1, 2024 to Jun 30, 2025" in page
    assert "Entries after Mar 9, 2025 are for payments not yet made" in page
    found = downloaded(client, page)
    assert [memo for _, memo, _ in found] == [f"Payment {n} - Van" for n in range(18, 30)]


def test_the_tab_says_what_its_entries_take_for_granted(client):
    query = f"{QUERY_A}&view=entries&from=2024-01-01&accruals=1&current_portion=1&format=xero"
    page = client.get(f"/year-end?{query}&account_loan=2700&entry_style=full").text
    assert "reverses the accrual of Dec 31, 2023" in page and "starts from $39,276.86" in page
    assert (
        "These codes are only examples: 437, 805, 855, 895." in page and "clearing account" in page
    )


def test_only_the_open_views_inputs_are_read(client):
    query = f"/year-end?{QUERY_A}&fiscal_year=1990&match_balance=x"
    assert "Not calculated" not in client.get(f"{query}&view=entries").text
    assert "Not calculated" not in client.get(f"/year-end?{QUERY_A}&format=x&to=y").text


def test_match_my_books_gives_one_entry(client):
    query = f"/year-end?{QUERY_A}&view=match&match_on=12/31/2023"
    assert "should show $465,912.55" in client.get(query).text
    assert "agree to the cent" in client.get(f"{query}&match_balance=465,912.55").text
    # 500,000 less 11 whole payments of 5,551.03
    page = client.get(f"{query}&match_balance=$438,938.67&format=ledger").text
    assert "$26,973.88 too little" in page and "since Feb 1, 2023" in page
    ((day, _, lines),) = downloaded(client, page, "ledger")
    assert day == date(2023, 12, 31) and dict(lines) == {
        "Expenses:Interest Expense": Decimal("26973.88"),
        "Liabilities:Notes Payable": Decimal("-26973.88"),
    }
    assert "Your books on Feb 28, 2025" in client.get(f"/year-end?{QUERY_A}&view=match").text


def test_names_stay_text_on_the_page_and_in_the_files_name(client):
    fields = {"name": '<b>"Café"/\r\n', "account_loan": "<script>x</script>", "view": "entries"}
    query = dict(pair.split("=") for pair in QUERY_A.split("&")) | fields
    page = client.get("/year-end", query).text
    assert "<script>x" not in page and "<bdi>&lt;script&gt;x" in page and '<b>"Caf' not in page
    disposition = client.get("/journal", query)["Content-Disposition"]
    assert disposition.endswith("b-Caf%C3%A9-journal-2023-01-01-to-2033-01-01.csv")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ("format=sage", "is not one of: qbo, iif, xero, beancount, ledger"),
        ("from=2024-02-01&to=2024-01-01", "cannot come before the first (Feb 1, 2024)"),
        ("from=2050-01-01", "No entry falls on these dates"),
        ("format=xero&account_loan=Notes+Payable", "Loan: Xero takes an account’s code"),
        ("match_balance=5", "needs both a date"),
        ("match_on=2023-01-05&match_balance=-5", "without the minus sign"),
        ("match_on=2023-01-05&match_balance=500000", "no entry is needed"),
        ("match_on=2020-01-05&match_balance=5", "The loan starts on Jan 1, 2023"),
    ],
)
def test_a_refusal_names_its_cause_and_leads_back(client, fields, message):
    response = client.get(f"/journal?{QUERY_A}&{fields}")
    assert response.status_code == 422 and message in response.text
    assert f"/year-end?{QUERY_A}&{fields}&view=" in html.unescape(response.text)


def test_a_saved_loan_keeps_its_accounts_from_other_browsers(db):
    owner, stranger = Visitor(), Visitor()
    form = owner.get(
        "/scenarios/new?kind=loan&accounts=account_loan%3DDebt%253AVan%26other%3Dx&inputs="
        + QUERY_A.replace("&", "%26")
    )
    key = owner.press(form, "Save", name="Van").path.rpartition("/")[2]
    for path in ("/journal", "/year-end"):
        address = f"{path}?{QUERY_A}&view=entries&scenario={key}"
        assert "Debt:Van" in owner.get(address).html and "- Van" in owner.get(address).html
        assert "Van" not in stranger.get(address).html


def test_the_manual_has_the_accounts_and_the_figures(client):
    text = (ROOT / "docs" / "books.md").read_text("utf-8")
    assert all(
        f"| `{FIELDS[a]}` | {role.name} | {role.code} |" in text for a, role in ROLES.items()
    )
    year = client.get(f"/api/v1/year-end?{QUERY_A}&fees=7500").json()["years"][0]
    del year["end"]
    assert all(f"| `{name}` | {Decimal(value):,} |" in text for name, value in year.items())


own = st.sampled_from(sorted(BooksForm.base_fields.keys() - LoanForm.base_fields.keys()))
chosen = st.fixed_dictionaries(
    {
        "view": st.sampled_from(["entries", "match"]),
        "format": st.sampled_from(list(FORMATS)),
        **dict.fromkeys(("accruals", "fee_amortization", "current_portion"), st.just("true")),
    }
)


@pytest.mark.slow
@settings(max_examples=40)
@given(chosen, st.dictionaries(own, texts, max_size=2))
def test_any_input_gets_an_answer_or_a_message(options, changed):
    assert Client().get("/year-end", SMALL | options | changed).status_code == 200
    assert Client().get("/journal", SMALL | options | changed).status_code in (200, 422)
