"""Finds what a form changed, so that a tab left open does not undo what another has saved.

A form carries `opened`: a fingerprint of each value that it was first shown with.
"""

import hashlib
from collections.abc import Mapping
from typing import NamedTuple

from django.http import QueryDict

Values = Mapping[str, str]


class Clash(NamedTuple):
    """A field that this form and another both changed, to different values."""

    field: str
    saved: str
    yours: str


class Conflict(Exception):
    """Nothing was written. `merged` is what is `saved`, with this form's changes over it."""

    def __init__(self, clashes: list[Clash], saved: Values, merged: Values) -> None:
        super().__init__()
        self.clashes, self.saved, self.merged = clashes, saved, merged


def _fingerprint(value: str) -> str:
    return hashlib.sha256(value.encode()).hexdigest()[:12]


def opened_with(values: Values) -> str:
    """The hidden field `opened` of a form that shows these values."""
    return " ".join(f"{field}:{_fingerprint(value)}" for field, value in values.items())


class Edit(NamedTuple):
    """The values that a form sent, and the fingerprints of those that it opened with."""

    sent: Values
    opened: Values = {}

    @classmethod
    def posted(cls, sent: Values, form: QueryDict) -> "Edit":
        """After a conflict, `keep_saved` names the fields that are to stay as they are."""
        kept = form.get("keep_saved", "").split()
        pairs = (entry.partition(":") for entry in form.get("opened", "").split())
        return cls(
            sent={field: value for field, value in sent.items() if field not in kept},
            opened={field: fingerprint for field, _, fingerprint in pairs},
        )

    def having_seen(self, values: Values) -> "Edit":
        """For a form that is known in some other way to have opened with these values."""
        seen = {field: _fingerprint(value) for field, value in values.items()}
        return self._replace(opened={**seen, **self.opened})

    def changes_to(self, saved: Values) -> dict[str, str]:
        """What to write. Raises `Conflict` rather than replace a value that the form never saw."""
        changes = {
            field: value
            for field, value in self.sent.items()
            if value != saved[field] and _fingerprint(value) != self.opened.get(field)
        }
        clashes = [
            Clash(field, saved[field], value)
            for field, value in changes.items()
            if not self._may_replace(field, saved[field])
        ]
        if clashes:
            raise Conflict(clashes, saved, {**saved, **changes})
        return changes

    def _may_replace(self, field: str, saved: str) -> bool:
        # A form that does not say what it opened with can only fill in a blank.
        return _fingerprint(saved) == self.opened[field] if field in self.opened else not saved
