"""The first sheet: the terms, the cells to change, the totals and what is not a formula."""

from math import ceil

from calculator.books import tables
from calculator.documents.xlsx import Book, Cell, Sheet, money, rate
from calculator.exports.forms import ExportForm
from calculator.exports.notes import credits, loan_notes, schedule_notes
from calculator.exports.workbook.layout import OPENING, PREMIUM, Layout
from calculator.exports.workbook.notes import workbook_notes
from calculator.exports.workbook.payment import FIRST, Payments
from calculator.exports.workbook.rates import floating_terms
from calculator.exports.workbook.rounding import NUDGE, tidied
from calculator.exports.workbook.year_end import YearEnds
from calculator.loan import wording
from calculator.loan.columns import charges_name
from engine import apr
from engine.basics.money import ZERO

_WIDTHS = (30, 30, 36)


def write(book: Book, payments: Payments, years: YearEnds, form: ExportForm, link: str) -> None:
    layout = payments.layout
    sheet, schedule = book.page("Summary", _WIDTHS), layout.schedule
    sheet.paragraph(form.title, "title", scale=1.6)
    sheet.link("Open this loan in Banker’s Year", link)
    live = "Change these, and the workbook follows"
    sheet.heading(live if layout.live else "Terms that the formulas use")
    named = _inputs(book, sheet, layout, payments)
    sheet.heading("Results")
    _results(sheet, layout)
    sheet.heading("Other terms")
    for label, cell in _fixed_terms(layout, named).items():
        _line(sheet, label, cell)
    if found := [*loan_notes(schedule), *schedule_notes(schedule)]:
        sheet.heading("About the loan as downloaded")
        for note in found:
            sheet.paragraph(note)
    sheet.heading("How this workbook works")
    for note in (*workbook_notes(payments, years), *tables.notes(schedule)):
        sheet.paragraph(note)
    for note in credits([layout.loan]):
        sheet.paragraph(note, "muted")


def _line(sheet: Sheet, label: str, cell: Cell, note: str = "") -> None:
    words_in = len(cell.value) if isinstance(cell.value, str) else 0
    cells = [Cell(label, "top"), cell._replace(style=f"{cell.style} right wrap")]
    sheet.add([*cells, Cell(note, "note")], ceil(words_in / (_WIDTHS[1] - 3)))


def _inputs(book: Book, sheet: Sheet, layout: Layout, payments: Payments) -> set[str]:
    """Write the named cells, and give their labels."""
    loan, labels = layout.loan, set()

    def add(name: str, label: str, cell: Cell, note: str) -> None:
        least, most, message = 0, 10**18, "Type an amount of 0 or more."
        if cell.style == "rate":
            least, most = -1 if name in ("Margin", "Index_floor") else 0, 1
            message = f"Type a rate from {least:.0%} to 100%."
        limits = {"validate": "decimal", "criteria": "between", "minimum": least, "maximum": most}
        sheet.raw.data_validation(sheet.row, 1, sheet.row, 1, limits | {"error_message": message})
        look = layout.look if layout.live or not cell.formula else "text"
        _line(sheet, label, cell._replace(style=f"{cell.style} {look}"), note)
        book.raw.define_name(name, f"=Summary!$B${sheet.row}")
        labels.add(label)

    advanced = f"{loan.currency}, before the draws" if loan.draws else loan.currency
    add("Loan_amount", "Loan amount", money(loan.principal), advanced)
    if loan.opening_interest:
        add(OPENING, "Opening interest", money(loan.opening_interest), "accrued by the start date")
    if not loan.floats_from_start:
        until = "a year, until it first changes" if layout.rates.dates else "a year"
        add("Annual_rate", "Rate", rate(loan.rate), until)
    for name, label, percent, note in floating_terms(loan):
        add(name, label, rate(percent), note)
    if loan.residual:
        add("Residual", "Residual", money(loan.residual), "left for the last payment")
    if payments.has_first:
        source = "sized by formula; type over it to set it" if layout.live else "sized by formula"
        label = (
            "Principal in each payment" if loan.payment_method == "fixed_principal" else "Payment"
        )
        add(FIRST, label, payments.first(), "as in the note" if loan.payment else source)
    if loan.escrow:
        add("Escrow_amount", "Escrow", money(loan.escrow), "with each payment")
    if loan.unused_fee:
        add("Commitment", "Commitment", money(loan.commitment or ZERO), "the limit on the balance")
        add("Unused_fee_rate", "Unused fee", rate(loan.unused_fee), "a year, on the rest of it")
    book.raw.define_name("Nudge", f"=1+{NUDGE}")
    return labels


