"""What a page shows of a loan's form: the terms that it has, and the list of those to add.

A page without scripts sends `add_term`, `remove_term` or `term_search` along with the loan. Every
term on a page sends its key as `open_term`, so that it stays while it is blank.
"""

from functools import cached_property
from typing import NamedTuple

from django import forms

from calculator.loan.form import menu
from calculator.loan.form.catalog.records import Kind, Term
from calculator.loan.form.events import Events
from calculator.loan.form.form import TermsForm
from calculator.loan.form.menu import Entry

# A floating rate's terms stand nearest to the rate.
_IN_ORDER = sorted(menu.ENTRIES, key=lambda entry: not entry.floating)


class Input(NamedTuple):
    field: forms.BoundField
    half: bool


class Section(NamedTuple):
    """A term on the page: its inputs, or its list of events. `added` gives it the focus."""

    entry: Entry
    inputs: list[Input]
    events: Events | None
    added: bool

    @property
    def titled(self) -> bool:
        """A title is left out where the first label says as much."""
        if not self.inputs:
            return True
        return len(self.inputs) > 1 and self.inputs[0].field.label != self.entry.title


class Slot(NamedTuple):
    """The place of a term. Scripts fill those that are empty, so the terms keep their order."""

    key: str
    section: Section | None


class Offer(NamedTuple):
    """A line of “Add a term”."""

    key: str
    title: str
    search: str
    floating: bool
    hidden: bool


class Layout:
    def __init__(self, form: TermsForm) -> None:
        form.is_valid()
        self._form = form
        self.search = form.typed("term_search")
        added = menu.BY_FIELD.get(form.typed("add_term"))
        self._added = added.key if added else ""
        self._open = set(form.data.getlist(form.add_prefix("open_term")))
        self._entries = [entry for entry in _IN_ORDER if entry.key not in form.in_view]

    def section(self, entry: Entry) -> Section:
        form, first = self._form, entry.members[0]
        inputs = [Input(form[m.name], m.half) for m in entry.members if isinstance(m, Term)]
        events = form.events[first.attribute] if isinstance(first, Kind) else None
        return Section(entry, inputs, events, entry.key == self._added)

    def _is_wrong(self, entry: Entry) -> bool:
        return any(
            self._form.events[member.attribute].problems
            if isinstance(member, Kind)
            else member.name in self._form.errors
            for member in entry.members
        )

    def _was_typed(self, entry: Entry) -> bool:
        """A link also spells out what the form supplied, and that is no term of the user's."""
        if entry.key == "index_through" and self._form.uses_latest_history:
            return False
        if entry.key == "index_rate" and self._form.todays_value_in_link is not None:
            return False
        return any(menu.is_given(member, self._form) for member in entry.members)

    @cached_property
    def sections(self) -> dict[str, Section]:
        asked = {*self._open, self._added}
        if self._form.floats and self._form.typed("index").lower() == "custom":
            asked.add("index_rate")
        return {
            entry.key: self.section(entry)
            for entry in self._entries
            if entry.key in asked or self._was_typed(entry) or self._is_wrong(entry)
        }

    @property
    def slots(self) -> list[Slot]:
        return [Slot(entry.key, self.sections.get(entry.key)) for entry in self._entries]

    @property
    def missing_sections(self) -> list[Section]:
        """The terms with a problem that the page which sent the form does not show yet."""
        return [
            section
            for key, section in self.sections.items()
            if key not in self._open and self._is_wrong(section.entry)
        ]

    @property
    def todays_rate(self) -> forms.BoundField | None:
        """The input for an index that is not downloaded, unless the loan's own values serve."""
        form, name = self._form, self._form.todays_name
        if not name:
            return None
        is_needed = form.needs_rates or form.todays_value_in_link is not None
        return form[name] if is_needed or form.typed(name) else None

    @property
    def lacks_todays_rate(self) -> bool:
        """Whether the page that sent the form needs that input, and does not have it yet."""
        return self.todays_rate is not None and self.todays_rate.html_name not in self._form.data

    def _offers(self, common: bool) -> tuple[Offer, ...]:
        offered = {entry.key for entry in menu.matching(self.search)} - self.sections.keys()
        return tuple(
            Offer(entry.key, entry.title, entry.search, entry.floating, entry.key not in offered)
            for entry in self._entries
            if entry.common == common
        )

    @cached_property
    def common(self) -> tuple[Offer, ...]:
        return self._offers(common=True)

    @cached_property
    def others(self) -> tuple[Offer, ...]:
        return self._offers(common=False)

    @property
    def is_searching(self) -> bool:
        return bool(self.search) and not self._added

    @property
    def finds_nothing(self) -> bool:
        offered = (offer for offer in (*self.common, *self.others) if not offer.hidden)
        return not any(self._form.floats or not offer.floating for offer in offered)
