"""Our own schedules, sent back to the lender check."""

import csv
import io
from datetime import timedelta
from decimal import Decimal
from random import Random

import pytest
from django.http import QueryDict

from calculator.exports.tables import schedule_csv
from calculator.loan.links import loan_query
from engine import amortize
from tests.check.asking import api, export
from tests.lenders import START, delimited, months_after
from tests.seeded import seeded_loans

BASE = f"principal=250000&term=3&start={START}"
DAY = months_after(START, 6)
LATE = "&".join(
    f"paid={months_after(START, n) + timedelta(n * n % 7)}:7747.88" for n in (1, 2, 4, 5)
)
FIXED = [
    f"draw={DAY + timedelta(9)}:50000&commitment=400000&unused_fee=0.25",
    f"skip={DAY}:yearly",
    f"skip={DAY}&unpaid_interest=carry",
    f"first_payment={START}&residual=30000",
    f"extra={DAY + timedelta(6)}:30000:recast",
    "day_count=30/360&compounding=semiannual",
    "day_count=periodic/365&first_payment=2023-04-16",
    *(f"rounding={way}" for way in ("down", "whole", "per_diem")),
    *(f"{LATE}&late_fee=5:10&apply={way}" for way in ("received", "billed", "due")),
]
FLOATING = ["floor=9.5", "reprice=keep", "reset=3&lookback=5", "payment_method=interest_only"]


@pytest.mark.parametrize(
    "query",
    [
        *(f"{BASE}&rate=7.25&{more}" for more in FIXED),
        *(f"{BASE}&index=prime&margin=1.5&{more}" for more in FLOATING),
        f"principal=10000&rate=0&term=2&term_unit=payments&start={START}",
        f"principal=1&rate=0&term=5&start={START}",
    ],
    ids=lambda query: query.removeprefix(BASE)[-40:],
)
def test_an_export_with_each_new_field_matches(query):
    reply = api(export(query, "csv"))
    assert reply["verdict"] == "match"
    assert query.startswith(f"principal={Decimal(reply['loan']['principal']):.0f}&")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_no_mixed_export_is_accused_and_no_changed_interest_passes(seed):
    for loan in seeded_loans(10, seed):
        text = schedule_csv(amortize(loan))
        assert api(text)["verdict"] != "differs"
        assert api(text, **dict(QueryDict(loan_query(loan)).lists()))["verdict"] == "match"
        titles, *rows = csv.reader(io.StringIO(text))
        column = titles.index("Interest")
        row = Random(seed).choice([row for row in rows if Decimal(row[column])])
        row[column] = Decimal(row[column]) + Decimal("41.07")
        assert api(delimited([titles, *rows]))["verdict"] != "match"
