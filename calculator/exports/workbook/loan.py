"""A loan's workbook."""

import io

from calculator.documents.xlsx import new_book
from calculator.exports.addresses import Addresses
from calculator.exports.forms import ExportForm
from calculator.exports.workbook import events, plan_rows, record_rows, summary
from calculator.exports.workbook.kind import layout_of
from calculator.exports.workbook.payment import Payments
from calculator.exports.workbook.record import Record
from calculator.exports.workbook.year_end import YearEnds
from engine.basics.money import exact


@exact
def build(form: ExportForm, addresses: Addresses) -> bytes:
    layout = layout_of(form.schedule)
    payments, file = Payments(layout), io.BytesIO()
    year_ends = YearEnds(layout, form)
    with new_book(file, form.title) as book:
        summary.write(book, payments, year_ends, form, addresses.loan(form.loan))
        if isinstance(layout, Record):
            record_rows.write(book, layout, payments)
        else:
            plan_rows.write(book, layout, payments)
        year_ends.write(book)
        layout.accrual.write(book, layout.width)
        if isinstance(layout, Record) and layout.fees:
            layout.unused.write(book, layout.width, "Unused")
        layout.rates.write(book, layout.look)
        events.write(book, layout)
        payments.write(book)
    return file.getvalue()
