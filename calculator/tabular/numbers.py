"""The numbers in a schedule's cells. The decimal mark is settled from a whole column."""

import re
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from itertools import islice

from calculator.text import parsing

MARKS = {"point": "Point: 1,234.56", "comma": "Comma: 1.234,56"}
CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹]|USD|EUR|GBP|CAD|AUD|NZD|CHF|MXN|INR|PLN|ZAR|SEK|NOK|DKK|zł|kr\.?)"
_LONGEST_CELL = 120
_FIGURE = re.compile(
    rf"(?P<before>[-+( ]*{CURRENCY}?[-+( ]*)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)(?:[eE](?P<power>[-+]?\d\d?))?"
    rf"(?P<after>[-) ]*(?:{CURRENCY}|%|CR|DR)?[-) ]*)",
    re.ASCII,
)
# Most cells are just this, and are spared the longer ways.
_BARE = re.compile(r"\d{1,20}(?:\.\d{1,20})?", re.ASCII)
_BLANK = re.compile(rf"{CURRENCY}? ?(-*|n/?a|N/?A|none|None|nan|NaN|null|NULL) ?{CURRENCY}?")
_GROUPED = r"(?:\d*|[1-9]\d{0,2}(?:[T' ]\d{3})+|[1-9]\d?(?:T\d\d)+T\d{3})(?:D\d*)?"
_DIGITS = {
    "point": re.compile(_GROUPED.replace("T", ",").replace("D", r"\.")),
    "comma": re.compile(_GROUPED.replace("T", r"\.").replace("D", ",")),
}
# Cells that differ only in their digits are read alike, so each shape is judged once.
_SHAPE = str.maketrans("23456789", "1" * 8)
_PLAIN = {
    "point": str.maketrans("", "", ",' "),
    "comma": str.maketrans(",", ".", ".' "),
}


def clean(cell: str) -> str:
    """A cell without odd spaces, footnote marks, or the wrapping that keeps it text in Excel."""
    if _BARE.fullmatch(cell):
        return cell
    cell = cell.strip()[:_LONGEST_CELL]
    if not cell.isascii():
        cell = parsing.tidy(cell.replace("—", "-")).strip("◆†‡ ")
    if cell.startswith('="') and cell.endswith('"'):
        cell = cell[2:-1]
    return " ".join(cell.lstrip("'").strip("*\0\x1a").split())


def is_blank(cell: str) -> bool:
    return not cell or (not cell[-1].isdigit() and bool(_BLANK.fullmatch(cell)))


def read(cell: str, mark: str) -> Decimal | None:
    """$1,234.56, (1,234.56), 1.234,56 € or 6.5%. None if it is no number with this mark."""
    if mark == "point" and _BARE.fullmatch(cell):
        return Decimal(cell)
    match = _FIGURE.fullmatch(cell)
    if not match or not _DIGITS[mark].fullmatch(match["digits"]):
        return None
    signs = match["before"] + match["after"]
    minus = "-" if "-" in signs or "(" in signs else ""
    return Decimal(f"{minus}{match['digits'].translate(_PLAIN[mark])}e{match['power'] or 0}")


def marks(cell: str) -> tuple[str, ...]:
    """The decimal marks under which a cell is a number."""
    match = _FIGURE.fullmatch(cell)
    return _marks_of(match["digits"].translate(_SHAPE).replace("10", "11")) if match else ()


@lru_cache(maxsize=4096)
def _marks_of(shape: str) -> tuple[str, ...]:
    return tuple(mark for mark, pattern in _DIGITS.items() if pattern.fullmatch(shape))


def is_figure(cell: str) -> bool:
    return bool(_BARE.fullmatch(cell) or marks(cell))


def votes(cells: Iterable[str]) -> Counter[str]:
    """How many cells can be read with each mark alone, until there are plenty."""
    telling = (cell for cell in cells if "." in cell or "," in cell)
    return Counter(islice((found[0] for found in map(marks, telling) if len(found) == 1), 25))
