"""Turns a file or pasted text into numbered rows of cells, whatever separates them."""

import csv
import io
import json
import re
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from calculator.rates import cells
from calculator.rates.sheets import RATE_HISTORY
from calculator.tabular import delimited, uploads
from calculator.text import parsing

MAX_BYTES = 5 * 2**20
MAX_LINES = 50_000
_MOST_COLUMNS = 60
_LONGEST_CELL = 200
_SAMPLE = 60
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LAST_WORD = re.compile(r"(.*?)(?:[ :=]+|, *)([-+]?[\d.,]*\d ?%?|\.|ND|#?N/A)", re.ASCII)
_JSON_TITLES = {
    "effectiveDate": "Effective Date",
    "type": "Rate Type",
    "percentRate": "Rate (%)",
    "average30day": "30-Day Average SOFR",
}


class Row(NamedTuple):
    line: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def read(content: bytes | str) -> list[Row]:
    """The rows that are not empty."""
    if len(content) > MAX_BYTES:
        raise ValueError(f"A file of rates can be at most {MAX_BYTES // 2**20} MB.")
    body = (content if isinstance(content, str) else _text(content)).lstrip("\ufeff")
    if body.lstrip().startswith("{"):
        return _from_json(body)
    if body.lstrip().startswith("<"):
        raise ValueError("This is a web page or XML, not a file of rates. Download the CSV.")
    lines = re.split(r"\r\n?|\n", body.rstrip(), maxsplit=MAX_LINES)
    if len(lines) > MAX_LINES:
        raise ValueError(f"A file of rates can have at most {MAX_LINES:,} lines.")
    filled = [line for line in lines if line.strip()]
    sample = [line[:2000] for line in filled[:: len(filled) // _SAMPLE + 1]]
    mark = max("\t;|, ", key=lambda mark: _score([_cut(line, mark) for line in sample]))
    found = (Row(number, _cut(line, mark)) for number, line in enumerate(lines, 1))
    return [row for row in found if any(row.cells)]


def _text(data: bytes) -> str:
    if b"%PDF-" in data[:1024]:
        raise ValueError("Rates cannot be read from a PDF. Copy its dates and rates as text.")
    if data.startswith(_WORKBOOKS):
        return uploads.read(data, RATE_HISTORY).text
    try:
        return delimited.decode(data)
    except ValueError:
        raise ValueError("This is not a CSV file, a workbook or any other text.") from None


def _cut(line: str, mark: str) -> list[str]:
    """A space stands for lines as people type them: a date, and a rate as the last word."""
    line = line[: _MOST_COLUMNS * _LONGEST_CELL]
    if mark != " ":
        parts = next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])
        return [_clean(part) if part else "" for part in parts[:_MOST_COLUMNS]]
    line = _clean(line)
    if cells.is_date(line):
        return [line]
    if match := _LAST_WORD.fullmatch(line):
        return [match[1].rstrip(",:; -"), match[2]]
    return line.rsplit(" ", 1)


def _clean(cell: str) -> str:
    cell = cell.strip()[:_LONGEST_CELL]
    if not cell.isascii():
        cell = parsing.tidy(cell)
    return " ".join(cell.removeprefix('="').strip("\"'*").split())


def _score(rows: list[list[str]]) -> tuple[int, int]:
    """The rows with a date and a rate in cells of their own or, failing any, those with a date."""
    dated = [row for row in rows if any(map(cells.is_date, row))]
    whole = sum(any(cells.is_rate(c) and not cells.is_date(c) for c in row) for row in dated)
    return whole, 0 if whole else len(dated)


def _from_json(body: str) -> list[Row]:
    """The New York Fed's JSON, laid out as its CSV is."""
    try:
        records = json.loads(body, parse_float=str)["refRates"][:MAX_LINES]
        table = [[_clean(str(item.get(key, ""))) for key in _JSON_TITLES] for item in records]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError("This is not the New York Fed’s JSON, or it is cut short.") from None
    return [Row(number, row) for number, row in enumerate([[*_JSON_TITLES.values()], *table])]


def percent_cells(content: bytes | str) -> set[Decimal]:
    """The numbers that an XLSX or ODS workbook shows as percentages: 0.0531 for 5.31%."""
    if isinstance(content, str) or not content.startswith(b"PK"):
        return set()
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        try:
            found = set(_percent_texts(book))
        except Exception:  # Each way of packing has errors of its own.
            raise ValueError("This workbook is damaged. Save it again as XLSX or CSV.") from None
    return {cells.rate(number) for number in found if cells.is_rate(number)}


def _percent_texts(book: zipfile.ZipFile) -> Iterator[str]:
    def part(name: str) -> str:
        with book.open(name) as file:
            return file.read(2 * MAX_BYTES).decode(errors="replace")

    names = book.namelist()
    if "content.xml" in names:
        yield from re.findall(r'"percentage" office:value="([^"<>]*)"', part("content.xml"))
    if "xl/styles.xml" not in names:
        return
    styles, formats = part("xl/styles.xml"), {"9", "10"}
    for tag in re.findall(r"<numFmt [^<>]*>", styles):
        # A sign in quotation marks or after a backslash is only a label, and scales nothing.
        if "%" in re.sub(r"&quot;.*?&quot;|\\.", "", _attribute(tag, "formatCode")):
            formats.add(_attribute(tag, "numFmtId"))
    tags = re.findall(r"<xf [^<>]*>", styles.partition("<cellXfs")[2])
    percent = {str(at) for at, tag in enumerate(tags) if _attribute(tag, "numFmtId") in formats}
    sheets = [name for name in names if percent and re.fullmatch(r"xl/worksheets/[^/]+", name)]
    cell = r"(<c [^<>]*)>(?:<f[^<>]*>(?:[^<>]*</f>)?)?<v>([^<>]*)</v>"
    for name in sheets[:20]:
        for tag, number in re.findall(cell, part(name)):
            if _attribute(tag, "s") in percent:
                yield number


def _attribute(tag: str, name: str) -> str:
    return tag.partition(f' {name}="')[2].partition('"')[0]
