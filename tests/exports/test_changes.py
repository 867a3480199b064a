"""Loans that change, premiums, and loans that matured unpaid, in each kind of file."""

import csv
import io
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from engine import Loan, cents
from tests.exports.agreement import assert_agrees
from tests.exports.files import download, labelled, number, pages, records, sheets, value_rows
from tests.exports.kinds import MATURED, PREPAID, RENEWED, STATEMENT
from tests.loans import LOAN_A
from tests.seeded import EVERY_FEATURE, seeded_loans

pytestmark = pytest.mark.django_db


def book_of(loan):
    return sheets(download("xlsx", loan).content)


def lines(loan):
    return list(csv.DictReader(io.StringIO(download("csv", loan).text)))


def said(loan):
    return " ".join(" ".join(pages(download("pdf", loan).content)).split())


def notes(book):
    return " ".join(str(row[0]) for row in book["Summary"])


def test_the_stored_figures_of_seeded_loans_are_the_engines():
    for loan in seeded_loans(12, 21, EVERY_FEATURE, longest=10):
        assert_agrees(book_of(loan), loan)


def test_a_renewed_loan_has_both_payments_in_each_file():
    book, text = book_of(RENEWED), said(RENEWED)
    for rows in (records(book["Schedule"]), lines(RENEWED)):
        assert [float(rows[n]["Payment"]) for n in (59, 60, -1)] == [3715.41, 4483.97, 391744.03]
    assert "Renewals" in text and "4,483.97" in text
    assert "Jun 1, 2031" in labelled(book["Summary"])["Renewals"]


def test_a_pdf_sums_a_renewed_loan_up_by_its_terms_of_today():
    loan = replace(RENEWED, renewals=["2024-06-01:2031-06-01"], rate_changes=["2024-06-01:7.1"])
    assert "now at 7.1%, maturing Jun 1, 2031" in said(loan)


def test_the_whole_balance_is_current_in_the_year_before_a_renewal():
    year = records(book_of(RENEWED)["Fiscal years"])[4]
    assert (year["Year end"], year["Long-term portion"]) == (date(2025, 12, 31), 0)


def test_a_current_portion_before_an_extra_is_a_value_and_the_notes_say_so():
    content = download("xlsx", replace(LOAN_A, extras=["2026-06-15:100000"])).content
    book = sheets(content)
    assert records(book["Fiscal years"])[2]["Current portion"] == 44429.94
    assert [index for name, index in value_rows(content) if name == "Fiscal years"] == [2]
    assert "they are values" in notes(book) and "they are values" not in notes(book_of(LOAN_A))


def test_a_premium_has_its_own_column_and_total():
    book, premium = book_of(PREPAID), (80_000 - 50_000) * 3 / 100
    for rows in (records(book["Schedule"]), lines(PREPAID)):
        assert sum(float(row["Premium"]) for row in rows) == premium
    summary = labelled(book["Summary"])
    assert summary["Prepayment premiums"] == premium
    assert number(summary["Total of payments"]) == 500_000 + number(summary["Total interest"])
    assert "A premium is paid on top" in said(PREPAID)


def test_a_matured_loan_stays_owed_in_the_workbooks_year():
    book = book_of(MATURED)
    year = records(book["Fiscal years"])[0]
    assert (year["Closing balance"], year["Current portion"]) == (500_000, 500_000)
    assert number(year["Accrued interest"]) == cents(Decimal(500_000) * 6 * 92 / 36_000)
    assert lines(MATURED)[-1]["Status"] == "Still owed"
    assert "only what would clear it" in notes(book) and "only what would clear" in said(MATURED)


def test_opening_interest_is_paid_first_and_is_no_expense():
    book, january = book_of(STATEMENT), cents(Decimal(500_000) * 6 * 31 / 36_000)
    assert number(records(book["Schedule"])[0]["Interest"]) == january + Decimal("270.11")
    month = records(book["Month ends"])[0]
    assert number(month["Interest expense"]) == january
    assert number(month["Accrued interest"]) == january + Decimal("270.11")


def test_a_level_payment_that_allows_for_waiting_interest_is_the_notes():
    loan = Loan(
        principal=5875000,
        rate=7,
        term=30,
        start="2007-11-09",
        first_payment="2008-01-01",
        payment_method="level",
        unpaid_interest="carry",
    )
    book = book_of(loan)
    assert records(book["Schedule"])[0]["Payment"] == 39657.89
    assert "sized by formula" not in [row[2] for row in book["Summary"]]


def test_a_workbook_is_made_when_the_first_installment_bore_no_interest():
    loan = Loan(
        principal=100000,
        rate="3.875",
        term=2,
        start="2024-12-31",
        frequency="semiannual",
        first_payment="2024-12-31",
        paid=["2024-12-31:26000:principal", "2025-07-01:26000:principal", "2026-06-27:25000"],
        apply="due",
    )
    assert_agrees(book_of(loan), loan)
