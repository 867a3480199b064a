"""Over seeded loans that mix every field, each reply and the command agree with the schedule.

The schedule itself is held to independent arithmetic in `tests/engine`. The same loans' pages are
in `tests/web/test_tabs_agree.py`, their files in `tests/exports` and `tests/books`, and their
lender check in `tests/engine/check`.
"""

import csv
import io
import json
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from calculator.cli import main
from calculator.loan import links
from engine import amortize, cents
from engine.amortization.walk import amortize_lenient
from tests.exports.files import download, offers, pages, records, sheets
from tests.loans import QUERY_A
from tests.scenarios.visitor import Visitor
from tests.seeded import EVERY_FEATURE, seeded_loans

pytestmark = pytest.mark.django_db
LOANS = seeded_loans(20, seed=17, features=EVERY_FEATURE, longest=20)
# For each unknown, the fields that a refusal may name, and the term that the loan must then have.
FIXED_BY = {
    "principal": {"draw": "draws"},
    "rate": {"index": "index", "rate_change": "rate_changes"},
    "term": {
        "amortization": "amortization",
        "payment_method": "payment_method",
        "payment": "draws",
    },
}


@pytest.fixture(params=range(len(LOANS)))
def loan(request):
    return LOANS[request.param]


def ask(client, route, query):
    reply = client.get(f"/api/v1/{route}?{query}")
    assert reply.status_code == 200, reply.text
    return reply.json()


def total(items, name):
    return sum(Decimal(item[name]) for item in items)


def slack(loan, figures):
    """Unrounded figures are each rounded as they are written."""
    return Decimal("0.005") * (figures + 1) if loan.rounding == "none" else 0


def as_agreed(loan):
    return replace(loan, extras=(), paid=(), paid_through=None)


def test_the_api_the_command_and_the_csv_give_the_same_rows(client, capsys, loan):
    schedule, reply = amortize(loan), ask(client, "schedule", links.loan_query(loan))
    for name in ("payment", "interest", "principal", "extra", "balance"):
        shown = [Decimal(row[name]) for row in reply["rows"]]
        assert shown == [cents(getattr(row, name)) for row in schedule.rows]
    flags = ["schedule", *(f"--{name}={value}" for name, value in links.loan_fields(loan))]
    printed = {}
    for kind in ("json", "csv", "table"):
        assert main([*flags, "--format", kind]) == 0
        printed[kind] = capsys.readouterr().out
    assert json.loads(printed["json"]) == reply
    assert printed["csv"] == download("csv", loan).text
    assert all(f"{cents(row.balance):,}" in printed["table"] for row in schedule.rows)


