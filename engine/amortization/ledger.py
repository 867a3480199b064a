"""Where a loan stands on any day."""

from bisect import bisect_right
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import accumulate

from engine.amortization import accrual
from engine.amortization.day_counter import day_counter
from engine.amortization.schedule import Piece, Schedule
from engine.basics.money import ZERO, exact, plus


class Ledger:
    """A schedule's running totals, by date. A payment due on a day counts as made."""

    @exact
    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        loan, rows, bounds = schedule.loan, schedule.rows, schedule.periods.bounds
        self._counter, self._charge = day_counter(loan, schedule.periods), accrual.charger(loan)
        self._dates = [row.date for row in rows]
        self._paid = _running(row.interest for row in rows)
        self._drawn = _running(row.draw for row in rows) if loan.draws else []
        charges = (row.late_charge + row.unused_fee for row in rows)
        self._charges = _running(charges) if schedule.total_charges else []
        # The rows that charge interest, each with the first and the last day that it charges for.
        spans = {}
        for index, row in enumerate(rows):
            if index not in schedule.splits:
                if row.number:
                    spans[index] = bounds[row.number - 1], bounds[row.number]
            elif pieces := schedule.splits[index]:
                spans[index] = min(p.start for p in pieces), max(p.end for p in pieces)
        self._charging = list(spans)
        # A row can correct the days of an earlier one, so these are made to keep their order.
        self._starts = list(accumulate((start for start, _ in reversed(spans.values())), min))[::-1]
        self._ends = list(accumulate((end for _, end in spans.values()), max))
        self._charged = [loan.opening_interest or ZERO]
        self._charged += [plus(self._paid[i + 1], rows[i].unpaid) for i in self._charging]
        self._premiums = _running(row.premium for row in rows) if schedule.total_premium else []

    def balance(self, on: date) -> Decimal:
        """The principal owed at the end of a day."""
        made = bisect_right(self._dates, on)
        return self.schedule.rows[made - 1].balance if made else self.schedule.loan.principal

    def drawn(self, through: date) -> Decimal:
        """The draws up to and including a day."""
        return self._drawn[bisect_right(self._dates, through)] if self._drawn else ZERO

    def interest_paid(self, through: date) -> Decimal:
        """The interest in all rows dated up to and including a day."""
        return self._paid[bisect_right(self._dates, through)]

    def charges_paid(self, through: date) -> Decimal:
        """The late charges and unused fees in those rows."""
        return self._charges[bisect_right(self._dates, through)] if self._charges else ZERO

    def premiums_paid(self, through: date) -> Decimal:
        """The prepayment premiums in those rows."""
        return self._premiums[bisect_right(self._dates, through)] if self._premiums else ZERO

    @exact
    def interest_charged(self, before: date) -> Decimal:
        """The interest that has accrued, paid or not, on all days before this one.

        It includes any `opening_interest`.
        """
        done = at = bisect_right(self._ends, before)
        pieces: list[Piece] = []
        while at < len(self._starts) and self._starts[at] < before:
            pieces += self._cut(self.schedule.pieces(self._charging[at]), before)
            at += 1
        return self._charged[done] + self._charge(pieces) if pieces else self._charged[done]

    def _cut(self, pieces: tuple[Piece, ...], before: date) -> list[Piece]:
        """The part of a row's pieces that comes before a day."""
        found = [piece for piece in pieces if piece.end <= before]
        for piece in pieces:
            if piece.start < before < piece.end:
                found.append(self._counter.cut(piece, before))
        return found

    @exact
    def accrued_interest(self, on: date) -> Decimal:
        """The interest owed on a day. Interest paid ahead of time is not refunded."""
        return max(self.interest_charged(on) - self.interest_paid(on), ZERO)


def _running(amounts: Iterable[Decimal]) -> list[Decimal]:
    return list(accumulate(amounts, initial=ZERO))
