"""Each reader finds its own sheet in a workbook, and names its own kind of file in a refusal."""

import io
import subprocess
import sys
import zipfile
from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calculator.check.reading.tables import SCHEDULE
from calculator.payments.importing.sheets import HISTORY
from calculator.rates.files import read_values
from calculator.rates.sheets import RATE_HISTORY
from calculator.tabular import uploads
from calculator.tabular.limits import Unreadable
from tests import lenders
from tests.payments.reading import FOUR, events, read
from tests.server import ROOT

PAID_ON = [date(2023, 2, 1), date(2023, 3, 10), date(2023, 3, 29), date(2023, 5, 1)]
RATES = [(date(2024, 1, day), Decimal("5.3") + Decimal(day) / 100) for day in range(15, 20)]
SHEETS = {
    "Plan": [lenders.TITLES, *lenders.cells()],
    "Bank": [["Date", "Description", "Amount"], *([day, "Loan", -5551.03] for day in PAID_ON)],
    "Index": [["Date", "Rate"], *([day, float(rate)] for day, rate in RATES)],
}


def uploaded(data):
    return SimpleUploadedFile("book.xlsx", data)


@pytest.mark.parametrize("names", list(permutations(SHEETS))[::5])
def test_each_reader_takes_its_own_sheet_of_one_workbook(names):
    book = lenders.workbook(**{name: SHEETS[name] for name in names})
    assert uploads.read(book, SCHEDULE).sheet == "Plan"
    assert events("", upload=uploaded(book)) == FOUR
    assert read_values(book) == RATES


def test_the_lenders_own_history_goes_before_a_longer_list_of_transactions():
    history = [["Date", "Amount", "Principal", "Interest"]]
    history += [[day, 5551.03, 3051.03, 2500] for day in PAID_ON]
    fees = [["Date", "Amount"], *([date(2023, month, 9), 15] for month in range(1, 13))]
    book = lenders.workbook(Fees=fees, Plan=SHEETS["Plan"], History=history)
    assert uploads.read(book, HISTORY).sheet == "History"


def test_a_schedule_serves_as_a_history_when_there_is_no_other():
    book = lenders.workbook(Notes=[["Signed", date(2023, 3, 5), 250_000]], Plan=SHEETS["Plan"])
    assert uploads.read(book, HISTORY).sheet == "Plan"


def archive(name, content=""):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as zipped:
        zipped.writestr(name, content)
    return file.getvalue()


def test_a_refusal_names_the_kind_of_file_that_was_wanted():
    wide = lenders.workbook(Sheet=[[1] * 101] * 200)
    with pytest.raises(Unreadable, match=r"^A schedule can have at most 100 columns"):
        uploads.read(wide, SCHEDULE)
    with pytest.raises(ValueError, match=r"^A rate history can have at most 100 columns"):
        read_values(wide)
    assert read("", upload=uploaded(wide)).refusal.startswith("A history can have at most 100")
    assert read("", upload=uploaded(archive("paid.csv"))).refusal.endswith("send the history.")
    assert read("1\n" * 100_001).refusal.startswith("A history can have at most 10,000 rows")


def ods(rows):
    data = io.BytesIO(archive("mimetype", "application/vnd.oasis.opendocument.spreadsheet"))
    with zipfile.ZipFile(data, "a") as zipped:
        zipped.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        zipped.writestr("content.xml", f'<table:table table:name="A">{rows}</table:table>')
    return data.getvalue()


def test_an_opendocument_sheet_that_is_too_large_is_told_from_a_damaged_one():
    row = (
        '<table:table-row table:number-rows-repeated="{0}"><table:table-cell '
        'table:number-columns-repeated="{0}" office:value-type="float" office:value="{1}">'
        "</table:table-cell></table:table-row>"
    )
    with pytest.raises(Unreadable, match="reaches far past the limit"):
        uploads.read(ods(row.format(16_000, "1")), SCHEDULE)
    with pytest.raises(Unreadable, match="damaged, or is not a workbook"):
        uploads.read(ods(row.format(2, "one")), SCHEDULE)


def test_the_worker_can_load_what_is_wanted_without_django():
    modules = ", ".join(wanted.rank.__module__ for wanted in (SCHEDULE, HISTORY, RATE_HISTORY))
    script = f"import sys, {modules}; print('django' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b"False"
