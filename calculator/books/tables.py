"""The year-end figures as tables, for a page or a file."""

from collections.abc import Iterator, Sequence

from calculator.books.year_end_form import YearEndForm
from calculator.documents.table import Table, TableRow, figure_columns, with_total
from calculator.text import formatting
from engine import Schedule
from engine.basics import words
from engine.books.position import Books
from engine.books.year_end import Closing, maturities, total

TITLES = {
    "interest_paid": "Interest paid",
    "interest_expense": "Interest expense",
    "accrued_interest": "Accrued interest",
    "prepaid_interest": "Prepaid interest",
    "principal_paid": "Principal paid",
    "balance": "Closing balance",
    "current_portion": "Current portion",
    "long_term_portion": "Long-term portion",
}
# A closing's other figures. Each is shown only for a loan that has it.
FEES = {
    "fee_amortization": "Fee amortization",
    "unamortized_fees": "Unamortized fees",
    "carrying_amount": "Carrying amount",
}
CASH = {
    "cash_interest": "Interest paid in cash",
    "capitalized_interest": "Interest capitalized",
    "cash_principal": "Principal paid in cash",
    "late_charges": "Late charges",
    "unused_fees": "Unused fees",
    "accrued_charges": "Accrued charges",
}
ALL_TITLES = TITLES | {"draws": "Draws", "escrow_paid": "Escrow paid"} | FEES | CASH
# What happens during a period, and so can be added up. The others stand at its end.
FLOWS = (
    *("interest_paid", "interest_expense", "principal_paid", "draws", "escrow_paid"),
    *("fee_amortization", "cash_interest", "capitalized_interest", "cash_principal"),
    *("late_charges", "unused_fees"),
)
PORTIONS = ("current_portion", "long_term_portion")
LATER = "Thereafter"
_MONTHLY = (
    *("interest_paid", "interest_expense", "accrued_interest", "prepaid_interest"),
    *("draws", "principal_paid", "balance"),
)
_CHARGES = ("capitalized_interest", "late_charges", "unused_fees")
_OPTIONAL = ("prepaid_interest", "draws", *_CHARGES, "accrued_charges")


def _table(
    name: str, title: str, first: str, closings: Sequence[Closing], fields: Sequence[str]
) -> Table:
    """A row for each closing. `first` is the title of the column of dates."""
    values = {field: [getattr(closing, field) for closing in closings] for field in fields}
    shown = [field for field in fields if field not in _OPTIONAL or any(values[field])]
    rows = [
        TableRow([closing.end, *(values[field][place] for field in shown)])
        for place, closing in enumerate(closings)
    ]
    sums = [total(values[field]) if field in FLOWS else "" for field in shown]
    columns = figure_columns(first, *(ALL_TITLES[field] for field in shown))
    return Table(name, title, columns, with_total(rows, ["Total", *sums]))


def years_table(years: Sequence[Closing]) -> Table:
    return _table("years", "Fiscal years", "Year end", years, (*_MONTHLY, *PORTIONS))


def months_table(months: Sequence[Closing], title: str = "Month-end accruals") -> Table:
    return _table("months", title, "Month end", months, _MONTHLY)


def fees_table(closings: Sequence[Closing], first: str = "Year end") -> Table:
    fields = ["fee_amortization", "unamortized_fees", "balance", "carrying_amount"]
    return _table("fees", "Fees and points", first, closings, fields)


def cash_table(closings: Sequence[Closing], first: str = "Year end") -> Table:
    capitalizes = any(closing.capitalized_interest for closing in closings)
    title = "Cash paid and interest capitalized" if capitalizes else "Cash paid and charges"
    return _table("cash", title, first, closings, list(CASH))


def further_tables(schedule: Schedule, closings: Sequence[Closing], first: str) -> dict[str, Table]:
    """The tables that only some loans need. They stand apart, so the others keep their columns."""
    found = {"fees": fees_table(closings, first)} if schedule.loan.closing_costs else {}
    if any(getattr(closing, name) for closing in closings for name in _CHARGES):
        found["cash"] = cash_table(closings, first)
    return found


def csv_table(form: YearEndForm, kind: str) -> Table:
    """Any one table, by its name in a download's address."""
    name, _, by_month = kind.partition("_by_")
    if name in ("fees", "cash"):
        table = fees_table if name == "fees" else cash_table
        return table(form.months, "Month end") if by_month else table(form.years)
    return months_table(form.months) if kind == "months" else tables(form)[kind]


def maturities_table(years: Sequence[Closing], year: Closing) -> Table:
    rows = [TableRow([due.end or LATER, due.principal]) for due in maturities(years, year)]
    return Table(
        "maturities",
        f"Principal maturing after {words.day(year.end)}",
        figure_columns("Year ending", "Principal due"),
        with_total(rows, ["Total", year.balance]),
    )


def tables(form: YearEndForm) -> dict[str, Table]:
    """All the years, then the chosen one's maturities and months, then any further tables."""
    title = f"Month-end accruals in the year to {words.day(form.year.end)}"
    return {
        "years": years_table(form.years),
        "maturities": maturities_table(form.years, form.year),
        "months": months_table(form.months_of_year, title),
        **further_tables(form.schedule, form.years, "Year end"),
    }


def notes(schedule: Schedule) -> Iterator[str]:
    """How to read this loan's figures."""
    loan = schedule.loan
    yield (
        "Interest expense is on the accrual basis: a year end or month end includes its own day’s "
        "interest, and a payment due on that day counts as made. The current portion is the "
        "principal due in the next twelve months."
    )
    if loan.extras:
        yield (
            "The planned extra payments count as principal due. For the amounts that the note "
            "requires, remove the extras that come after the year end."
        )
    if loan.as_paid_through:
        yield (
            f"The figures follow the payments made through {words.day(loan.as_paid_through)}, and "
            "the plan after that. The current portion includes principal that is past due."
        )
    if known := loan.index and loan.index_known_through:
        yield f"After {words.day(known)}, the figures rest on an assumed index."
    if loan.draws:
        yield "Payments repay the oldest advances first, so later draws are in no maturity."
    if any(row.principal < 0 for row in schedule.rows):
        yield (
            "Interest added to the balance counts as interest paid and as negative principal. "
            "The table of cash paid shows it apart."
        )
    if loan.closing_costs:
        yield (
            "Fees and points are not in the interest expense or the balance. Their own table gives "
            "the amortization to add to the one, and the unamortized fees to take from the other."
        )


def fee_method(books: Books) -> str:
    """How the fees are amortized; blank for a loan without any."""
    loan = books.loan
    if not loan.closing_costs:
        return ""
    lead = (
        f"The {formatting.money(loan.closing_costs, loan.currency)} of fees and points is amortized"
    )
    if books.effective_rate is None:
        return f"{lead} in a straight line over the term."
    opening = " It follows from the opening rate." if loan.index or loan.rate_changes else ""
    extras = " Extra principal writes off its share." if books.fees.is_cut_by_extras else ""
    return (
        f"{lead} by the interest method, at an effective rate of "
        f"{formatting.percent(books.effective_rate)} on the carrying amount.{opening}{extras}"
    )
