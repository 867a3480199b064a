"""The text of a PDF, as a grid. It runs in the worker."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from calculator.tabular import positioned
from calculator.tabular.limits import MAX_PAGES, Budget, Grid, Unreadable
from calculator.tabular.wanted import Wanted

_MOST_CHARACTERS = 50_000
# In type heights. A typewriter's space is a little over a half.
_WIDEST_SPACE = 0.7


class _Edges(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


class _Box(NamedTuple):
    middle: float
    left: float
    right: float
    height: float
    text: str


def sheets(data: bytes, wanted: Wanted) -> list[tuple[str, Grid]]:
    try:
        document = pdfium.PdfDocument(data)
        if len(document) > MAX_PAGES:
            raise Unreadable(
                f"A PDF can have at most {MAX_PAGES} pages, and this has {len(document):,}."
            )
        budget, lines = Budget(wanted.noun), []
        for page in document:
            for line in _lines(_boxes(page.get_textpage())):
                budget.spend(len(line))
                lines.append(line)
            page.close()
    except pdfium.PdfiumError as error:
        if error.err_code == raw.FPDF_ERR_PASSWORD:
            raise Unreadable(
                "This PDF is protected by a password. Open it, and print it to a new PDF or "
                "paste its rows."
            ) from None
        raise Unreadable("This PDF is damaged and cannot be opened.") from None
    if len(lines) <= len(document):
        raise Unreadable(
            "This PDF holds no text, so it is probably a scan. Ask the lender for the original "
            "PDF or a spreadsheet, or type the rows in."
        )
    return [("", positioned.grid(lines, wanted.titles))]


def _boxes(page: Any) -> list[_Box]:
    """The page's words, turned upright. Those at another angle, as in a watermark, are left out."""
    count = page.count_chars()
    if count > _MOST_CHARACTERS:
        raise Unreadable(f"A page of this PDF has more than {_MOST_CHARACTERS:,} characters.")
    text = page.get_text_range()
    if len(text) != count:
        codes = (raw.FPDFText_GetUnicode(page, index) for index in range(count))
        text = "".join(chr(code) if 0 < code < 0xD800 else " " for code in codes)
    found = [
        (round(math.degrees(raw.FPDFText_GetCharAngle(page, word.start())) / 5) * 5 % 360, word)
        for word in re.finditer(r"[^ \t\r\n]+", text.replace("\ufffe", "-").replace("\x02", "-"))
    ]
    if not found:
        return []
    angle = Counter(each for each, _ in found).most_common(1)[0][0]
    return [_box(page, word, angle) for each, word in found if each == angle]


def _box(page: Any, word: re.Match[str], angle: int) -> _Box:
    ends = (word.start(), word.end() - 1)
    first, last = (_Edges(*page.get_charbox(at, loose=True)) for at in ends)
    xs, ys = (first.left, first.right, last.left, last.right), (first.bottom, first.top)
    if angle in (90, 270):
        xs, ys = (first.bottom, first.top, last.bottom, last.top), (first.left, first.right)
    along = -1 if angle in (90, 180) else 1
    down = 1 if angle in (180, 270) else -1
    left, right = sorted((along * min(xs), along * max(xs)))
    return _Box(down * sum(ys) / 2, left, right, max(ys) - min(ys), word[0])


def _lines(boxes: list[_Box]) -> Iterator[list[positioned.Word]]:
    line: list[_Box] = []
    for box in sorted(boxes):
        if line and box.middle - line[0].middle > 0.4 * min(box.height, line[0].height):
            yield _words(line)
            line = []
        line.append(box)
    if line:
        yield _words(line)


def _words(line: list[_Box]) -> list[positioned.Word]:
    words, edge = [], -math.inf
    for box in sorted(line, key=lambda each: each.left):
        typewriter = (box.right - box.left) / len(box.text) * 1.1
        tight = box.left - edge < min(_WIDEST_SPACE * box.height, max(typewriter, box.height / 3))
        words.append(positioned.Word(box.left, box.right, box.text, tight))
        edge = box.right
    return words
