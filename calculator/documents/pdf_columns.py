"""The type size and column widths at which a table fits a PDF's page."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from calculator.documents.line_breaks import is_figure, pieces
from calculator.documents.pdf_text import BOLD, REGULAR, printable, width
from calculator.documents.table import Content, RowKind, Table

_LARGEST_TYPE = 8.5
# These are in units of the type size.
GAP = 1.1
SMALL_PRINT = 0.86
_ROOM_FOR_WORDS = 10.0
_LONGEST_WHOLE_WORD = 6.3
# Of the room that is left over, the share that goes to columns that would otherwise wrap.
_SHARE_FOR_WORDS = 0.85


class Need(NamedTuple):
    """In units of the type size: the `least` width of a column, and the `more` not to wrap."""

    least: float
    more: float = 0


class Fit(NamedTuple):
    size: float
    widths: Sequence[float]


def needs(table: Table, one_line_titles: bool) -> list[Need]:
    return [_need(table, index, one_line_titles) for index in range(len(table.columns))]


def fit_to_room(needs: Sequence[Need], room: float) -> Fit:
    """The type shrinks until the figures fit. Words wrap in the room that the figures leave."""
    least, more = sum(need.least for need in needs), sum(need.more for need in needs)
    size = min(_LARGEST_TYPE, room / least)
    spare = max(room / size - least, 0)
    for_words = min(spare * _SHARE_FOR_WORDS, more)
    granted = for_words / more if more else 0
    for_each = (spare - for_words) / len(needs)
    return Fit(size, [size * (need.least + granted * need.more + for_each) for need in needs])


def fit_to_widths(needs: Sequence[Need], widths: Sequence[float]) -> Fit:
    sizes = (room / need.least for room, need in zip(widths, needs, strict=True))
    return Fit(min(_LARGEST_TYPE, *sizes), widths)


def _need(table: Table, index: int, one_line_title: bool) -> Need:
    column = table.columns[index]
    # A subtotal's label runs on into the blank cell beside it, and its figures are not the widest.
    rows = [row for row in table.rows if row.kind is not RowKind.SUBTOTAL]
    texts = [table.written(row.cells[index]) for row in rows]
    small = {row.small_print.get(index, "") for row in rows}
    title = width(column.title, 1, BOLD) if one_line_title else _widest_piece([column.title], BOLD)
    least = max(title, SMALL_PRINT * _widest_piece(small, REGULAR))
    if not column.wraps:
        # Digits are all of one width, so the longest text is the widest.
        longest = max(texts, key=len, default="")
        return Need(max(least, width(longest, 1, BOLD)) + GAP)
    least = max(least, _widest_piece(texts, BOLD))
    unwrapped = max(_widest(texts, BOLD), SMALL_PRINT * _widest(small, REGULAR))
    if column.content is Content.WORDS:
        least = max(least, min(unwrapped, _ROOM_FOR_WORDS))
    return Need(least + GAP, max(unwrapped - least, 0))


def _widest(texts: Iterable[str], font: str) -> float:
    return max((width(text, 1, font) for text in texts), default=0)


def _widest_piece(texts: Iterable[str], font: str) -> float:
    """The room that keeps every date and figure whole, and every word of a usual length."""
    widest = 0.0
    for piece in {piece for text in texts for piece in pieces(printable(text))}:
        room = width(piece, 1, font)
        widest = max(widest, room if is_figure(piece) else min(room, _LONGEST_WHOLE_WORD))
    return widest
