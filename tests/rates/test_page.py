"""The page of histories, and who may press its buttons."""

import io

import pytest
from django.test import Client

from calculator.models import IndexHistory
from tests.rates.publishers import fred, listed

pytestmark = pytest.mark.usefixtures("db", "publishers")


def upload(series="SOFR"):
    return {"file": io.BytesIO(fred(series, listed("2024-03-01", "2024-03-28")))}


@pytest.fixture
def own():
    return Client(HTTP_HOST="127.0.0.1:8000")


def test_the_page_shows_what_is_held_and_fetches_nothing(own, publishers):
    text = own.get("/rates").text
    assert "Jan 8, 1990" in text and "Nov 19, 2026" in text and "7.00%" in text
    assert text.count("Not downloaded yet") == 4 and "Terms of Use posted at newyorkfed.org" in text
    assert own.get("/rates/update").status_code == 405 and publishers.asked == []


def test_the_buttons_update_and_import(own):
    assert "SOFR: Added 20 days" in own.post("/rates/import", upload()).text
    text = own.post("/rates/update").text
    assert "7.25%" in text and "It would leave a gap" in text


def test_a_bad_upload_is_explained_as_text(own):
    assert "Choose a file" in own.post("/rates/import").text
    assert "“&lt;b&gt;”" in own.post("/rates/import", upload("<b>")).text


def test_the_buttons_need_the_pages_token(publishers):
    client = Client(HTTP_HOST="localhost", enforce_csrf_checks=True)
    assert client.post("/rates/update").status_code == 403 and publishers.asked == []
    assert client.post("/rates/import", upload()).status_code == 403
    token = str(client.get("/rates").context["csrf_token"])
    assert client.post("/rates/update", {"csrfmiddlewaretoken": token}).status_code == 200


@pytest.mark.parametrize(
    ("chosen", "request_has"),
    [
        ({"HOSTS": ["loans.example.com"]}, {}),
        ({"HTTPS": True}, {}),
        ({"PROXIES": 1}, {}),
        ({"ALLOWED_HOSTS": ["*"]}, {}),
        ({}, {"REMOTE_ADDR": "192.0.2.7"}),
        ({}, {"HTTP_HOST": "testserver"}),
        ({}, {"HTTP_X_FORWARDED_FOR": "127.0.0.1"}),
        ({}, {"HTTP_FORWARDED": "for=192.0.2.7"}),
        ({}, {"HTTP_X_REAL_IP": "192.0.2.7"}),
        ({}, {"SERVER_PROTOCOL": "HTTP/1.0"}),
    ],
    ids=str,
)
def test_a_visitor_can_only_look(own, settings, publishers, chosen, request_has):
    for name, value in chosen.items():
        setattr(settings, name, value)
    text = own.get("/rates", **request_has).text
    assert "Nov 19, 2026" in text and 'action="/rates' not in text
    assert own.post("/rates/update", **request_has).status_code == 403
    assert own.post("/rates/import", upload(), **request_has).status_code == 403
    assert publishers.asked == [] and not IndexHistory.objects.exists()
