"""The formula of the premium on a row's extra principal."""

from bisect import bisect_left
from decimal import Decimal

from calculator.documents.xlsx import TOP
from calculator.exports.workbook.layout import Layout, ScheduleRow
from engine.amortization.premium import loan_year, premium_percent
from engine.basics import words
from engine.conventions.frequency import add_months


def premium(layout: Layout, line: ScheduleRow) -> str:
    """The loan year's percent of the extra, less what is still free in that year."""
    percent = premium_percent(layout.loan, line.date)
    if not percent or "Extra" not in layout.letters:
        return "0"
    prepaid = f"{layout.letters['Extra']}{line.at}"
    if layout.loan.premium_free:
        prepaid = f"MAX(ROUND({prepaid}-{_still_free(layout, line)},8),0)"
    return _percent_of(prepaid, percent)


def _still_free(layout: Layout, line: ScheduleRow) -> str:
    loan, extra = layout.loan, layout.letters["Extra"]
    lent = "Loan_amount"
    if loan.commitment:
        lent = words.number(loan.commitment)
    elif drawn := sum(draw.amount for draw in loan.draws if draw.date <= line.date):
        lent = f"(Loan_amount+{drawn:f})"
    allowance = _percent_of(lent, loan.premium_free)
    year_start = add_months(loan.start, 12 * (loan_year(loan, line.date) - 1))
    first = TOP + bisect_left(layout.lines, year_start, key=lambda each: each.date)
    if first == line.at:
        return allowance
    return f"MAX({allowance}-SUM({extra}{first}:{extra}{line.at - 1}),0)"


def _percent_of(amount: str, percent: Decimal) -> str:
    return f"ROUND({amount}*{words.number(percent)}%*Nudge,2)"
