"""How the debt schedule grows with the number of loans, from the database to the answer."""

import json
import time
from functools import partial

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from calculator.hosting import database
from calculator.my_loans.company import MOST_LOANS, MOST_ROWS
from tests.benchmarks.timing import growth

ON = "2025-12-31"
ADDRESSES = {
    "page": "/loans",
    "Excel": "/loans.xlsx",
    "PDF": "/loans.pdf",
    "journal": "/loans/journal",
    "API": "/api/v1/debt-schedule",
}
KINDS = (
    "rate=6&term=10&amortization=25&fees=4000",
    "rate=7.5&term=7&day_count=30/360&escrow=300",
    "index=prime&margin=1&term=5&index_through=2025-12-31",
    "rate=8&term=5&payment_method=interest_only&commitment=900000&draw=2024-06-03:50000",
    "rate=5&term=20&paid=2024-02-01:2000&paid=2024-03-05:2500&late_fee=5:10",
)


def _usual(count):
    return [
        f"principal={300_000 + n}&start=2023-{n % 12 + 1:02}-{n % 28 + 1:02}&{KINDS[n % 5]}"
        for n in range(count)
    ]


def _holder(queries):
    """What asks for an address as a browser that holds these loans."""
    client = Client(HTTP_HOST="localhost")
    loans = [
        {"name": f"Loan {n}", "kind": "loan", "inputs": query, "my_loan": True, "lender": "Bank"}
        for n, query in enumerate(queries)
    ]
    file = json.dumps({"application": "bankersyear", "format": 2, "scenarios": loans}).encode()
    client.get("/scenarios")
    loaded = client.post("/scenarios/load", {"file": SimpleUploadedFile("loans.json", file)})
    assert loaded.status_code == 302

    def ask(address):
        fields = {"loan": queries} if "api" in address else {"from": "2025-01-01", "to": ON}
        response = client.get(address, {"on": ON, **fields})
        assert response.status_code == 200 and b"cannot be calculated" not in response.content

    return ask


def measure():
    database.prepare()
    few, many = _holder(_usual(20)), _holder(_usual(200))
    for kind, address in ADDRESSES.items():
        few(address)
        jobs = partial(few, address), partial(many, address)
        yield from growth(f"The debt schedule, {kind}, 200 loans against 20", *jobs, rounds=10)
    terms = f"rate=6&term={MOST_ROWS // MOST_LOANS}&term_unit=payments&start=2020-01-01&fees=900"
    fullest = _holder([f"principal={300_000 + n}&{terms}" for n in range(MOST_LOANS)])
    for kind, address in ADDRESSES.items():
        began = time.process_time()
        fullest(address)
        yield f"The most loans and payments, {kind}: seconds", time.process_time() - began, None
