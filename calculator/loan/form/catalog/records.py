"""What a declaration holds, and the usual ways of making one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from calculator.text import formatting, parsing
from calculator.text.fields import Choice, Flag, Typed
from engine import Loan
from engine.basics import words
from engine.terms.events import KINDS as EVENTS
from engine.terms.loan import DEFAULTS, READERS

Say = Callable[[Any, Loan], str]
_MOST_SAID = 4


def link_text(value: object) -> str:
    """A value as a link writes it."""
    if type(value) is tuple:
        return ",".join(map(link_text, value))
    if isinstance(value, Decimal):
        # 6.10 as a payment reads better than 6.1, and 500000 better than 500000.00.
        return words.number(value) if value == int(value) else f"{value:f}"
    if isinstance(value, date):
        return value.isoformat()
    return str(value).lower() if isinstance(value, bool) else str(value)


@dataclass(frozen=True)
class Term:
    """A field that has one value.

    `title` and `say` give it among the terms in words. It is left out of those, and of links, while
    `implied` holds. `half` lets its input share a line.
    """

    attribute: str
    field: Typed
    title: str
    say: Say
    implied: Callable[[Loan], bool] = lambda loan: False
    half: bool = False

    @property
    def name(self) -> str:
        return self.attribute

    def is_set(self, loan: Loan) -> bool:
        return getattr(loan, self.name) != DEFAULTS.get(self.name) and not self.implied(loan)

    def in_link(self, loan: Loan) -> list[str]:
        return [link_text(getattr(loan, self.name))] if self.is_set(loan) else []

    def in_words(self, loan: Loan) -> str:
        return self.say(getattr(loan, self.name), loan) if self.is_set(loan) else ""


@dataclass(frozen=True)
class Kind:
    """A field that repeats: a kind of dated event.

    `columns` are in the order of the written form, and are named as the attributes of `record`. At
    most one is a list, whose options are named as the record's flags; its `initial` sets none.
    """

    attribute: str
    title: str
    record: Any
    columns: dict[str, Typed]
    say: Callable[[Any, str], str]
    example: str
    help: str = ""
    # Other words for the options, in pasted lines.
    synonyms: Mapping[str, str] = field(default_factory=dict)
    # By payment method, the option that a new event starts with in place of `initial`.
    usual_option: Mapping[str, str] = field(default_factory=dict)
    # With more than this, a page shows lines of text in place of rows of inputs.
    most_rows: int = 36
    # Given pasted text and the loan's index, plain lines. It raises ValueError.
    convert: Callable[[str, str], str] | None = None

    name = property(lambda self: EVENTS[self.attribute].field)
    noun = property(lambda self: EVENTS[self.attribute].noun)
    nouns = property(lambda self: EVENTS[self.attribute].nouns)
    form = property(lambda self: EVENTS[self.attribute].form)
    limit = property(lambda self: EVENTS[self.attribute].limit)

    @property
    def described(self) -> str:
        return (
            f"{self.form}, repeated for each {self.noun}, up to {self.limit:,}. {self.help}".strip()
        )

    @cached_property
    def option(self) -> tuple[int, Choice] | None:
        """The column that is a list, and its place."""
        columns = enumerate(self.columns.values())
        return next(((n, column) for n, column in columns if isinstance(column, Choice)), None)

    def event(self, cells: list[str]) -> Any:
        """The event that a row's text gives. Raises ValueError."""
        given: dict[str, Any] = {}
        for (name, column), text in zip(self.columns.items(), cells, strict=True):
            value = column.parsed(text) if text else None
            if value is None and column.required:
                raise ValueError(column.error_messages["required"])
            if isinstance(column, Choice):
                given |= {option: option == value for option in column.options}
            else:
                given[name] = value
        parts = (*self.record._fields, *getattr(self.record, "_attributes", ()))
        return EVENTS[self.attribute].read(tuple(given[name] for name in parts))

    def cells(self, event: Any, currency: str) -> list[str]:
        """An event as people write it."""
        cells = []
        for name, column in self.columns.items():
            if isinstance(column, Choice):
                chosen = (option for option in column.options if getattr(event, option, False))
                cells.append(next(chosen, str(column.initial)))
            else:
                value = getattr(event, name)
                cells.append("" if value is None else column.written(value, currency) or str(value))
        return cells

    def in_link(self, loan: Loan) -> list[str]:
        return list(map(str, getattr(loan, self.attribute)))

    def in_words(self, loan: Loan) -> str:
        """A long list is cut short."""
        events = getattr(loan, self.attribute)
        said = [self.say(event, loan.currency) for event in events[:_MOST_SAID]]
        more = len(events) - _MOST_SAID
        return "; ".join([*said, *([f"and {more:,} more"] if more > 0 else [])])


def length(value: Decimal, loan: Loan) -> str:
    return words.plural(value, loan.term_unit[:-1])


_SAY: dict[Callable[[str], Any], Say] = {
    parsing.amount: lambda value, loan: formatting.money(value, loan.currency),
    parsing.percent: lambda value, loan: formatting.percent(value),
    parsing.percents: lambda value, loan: ", ".join(map(formatting.percent, value)),
    parsing.day: lambda value, loan: words.day(value),
    parsing.number: lambda value, loan: f"{value:,}",
}


def typed(
    name: str,
    label: str,
    parse: Callable[[str], Any],
    *,
    title: str = "",
    say: Say | None = None,
    implied: Callable[[Loan], bool] = lambda loan: False,
    half: bool = False,
    **options: Any,
) -> Term:
    """Text that `parse` reads and the engine's reader checks. `options` are those of `Typed`."""
    options.setdefault("unit", "%" if parse in (parsing.percent, parsing.percents) else "")
    reader = Typed(label, parse, options.pop("check", READERS[name]), **options)
    write = reader.write or (lambda value, currency: str(value))
    say = say or _SAY.get(parse, lambda value, loan: write(value, loan.currency))
    return Term(name, reader, title or label, say, implied, half)


def chosen(
    name: str,
    label: str,
    options: Mapping[str, str],
    *,
    title: str = "",
    say: Say | None = None,
    half: bool = False,
    **more: Any,
) -> Term:
    """One of the engine's choices, each with the borrower's words for it."""
    reader = Choice(label, options, DEFAULTS[name], **more)
    say = say or (lambda value, loan: options[value])
    return Term(name, reader, title or label, say, half=half)


def checked(name: str, label: str, *, title: str, says: str) -> Term:
    """A checkbox, and what it `says` among the terms in words."""
    return Term(name, Flag(label), title, lambda value, loan: says)
