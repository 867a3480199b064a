"""The result of checking a quoted payment."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from engine.amortization.schedule import Schedule
from engine.basics.money import ZERO, cents
from engine.check.states import Verdict
from engine.terms.loan import Loan


class Fit(NamedTuple):
    """A loan, and how far the quoted figures are above its own."""

    schedule: Schedule
    gap: Decimal = ZERO
    balloon_gap: Decimal = ZERO
    number: int | None = None  # Of the payment quoted, where that is not the first regular one.

    @property
    def loan(self) -> Loan:
        return self.schedule.loan


@dataclass(frozen=True)
class Explanation:
    """`fits` give every quoted figure to the cent. Only without them is there a `nearest`."""

    payment: Decimal
    fits: tuple[Fit, ...] = ()
    nearest: Fit | None = None
    conflicts: tuple[str, ...] = ()  # The stated conventions that `nearest` breaks to give it.
    implied_rate: Decimal | None = None  # The rate at which `nearest` would give it.
    escrow: Decimal = ZERO  # What was taken out of the quoted figure to leave `payment`.
    between: tuple[Decimal, Decimal] | None = None  # What `nearest` asks, over all start dates.
    untested: bool = False  # There is a balloon, and no start date to test it by.

    @property
    def verdict(self) -> Verdict:
        if not self.fits:
            return "ambiguous" if self.between else "differs"
        return "ambiguous" if len(self.fits) > 1 or self.untested else "match"

    @property
    def telling_row(self) -> int | None:
        """The index of the first row whose interest best tells the fits apart."""
        rows = zip(*(fit.schedule.rows for fit in self.fits), strict=False)
        kinds = [len({cents(row.interest) for row in same}) for same in rows]
        return kinds.index(max(kinds)) if kinds and max(kinds) > 1 else None
