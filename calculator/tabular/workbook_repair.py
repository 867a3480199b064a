"""Repairs a zipped workbook's XML before the library reads it.

The library fills all the space up to a stray cell, which can take gigabytes. It also reads a
formula whose result was never saved as a blank or a zero, which would make a good row look wrong.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from itertools import pairwise

from calculator.tabular.limits import MAX_AREA, MAX_CELLS, MAX_COLUMNS, MAX_LINES, UNCALCULATED

# Stands for a whole sheet that would be too large to open.
SPARSE = "#SPARSE"
# Cells are strays if there are at most this many, beyond a gap as wide as the widest table.
_MOST_STRAYS = 100
_GAP = MAX_COLUMNS
# A total or two may really be zero.
_FEW_FORMULAS = 3

# Some programs put a prefix on every tag, or white space between the tags.
_CELL = re.compile(
    rb'<(?P<prefix>\w+:|)c\s(?P<attributes>[^<>]*?\br="(?P<column>[A-Z]{1,3})(?P<row>\d{1,7})"[^<>]*)'
    rb"(?<!/)>(?P<content>.*?)</(?P=prefix)c>",
    re.DOTALL,
)
_FORMULA = re.compile(rb"<(?:\w+:)?f\b")
_RESULT = re.compile(rb"<(?:\w+:)?[vt]\b[^<>/]*>\s*([^<\s]+)")
_ZEROS = {b"0", b"0.0"}

_ODS_BLANK_ROWS = re.compile(
    rb'(<table:table-row [^<>]*?number-rows-repeated=")\d{3,}'
    rb'("[^<>]*>\s*(?:<table:table-cell[^<>]*/>\s*)*</table:table-row>)'
)
_ODS_FORMULA = re.compile(
    rb"<table:table-cell (?P<attributes>[^<>]*?table:formula=[^<>]*?)"
    rb"(?:/>|>(?P<content>.*?)</table:table-cell>)",
    re.DOTALL,
)
_ODS_RESULT = re.compile(rb'office:(?:\w+-)?value="([^"]*)"')
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(\s[^<>]*)?>")
_ODS_REPEATED = re.compile(rb'-repeated="(\d{1,12})"')


def repaired(source: zipfile.ZipFile) -> bytes | None:
    """An XLSX or ODS file that is safe to read, or None if it is so already."""
    names = dict.fromkeys(source.namelist())
    # A program that calculates nothing asks the spreadsheet to do it.
    asks = "xl/workbook.xml" in names and b'fullCalcOnLoad="1"' in source.read("xl/workbook.xml")
    parts = {}
    for name in names:
        if name == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            xml = source.read(name)
            new = _ods(xml) if name == "content.xml" else _xlsx(xml, asks)
            if new != xml:
                parts[name] = new
    if not parts:
        return None
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for name in names:
            copy.writestr(name, parts.get(name) or source.read(name))
    return file.getvalue()


def _xlsx(xml: bytes, asks: bool) -> bytes:
    rows, columns, results, formula_columns = [], [], [], set()
    for cell in _CELL.finditer(xml):
        rows.append(int(cell["row"]))
        columns.append(_number(cell["column"]))
        if _FORMULA.search(cell["content"]):
            results.append(_result(cell))
            formula_columns.add(cell["column"])
        if len(rows) > 2 * MAX_CELLS:
            break
    height, width = max(rows, default=0), max(columns, default=0)
    if height > MAX_LINES or width > MAX_COLUMNS:
        height, width = _extent(rows), _extent(columns)
    if height * width > MAX_AREA or len(rows) > 2 * MAX_CELLS:
        only = b'<c r="A1" t="inlineStr"><is><t>%s</t></is></c>' % SPARSE.encode()
        return b'<worksheet><sheetData><row r="1">%s</row></sheetData></worksheet>' % only
    # One column of formulas, such as late charges, may really be all zero.
    zeros = _all_zero(results) and (asks or len(formula_columns) > 1)

    def repair(cell: re.Match[bytes]) -> bytes:
        if int(cell["row"]) > height or _number(cell["column"]) > width:
            return b""
        if _FORMULA.search(cell["content"]) and (zeros or _result(cell) is None):
            place, mark = cell["column"] + cell["row"], UNCALCULATED.encode()
            return b'<c r="%s" t="inlineStr"><is><t>%s</t></is></c>' % (place, mark)
        return cell[0]

    strays = bool(rows) and (height, width) != (max(rows), max(columns))
    return _CELL.sub(repair, xml) if strays or zeros or None in results else xml


def _number(letters: bytes) -> int:
    """A column's number: A is 1."""
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(letters[::-1]))


def _extent(places: list[int]) -> int:
    """The last row, or column, before the strays."""
    last = sorted(places)[-_MOST_STRAYS - 1 :]
    return next((near for near, far in pairwise(last) if far - near > _GAP), last[-1])


def _result(cell: re.Match[bytes]) -> bytes | None:
    """What was saved for a formula. A result that is text may be empty."""
    found = _RESULT.search(cell["content"])
    if found:
        return found[1]
    return b"" if b't="str"' in cell["attributes"] else None


def _all_zero(results: Sequence[bytes | None]) -> bool:
    """Some programs save 0 as the result of every formula."""
    return len(results) > _FEW_FORMULAS and set(results) <= _ZEROS


def _ods(xml: bytes) -> bytes:
    """With long runs of blank rows cut short, since this format counts its cells off in order."""
    xml = _ODS_BLANK_ROWS.sub(rb"\g<1>%d\2" % _GAP, xml)

    def result(cell: re.Match[bytes]) -> bytes | None:
        found = _ODS_RESULT.search(cell["attributes"])
        return found[1] if found else cell["content"]

    cells = list(_ODS_FORMULA.finditer(xml))
    rows = sum(b"table:formula=" in row for row in xml.split(b"<table:table-row"))
    zeros = _all_zero(list(map(result, cells))) and len(cells) > rows
    mark = b'<table:table-cell office:value-type="string"><text:p>%s</text:p></table:table-cell>'
    mark %= UNCALCULATED.encode()
    return _ODS_FORMULA.sub(lambda cell: mark if zeros or result(cell) is None else cell[0], xml)


def largest_ods_area(data: bytes) -> int:
    """The cells from A1 to the last value of an ODS file's largest sheet. 0 for any other file."""
    try:
        xml = zipfile.ZipFile(io.BytesIO(data)).read("content.xml")
    except (KeyError, zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, EOFError):
        return 0
    largest = row = column = width = 0
    for tag in _ODS_TAG.finditer(xml):
        name, attributes = tag.groups(b"")
        repeated = _ODS_REPEATED.search(attributes)
        times = int(repeated[1]) if repeated else 1
        if name == b"table":
            row = width = 0
        elif name == b"table-row":
            row, column = row + times, 0
        else:
            column += times
            if b"office:value-type" in attributes:
                width = max(width, column)
                largest = max(largest, row * width)
    return largest
