"""Carries out one request to the Payments made tab: a button's edit, or none."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

from django.http import QueryDict

from calculator.loan.form.form import LoanForm
from calculator.payments import edits, entering
from calculator.payments.edits import Edit, Event, Record
from calculator.payments.entering import EntryForm
from calculator.text import formatting, parsing
from calculator.text.fields import Problem, Typed
from engine import Charge, ErrorCode, PaymentChange, Schedule
from engine.basics import values, words
from engine.terms.changes import read_charge

# The fields that a button of the tab sends. They are no part of the loan.
_BUTTON_FIELDS = ("do", "edit", "remove", "change", "add", "waive", "page", "shown")
_FORM_PREFIXES = ("entry-", "read-")


class Command(StrEnum):
    """The values of the field `do`."""

    ADD = "add"
    ADD_FEE = "fee"
    NEW_BILL = "bill"
    SAVE = "save"
    CANCEL = "cancel"
    FILL_IN = "fill"
    MARK_MISSED = "missed"
    DROP_REJECTED = "drop"
    CLEAR = "clear"
    IMPORT = "import"


class PaymentsForm(LoanForm):
    on = Typed("As of", parsing.day, values.day, placeholder="today")

    @cached_property
    def record(self) -> Record | None:
        return Record.in_form(self)

    @property
    def objection(self) -> str:
        """The engine's message, if the history is all that keeps the loan from being calculated."""
        problems = super().problems
        ours = {self.events["paid"].id, self["paid_through"].auto_id}
        if self.record and (self.record.paid or self.record.draws):
            ours.add(self.events["draws"].id)
        if self.record and self.record.charges:
            ours.add(self.events["charges"].id)
        only_ours = problems and self.record and all(problem.id in ours for problem in problems)
        return problems[0].message if only_ours else ""

    @property
    def problems(self) -> list[Problem]:
        """An objection is shown above the list in which it can be put right."""
        return [] if self.objection else super().problems

    @property
    def valid_schedule(self) -> Schedule | None:
        return self.schedule if self.is_valid() else None

    @property
    def rejected_events(self) -> list[Event]:
        """The event that the objection is about, with the others that share its fault."""
        record, error = self.record, self.rejection
        if not record or not self.objection:
            return []
        start = self.cleaned_data.get("start")
        if early := [paid for paid in record.paid if start and paid.date < start]:
            return [*early]
        if error is None or error.date is None:
            return []
        if error.code == ErrorCode.PAID_AFTER_PAYOFF:
            return [paid for paid in record.paid if paid.date >= error.date]
        lists: dict[str, Sequence[Event]] = {"draws": record.draws, "charges": record.charges}
        events = lists.get(error.field, record.paid)
        return [event for event in events if event.date == error.date]


def without_commands(data: QueryDict) -> QueryDict:
    data = data.copy()
    for name in list(data):
        if name in _BUTTON_FIELDS or name.startswith(_FORM_PREFIXES):
            del data[name]
    return data


class PaymentsEditor:
    """`form` is the loan after the request. `entry` is a payment that is open to be typed in."""

    def __init__(self, data: QueryDict, today: date) -> None:
        self.data, self.today = without_commands(data), today
        self.form = PaymentsForm(self.data)
        self.form.is_valid()
        self.data = self.form.data  # A term that was removed is not removed again by the next edit.
        self.on: date = self.form.cleaned_data.get("on") or today
        self.before = self.form.record
        self.entry: EntryForm | None = None
        self.done: Edit | None = None
        # What was done, in a sentence.
        self.said = ""
        if self.before and not self.form.problems:
            # Only a button's value that was tampered with cannot be read.
            with suppress(ValueError):
                self._dispatch(data, self.before)

    def _dispatch(self, data: QueryDict, record: Record) -> None:
        """A button in the list names its event. Any other names a command."""
        if text := data.get("edit"):
            self.keep(Edit.read(text).applied(record))
        elif text := data.get("remove"):
            self._remove(record, [edits.event(text)])
        elif text := data.get("change"):
            self.entry = EntryForm.holding(edits.event(text), was=True)
        elif text := data.get("add"):
            self.entry = EntryForm.holding(edits.event(text))
        elif text := data.get("waive"):
            self.keep(record.changed(new=[read_charge(text)], through=record.through))
        elif text := data.get("do"):
            self._run(Command(text), data, record)
        elif "entry-date" in data and "page" not in data:
            self.entry = EntryForm.sent(data).untouched()  # The terms changed while it was open.

    def _run(self, command: Command, data: QueryDict, record: Record) -> None:
        schedule = self.form.valid_schedule
        if command is Command.SAVE:
            self._save(EntryForm.sent(data), record, schedule)
        elif command is Command.CLEAR:
            self.keep(record.cleared())
        elif command is Command.DROP_REJECTED:
            self._remove(record, self.form.rejected_events)
        elif schedule and command is Command.ADD:
            self.entry = entering.next_entry(schedule, self.today)
        elif command is Command.ADD_FEE:
            self.entry = EntryForm.holding(Charge(self.today, Decimal()))
        elif schedule and command is Command.NEW_BILL:
            self.entry = entering.new_bill(schedule, self.today)
        elif schedule and command is Command.FILL_IN:
            self.keep(edits.caught_up(schedule, self.on))
        elif schedule and command is Command.MARK_MISSED:
            self.keep(record.changed(through=max(self.on, record.end or self.on)))

    def _remove(self, record: Record, events: list[Event]) -> None:
        start = self.form.cleaned_data.get("start")
        self.keep(entering.without(record, events, start, self.today))

    def _save(self, entry: EntryForm, record: Record, schedule: Schedule | None) -> None:
        """A payment that the loan cannot take stays in its form, with the reason."""
        self.entry = entry
        if not entry.is_valid():
            return
        data, form = self.data, self.form
        self.keep(entering.entered(entry, record, schedule, self.today))
        event = entry.event(self.today)
        # A payment can be right although a later one no longer fits. Any other event is the cause.
        spoils = schedule and self.form.objection and isinstance(event, Charge | PaymentChange)
        if self.form.problems or spoils or event in self.form.rejected_events:
            entry.add_error(None, self.form.objection or self.form.problems[0].message)
            self.data, self.form, self.done, self.said = data, form, None, ""
        else:
            self.entry = None

    def keep(self, record: Record, said: str = "") -> None:
        self.said = said
        if self.before and record != self.before:
            self.done = Edit.between(self.before, record)
            self.data = record.in_query(self.data)
            self.form = PaymentsForm(self.data)
            self.form.is_valid()
            self.said = said or _described(self.done, self.form.currency_code)

    @property
    def undo(self) -> str:
        after = self.form.record
        return str(Edit.between(after, self.before)) if self.done and after and self.before else ""


def _described(edit: Edit, currency: str) -> str:
    def named(events: tuple[Event, ...], article: str) -> str:
        if len(events) == 1:
            (event,) = events
            amount = formatting.money(abs(edits.amount(event)), currency)
            when = "from" if isinstance(event, PaymentChange) else "on"
            return f"{article} {edits.noun(event)} of {amount} {when} {words.day(event.date)}"
        return edits.counted(events)

    if len(edit.gone) == len(edit.new) == 1:
        return f"Changed to {named(edit.new, 'a')}."
    if edit.new:
        instead = f", in place of {named(edit.gone, 'the')}" if edit.gone else ""
        return f"Added {named(edit.new, 'a')}{instead}."
    if edit.gone:
        return f"Removed {named(edit.gone, 'the')}."
    end = words.day(edit.through) if edit.through else "its last payment"
    return f"The list now counts as complete through {end}."
