"""The formulas that size the payment, at the start and each time that it is sized again."""

from bisect import bisect_right
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property

from calculator.documents.xlsx import TOP, Book, Cell, money, rate
from calculator.exports.workbook import repricing
from calculator.exports.workbook.accrual import compounded_rate
from calculator.exports.workbook.discounts import Discounts, Sizing
from calculator.exports.workbook.layout import Layout, ScheduleRow
from calculator.exports.workbook.rounding import ANNUITY_ERROR, PRODUCT_ERROR, to_cents
from engine.amortization.sizing import Sizer
from engine.amortization.timeline import timeline
from engine.basics.money import ONE

# A level payment needs a column of discounts for each rate. 600 rates would need three million.
_MOST_DISCOUNTS = 12_000
FIRST = "Regular_payment"


class Payments:
    """The caller sets the decimal context."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.loan = layout, layout.loan
        loan, number = layout.loan, layout.interest_only + 1
        self._end = loan.interest_only + loan.span
        self._dates = [line.date for line in layout.lines]
        self._lines = {line.number: index for index, line in enumerate(layout.lines)}
        self._first = Sizing(number, -1, loan.rate, layout.rates.note_cell(loan.start))
        # As the formulas do, this sizes by discounting alone, with no interest waiting.
        self._discounted = loan.unchecked(unpaid_interest="capitalize")
        self._sizer = Sizer(self._discounted, layout.periods)
        self._timeline = timeline(loan, layout.periods)
        self._resizes = repricing.resizes(loan, self._timeline)
        self._sizings = [self._first, *self._resizings()] if layout.amortizes else []
        self._numbers = [sizing.number for sizing in self._sizings]
        self._amounts: dict[Sizing, Decimal] = {}
        shown = self._sizings
        if not layout.live:
            used = set(map(self._explaining, layout.lines))
            shown = [sizing for sizing in shown if sizing in used]
        self.has_first = self._first in shown[:1]
        later = shown[1:] if self.has_first else shown
        self._cells = {s: f"'Payment changes'!$F${at}" for at, s in enumerate(later, TOP)}
        calculated = later if loan.payment else shown
        level = calculated if loan.payment_method == "level" else []
        columns_each = 2 if loan.residual else 1
        room = max(_MOST_DISCOUNTS // (self._end * columns_each), 1)
        self._discounts = Discounts(loan, layout.periods, level[:room])
        # How many level payments rest on a sum of discounts that is written as a value.
        self.fixed_sums = len(level[room:])

    def _resizings(self) -> Iterator[Sizing]:
        layout, loan, periods = self.layout, self.loan, self.layout.periods
        unless = repricing.conditions(layout) if layout.live else {}
        # From a renewal on, the installments are values.
        amendments = self._timeline.amendments
        last = min(len(periods.due), self._end, *(number - 1 for number in amendments.spans))
        for number in sorted({*self._resizes, *unless}):
            if number <= last:
                day = periods.bounds[number - 1]
                cell, before = layout.rates.cell(day), self._before(number)
                yield Sizing(number, before, loan.rate_on(day), cell, unless.get(number, ""))

    def _before(self, number: int) -> int:
        """The line whose balance a period opens with."""
        if self.layout.live:
            return self._lines.get(number - 1, -1)
        periods = self.layout.periods
        day = max(
            periods.bounds[number - 1], periods.paid[number - 2] if number > 1 else self.loan.start
        )
        return bisect_right(self._dates, day) - 1

    def _in_force(self, number: int | None) -> Sizing | None:
        count = bisect_right(self._numbers, number or 0)
        return self._sizings[count - 1] if count else None

    def _explaining(self, line: ScheduleRow) -> Sizing | None:
        """The sizing that gives a planned row's payment, unless that also makes up for others."""
        sizing, row = self._in_force(line.number), line.row
        if not sizing or not row or self.layout.schedule.is_made(row) or not row.payment:
            return None
        paid = row.principal if self.loan.payment_method == "fixed_principal" else row.payment
        return sizing if self._amount(sizing) == paid else None

    def cell(self, line: ScheduleRow) -> str:
        """The cell of the payment that is asked for in a line; or none."""
        sizing = self._in_force(line.number) if self.layout.live else self._explaining(line)
        return self._cells.get(sizing, FIRST) if sizing else ""

    def first(self) -> Cell:
        """The cell named FIRST."""
        return money(
            self._amount(self._first), "" if self.loan.payment else self._formula(self._first)
        )

    def _amount(self, sizing: Sizing) -> Decimal:
        if sizing is self._first and self.loan.payment:
            return self.loan.payment
        if sizing not in self._amounts:
            balance = self.layout.balance(sizing.after)
            self._amounts[sizing] = self._sizer.payment(sizing.number, balance, sizing.rate)
        return self._amounts[sizing]

    @cached_property
    def _unrounded(self) -> Sizer:
        return Sizer(self._discounted.unchecked(rounding="none"), self.layout.periods)

    def _formula(self, sizing: Sizing, owed: str = "Loan_amount", annual: str = "") -> str:
        loan, count = self.loan, self._end - sizing.number + 1
        balance, left = self.layout.balance(sizing.after), f"MIN(Residual,{owed})"
        annual = annual or sizing.rate_cell
        if loan.payment_method == "adjusted" and loan.day_count == "actual/360":
            annual += "*365/360"
        periodic = compounded_rate(loan, annual)
        advance = sizing.number == 1 and loan.in_advance
        unrounded = self._unrounded.payment(sizing.number, balance, sizing.rate)
        if loan.payment_method == "fixed_principal":
            formula = f"({owed}-{left})/{count}" if loan.residual else f"{owed}/{count}"
        elif loan.payment_method == "level":
            total, last = self._factors(sizing, balance, unrounded)
            formula = f"({owed}-{left}*{last})/{total}" if loan.residual else f"{owed}/{total}"
        elif count == 1 and not advance:
            grown = f"{owed}*(1+{periodic})"
            formula = f"({grown}-{left})" if loan.residual else grown
        elif advance:
            formula = f"PMT({periodic},{count},-{owed},{left if loan.residual else 0},1)"
        elif loan.residual:
            formula = f"PMT({periodic},{count},-{owed},{left})"
        else:
            formula = f"PMT({periodic},{count},-{owed})"
        simple = loan.payment_method == "fixed_principal" or count == 1 or not sizing.rate
        error = PRODUCT_ERROR if simple else ANNUITY_ERROR
        if loan.residual and unrounded:  # Taking it off loses digits.
            error *= max(2 * balance / (count * unrounded), ONE)
        return to_cents(loan, formula, unrounded, loan.payment_rounding, error)

    def _factors(self, sizing: Sizing, balance: Decimal, payment: Decimal) -> tuple[str, str]:
        """A level payment's sum of discounts, and the last of them: cells, or else values."""
        if sizing in self._discounts.columns:
            return self._discounts.cells(sizing)
        if balance and not self.loan.residual:
            return f"{balance / payment:.15G}", ""
        # The payment is (balance − residual × last) ÷ sum, so two balances give both.
        left = self.loan.residual
        low, high = (self._unrounded.payment(sizing.number, left + n, sizing.rate) for n in (0, 1))
        total = 1 / (high - low)
        return f"{total:.15G}", f"{1 - low * total / left:.15G}" if left else ""

    def write(self, book: Book) -> None:
        width = self.layout.width
        if self._cells:
            columns = {"From no.": 10, "Period opens": 14, "Balance": width, "Rate": 13}
            fixed = self.loan.payment_method == "fixed_principal"
            columns |= {"Periods left": 13, "New principal part" if fixed else "New payment": width}
            book.table("Payment changes", columns, self._changes())
        self._discounts.write(book)

    def _changes(self) -> Iterator[list[Cell]]:
        layout = self.layout
        amount, above = self._amount(self._first), FIRST
        for at, sizing in enumerate(self._cells, TOP):
            if sizing.number in self._resizes:
                amount = self._amount(sizing)
            formula = self._formula(sizing, f"C{at}", f"D{at}")
            yield [
                Cell(sizing.number, "count"),
                Cell(layout.periods.bounds[sizing.number - 1], "date"),
                money(layout.balance(sizing.after), layout.balance_cell(sizing.after)),
                rate(sizing.rate, sizing.rate_cell),
                Cell(self._end - sizing.number + 1, "count"),
                money(
                    amount, f"IF({sizing.unless},{above},{formula})" if sizing.unless else formula
                ),
            ]
            above = f"F{at}"
