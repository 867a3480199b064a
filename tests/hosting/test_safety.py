"""Headers, error pages, limits and logs."""

import logging

import pytest
from django.core.cache import cache
from django.core.exceptions import PermissionDenied
from django.test import RequestFactory

from calculator.hosting import limits
from calculator.hosting.logs import PrivateFormatter
from calculator.scenarios.views import detail
from tests.loans import QUERY_A
from tests.scenarios.visitor import Visitor


@pytest.fixture
def visitor(db):
    visitor = Visitor()
    visitor.client.raise_request_exception = False
    return visitor


@pytest.fixture
def hourly(settings, monkeypatch):
    """Two saves and one upload an hour, at ten minutes to the hour."""
    settings.PER_HOUR = {"saves": 2, "uploads": 1}
    monkeypatch.setattr(limits, "_now", lambda: 3000)
    cache.clear()


@pytest.mark.parametrize(
    "path", ["/", "/scenarios", "/nowhere", "/api/v1/docs", "/static/icon.svg", "/health"]
)
def test_every_answer_has_a_strict_policy_and_sends_no_path_as_referrer(client, db, path):
    headers = client.get(path).headers
    policy = headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
    assert not any(loose in policy for loose in ("unsafe", "http", "*"))
    assert headers["Referrer-Policy"] == "strict-origin"


def test_only_pages_without_anyones_figures_may_be_indexed(visitor):
    for path in (f"/?{QUERY_A}", f"/export.csv?{QUERY_A}", "/scenarios", f"/s/{'0' * 32}"):
        assert "noindex" in visitor.get(path).headers["X-Robots-Tag"]
    assert "X-Robots-Tag" not in visitor.get("/").headers
    assert "Disallow: /s/" in visitor.get("/robots.txt").html


@pytest.mark.parametrize(
    ("method", "path", "body", "status", "words"),
    [
        ("POST", "/", b"a=1&" * 60_001, 413, "at most 60,000 fields"),
        ("POST", "/scenarios/save", b"", 403, "could not be accepted"),
        ("GET", "/nowhere", b"", 404, "nothing at this address"),
        ("GET", "/scenarios/save", b"", 405, "belongs to a button"),
        ("POST", "/", b"a" * (3 * 2**20 + 1), 413, "at most 3 MB"),
    ],
    ids=["fields", "403", "404", "405", "bytes"],
)
def test_a_refusal_is_a_page_of_the_site(visitor, method, path, body, status, words):
    page = visitor.request(method, path, body)
    assert page.status == status and words in page.text and "Calculator" in page.text


def test_a_damaged_form_gets_a_page_of_the_site(visitor):
    page = visitor.request("POST", "/", b"a", "multipart/form-data")
    assert page.status == 400 and "link or form is missing or garbled" in page.text


def test_https_that_the_server_was_not_told_of_is_named(visitor):
    page = visitor.post("/scenarios/save", headers={"Origin": "https://testserver"})
    assert page.status == 403 and "BANKERSYEAR_HTTPS" in page.text


def test_the_api_refuses_in_json(client):
    assert "errors" in client.get("/api/v1/nowhere").json()
    assert "errors" in client.post("/api/v1/schedule").json()


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [(ValueError, 500, "on our side"), (PermissionDenied, 403, "not allowed")],
)
def test_a_fault_gets_a_page_and_a_log_with_no_terms_or_tokens(
    visitor, monkeypatch, caplog, error, status, words
):
    def fail(request, kind, name, query):
        raise error(query) from KeyError(request.path)

    link = visitor.press(visitor.save(), "Share").link
    monkeypatch.setattr(detail, "_results", fail)
    caplog.set_level(logging.WARNING, "django.request")
    page = visitor.get(f"{link}?{QUERY_A}")
    assert page.status == status and words in page.text
    log = "\n".join(map(PrivateFormatter().format, caplog.records))
    assert f"{status} GET /s/<token:token>" in log
    assert ("in fail" in log) == (status == 500)
    assert link[-32:] not in log and "500000" not in log


@pytest.mark.parametrize(
    ("logger", "message"),
    [
        ("waitress", "Exception while serving /s/secret"),
        ("waitress", "Client disconnected while serving secret"),
        ("django.security.DisallowedHost", "Invalid HTTP_HOST header: secret"),
        ("django.server", "GET /?secret"),
    ],
)
def test_a_librarys_message_loses_its_address(logger, message):
    record = logging.LogRecord(logger, logging.ERROR, "library.py", 1, message, (), None)
    line = PrivateFormatter().format(record)
    assert logger in line and "secret" not in line


def test_the_site_logs_only_through_the_private_formatter(settings):
    assert {handler["formatter"] for handler in settings.LOGGING["handlers"].values()} == {
        "private"
    }
    assert logging.getLogger("django").handlers == logging.getLogger("django.server").handlers == []


def test_too_many_saves_get_a_429_that_keeps_what_was_typed(visitor, hourly, monkeypatch):
    pages = [visitor.save(name) for name in ("One", "Two", "Three")]
    assert [page.status for page in pages] == [200, 200, 429]
    assert "2 saves an hour. Try again in 10 minutes" in pages[2].text
    assert pages[2].headers["Retry-After"] == "600"
    assert visitor.post("/", {"principal": "1"}).status == 200
    monkeypatch.setattr(limits, "_now", lambda: 3600)
    visitor.press(pages[2], "Try again")
    assert visitor.names == ["Three", "Two", "One"]


def test_every_kind_of_upload_counts_against_one_limit_for_each_address(client, db, hourly):
    assert client.post("/scenarios/load").status_code == 422
    assert client.post("/check").status_code == 429
    refused = client.post("/api/v1/check")
    assert (
        refused.status_code == 429 and "1 upload an hour" in refused.json()["errors"]["request"][0]
    )
    assert client.post("/scenarios/load", REMOTE_ADDR="192.0.2.1").status_code == 422


@pytest.mark.parametrize(
    ("proxies", "forwarded", "address"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "198.51.100.9, 192.0.2.1", "192.0.2.1"),
        (2, "198.51.100.9, 192.0.2.1:443, 192.0.2.2", "192.0.2.1"),
        (1, "[2001:db8::7]:443", "2001:db8::/64"),
        (1, "::ffff:192.0.2.1", "192.0.2.1"),
        (1, "", "127.0.0.1"),
        (1, "nonsense", "unknown"),
    ],
)
def test_only_our_own_proxies_are_believed_about_an_address(settings, proxies, forwarded, address):
    settings.PROXIES = proxies
    assert limits.client(RequestFactory().get("/", HTTP_X_FORWARDED_FOR=forwarded)) == address
