"""The form's Fixed/Floating switch, and the inputs that fill in a floating rate's fields.

None of them is part of a link. `preset`, `index_latest`, `index_copy`, an uploaded `index_file` and
`remove_term` each rewrite the fields before the form reads them, so they work without scripts too.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.http import QueryDict
from django.utils.datastructures import MultiValueDict

from calculator.loan.form import catalog, index_values, menu
from calculator.loan.form.catalog.records import Kind, Term
from calculator.rates import held, rows
from calculator.text import parsing
from engine import Loan
from engine.basics import values, words
from engine.conventions.frequency import add_months

_CONTENT = "_content"
_FILE_CONTENT = f"index_file{_CONTENT}"
_FILLERS = ("preset", "index_latest", "index_copy", _FILE_CONTENT, "remove_term")


@dataclass(frozen=True)
class Preset:
    """The fields of a common type of loan. `first_reset` is worked out from the start date."""

    label: str
    index: str
    reset: str = ""
    lookback: str = ""
    first_reset: Callable[[date], date] | None = None


def _next_quarter(start: date) -> date:
    return add_months(start.replace(day=1), 3 - (start.month - 1) % 3)


PRESETS = {
    "prime": Preset("Prime, changing daily", "prime"),
    "sba": Preset("SBA 7(a), changing quarterly", "prime", "quarterly", "", _next_quarter),
    "five_year": Preset(
        "Five-year reset over Treasuries",
        "treasury_5y",
        "every 5 years",
        first_reset=lambda start: add_months(start, 60),
    ),
    "daily_sofr": Preset("Daily Simple SOFR, 5-day lookback", "sofr", lookback="5"),
    "term_sofr": Preset("Term SOFR: your rate for each month", "custom", "monthly"),
}


class Filled:
    """A query after its fillers. `changes` holds the new text by field, and `errors` any refusal.

    `loan_of` gives the loan of a query, or None if it has mistakes.
    """

    def __init__(
        self, data: QueryDict, prefix: str, loan_of: Callable[[QueryDict], Loan | None]
    ) -> None:
        self.data, self._prefix = data, prefix
        self.changes: dict[str, str] = {}
        self.errors: dict[str, str] = {}
        asked = {name: str(data[prefix + name]) for name in _FILLERS if data.get(prefix + name)}
        self.removes_term = "remove_term" in asked
        if not asked:
            return
        self.data = data.copy()
        for name in asked:
            del self.data[prefix + name]
        if entry := menu.BY_KEY.get(asked.get("remove_term", "")):
            self._remove(entry)
        if preset := PRESETS.get(asked.get("preset", "")):
            self._preset(preset)
        if "index_latest" in asked:
            self._set(index_through="")
        try:
            if _FILE_CONTENT in asked:
                self._read_file(asked[_FILE_CONTENT])
            elif "index_copy" in asked:
                self._copy_history(loan_of(self.data))
        except ValueError as error:
            self.errors["index_rates"] = str(error)

    def _remove(self, entry: menu.Entry) -> None:
        for member in entry.members:
            self._clear(member)
        name = f"{self._prefix}open_term"
        self.data.setlist(name, [key for key in self.data.getlist(name) if key != entry.key])

    def _clear(self, member: Term | Kind) -> None:
        parts = (*member.columns, "lines") if isinstance(member, Kind) else ()
        for name in (member.name, *(f"{member.name}_{part}" for part in parts)):
            self.data.pop(self._prefix + name, None)

    def _read_file(self, marked_content: str) -> None:
        upload = marked_content[1:].encode("latin-1", "replace")
        self._set_own_values(index_values.from_file(upload, self._typed("index")))

    def _copy_history(self, loan: Loan | None) -> None:
        if loan is None:
            raise ValueError("Correct the loan first, and then copy its history.")
        self._set_own_values(index_values.from_history(loan))

    def _typed(self, name: str) -> str:
        return str(self.data.get(self._prefix + name, "")).strip()

    def _set(self, **texts: str) -> None:
        self.changes |= texts
        for name, text in texts.items():
            self.data[self._prefix + name] = text

    def _preset(self, preset: Preset) -> None:
        first = ""
        if preset.first_reset:
            try:
                start = values.start_day(parsing.day(self._typed("start")))
            except ValueError:
                self.errors["index"] = "Type the start date, and then choose the loan type again."
                return
            first = words.day(preset.first_reset(start))
        if preset.index != self._typed("index"):
            self._set(index=preset.index, index_through="")
        self._set(reset=preset.reset, first_reset=first)
        self._set(lookback=preset.lookback, lookback_unit="business")

    def _set_own_values(self, lines: str) -> None:
        """The lines replace the loan's own values, in whatever way those were given."""
        self._clear(catalog.KINDS["index_rates"])
        self._set(index_rate_lines=lines)


def with_uploads(data: QueryDict, uploads: MultiValueDict) -> QueryDict:  # type: ignore[type-arg]
    """A query with the bytes of each `index_file` in it, so that they go wherever it goes."""
    for name in uploads:
        if name.endswith("index_file"):
            data = data.copy()
            (file := uploads.getlist(name)[0]).seek(0)
            # The first character marks a file that is there but empty.
            data[name + _CONTENT] = ":" + file.read(rows.MAX_BYTES + 1).decode("latin-1")
    return data


class Newer(NamedTuple):
    """A link stops at `through`, and the history held ends on another day."""

    through: date
    held: date


def other_history(index: str, typed_through: str) -> Newer | None:
    with suppress(ValueError):
        history = held.history(index) if typed_through else None
        if history and (through := parsing.day(typed_through)) != history.through:
            return Newer(through, history.through)
    return None
