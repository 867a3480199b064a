"""The layout of a loan that is paid as planned.

It depends on dates alone. It covers the whole term, because at another rate or payment a loan that
now ends early may not. An extra between due dates has the stretches that it would pay if it ended
the loan.
"""

from bisect import bisect_left, bisect_right
from datetime import date
from itertools import pairwise

from calculator.documents.xlsx import TOP
from calculator.exports.workbook.accrual import Stretch, compounding
from calculator.exports.workbook.layout import PREMIUM, UNPAID, Layout, ScheduleRow
from engine import Schedule
from engine.amortization.timeline import timeline
from engine.basics.money import ONE, ZERO


class Plan(Layout):
    live = True

    def __init__(self, schedule: Schedule) -> None:
        super().__init__(schedule)
        loan, periods = self.loan, self.periods
        self.carries = loan.unpaid_interest == "carry"
        inside = timeline(loan, periods).inside
        if periods.bounds[0] > loan.start:
            self._period(0, loan.start, loan.start, [])
        for number, day in enumerate(periods.paid, 1):
            extras = [extra.date for extra in inside.get(number, ())]
            self._period(number, day, periods.bounds[number - 1], extras)

    def _money_titles(self) -> list[str]:
        titles = super()._money_titles()
        if self.loan.premium and self.loan.extras and PREMIUM not in titles:
            titles.insert(titles.index("Extra") + 1, PREMIUM)
        if self.loan.unpaid_interest == "carry" and UNPAID not in titles:
            titles.insert(titles.index("Balance"), UNPAID)
        return titles

    @property
    def charging(self) -> list[ScheduleRow]:
        return [line for line in super().charging if line.number is not None]

    def _period(self, number: int, day: date, start: date, extras: list[date]) -> None:
        first, rows = len(self.lines), self.schedule.rows
        for index, when in enumerate([*extras, day], first):
            row = rows[index] if index < len(rows) else None
            self.lines.append(ScheduleRow(TOP + index, None, when, (), row))
        stretches = self._stretches(number, start, extras, first - 1)
        ends = [stretch.piece.end for stretch in stretches]
        for index, when in enumerate(extras, first):
            own = stretches[: bisect_right(ends, when)]
            self.lines[index] = self.lines[index]._replace(stretches=own)
        self.lines[-1] = self.lines[-1]._replace(number=number, stretches=stretches)

    def _stretches(self, number: int, start: date, extras: list[date], after: int) -> list[Stretch]:
        """A period, cut at each extra and wherever the rate can change."""
        loan, spans, changes = self.loan, self.accrual.spans, self.rates.dates
        end = self.periods.bounds[number]
        cuts = {start, end, *(day for day in extras if start < day)}
        cuts.update(changes[bisect_right(changes, start) : bisect_left(changes, end)])

        def line(day: date) -> int:
            return after + bisect_right(extras, day)

        if not (days := list(pairwise(sorted(cuts)))):
            return []
        figures = [(a, b, self.balance(line(a)), loan.rate_on(a)) for a, b in days]
        pieces = list(spans.divided(spans.counter.pieces(figures, end)))
        shapes = pieces
        if loan.compounding != "none":  # Which rows compound must not hang on a balance of nil.
            shapes = list(spans.counter.pieces([(a, b, ONE, ONE) for a, b in days], end))
        return [
            self.accrual.add(
                number,
                piece if piece.balance else piece._replace(compounded=ZERO),
                self.balance_cell(line(piece.start)),
                spans.opens(pieces, index),
                range(on.start - index, on.stop - index),
            )
            for index, (piece, on) in enumerate(zip(pieces, compounding(loan, shapes), strict=True))
        ]
