"""The hosted setting, with requests as a proxy that ends HTTPS passes them on."""

import re
from contextlib import closing
from http.client import HTTPConnection

import pytest

from tests.hosting.commands import HOSTED
from tests.scenarios.visitor import FORM, Page, Visitor
from tests.server import Server

SITE = "https://loans.example.com"


class Proxied(Visitor):
    def __init__(self, server, **headers):
        self.port, self.cookies = server.port, {}
        self.headers = {"Host": "loans.example.com", "X-Forwarded-Proto": "https", **headers}

    def request(self, method, path, body=b"", content_type=FORM, headers=None):
        held = "; ".join(text.partition(";")[0] for text in self.cookies.values())
        sent = {"Content-Type": content_type, "Cookie": held, "Origin": SITE, **self.headers}
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request(method, path, body, sent | (headers or {}))
            answer = connection.getresponse()
            page = Page(answer.status, path, answer.headers, answer.read())
        for text in page.headers.get_all("Set-Cookie", []):
            self.cookies[text.partition("=")[0]] = text
        return self.get(page.headers["Location"]) if page.status == 302 else page


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("hosted") / "data", **HOSTED) as running:
        yield running


def test_saving_works_with_secure_cookies_and_links_name_the_site(server):
    visitor = Proxied(server)
    page = visitor.press(visitor.save(), "Share")
    assert re.fullmatch(f"{SITE}/s/[0-9a-f]{{32}}", page.link)
    assert "your own computer" not in page.text
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    for name in ("bankersyear_browser", "bankersyear_csrf"):
        assert "Secure" in visitor.cookies[name]


def test_plain_http_is_sent_to_https(server):
    page = Proxied(server, **{"X-Forwarded-Proto": "http"}).get("/help")
    assert (page.status, page.headers["Location"]) == (301, f"{SITE}/help")


def test_an_address_too_long_to_send_to_https_is_told_what_to_change(server):
    path = f"/help?{'a' * 17_000}"
    page = Proxied(server, **{"X-Forwarded-Proto": "http"}).get(path)
    assert page.status == 414 and "from http:// to https://" in page.text
    assert Proxied(server).get(path).status == 200


def test_another_host_name_is_refused_except_by_the_health_addresses(server):
    visitor = Proxied(server, **{"Host": "other.example", "X-Forwarded-Proto": "http"})
    page = visitor.get("/")
    assert page.status == 400 and "BANKERSYEAR_HOSTS" in page.text
    assert [visitor.get(path).status for path in ("/health", "/health/database")] == [200, 200]


def test_an_upload_far_past_the_limit_gets_a_page_and_not_a_reset(server):
    page = Proxied(server).request("POST", "/scenarios/load", bytes(40 * 2**20), "a/b")
    assert page.status == 413 and "at most 5 MB; this is 40 MB" in page.text
