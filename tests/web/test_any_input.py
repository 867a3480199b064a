"""Arbitrary text in every field of the calculating routes: an answer or a message, never a 500."""

import re

import pytest
from django.test import Client
from hypothesis import given, settings
from hypothesis import strategies as st

from calculator.loan import links
from tests.strategies import loans
from tests.web.any_input import FIELDS, QUESTIONS, SMALL, extremes, texts

pytestmark = pytest.mark.slow

ROUTES = {
    "/": (),
    "/payments": ("on",),
    "/payoff": ("on",),
    "/coverage": ("income",),
    "/solve": ("find", "payment"),
    "/api/v1/schedule": (),
    "/api/v1/payoff": ("on",),
    "/api/v1/coverage": ("income",),
    "/api/v1/solve": ("find", "payment"),
}
changes = st.dictionaries(st.sampled_from(FIELDS), texts, max_size=2)


def assert_answers(route, fields):
    response = Client().get(route, fields)
    assert response.status_code in ((200, 422) if "/api/" in route else (200,))


@settings(max_examples=400)
@given(st.sampled_from(list(ROUTES)), changes)
def test_any_text_in_a_field(route, changed):
    assert_answers(route, SMALL | {name: QUESTIONS[name] for name in ROUTES[route]} | changed)


@settings(max_examples=250)
@given(st.sampled_from(list(ROUTES)), extremes, st.sampled_from(["principal", "rate", "term"]))
def test_any_extreme_loan(route, fields, find):
    asked = {**QUESTIONS, "find": find, "on": fields["start"]}
    assert_answers(route, {name: asked[name] for name in ROUTES[route]} | fields)


@settings(max_examples=60)
@given(loans(), st.integers(0, 3))
def test_any_sound_loan_has_a_page_and_arithmetic(loan, row):
    query = links.loan_query(loan)
    assert "Total interest" in Client().get(f"/?{query}").text
    assert "Payoff amount" in Client().get(f"/payoff?{query}").text
    assert Client().get("/working", {"loan": query, "row": row}).status_code in (200, 404)


offers = st.one_of(
    loans().map(links.loan_query),
    extremes.map(lambda fields: links.encode(fields.items())),
    changes.map(lambda changed: links.encode((SMALL | changed).items())),
)


@settings(max_examples=120)
@given(
    st.sampled_from(["/compare", "/api/v1/compare"]),
    st.lists(offers, min_size=2, max_size=3),
    st.sampled_from(["", "2031-01-01", "2399-12-31"]) | texts,
)
def test_any_comparison(route, queries, exit):
    assert_answers(route, {"offer": queries, "exit": exit})


@settings(max_examples=150)
@given(
    st.sampled_from(["/refinance", "/api/v1/refinance"]),
    extremes | st.just(SMALL),
    offers.map(lambda query: re.sub(r"(^|&)(start|currency)=[^&]*", "", query)) | texts,
    st.sampled_from(["", "", "2399-12-31", "3 years"]) | texts,
)
def test_any_refinancing(route, old, new, exit):
    assert_answers(route, {**old, "on": old["start"], "new": new, "exit": exit})
