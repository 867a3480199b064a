"""A loan: terms that have been read and checked."""

from bisect import bisect_right
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from operator import itemgetter
from typing import Any

from engine.basics.errors import LoanError, MissingHistory
from engine.basics.money import ZERO, exact, trimmed
from engine.terms import combinations, floating, renewals, validation
from engine.terms.fields import CHOICES, DEFAULTS, READERS, Terms
from engine.terms.floating import Reset

__all__ = ["CHOICES", "DEFAULTS", "READERS", "Loan"]

_REQUIRED = object()
_NO_EFFECT_ON_RATES = {
    "extras",
    "draws",
    "paid",
    "charges",
    "skips",
    "payment_changes",
    "compounding",
}


@dataclass(frozen=True, kw_only=True)
class Loan(Terms):
    """The terms of a note; docs/fields.md defines each.

    Numbers and dates may be given as plain text ("500000", "2023-01-01"), and events in their
    written forms. They are checked and stored as the types of `Terms`. Bad input raises
    `LoanError`. A loan can be made without its index's history, but not amortized.
    """

    @exact
    def __post_init__(self) -> None:
        state, errors = vars(self), {}
        for name, read in READERS.items():
            if (value := state[name]) is not DEFAULTS.get(name, _REQUIRED):
                try:
                    state[name] = read(DEFAULTS.get(name) if value is None else value)
                except ValueError as error:
                    errors[name] = str(error)
        if self.rate is None and not self.index:
            errors["rate"] = "This is required."
        if self.principal == 0 and not self.draws:
            errors["principal"] = "The amount must be at least 0.01, unless the loan has draws."
        if errors:
            errors = {name: errors[name] for name in READERS if name in errors}
            raise LoanError(*next(iter(errors.items())), errors)
        if self.term_unit == "days":
            state.update(validation.as_one_payment(self))
        validation.check(self)
        renewals.check(self)
        combinations.check(self)
        if history := self.history:
            state["index_through"] = self.index_through or history.through
        if self.floats_from_start:
            state["rate"] = ZERO
            with suppress(MissingHistory):
                opening = floating.resets(self, self.start) or self.rate_changes
                state["rate"] = opening[0].rate

    def unchecked(self, **changes: Any) -> "Loan":
        """A quick copy for the engine's own what-ifs. Its fields are neither read nor checked."""
        other = object.__new__(Loan)
        vars(other).update(vars(self), **changes)
        if not changes.keys() <= _NO_EFFECT_ON_RATES:
            for cached in ("resets", "added_points"):
                vars(other).pop(cached, None)
        return other

    @cached_property
    def resets(self) -> tuple[Reset, ...]:
        """Each time that the index is read, to the end of the loan; none for a fixed rate."""
        if not self.index:
            return ()
        return floating.resets(self, floating.last_day(self))

    @cached_property
    @exact
    def added_points(self) -> tuple[tuple[date, Decimal], ...]:
        """Each day on which the sum of the `rate_adds` changes, and that sum."""
        steps: dict[date, Decimal] = defaultdict(Decimal)
        for add in self.rate_adds:
            steps[add.date] += add.points
            if add.until:
                steps[add.until] -= add.points
        days = sorted(steps)
        return tuple(zip(days, accumulate(steps[day] for day in days), strict=True))

    def reset_on(self, day: date) -> Reset | None:
        """The reset in force on a day."""
        count = bisect_right(self.resets, day, key=itemgetter(0))
        return self.resets[count - 1] if count and day < self.fixed_from else None

    def points_on(self, day: date) -> Decimal:
        """What the `rate_adds` put on top of the rate on a day."""
        count = bisect_right(self.added_points, day, key=itemgetter(0)) if self.rate_adds else 0
        return self.added_points[count - 1][1] if count else ZERO

    def note_rate_on(self, day: date) -> Decimal:
        """The rate before those points."""
        if reset := self.reset_on(day):
            return reset.rate
        count = bisect_right(self.rate_changes, day, key=itemgetter(0))
        return self.rate_changes[count - 1].rate if count else self.rate

    def rate_on(self, day: date) -> Decimal:
        return with_points(self.note_rate_on(day), self.points_on(day))


@exact
def with_points(rate: Decimal, points: Decimal) -> Decimal:
    """A rate with points on top. It is never below 0."""
    return trimmed(max(rate + points, ZERO)) if points else rate
