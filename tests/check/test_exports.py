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
from tests.seeded import EVERY_FEATURE, seeded_loans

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


RENEWED = (
    "principal=600000&rate=4.25&term=5&amortization=20&start=2021-06-01"
    "&renewal=2026-06-01:2031-06-01"
)
PREPAID = f"{BASE}&rate=7.25&premium=5,3,1&extra={DAY}:80000&extra={DAY + timedelta(40)}:9000"


def typed(query):
    return dict(QueryDict(query).lists())


def test_the_old_payment_after_a_renewal_is_named_beside_the_notes():
    kept = f"{RENEWED}&rate_change=2026-06-01:7.1&payment_change=2026-07-01:3715.41"
    reply = api(export(kept, "csv"), **typed(f"{RENEWED}&rate_change=2026-06-01:7.1"))
    said, shown = reply["summary"].split(", but this schedule has ")
    assert said.startswith("Your note says a renewal on Jun 1, 2026")
    assert said.endswith("4,483.97")
    assert "3,715.41" in shown


def test_missing_default_interest_is_named():
    note = f"{BASE}&rate=7.25"
    reply = api(export(note, "csv"), **typed(f"{note}&rate_add={DAY}:4"))
    assert reply["summary"].startswith("Your note says default interest")


def test_the_link_keeps_a_renewal_that_was_typed_alone():
    reply = api(export(RENEWED, "csv"), renewal="2026-06-01:2031-06-01")
    assert reply["verdict"] == "match"
    assert QueryDict(reply["link"].partition("?")[2])["renewal"] == "2026-06-01:2031-06-01"


def test_a_renewal_outside_the_rows_is_said_to_be_left_out():
    reply = api(export(f"{BASE}&rate=7.25", "csv"), renewal="2080-01-01:2081-01-01")
    assert "could not be placed in these rows" in str(reply)


def test_a_quoted_single_payment_and_a_term_in_days():
    note = typed("principal=100000&rate=8&term=90&term_unit=days&start=2026-01-15")
    assert "the principal and all its interest" in api(payment="102000", **note)["summary"]
    assert api(payment="102100", **note)["verdict"] == "differs"
    assert "amortization" in api(status=422, payment="5", amortization="9", **note)["errors"]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize("note", ["", PREPAID], ids=["alone", "with the note"])
def test_a_premium_is_outside_the_payment(kind, note):
    assert api(export(PREPAID, kind), **typed(note))["verdict"] == "match"


@pytest.mark.slow
def test_exports_of_loans_that_change_match_their_notes():
    for loan in seeded_loans(60, 22, EVERY_FEATURE):
        assert api(schedule_csv(amortize(loan)), **typed(loan_query(loan)))["verdict"] == "match"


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
