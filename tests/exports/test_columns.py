"""The columns that pages and files share."""

from dataclasses import replace

from calculator.loan.columns import money_columns
from engine import amortize
from tests.loans import LOAN_A


def column(title, **terms):
    schedule = amortize(replace(LOAN_A, **terms))
    value = {column.title: column.value for column in money_columns(schedule)}[title]
    return [value(row) for row in schedule.rows]


def test_a_skipped_payment_has_no_escrow():
    assert column("Escrow", escrow=100, skips=["2023-03-01"])[:3] == [100, 0, 100]


def test_escrow_comes_once_for_each_installment_with_the_payment_that_finishes_it():
    paid = ["2023-02-01:5551.03", "2023-04-03:3000", "2023-04-20:8102.06"]
    escrow = column("Escrow", escrow=100, paid=paid)
    assert escrow[:4] == [100, 0, 200, 100]
    assert sum(escrow) == 120 * 100


def test_a_payment_made_of_principal_alone_has_the_extra_column():
    assert column("Extra", paid=["2023-01-10:700:principal"])[0] == 700
