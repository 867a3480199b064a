"""The rate behind each row's interest.

A charge, being rounded, allows a narrow range of rates, and rows at one rate narrow it further. A
rate is believed if the note or the rows state it, if it is too round to be in that range by chance,
or if enough rows agree on it.
"""

from collections.abc import Collection, Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from engine.amortization.interest import Rates
from engine.amortization.schedule import Piece
from engine.basics.money import CENT, ONE, ZERO, cents, trimmed
from engine.basics.search import largest
from engine.check.accruals import Accrual, Basis
from engine.conventions.compounding import COMPOUNDINGS

# What a rate is a multiple of: in most notes, in a few, and in none.
_GRADES = "1 .5 .125 .05 .01", ".0625 .001", "1e-4 1e-5 1e-6 1e-7 1e-8"
_STEPS = [(n, Decimal(s), float(s)) for n, steps in enumerate(_GRADES) for s in steps.split()]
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


def grade(rate: Decimal) -> int:
    """0 for a rate that is usual in a note, 1 for a fine one, and 2 for one that none states."""
    return next((found for found, step, _ in _STEPS if not rate % step), 2)


class Tracer:
    """Follows the first `most` rows on one basis. `stated` are the rates that anything gives."""

    def __init__(self, basis: Basis, stated: Collection[Decimal], most: int | None = None) -> None:
        self.basis, self.stated, self.rows = basis, stated, basis.accruals(most)
        self._ranges: dict[int, RateRange | None] = {}
        charges = [(row.entry.charged, self._days(row)) for row in self.rows[:12]]
        whole = 2 * sum(not charged % 1 for charged, _ in charges) > len(charges)
        self._daily = 2 * sum(not 100 * charged % days for charged, days in charges) > len(charges)
        # Any rounding is within one last digit. Figures that are rounded for display add a half.
        digits = Decimal("1.51" if basis.ledger.unrounded else "1.01")
        self._slack = digits * (ONE if whole else CENT)

    def _days(self, row: Accrual) -> int:
        loan, days = self.basis.loan, max((row.until - row.since).days, 1)
        return 360 // loan.per_year if loan.day_count == "30/360" else days

    def slack(self, row: Accrual) -> Decimal:
        """How far rounding can move a row's interest. A day's is rounded, times the days."""
        return max(self._slack, CENT * (self._days(row) + 3) / 2) if self._daily else self._slack

    def rate_range(self, at: int) -> RateRange | None:
        """The rates that charge a row's interest, or None if it accrues nothing."""
        if at not in self._ranges:
            row, loan = self.rows[at], self.basis.loan
            weight, times = float(self.basis.weight(row)), COMPOUNDINGS[loan.compounding]
            ends = (float(row.entry.charged + side * self.slack(row)) for side in (-1, 1))
            low, high = (min(max(end / weight, 0), 999) if weight > 0 else 0 for end in ends)
            if times:
                low, high = (_compounded(end, loan.per_year, times) for end in (low, high))
            self._ranges[at] = RateRange(low, high) if weight > 0 and low <= 100 else None
        return self._ranges[at]

    def support(self) -> int:
        """A quick test of the basis: rows that keep the rate, plus those at a round one."""
        spans = [span for span in map(self.rate_range, range(len(self.rows))) if span]
        agree = sum(a[0] <= b[1] and b[0] <= a[1] for a, b in pairwise(spans))
        return agree + sum(self._roundest(span)[1] for span in spans)

    def _roundest(self, span: RateRange) -> tuple[Decimal, bool]:
        """The plainest rate in a range, and whether it is too plain to be there by chance."""
        low, high = span[0], min(span[1], 100)
        middle = (low + high) / 2
        if stated := [rate for rate in self.stated if low <= rate <= high]:
            return min(stated, key=lambda rate: abs(float(rate) - middle)), True
        for found, step, size in _STEPS:
            if low <= round(middle / size) * size <= high:
                striking = found < 2 and (high - low) * _ODDS < size
                return trimmed(round(middle / size) * step), striking
        return round(Decimal(middle), 8), False

    def settled(self, at: int) -> tuple[Decimal, int]:
        """The rate of a run of rows from this one, and how many: 0 if it is not to be believed."""
        low, high, count, missed = 0.0, 100.0, 0, 0
        for span in filter(None, map(self.rate_range, range(at, len(self.rows)))):
            missed = missed + 1 if span[0] > high or span[1] < low else 0
            if missed > (count > 1):  # One wrong row does not end a run.
                break
            if not missed:
                low, high, count = max(low, span[0]), min(high, span[1]), count + 1
            if count == ENOUGH_ROWS and self._roundest(RateRange(low, high))[1]:
                break
        rate, striking = self._roundest(RateRange(low, high))
        believed = count >= ENOUGH_ROWS or (striking and (count > 1 or grade(rate) == 0))
        return rate, count * believed

    def printed(self, at: int) -> list[Decimal]:
        """The rates in the column of a row, of the one before and of the one after."""
        places = (place for place in (at, at - 1, at + 1) if 0 <= place < len(self.rows))
        near = (self.rows[place].entry.line.rate for place in places)
        return [trimmed(rate) for rate in near if rate is not None and 0 <= rate <= 100]

    def fits(self, row: Accrual, rates: Rates) -> bool:
        return abs(self.basis.earned(row, rates) - row.entry.charged) <= self.slack(row)

    def follow(self, rates: Rates, free: bool) -> tuple[Rates, list[Trial]]:
        """Try each row. If the rates are `free`, they change where the rows show that they do."""
        trials: list[Trial] = []
        basis, waiting, shorts = self.basis, ZERO, 0
        for at, row in enumerate(self.rows):
            entry, measured = row.entry, bool(at or basis.start_known)
            ours = basis.total(pieces := basis.pieces(row, rates))
            if waiting and abs(ours - entry.charged) < abs(ours + waiting - entry.charged) / 2:
                # Nothing was caught up, so the rows before were not short but wrong.
                trials[-shorts:] = [trial._replace(short=False) for trial in trials[-shorts:]]
                waiting, shorts = ZERO, 0
            held = abs(ours + waiting - entry.charged) <= self.slack(row) * (shorts + 1)
            if not held and free and not waiting and (changed := self._changed(at, rates)):
                rates, held = changed, True
                ours = basis.total(pieces := basis.pieces(row, rates))
            all_interest = entry.repaid == entry.extra and entry.line.unpaid is None
            short = not held and measured and all_interest and entry.charged < ours + waiting
            trials.append(Trial(row, pieces, ours + waiting, held, short, waiting))
            waiting = cents(ours) + waiting - entry.charged if short else ZERO
            shorts = shorts + 1 if short else 0
        return rates, trials

    def _changed(self, at: int, rates: Rates) -> Rates | None:
        """The rates with one more change, on a day that gives this row's interest."""
        row, printed, known = self.rows[at], self.printed(at), [rates]
        if at and printed[1:] and printed[1] != rates.rates[-1] and row.since > _last(rates):
            # The row before may have had two changes, which no one day gave.
            known.append(_with(rates, row.since, printed[1]))
        for rate in self._new_rates(at, rates) if at or self.basis.start_known else ():
            for before in known:
                if day := self._day(row, before, rate):
                    return _with(before, day, rate)
        return None

    def _new_rates(self, at: int, rates: Rates) -> Iterator[Decimal]:
        yield from dict.fromkeys(self.printed(at))
        # One row out and back is a wrong row, and the last has none after it to bear it out.
        if at + 1 < len(self.rows) and not self.fits(self.rows[at + 1], rates):
            found = sorted(map(self.settled, (at, at + 1)), key=lambda run: run[1] < 2)
            yield from (rate for rate, rows in found if rows)

    def _day(self, row: Accrual, rates: Rates, rate: Decimal) -> date | None:
        first, sign = max(row.since, _last(rates)), 1 if rate > rates.rates[-1] else -1

        def gap(days: int) -> Decimal:
            trial = _with(rates, first + timedelta(days), rate)
            return sign * (self.basis.earned(row, trial) - row.entry.charged)

        if (whole := gap(0)) <= self.slack(row) or rate == rates.rates[-1]:
            return first if abs(whole) <= self.slack(row) else None
        most = max((row.until - first).days - 1, 0)
        found = largest(lambda days: gap(days) >= 0, 0, most)
        days = min((found, min(found + 1, most)), key=lambda days: abs(gap(days)))
        return first + timedelta(days) if abs(gap(days)) <= self.slack(row) else None


def _compounded(rate: float, per_year: int, times: int) -> float:
    """The rate that, compounded `times` a year, earns a simple one in each period."""
    return float((1 + rate / 100 / per_year) ** (per_year / times) - 1) * 100 * times


def _last(rates: Rates) -> date:
    return rates.dates[-1] if rates.dates else date.min


def _with(rates: Rates, day: date, rate: Decimal) -> Rates:
    kept = len(rates.dates) - (_last(rates) == day)
    return Rates([*rates.dates[:kept], day], [*rates.rates[: kept + 1], rate])
