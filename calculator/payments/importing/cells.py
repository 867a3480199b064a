"""Splits a history into cells: typed lines, delimited text, a web page's table or an OFX file."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from html import unescape
from itertools import islice, pairwise

from calculator.payments.importing.sheets import HISTORY
from calculator.tabular import dates, delimited, markup, numbers
from calculator.tabular.cells import is_dated
from calculator.tabular.limits import MAX_LINES, Budget, Grid, Unreadable, too_many_rows

_SAMPLE = 60
_LONGEST_LINE = 5000
_DATE = (
    rf"(?:\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}|{dates.MONTH} \d\d?(?:st|nd|rd|th)?,? \d{{2,4}}"
    rf"|\d\d?(?:st|nd|rd|th)?[- ]{dates.MONTH}[-, ]+\d{{2,4}})"
)
_AMOUNT = rf"[-+(]? ?(?:{numbers.CURRENCY} ?)?[-(]?\d+(?:[,.' ]\d{{3}})*(?:[.,]\d+)?[-)]?"
_WORDS = r"[^\W\d][^\d,;]*?"
_CHECK = r"(?:check|ck|ref)[ #.]*\d+"
# What people type: a date and an amount, whose own commas and spaces part nothing.
_TYPED = re.compile(
    rf"(?P<date>{_DATE})(?:[ ,;:]+| [-=] )(?:(?P<before>{_WORDS})[ ,;:]+)??"
    rf"(?P<amount>{_AMOUNT}(?: ?(?:{numbers.CURRENCY}|CR|DR))?)"
    rf"(?:[ ,;:]+(?P<after>{_WORDS}|{_CHECK}))?[,;]*",
    re.IGNORECASE,
)
_TYPED_BACKWARD = re.compile(
    rf"(?P<amount>{_AMOUNT})[ ,;:]+(?:(?P<before>paid )?on )?(?P<date>{_DATE})(?P<after>)",
    re.IGNORECASE,
)
_OFX_TAG = re.compile(r"<(/?[\w.]{1,30})>(?:<!\[CDATA\[([^\]]{0,300})|([^<]{0,300}))")
_OFX_TITLES = {
    "DTPOSTED": "Date",
    "TRNAMT": "Amount",
    "NAME": "Payee",
    "MEMO": "Memo",
    "ACCTID": "Account",
}


def grid(content: str) -> Grid:
    """A row of clean cells for each line."""
    content = content.lstrip("\ufeff")
    if re.search(r"<OFX>", content[:5000], re.IGNORECASE):
        return list(_ofx(content))
    if markup.is_markup(content):
        return markup.grid(content, HISTORY.noun)
    # Some student loan servicers put a web page's first line before their CSV.
    content = re.sub(r"^<!DOCTYPE[^>]{0,200}>", "", content)
    lines = re.split(r"\r\n?|\n", content.rstrip(), maxsplit=5 * MAX_LINES)
    if len(lines) > 5 * MAX_LINES:
        raise too_many_rows(HISTORY.noun)
    for number, line in enumerate(lines, 1):
        if len(line) > _LONGEST_LINE:
            raise Unreadable(f"Line {number:,} is too long to be a payment.")
    return _typed(lines) or _delimited(lines) or delimited.split(content, HISTORY)


def _typed(lines: list[str]) -> Grid:
    rows: Grid = []
    budget, titles = Budget(HISTORY.noun), ""
    for line in lines:
        line = numbers.clean(line)
        if match := _TYPED.fullmatch(line) or _TYPED_BACKWARD.fullmatch(line):
            said = " ".join(filter(None, match.group("before", "after")))
            rows.append(budget.row([match["date"], match["amount"], said]))
        else:
            titles = line if line and not budget.lines else titles
            rows.append([line] if line else [])
    read = [row for row in rows if len(row) > 1]
    unread = [row[0] for row in rows if len(row) == 1 and re.search(r"\d", row[0])]
    if len(read) <= len(unread) or len(re.findall(r"[^,;]+", titles)) > 3:
        return []
    if any(is_dated(_cut(line, mark)) for line in unread[:_SAMPLE] for mark in ",;"):
        return []
    # Cells that hold two figures side by side, or a blank one, need their columns.
    if any(_splits_otherwise(line) for line in lines[:_SAMPLE]) or _counts_up(read):
        return []
    if len(re.findall(r"[^,;]+", titles)) == 3 and (
        not any(row[2:] for row in read) or _has_three_cells(lines, rows)
    ):
        return []
    return rows


def _has_three_cells(lines: list[str], rows: Grid) -> bool:
    """Whether each line is a date, words and an amount, which its titles then name."""
    pairs = [(line, row) for line, row in zip(lines, rows, strict=True) if len(row) > 1]
    return any(
        all(len(row) == 3 and sorted(_cut(line, mark)) == sorted(row) for line, row in pairs)
        for mark in ",;"
    )


def _splits_otherwise(line: str) -> bool:
    return "\t" in line.strip() or bool(
        re.search(r"\d {2,}\d{3}\b.*\d {2,}\d|[,;][,;] ?[-$(\d]", line)
    )


def _counts_up(rows: Grid) -> bool:
    """In 2/1/2023,1,551.03 and 3/1/2023,2,551.03 the first figure is the payment's number."""
    firsts = [re.match(r"(\d+)[, ]\d{3}", row[1]) for row in rows]
    counts = [int(match[1]) for match in firsts if match]
    steps = {after - before for before, after in pairwise(counts)}
    return len(counts) == len(rows) > 2 and steps in ({1}, {-1})


