"""The form's folded groups, and the summary that each shows.

static/loan/form/summaries.js keeps it current while someone types, from `brief` and `usual`.
"""

import re
from typing import Any, NamedTuple, Protocol

from django import forms

from calculator.loan.form.catalog.records import Group, Kind, Term, link_text
from calculator.loan.form.events import Events
from calculator.text.fields import Choice
from engine.basics import words
from engine.terms.loan import DEFAULTS


class GroupedForm(Protocol):
    """What the groups need of the loan's form."""

    fields: dict[str, forms.Field]
    cleaned_data: dict[str, Any]
    events: dict[str, Events]
    in_view: tuple[str, ...]

    def shown(self, name: str) -> str: ...

    def __getitem__(self, name: str) -> forms.BoundField: ...


class Member(NamedTuple):
    """A field or a list of events. `said` is its part of the summary, and blank if it is unset."""

    field: forms.BoundField | None
    events: Events | None
    brief: str
    said: str
    usual: str = ""
    half: bool = False


class Fold(NamedTuple):
    title: str
    members: list[Member]
    empty: str
    open: bool

    @property
    def summary(self) -> str:
        # The day through which the payments are complete is part of their list.
        listed = any(
            each.said and each.events and each.events.kind.name == "paid" for each in self.members
        )
        said = [
            each.said
            for each in self.members
            if each.said and not (listed and each.field and each.field.name == "paid_through")
        ]
        if not said:
            return ""
        first, *others = said
        return f"{first} +{len(others)} more" if others else first


def fold(group: Group, form: GroupedForm) -> Fold:
    """A group opens by itself only to show a problem."""
    members = [
        _events(each, form) if isinstance(each, Kind) else member(each, form)
        for each in group.members
        if each.name not in form.in_view
    ]
    wrong = any((m.field and m.field.errors) or (m.events and m.events.problems) for m in members)
    # In the lender check, whose lists have no default, a blank is unknown.
    empty = group.empty if form.fields["frequency"].initial else "not sure"
    return Fold(group.title, members, empty, wrong)


def _events(kind: Kind, form: GroupedForm) -> Member:
    events = form.events[kind.attribute]
    said = words.plural(events.count, kind.brief) if events.count else ""
    return Member(None, events, kind.brief, said)


def member(term: Term, form: GroupedForm) -> Member:
    field, text = form.fields[term.name], form.shown(term.name).strip()
    if isinstance(field, Choice):
        usual, chosen = field.initial or "", field.selected(text)
        label = field.options.get(chosen, chosen)
        text = "" if chosen == usual else label[:1].lower() + label[1:]
    else:
        default = DEFAULTS.get(term.name)
        usual = "" if default is None else link_text(default)
        if default is not None and form.cleaned_data.get(term.name) == default:
            text = ""
    unit = "" if re.search("[a-z]", text, re.I) else form["term_unit"].data or DEFAULTS["term_unit"]
    said = term.brief.format(text, unit=unit).strip() if text else ""
    return Member(form[term.name], None, term.brief, said, usual, term.half)
