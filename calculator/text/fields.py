"""Form fields that read typed text, and the base of every form that uses them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import Any, NamedTuple, Self

from django import forms
from django.http import QueryDict

from calculator.text import formatting, parsing
from engine import ErrorCode, LoanError
from engine.basics import words


class Typed(forms.Field):
    """Text read by `parse`, then checked by one of the engine's readers. Blank is None.

    A `unit` stands inside the input. For those who cannot see it there, `label` is `bare_label`
    followed by the unit in brackets, or by `unit_in_words`. `write` gives a value, in a currency,
    as the input shows it. `in_link` is more help, for the API and command.
    """

    kind = "text"

    def __init__(
        self,
        label: str,
        parse: Callable[[str], Any],
        check: Callable[[Any], Any] = lambda value: value,
        *,
        help: str = "",
        missing: str = "",
        placeholder: str = "",
        longest: int = 100,
        unit: str = "",
        unit_in_words: str = "",
        write: Callable[[Any, str], str] | None = None,
        in_link: str = "",
    ) -> None:
        self.bare_label = label
        self.label_ending = f" ({unit_in_words or unit})" if unit else ""
        super().__init__(
            label=label + self.label_ending,
            help_text=help,
            required=bool(missing),
            error_messages={"required": missing},
        )
        self.parse, self.check, self.write = parse, check, write
        self.placeholder, self.longest, self.unit = placeholder, longest, unit
        self.numeric = parse in (parsing.amount, parsing.percent, parsing.number)
        self.in_link = in_link
        self.dated = parse is parsing.day

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        """Each form copies its fields. Django's way copies a widget too, which these never use."""
        copied = object.__new__(type(self))
        vars(copied).update(vars(self))
        copied.error_messages = dict(self.error_messages)
        return copied

    def parsed(self, text: str) -> Any:
        """The value before the engine's check. Raises ValueError."""
        if len(text) > 10 * self.longest or len(text.strip()) > self.longest:
            raise ValueError(f"This can be at most {self.longest:,} characters long.")
        return self.parse(text.strip()) if parsing.tidy(text) else None

    def to_python(self, value: Any) -> Any:
        try:
            parsed = self.parsed(str(value or ""))
            return None if parsed is None else self.check(parsed)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def written(self, value: Any, currency: str) -> str | None:
        """A value as people write it, or None if it is best left as typed."""
        if self.write:
            return self.write(value, currency)
        if isinstance(value, date):
            return words.day(value)
        if self.parse is parsing.amount:
            return formatting.typed_money(value, currency)
        if self.parse is parsing.percent:
            return words.number(value)
        return ", ".join(map(words.number, value)) if self.parse is parsing.percents else None


class Choice(Typed):
    """One of `options` (value: label). Blank is None; `initial` is what the list then shows."""

    kind = "select"

    def __init__(
        self,
        label: str,
        options: Mapping[str, str],
        initial: str | None = None,
        *,
        help: str = "",
        aliases: Mapping[str, str] | None = None,
        offers_blank: bool = True,
        in_link: str = "",
    ) -> None:
        super().__init__(label, self._choose, help=help, in_link=in_link)
        self.options, self.initial, self.aliases = options, initial, aliases or {}
        self.offers_blank = offers_blank

    def _choose(self, text: str) -> str:
        value = self.aliases.get(text.lower(), text.lower())
        if value not in self.options:
            raise ValueError(f"{words.quoted(text)} is not one of: {', '.join(self.options)}.")
        return value

    def selected(self, text: str | None) -> str:
        """The option that some text names; the text itself if it names none."""
        try:
            return str(self.to_python(text) or self.initial or "")
        except forms.ValidationError:
            return text or ""


class Flag(Choice):
    """A checkbox. Blank is None."""

    kind = "checkbox"

    def __init__(self, label: str, *, help: str = "") -> None:
        aliases = dict.fromkeys(("on", "yes", "1"), "true")
        aliases |= dict.fromkeys(("off", "no", "0"), "false")
        super().__init__(label, {"true": "Yes", "false": "No"}, "false", help=help, aliases=aliases)


def described(field: forms.Field) -> str:
    """A field's help, for someone who writes a link or a command."""
    return f"{field.help_text} {getattr(field, 'in_link', '')}".strip()


class Problem(NamedTuple):
    """A message, and the id of the input that it belongs to.

    `code` is the engine's, if the engine raised it. `needs_rates` says that loading an index's
    history would put it right.
    """

    id: str
    label: str
    message: str
    code: ErrorCode = ErrorCode.INVALID
    needs_rates: bool = False


class Form(forms.Form):
    """A form that is always bound to a query, and that refuses a field given two values."""

    data: QueryDict
    # The engine's error that the form was last rejected with.
    rejection: LoanError | None = None

    def clean(self) -> dict[str, Any]:
        repeated = {key: texts for key, texts in self.data.lists() if len(texts) > 1}
        for name in self.fields:
            given = list(dict.fromkeys(repeated.get(self.add_prefix(name), ())))
            if len(given) > 1 and name not in self.errors:
                both = " and ".join(map(words.quoted, given[:2]))
                self.add_error(name, f"This is given more than once, as {both}. Keep one.")
        return self.cleaned_data

    @property
    def currency_code(self) -> str:
        return "USD"

    def shown(self, name: str) -> str:
        """What an input holds: an amount or a date as people write it, and a mistake as typed."""
        field, typed = self.fields[name], self[name].data or ""
        if not typed or name in self.errors or not isinstance(field, Typed):
            return typed
        try:
            value = field.to_python(typed)
        except forms.ValidationError:
            return typed
        return typed if value is None else field.written(value, self.currency_code) or typed

    def message_at(self, name: str) -> str:
        """What a page says under an input. Rates that need downloading are no mistake of its."""
        if name not in self.errors:
            return ""
        problems = (self._problem(name, error) for error in self.errors[name].as_data())
        return " ".join(problem.message for problem in problems if not problem.needs_rates)

    def reject(self, error: LoanError) -> None:
        """Show an engine's error at the fields that it names."""
        self.rejection = error
        for name, message in error.errors.items():
            self._show(name, message, error.code if name == error.field else ErrorCode.INVALID)

    def _show(self, name: str, message: str, code: ErrorCode) -> None:
        at_field = name if name in self.fields else None
        self.add_error(at_field, forms.ValidationError(message, code=code))

    @contextmanager
    def rejecting(self) -> Iterator[None]:
        try:
            yield
        except LoanError as error:
            self.reject(error)

    @property
    def public_fields(self) -> dict[str, forms.Field]:
        """The fields that a link or the API may carry."""
        return dict(self.fields)

    @property
    def messages(self) -> dict[str, list[str]]:
        """The errors by public field name, as the API gives them."""
        return {name: [str(message) for message in found] for name, found in self.errors.items()}

    @property
    def problems(self) -> list[Problem]:
        return [
            self._problem(name, error)
            for name, errors in self.errors.as_data().items()
            for error in errors
        ]

    def _problem(self, name: str, error: forms.ValidationError) -> Problem:
        code = error.code if isinstance(error.code, ErrorCode) else ErrorCode.INVALID
        [message] = error.messages
        if name not in self.fields:
            return Problem("", "", message, code)
        return Problem(self[name].auto_id, str(self[name].label), message, code)
