"""Someone at a browser, who reads pages and presses the buttons that are on them."""

from html.parser import HTMLParser
from http.cookiejar import CookieJar
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import (
    HTTPCookieProcessor,
    HTTPRedirectHandler,
    ProxyHandler,
    Request,
    build_opener,
)

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.loans import QUERY_A

FORM = "application/x-www-form-urlencoded"
COMPARISON = urlencode(
    [
        ("offer", f"name=First&{QUERY_A}"),
        ("offer", f"name=Second&{QUERY_A.replace('rate=6', 'rate=6.05')}&day_count=actual/365"),
    ]
)
LONG_LOAN = QUERY_A + "".join(
    f"&extra={year}-{month:02}-{day}:10"
    for year in range(2023, 2033)
    for month in range(1, 13)
    for day in (10, 20)
)


class Form(NamedTuple):
    attributes: dict
    fields: list


class Control(NamedTuple):
    attributes: dict
    form: Form | None
    words: list


class Page(HTMLParser):
    """An answer, with its visible text, its forms, and its links and buttons."""

    def __init__(self, status, path, headers, content):
        super().__init__()
        self.status, self.path, self.headers, self.content = status, path, headers, content
        self.forms, self.controls, self._words = [], [], []
        self._form = self._control = self._textarea = None
        self.html = content.decode(errors="replace")
        if "html" in headers.get("Content-Type", ""):
            self.feed(self.html)
        self.text = " ".join("".join(self._words).split())

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        if tag == "form":
            self._form = Form(attributes, [])
            self.forms.append(self._form)
        elif tag in ("a", "button"):
            self._control = Control(attributes, self._form, [])
            self.controls.append(self._control)
        elif tag == "textarea":
            self._textarea = (self._owner(attributes), attributes["name"])
        elif attributes.get("id") == "link":
            self.link = attributes["value"]  # A share link or a recovery link.
        elif tag == "input" and self._form and attributes["type"] not in ("checkbox", "file"):
            sent = attributes["type"] != "radio" or "checked" in attributes
            if sent and "name" in attributes:
                self._form.fields.append((attributes["name"], attributes["value"]))

    def _owner(self, attributes):
        if "form" not in attributes:
            return self._form
        return next(form for form in self.forms if form.attributes.get("id") == attributes["form"])

    def handle_data(self, data):
        self._words.append(data)
        if self._control:
            self._control.words.append(data)
        if self._textarea:
            form, name = self._textarea
            form.fields.append((name, data.removeprefix("\n")))

    def handle_endtag(self, tag):
        self._control = None if tag in ("a", "button") else self._control
        self._form = None if tag == "form" else self._form
        self._textarea = None

    def value(self, name):
        return next(value for form in self.forms for key, value in form.fields if key == name)

    @property
    def names(self):
        """The scenarios in a list."""
        return ["".join(c.words) for c in self.controls if c.attributes.get("class") == "name"]


class Visitor:
    """Visits the application inside the test's own process, with the CSRF check on."""

    def __init__(self):
        self.client = Client(enforce_csrf_checks=True)

    def request(self, method, path, body=b"", content_type=FORM, headers=None):
        path = path.removeprefix("http://testserver")
        response = self.client.generic(method, path, body, content_type, headers=headers)
        if response.status_code == 302:
            return self.get(response["Location"])
        return Page(response.status_code, path, response.headers, response.content)

    def get(self, path):
        return self.request("GET", path)

    def post(self, path, fields=(), headers=None):
        return self.request("POST", path, urlencode(fields).encode(), headers=headers)

    def press(self, page, label, **typed):
        """Follow the link or press the button with this label, after typing in its form."""
        found = [c for c in page.controls if " ".join("".join(c.words).split()) == label]
        assert found, f"No “{label}” on this page: {page.text[:600]}"
        button, form, _ = found[0]
        if "href" in button:
            return self.get(button["href"])
        if "form" in button:
            form = next(f for f in page.forms if f.attributes.get("id") == button["form"])
        fields = [(name, value) for name, value in form.fields if name not in typed]
        if "name" in button:
            fields.append((button["name"], button["value"]))
        action = button.get("formaction") or form.attributes["action"]
        query = urlencode([*fields, *typed.items()], doseq=True)
        if form.attributes.get("method") == "post":
            return self.request("POST", action, query.encode())
        return self.get(f"{action}?{query}")

    def save_form(self, query=QUERY_A):
        kind = "comparison" if query.startswith("offer") else "loan"
        return self.get(f"/scenarios/new?{urlencode({'kind': kind, 'inputs': query})}")

    def save(self, name="Warehouse", query=QUERY_A, note=""):
        return self.press(self.save_form(query), "Save", name=name, note=note)

    def load(self, content):
        token = self.get("/scenarios").value("csrfmiddlewaretoken")
        fields = {"csrfmiddlewaretoken": token, "file": SimpleUploadedFile("mine.json", content)}
        body = encode_multipart(BOUNDARY, fields)
        return self.request("POST", "/scenarios/load", body, MULTIPART_CONTENT)

    @property
    def names(self):
        return self.get("/scenarios").names


class Redirects(HTTPRedirectHandler):
    """Counts them, because a redirect is how the server acknowledges a change."""

    count = 0

    def redirect_request(self, *args):
        self.count += 1
        return super().redirect_request(*args)


class RemoteVisitor(Visitor):
    """Visits a real server on loopback."""

    def __init__(self, url):
        self.url, self.redirects = url, Redirects()
        cookies = HTTPCookieProcessor(CookieJar())
        self.opener = build_opener(ProxyHandler({}), cookies, self.redirects)

    def request(self, method, path, body=b"", content_type=FORM, headers=None):
        headers = {"Content-Type": content_type, **(headers or {})}
        request = Request(self.url + path.removeprefix(self.url), body or None, headers)
        request.method = method
        try:
            response = self.opener.open(request, timeout=60)
        except HTTPError as refusal:
            response = refusal
        with response:
            path = response.url.removeprefix(self.url)
            return Page(response.status, path, response.headers, response.read())
