"""The rows and columns of a loan's workbook, and the cells that other sheets refer to."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from calculator.documents.xlsx import TOP, width_for
from calculator.exports.workbook.accrual import Accrual, Stretch
from calculator.exports.workbook.rates import Rates
from calculator.loan.columns import money_columns
from engine import Row, Schedule
from engine.basics.money import ZERO

LEAD = {"No.": 7, "Date": 13, "Days": 7, "Rate": 13}
UNPAID, PREMIUM = "Unpaid interest", "Premium"
OPENING = "Opening_interest"


class ScheduleRow(NamedTuple):
    """A row of the Schedule sheet. `row` is None once the loan is repaid."""

    at: int
    number: int | None
    date: date
    stretches: Sequence[Stretch]
    row: Row | None


class Layout:
    """A `live` layout holds for any amounts and rates. The other kind holds for this loan's."""

    live: bool

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.loan, self.periods = schedule, schedule.loan, schedule.periods
        loan, count = self.loan, len(self.periods.due)
        self.interest_only = count if loan.payment_method == "interest_only" else loan.interest_only
        self.amortizes = self.interest_only < count
        if loan.renewals and loan.is_interest_only:
            self.amortizes = False  # Any later sizing comes from a renewal, and is a value.
        self.rates = Rates(loan)
        self.accrual = Accrual("Accrual", loan, self.periods, self.rates.cell, not self.live)
        self.lines: list[ScheduleRow] = []
        columns = money_columns(schedule)
        self.values = {column.title: column.value for column in columns}
        # The title of the late charges and the lender's other fees, if there are any.
        self.charges = next((each.title for each in columns if each.key == "late_charge"), "")
        self.titles = [*LEAD, *self._money_titles()]
        self.letters = {title: xl_col_to_name(n) for n, title in enumerate(self.titles)}
        self.largest = max(schedule.total_paid, *(row.balance for row in schedule.rows))
        self.largest += loan.escrow * count
        self.width = width_for(max(self.largest, loan.commitment or ZERO))

    def _money_titles(self) -> list[str]:
        return list(self.values)

    @property
    def charging(self) -> list[ScheduleRow]:
        """The lines whose interest the books take up, day by day."""
        return [line for line in self.lines if line.stretches]

    @property
    def look(self) -> str:
        """The style of a value that the formulas start from."""
        return "input" if self.live else "given"

    @property
    def columns(self) -> dict[str, int]:
        return {title: LEAD.get(title, self.width) for title in self.titles}

    def cell(self, title: str, index: int) -> str:
        """A cell of `lines[index]`, as another sheet refers to it."""
        return f"Schedule!{self.letters[title]}{TOP + index}"

    def balance(self, index: int) -> Decimal:
        """The balance after `lines[index]`; -1 is the start."""
        if index < 0:
            return self.loan.principal
        row = self.lines[index].row
        return row.balance if row else ZERO

    def balance_cell(self, index: int) -> str:
        """That balance, as another sheet refers to it. N() reads a blank row as 0."""
        if index < 0:
            return "Loan_amount"
        return f"N({self.cell('Balance', index)})" if self.live else self.cell("Balance", index)

    def column(self, title: str, last: int | None = None, first: int = TOP) -> str:
        """A column of the schedule, whole or between two rows."""
        letter = self.letters[title]
        return f"Schedule!${letter}${first}:${letter}${last or self.lines[-1].at}"
