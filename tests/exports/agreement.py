"""Checks a workbook's figures against the engine's."""

from decimal import Decimal

import pytest

from engine import amortize
from engine.books.year_end import books_to_year_end, closings, fiscal_year, maturities, year_ends
from tests.exports.files import labelled, number, records

ROW = {
    "Payment": "payment",
    "Interest": "interest",
    "Principal": "principal",
    "Extra": "extra",
    "Draw": "draw",
    "Premium": "premium",
    "Unused fee": "unused_fee",
    "Unpaid interest": "unpaid",
    "Balance": "balance",
}
CLOSING = {
    "Interest paid": "interest_paid",
    "Interest expense": "interest_expense",
    "Accrued interest": "accrued_interest",
    "Prepaid interest": "prepaid_interest",
    "Draws": "draws",
    "Principal paid": "principal_paid",
    "Closing balance": "balance",
}
PORTIONS = {"Current portion": "current_portion", "Long-term portion": "long_term_portion"}


def assert_agrees(book, loan, month=12, values=frozenset()):
    """Every row, total, month and year: exactly, or with rounding off to a hundredth of a cent.

    `values` are the `value_rows` of a workbook that was changed, which do not follow the change.
    """
    schedule = amortize(loan)
    slack = Decimal("0.0001") if loan.rounding == "none" else 0

    def same(found, wanted, where):
        assert found != "" and abs(number(found) - wanted) <= slack, (where, found, wanted)

    # A missed installment is a line that pays nothing, and is no row of the schedule.
    lines = [line for line in records(book["Schedule"]) if line.get("Status") != "Missed"]
    for line, row in zip(lines, schedule.rows, strict=True):
        label = row.number if row.number is not None else "Draw" if row.draw else "Extra"
        assert (line["No."], line["Date"], line["Days"]) == (label, row.date, row.days)
        assert number(line["Rate"]) * 100 == row.rate
        for title, name in ROW.items():
            same(line.get(title, 0), getattr(row, name), (label, title))
        same(line.get("Late charge", line.get("Charges", 0)), row.late_charge, (label, "Charges"))
        if loan.escrow:
            same(line["With escrow"], row.payment + number(line["Escrow"]), (label, "With escrow"))
        if loan.escrow and not loan.as_paid_through:
            due = row.number and row.number not in schedule.skipped
            same(line["Escrow"], loan.escrow if due else 0, (label, "Escrow"))

    summary = labelled(reversed(book["Summary"]))
    same(summary["Total interest"], schedule.total_interest, "Total interest")
    same(summary["Total principal"], loan.advances, "Total principal")
    same(summary["Total of payments"], schedule.total_paid, "Total of payments")
    same(summary["Last payment"], schedule.final_payment, "Last payment")
    assert summary["Last payment date"] == schedule.rows[-1].date
    same(summary.get("Prepayment premiums", 0), schedule.total_premium, "Prepayment premiums")
    paying = schedule.skipped or "Terms that the formulas use" in summary
    assert summary["Payments"] == sum(1 for row in schedule.payments if row.payment or not paying)

    years = year_ends(schedule, month)
    months = closings(books := books_to_year_end(schedule, month), books.month_ends())
    _assert_closings(book["Month ends"], months, CLOSING)
    _assert_closings(book["Fiscal years"][:-1], years, CLOSING)
    stale = {index for sheet, index in values if sheet == "Fiscal years"}
    _assert_closings(book["Fiscal years"][:-1], years, PORTIONS, stale)
    if any(sheet == "Maturities" for sheet, _ in values):
        return
    due = [number(row[1]) for row in book["Maturities"][1:-1]]
    assert due == [maturity.principal for maturity in maturities(years, fiscal_year(years))]


def _assert_closings(rows, closings, columns, stale=()):
    """The sheet runs to the end of the term, with zeros once the loan is repaid."""
    lines = records(rows)
    assert [row[0] for row in rows[1 : len(closings) + 1]] == [c.end for c in closings]
    for index, line in enumerate(lines):
        if index in stale:
            continue
        for title, name in columns.items():
            wanted = getattr(closings[index], name) if index < len(closings) else 0
            found = line.get(title, 0)
            assert found != "" and number(found) == wanted, (
                rows[index + 1][0],
                title,
                found,
                wanted,
            )


def assert_recalculates(stored, worked):
    """Every figure on every sheet is, when worked out again, what the file had stored."""
    for name, rows in stored.items():
        assert not any(map(any, worked[name][len(rows) :]))
        for at, (row, again) in enumerate(zip(rows, worked[name][: len(rows)], strict=True), 1):
            for was, now in zip(row, again, strict=True):
                near = pytest.approx(was, rel=1e-12, abs=1e-6) if isinstance(was, float) else was
                assert now == near, (name, at, row, again)
