"""A rule of interest, and how well it gives the rows."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from engine.amortization import accrual
from engine.amortization.interest import Rates
from engine.basics.errors import LoanError
from engine.check.accruals import Basis
from engine.check.rates import ENOUGH_ROWS, Grade, RateFinder, Trial, grade
from engine.terms.events import RateChange

# Rows without dates that would need a higher rate than this are taken to be further apart.
_HIGHEST_LIKELY_RATE = 30
# Enough rows to show how the lender rounds.
_SAMPLE = 60


class Rounding(NamedTuple):
    """One of `Loan`'s ways to round interest, and how many rows it misses by a last digit or so."""

    name: str
    misses: int


class Rank(NamedTuple):
    """Lower is better. Each part matters only between rules that are level on those before."""

    unestablished: bool
    unexplained: int
    has_unlikely_rate: bool
    # The grade of the least round rate that had to be guessed, or -1 if none did.
    worst_guess: int
    misses: int
    inferred_changes: int
    rounding_misses: int


@dataclass(frozen=True)
class Rule:
    """A basis and its rates, tried on the rows.

    `terms` are `Loan`'s fields for the rates, where an index or added points give them.
    """

    finder: RateFinder
    rates: Rates
    trials: list[Trial]
    # Whether the rates are given by an index, by the note or by the lender's own notices.
    fixed: bool = False
    terms: Mapping[str, Any] = field(default_factory=dict)

    @property
    def basis(self) -> Basis:
        return self.finder.basis

    @property
    def changes(self) -> list[RateChange]:
        """The changes of rate after the start, apart from an index's and added points."""
        if self.terms:
            return list(self.terms.get("rate_changes", ()))
        pairs = zip(self.rates.dates, self.rates.rates[1:], strict=True)
        return [RateChange(day, rate) for day, rate in pairs if day > self.basis.loan.start]

    @cached_property
    def guessed(self) -> set[Decimal]:
        """The rates that nothing states."""
        if "index" in self.terms:
            return set()
        rates = [self.terms["rate"]] if self.terms else self.rates.rates
        return set(rates).difference(self.finder.stated)

    def has_lone_rate(self, at: int) -> bool:
        """Whether a row has a guessed rate that no row beside it bears out."""
        near = (self.trials[i] for i in (at - 1, at + 1) if 0 <= i < len(self.trials))
        own = self.guessed.intersection(piece.rate for piece in self.trials[at].pieces)
        return bool(own.difference(piece.rate for trial in near for piece in trial.pieces))

    @cached_property
    def misses(self) -> int:
        return sum(not trial.held for trial in self.trials)

    @cached_property
    def unexplained(self) -> int:
        """The rows that it misses, and the changes of rate that it has to suppose."""
        if self.terms:
            return self.misses
        changes = sum(rate in self.guessed for rate in self.rates.rates[1:])
        # An opening rate that only its own row shows could be that row's mistake.
        if 0 < changes < ENOUGH_ROWS and self.has_lone_rate(0):
            changes += 1
        return self.misses + changes

    @cached_property
    def established(self) -> bool:
        """Whether most rows keep it, and enough of them that chance is no explanation."""
        held = len(self.trials) - self.misses
        testable = sum(not trial.short for trial in self.trials)
        return held >= self._rows_needed() and 2 * held > testable

    def _rows_needed(self) -> int:
        if not self.guessed:
            return 1
        all_usual = all(grade(rate) == Grade.USUAL for rate in self.guessed)
        needed = 2 if all_usual else ENOUGH_ROWS
        # A first period that was fitted to its row is no evidence.
        if not self.basis.start_known and self.basis.loan.first_payment is not None:
            needed += 1
        return needed

    @cached_property
    def rank(self) -> Rank:
        return Rank(
            unestablished=not self.established,
            unexplained=self.unexplained,
            has_unlikely_rate=any(rate > _HIGHEST_LIKELY_RATE for rate in self.guessed),
            worst_guess=max(map(grade, self.guessed), default=-1),
            misses=self.misses,
            inferred_changes=0 if self.fixed else len(self.rates.dates),
            rounding_misses=self.rounding.misses,
        )

    @property
    def is_unbeatable(self) -> bool:
        """Whether no other basis could do better."""
        rank = self.rank
        if rank.unestablished or rank.unexplained or rank.has_unlikely_rate or rank.rounding_misses:
            return False
        if self.finder.stated:
            return not self.guessed
        return rank.worst_guess <= Grade.USUAL

    @cached_property
    def rounding(self) -> Rounding:
        """The rounding that gives the rows' last digits, or else to the nearest cent."""
        trials = [trial for trial in self.trials if trial.held and not trial.waiting][:_SAMPLE]

        def tried(name: str) -> Rounding:
            charge = accrual.charger(replace(self.basis.loan, rounding=name))
            misses = sum(charge(trial.pieces) != trial.row.entry.charged for trial in trials)
            return Rounding(name, misses)

        to_cents = tried("cents")
        if not to_cents.misses:
            return to_cents
        for name in ("down", "whole", "per_diem"):
            with suppress(LoanError):
                other = tried(name)
                if 10 * other.misses <= len(trials):
                    return other
        return Rounding("cents", 0) if self.basis.ledger.unrounded else to_cents
