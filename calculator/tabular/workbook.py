"""The sheets of an Excel or OpenDocument workbook, as grids. It runs in the worker."""

import datetime
import io
import zipfile
import zlib
from collections.abc import Iterator

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from calculator.tabular import workbook_repair
from calculator.tabular.limits import (
    MAX_AREA,
    MAX_COLUMNS,
    MAX_LINES,
    MAX_ROWS,
    MAX_UNPACKED,
    MEGABYTE,
    Budget,
    Grid,
    Unreadable,
)
from calculator.tabular.wanted import Wanted

_MOST_SHEETS = 20
_DAMAGED = "This file is damaged, or is not a workbook. Save it again as XLSX or CSV."
_LOCKED = "This workbook is protected by a password. Save a copy without one, or paste its rows."
_WORD = "This is a Word document. Copy its table and paste it instead."


def sheets(data: bytes, wanted: Wanted) -> Iterator[tuple[str, Grid]]:
    """The visible sheets with their names, one at a time."""
    if data.startswith(b"PK"):
        _check_archive(data, wanted.noun)
        data = _repaired(data)
    elif "EncryptedPackage".encode("utf-16-le") in data:
        raise Unreadable(_LOCKED)
    elif "WordDocument".encode("utf-16-le") in data:
        raise Unreadable(_WORD)
    try:
        yield from _visible(CalamineWorkbook.from_filelike(io.BytesIO(data)), wanted.noun)
    except PasswordError:
        raise Unreadable(_LOCKED) from None
    except CalamineError:
        # The library has no error of its own for an OpenDocument sheet that is past its limit.
        if workbook_repair.largest_ods_area(data) > MAX_AREA:
            raise _too_large(wanted.noun) from None
        raise Unreadable(_DAMAGED) from None


def _too_large(noun: str) -> Unreadable:
    return Unreadable(
        f"A sheet of this workbook reaches far past the limit of {MAX_ROWS:,} rows or "
        f"{MAX_COLUMNS} columns, perhaps through stray cells. Paste the {noun}'s rows instead."
    )


def _visible(book: CalamineWorkbook, noun: str) -> Iterator[tuple[str, Grid]]:
    """A sheet that is too large is refused only after the others have been read."""
    refusal = None
    for sheet in book.sheets_metadata[:_MOST_SHEETS]:
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible:
            try:
                yield sheet.name, _grid(book.get_sheet_by_name(sheet.name), noun)
            except Unreadable as error:
                refusal = refusal or Unreadable(str(error))
    if refusal:
        raise refusal


def _check_archive(data: bytes, noun: str) -> None:
    try:
        entries = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise Unreadable(_DAMAGED) from None
    if sum(entry.file_size for entry in entries) > MAX_UNPACKED:
        raise Unreadable(
            f"This file unpacks to more than the limit of {MAX_UNPACKED // MEGABYTE} MB. "
            f"Save the {noun}'s sheet alone, or as CSV."
        )
    names = {entry.filename.partition("/")[0] for entry in entries}
    if "word" in names:
        raise Unreadable(_WORD)
    if not names & {"xl", "content.xml"}:
        raise Unreadable(f"This is a ZIP archive, not a workbook. Unpack it and send the {noun}.")


def _repaired(data: bytes) -> bytes:
    try:
        return workbook_repair.repaired(zipfile.ZipFile(io.BytesIO(data))) or data
    except (zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, EOFError):
        raise Unreadable(_DAMAGED) from None


def _grid(sheet: CalamineSheet, noun: str) -> Grid:
    if sheet.start is None:
        return []
    if sheet.height > 5 * MAX_LINES or sheet.height * sheet.width > MAX_AREA:
        raise _too_large(noun)
    budget = Budget(noun)
    grid = [budget.row([_text(value) for value in row]) for row in sheet.iter_rows()]
    if grid == [[workbook_repair.SPARSE]]:
        raise _too_large(noun)
    return grid


def _text(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, float):
        # Excel keeps 15 digits. A fourth decimal stops 6.125 from reading as thousands.
        text = f"{value:.15g}"
        return f"{text}0" if len(text.partition(".")[2]) == 3 else text
    return str(value).strip()[:200]
