"""How a loan's workbook works, and what in it is a value and not a formula."""

from collections.abc import Iterator
from datetime import date

from calculator.documents.xlsx import TOP
from calculator.exports.workbook.layout import Layout
from calculator.exports.workbook.payment import Payments
from calculator.exports.workbook.rounding import NUDGE
from engine.basics import words

# Past this, a float's 15 digits leave too few below the cent to be sure of every rounding.
_LARGE = 10**9
_LEAP_BUG_ENDS = date(1900, 3, 1)


def workbook_notes(layout: Layout, payments: Payments) -> Iterator[str]:
    loan = layout.loan
    yield (
        "Days, interest, principal, balances, totals and the year-end figures are formulas. The "
        "dates, the counts of periods and the other terms are written as values: to change those, "
        "open the loan and download it again."
    )
    yield from _plan(layout) if layout.live else _record(layout)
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


def _record(layout: Layout) -> Iterator[str]:
    loan = layout.loan
    kinds = {
        "the payments made": loan.as_paid_through,
        "the installments asked for": loan.as_paid_through,
        "draws": loan.draws,
        "extras": "Extra" in layout.letters,
        "late charges paid": "Late charge" in layout.letters,
        "values of the index": loan.resets,
    }
    listed = "".join(f"{kind}, " for kind, has in kinds.items() if has)
    yield (
        f"Figures in blue are values, and so is a plain 0.00. They are {listed}and any other "
        "figure that hangs on how a payment was shared among installments or fees."
    )
    yield (
        "This workbook proves the loan’s figures, and is no model for trying others. If you change "
        "a blue figure, the interest and the balances follow, but the rows, the installments and "
        "any charges stay. For another case, open the loan and change it there."
    )
    if loan.as_paid_through:
        yield (
            "The current portion and the maturities count each installment on its due date, so "
            "they rest on a value: the “Balance if paid when due” on the Fiscal years sheet."
        )


def _floating(layout: Layout) -> Iterator[str]:
    loan = layout.loan
    note = "On the Rate resets sheet, the index is a value and the rate a formula of it."
    if layout.live:
        note += " Type over an index value to try another."
    if loan.reset == "daily":
        note += " A row stands for each day on which the index moves."
    yield note
    if layout.live and loan.reset == "daily" and loan.reset_cap:
        yield (
            "The days on which a capped rate catches up are those of the loan as downloaded. If an "
            "edit makes it need more of them, it waits for the next row."
        )
