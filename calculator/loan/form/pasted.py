"""Splits pasted lines, or an event's written form, into the cells of a row."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from calculator.loan.form.catalog.records import Kind
from calculator.text import parsing
from engine.basics import words

_LONGEST_LINE = 1000
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
    rf"(?:\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}|{_MONTH} \d\d?(?:st|nd|rd|th)?,? \d{{2,4}}"
    rf"|\d\d?(?:st|nd|rd|th)?[- ]{_MONTH}[-, ]+\d{{2,4}})"
    r"(?:[t ]\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?)?(?!\d)",
    re.IGNORECASE,
)
_EITHER_ORDER = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)\b.*")
_WRITTEN = re.compile(r"[^\t;|: ]+:[^\t;|]*")
_AMOUNT_AND_MONTHS = re.compile(
    r"(.*?[\dk]),? (?:every )?(\d+ (?:months?|years?)|\d\d?)|(\S*[,.]\d+),? (\d+)", re.I
)
_TOTAL = re.compile(r"\W*(grand )?totals?\b", re.IGNORECASE)
_NO_DATE = "It has no date such as 1/15/2024 or Jan 15, 2024."
_FILLER = {"", "-", "to", "through", "until"}
_TITLES = {
    "maturity": r"matur",
    "agreed": r"agree|sign",
    "months": r"months|amorti|every|repeat",
    "until": r"\b(until|end|to|through|last)\b",
    "date": r"date|\b(day|from|start|on|when)\b",
    "amount": r"amount|payment|paid|extra|principal|draw|advance|\$",
    "rate": r"rate|value|percent|%",
    "payment": r"amount|payment|\$",
    "points": r"point|add|margin|rate|percent|%",
}


class PastedEvent(NamedTuple):
    """One pasted line. It has `cells`, in the order of its kind's columns, or an `error`."""

    number: int
    text: str
    cells: list[str]
    error: str = ""


class _Cell(NamedTuple):
    """A cell in a column that is not `needed` may hold anything."""

    text: str
    needed: bool = True


def written(text: str, kind: Kind) -> list[str]:
    """The cells of DATE:AMOUNT and the like. An option may follow a part that is left out."""
    width = len(kind.columns)
    cells = text.split(":", width - 1)
    if kind.option:
        place, column = kind.option
        if cells[-1] in column.options:
            *given, option = cells
            left_out = [""] * (place - len(given))
            cells = [*given, *left_out, option]
    return cells + [""] * (width - len(cells))


def numbered(text: str) -> list[tuple[int, str]]:
    """The lines that hold something, less a heading above the titles and a total at the foot."""
    given = enumerate(text.splitlines(), 1)
    lines = [(number, line) for number, line in given if line.strip(' \t,;|"\ufeff\xa0')]
    first = next((n for n, (_, line) in enumerate(lines) if re.search(r"\d", line)), 0)
    if len(lines) > first + 1 and _TOTAL.match(last := lines[-1][1]) and not _DATE.search(last):
        lines.pop()
    return lines[max(first - 1, 0) :]


def has_titles(lines: Sequence[tuple[int, str]]) -> bool:
    return len(lines) > 1 and not re.search(r"\d", lines[0][1])


def read(lines: Sequence[tuple[int, str]], kind: Kind, option: str = "") -> Iterator[PastedEvent]:
    """Each line below any titles. `option` is for a line that is not in the written form."""
    titles: list[str] = []
    if has_titles(lines):
        (_, header), *lines = lines
        header = header[:_LONGEST_LINE]
        titles = _delimited(header) or next(csv.reader([header]))
    wanted = _wanted(titles, kind)
    found = []
    for number, text in lines:
        try:
            if len(text) > _LONGEST_LINE:
                raise ValueError(f"A line can be at most {_LONGEST_LINE:,} characters long.")
            if _WRITTEN.fullmatch(text.strip()) and not re.search(r"\dT\d", text):
                cells = written(text.strip(), kind)
            else:
                cells = _placed(_split(text, len(titles), wanted, kind), kind, option)
            found.append(PastedEvent(number, text, cells))
        except (ValueError, csv.Error) as error:
            found.append(PastedEvent(number, text, [], str(error)))
    return _in_one_order(found)


def _delimited(text: str) -> list[str]:
    mark = next((mark for mark in "\t;|" if mark in text), None)
    if mark and '"' in text:
        return next(csv.reader([text], delimiter=mark))
    return text.split(mark) if mark else []


def _wanted(titles: list[str], kind: Kind) -> list[int] | None:
    """The places of the columns to read, in the kind's order, if the titles name each just once."""
    places: dict[str, list[int]] = {name: [] for name in _TITLES if name in kind.columns}
    for place, title in enumerate(titles):
        names = (name for name in places if re.search(_TITLES[name], title.lower()))
        if name := next(names, None):
            places[name].append(place)
    for name, found in places.items():
        if len(found) > 1:
            # "Amount" goes before "Payment no.".
            found[:] = [place for place in found if titles[place].strip().lower() == name] or found
        if len(found) != 1 and (found or kind.columns[name].required):
            return None
    return [place for name in kind.columns for place in places.get(name, ())]


