"""Which requests are expensive."""

from urllib.parse import urlencode

import pytest
from django.test import RequestFactory
from hypothesis import given
from hypothesis import strategies as st

from calculator.hosting import costs
from calculator.hosting.costs import Size
from tests.loans import CENTURY, QUERY_A
from tests.scenarios.visitor import FORM

THIRTY_YEARS = QUERY_A.replace("term=10", "term=30")


def offers(query, count=6):
    return urlencode([("offer", query)] * count)


def size(path, query=""):
    """The same whether the fields come in the address or in a form."""
    by_get = costs.of_request(RequestFactory().get(f"{path}?{query}"))
    assert by_get == costs.of_request(RequestFactory().post(path, query, FORM))
    return by_get


CASES = {
    "the blank calculator": ("/", "", Size.ORDINARY),
    "a usual loan": ("/", THIRTY_YEARS, Size.ORDINARY),
    "its CSV": ("/export.csv", THIRTY_YEARS, Size.ORDINARY),
    "its workbook": ("/export.xlsx", THIRTY_YEARS, Size.ORDINARY),
    "six usual offers": ("/compare", offers(THIRTY_YEARS), Size.ORDINARY),
    "any PDF": ("/export.pdf", QUERY_A, Size.SMALL),
    "a century": ("/", CENTURY, Size.SMALL),
    "its workbook, too": ("/export.xlsx", CENTURY, Size.LARGE),
    "that as a link": ("/export.xlsx", urlencode({"link": CENTURY}), Size.LARGE),
    "one of its rows": ("/working", urlencode({"loan": CENTURY, "row": 1}), Size.SMALL),
    "six centuries": ("/compare", offers(CENTURY), Size.LARGE),
    "those as addresses": ("/api/v1/compare", offers(f"http://a/?term=100&{CENTURY}"), Size.LARGE),
    "those as a link": ("/export.pdf", urlencode({"link": offers(CENTURY)}), Size.LARGE),
    "those as the page sends them": (
        "/compare",
        "&".join(f"o{n}-term=100&o{n}-frequency=weekly" for n in range(6)),
        Size.LARGE,
    ),
    "a long amortization": ("/", "term=1&amortization=100&frequency=weekly", Size.SMALL),
    "a term yet to be found": ("/solve", "find=term&frequency=weekly", Size.SMALL),
    "a daily index": ("/", f"{THIRTY_YEARS}&index=sofr", Size.SMALL),
    "a yearly reset": ("/", f"{THIRTY_YEARS}&index=sofr&reset=12", Size.ORDINARY),
    "1,000 events": ("/", QUERY_A + "&paid=2023-02-01:5551.03" * 1000, Size.SMALL),
    "6,000 events": ("/", QUERY_A + "&paid=2023-02-01:5551.03" * 6000, Size.LARGE),
    "a journal": ("/journal", QUERY_A, Size.SMALL),
    "every PDF": ("/loans.pdf", "", Size.SMALL),
    "a debt schedule": ("/api/v1/debt-schedule", urlencode([("loan", CENTURY)] * 2), Size.LARGE),
}


@pytest.mark.parametrize("case", CASES)
def test_a_request_is_sized_by_its_route_its_length_and_its_rows(case):
    path, query, expected = CASES[case]
    assert size(path, query) == expected


@pytest.mark.parametrize(
    ("term", "unit", "expected"),
    [
        ("100 years", "months", Size.SMALL),
        ("1,200 mo", "years", Size.SMALL),
        ("5 200", "payments", Size.SMALL),
        ("１\u200b００", "", Size.SMALL),
        ("120", "months", Size.ORDINARY),
        ("520 payments", "", Size.ORDINARY),
        ("soon", "", Size.ORDINARY),
    ],
)
def test_a_term_is_understood_as_people_type_it(term, unit, expected):
    fields = {"term": term, "term_unit": unit, "frequency": " Weekly "}
    assert size("/", urlencode(fields)) == expected


@pytest.mark.parametrize(
    "path", ["/check", "/api/v1/check", "/scenarios/load", "/payments", "/rates/import"]
)
def test_an_upload_is_expensive_and_its_page_is_not(path):
    def posted(length):
        return costs.of_request(RequestFactory().post(path, {"schedule": "x" * length}))

    assert (posted(10), posted(300_000), posted(2**20)) == (Size.SMALL, Size.SMALL, Size.LARGE)
    assert costs.of_request(RequestFactory().get(path)) == Size.ORDINARY


names = st.sampled_from(["term", "term_unit", "o1-term", "frequency", "offer", "link", "index"])


@given(st.lists(st.tuples(names, st.text() | st.just("9" * 5000))))
def test_any_text_has_a_size(fields):
    assert size("/", urlencode(fields)) in list(Size)
