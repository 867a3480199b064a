"""The term sheets: which rows there are, and what their inputs send."""

from html.parser import HTMLParser
from urllib.parse import urlencode

import pytest

from calculator.compare.sheets import IN_VIEW
from calculator.loan import links
from calculator.loan.form import catalog, menu
from tests.loans import QUERY_A
from tests.seeded import seeded_loans

FORM = "application/x-www-form-urlencoded"
TYPED = {
    f"o{place}-{name}": text
    for place, rate in enumerate(("6", "5.9"))
    for name, text in {"principal": "500k", "rate": rate, "term": "10"}.items()
} | {"start": "Jan 1, 2023"}


class Inputs(HTMLParser):
    """What a browser would send from some inputs, lists and boxes of text."""

    def __init__(self):
        super().__init__()
        self.sent, self.in_box = [], False

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        self.in_box = tag == "textarea"
        if tag == "option" and self.sent[-1][0] != "exit":
            if "selected" in given or self.sent[-1][1] is None:
                self.sent[-1][1] = given["value"]
        elif tag in ("select", "textarea"):
            self.sent.append([given["name"], "" if self.in_box else None])
        elif "name" in given and (given.get("type") in ("text", "hidden") or "checked" in given):
            self.sent.append([given["name"], given["value"]])

    def handle_endtag(self, tag):
        self.in_box = False

    def handle_data(self, data):
        if self.in_box:
            self.sent[-1][1] += data


def sent_by(html):
    inputs = Inputs()
    inputs.feed(html.partition('aria-label="Offers"')[2].partition("</form>")[0])
    return [tuple(pair) for pair in inputs.sent]


def rows(response):
    return [row.name for row in response.context["sheets"].rows]


def test_only_terms_that_some_offer_has_join_the_usual_rows(client):
    other = f"{QUERY_A}&escrow=500&extra=2024-01-01:1000&frequency=monthly"
    found = rows(client.get("/compare", {"offer": [QUERY_A, other]}))
    assert found[: len(IN_VIEW)] == list(IN_VIEW)
    assert set(found) - set(IN_VIEW) == {"escrow", "extras"}


def test_rows_differ_by_value_and_not_by_how_it_was_typed(client):
    page = client.get("/compare", TYPED | {"o1-principal": "$500,000", "o1-term": "120 months"})
    assert [row.name for row in page.context["sheets"].rows if row.differs] == ["rate"]


def test_every_field_of_a_loan_can_have_a_row(client):
    sheets = client.get("/compare", TYPED | {"add_term": "index"}).context["sheets"]
    offered = " ".join(addition.rows for addition in sheets.additions)
    page = client.get("/compare", TYPED | {"rows": " ".join(sheets.added), "add_term": offered})
    without_a_row = {"start", "term_unit", *menu.ON_PAYMENTS_TAB}
    assert set(catalog.DECLARED) - set(rows(page)) == without_a_row
    assert page.context["sheets"].additions == []


def test_a_new_offer_takes_no_charges_or_events_from_the_last(client):
    last = f"{QUERY_A}&fees=900&points=1&premium=3&extra=2024-01-01:1000"
    first, _, new = (
        client.get("/compare", {"offer": [QUERY_A, last], "add": "offer"}).context["form"].offers
    )
    assert new.loan == first.loan


def test_one_start_date_serves_all_and_its_mistake_is_said_once(client):
    form = client.get("/compare", TYPED).context["form"]
    assert {str(offer.loan.start) for offer in form.offers} == {"2023-01-01"}
    (problem,) = client.get("/compare", TYPED | {"start": "soon"}).context["problems"]
    assert (problem.id, problem.label) == ("id_start", "Start date")


def test_the_start_dates_can_be_parted_and_joined(client):
    assert "start" in rows(client.get("/compare", TYPED | {"starts": "own"}))
    parted = TYPED | {"rows": "start", "o0-start": "1/1/2023", "o1-start": "2/1/2023"}
    assert "start" in rows(client.get("/compare", parted | {"o1-start": "1/1/2023"}))
    joined = client.get("/compare", parted | {"starts": "first"})
    assert "start" not in rows(joined)
    assert {str(offer.loan.start) for offer in joined.context["form"].offers} == {"2023-01-01"}


@pytest.mark.parametrize("method", ["get", "post"])
def test_the_fields_that_an_older_page_sends_still_work(client, method):
    usual = {"principal": "500000", "rate": "6", "term": "10", "start": "Jan 1, 2023"}
    usual |= {"rate_type": "fixed", "index": "prime", "reprice": "resize", "rounding": "cents"}
    sent = {f"o{place}-{name}": text for place in (0, 1) for name, text in usual.items()}
    page = getattr(client, method)("/compare", sent | {"o1-day_count": "actual/365"})
    assert "Offer B is cheaper by $3,451.22." in page.text and rows(page) == list(IN_VIEW)


@pytest.mark.parametrize("seed", range(6))
def test_any_offers_come_back_unchanged_from_their_sheets(client, seed):
    offers = [links.offer_query(loan) for loan in seeded_loans(3, seed, longest=8)]
    page = client.get("/compare", {"offer": offers})
    again = client.post("/compare", urlencode(sent_by(page.text)), content_type=FORM)
    assert again.context["query"] == page.context["query"]
