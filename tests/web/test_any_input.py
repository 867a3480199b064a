"""Arbitrary text in every field of the calculating routes: an answer or a message, never a 500."""

import pytest
from django.test import Client
from hypothesis import given, settings
from hypothesis import strategies as st

from calculator.loan import links
from calculator.loan.form.form import TermsForm
from engine.terms.loan import CHOICES
from tests.strategies import loans

pytestmark = pytest.mark.slow

QUESTIONS = {"on": "2025-06-16", "income": "90000", "find": "rate", "payment": "6000"}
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
FIELDS = [
    *TermsForm.base_fields,
    *QUESTIONS,
    *("rate_change", "extra", "extra_date", "extra_every", "rate_change_rate", "name"),
    *("treasury_yield", "yield_maintenance_end", "coverage", "scenario", "revision"),
]
EDGES = [
    *("", "0", "-0", "0.01", "1", "100", "0.00000001", "1000000000000", "9" * 90, "1e999", "NaN"),
    *("1900-01-01", "2199-12-31", "2399-12-31", "9999-12-31", "0001-01-01", "2023-01-02", "\x00"),
    *("2024-01-01:0", "2024-01-01:100:keep", "2023-01-02:1000000000000", "2023-01-01:1:every"),
    *("principal", "term", "true", "٣", "²", "1/0", "\n", "100,100"),
]
texts = st.text(max_size=20) | st.text("0123456789 .,/:-%$km", max_size=14) | st.sampled_from(EDGES)
changes = st.dictionaries(st.sampled_from(FIELDS), texts, max_size=2)
SMALL = {"principal": "500000", "rate": "6", "term": "2", "start": "2023-01-01"}

# Values that each field takes, at its limits.
extremes = st.fixed_dictionaries(
    {
        "principal": st.sampled_from(["0.01", "3", "1000000000000"]),
        "rate": st.sampled_from(["0", "0.00000001", "30", "100"]),
        "term": st.sampled_from(["1", "2", "100"]),
        "start": st.sampled_from(["1900-01-01", "2024-02-29", "2199-12-31"]),
    },
    optional={
        **{name: st.sampled_from(options) for name, options in CHOICES.items()},
        "frequency": st.sampled_from(["annual", "semiannual", "quarterly"]),
        "payment": st.sampled_from(["0.01", "1000000000000"]),
        "points": st.just("40"),
        "premium": st.just("100,0,100"),
        "interest_only": st.just("1"),
        "amortization": st.just("100"),
        "extra": st.sampled_from(["2024-03-01:1000000000000", "2024-03-01:0.01:every"]),
    },
)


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
