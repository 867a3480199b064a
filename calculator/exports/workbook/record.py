"""The layout of a loan with payments made, draws, fees or changed terms.

Which installment a payment meets, and so which days it pays for, hangs on the amounts. So this
layout has the schedule's own rows and stretches, and finds the cell that each balance comes from.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import groupby

from calculator.documents.xlsx import TOP
from calculator.exports.entries import Entry, entries
from calculator.exports.workbook.accrual import Accrual, Stretch, compounding
from calculator.exports.workbook.layout import UNPAID, Layout, ScheduleRow
from calculator.exports.workbook.rounding import tidied
from engine import Schedule
from engine.amortization.accrual import interest_on
from engine.amortization.periods import term_periods
from engine.amortization.schedule import Piece
from engine.basics.money import ZERO

CHARGED = "Interest charged"


class Record(Layout):
    live = False

    def __init__(self, schedule: Schedule) -> None:
        super().__init__(schedule)
        self.entries = entries(schedule)
        # Those that the history speaks of, and the next.
        through, bills = self.loan.as_paid_through or date.min, schedule.installments
        self.installments = bills[: bisect_right(bills, through, key=lambda due: due.due) + 1]
        self.dates = [entry.row.date for entry in self.entries]
        # By its value, the latest cell that holds a balance, and a change in the balance.
        self._balances = {self.loan.principal: "Loan_amount"}
        self._changes: dict[Decimal, str] = {}
        self._bills = {due.number: (at, due) for at, due in enumerate(self.installments, TOP)}
        self._draws: dict[date, list[int]] = {}
        # The last run of stretches that was rounded.
        self._run: Sequence[Stretch] = ()
        for entry in self.entries:
            self._line(entry)
        self.unused, self.fees = self._unused()

    def _money_titles(self) -> list[str]:
        titles = super()._money_titles()
        if self.loan.opening_interest and UNPAID not in titles:
            titles.insert(titles.index("Balance"), UNPAID)
        if UNPAID in titles:
            titles.insert(titles.index("Interest"), CHARGED)
        return titles

    def _line(self, entry: Entry) -> None:
        (row, place, _), index, sheet = entry, len(self.lines), self.accrual
        stretches: list[Stretch] = []
        if place is not None:
            pieces = list(sheet.spans.divided(self.schedule.pieces(place)))
            earlier = list(compounding(self.loan, pieces))
            for run in self._runs(pieces, self.schedule.charged(place)):
                first = len(stretches)
                for n, piece in enumerate(run, first):
                    on = range(earlier[n].start - n, earlier[n].stop - n)
                    balance, opens = self._balance(piece, index), sheet.spans.opens(pieces, n)
                    stretches.append(sheet.add(entry.name, piece, balance, opens, on))
                sheet.runs[stretches[-1].at] = self._run = stretches[first:]
        self.lines.append(ScheduleRow(TOP + index, row.number, row.date, stretches, row))
        self._balances[row.balance] = self.cell("Balance", index)
        if change := row.balance - self.balance(index - 1):
            self._changes[change] = f"{self.cell('Balance', index)}-{self.balance_cell(index - 1)}"
        if row.draw:
            self._draws.setdefault(row.date, []).append(index)

    def _runs(self, pieces: list[Piece], charged: Decimal) -> list[list[Piece]]:
        """A row's pieces as they were rounded: all at once, or each installment's by itself."""
        runs = [pieces] if pieces else []
        if self.loan.apply == "due" and self.loan.as_paid_through:
            runs = list(self._by_period(pieces))
        if not runs or self._charge(runs) == charged:
            return runs
        # A payment that clears the balance also pays the days since its bill, rounded apart.
        *bills, last = runs
        for cut in range(len(last) - 1, 0, -1):
            if self._charge(tried := [*bills, last[:cut], last[cut:]]) == charged:
                return tried
        return runs

    def _by_period(self, pieces: list[Piece]) -> Iterator[list[Piece]]:
        """A correction goes with the period after it."""
        bounds, held = self.periods.bounds, []
        for period, group in groupby(
            pieces, lambda piece: None if piece.correction else bisect_right(bounds, piece.start)
        ):
            held += list(group)
            if period is not None:
                yield held
                held = []
        if held:
            yield held

    def _charge(self, runs: list[list[Piece]]) -> Decimal:
        return sum((interest_on(self.loan, run) for run in runs), ZERO)

    def _balance(self, piece: Piece, index: int) -> str:
        """The formula of a piece's balance, from the lines above `index`; or none."""
        if piece.correction:
            return self._change(piece.balance)
        return self._held(piece.balance, piece.start, index) or self._carried(piece)

    def _change(self, amount: Decimal) -> str:
        if amount in self._changes:
            return tidied(self.loan, self._changes[amount])
        return f"-{self._balances[-amount]}" if -amount in self._balances else ""

    def _held(self, amount: Decimal, day: date, index: int) -> str:
        """The schedule's balance on a day, unless a payment counts from a day not its own."""
        line = bisect_right(self.dates, day, hi=index) - 1
        if self.balance(line) == amount:
            return self.balance_cell(line)
        return self._balances.get(amount, "")

    def _carried(self, piece: Piece) -> str:
        """The stretch above, moved by the day's draws and by an installment paid when due."""
        above = next((s for s in reversed(self.accrual.stretches) if not s.piece.correction), None)
        if not above:
            return ""
        value, formula = above.piece.balance, f"F{above.at}"
        if value == piece.balance:
            return formula
        for index in self._draws.get(piece.start, ()):
            value += self.entries[index].row.draw
            formula += f"+{self.cell('Draw', index)}"
        bill = self._bills.get(bisect_right(self.periods.bounds, piece.start) - 1)
        if value != piece.balance and bill and self._run:
            value += self._charge([[stretch.piece for stretch in self._run]]) - bill[1].amount
            formula += f"-(Installments!C{bill[0]}-I{self._run[-1].at})"
        return tidied(self.loan, formula) if value == piece.balance else ""

    def _unused(self) -> tuple[Accrual, dict[int, Sequence[Stretch]]]:
        """The sheet of the fee on the unused commitment, and each payment's rows of it."""
        loan, periods, fees = self.loan, self.periods, {}
        if loan.unused_fee:
            loan = replace(loan, compounding="none", rounding="cents")
            periods = term_periods(loan)
        sheet = Accrual("Unused fee", loan, periods, lambda _: "Unused_fee_rate", rounds=True)
        for number, whole in self.schedule.unused.items():
            pieces, run = list(sheet.spans.divided(whole)), []
            for n, piece in enumerate(pieces):
                opens = sheet.spans.opens(pieces, n)
                run.append(sheet.add(number, piece, self._undrawn(piece), opens, range(0)))
            if run:
                fees[number] = sheet.runs[run[-1].at] = run
        return sheet, dict(fees)

    def fee(self, number: int, amount: Decimal) -> str:
        """The formula of the unused fees, back from a payment's, that make an amount; or none."""
        runs: list[Sequence[Stretch]] = []
        while amount > 0 and number > 0:
            if run := self.fees.get(number):
                runs.append(run)
                amount -= interest_on(self.unused.loan, [stretch.piece for stretch in run])
            number -= 1
        if amount or not runs:
            return ""
        formula = self.unused.charged(runs[::-1])
        return f"ROUND({formula},2)" if runs[1:] else formula

    def _undrawn(self, piece: Piece) -> str:
        if piece.correction:
            return f"-{change}" if (change := self._change(-piece.balance)) else ""
        limit = self.loan.commitment or ZERO
        line = bisect_right(self.dates, piece.start) - 1
        drawn = self.balance_cell(line)
        if max(limit - self.balance(line), ZERO) != piece.balance:
            drawn = self._balances.get(limit - piece.balance, "")
        return f"MAX({tidied(self.loan, f'Commitment-{drawn}')},0)" if drawn else ""
