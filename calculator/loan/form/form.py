"""The one form that reads a loan, from a page, a link, a saved scenario or the API."""

from collections.abc import Collection
from contextlib import suppress
from copy import copy
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.http import QueryDict

from calculator.loan.form import catalog, floating
from calculator.loan.form.events import Events
from calculator.loan.form.groups import Fold, Member, fold, member
from calculator.rates import held
from calculator.text import parsing
from calculator.text.fields import Form, Problem, Typed
from engine import ErrorCode, Loan, LoanError, Schedule, amortize
from engine.terms.loan import DEFAULTS


class TermsForm(Form):
    """The catalog's fields, each read alone. `terms` holds those given, as arguments for `Loan`.

    Fields named in `optional` may be left blank although a loan needs them.
    """

    # Fields that a page shows itself, outside the folded groups.
    in_view: tuple[str, ...] = ()
    presets = floating.PRESETS
    # Whether the loan was rejected for want of an index's history that can be loaded.
    needs_rates = False

    def __init__(
        self, data: QueryDict, prefix: str | None = None, optional: Collection[str] = ()
    ) -> None:
        # What the name of each input begins with.
        self.names = f"{prefix}-" if prefix else ""
        self.filled = floating.Filled(data, self.names, lambda data: _loan_of(data, prefix))
        super().__init__(self.filled.data, prefix=prefix)
        method, index = self.typed("payment_method").lower(), self.typed("index").lower()
        self.events = {}
        for name, kind in catalog.KINDS.items():
            option = kind.usual_option.get(method, "")
            self.events[name] = Events(kind, self.data, self.add_prefix(kind.name), option, index)
        # A page has a switch, and keeps what was typed on its other side. A link has only fields.
        switch = self.typed("rate_type")
        self.floats = switch == "floating" or (not switch and self._has_floating_terms())
        self.ignored: tuple[str, ...] = catalog.FLOATING if switch == "fixed" else ()
        if switch == "floating" and index and not self.typed("first_reset"):
            self.ignored = ("rate",)
        self.events["index_rates"].ignored = switch == "fixed"
        for name in (*optional, *(["rate"] if self.floats and (index or switch) else [])):
            self.fields[name].required = False
        for name, message in self.filled.errors.items():
            if name in self.events:
                self.events[name].error = message

    def _has_floating_terms(self) -> bool:
        for name in catalog.TERMS.keys() & catalog.FLOATING:
            with suppress(forms.ValidationError):
                if self.fields[name].to_python(self.typed(name)) in (None, DEFAULTS[name]):
                    continue
            return True
        return bool(self.events["index_rates"].count)

    def typed(self, name: str) -> str:
        return str(self.data.get(self.add_prefix(name), "")).strip()

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        for name in self.ignored:
            self.errors.pop(name, None)
            cleaned[name] = None
        if "index" in self.filled.errors:
            self.add_error("index", self.filled.errors["index"])
        elif self.typed("rate_type") == "floating" and not self.typed("index"):
            self.add_error("index", "Choose the index that the rate follows.")
        self._settle_units(cleaned)
        for events in self.events.values():
            events.currency = self.currency_code
        return cleaned

    def _settle_units(self, cleaned: dict[str, Any]) -> None:
        """Years or months that are typed go before the chosen unit."""
        unit = cleaned.get("term_unit") or DEFAULTS["term_unit"]
        lengths = filter(cleaned.get, ("term", "amortization"))
        units = {name: parsing.length(self.typed(name))[1] or unit for name in lengths}
        if units.get("term") == "days":
            cleaned["term_unit"] = "days"
            return
        if {unit, *units.values()} == {"years", "months"}:
            cleaned["term_unit"] = "months"
            cleaned |= {name: cleaned[name] * 12 for name in units if units[name] == "years"}
            return
        for name, typed in units.items():
            if typed != unit:
                self.add_error(name, f"This says {typed}, but the term is counted in {unit}.")

    def shown(self, name: str) -> str:
        # Choosing Floating gives an answer at once.
        return super().shown(name) or ("prime" if name == "index" and not self.floats else "")

    def is_valid(self) -> bool:
        return super().is_valid() and not any(e.problems for e in self.events.values())

    def reject(self, error: LoanError) -> None:
        self.rejection = error
        lists = {events.kind.name: events for events in self.events.values()} | self.events
        for name, message in error.errors.items():
            code = error.code if name == error.field else ErrorCode.INVALID
            if code is ErrorCode.MISSING_HISTORY:
                index = self.cleaned_data.get("index") or ""
                self.needs_rates = held.can_load(index, self._first_index_day())
                message += f" {self._remedy(index)}"
            if name in lists:
                lists[name].error, lists[name].code = message, code
            else:
                self._show(name, message, code)

    def _first_index_day(self) -> date:
        given = self.cleaned_data
        first_reset: date = given.get("first_reset") or given.get("start") or date.max
        return first_reset - timedelta(given.get("lookback") or 0)

    def _remedy(self, index: str) -> str:
        through = self.cleaned_data.get("index_through")
        remedy = held.missing(index, self._first_index_day())
        if through and (history := held.history(index)) and history.through < through:
            remedy += (
                " To go by what is held instead, leave out the day to use the history through."
            )
        return remedy

    @property
    def currency_code(self) -> str:
        return str(self.cleaned_data.get("currency") or DEFAULTS["currency"])

    @property
    def terms(self) -> dict[str, Any]:
        given = {name: self.cleaned_data.get(name) for name in catalog.TERMS}
        given |= {name: e.values or None for name, e in self.events.items() if not e.ignored}
        given["index_history"] = held.history(given["index"]) if given["index"] else None
        return {name: value for name, value in given.items() if value is not None}

    @property
    def public_fields(self) -> dict[str, forms.Field]:
        repeated = {
            kind.name: Typed(kind.noun.capitalize(), str, help=kind.described)
            for kind in catalog.KINDS.values()
        }
        rate = copy(self.fields["rate"])
        rate.required = False
        return {**self.fields, "rate": rate, **repeated}

    @property
    def messages(self) -> dict[str, list[str]]:
        fields = super().messages
        return fields | {e.kind.name: e.messages for e in self.events.values() if e.problems}

    @property
    def problems(self) -> list[Problem]:
        return super().problems + [p for events in self.events.values() for p in events.problems]

    def _problem(self, name: str, error: forms.ValidationError) -> Problem:
        problem = super()._problem(name, error)
        if problem.code is ErrorCode.MISSING_HISTORY:
            return problem._replace(needs_rates=self.needs_rates)
        return problem

    @cached_property
    def floating_groups(self) -> list[Fold]:
        self.is_valid()
        return [fold(group, self) for group in catalog.floating.GROUPS]

    @cached_property
    def groups(self) -> list[Fold]:
        self.is_valid()
        return [fold(group, self) for group in catalog.terms.GROUPS]

    @property
    def paid_through_member(self) -> Member:
        return member(catalog.TERMS["paid_through"], self)

    @property
    def other_history(self) -> floating.Newer | None:
        return floating.other_history(self.typed("index").lower(), self.typed("index_through"))

    @property
    def has_more_terms(self) -> bool:
        """Whether any folded group holds a value or a problem."""
        return any(group.open or group.summary for group in self.groups)


TermsForm.declared_fields.update({name: term.field for name, term in catalog.TERMS.items()})


class LoanForm(TermsForm):
    """A whole loan. It holds `loan` and `schedule` once the loan's own fields are found sound."""

    loan: Loan
    schedule: Schedule

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        unread = self.errors.keys() & catalog.TERMS.keys()
        if not unread and not any(events.problems for events in self.events.values()):
            with self.rejecting():
                self.loan = Loan(**self.terms)
                self.schedule = amortize(self.loan)
        return cleaned


def _loan_of(data: QueryDict, prefix: str | None) -> Loan | None:
    form = LoanForm(data, prefix)
    return form.loan if form.is_valid() else None


def names_a_loan(data: QueryDict) -> bool:
    """Whether a query holds any of a loan's fields."""
    return any(field.name in data for field in catalog.DECLARED.values())
