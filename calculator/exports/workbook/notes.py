"""How a loan's workbook works, and what in it is a value and not a formula."""

from collections.abc import Iterator
from datetime import date

from calculator.documents.xlsx import TOP
from calculator.exports.workbook.layout import Layout
from calculator.exports.workbook.payment import Payments
from calculator.exports.workbook.rounding import NUDGE
from calculator.exports.workbook.year_end import YearEnds
from engine.basics import words

# Past this, a float's 15 digits leave too few below the cent to be sure of every rounding.
_LARGE = 10**9
_LEAP_BUG_ENDS = date(1900, 3, 1)


def workbook_notes(payments: Payments, years: YearEnds) -> Iterator[str]:
    layout, loan = payments.layout, payments.loan
    yield (
        "Days, interest, principal, balances, totals and the year-end figures are formulas, except "
        "where they are blue. The dates, the counts of periods and the other terms are written "
        "as values: to change those, open the loan and download it again."
    )
    yield from _plan(layout) if layout.live else _record(layout)
    yield from _books(layout, years)
    yield "The Accrual sheet shows the days, balance and rate behind each row’s interest."
    if loan.resets:
        yield from _floating(layout)
    if loan.rounding == "none":
        yield (
            "Nothing in the schedule is rounded. Its cells show cents and hold about 15 digits, so "
            "the interest and principal that a row shows can miss its payment by a cent."
        )
    else:
        yield (
            f"“Nudge” in a formula is {1 + NUDGE}. A spreadsheet can hold an exact cent or half "
            "cent a hair too low, and this makes it round as it does at the bank. Where even that "
            "is too close to call, the formula names the right cent until its inputs change."
        )
    if payments.fixed_sums:
        yield (
            f"For the last {words.plural(payments.fixed_sums, 'level payment')} on the Payment "
            "changes sheet, the sum of the discounts is written as a value. Those payments follow "
            "the balance, but not an edit of their own rate."
        )
    if layout.largest >= _LARGE:
        yield (
            "A spreadsheet keeps about 15 digits. With figures this large, a row can be a cent out "
            "once you change a cell, and past ten trillion any figure can."
        )
    if loan.start < _LEAP_BUG_ENDS:
        yield "Excel takes 1900 for a leap year, so it misreads dates before March 1900 by a day."


def _plan(layout: Layout) -> Iterator[str]:
    yield (
        f"The schedule has rows for the whole term, down to row {TOP + len(layout.lines) - 1:,}. "
        "Those after the loan is repaid are blank."
    )
    loan = layout.loan
    if loan.payment_method == "level" and loan.unpaid_interest == "carry" and not loan.payment:
        yield (
            "If a change leaves interest waiting, the payment here is a little higher than the "
            "calculator’s, which allows for waiting interest earning nothing."
        )


def _record(layout: Layout) -> Iterator[str]:
    loan = layout.loan
    kinds = {
        "the payments made": loan.as_paid_through,
        "the installments asked for": loan.as_paid_through,
        "draws": loan.draws,
        "extras": "Extra" in layout.letters,
        "charges paid": layout.charges,
        "payments that were changed": loan.renewals or loan.payment_changes or loan.principal_due,
        "added points": loan.rate_adds,
        "values of the index": loan.resets,
    }
    listed = "".join(f"{kind}, " for kind, has in kinds.items() if has)
    yield (
        f"Figures in blue are values, and so is a plain 0.00. They are {listed}and any other "
        "payment that no formula sizes, or figure that hangs on how a payment was shared among "
        "installments or fees."
    )
    yield (
        "This workbook proves the loan’s figures, and is no model for trying others. If you change "
        "a blue figure, the interest and the balances follow, but the rows, the installments and "
        "any charges stay. For another case, open the loan and change it there."
    )


def _books(layout: Layout, years: YearEnds) -> Iterator[str]:
    if years.has_values:
        yield (
            "The current portion and the maturities follow the contract as it stood at each year "
            "end, without later extras, payments made, draws, renewals or index values. Where the "
            "later rows cannot give them, they are values, and do not follow a changed cell."
        )
    if not all(years.form.books.follows_rows(month.end) for month in years.form.months):
        yield (
            "A month that closed while a payment was late keeps its interest as it stood then. "
            "Its “Expense to date” on the Month ends sheet can be a value."
        )
    if layout.schedule.is_overdue:
        yield (
            "The schedule’s last row was not paid, so the books leave it out. From the maturity "
            "on, the “Expense to date” on the Month ends sheet is a value, with nothing more paid."
        )
    if names := [table.title for table in years.further]:
        yield f"These tables hold values, and only their totals are formulas: {'; '.join(names)}."


def _floating(layout: Layout) -> Iterator[str]:
    loan = layout.loan
    note = "On the Rate resets sheet, the index is a value and the rate a formula of it."
    if layout.live:
        note += " Type over an index value to try another."
    if loan.reset == "daily":
        note += " A row stands for each day on which the index moves."
    yield note
    if layout.live and loan.reset != "daily" and loan.reprice != "keep" and not loan.payment:
        yield (
            "A payment that you type over is sized again at the next reset, even if the rate "
            "stays. To keep it until the rate moves, enter it in the calculator and download again."
        )
    if layout.live and loan.reset == "daily" and loan.reset_cap:
        yield (
            "The days on which a capped rate catches up are those of the loan as downloaded. If an "
            "edit makes it need more of them, it waits for the next row."
        )
