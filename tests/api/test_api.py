import re

import pytest

from tests.loans import PUBLISHED, QUERY_A


def get(client, route, query):
    return client.get(f"/api/v1/{route}?{query}")


def test_schedule(client):
    found = get(client, "schedule", QUERY_A).json()
    rows, warnings = found.pop("rows"), found.pop("warnings")
    assert found == {
        "payment": "5551.03",
        "final_payment": "9083.14",
        "total_principal": "500000.00",
        "total_interest": "169655.71",
        "total_paid": "669655.71",
        "total_premium": "0.00",
        "apr": "6.085",
        "escrow": "0.00",
        "currency": "USD",
    }
    assert rows[0] == {
        "number": 1,
        "date": "2023-02-01",
        "days": 31,
        "rate": "6",
        "payment": "5551.03",
        "interest": "2583.33",
        "principal": "2967.70",
        "extra": "0.00",
        "balance": "497032.30",
    }
    assert (len(rows), len(warnings)) == (120, 1)


@pytest.mark.parametrize("case", PUBLISHED, ids=lambda case: case["id"])
def test_published_loan(client, case):
    found = client.get("/api/v1/schedule", case["loan"]).json()
    for key, expected in case["expected"].items():
        number, _, name = key.rpartition(".")
        assert (found["rows"][int(number) - 1] if number else found)[name] == expected


@pytest.mark.parametrize(
    ("more", "field"),
    [
        ("colour=red", "colour"),
        ("rate=7", "rate"),
        ("month_end=maybe", "month_end"),
        ("extra=2050-01-01:5", "extra"),
        ("extra=2025-01-01", "extra"),
        ("extra=::", "extra"),
        ("rate_change=2025-01-01:5:keep:more", "rate_change"),
        ("extra_date=2025-01-01&extra_amount=5", "extra_date"),
        ("premium=500", "premium"),
    ],
)
def test_bad_input_is_a_422_that_names_the_field(client, more, field):
    response = get(client, "schedule", f"{QUERY_A}&{more}")
    assert response.status_code == 422
    assert response.json()["errors"][field][0]


def test_every_missing_field_is_named(client):
    assert set(get(client, "schedule", "").json()["errors"]) == {
        "principal",
        "rate",
        "term",
        "start",
    }


def test_compare(client):
    other = QUERY_A.replace("rate=6", "rate=6.05&day_count=actual/365")
    found = client.get("/api/v1/compare", {"offer": [QUERY_A, f"name=B&{other}"]}).json()
    assert found["cheapest"] == 1
    assert [offer["difference"] for offer in found["offers"]] == ["1942.69", "0.00"]
    assert found["offers"][0]["cost"] == "169655.71"


@pytest.mark.parametrize(
    "offers", [[], [QUERY_A], [QUERY_A, "rate=6"], [QUERY_A, f"{QUERY_A}&x=1"]]
)
def test_bad_offers(client, offers):
    response = client.get("/api/v1/compare", {"offer": offers})
    assert (response.status_code, list(response.json()["errors"])) == (422, ["offer"])


def test_payoff(client):
    assert get(client, "payoff", f"{QUERY_A}&premium=5,4,3,2,1&on=2025-06-16").json() == {
        "principal": "406011.64",
        "accrued_interest": "1015.03",
        "premium": "12180.35",
        "total": "419207.02",
        "per_diem": "67.67",
    }


def test_solve(client):
    found = get(
        client, "solve", "find=rate&payment=5551.03&" + QUERY_A.replace("rate=6&", "")
    ).json()
    assert (found["rate"], found["exact"], found["query"]) == ("6", True, QUERY_A)


def test_coverage(client):
    first = get(client, "coverage", f"{QUERY_A}&income=100k&coverage=1.25x").json()["years"][0]
    assert (first["debt_service"], first["coverage"]) == ("66612.36", "1.50")


def test_the_docs_load_nothing_from_outside_and_their_examples_work(client):
    page = client.get("/api/v1/docs").text
    assert not re.search(r'(src|href)="(https?:)?//', page)
    examples = re.findall(r'Try it: <a href="([^"]+)"', page)
    assert len(examples) >= 5
    assert {client.get(url.replace("&amp;", "&")).status_code for url in examples} == {200}
    spec = client.get("/api/v1/openapi.json").json()
    assert "day_count" in [
        p["name"] for p in spec["paths"]["/api/v1/schedule"]["get"]["parameters"]
    ]
