"""The sheets of fiscal years, maturities and month ends, as formulas on the schedule."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from xlsxwriter.utility import xl_col_to_name

from calculator.books.tables import FLOWS, LATER, PORTIONS, TITLES
from calculator.books.year_end_form import YearEndForm
from calculator.documents.xlsx import TOP, Book, Cell, figure, money
from calculator.exports.workbook.expense import Expense
from calculator.exports.workbook.layout import Layout
from engine.basics import words
from engine.basics.money import ZERO
from engine.books.year_end import Closing, maturities, total
from engine.conventions.frequency import LAST_DAY, day_in_month, month_index

_MONTHS = "'Month ends'!"
_YEARS = "'Fiscal years'!"
_DAY = timedelta(1)
_DRAWS, _SCHEDULED = "draws", "scheduled_balance"
_TITLES = TITLES | {_DRAWS: "Draws", _SCHEDULED: "Balance if paid when due"}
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
        self._months = self._padded(form.months, range(first, last + 1))
        self._years = self._padded(form.years, range(month_index(form.years[0].end), last + 12, 12))
        # Interest is paid ahead at closing, or when a payment moves back into its own month.
        ahead = layout.lines[0].number == 0 or any(m.prepaid_interest for m in form.months)
        needed = {"prepaid_interest": ahead, _DRAWS: loan.draws}
        worked = [name for name in _MONTHLY if needed.get(name, True)]
        scheduled = [_SCHEDULED] if layout.schedule.installments else []
        self._monthly = _letters(worked)
        self._yearly = _letters([*worked, *PORTIONS, *scheduled])
        self._dates = [line.date for line in layout.lines]
        self._expense = Expense(layout)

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

    def _month_rows(self) -> Iterator[list[Cell]]:
        layout, letter = self.layout, self._monthly
        paid, charged = (xl_col_to_name(len(letter) + n) for n in (1, 2))
        to_date, before = [ZERO, ZERO], 0
        for at, month in enumerate(self._months, TOP):
            made, first = bisect_right(self._dates, month.end), at == TOP
            opening = "Loan_amount" if first else f"{letter['balance']}{at - 1}"
            formulas = {
                "interest_paid": f"{paid}{at}" + ("" if first else f"-{paid}{at - 1}"),
                "interest_expense": f"{charged}{at}" + ("" if first else f"-{charged}{at - 1}"),
                "accrued_interest": f"MAX({charged}{at}-{paid}{at},0)",
                "prepaid_interest": f"MAX({paid}{at}-{charged}{at},0)",
                "balance": self._cents(layout.balance_cell(made - 1)),
            }
            if _DRAWS in letter:
                opening += f"+{letter[_DRAWS]}{at}"
                rows = layout.column("Draw", TOP + made - 1, TOP + before)
                formulas[_DRAWS] = f"SUM({rows})" if made > before else "0"
            formulas["principal_paid"] = f"{opening}-{letter['balance']}{at}"
            to_date = [to_date[0] + month.interest_paid, to_date[1] + month.interest_expense]
            running = (self._expense.paid(made), self._expense.charged(month.end + _DAY))
            yield [
                Cell(month.end, "date"),
                *(money(getattr(month, n), f"ROUND({formulas[n]},2)") for n in letter),
                *(
                    money(v, f"ROUND({self._cents(f)},2)")
                    for v, f in zip(to_date, running, strict=True)
                ),
            ]
            before = made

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
            formulas["current_portion"] = f"ROUND(MAX({balance}{at}-{self._not_due(at, 1)},0),2)"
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

    def _not_due(self, at: int, years: int, sheet: str = "") -> str:
        """Of what is owed at the year end in a row, the part that is not yet due some years on."""
        letter = self._yearly
        if at + years >= TOP + len(self._years):
            return "0"
        left = f"{sheet}{letter.get(_SCHEDULED, letter['balance'])}{at + years}"
        if draws := letter.get(_DRAWS):
            return f"MAX({left}-SUM({sheet}{draws}{at + 1}:{draws}{at + years}),0)"
        return f"MAX({left},0)" if _SCHEDULED in letter else left

    def _maturities(self) -> Iterator[list[Cell]]:
        year = self.form.year
        chosen = TOP + self._years.index(year)
        dues = maturities(self.form.years, year)
        for later, (end, principal) in enumerate(dues):
            left = f"{_YEARS}{self._yearly['balance']}{chosen}"
            left += f"-SUM(B{TOP}:B{TOP + later - 1})" if later else ""
            if end:
                left = f"MAX({left}-{self._not_due(chosen, later + 1, _YEARS)},0)"
            yield [Cell(end, "date") if end else Cell(LATER), money(principal, f"ROUND({left},2)")]
        yield [Cell("Total", "total"), _sum(year.balance, "B", TOP + len(dues) - 1)]


def _sum(value: Decimal, letter: str, bottom: int) -> Cell:
    return Cell(value, "money total", f"ROUND(SUM({letter}{TOP}:{letter}{bottom}),2)")