def _results(sheet: Sheet, layout: Layout) -> None:
    schedule, loan, column = layout.schedule, layout.loan, layout.column

    def add(label: str, cell: Cell, note: str = "") -> str:
        _line(sheet, label, cell, note)
        return f"B{sheet.row}"

    def summed(*titles: str) -> str:
        return tidied(loan, f"SUM({','.join(column(t) for t in titles if t in layout.letters)})")

    count = Cell(len(schedule.payments), "count", f'COUNTIF({column("No.")},">0")')
    if schedule.skipped or not layout.live:
        paying = f'COUNTIFS({column("No.")},">0",{column("Payment")},">0")'
        count = Cell(sum(1 for row in schedule.payments if row.payment), "count", paying)
    add("Payments", count, "made and to come" if loan.as_paid_through else "")
    last = f"INDEX({column('Payment')},COUNT({column('Date')}))"
    unpaid = "not paid: what would clear the loan" if schedule.is_overdue else ""
    add("Last payment", money(schedule.final_payment, last), unpaid)
    add("Last payment date", Cell(schedule.rows[-1].date, "date", f"MAX({column('Date')})"))
    interest = add("Total interest", money(schedule.total_interest, summed("Interest")))
    parts = [interest]
    parts.append(add("Total principal", money(loan.advances, summed("Principal", "Extra"))))
    names = {layout.charges: charges_name(loan), "Unused fee": "Unused fees"}
    if charged := [title for title in names if title in layout.letters]:
        label = " and ".join(names[title] for title in charged).capitalize()
        parts.append(add(label, money(schedule.total_charges, summed(*charged))))
    holds = "principal, interest and charges" if charged else "principal and interest"
    add("Total of payments", money(schedule.total_paid, tidied(loan, "+".join(parts))), holds)
    if PREMIUM in layout.letters:
        premiums = money(schedule.total_premium, f"ROUND(SUM({column(PREMIUM)}),2)")
        add("Prepayment premiums", premiums, "on top of the total of payments")
    fixed = "a value: it does not follow the cells"
    if layout.live:
        was = add("Total interest as downloaded", money(schedule.total_interest), fixed)
        add("Change in total interest", money(ZERO, f"ROUND({interest}-{was},2)"))
    if (yearly := apr(schedule)) is not None:
        add("APR as downloaded", rate(yearly)._replace(style="apr"), fixed)


def _fixed_terms(layout: Layout, named: set[str]) -> dict[str, Cell]:
    """The terms that have no named cell, which would go stale if one were changed."""
    loan = layout.loan
    said = wording.main_terms(loan) | wording.other_terms(loan)
    for label in ("Amount", "Rate", *named, *(["Payment in the note"] if layout.live else [])):
        said.pop(label, None)
    typed = {
        "Start date": Cell(loan.start, "date"),
        "First payment": Cell(loan.first_payment or "", "date"),
        "Maturity": Cell(loan.maturity or "", "date"),
        "Interest-only payments": Cell(loan.interest_only, "count"),
        "Fees": money(loan.fees),
        "Points": rate(loan.points),
        "Rate changes": Cell("On their own sheet"),
    }
    if layout.live:
        typed["Extra payments"] = Cell("On their own sheet")
    return {label: typed.get(label, Cell(text)) for label, text in said.items()}