def test_a_payoff_quote_starts_from_the_schedules_balance_and_adds_up(client, loan):
    schedule = amortize(loan)
    rows = schedule.rows
    day = max(rows[len(rows) // 2].date, loan.as_paid_through or loan.start) + timedelta(2)
    quote = ask(client, "payoff", f"{links.loan_query(loan)}&on={min(day, rows[-1].date)}")
    parts = ("principal", "accrued_interest", "premium", "late_charges", "unused_fee")
    assert sum(Decimal(quote.get(part, 0)) for part in parts) == Decimal(quote["total"])
    # After a history that leaves anything past due, nothing more is taken to be paid.
    behind = any(
        due.due < loan.as_paid_through and cents(due.unpaid) for due in schedule.installments
    )
    if behind or schedule.is_overdue:
        rows = [row for row in rows if schedule.is_made(row)]
        drawn = sum(d.amount for d in loan.draws if loan.as_paid_through < d.date <= day)
        assert (
            Decimal(quote["principal"])
            == cents(rows[-1].balance if rows else loan.principal) + drawn
        )
        return
    before = [row for row in rows if row.date <= day]
    assert Decimal(quote["principal"]) == cents(before[-1].balance)


def test_the_years_add_up_to_the_schedule(client, loan):
    schedule = amortize(loan)
    books = ask(client, "year-end", f"{links.loan_query(loan)}&year_end_month=9")
    # The last row of a loan that matured unpaid is not in the books.
    rows = schedule.rows[:-1] if schedule.is_overdue else schedule.rows
    for periods in (books["years"], books["months"]):
        last = periods[-1]
        paid = cents(sum((row.interest for row in rows), Decimal(0)))
        assert total(periods, "interest_paid") == paid
        expense = total(periods, "interest_expense") + (loan.opening_interest or 0)
        assert expense == paid + Decimal(last["accrued_interest"])
        assert total(periods, "principal_paid") == loan.advances - Decimal(last["balance"])
        fees = total(periods, "fee_amortization") + total(periods, "fees_written_off")
        assert fees == loan.closing_costs
        assert total(periods, "premiums_paid") == schedule.total_premium
        charges = total(periods, "late_charges") + total(periods, "unused_fees")
        charges -= Decimal(last["accrued_charges"])
        assert charges == sum(row.late_charge + row.unused_fee for row in rows)
        if not schedule.is_overdue:
            left = ("balance", "accrued_interest", "accrued_charges")
            assert not any(Decimal(last[name]) for name in left)
    table = download("csv", loan, table="years", year_end_month=9).text
    assert [line["Closing balance"] for line in csv.DictReader(io.StringIO(table))] == [
        year["balance"] for year in books["years"]
    ]
    query = links.encode([("loan", links.loan_query(loan)), ("on", books["year_end"])])
    debt = ask(client, "debt-schedule", query)
    assert [debt[k] for k in ("balance", "current_portion")] == [
        books["years"][0][k] for k in ("balance", "current_portion")
    ]


def test_a_comparison_costs_each_offer_as_its_schedule_does(client, loan):
    pair = (loan, LOANS[LOANS.index(loan) - 1])
    reply = ask(client, "compare", offers(*map(links.loan_query, pair)))
    for each, offer in zip(pair, reply["offers"], strict=True):
        schedule = amortize(each)
        assert Decimal(offer["interest"]) == cents(schedule.total_interest)
        charged = cents(schedule.total_interest) + cents(schedule.total_charges)
        assert Decimal(offer["cost"]) == charged + each.closing_costs + schedule.total_premium
        assert sum(map(Decimal, offer["causes"].values())) == Decimal(offer["difference"])


@pytest.mark.parametrize("loan", LOANS[:5], ids=lambda loan: "")
def test_a_comparisons_files_have_the_same_interest(loan):
    query, schedule = offers(links.loan_query(loan), QUERY_A), amortize(loan)
    lines = records(sheets(download("xlsx", query).content)["Schedule A"])
    *rows, totals = (Decimal(str(line["Interest"])) for line in lines)
    for interest in (sum(rows), totals):
        assert abs(interest - schedule.total_interest) <= slack(loan, len(lines))
    # Interest that had accrued before the start is no cost of choosing an offer.
    interest = cents(schedule.total_interest) - (loan.opening_interest or 0)
    assert f"{interest:,}" in " ".join(pages(download("pdf", query).content))


def test_coverage_counts_all_that_the_note_asks_for(client, loan):
    reply = ask(client, "coverage", f"{links.loan_query(loan)}&income=900000")
    note = amortize_lenient(as_agreed(loan))
    asked = sum(row.payment + row.unused_fee for row in note.payments)
    counted = total(reply["years"], "debt_service") + total(reply["years"], "balloon")
    assert abs(counted - asked) <= slack(loan, len(note.rows))


@pytest.mark.parametrize("find", ["principal", "rate", "term"])
def test_a_solved_loan_has_the_payment_or_the_reason_is_given(client, loan, find):
    # The solver is about the note's own payment.
    note = as_agreed(loan).unchecked(renewals=(), payment_changes=(), principal_due=())
    payment = cents(amortize_lenient(note).payment)
    kept = [(k, v) for k, v in links.loan_fields(loan) if k not in (find, "payment")]
    reply = client.get(f"/api/v1/solve?{links.encode(kept)}&find={find}&payment={payment}")
    if reply.status_code == 422:
        (field,) = reply.json()["errors"]
        assert field in FIXED_BY[find] and getattr(loan, FIXED_BY[find][field]), reply.text
        return
    solved = reply.json()
    assert solved["exact"] == (Decimal(solved["payment"]) == payment)
    assert solved["exact"] or find == "term"
    scheduled = Decimal(ask(client, "schedule", solved["query"])["payment"])
    if scheduled != Decimal(solved["payment"]):
        assert loan.extras and f"With them it comes to {scheduled:,}." in solved["warnings"][0]


def test_a_saved_loan_and_its_share_link_keep_the_figures(loan):
    visitor, interest = Visitor(), f"{cents(amortize(loan).total_interest):,}"
    saved = visitor.press(visitor.save_form(links.loan_query(loan)), "Save", name="Seeded")
    assert interest in saved.text
    (stored,) = json.loads(visitor.get("/scenarios/download").content)["scenarios"]
    assert stored["inputs"] == links.loan_query(loan)
