"""The rate behind each row's interest.

A charge, being rounded, allows a narrow range of rates, and rows at one rate narrow it further. A
rate is believed if the note or the rows state it, if it is too round to be in that range by chance,
or if enough rows agree on it.
"""

from collections.abc import Collection, Iterator
from datetime import date, timedelta
from decimal import Decimal
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from engine.amortization.interest import Rates
from engine.amortization.schedule import Piece
from engine.basics.money import CENT, ONE, ZERO, cents, trimmed
from engine.basics.search import largest
from engine.check.accruals import Accrual, Basis
from engine.conventions.compounding import COMPOUNDINGS


class Grade(IntEnum):
    """How round a rate is. The lower, the likelier it is that a note states it."""

    USUAL = 0
    FINE = 1
    UNHEARD_OF = 2


# What a rate of each grade is a multiple of, the roundest first.
_MULTIPLES = {
    Grade.USUAL: ("1", ".5", ".125", ".05", ".01"),
    Grade.FINE: (".0625", ".001"),
    Grade.UNHEARD_OF: ("1e-4", "1e-5", "1e-6", "1e-7", "1e-8"),
}
_STEPS = [(kind, Decimal(step), float(step)) for kind in Grade for step in _MULTIPLES[kind]]
# One row fits some rate whatever it is, and two or three can by chance.
ENOUGH_ROWS = 4
# A round rate is believed where chance would give one so round less than once in this many times.
_ODDS = 10


class RateRange(NamedTuple):
    """The rates that charge an amount of interest, once it is rounded."""

    low: float
    high: float

    def overlaps(self, other: "RateRange") -> bool:
        return self.low <= other.high and other.low <= self.high


class Trial(NamedTuple):
    """A row's interest beside the rule's. A `short` payment left the rest for the next row."""

    row: Accrual
    pieces: tuple[Piece, ...]
    ours: Decimal
    held: bool
    short: bool = False
    waiting: Decimal = ZERO


class Guess(NamedTuple):
    """The plainest rate in a range. It is `convincing` if stated, or too round to be chance."""

    rate: Decimal
    convincing: bool


class Run(NamedTuple):
    """A rate, and how many rows in a run show it: 0 if it is not to be believed."""

    rate: Decimal
    rows: int


def grade(rate: Decimal) -> Grade:
    return next((kind for kind, step, _ in _STEPS if rate % step == 0), Grade.UNHEARD_OF)


