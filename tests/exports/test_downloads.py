"""The three routes: file names, refusals, long loans and arbitrary input."""

import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date, timedelta

import pytest
from django.test import Client
from hypothesis import given, settings
from hypothesis import strategies as st

from calculator.loan import links
from engine.terms.loan import CHOICES
from tests.exports.files import download, offers, pages, records, sheets
from tests.loans import LOAN_A, LOAN_B, QUERY_A
from tests.server import ROOT
from tests.strategies import loans
from tests.web.any_input import FIELDS, extremes, texts

EXTENSIONS = ("csv", "xlsx", "pdf")
SMALL = {"principal": "500000", "rate": "6", "term": "1", "start": "2023-01-01"}
MANY_EXTRAS = replace(LOAN_A, extras=[(date(2023, 1, 2) + timedelta(n), 10) for n in range(300)])


@pytest.mark.parametrize(
    ("extension", "kind", "opening"),
    [
        ("csv", "text/csv", b"Number,"),
        ("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", b"PK"),
        ("pdf", "application/pdf", b"%PDF"),
    ],
)
def test_each_is_an_attachment_of_its_type(extension, kind, opening):
    response = download(extension, LOAN_B, utm_source="mail")
    assert response["Content-Type"].startswith(kind) and response.content.startswith(opening)
    assert response["Content-Disposition"] == f'attachment; filename="loan-schedule.{extension}"'


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ('=Main "St"\r\nSet-Cookie: a', 'filename="Main-St-Set-Cookie-a.csv"'),
        ("../..\\plans", 'filename="plans.csv"'),
        ("Łódź", "filename*=utf-8''%C5%81%C3%B3d%C5%BA.csv"),
        ('"; *', 'filename="loan-schedule.csv"'),
        ("x" * 200, f'filename="{"x" * 50}.csv"'),
    ],
)
def test_a_name_breaks_no_file_name_or_header(name, header):
    assert download("csv", LOAN_B, name=name)["Content-Disposition"] == f"attachment; {header}"


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_bad_loan_gets_its_reason_and_a_way_back(client, extension):
    response = client.get(f"/export.{extension}", SMALL | {"rate": "<six>"})
    assert response.status_code == 422
    assert "Rate (% a year): “&lt;six&gt;”" in response.text
    assert 'href="/?principal=500000&amp;rate=%3Csix%3E' in response.text


def test_a_comparison_needs_two_offers_and_has_no_csv(client):
    assert "this has 1" in client.get(f"/export.pdf?{offers(QUERY_A)}").text
    response = client.get(f"/export.csv?{offers(QUERY_A, QUERY_A)}")
    assert response.status_code == 422 and "comes as Excel or PDF" in response.text


def test_a_workbook_with_no_room_on_disk_says_so(client, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    response = client.get("/export.xlsx", SMALL)
    assert response.status_code == 503 and "temporary folder" in response.text
    assert client.get("/export.pdf", SMALL).status_code == 200


def test_a_loan_too_long_for_an_address_is_posted():
    client, link = Client(enforce_csrf_checks=True), links.loan_query(MANY_EXTRAS)
    assert len(link) > links.LONG_LINK
    book = sheets(client.post("/export.xlsx", {"link": link}).content)
    assert sum(row["Extra"] for row in records(book["Schedule"])) == 300 * 10
    assert "All extra payments" in "".join(
        pages(client.post("/export.pdf", {"link": link}).content)
    )
    assert client.post("/export.csv", {"link": link, "table": "years"}).text.startswith("Year end")
    as_fields = client.post("/export.csv", link, "application/x-www-form-urlencoded")
    assert as_fields.content == download("csv", MANY_EXTRAS).content
    both = client.post("/export.pdf", {"link": offers(link, QUERY_A)})
    assert "Offer A is cheaper" in pages(both.content)[0]


def test_downloads_at_the_same_moment_each_get_their_own_file():
    names = ["Łódź", "Zoë", "Nguyễn", "Αθήνα", "Київ", "Ærø"]
    with ThreadPoolExecutor(len(names)) as clients:
        files = list(clients.map(lambda name: download("pdf", LOAN_B, name=name).content, names))
    assert [pages(content)[0].split()[0] for content in files] == names


LOADED = f"""
import sys, django
django.setup()
from django.test import Client
for path in ("/", "/year-end", "/api/v1/year-end", "/export.csv", "/export.xlsx", "/export.pdf"):
    assert Client().get(path, {SMALL}, HTTP_HOST="localhost").status_code == 200
    print(*[name for name in ("xlsxwriter", "reportlab", "pymupdf_fonts") if name in sys.modules])
"""


def test_file_libraries_load_only_when_used():
    run = subprocess.run([sys.executable, "-c", LOADED], cwd=ROOT, capture_output=True, text=True)
    loaded = ["", "", "", "", "xlsxwriter", "xlsxwriter reportlab pymupdf_fonts"]
    assert run.stdout.splitlines() == loaded, run.stderr


own_fields = st.sampled_from(["name", "table", "year_end_month", "fiscal_year", "link", "offer"])
changes = st.dictionaries(own_fields | st.sampled_from(FIELDS), texts, max_size=2)
routes = st.sampled_from([f"/export.{extension}" for extension in EXTENSIONS])


@settings(max_examples=100)
@given(routes, changes)
def test_any_text_in_a_field(route, changed):
    assert Client().get(route, SMALL | changed).status_code in (200, 422)


@settings(max_examples=25)
@given(st.text(max_size=60), st.sampled_from(["xlsx", "pdf"]))
def test_any_name_gives_a_file_that_opens(name, extension):
    named = links.encode([*SMALL.items(), ("name", name)])
    content = download(extension, offers(named, named), name=name).content
    assert (sheets if extension == "xlsx" else pages)(content)


@settings(max_examples=30)
@given(routes, extremes)
def test_any_extreme_loan(route, fields):
    assert Client().get(route, fields).status_code in (200, 422)


@settings(max_examples=12)
@given(loans(), st.sampled_from(CHOICES["day_count"]), st.sampled_from(["xlsx", "pdf"]))
def test_any_sound_loan_and_comparison_has_a_file(loan, day_count, extension):
    assert "Page 1 of" in pages(download("pdf", loan).content)[0]
    other = links.encode((SMALL | {"day_count": day_count, "currency": loan.currency}).items())
    response = Client().get(f"/export.{extension}?{offers(links.loan_query(loan), other)}")
    assert response.status_code == 200
