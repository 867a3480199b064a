from dataclasses import fields

import pytest
from django.http import QueryDict
from hypothesis import given, settings

from calculator.loan import links
from calculator.loan.form import catalog
from calculator.scenarios import inputs
from engine import Loan, amortize
from engine.terms.loan import CHOICES
from tests.loan.reading import form_of, link, sent
from tests.seeded import seeded_loans
from tests.strategies import loans


def test_every_field_of_a_loan_is_declared_with_all_its_choices():
    assert set(catalog.DECLARED) == {field.name for field in fields(Loan)} - {"index_history"}
    for name, options in CHOICES.items():
        assert set(catalog.TERMS[name].field.options) == set(options)


@settings(max_examples=40)
@given(loans())
def test_the_form_sends_back_the_loan_that_it_shows(loan):
    assert form_of(sent(form_of(links.loan_query(loan)))).loan == loan


def test_every_feature_survives_a_link_the_form_and_a_saved_scenario():
    for loan in seeded_loans(60, seed=11):
        query = links.loan_query(loan)
        form = form_of(query)
        assert (link(form), form.schedule.rows) == (query, amortize(loan).rows)
        assert link(form_of(sent(form))) == inputs.read("loan", query).query == query


def test_amounts_and_dates_are_shown_as_people_write_them_and_mistakes_as_typed():
    shown = QueryDict(sent(form_of(payment="5551.1", fees="1,25,000", maturity="2/30/33")))
    assert (shown["principal"], shown["start"]) == ("$500,000", "Jan 1, 2023")
    assert (shown["payment"], shown["fees"]) == ("$5,551.10", "1,25,000")
    assert shown["maturity"] == "2/30/33"


@pytest.mark.parametrize(("code", "shown"), [("EUR", "€500,000"), ("BRL", "500,000")])
def test_an_amount_in_another_currency_reads_back(code, shown):
    query = sent(form_of(currency=code))
    assert QueryDict(query)["principal"] == shown
    assert form_of(query).loan.principal == 500_000


def test_years_and_months_make_one_term():
    found = link(form_of(term="10 years 6 months", amortization="25"))
    assert "term=126&term_unit=months" in found and "amortization=300" in found


@pytest.mark.parametrize("start", ["1899-12-31", "1/1/2200", "1/1/2400"])
def test_the_start_is_told_its_own_limit(start):
    assert "1900 to 2199" in form_of(start=start).errors["start"][0]
