"""Where a line of text may break: at a space, but never inside a date or an amount."""

import re

from engine.basics import words

_DATE = rf"\b(?:{'|'.join(words.MONTHS)})\s(?:\d\d?,\s)?\d{{4}}\b"
_AMOUNT_AFTER_CODE = r"\b[A-Z]{3}\s\d[\d,.]*"
_PIECE = re.compile(rf"(?:{_DATE}|{_AMOUNT_AFTER_CODE}|[^ ])+")
# No amount is longer, so a longer run of digits is a name or a link.
_LONGEST_FIGURE = 30


def pieces(text: str) -> list[str]:
    """The words of a text. "Dec 31, 2027" is one piece, and so is "CHF 1,000.00"."""
    return _PIECE.findall(text)


def is_figure(piece: str) -> bool:
    return len(piece) <= _LONGEST_FIGURE and any(map(str.isdigit, piece))