class RateFinder:
    """Finds the rates of the first `most` rows on one basis.

    `stated` are the rates that the note or the rows give. `opening_interest` had accrued before
    the first row's period. `at` is always a place in `rows`.
    """

    def __init__(
        self,
        basis: Basis,
        stated: Collection[Decimal],
        most: int | None = None,
        opening_interest: Decimal = ZERO,
    ) -> None:
        self.opening_interest = opening_interest
        self.basis, self.stated, self.rows = basis, stated, basis.accruals(most)
        self._ranges: dict[int, RateRange | None] = {}
        sample = self.rows[:12]
        in_whole_units = sum(row.entry.charged % 1 == 0 for row in sample)
        in_cents_a_day = sum(100 * row.entry.charged % self._days(row) == 0 for row in sample)
        self._rounds_each_day = 2 * in_cents_a_day > len(sample)
        # Any rounding is within one last digit. Figures that are rounded for display add a half.
        digits = Decimal("1.51" if basis.ledger.unrounded else "1.01")
        self._slack = digits * (ONE if 2 * in_whole_units > len(sample) else CENT)

    def _days(self, row: Accrual) -> int:
        loan, days = self.basis.loan, max((row.until - row.since).days, 1)
        return 360 // loan.per_year if loan.day_count == "30/360" else days

    def slack(self, row: Accrual) -> Decimal:
        """How far rounding can move a row's interest. A day's is rounded, times the days."""
        if self._rounds_each_day:
            return max(self._slack, CENT * (self._days(row) + 3) / 2)
        return self._slack

    def rate_range(self, at: int) -> RateRange | None:
        """The rates that charge a row's interest, or None if no rate up to 100% does."""
        if at not in self._ranges:
            self._ranges[at] = self._rate_range(self.rows[at])
        return self._ranges[at]

    def _rate_range(self, row: Accrual) -> RateRange | None:
        per_percent = float(self.basis.interest_per_percent(row))
        if per_percent <= 0:
            return None
        loan, slack = self.basis.loan, self.slack(row)
        charges = row.entry.charged - slack, row.entry.charged + slack
        low, high = (min(max(float(charge) / per_percent, 0), 999) for charge in charges)
        if times := COMPOUNDINGS[loan.compounding]:
            low, high = (_compounded(rate, loan.per_year, times) for rate in (low, high))
        return RateRange(low, high) if low <= 100 else None

    def _ranges_from(self, at: int) -> Iterator[RateRange]:
        return filter(None, map(self.rate_range, range(at, len(self.rows))))

    def support(self) -> int:
        """A quick test of the basis: rows that keep the rate, plus those at a round one."""
        ranges = list(self._ranges_from(0))
        agreeing = sum(before.overlaps(after) for before, after in pairwise(ranges))
        return agreeing + sum(self._roundest(rates).convincing for rates in ranges)

    def _roundest(self, rates: RateRange) -> Guess:
        low, high = rates.low, min(rates.high, 100)
        middle = (low + high) / 2
        if stated := [rate for rate in self.stated if low <= rate <= high]:
            return Guess(min(stated, key=lambda rate: abs(float(rate) - middle)), convincing=True)
        for kind, step, size in _STEPS:
            steps = round(middle / size)
            if low <= steps * size <= high:
                convincing = kind < Grade.UNHEARD_OF and (high - low) * _ODDS < size
                return Guess(trimmed(steps * step), convincing)
        return Guess(round(Decimal(middle), 8), convincing=False)

    def run_from(self, at: int) -> Run:
        """The rate that this row and those after it have in common."""
        shared, count, misses = RateRange(0.0, 100.0), 0, 0
        for rates in self._ranges_from(at):
            if rates.overlaps(shared):
                shared = RateRange(max(shared.low, rates.low), min(shared.high, rates.high))
                count, misses = count + 1, 0
            else:
                misses += 1
                # One wrong row does not end a run that has begun.
                if misses > 1 or count < 2:
                    break
            if count == ENOUGH_ROWS and self._roundest(shared).convincing:
                break
        rate, convincing = self._roundest(shared)
        believed = count >= ENOUGH_ROWS or (
            convincing and (count > 1 or grade(rate) == Grade.USUAL)
        )
        return Run(rate, count if believed else 0)

    def printed(self, at: int) -> list[Decimal]:
        """The rates in the column of a row, of the one before and of the one after."""
        places = (place for place in (at, at - 1, at + 1) if 0 <= place < len(self.rows))
        near = (self.rows[place].entry.line.rate for place in places)
        return [trimmed(rate) for rate in near if rate is not None and 0 <= rate <= 100]

    def fits(self, row: Accrual, rates: Rates) -> bool:
        return abs(self.basis.earned(row, rates) - row.entry.charged) <= self.slack(row)

    def try_rates(self, rates: Rates, may_change: bool) -> tuple[Rates, list[Trial]]:
        """Try each row. If the rates `may_change`, they do where the rows show that they do."""
        basis = self.basis
        trials: list[Trial] = []
        # The interest that the latest payments left unpaid, and how many of them were short.
        waiting, short_rows = self.opening_interest, 0
        for at, row in enumerate(self.rows):
            entry, pieces = row.entry, basis.pieces(row, rates)
            ours = basis.total(pieces)
            if waiting and abs(ours - entry.charged) < abs(ours + waiting - entry.charged) / 2:
                # Nothing was caught up, so the rows before were not short but wrong.
                trials[-short_rows:] = [each._replace(short=False) for each in trials[-short_rows:]]
                waiting, short_rows = ZERO, 0
            held = abs(ours + waiting - entry.charged) <= self.slack(row) * (short_rows + 1)
            if not held and may_change and not waiting and (changed := self._changed(at, rates)):
                rates, held = changed, True
                pieces = basis.pieces(row, rates)
                ours = basis.total(pieces)
            short = not held and self._is_short(at, due=ours + waiting)
            trials.append(Trial(row, pieces, ours + waiting, held, short, waiting))
            if short:
                waiting, short_rows = cents(ours) + waiting - entry.charged, short_rows + 1
            else:
                waiting, short_rows = ZERO, 0
        return rates, trials

    def _has_known_period(self, at: int) -> bool:
        return at > 0 or self.basis.start_known

    def _is_short(self, at: int, due: Decimal) -> bool:
        """Whether the whole payment went to interest, and still did not cover what was due."""
        entry = self.rows[at].entry
        all_interest = entry.repaid == entry.extra and entry.line.unpaid is None
        return self._has_known_period(at) and all_interest and entry.charged < due

    def _changed(self, at: int, rates: Rates) -> Rates | None:
        """The rates with one more change, on a day that gives this row's interest."""
        if not self._has_known_period(at):
            return None
        row, printed = self.rows[at], self.printed(at)
        histories = [rates]
        if at > 0 and len(printed) > 1:
            rate_before = printed[1]
            if rate_before != rates.rates[-1] and row.since > _last_change(rates):
                # The row before may have had two changes, which no one day gave.
                histories.append(_with_change(rates, row.since, rate_before))
        for rate in self._new_rates(at, rates):
            for history in histories:
                if day := self._day_of_change(row, history, rate):
                    return _with_change(history, day, rate)
        return None

    def _new_rates(self, at: int, rates: Rates) -> Iterator[Decimal]:
        yield from dict.fromkeys(self.printed(at))
        # One row out and back is a wrong row, and the last has none after it to bear it out.
        if at + 1 < len(self.rows) and not self.fits(self.rows[at + 1], rates):
            runs = self.run_from(at), self.run_from(at + 1)
            yield from (run.rate for run in runs if run.rows > 1)
            yield from (run.rate for run in runs if run.rows == 1)

    def _day_of_change(self, row: Accrual, rates: Rates, rate: Decimal) -> date | None:
        """The day on which a change to `rate` gives the row's interest, if there is one."""
        first, slack = max(row.since, _last_change(rates)), self.slack(row)
        direction = 1 if rate > rates.rates[-1] else -1

        def overshoot(days: int) -> Decimal:
            """How far a change so many days in goes past the row's interest."""
            changed = _with_change(rates, first + timedelta(days), rate)
            return direction * (self.basis.earned(row, changed) - row.entry.charged)

        at_once = overshoot(0)
        if at_once <= slack or rate == rates.rates[-1]:
            return first if abs(at_once) <= slack else None
        most = max((row.until - first).days - 1, 0)
        latest = largest(lambda days: overshoot(days) >= 0, 0, most)
        days = min((latest, min(latest + 1, most)), key=lambda days: abs(overshoot(days)))
        return first + timedelta(days) if abs(overshoot(days)) <= slack else None


def _compounded(rate: float, per_year: int, times: int) -> float:
    """The rate that, compounded `times` a year, earns a simple one in each period."""
    return float((1 + rate / 100 / per_year) ** (per_year / times) - 1) * 100 * times


def _last_change(rates: Rates) -> date:
    return rates.dates[-1] if rates.dates else date.min


def _with_change(rates: Rates, day: date, rate: Decimal) -> Rates:
    """The rates with one more change, which replaces any on the same day."""
    kept = len(rates.dates)
    if _last_change(rates) == day:
        kept -= 1
    return Rates([*rates.dates[:kept], day], [*rates.rates[: kept + 1], rate])
