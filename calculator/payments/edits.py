"""A history as a value, and the edits that change it. Each edit can be written out and undone."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple, TypeVar

from django.http import QueryDict

from calculator.loan.form import catalog
from calculator.loan.form.form import TermsForm
from engine import Draw, Loan, Paid, Schedule, on_time
from engine.basics import values, words
from engine.terms.events import read_draw, read_paid

Event = Paid | Draw
E = TypeVar("E", bound=Event)


class Record(NamedTuple):
    """The payments made, the day that they are complete to if one is stated, and the draws."""

    paid: tuple[Paid, ...] = ()
    through: date | None = None
    draws: tuple[Draw, ...] = ()

    @classmethod
    def of(cls, loan: Loan) -> "Record":
        return cls(tuple(loan.paid), loan.paid_through, tuple(loan.draws))

    @classmethod
    def in_form(cls, form: TermsForm) -> "Record | None":
        """Also from a form whose loan is refused. None if a line cannot be read."""
        paid, draws = form.events["paid"], form.events["draws"]
        if len(paid.values) < paid.count or len(draws.values) < draws.count:
            return None
        try:
            through = catalog.TERMS["paid_through"].field.parsed(form.typed("paid_through"))
        except ValueError:
            return None
        return cls(_in_order(paid.values), through, _in_order(draws.values))

    @property
    def end(self) -> date | None:
        return self.through or (self.paid[-1].date if self.paid else None)

    def changed(
        self, gone: Iterable[Event] = (), new: Iterable[Event] = (), through: date | None = None
    ) -> "Record":
        """Complete to `through`, or to its last payment if that is later."""
        gone, new = list(gone), list(new)
        paid, draws = _edited(self.paid, gone, new, Paid), _edited(self.draws, gone, new, Draw)
        stated = through if through and not (paid and paid[-1].date >= through) else None
        return Record(paid, stated, draws)

    def in_loan(self, loan: Loan) -> Loan:
        """Raises LoanError."""
        return replace(loan, paid=self.paid, paid_through=self.through, draws=self.draws)

    def in_query(self, data: QueryDict) -> QueryDict:
        """A loan's fields with this in place of their own history and draws."""
        data = data.copy()
        for kind, events in (("paid", self.paid), ("draws", self.draws)):
            declared = catalog.KINDS[kind]
            for part in (*declared.columns, "lines"):
                data.pop(f"{declared.name}_{part}", None)
            data.setlist(declared.name, list(map(str, events)))
        data["paid_through"] = str(self.through or "")
        return data


def _in_order(events: Iterable[E]) -> tuple[E, ...]:
    return tuple(sorted(events, key=lambda event: event.date))


def _without(events: Sequence[E], others: Iterable[Event]) -> list[E]:
    """Of equal events, as many go as `others` has."""
    left, kept = Counter(others), []
    for event in events:
        left[event] -= 1
        if left[event] < 0:
            kept.append(event)
    return kept


def _edited(held: Sequence[E], gone: list[Event], new: list[Event], kind: type[E]) -> tuple[E, ...]:
    return _in_order([*_without(held, gone), *(event for event in new if isinstance(event, kind))])


class Edit(NamedTuple):
    """The difference between two payment histories. `through` is the later one's."""

    gone: tuple[Event, ...]
    new: tuple[Event, ...]
    through: date | None

    @classmethod
    def between(cls, old: Record, new: Record) -> "Edit":
        def only(one: Record, other: Record) -> tuple[Event, ...]:
            return (*_without(one.paid, other.paid), *_without(one.draws, other.draws))

        return cls(only(old, new), only(new, old), new.through)

    @classmethod
    def read(cls, text: str) -> "Edit":
        """Raises ValueError."""
        through, *parts = text.split(" ")
        gone, new = ([event(p[1:]) for p in parts if p[:1] == sign] for sign in "-+")
        return cls(tuple(gone), tuple(new), None if through == "open" else values.day(through))

    def __str__(self) -> str:
        parts = [f"-{written(e)}" for e in self.gone] + [f"+{written(e)}" for e in self.new]
        return " ".join([str(self.through or "open"), *parts])

    def applied(self, record: Record) -> Record:
        return record.changed(self.gone, self.new, self.through)


def written(event: Event) -> str:
    return f"{event}:draw" if isinstance(event, Draw) else str(event)


def event(text: str) -> Event:
    """Raises ValueError."""
    return read_draw(text.removesuffix(":draw")) if text.endswith(":draw") else read_paid(text)


def counted(events: Sequence[Event]) -> str:
    """12 payments and 1 draw"""
    paid = sum(isinstance(event, Paid) for event in events)
    counts = ((paid, "payment"), (len(events) - paid, "draw"))
    return " and ".join(words.plural(count, noun) for count, noun in counts if count)


def caught_up(schedule: Schedule, through: date) -> Record:
    """The schedule's record, with what is planned up to a day as paid on time."""
    record = Record.of(schedule.loan)
    if through < schedule.loan.start or through <= (record.end or date.min):
        return record
    return Record.of(on_time(schedule, through))
