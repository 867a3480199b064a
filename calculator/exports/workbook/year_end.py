"""The sheets of fiscal years, maturities and month ends, as formulas on the schedule."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import zip_longest
from typing import cast

from xlsxwriter.utility import xl_col_to_name

from calculator.books.tables import FLOWS, LATER, PORTIONS, TITLES, further_tables
from calculator.books.year_end_form import YearEndForm
from calculator.documents.table import Table
from calculator.documents.xlsx import TOP, Book, Cell, figure, money
from calculator.exports.workbook.expense import Expense
from calculator.exports.workbook.falling_due import FallingDue
from calculator.exports.workbook.layout import OPENING, Layout
from engine.basics import words
from engine.basics.money import ZERO
from engine.books.year_end import Closing, maturities, total
from engine.conventions.frequency import LAST_DAY, day_in_month, month_index

_MONTHS = "'Month ends'!"
_YEARS = "'Fiscal years'!"
_DAY = timedelta(1)
# Excel allows no more in the name of a sheet.
_LONGEST_NAME = 31
_ROOM_FOR_TITLES = 3
_DRAWS = "draws"
_TITLES = TITLES | {_DRAWS: "Draws"}
_MONTHLY = (
    "interest_paid",
    "interest_expense",
    "accrued_interest",
    "prepaid_interest",
    _DRAWS,
    "principal_paid",
    "balance",
)


def _nothing(end: date) -> Closing:
    """A closing after the loan is repaid."""
    return Closing(end, *[ZERO] * (len(Closing._fields) - 1))


def _letters(names: Sequence[str]) -> dict[str, str]:
    return {name: xl_col_to_name(column) for column, name in enumerate(names, 1)}


class YearEnds:
    def __init__(self, layout: Layout, form: YearEndForm) -> None:
        self.layout, self.loan, self.form = layout, layout.loan, form
        loan = self.loan
        first, last = month_index(loan.start), month_index(layout.lines[-1].date)
        self._months, self._years = form.months, form.years
        if layout.live:
            self._months = self._padded(form.months, range(first, last + 1))
            self._years = self._padded(
                form.years, range(month_index(form.years[0].end), last + 12, 12)
            )
        # Interest is paid ahead at closing, or when a payment moves back into its own month.
        ahead = layout.lines[0].number == 0 or any(m.prepaid_interest for m in form.months)
        needed = {"prepaid_interest": ahead, _DRAWS: loan.draws}
        worked = [name for name in _MONTHLY if needed.get(name, True)]
        self._monthly = _letters(worked)
        self._yearly = _letters([*worked, *PORTIONS])
        self._dates = [line.date for line in layout.lines]
        if layout.schedule.is_overdue:
            self._dates.pop()  # Nobody plans to pay it, so it is not in the books.
        self._expense = Expense(layout)
        self._falling_due = FallingDue(layout, self._years, self._yearly)
        self._current = [
            self._falling_due.formula(
                index,
                1,
                f"{self._yearly['balance']}{TOP + index}",
                (year.balance, year.current_portion),
            )
            for index, year in enumerate(self._years)
        ]
        self._maturing = self._maturity_formulas()
        self.further = list(further_tables(layout.schedule, form.years, "Year end").values())

    @property
    def has_values(self) -> bool:
        """Whether a current portion or the maturities are values."""
        return not all(self._current) or not self._maturing

    @staticmethod
    def _padded(closings: Sequence[Closing], months: range) -> list[Closing]:
        later = months[len(closings) :]
        return [*closings, *(_nothing(day_in_month(index, LAST_DAY)) for index in later)]

    def write(self, book: Book) -> None:
        width = self.layout.width
        columns = {"Year end": 13} | {_TITLES[name]: width for name in self._yearly}
        book.table("Fiscal years", columns, self._year_rows())
        due = f"Principal due, of that owed on {words.day(self.form.year.end)}"
        book.table("Maturities", {"Year ending": 16, due: max(width, 26)}, self._maturities())
        titles = [
            *(_TITLES[name] for name in self._monthly),
            "Interest paid to date",
            "Expense to date",
        ]
        book.table(
            "Month ends", {"Month end": 13} | dict.fromkeys(titles, width), self._month_rows()
        )
        for table in self.further:
            _write_values(book, table, width)

    def _month_rows(self) -> Iterator[list[Cell]]:
        layout, letter = self.layout, self._monthly
        paid, charged = (xl_col_to_name(len(letter) + n) for n in (1, 2))
        to_date, before = [ZERO, ZERO], 0
        opened = f"+{OPENING}" if self.loan.opening_interest else ""
        for at, month in enumerate(self._months, TOP):
            made, first = bisect_right(self._dates, month.end), at == TOP
            opening = "Loan_amount" if first else f"{letter['balance']}{at - 1}"
            formulas = {
                "interest_paid": f"{paid}{at}" + ("" if first else f"-{paid}{at - 1}"),
                "interest_expense": f"{charged}{at}" + ("" if first else f"-{charged}{at - 1}"),
                "accrued_interest": f"MAX({charged}{at}{opened}-{paid}{at},0)",
                "prepaid_interest": f"MAX({paid}{at}-{charged}{at}{opened.replace('+', '-')},0)",
                "balance": self._cents(layout.balance_cell(made - 1)),
            }
            if _DRAWS in letter:
                opening += f"+{letter[_DRAWS]}{at}"
                rows = layout.column("Draw", TOP + made - 1, TOP + before)
                formulas[_DRAWS] = f"SUM({rows})" if made > before else "0"
            formulas["principal_paid"] = f"{opening}-{letter['balance']}{at}"
            to_date = [to_date[0] + month.interest_paid, to_date[1] + month.interest_expense]
            yield [
                Cell(month.end, "date"),
                *(money(getattr(month, n), f"ROUND({formulas[n]},2)") for n in letter),
                money(to_date[0], f"ROUND({self._cents(self._expense.paid(made))},2)"),
                figure(to_date[1], self._expense_to(month.end)),
            ]
            before = made

    def _expense_to(self, end: date) -> str:
        """After a maturity that was not paid, the books go on where the schedule has no rows."""
        if self.layout.schedule.is_overdue and end + _DAY >= self.layout.periods.bounds[-1]:
            return ""
        if not self.form.books.follows_rows(end):
            return ""  # The month was closed before a late payment put its interest differently.
        charged = f"ROUND({self._cents(self._expense.charged(end + _DAY))},2)"
        return f"ROUND({charged}-{OPENING},2)" if self.loan.opening_interest else charged

    def _cents(self, formula: str) -> str:
        """Ready to round: with rounding off, a running total can be an exact half cent."""
        return f"({formula})*Nudge" if self.loan.rounding == "none" else formula

    def _year_rows(self) -> Iterator[list[Cell]]:
        ends, first, flows = [month.end for month in self._months], TOP, (*FLOWS, _DRAWS)
        balance, current = self._yearly["balance"], self._yearly["current_portion"]
        for at, year in enumerate(self._years, TOP):
            last = TOP + bisect_right(ends, year.end) - 1
            formulas = {
                name: f"ROUND(SUM({_MONTHS}{letter}{first}:{letter}{last}),2)"
                if name in flows
                else f"{_MONTHS}{letter}{last}"
                for name, letter in self._monthly.items()
            }
            if due := self._current[at - TOP]:
                formulas["current_portion"] = f"ROUND({due},2)"
            formulas["long_term_portion"] = f"ROUND({balance}{at}-{current}{at},2)"
            yield [
                Cell(year.end, "date"),
                *(figure(getattr(year, n) or ZERO, formulas.get(n, "")) for n in self._yearly),
            ]
            first = last + 1
        bottom = TOP + len(self._years) - 1
        yield [
            Cell("Total", "total"),
            *(
                _sum(total(getattr(year, name) for year in self._years), letter, bottom)
                if name in flows
                else Cell("", "total")
                for name, letter in self._yearly.items()
            ),
        ]

    def _maturity_formulas(self) -> list[str]:
        """One for each maturity of the chosen year; or none, if any must be a value."""
        year, found = self.form.year, list[str]()
        index, balance = self._years.index(year), year.balance
        for later, (end, principal) in enumerate(maturities(self.form.years, year), 1):
            left = f"{_YEARS}{self._yearly['balance']}{TOP + index}"
            if found:
                left += f"-SUM(B{TOP}:B{TOP + len(found) - 1})"
            if end:
                left = self._falling_due.formula(index, later, left, (balance, principal), _YEARS)
            if not left:
                return []
            found.append(f"ROUND({left},2)")
            balance -= principal
        return found

    def _maturities(self) -> Iterator[list[Cell]]:
        year = self.form.year
        dues = maturities(self.form.years, year)
        for (end, principal), formula in zip_longest(dues, self._maturing):
            yield [Cell(end, "date") if end else Cell(LATER), figure(principal, formula or "")]
        yield [Cell("Total", "total"), _sum(year.balance, "B", TOP + len(dues) - 1)]


def _write_values(book: Book, table: Table, width: int) -> None:
    """A further table of the years, such as the fees. Only its totals are formulas."""
    *years, totals = (row.cells for row in table.rows)
    rows = [
        [
            figure(cell) if isinstance(cell, Decimal) else Cell(cast(date, cell), "date")
            for cell in year
        ]
        for year in years
    ]
    bottom = TOP + len(years) - 1
    sums = [
        _sum(cell, xl_col_to_name(n), bottom)
        if isinstance(cell, Decimal)
        else Cell(str(cell), "total")
        for n, cell in enumerate(totals)
    ]
    name = table.title if len(table.title) <= _LONGEST_NAME else table.name.capitalize()
    columns = {column.title: width + _ROOM_FOR_TITLES for column in table.columns}
    book.table(name, columns, [*rows, sums])


def _sum(value: Decimal, letter: str, bottom: int) -> Cell:
    return Cell(value, "money total", f"ROUND(SUM({letter}{TOP}:{letter}{bottom}),2)")
