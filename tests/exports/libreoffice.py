"""Has LibreOffice work out workbooks from their formulas alone."""

import io
import subprocess

import openpyxl

from tests import programs
from tests.exports.files import sheets

NAMES = (
    "soffice",
    "libreoffice",
    "/Applications/LibreOffice.app/Contents/MacOS/soffice",
    r"C:\Program Files\LibreOffice\program\soffice.exe",
)


def without_values(content, typed=None):
    """A workbook with no stored results, and with values typed into some cells.

    A cell is given by its defined name, or as `Sheet!B2`.
    """
    book, file = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    for place, value in (typed or {}).items():
        address = book.defined_names[place].attr_text if place in book.defined_names else place
        sheet, cell = address.replace("$", "").split("!")
        book[sheet][cell] = value
    book.save(file)  # openpyxl keeps a formula and drops its result.
    return file.getvalue()


def recalculated(files, folder, extension="xlsx"):
    """The sheets of each file, by its key. One call converts them all, as starting is slow."""
    paths = {key: folder / f"{index}.{extension}" for index, key in enumerate(files)}
    for key, path in paths.items():
        path.write_bytes(files[key])
    out = _converted(paths.values(), "xlsx", folder)
    return {key: sheets((out / f"{path.stem}.xlsx").read_bytes()) for key, path in paths.items()}


def printed(content, folder):
    """A workbook as the PDF that LibreOffice prints."""
    (path := folder / "printed.xlsx").write_bytes(content)
    return (_converted([path], "pdf", folder) / "printed.pdf").read_bytes()


def _converted(paths, kind, folder):
    """The folder of the converted files."""
    program = programs.find(*NAMES) or programs.missing("LibreOffice")
    profile, out = (folder / "profile").as_uri(), folder / "out"
    options = [f"-env:UserInstallation={profile}", "--headless", "--convert-to", kind]
    subprocess.run(
        [program, *options, "--outdir", out, *paths], check=True, capture_output=True, timeout=900
    )
    return out
