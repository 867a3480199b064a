"""The Accrual sheet: each stretch of days at one balance and rate, and what it earns."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from calculator.documents.xlsx import BLANK, TOP, Book, Cell, figure, rate
from calculator.exports.workbook import rounding, spans
from calculator.exports.workbook.rounding import PRODUCT_ERROR, SUM_ERROR
from engine import Loan
from engine.amortization import accrual
from engine.amortization.periods import Periods
from engine.amortization.schedule import Piece
from engine.basics.money import ZERO
from engine.conventions.compounding import COMPOUNDINGS
from engine.conventions.daycount import year_length

_OPENS, _BEFORE = "Its period opens", "Days of it before"
_COMPOUNDED, _EARNING = "Earlier interest that earns too", "Rate after compounding"
_PER_DIEM, _CHARGED = "A day’s interest", "Charged, rounded"
_NOISE = Decimal("1e-25")


class Stretch(NamedTuple):
    """A row of the sheet. `balance` is a formula, or empty for a value.

    Under compounding, what the rows `compounds` have earned earns in this one. `to_date` is the sum
    of what this row and all above it earn.
    """

    at: int
    name: int | str
    piece: Piece
    balance: str
    opens: date
    compounds: range
    earns: Decimal
    to_date: Decimal


def _added(sheet: str, column: str, first: int, last: int) -> str:
    """Interest and balances draw on each other from sheet to sheet. Calculating such cells in
    threads, LibreOffice 7.4 can leave one out of a SUM, but not out of a SUMPRODUCT."""
    if first == last:
        return f"{sheet}{column}{first}"
    return f"{'SUM' if column == 'D' else 'SUMPRODUCT'}({sheet}{column}{first}:{column}{last})"


def compounded_rate(loan: Loan, cell: str) -> str:
    """A period's rate."""
    times = COMPOUNDINGS[loan.compounding]
    if times in (0, loan.per_year):
        return f"{cell}/{loan.per_year}"
    return f"((1+{cell}/{times})^({times}/{loan.per_year})-1)"


def compounding(loan: Loan, pieces: Sequence[Piece]) -> Iterator[range]:
    """For each of a row's pieces, those before it whose interest it earns on."""
    found = range(0)
    for index, piece in enumerate(pieces):
        if not piece.compounded:
            found = range(0)
        elif piece.compounded != pieces[index - 1].compounded:
            first, left = (found.start, ZERO) if found else (index, piece.compounded)
            while abs(left) > _NOISE and first:
                first -= 1
                left -= accrual.earned(loan, [pieces[first]])
            found = range(first, index)
        yield found


