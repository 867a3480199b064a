"""Files that cannot be read, or are too large: each gets a message that says which."""

import io
import subprocess
import sys
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reportlab.pdfgen.canvas import Canvas

from calculator.check.reading.schedule import Sheet
from calculator.check.reading.tables import SCHEDULE
from calculator.tabular import uploads
from calculator.tabular.limits import MEGABYTE, Unreadable
from tests import lenders
from tests.lenders import TITLES, cells, delimited
from tests.loans import DATA
from tests.server import ROOT


def archive(name, megabytes=0):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as zipped, zipped.open(name, "w") as part:
        for _ in range(megabytes):
            part.write(bytes(MEGABYTE))
    return file.getvalue()


def pages_without_text(count):
    file = io.BytesIO()
    page = Canvas(file)
    for _ in range(count):
        page.rect(50, 50, 400, 600, fill=1)
        page.showPage()
    page.save()
    return file.getvalue()


REFUSED = {
    "is empty": lambda: b" \r\n",
    "is a picture": lambda: b"\x89PNG\r\n\x1a\n" + bytes(100),
    "not a CSV, Excel or PDF file": lambda: bytes(range(1, 256)) * 9,
    "No table of payments": lambda: b"Dear borrower,\nYour schedule will follow.",
    "Word document": lambda: archive("word/document.xml"),
    "ZIP archive": lambda: archive("schedule.csv"),
    "damaged, or is not a workbook": lambda: lenders.workbook(Sheet=cells())[:2000],
    "PDF is damaged": lambda: b"%PDF-1.7\nnothing more",
    "probably a scan": lambda: pages_without_text(2),
    "PDF is protected by a password": lambda: lenders.pdf([TITLES], cells(), encrypt="secret"),
    "workbook is protected by a password": (DATA / "lender-locked.xlsx").read_bytes,
    "at most 5 MB, and this is 5.1 MB": lambda: bytes(5 * MEGABYTE + 1),
    "at most 10,000 rows": lambda: delimited([TITLES, *cells()[:1] * 10_001]).encode(),
    "at most 100 columns": lambda: b"1," * 101,
    "at most 200,000 cells": lambda: (b"1," * 50 + b"\n") * 5000,
    "at most 300 pages, and this has 301": lambda: pages_without_text(301),
    "unpacks to more than the limit of 50 MB": lambda: archive("xl/worksheets/sheet1.xml", 51),
    "needs more than 200 MB|stray cell": lambda: lenders.sparse_workbook(1_000_000),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(message):
    with pytest.raises(Unreadable, match=message):
        Sheet(uploads.read(REFUSED[message](), SCHEDULE).text).read()


def test_a_file_that_takes_too_long_is_given_up(monkeypatch):
    monkeypatch.setattr(uploads, "MAX_SECONDS", 0.001)
    with pytest.raises(Unreadable, match="seconds to open"):
        uploads.read(lenders.pdf([TITLES], cells()), SCHEDULE)


def test_the_file_libraries_never_load_in_the_server(tmp_path):
    (tmp_path / "schedule.pdf").write_bytes(lenders.pdf([TITLES], cells()))
    script = (
        "import sys; from calculator.tabular import uploads\n"
        "from calculator.check.reading.tables import SCHEDULE\n"
        "print(len(uploads.read(open(sys.argv[1], 'rb').read(), SCHEDULE).text) > 1000,\n"
        "      {'pypdfium2', 'python_calamine'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, tmp_path / "schedule.pdf"]
    assert subprocess.check_output(command, cwd=ROOT, text=True).strip() == "True set()"


def assert_read_or_refused(data):
    with suppress(Unreadable):
        lines = Sheet(uploads.read(data, SCHEDULE).text).read()
        assert len(lines) <= 10_000


@settings(max_examples=300)
@given(
    st.sampled_from([b"", b"\xff\xfe", b"<table><tr><td>", b"Date,Interest,Balance\n"]), st.binary()
)
def test_arbitrary_bytes_are_read_or_refused(opening, data):
    assert_read_or_refused(opening + data)


SAMPLES = {
    "xlsx": lambda: lenders.workbook(Sheet=[TITLES, *cells()]),
    "xls": (DATA / "lender-schedule.xls").read_bytes,
    "pdf": lambda: lenders.pdf([TITLES], cells(), pageCompression=0, invariant=1),
}


@pytest.mark.parametrize("kind", SAMPLES)
@settings(max_examples=4)
@given(st.lists(st.tuples(st.integers(8, 10**4), st.binary(min_size=1, max_size=9)), min_size=3))
def test_damaged_files_are_read_or_refused(kind, damage):
    data = bytearray(SAMPLES[kind]())
    for at, noise in damage:
        data[at : at + len(noise)] = noise
    assert_read_or_refused(bytes(data))
