"""Carries out one request to the Payments made tab: a button's edit, or none."""

from contextlib import suppress
from datetime import date
from functools import cached_property

from django.http import QueryDict

from calculator.loan.form.form import LoanForm
from calculator.payments import edits, entering
from calculator.payments.edits import Edit, Event, Record
from calculator.payments.entering import EntryForm
from calculator.text import formatting, parsing
from calculator.text.fields import Problem, Typed
from engine import Draw, Schedule
from engine.basics import values, words

# The fields that a button of the tab sends. They are no part of the loan.
_COMMANDS = ("do", "edit", "remove", "change", "add", "page", "shown", "entry-", "read-")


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
        only_ours = problems and self.record and all(problem.id in ours for problem in problems)
        return problems[0].message if only_ours else ""

    @property
    def problems(self) -> list[Problem]:
        """An objection is shown above the list in which it can be put right."""
        return [] if self.objection else super().problems

    @property
    def sound(self) -> Schedule | None:
        return self.schedule if self.is_valid() else None

    @property
    def culprits(self) -> list[Event]:
        """The event that the objection names, with the others that share its fault."""
        if not self.record or not (message := self.objection):
            return []
        start, paid = self.cleaned_data.get("start"), self.record.paid
        if early := [each for each in paid if start and each.date < start]:
            return [*early]
        events = self.record.draws if self.events["draws"].error else paid
        day = next(
            (e.date for e in events if f"on {words.day(e.date)}" in message.split(", on ")[0]), None
        )
        if day and "repaid" in message:
            return [each for each in paid if each.date >= day]
        return [each for each in events if each.date == day]


def without_commands(data: QueryDict) -> QueryDict:
    data = data.copy()
    for name in list(data):
        if name in _COMMANDS or name.startswith(_COMMANDS[-2:]):
            del data[name]
    return data


class Desk:
    """`form` is the loan after the request. `entry` is a payment that is open to be typed in."""

    def __init__(self, data: QueryDict, today: date) -> None:
        self.data, self.today = without_commands(data), today
        self.form = PaymentsForm(self.data)
        self.form.is_valid()
        self.on: date = self.form.cleaned_data.get("on") or today
        self.before = self.form.record
        self.entry: EntryForm | None = None
        self.done: Edit | None = None
        # What was done, in a sentence.
        self.said = ""
        if self.before and not self.form.problems:
            # Only a button's value that was tampered with cannot be read.
            with suppress(ValueError):
                self._obey(data, self.before)

    def _obey(self, data: QueryDict, record: Record) -> None:
        command, schedule = data.get("do"), self.form.sound
        start = self.form.cleaned_data.get("start")
        if text := data.get("edit"):
            self.keep(Edit.read(text).applied(record))
        elif text := data.get("remove"):
            self.keep(entering.without(record, [edits.event(text)], start, self.today))
        elif text := data.get("change"):
            self.entry = EntryForm.holding(edits.event(text), was=True)
        elif text := data.get("add"):
            self.entry = EntryForm.holding(edits.event(text))
        elif command == "save":
            self._save(EntryForm(data), record, schedule)
        elif not command and "entry-date" in data and "page" not in data:
            self.entry = EntryForm(data).untouched()  # The terms changed while it was open.
        elif command == "clear":
            self.keep(Record(draws=record.draws))
        elif command == "drop":
            self.keep(entering.without(record, self.form.culprits, start, self.today))
        elif schedule and command == "add":
            self.entry = entering.next_entry(schedule, self.today)
        elif schedule and command == "fill":
            self.keep(edits.caught_up(schedule, self.on))
        elif schedule and command == "missed":
            self.keep(record.changed(through=max(self.on, record.end or self.on)))

    def _save(self, entry: EntryForm, record: Record, schedule: Schedule | None) -> None:
        """A payment that the loan cannot take stays in its form, with the reason."""
        self.entry = entry
        if not entry.is_valid():
            return
        data, form = self.data, self.form
        self.keep(entering.entered(entry, record, schedule, self.today))
        if self.form.problems or entry.event in self.form.culprits:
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
            self.said = said or _said(self.done, self.form.currency_code)

    @property
    def undo(self) -> str:
        after = self.form.record
        return str(Edit.between(after, self.before)) if self.done and after and self.before else ""


def _said(edit: Edit, currency: str) -> str:
    def named(events: tuple[Event, ...], article: str) -> str:
        if len(events) == 1:
            noun = "draw" if isinstance(events[0], Draw) else "payment"
            amount = formatting.money(events[0].amount, currency)
            return f"{article} {noun} of {amount} on {words.day(events[0].date)}"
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
