"""The typeface, and breaking text into lines that fit."""

import io
import unicodedata
from functools import cache

import pymupdf_fonts  # type: ignore[import-untyped]
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from calculator.documents.line_breaks import pieces

# Noto Sans: Latin, Greek and Cyrillic letters, most currency signs, and digits of one width.
REGULAR, BOLD = "notos", "notosbo"
MARK = "\N{REPLACEMENT CHARACTER}"
_STAND_INS = str.maketrans("−", "-")


@cache
def load_fonts() -> frozenset[int]:
    """Register the fonts, and give the characters that they have."""
    fonts = [TTFont(name, io.BytesIO(pymupdf_fonts.myfont(name))) for name in (REGULAR, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(fonts[0].face.charToGlyph)


def printable(text: str) -> str:
    """Text with its accents composed, a mark for each letter that the font lacks, and no emoji."""
    known, kept = load_fonts(), []
    for character in unicodedata.normalize("NFC", text).translate(_STAND_INS):
        category = unicodedata.category(character)
        if ord(character) in known and category != "Cf":
            kept.append(character)
        elif category.startswith(("L", "N", "P", "Sc", "Sm")):
            kept.append(MARK)
    return "".join(kept)


def is_whole(name: str) -> bool:
    """Whether a name can still be read once it is printable."""
    return not name or (MARK not in (shown := printable(name)) and bool(shown.strip()))


def width(text: str, size: float, font: str = REGULAR) -> float:
    return float(pdfmetrics.stringWidth(text, font, size))


def wrap(text: str, room: float, size: float, font: str = REGULAR) -> list[str]:
    """Break between `pieces`, and inside one, such as a link, that is wider than a line."""
    lines, line = [], ""
    for word in pieces(printable(text)):
        if width(longer := f"{line} {word}" if line else word, size, font) <= room:
            line = longer
            continue
        if line:
            lines.append(line)
        line = ""
        for character in word:
            if line and width(line + character, size, font) > room:
                lines.append(line)
                line = ""
            line += character
    return [*lines, line]


def shortened(text: str, room: float, size: float) -> str:
    """As much as fits on one line."""
    first, *more = wrap(text, room, size)
    return f"{first}…" if more else first
