"""The one form that reads a loan, from a page, a link, a saved scenario or the API."""

from collections.abc import Collection
from contextlib import suppress
from copy import copy
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.http import QueryDict

from calculator.loan.form import catalog, floating, opening
from calculator.loan.form.events import Events
from calculator.rates import held
from calculator.text import parsing
from calculator.text.fields import Choice, Form, Problem, Typed
from engine import ErrorCode, IndexRate, Loan, LoanError, Schedule, amortize
from engine.basics import words
from engine.terms.loan import DEFAULTS


class TermsForm(Form):
    """The catalog's fields, each read alone. `terms` holds those given, as arguments for `Loan`.

    Fields named in `optional` may be left blank although a loan needs them.
    """

    # Fields that a page shows itself, and so leaves out of “Add a term”.
    in_view: tuple[str, ...] = ()
    presets = floating.PRESETS
    # Whether the loan was rejected for want of an index's history that can be loaded.
    needs_rates = False
    # What a page says then. The API and the command say more.
    _lacking = ""
    blank_is_unknown = False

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
        self.fields[opening.RATE] = opening.rate_field()
        self._has_opening_input = switch == "floating" and self.names + opening.RATE in self.data
        if self._has_opening_input or (
            switch == "floating" and index and not self.typed("first_reset")
        ):
            self.ignored = ("rate",)
        if not (self._has_opening_input and self.typed("first_reset")):
            self.ignored += (opening.RATE,)
        # Whether a blank rate is to be worked out, and so is not the index plus the margin.
        self.seeks_rate = "rate" in optional
        # The input for today's value, while the index has no history here.
        self.todays_name = ""
        if self.floats and held.is_not_downloaded(index):
            self.todays_name = opening.todays_name(index)
            self.fields[self.todays_name] = opening.todays_field(index)
        self.events["index_rates"].ignored = switch == "fixed"
        for name in (*optional, *(["rate"] if self.floats and (index or switch) else [])):
            self.fields[name].required = False
        for name, message in self.filled.errors.items():
            if name in self.events:
                self.events[name].error = message

    def take_blank_as_unknown(self) -> None:
        """For the lender check: no list has a default, and no input suggests one."""
        self.blank_is_unknown = True
        for name, field in self.fields.items():
            if isinstance(field, Choice) and field.kind == "select" and name != "term_unit":
                field.initial, field.placeholder = None, "Not sure"
            elif isinstance(field, Typed):
                field.placeholder = ""

    @property
    def only_edits_terms(self) -> bool:
        """Whether it was sent to add, remove or find a term, by a page without scripts."""
        return self.filled.removes_term or any(map(self.typed, ("add_term", "find_term")))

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
        self._settle_opening_rate(cleaned)
        return cleaned

    def _settle_opening_rate(self, cleaned: dict[str, Any]) -> None:
        """Left blank, it is the index plus the margin."""
        if self._has_opening_input:
            cleaned["rate"] = cleaned.get(opening.RATE)
        is_blank = cleaned.get("rate") is None and not self.seeks_rate
        if is_blank and opening.starts_fixed(cleaned) and self.was_all_read:
            with self.rejecting():
                cleaned["rate"] = opening.index_plus_margin(self.terms)

    @property
    def was_all_read(self) -> bool:
        """Whether none of the loan's own inputs holds a mistake."""
        unread = self.errors.keys() & {*catalog.TERMS, opening.RATE, self.todays_name}
        return not unread and not any(events.problems for events in self.events.values())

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
        if name == "index" and not self.floats:
            return super().shown(name) or "prime"  # Choosing Floating gives an answer at once.
        if name == opening.RATE and self.names + name not in self.data:
            return self._opening_rate_in_link()
        if name == self.todays_name and (value := self.todays_value_in_link) is not None:
            return words.number(value)
        return super().shown(name)

    def _opening_rate_in_link(self) -> str:
        """Blank where it is the index plus the margin, so that it goes on following them."""
        if not (self.floats and self.typed("first_reset") and self.typed("rate")):
            return ""
        if self.was_all_read and not self.seeks_rate and opening.starts_fixed(self.cleaned_data):
            with suppress(LoanError):
                if opening.index_plus_margin(self.terms) == self.cleaned_data["rate"]:
                    return ""
        return super().shown("rate")

    @property
    def todays_value_in_link(self) -> Decimal | None:
        """A link gives today's value as the loan's one own value of its index."""
        own = self.events["index_rates"]
        if not self.todays_name or own.count != 1 or own.problems or self.typed(self.todays_name):
            return None
        if not self.cleaned_data.get("start"):
            return None
        value: IndexRate = own.values[0]
        return value.rate if value.date == opening.earliest_day_read(self.cleaned_data) else None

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
                self._lacking = held.missing_on_a_page(index, message)
                message += f" {self._remedy(index)}"
            if name == "rate" and self._has_opening_input:
                name = opening.RATE
            if name in lists:
                lists[name].error, lists[name].code = message, code
            else:
                self._show(name, message, code)

    def _first_index_day(self) -> date:
        given = self.cleaned_data
        first_reset: date = given.get("first_reset") or given.get("start") or date.max
        if given.get("rate") is None and opening.starts_fixed(given):
            first_reset = given["start"]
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
        if (today := self.cleaned_data.get(self.todays_name)) is not None and given["start"]:
            assumed = IndexRate(opening.earliest_day_read(given), today)
            given["index_rates"] = [assumed, *(given["index_rates"] or ())]
        return {name: value for name, value in given.items() if value is not None}

    @property
    def public_fields(self) -> dict[str, forms.Field]:
        repeated = {
            kind.name: Typed(kind.noun.capitalize(), str, help=kind.described)
            for kind in catalog.KINDS.values()
        }
        rate = copy(self.fields["rate"])
        rate.required = False
        on_pages = (opening.RATE, self.todays_name)
        fields = {name: field for name, field in self.fields.items() if name not in on_pages}
        return {**fields, "rate": rate, **repeated}

    @property
    def messages(self) -> dict[str, list[str]]:
        fields = super().messages
        return fields | {e.kind.name: e.messages for e in self.events.values() if e.problems}

    @property
    def problems(self) -> list[Problem]:
        return super().problems + [p for events in self.events.values() for p in events.problems]

    def _problem(self, name: str, error: forms.ValidationError) -> Problem:
        problem = super()._problem(name, error)
        if problem.code is ErrorCode.MISSING_HISTORY and self.needs_rates:
            return problem._replace(message=self._lacking, needs_rates=True)
        return problem

    @property
    def other_history(self) -> floating.Newer | None:
        return floating.other_history(self.typed("index").lower(), self.typed("index_through"))

    @property
    def uses_latest_history(self) -> bool:
        """Whether the day to use the history through is the one that a blank would give."""
        through, index = self.cleaned_data.get("index_through"), self.cleaned_data.get("index")
        history = held.history(index) if through and index else None
        return history is not None and history.through == through


TermsForm.declared_fields.update({name: term.field for name, term in catalog.TERMS.items()})


class LoanForm(TermsForm):
    """A whole loan. It holds `loan` and `schedule` once the loan's own fields are found sound."""

    loan: Loan
    schedule: Schedule

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        if self.was_all_read:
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