def _delimited(lines: list[str]) -> Grid:
    """By the delimiter that gives most rows a date and a figure.

    A schedule's splitter counts figures, and a bank's descriptions are full of them.
    """
    sample = [line for line in lines if re.search(r"\d", line)]
    sample = sample[:: len(sample) // _SAMPLE + 1]
    scores = {mark: sum(is_dated(_cut(line, mark)) for line in sample) for mark in "\t;|,"}
    mark = max(scores, key=scores.__getitem__)
    if not scores[mark]:
        return []
    rows: Grid = []
    budget = Budget(HISTORY.noun)
    reader = csv.reader(lines, delimiter=mark, skipinitialspace=True)
    with suppress(csv.Error):
        for cells in reader:
            spanned = reader.line_num - len(rows)
            if any(is_dated(_cut(line, mark)) for line in lines[len(rows) + 1 : reader.line_num]):
                raise csv.Error
            rows += [budget.row(list(map(numbers.clean, cells))), *[[]] * (spanned - 1)]
        return rows
    # A quotation mark that is never closed spoils only its own line.
    budget = Budget(HISTORY.noun)
    return [budget.row(_cut(line, mark)) for line in lines]


def _cut(line: str, mark: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])
    return list(map(numbers.clean, islice(cells, 100)))


def _ofx(content: str) -> Iterator[list[str]]:
    """The transactions of a Web Connect download (.qbo, .qfx, .ofx), whether SGML or XML."""
    yield list(_OFX_TITLES.values())
    budget, account = Budget(HISTORY.noun), ""
    held: dict[str, str] | None = None
    for tag, quoted, plain in (match.groups("") for match in _OFX_TAG.finditer(content)):
        tag, value = tag.upper(), numbers.clean(unescape(quoted or plain))
        if tag == "STMTTRN":
            held = {"ACCTID": account}
        elif held is None:
            account = value[-4:] if tag == "ACCTID" else account
        elif tag == "/STMTTRN":
            day = re.sub(r"^(\d{4})(\d\d)(\d\d).*", r"\1-\2-\3", held.get("DTPOSTED", ""))
            yield budget.row([day, *(held.get(name, "") for name in list(_OFX_TITLES)[1:])])
            held = None
        else:
            held.setdefault(tag, value)
