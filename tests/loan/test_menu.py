"""The list of terms that can be added, and which of them a form has."""

import pytest
from django.http import QueryDict

from calculator.loan.form import catalog, menu
from calculator.loan.form.form import LoanForm

PLAIN = "principal=500000&rate=6&term=10&start=2023-01-01"


def titles(query):
    return [entry.title for entry in menu.given(LoanForm(QueryDict(f"{PLAIN}&{query}")))]


def test_every_field_of_the_catalog_has_one_place():
    listed = [member.attribute for entry in menu.ENTRIES for member in entry.members]
    assert sorted([*menu.MAIN, *menu.ON_PAYMENTS_TAB, *listed]) == sorted(catalog.DECLARED)


def test_the_common_terms_come_first():
    common = [entry.common for entry in menu.ENTRIES]
    assert common == sorted(common, reverse=True)


def test_an_entry_is_all_floating_or_not_at_all():
    for entry in menu.ENTRIES:
        assert {each.attribute in catalog.FLOATING for each in entry.members} == {entry.floating}


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("amortization=25", []),
        ("fees=0&points=&rounding=cents&currency=USD&extra_date=&extra_every=once", []),
        ("premium_free=10&fees=3500", ["Closing fees", "Prepayment penalty"]),
        ("extra=2024-01-01:500&month_end=true", ["Extra payments", "Month-end payments"]),
        ("escrow=lots&roll=sideways", ["Escrow", "Weekends and holidays"]),
    ],
)
def test_a_form_has_the_terms_that_differ_from_their_defaults(query, expected):
    assert titles(query) == expected


def test_search_knows_other_words():
    assert [entry.title for entry in menu.matching("Lump SUM")] == ["Extra payments"]
    assert menu.matching("zebra") == []
