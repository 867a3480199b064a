"""The sheets of planned extra payments, and of the installments that a history was to meet."""

from collections.abc import Iterator
from datetime import date

from calculator.documents.xlsx import BLANK, TOP, Book, Cell, figure
from calculator.exports.entries import LATE, MISSED, SKIPPED, TO_COME
from calculator.exports.workbook.layout import Layout
from calculator.exports.workbook.record import Record
from engine import Loan, Schedule, cents
from engine.amortization.schedule import Installment
from engine.amortization.timeline import payments_with
from engine.basics import words

BETWEEN, EVERY = "Between payments", "Every payment"


def write(book: Book, layout: Layout) -> None:
    width, loan = layout.width, layout.loan
    if layout.live and loan.extras:
        columns = {"From": 13, "Amount": width, "First paid with no.": 19}
        columns |= {"Last paid with no.": 19, "Paid": 18}
        book.table("Extra payments", columns, _extras(layout))
    if isinstance(layout, Record) and layout.installments:
        columns = {"No.": 7, "Due": 13, "Installment": width}
        columns |= {"Unused fee": width} if loan.unused_fee else {}
        columns |= {"Status": 12, "Paid in full on": 15, "Left unpaid": width}
        columns |= {"Late charge": width, "Charged on": 13} if loan.late_fee else {}
        book.table("Installments", columns, _installments(layout))


def _extras(layout: Layout) -> Iterator[list[Cell]]:
    for extra in layout.loan.extras:
        when = [Cell("No payment" if extra.every else BETWEEN, "right"), BLANK]
        if indexes := payments_with(extra, layout.periods):
            when = [Cell(indexes.start + 1, "count"), Cell(indexes.stop, "count")]
        once = "Once, then recast" if extra.recast else "Once"
        kind = EVERY if extra.every else once
        amount = Cell(extra.amount, "money input")
        yield [Cell(extra.date, "date"), amount, *when, Cell(kind, "right")]


def _installments(record: Record) -> Iterator[list[Cell]]:
    schedule, loan = record.schedule, record.loan
    for at, due in enumerate(record.installments, TOP):
        status, fee = _status(schedule, due), record.fee(due.number, due.unused_fee)
        paid = status in ("Paid", LATE) and _paid_on(due)
        late = [
            figure(due.late_charge, _late_charge(loan, due, at)),
            Cell(due.late_on or "", "date"),
        ]
        yield [
            Cell(due.number, "count"),
            Cell(due.due, "date"),
            figure(due.amount),
            *([figure(due.unused_fee, fee)] if loan.unused_fee else []),
            Cell(status, "right"),
            Cell(paid or "", "date"),
            BLANK if status == TO_COME else figure(due.unpaid),
            *(late if loan.late_fee else []),
        ]


def _late_charge(loan: Loan, due: Installment, at: int) -> str:
    """The formula of a charge on the whole installment. One on a part of it is a value."""
    fee, asked = loan.late_fee, due.amount + due.unused_fee
    if not fee or not due.late_charge or fee.on(asked) != due.late_charge:
        return ""
    product = f"{f'(C{at}+D{at})' if loan.unused_fee else f'C{at}'}*{words.number(fee.percent)}%"
    charge = f"ROUND({product}*Nudge,2)"
    return f"MAX({charge},{fee.minimum})" if fee.minimum else charge


def _paid_on(due: Installment) -> date | None:
    """Money paid ahead meets an installment before any is applied to it."""
    return min((day for day in (due.met, due.settled) if day), default=None)


def _status(schedule: Schedule, due: Installment) -> str:
    if not due.amount and not due.unused_fee:
        return SKIPPED if due.number in schedule.skipped else "Nothing due"
    if not cents(due.unpaid):
        return LATE if (_paid_on(due) or due.due) > due.due else "Paid"
    if due.met:  # Its own payment came, and went to an older installment.
        return "Met"
    if due.unpaid < due.amount + due.unused_fee:
        return "Part paid"
    return MISSED if due.due < (schedule.loan.as_paid_through or date.min) else TO_COME
