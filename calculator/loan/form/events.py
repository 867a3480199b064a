"""Dated events: a repeated field in a link, and rows of inputs or pasted lines on a page.

For a kind named `extra`, a query may hold `extra` in its written form, a row's `extra_date`,
`extra_amount` and so on, and `extra_lines`. They add up.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import zip_longest
from typing import Any, NamedTuple

from django.http import QueryDict

from calculator.loan.form import catalog, pasted
from calculator.loan.form.catalog.records import Kind
from calculator.text.fields import Problem, Typed
from engine import ErrorCode
from engine.basics import words
from engine.terms.events import KINDS

_MOST_BAD_ROWS = 36
_MOST_MESSAGES = 3
_MOST_LINES_SHOWN = 500
# How far past its limit a refused list is still given back whole.
_KEPT_PAST_LIMIT = 2000
# In characters: the lists that are worth remembering.
_LONG_LIST = range(5_000, 500_000)


class Cell(NamedTuple):
    name: str
    column: str
    field: Typed
    value: str


class Row(NamedTuple):
    id: str
    cells: list[Cell]
    error: str = ""


class _Entry(NamedTuple):
    """One event as it was given. It ends with an `event` or an `error`."""

    place: int
    cells: list[str]
    error: str = ""
    event: Any = None
    line: str = ""


def _entry(kind: Kind, place: int, cells: list[str], error: str = "", line: str = "") -> _Entry:
    """Its text is kept only to show a mistake."""
    if not error:
        try:
            return _Entry(place, [], event=kind.event(cells))
        except ValueError as refusal:
            error = str(refusal)
    return _Entry(place, cells, error, line=line)


class _PastedList(NamedTuple):
    """Lines of text, as read. Too many are only counted. `error` is about them all."""

    size: int = 0
    entries: tuple[_Entry, ...] = ()
    events: Sequence[Any] = ()
    error: str = ""


def _read_list(attribute: str, text: str, option: str, index: str) -> _PastedList:
    kind = catalog.KINDS[attribute]
    try:
        lines = pasted.numbered(kind.convert(text, index) if kind.convert and text else text)
    except ValueError as error:
        return _PastedList(error=str(error))
    if (size := len(lines) - pasted.has_titles(lines)) > kind.limit:
        return _PastedList(size)
    entries = tuple(
        _entry(kind, line.number, line.cells, line.error, line.text)
        for line in pasted.read(lines, kind, option)
    )
    events: Sequence[Any] = [entry.event for entry in entries if entry.event]
    with suppress(ValueError):  # The loan says what is wrong with them together.
        events = KINDS[attribute].read_all(events)
    return _PastedList(size, entries, events)


# A long list comes back unchanged with every key pressed in another field.
_read_long_list = lru_cache(maxsize=3)(_read_list)


class Events:
    """The events of one kind in a query, as typed and as read.

    `option` is what the list of a new row or a pasted line starts as.
    """

    def __init__(
        self, kind: Kind, data: QueryDict, name: str, option: str = "", index: str = ""
    ) -> None:
        self.kind, self.name, self.id = kind, name, f"id_{name}"
        self.option, self.currency = option, "USD"
        # About the events as a whole.
        self.error, self.code = "", ErrorCode.INVALID
        # Whether they are only kept in the form, and are no part of the loan.
        self.ignored = False
        self._text = "\n".join(data.getlist(f"{name}_lines")).strip("\r\n")
        read = _read_long_list if len(self._text) in _LONG_LIST else _read_list
        self._list = read(kind.attribute, self._text, option, index if kind.convert else "")
        links = [text for text in data.getlist(name) if text.strip()]
        typed = self._typed_rows(data)
        self.count = len(links) + len(typed) + self._list.size
        self.refused = self.count > kind.limit
        most = kind.limit + _KEPT_PAST_LIMIT
        rows = enumerate([*(pasted.written(text, kind) for text in links[:most]), *typed[:most]])
        self._rows = [_Entry(*row) if self.refused else _entry(kind, *row) for row in rows]
        self._lines = () if self.refused else self._list.entries
        if self.refused:
            self.error = (
                f"A loan can have at most {kind.limit:,} {kind.nouns}; this has {self.count:,}."
            )

    def _typed_rows(self, data: QueryDict) -> list[list[str]]:
        columns = [data.getlist(f"{self.name}_{column}") for column in self.kind.columns]
        # A list has a value even in a blank row.
        texts = [n for n, column in enumerate(self.kind.columns.values()) if column.kind == "text"]
        rows = zip_longest(*columns, fillvalue="")
        return [list(cells) for cells in rows if any(cells[n].strip() for n in texts)]

    @cached_property
    def values(self) -> Sequence[Any]:
        if not self._rows and not self.refused:
            return self._list.events
        return [entry.event for entry in (*self._rows, *self._lines) if entry.event]

    @cached_property
    def _bad_rows(self) -> list[_Entry]:
        return [entry for entry in self._rows if entry.error]

    @cached_property
    def lines_error(self) -> str:
        if self._list.error:
            return self._list.error
        bad = [entry for entry in self._lines if entry.error]
        said = [f"Line {e.place}, {words.quoted(e.line)}: {e.error}" for e in bad[:_MOST_MESSAGES]]
        more = len(bad) - len(said)
        return " ".join(said) + (f" And {words.plural(more, 'more line')}." if more else "")

    @property
    def problems(self) -> list[Problem]:
        if self.ignored:
            return []
        noun, title = self.kind.noun.capitalize(), self.kind.title
        problems = []
        if self.error:
            problems.append(Problem(self.id, title, self.error, self.code))
        if self.lines_error:
            problems.append(Problem(f"{self.id}_lines", title, self.lines_error))
        for entry in self._bad_rows[:_MOST_BAD_ROWS]:
            label = f"{noun} {entry.place + 1}"
            problems.append(Problem(f"{self.id}-{entry.place}", label, entry.error))
        return problems

    @property
    def messages(self) -> list[str]:
        """For the API, where no row is there to point at."""
        return [error for error in (self.error, self.lines_error) if error] + [
            f"{words.quoted(':'.join(filter(None, entry.cells)))}: {entry.error} "
            f"The form is {self.kind.form}."
            for entry in self._bad_rows[:_MOST_BAD_ROWS]
        ]

    # What a page shows. Lines become rows once they are all read, if they are few.

    @property
    def is_long(self) -> bool:
        return self.count > self.kind.most_rows

    @property
    def rows(self) -> list[Row]:
        if self.is_long:
            return [self._row(e.place, e.cells, e.error) for e in self._bad_rows[:_MOST_BAD_ROWS]]
        entries = self._rows if self.lines_error else [*self._rows, *self._lines]
        return [self._row(n, self._cells(entry), entry.error) for n, entry in enumerate(entries)]

    @property
    def blank(self) -> Row:
        columns = self.kind.columns.values()
        return self._row("new", ["" if c.kind == "text" else self.option for c in columns])

    @cached_property
    def _all_lines(self) -> list[str]:
        as_typed = self.refused or self.lines_error
        lines = self._text.splitlines() if as_typed else []
        if self.is_long:
            in_rows = {entry.place for entry in self._bad_rows[:_MOST_BAD_ROWS]}
            rows = [entry for entry in self._rows if entry.place not in in_rows]
            lines += map(self._line, rows if as_typed else [*rows, *self._lines])
        return lines

    @property
    def lines(self) -> str:
        lines = self._all_lines
        return "\n".join([*filter(str.strip, lines)][: self.kept] if self.kept else lines)

    @property
    def shows_lines(self) -> bool:
        """Whether the box of lines starts open: to show a mistake, or a list that is not huge."""
        if self.lines_error or self.refused:
            return True
        return bool(self.kind.most_rows and self.count < _MOST_LINES_SHOWN and self.lines)

    @property
    def kept(self) -> int:
        """How many are given back, if that is not all. They are still too many to calculate."""
        most = self.kind.limit + _KEPT_PAST_LIMIT
        return most if self.count > most else 0

    def _cells(self, entry: _Entry) -> list[str]:
        return self.kind.cells(entry.event, self.currency) if entry.event else entry.cells

    def _line(self, entry: _Entry) -> str:
        if not entry.event:
            # The written form means the same whatever else is in the list.
            mark = ":" if " " not in entry.cells[0] and all(entry.cells[:2]) else "\t"
            return mark.join(entry.cells).rstrip(mark)
        cells = self._cells(entry)
        if self.kind.convert:
            cells[-1] += "%"  # Without it, 0.05 could be a fraction.
        if self.kind.option and not self.kind.usual_option:
            place, column = self.kind.option
            cells[place] = "" if cells[place] == column.initial else cells[place]
        return "\t".join(filter(None, cells))

    def _row(self, suffix: int | str, texts: list[str], error: str = "") -> Row:
        columns = zip(self.kind.columns.items(), texts, strict=True)
        cells = [Cell(f"{self.name}_{name}", name, field, text) for (name, field), text in columns]
        return Row(f"{self.id}-{suffix}", cells, error)
