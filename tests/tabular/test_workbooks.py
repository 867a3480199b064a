"""Workbooks as other programs write them: stray cells, and formulas with no results."""

import io
import re
import subprocess
import zipfile

import openpyxl
import pytest
import xlsxwriter

from calculator.check.reading.schedule import Sheet
from calculator.check.reading.tables import SCHEDULE
from calculator.tabular import uploads
from calculator.tabular.limits import Unreadable
from tests import lenders, programs
from tests.exports.libreoffice import NAMES
from tests.lenders import AMOUNT, START, TITLES, bank_rows

ROWS = bank_rows()
VALUES = [TITLES, *([row.number, row.date, *map(float, row[2:])] for row in ROWS)]
FORMULAS = [TITLES, [0, START, None, None, None, float(AMOUNT)]]
FORMULAS += [
    [
        *(row.number, row.date, float(row.payment)),
        f"=ROUND(F{at - 1}*0.0725*(B{at}-B{at - 1})/360,2)",
        f"=C{at}-D{at}",
        f"=F{at - 1}-E{at}",
    ]
    for at, row in enumerate(ROWS, 3)
]


def assert_read(data):
    lines = [line for line in Sheet(uploads.read(data, SCHEDULE).text).read() if line.interest]
    assert [line.interest for line in lines] == [row.interest for row in ROWS]


def assert_uncalculated(data):
    with pytest.raises(Unreadable, match=r"formulas but not their results.* save it again"):
        Sheet(uploads.read(data, SCHEDULE).text).read()


def with_strays(sheet, *places):
    book = openpyxl.load_workbook(io.BytesIO(lenders.workbook(Notes=[["Hi"]], Schedule=VALUES)))
    for place in places:
        book[sheet][place] = "x"
    book.save(file := io.BytesIO())
    return file.getvalue()


def with_zeros(rows):
    """XlsxWriter saves 0 as the result of every formula."""
    with xlsxwriter.Workbook(file := io.BytesIO(), {"default_date_format": "mm/dd/yyyy"}) as book:
        sheet = book.add_worksheet()
        for place, row in enumerate(rows):
            sheet.write_row(place, 0, row)
    return file.getvalue()


def rewritten(data, change):
    source, file = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, change(name, source.read(name)))
    return file.getvalue()


def prefixed(name, xml):
    """As the Open XML SDK writes a sheet."""
    tagged = re.sub(rb"<(/?)(?!\?)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")
    return tagged if "worksheets/" in name else xml


def indented(name, xml):
    return re.sub(rb"(<(c|f|v)[ >])", rb"\n  \1", xml) if "worksheets/" in name else xml


@pytest.mark.parametrize("sheet", ["Notes", "Schedule"])
@pytest.mark.parametrize("place", ["A1048570", "XFD1048570", "ZZ15000"])
def test_a_stray_cell_is_left_out(sheet, place):
    assert_read(with_strays(sheet, place))


def test_a_sheet_of_many_scattered_cells_is_refused_only_if_it_holds_the_schedule():
    places = [f"ZZ{row * 5000}" for row in range(1, 200)]
    assert_read(with_strays("Notes", *places))
    with pytest.raises(Unreadable, match="stray cells"):
        uploads.read(with_strays("Schedule", *places), SCHEDULE)


@pytest.mark.parametrize("change", [lambda _, xml: xml, prefixed, indented])
@pytest.mark.parametrize("write", [lambda rows: lenders.workbook(Sheet=rows), with_zeros])
def test_formulas_with_no_results_are_refused_with_what_to_do(write, change):
    assert_uncalculated(rewritten(write(FORMULAS), change))


def test_totals_with_no_results_do_not_matter():
    totals = ["Total", None, *(f"=SUM({column}2:{column}37)" for column in "CDEF")]
    assert_read(with_zeros([*VALUES, totals]))


def test_a_column_of_formulas_may_really_be_all_zero():
    rows = [[*TITLES, "Late charge"], *([*row, "=0*1"] for row in VALUES[1:])]
    asked = b' fullCalcOnLoad="1"'
    assert_read(rewritten(with_zeros(rows), lambda _, xml: xml.replace(asked, b"")))


def test_libreoffices_own_files(tmp_path):
    program = programs.find(*NAMES) or programs.missing("LibreOffice")
    books = {
        "calculated": lenders.workbook(Sheet=FORMULAS),
        "other": with_strays("Notes", "XFD1048570"),
        "same": with_strays("Schedule", "A1048570"),
    }
    for name, data in books.items():
        (tmp_path / f"{name}.xlsx").write_bytes(data)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", "ods", *tmp_path.glob("*.xlsx")]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    for name in books:
        assert_read((tmp_path / f"{name}.ods").read_bytes())

    def zeroed(_, xml):
        return re.sub(rb'(table:formula=[^<>]*office:value=")[^"]*', rb"\g<1>0", xml)

    assert_uncalculated(rewritten((tmp_path / "calculated.ods").read_bytes(), zeroed))