def _split(text: str, width: int, wanted: list[int] | None, kind: Kind) -> list[_Cell]:
    """A line's cells. `wanted` holds the places of the titled columns that are read."""
    cells = _delimited(text)
    if not cells and ('"' in text or width > 1):
        cells = next(csv.reader([text], skipinitialspace=True))
        cells = cells if '"' in text or len(cells) == width else []
    if cells:
        if wanted is None or len(cells) > width:
            return [_Cell(cell) for cell in cells]
        others = [_Cell(cell, False) for place, cell in enumerate(cells) if place not in wanted]
        return [*(_Cell(cells[place]) for place in wanted if place < len(cells)), *others]
    found = _split_around_dates(text)
    if {"amount", "months"} <= kind.columns.keys():
        return [_Cell(part) for cell in found for part in _amount_and_months(cell.text)]
    return found


def _amount_and_months(text: str) -> list[str]:
    """Two figures with only a space between them. A date, or one figure, stays whole."""
    if _DATE.fullmatch(text):
        return [text]
    if match := _AMOUNT_AND_MONTHS.fullmatch(text):
        return [part for part in match.groups() if part]
    if re.search(r"\d,\d\d?$", text):
        raise ValueError(
            f"Does {words.quoted(text)} end in cents or in months? Put a point before cents, "
            "and a space before months."
        )
    return [text]


def _split_around_dates(text: str) -> list[_Cell]:
    """Dates and amounts have commas and spaces of their own, so the dates are cut out first."""
    cells: list[str] = []
    text, done = parsing.tidy(text), 0
    for match in _DATE.finditer(text):
        cells += [*_figure_and_words(text[done : match.start()]), match[0]]
        done = match.end()
    if not cells:
        raise ValueError(_NO_DATE)
    return [_Cell(cell) for cell in (*cells, *_figure_and_words(text[done:]))]


def _figure_and_words(text: str) -> list[str]:
    units = "percent|million|thousand|points?|months?|years?"
    match = re.fullmatch(
        rf"(.*?)[ ,:]+(?!(?:{units})\b)([a-z][a-z -]{{3,}})", text.strip(" ,:"), re.I
    )
    parts = match.groups() if match and re.search(r"\d", text) else [text]
    return [part.strip(" ,:") for part in parts]


def _placed(cells: list[_Cell], kind: Kind, option: str) -> list[str]:
    """Cells in any order, each put in the first free column that it suits."""
    row = [""] * len(kind.columns)
    dated = [n for n, column in enumerate(kind.columns.values()) if column.dated]
    figured = [
        n
        for n, column in enumerate(kind.columns.values())
        if column.kind == "text" and not column.dated
    ]
    for cell, needed in cells:
        cell = cell.strip()
        word = re.sub(r" (to|through|until)$", "", cell.lower())
        word = kind.synonyms.get(word, word)
        if kind.option and word in kind.option[1].options:
            option = word
        elif needed and word not in _FILLER:
            is_date = _DATE.fullmatch(cell) or (
                not any(row) and re.fullmatch(r"(19|20)\d{6}", cell)
            )
            free = [n for n in (dated if is_date else figured) if not row[n]]
            if not free:
                holds = ", ".join(column.bare_label for column in kind.columns.values())
                spare = f"{words.quoted(cell)} has no place. A line holds: {holds.lower()}."
                raise ValueError(spare if row[0] else _NO_DATE)
            row[free[0]] = cell
    if kind.option:
        row[kind.option[0]] = option
    return row


def _in_one_order(lines: list[PastedEvent]) -> Iterator[PastedEvent]:
    """If some dates can only be day first, all are. Both orders in one list get a question."""
    found = [m for line in lines for m in map(_EITHER_ORDER.fullmatch, line.cells) if m]
    day_first = next((m[0] for m in found if int(m[1]) > 12 >= int(m[3])), None)
    month_first = next((m[0] for m in found if int(m[3]) > 12 >= int(m[1])), None)
    # 24-01-15 may begin with its year, and a single field asks about that.
    years_first = any(m[2] != "/" and len(m[4]) == 2 for m in found)
    for line in lines:
        if day_first and month_first and day_first in line.cells:
            line = line._replace(
                error=f"This has the day first, but {words.quoted(month_first)} has the month "
                "first. Write all the dates one way."
            )
        elif (day_first or month_first) and not (day_first and month_first) and not years_first:
            order = r"\3/\1/\4" if day_first else r"\1/\3/\4"
            matches = zip(line.cells, map(_EITHER_ORDER.fullmatch, line.cells), strict=True)
            line = line._replace(cells=[m.expand(order) if m else cell for cell, m in matches])
        yield line
