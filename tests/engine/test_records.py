"""Rows and closings keep the money that lies outside their released fields."""

import copy
import pickle
from dataclasses import replace
from itertools import pairwise

import pytest

from engine import amortize
from engine.books.year_end import Closing, maturities, year_ends
from tests.loans import LOAN_A

SCHEDULE = amortize(replace(LOAN_A, draws=["2023-01-15:50000"]))
RECORDS = pytest.mark.parametrize(
    ("record", "name", "length"),
    [(SCHEDULE.rows[0], "draw", 10), (year_ends(SCHEDULE)[0], "draws", 9)],
)


@RECORDS
def test_a_copy_keeps_the_money(record, name, length):
    copies = [record._replace(balance=0), copy.deepcopy(record), pickle.loads(pickle.dumps(record))]
    assert [(getattr(each, name), len(each)) for each in copies] == [(50_000, length)] * 3


@RECORDS
def test_records_with_different_money_differ(record, name, length):
    other = record._replace(**{name: 1})
    assert other != record and (other == record) is False
    assert other._replace(**{name: 50_000}) == record == tuple(record)
    assert len({record, other, copy.copy(record)}) == 2
    assert f"{name}=1" in repr(other)


@RECORDS
def test_a_record_cannot_be_changed(record, name, length):
    for attribute in (name, "balance", "anything"):
        with pytest.raises(AttributeError):
            setattr(record, attribute, 1)
    with pytest.raises(AttributeError):
        delattr(record, name)


def test_closings_that_a_program_built_still_give_maturities():
    years = year_ends(amortize(LOAN_A))
    built = [Closing(*year) for year in years]
    falls = [before.balance - after.balance for before, after in pairwise(years[:6])]
    assert [due.principal for due in maturities(built, built[0])] == [*falls, years[5].balance]
