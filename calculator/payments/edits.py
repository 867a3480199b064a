"""A history as a value, and the edits that change it. Each edit can be written out and undone."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar

from django.http import QueryDict

from calculator.loan.form import catalog
from calculator.loan.form.form import TermsForm
from engine import Charge, Draw, Loan, Paid, PaymentChange, Schedule, on_time
from engine.basics import values, words
from engine.terms.changes import read_charge, read_payment_change
from engine.terms.events import read_draw, read_paid

Event = Paid | Draw | Charge | PaymentChange
E = TypeVar("E", bound=Event)
# The fields of a loan that a record holds.
KINDS = ("paid", "draws", "charges", "payment_changes")


class Record(NamedTuple):
    """What the tab edits. `through` is the day that the payments are complete to, if stated."""

    paid: tuple[Paid, ...] = ()
    through: date | None = None
    draws: tuple[Draw, ...] = ()
    charges: tuple[Charge, ...] = ()
    payment_changes: tuple[PaymentChange, ...] = ()

    @classmethod
    def of(cls, loan: Loan) -> "Record":
        return cls(through=loan.paid_through, **{k: tuple(getattr(loan, k)) for k in KINDS})

    @classmethod
    def in_form(cls, form: TermsForm) -> "Record | None":
        """Also from a form whose loan is refused. None if a line cannot be read."""
        lists = {kind: form.events[kind] for kind in KINDS}
        if any(len(events.values) < events.count for events in lists.values()):
            return None
        try:
            through = catalog.TERMS["paid_through"].field.parsed(form.typed("paid_through"))
        except ValueError:
            return None
        return cls(through=through, **{kind: _in_order(lists[kind].values) for kind in KINDS})

    @property
    def events(self) -> list[Event]:
        return [*self.paid, *self.draws, *self.charges, *self.payment_changes]

    def cleared(self) -> "Record":
        """Without the payments, and without the waivers of the late charges that they brought."""
        fees = tuple(charge for charge in self.charges if charge.amount > 0)
        return self._replace(paid=(), through=None, charges=fees)

    @property
    def end(self) -> date | None:
        return self.through or (self.paid[-1].date if self.paid else None)

    def changed(
        self, gone: Iterable[Event] = (), new: Iterable[Event] = (), through: date | None = None
    ) -> "Record":
        """Complete to `through`, or to its last payment if that is later."""
        gone, new = list(gone), list(new)
        paid = _edited(self.paid, gone, new, Paid)
        stated = through if through and not (paid and paid[-1].date >= through) else None
        return Record(
            paid,
            stated,
            _edited(self.draws, gone, new, Draw),
            _edited(self.charges, gone, new, Charge),
            _edited(self.payment_changes, gone, new, PaymentChange),
        )

    def in_loan(self, loan: Loan) -> Loan:
        """Raises LoanError."""
        return replace(loan, paid_through=self.through, **{k: getattr(self, k) for k in KINDS})

    def in_query(self, data: QueryDict) -> QueryDict:
        """A loan's fields with this in place of their own."""
        data = data.copy()
        for kind in KINDS:
            declared = catalog.KINDS[kind]
            for part in (*declared.columns, "lines"):
                data.pop(f"{declared.name}_{part}", None)
            data.setlist(declared.name, list(map(str, getattr(self, kind))))
        data["paid_through"] = str(self.through or "")
        return data


def _in_order(events: Iterable[E]) -> tuple[E, ...]:
    return tuple(sorted(events, key=lambda event: event.date))


def _without(events: Sequence[E], others: Iterable[Event]) -> list[E]:
    """Of equal events, as many go as `others` has. A fee is no draw of its date and amount."""
    left = Counter[tuple[type, Event]]((type(other), other) for other in others)
    kept = []
    for event in events:
        left[type(event), event] -= 1
        if left[type(event), event] < 0:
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
            return tuple(_without(one.events, other.events))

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


def is_listed(event: Event) -> bool:
    """Of the payment changes, the tab has only amounts that were agreed after the note."""
    if isinstance(event, PaymentChange):
        return bool(event.agreed and isinstance(event.payment, Decimal) and event.payment)
    return True


_SUFFIXES: dict[type, str] = {Draw: "draw", Charge: "charge", PaymentChange: "billed"}
_READERS: dict[str, Callable[[str], Event]] = {
    "draw": read_draw,
    "charge": read_charge,
    "billed": read_payment_change,
}


def written(event: Event) -> str:
    return str(event) if isinstance(event, Paid) else f"{event}:{_SUFFIXES[type(event)]}"


def event(text: str) -> Event:
    """Raises ValueError."""
    rest, _, suffix = text.rpartition(":")
    return _READERS[suffix](rest) if suffix in _READERS else read_paid(text)


def amount(event: Event) -> Decimal:
    """Negative for a waiver."""
    if isinstance(event, PaymentChange):
        return event.payment if isinstance(event.payment, Decimal) else Decimal()
    return event.amount


def noun(event: Event) -> str:
    if isinstance(event, Charge):
        return "fee" if event.amount > 0 else "waiver"
    if isinstance(event, PaymentChange):
        return "new bill"
    return "draw" if isinstance(event, Draw) else "payment"


def counted(events: Sequence[Event]) -> str:
    """12 payments and 1 draw"""
    counts = Counter(map(noun, events))
    return " and ".join(words.plural(count, name) for name, count in counts.items())


def caught_up(schedule: Schedule, through: date) -> Record:
    """The schedule's record, with what is planned up to a day as paid on time."""
    record = Record.of(schedule.loan)
    if schedule.is_overdue:
        return record  # Its last row is no planned payment.
    if through < schedule.loan.start or through <= (record.end or date.min):
        return record
    return Record.of(on_time(schedule, through))
