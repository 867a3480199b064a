"""Finds the columns in words that are only placed on a page: a PDF, or text set with spaces."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from calculator.tabular import dates, numbers
from calculator.tabular.limits import MAX_COLUMNS, Grid
from calculator.tabular.wanted import KnownTitles


class Word(NamedTuple):
    """`tight` is for a word that is only one space after the one before."""

    left: float
    right: float
    text: str
    tight: bool


class _Kind(Enum):
    DATE = auto()
    COUNT = auto()
    AMOUNT = auto()
    TEXT = auto()


class _Span(NamedTuple):
    left: float
    right: float


class _Placement(NamedTuple):
    score: float
    titles: tuple[str, ...]


class _Cell(NamedTuple):
    left: float
    right: float
    text: str
    kind: _Kind
    tight: bool
    # Kept for text alone, which may hold several titles.
    words: Sequence[Word] = ()

    @property
    def span(self) -> _Span:
        return _Span(self.left, self.right)


_LONGEST_HEADER = 60
_SIGN = re.compile(numbers.CURRENCY)
# Dates and numbers that hold spaces.
_SPACED = re.compile(
    rf"\d\d? {dates.MONTH},? \d{{4}}|{dates.MONTH}(?: \d\d?\w{{0,2}})?,? \d{{4}}"
    r"|[-(]?\d{1,3}(?: \d{3})+,\d\d\)?|[\d.,]+ %|\( [\d.,]+ ?\)",
    re.IGNORECASE,
)


def spaced_words(line: str) -> list[Word]:
    line = line.expandtabs()
    return [
        Word(m.start(), m.end(), m[0], m.start() > 1 and line[m.start() - 2] != " ")
        for m in re.finditer(r"[^ \r\n\f]+", line)
    ]


def grid(lines: Iterable[Sequence[Word]], titles: KnownTitles) -> Grid:
    """A row for each line. The lines under each header share its columns."""
    rows = [_cells(line[: 3 * MAX_COLUMNS]) for line in lines]
    blocks: dict[object, list[int]] = defaultdict(list)
    key: object = None
    above: list[int] = []
    for index, row in enumerate(rows):
        if all(cell.kind == _Kind.TEXT for cell in row):
            above.append(index)
            continue
        headers = [rows[i] for i in above[-4:] if _is_header(rows[i], titles)]
        if headers:
            key = tuple((cell.text, round(cell.left)) for cell in headers[-1])
        blocks[key] += [*above, index]
        above = []
    blocks[key] += above
    placed: Grid = [[] for _ in rows]
    for indexes in blocks.values():
        for index, cells in zip(indexes, _block([rows[i] for i in indexes], titles), strict=True):
            placed[index] = cells
    return placed


def _is_header(row: Sequence[_Cell], titles: KnownTitles) -> bool:
    words = [word.text for cell in row for word in cell.words]
    if len(words) > _LONGEST_HEADER or any(cell.kind != _Kind.TEXT for cell in row):
        return False
    return titles.is_header(words)


def _cells(line: Sequence[Word]) -> list[_Cell]:
    words = [word._replace(text=text) for word in line if (text := numbers.clean(word.text))]
    cells: list[_Cell] = []
    at, sign = 0, ""
    while at < len(words):
        run = _run(words, at)
        at += len(run)
        text = " ".join(word.text for word in run)
        if _SIGN.fullmatch(text):
            # A spreadsheet sets the sign at the far side of its cell.
            sign = text
            continue
        kind = _kind(text)
        if kind == _Kind.TEXT and cells and cells[-1].kind == _Kind.TEXT and run[0].tight:
            before = cells.pop()
            run, text = [*before.words, *run], f"{before.text} {text}"
        elif kind == _Kind.AMOUNT and numbers.is_figure(sign + text):
            text, sign = sign + text, ""
        kept = run if kind == _Kind.TEXT else ()
        cells.append(_Cell(run[0].left, run[-1].right, text, kind, run[0].tight, kept))
    return cells


def _run(words: list[Word], at: int) -> list[Word]:
    """The words from `at` that make one date or number, or else the one word."""
    stop = at + 1
    if len(words[at].text) > 9:
        return words[at:stop]
    while stop < min(at + 5, len(words)) and words[stop].tight:
        stop += 1
    for end in range(stop, at + 1, -1):
        text = " ".join(word.text for word in words[at:end])
        if _SPACED.fullmatch(text):
            return words[at:end]
    return words[at : at + 1]


def _kind(text: str) -> _Kind:
    if text.isdigit():
        return _Kind.COUNT
    if numbers.is_figure(text) or not text.strip("-"):
        return _Kind.AMOUNT
    return _Kind.DATE if dates.is_date(text) else _Kind.TEXT


def _is_data(row: Sequence[_Cell]) -> bool:
    kinds = [cell.kind for cell in row]
    if any(cell.kind == _Kind.TEXT and "total" in cell.text.lower() for cell in row):
        return False
    figured = _Kind.AMOUNT in kinds or kinds.count(_Kind.COUNT) > 2
    return figured and len(kinds) > 1 and 3 * kinds.count(_Kind.TEXT) <= len(kinds)


def _block(rows: list[list[_Cell]], titles: KnownTitles) -> Grid:
    data = [row for row in rows if _is_data(row)]
    if not data:
        return [[cell.text for cell in row[:MAX_COLUMNS]] for row in rows]
    shapes = Counter(tuple(cell.kind for cell in row) for row in data)
    shape = max(shapes, key=lambda each: shapes[each] * len(each))
    usual = [row for row in data if tuple(cell.kind for cell in row) == shape]
    spans = _merged(cell.span for row in usual for cell in row)
    if len(spans) != len(shape) or all(cell.tight for cell in usual[0][1:]):
        return [_in_order(row, shape, titles) for row in rows]
    rare = (cell.span for row in data for cell in row)
    others = _merged(span for span in rare if not any(_overlap(span, s) > 0 for s in spans))
    spans = sorted(spans + others[:MAX_COLUMNS])
    return [
        _placed_titles(row, spans, titles) if _is_header(row, titles) else _in_place(row, spans)
        for row in rows
    ]


def _merged(spans: Iterable[_Span]) -> list[_Span]:
    merged: list[_Span] = []
    for left, right in sorted(spans):
        if merged and left < merged[-1].right:
            merged[-1] = _Span(merged[-1].left, max(right, merged[-1].right))
        else:
            merged.append(_Span(left, right))
    return merged


def _overlap(one: _Span, other: _Span) -> float:
    """Negative for spans that are apart: the distance between them."""
    return min(one.right, other.right) - max(one.left, other.left)


def _in_place(row: Sequence[_Cell], spans: Sequence[_Span]) -> list[str]:
    placed, column = [""] * len(spans), 0
    for cell in row:
        here = cell.span
        while column + 1 < len(spans) and (
            _overlap(here, spans[column + 1]) > _overlap(here, spans[column])
        ):
            column += 1
        placed[column] = f"{placed[column]} {cell.text}".strip()
    return placed


def _placed_titles(row: Sequence[_Cell], spans: Sequence[_Span], titles: KnownTitles) -> list[str]:
    """Give each title the nearest column that keeps them in order. Some columns are empty."""
    parts: list[Word] = []
    for cell in row:
        covered = sum(_overlap(cell.span, span) > 0 for span in spans)
        texts = [word.text for word in cell.words]
        for group in titles.split(texts, covered) if covered > 1 else [list(range(len(texts)))]:
            left, right = cell.words[group[0]].left, cell.words[group[-1]].right
            parts.append(Word(left, right, " ".join(texts[i] for i in group), False))
    reach = (spans[-1].right - spans[0].left) / len(spans)
    # For the titles so far and the first n columns: the best way to place them.
    best: list[_Placement] = [_Placement(0, ("",) * n) for n in range(len(spans) + 1)]
    for part in parts:
        before, best = best, best[:1]
        for n, span in enumerate(spans):
            gain = reach + min(_overlap(_Span(part.left, part.right), span), reach / 4)
            taken = _Placement(before[n].score + gain, (*before[n].titles, part.text))
            left_empty = _Placement(best[n].score, (*best[n].titles, ""))
            best.append(max(before[n + 1], taken, left_empty))
    return list(best[-1].titles)


def _in_order(row: Sequence[_Cell], shape: Sequence[_Kind], titles: KnownTitles) -> list[str]:
    """Place cells by their kinds, where the spacing says nothing."""
    if all(cell.kind == _Kind.TEXT for cell in row):
        texts = [word.text for cell in row for word in cell.words]
        if not _is_header(row, titles):
            return [" ".join(texts)]
        found = [" ".join(texts[i] for i in group) for group in titles.split(texts, len(shape))]
        return [""] * (len(shape) - len(found)) + found
    if len(row) == len(shape):
        return [cell.text for cell in row]
    if len(row) > len(shape) and {cell.kind for cell in row[: -len(shape)]} == {_Kind.COUNT}:
        # The year, printed only beside its first payment.
        return [cell.text for cell in row[-len(shape) :]]
    placed = [""] * len(shape)
    free = [column for column, kind in enumerate(shape) if kind == _Kind.AMOUNT]
    amounts = [cell.text for cell in row if cell.kind == _Kind.AMOUNT]
    if len(amounts) == len(free):
        for column, text in zip(free, amounts, strict=True):
            placed[column] = text
    elif amounts and free:
        # Nothing shows which one is missing, so they stay together for the user to part.
        placed[free[-1]] = " ".join(amounts)
    column = 0
    for cell in (cell for cell in row if cell.kind != _Kind.AMOUNT):
        column = next((c for c in range(column, len(shape)) if shape[c] == cell.kind), column)
        placed[column] = f"{placed[column]} {cell.text}".strip()
    return placed
