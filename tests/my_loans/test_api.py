"""GET /api/v1/debt-schedule"""

import pytest

from calculator.loan import links
from calculator.my_loans import company
from tests.my_loans.company import BULLET, EVEN, LINE, THREE
from tests.seeded import seeded_loans


@pytest.fixture
def ask(client, db):
    def get(loans, on="2024-12-31", **more):
        return client.get("/api/v1/debt-schedule", {"loan": loans, "on": on, **more})

    return get


def test_it_gives_each_loan_and_the_totals(ask):
    reply = ask(THREE).json()
    assert (reply["balance"], reply["current_portion"]) == ("199000.00", "62000.00")
    assert reply["maturities"][2::3] == [
        {"end": "2027-12-31", "principal": "52000.00"},
        {"end": None, "principal": "49000.00"},
    ]
    even, bullet, line = reply["loans"]
    assert (even["lender"], even["payment"], even["balloon"]) == ("First Bank", "1545.00", None)
    assert bullet["balloon"] == {"date": "2025-07-01", "amount": "50500.00"}
    assert (line["original_amount"], line["rate"]) == ("100000.00", "8.5")
    assert list(line["rollforward"].values()) == [
        "0.00",
        "60000.00",
        "0.00",
        "20000.00",
        "40000.00",
    ]


def test_loans_in_two_currencies_have_no_single_total(ask):
    reply = ask([EVEN, f"{BULLET}&currency=EUR", f"http://localhost/?{LINE}"]).json()
    assert [reply[name] for name in ("balance", "current_portion", "maturities")] == [None] * 3
    totals = {each["currency"]: each["balance"] for each in reply["currencies"]}
    assert totals == {"USD": "149000.00", "EUR": "50000.00"}


def test_it_agrees_with_each_loans_year_end(ask, client):
    for loan in seeded_loans(20, seed=3):
        query = links.loan_query(loan)
        own = client.get(f"/api/v1/year-end?{query}&year_end_month=9").json()
        (found,) = ask([query], own["year_end"], year_end_month=9).json()["loans"]
        shared = found.keys() & own["years"][0].keys()
        assert len(shared) >= 6 and all(found[name] == own["years"][0][name] for name in shared)
        assert found["maturities"] == own["maturities"]


@pytest.mark.parametrize(
    ("loans", "more", "field", "message"),
    [
        ([], {}, "loan", "Give 1 to 500 loans"),
        ([EVEN] * 501, {}, "loan", "this has 501"),
        ([EVEN, f"{EVEN}&rte=6"], {}, "loan", "Loan 2, rte: There is no such field."),
        ([EVEN.replace("term=10", "")], {}, "loan", "Loan 1, term:"),
        ([EVEN] * 3, {}, "loan", "loan 3 passes that"),
        ([EVEN], {"on": ""}, "on", "Give the date"),
        ([EVEN], {"date": "2024-12-31"}, "date", "no such field"),
    ],
)
def test_bad_input_is_refused_with_its_place(ask, monkeypatch, loans, more, field, message):
    monkeypatch.setattr(company, "MOST_ROWS", 300)
    reply = ask(loans, **more)
    assert reply.status_code == 422 and message in reply.json()["errors"][field][0]
