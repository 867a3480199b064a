"""Arbitrary text in every field, address and file: an answer or a message, never a 500."""

import json
from urllib.parse import parse_qsl

import pytest
from django.db import transaction
from django.http import QueryDict
from hypothesis import given, settings
from hypothesis import strategies as st

from calculator.loan import links
from calculator.loan.form.form import TermsForm
from calculator.scenarios import archive, cookie, inputs
from engine import Loan
from tests.loans import DATA, QUERY_A
from tests.scenarios.visitor import COMPARISON, FORM
from tests.strategies import loans

FILE = (DATA / "format-1" / "scenarios.json").read_bytes()
EDGES = [
    *("", " ", "\x00", "-1", "9" * 5000, "1e999", "²", "%", "%00", "%ED%A0%80", "\u202e", "0" * 32),
    *("loan", "comparison", QUERY_A, COMPARISON, f"{QUERY_A}&extra=\x00", "offer=&offer=&exit=x"),
    *("0001-01-01T00:00+23:00", "9999-12-31T23:59-23:00", "1970-01-01T00:00+23:00"),
]
texts = st.text(max_size=20) | st.sampled_from(EDGES)
plain_values = st.text("0123456789.-:,e", max_size=8) | st.sampled_from(
    ["1.500", "0.001", "1e3", "true", "eur", "2024-01-01", "2024-01-01:6.125", "2024-01-01:5:every"]
)
FIELDS = ("kind", "inputs", "name", "note", "scenario", "revision", "as_new", "q", "page", "loan")
fields = st.dictionaries(st.sampled_from([*FIELDS, "deleted", "file"]), texts, max_size=3)
ENDS = ("new", "save", "compare", "erase", "download", "load", "recovery", "recover/KEY", "KEY")
ACTIONS = ("edit", "share", "revoke", "rename", "duplicate", "delete", "restore")
ROUTES = [
    *("/", "/scenarios", "/s/TOKEN", "/s/TOKEN/copy", "/health", "/health/database"),
    *(f"/scenarios/{end}" for end in ENDS),
    *(f"/scenarios/KEY/{action}" for action in ACTIONS),
    *["/scenarios/save", "/scenarios/new"] * 4,
]
ANSWERS = (200, 400, 403, 404, 405, 409, 422)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | texts | st.just("\ud800"),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(texts, inner, max_size=2),
    max_leaves=3,
)


@pytest.fixture
def saved(owner):
    return owner.press(owner.save(query=QUERY_A.replace("term=10", "term=1")), "Share")


@settings(max_examples=250)
@given(route=st.sampled_from(ROUTES), post=st.booleans(), changed=fields)
def test_any_text_in_a_field(owner, saved, route, post, changed):
    key = saved.path[-32:]
    path = route.replace("KEY", key).replace("TOKEN", saved.link[-32:])
    sent = {"kind": "loan", "inputs": QUERY_A, "name": "A", "scenario": key, "revision": "1"}
    sent |= {"csrfmiddlewaretoken": saved.value("csrfmiddlewaretoken"), **changed}
    with transaction.atomic():
        page = owner.post(path, sent) if post else owner.get(f"{path}?{links.encode(sent.items())}")
        transaction.set_rollback(True)
    assert page.status in ANSWERS


@settings(max_examples=100)
@given(
    start=st.sampled_from(["/", "/s/", "/scenarios/", "/scenarios/recover/", "/static/"]),
    end=st.sampled_from(["", "save", "new", "load"]) | st.binary(max_size=6).map(bytes.hex) | texts,
    body=st.binary(max_size=40),
    kind=st.sampled_from([FORM, "multipart/form-data", "multipart/form-data; boundary=x", "a/b"]),
    charset=st.sampled_from(["", "; charset=utf-16", "; charset=hex", "; charset=none"]),
    held=st.text('0f;=" \\é', max_size=70),
)
def test_any_address_body_and_cookie(owner, start, end, body, kind, charset, held):
    path = start + links.encode([("", end)])[1:]
    headers = {"Cookie": f"{cookie.NAME}={held}; messages={held}; bankersyear_csrf={held}"}
    for method in ("GET", "POST"):
        assert owner.request(method, path, body, kind + charset, headers).status in ANSWERS


@settings(max_examples=60)
@given(
    place=st.sampled_from([None, 0, 2]),
    name=st.sampled_from(["name", "note", "kind", "inputs", "created", "format", "scenarios"]),
    value=values,
)
def test_any_value_in_a_file(owner, place, name, value):
    whole = json.loads(FILE)
    (whole if place is None else whole["scenarios"][place])[name] = value
    with transaction.atomic():
        page = owner.load(json.dumps(whole).encode())
        assert owner.get("/scenarios/download").status == 200
        transaction.set_rollback(True)
    assert (page.status, "Nothing was loaded" in page.text) in ((200, False), (422, True))


@settings(max_examples=300)
@given(st.integers(0, len(FILE)), st.integers(0, 40), st.binary(max_size=6))
def test_any_damage_to_a_file(start, length, inserted):
    try:
        assert len(archive.read(FILE[:start] + inserted + FILE[start + length :]).scenarios) <= 5
    except archive.BadFile as bad:
        assert bad.problems


@settings(max_examples=400)
@given(st.sampled_from([*TermsForm.base_fields, "rate_change", "extra"]), texts | plain_values)
def test_terms_that_are_taken_open_as_the_same_loan(name, text):
    query = links.encode((dict(parse_qsl(QUERY_A)) | {name: text}).items())
    if read := inputs.try_read("loan", query):
        form = TermsForm(QueryDict(read.query))
        assert form.is_valid() and Loan(**form.terms) == read.offers[0].loan


@settings(max_examples=60)
@given(loans())
def test_any_loan_is_read_back_as_it_was_stored(loan):
    assert inputs.read("loan", links.loan_query(loan)).offers[0].loan == loan