class Accrual:
    """`rate_cell` gives the cell of the rate on a day. The caller sets the decimal context.

    A sheet that `rounds` has a column for that. Otherwise the schedule does it.
    """

    def __init__(
        self,
        name: str,
        loan: Loan,
        periods: Periods,
        rate_cell: Callable[[date], str],
        rounds: bool = False,
    ) -> None:
        self.name, self.loan, self.rate_cell = name, loan, rate_cell
        self.sheet = f"'{name}'!" if " " in name else f"{name}!"
        self.spans = spans.Spans(loan, periods)
        self.stretches: list[Stretch] = []
        # By its last row, each run of rows that is rounded on this sheet.
        self.runs: dict[int, Sequence[Stretch]] = {}
        self._per_diem = loan.rounding == "per_diem"
        self._rounds = rounds
        more = []
        if rounds:
            more.append(_CHARGED)
        if self._per_diem:
            more.append(_PER_DIEM)
        if loan.compounding != "none":
            more += [_COMPOUNDED, _EARNING]
        if self.spans.count.whole_periods:
            more += [_OPENS, _BEFORE]
        self._more = more
        self._letter = {title: xl_col_to_name(n) for n, title in enumerate(self._more, 8)}

    def add(self, name: int | str, piece: Piece, balance: str, opens: date, on: range) -> Stretch:
        """`on` holds the rows that it compounds on, counted back from this one: -1 is the last."""
        at, earns = TOP + len(self.stretches), self._earns(piece)
        to_date = earns + (self.stretches[-1].to_date if self.stretches else ZERO)
        rows = range(at + on.start, at + on.stop)
        self.stretches.append(Stretch(at, name, piece, balance, opens, rows, earns, to_date))
        return self.stretches[-1]

    def _earns(self, piece: Piece) -> Decimal:
        return (accrual.interest_on if self._per_diem else accrual.earned)(self.loan, [piece])

    def earned(self, run: Sequence[Stretch]) -> Decimal:
        return run[-1].to_date - run[0].to_date + run[0].earns

    def sum(self, column: str, run: Sequence[Stretch], sheet: str | None = None) -> str:
        """The sum of a column over some rows that follow one another."""
        return _added(self.sheet if sheet is None else sheet, column, run[0].at, run[-1].at)

    def charged(self, runs: Sequence[Sequence[Stretch]]) -> str:
        """The rounded interest of some `runs` that follow one another."""
        return self.sum(self._letter[_CHARGED], [runs[0][-1], runs[-1][-1]])

    def rounded(self, run: Sequence[Stretch], product: str = "", sheet: str | None = None) -> str:
        """What some rows earn, rounded once. `product` is a plainer way to write a single row."""
        product = product or self.sum("H", run, sheet)
        simple = len(run) == 1 and (run[0].opens == run[0].piece.start)
        negative = any(stretch.piece.correction for stretch in run)
        error = PRODUCT_ERROR if simple else SUM_ERROR
        return rounding.interest(self.loan, product, self.earned(run), error, negative)

    def cut(self, stretch: Stretch, before: date) -> tuple[str, Decimal]:
        """What a row earns before a day that falls within it."""
        (at, _, piece, *_), count, sheet = stretch, self.spans, self.sheet
        part = count.counter.cut(piece, before)._replace(correction=piece.correction)
        start, end = f"{sheet}B{at}", spans.written(before)
        days = f"({count.days(start, end)})"
        if stretch.opens != piece.start and count.counts_from_opening:
            opens, earlier = (f"{sheet}{self._letter[t]}{at}" for t in (_OPENS, _BEFORE))
            days = f"({count.days(opens, end)}-{earlier})"
        share = count.share(piece.start, before, days, start, end)
        if count.count.whole_periods:  # Part of a period can count more days than all of it.
            days, share = f"MIN({days},{sheet}D{at})", f"MIN({share},{sheet}E{at})"
        if self._per_diem:
            return f"{sheet}{self._letter[_PER_DIEM]}{at}*{days}", self._earns(part)
        return f"{self._a_year(stretch, sheet)}*{share}", self._earns(part)

    def _a_year(self, stretch: Stretch, sheet: str = "") -> str:
        """The balance times the rate."""

        def cell(column: str) -> str:
            return f"{sheet}{self._letter.get(column, column)}{stretch.at}"

        balance = f"({cell('F')}+{cell(_COMPOUNDED)})" if stretch.compounds else cell("F")
        return f"{balance}*{cell('G' if stretch.piece.earning is None else _EARNING)}"

    def _row(self, stretch: Stretch) -> list[Cell]:
        (at, name, piece, balance, opens, compounds, earns, _), loan = stretch, self.loan
        cell = {title: f"{letter}{at}" for title, letter in self._letter.items()}
        more, earlier, product = {}, spans.Earlier(opens), f"{self._a_year(stretch)}*E{at}"
        if opens != piece.start:
            earlier = spans.Earlier(opens, cell[_OPENS], cell[_BEFORE])
            days = self.spans.count.days(opens, piece.start)
            more[_OPENS] = Cell(opens, "date")
            more[_BEFORE] = Cell(days, "count", self.spans.days(cell[_OPENS], f"B{at}"))
        if piece.earning is not None:
            formula = f"{compounded_rate(loan, f'G{at}')}*{loan.per_year}"
            more[_EARNING] = rate(piece.earning, formula)
        if compounds:
            formula = _added("", "H", compounds[0], compounds[-1])
            if not self._rounds:  # An extra may have ended the loan.
                formula = f"IF(F{at}=0,0,{formula})"
            more[_COMPOUNDED] = Cell(piece.compounded, "fine", formula)
        if self._per_diem:
            year = year_length(loan.day_count, piece.start)
            a_day = piece.balance * piece.rate / (100 * year)
            formula = rounding.to_cents(loan, f"F{at}*G{at}/{year}", a_day)
            more[_PER_DIEM] = figure(accrual.per_diems(loan, piece)[0][0], formula)
            product = f"{cell[_PER_DIEM]}*D{at}"
        if run := self.runs.get(at):
            charge = accrual.interest_on(loan, [stretch.piece for stretch in run])
            more[_CHARGED] = figure(charge, self.rounded(run, sheet=""))
        return [
            *self.spans.cells(name, piece, at, earlier),
            figure(piece.balance, balance),
            rate(piece.rate, self.rate_cell(piece.start)),
            Cell(earns, "fine", product),
            *(more.get(title, BLANK) for title in self._more),
        ]

    def write(self, book: Book, width: int, balance: str = "Balance") -> None:
        columns = {**spans.COLUMNS, balance: width, "Rate": 13, "Earns, unrounded": width + 4}
        columns |= dict.fromkeys(self._more, width + 2)
        book.table(self.name, columns, map(self._row, self.stretches))
