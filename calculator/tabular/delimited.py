"""Splits text into rows and cells, whatever separates them."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from calculator.tabular import dates, numbers, positioned
from calculator.tabular.cells import is_value
from calculator.tabular.limits import MAX_LINES, Budget, Grid, Unreadable, too_many_rows
from calculator.tabular.wanted import Wanted

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DELIMITERS = "\t;|,"
_SAMPLE_LINES = 30
_LONGEST_LINE = 20_000
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, or else Windows-1252. Only signs and titles depend on which."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if not encoding and 4 * head.count(0) > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8-sig", "replace" if encoding else "strict")
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    text = text.rstrip("\0\x1a")
    if len(_CONTROLS.findall(text[:2000])) > 10:
        raise Unreadable("This is not a CSV, Excel or PDF file, nor any other text.")
    return _CONTROLS.sub("", text)


def tabbed(grid: Grid) -> str:
    """A grid as text that `split` reads back with the same rows."""
    lines = ("\t".join(" ".join(c.replace('"', "").split()) for c in row) for row in grid)
    return "\n".join(line.rstrip("\t") for line in lines).rstrip("\n")


def split(text: str, wanted: Wanted) -> Grid:
    """A row of clean cells for each line."""
    lines = [line[0] for line in islice(_LINE.finditer(text.rstrip()), 5 * MAX_LINES + 1)]
    if len(lines) > 5 * MAX_LINES:
        raise too_many_rows(wanted.noun)
    for number, line in enumerate(lines, 1):
        if len(line) > _LONGEST_LINE:
            raise Unreadable(f"Line {number:,} is too long to be a row of a {wanted.noun}.")
    sample = [line for line in lines if re.search(r"\d", line)]
    sample = [line[:1000] for line in sample[:: len(sample) // _SAMPLE_LINES + 1]]
    alone = sum(is_value(numbers.clean(line)) for line in sample)
    if 2 * alone > len(sample) and (stacked := _unstacked(lines)):
        return stacked
    scores = {d: _score(_cut(line, d) for line in sample) for d in _DELIMITERS}
    delimiter = max(scores, key=scores.__getitem__)
    spaced = _score(line.split() for line in sample)
    budget = Budget(wanted.noun)
    # Spaces also split dates and thousands, which a delimiter leaves whole.
    if 2 * scores[delimiter] > spaced:
        return list(_delimited(lines, delimiter, budget))
    for line in lines:
        budget.spend(len(line.split()))
    return positioned.grid(map(positioned.spaced_words, lines), wanted.titles)


def _cut(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line.rstrip()], delimiter=delimiter, skipinitialspace=True), [])


def _score(rows: Iterable[list[str]]) -> int:
    """The figures and dates that stand in cells of their own, in rows that have several."""
    counts = (sum(is_value(numbers.clean(cell)) for cell in row[:40]) for row in rows)
    return sum(count for count in counts if count > 1)


def _delimited(lines: list[str], delimiter: str, budget: Budget) -> Iterator[list[str]]:
    read = 0
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            spanned = reader.line_num - read
            if spanned > 1 and any(cell.count(delimiter) > 4 for cell in cells):
                raise csv.Error
            yield budget.row([numbers.clean(cell) if cell else "" for cell in cells])
            yield from [[]] * (spanned - 1)
            read = reader.line_num
    except csv.Error:
        raise Unreadable(f"Line {read + 1:,} opens a quotation mark that is not closed.") from None


def _unstacked(lines: list[str]) -> Grid:
    """Some web pages paste with a cell on each line. The dates show where rows begin."""
    cells = [cell for cell in map(numbers.clean, lines) if cell]
    values = [index for index, cell in enumerate(cells) if is_value(cell)]
    dated = [index for index in values if dates.is_date(cells[index])]
    if 2 * len(values) < len(cells) or len(dated) < 2:
        return []
    width = Counter(b - a for a, b in pairwise(dated)).most_common(1)[0][0]
    first = next(a for a, b in pairwise(dated) if b - a == width)
    begins = first - (first > 0 and cells[first - 1].isdigit())
    if not 1 < width < 20:
        return []
    rows = [cells[at : at + width] for at in range(begins, len(cells), width)]
    if any((index - first) % width for index in dated if index > first):
        raise Unreadable(
            "The text has one cell on each line, and its rows are not all the same length. "
            "Paste the table into a spreadsheet first, and copy it from there."
        )
    return [cells[max(begins - width, 0) : begins], *rows]
