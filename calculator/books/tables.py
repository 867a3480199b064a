"""The year-end figures as tables, for a page or a file."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from calculator.books.notes import fee_method
from calculator.books.notes import notes as notes
from calculator.books.year_end_form import YearEndForm
from calculator.documents.table import Table, TableRow, figure_columns, with_total
from calculator.loan.columns import charges_name
from engine import Loan, Schedule
from engine.basics import words
from engine.basics.money import ZERO, exact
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
    "fee_asset": "Fees held as an asset",
}
LOSS = {
    "premiums_paid": "Prepayment premiums",
    "fees_written_off": "Fees written off",
    "extinguishment_loss": "Loss on extinguishment",
}
CASH = {
    "cash_interest": "Interest paid in cash",
    "capitalized_interest": "Interest capitalized",
    "cash_principal": "Principal paid in cash",
    "late_charges": "Late charges",
    "unused_fees": "Unused fees",
    "accrued_charges": "Accrued charges",
}
ALL_TITLES = TITLES | {"draws": "Draws", "escrow_paid": "Escrow paid"} | FEES | CASH | LOSS
# What happens during a period, and so can be added up. The others stand at its end.
FLOWS = (
    *("interest_paid", "interest_expense", "principal_paid", "draws", "escrow_paid"),
    *("fee_amortization", "cash_interest", "capitalized_interest", "cash_principal"),
    *("late_charges", "unused_fees", *LOSS),
)
PORTIONS = ("current_portion", "long_term_portion")
LATER = "Thereafter"
_MONTHLY = (
    *("interest_paid", "interest_expense", "accrued_interest", "prepaid_interest"),
    *("draws", "principal_paid", "balance"),
)
_CHARGES = ("capitalized_interest", "late_charges", "unused_fees")
_OPTIONAL = ("prepaid_interest", "draws", *_CHARGES, "accrued_charges", "fee_asset", *LOSS)


class FeesOff(NamedTuple):
    """What the unamortized fees take off each portion of the debt. The rest is an asset."""

    fees_off_long_term: Decimal
    fees_off_current: Decimal


@exact
def fees_off(closing: Closing) -> FeesOff:
    long_term = min(closing.unamortized_fees, closing.long_term_portion)
    return FeesOff(long_term, closing.unamortized_fees - long_term - closing.fee_asset)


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
    fields = ["fee_amortization", "fees_written_off", "unamortized_fees", "balance"]
    fields += ["carrying_amount", "fee_asset"]
    return _table("fees", "Fees and points", first, closings, fields)


def cash_table(loan: Loan, closings: Sequence[Closing], first: str = "Year end") -> Table:
    capitalizes = any(closing.capitalized_interest for closing in closings)
    title = "Cash paid and interest capitalized" if capitalizes else "Cash paid and charges"
    table = _table("cash", title, first, closings, [*CASH, "premiums_paid"])
    names = {CASH["late_charges"]: charges_name(loan)}
    return table._replace(columns=figure_columns(*(names.get(t, t) for t in table.titles)))


def loss_table(closings: Sequence[Closing], first: str = "Year end") -> Table:
    """Only the periods that have a loss."""
    losses = [closing for closing in closings if closing.extinguishment_loss]
    return _table("loss", "Loss on extinguishment", first, losses, list(LOSS))._replace(
        intro="A premium for paying early, and the fees that a payoff writes off, are a loss of "
        "their period (ASC 470-50-40-2). They are not in interest expense or fee amortization."
    )


@exact
def balance_sheet_table(year: Closing) -> Table:
    off = fees_off(year)
    portions = {
        "Current portion": (year.current_portion, off.fees_off_current),
        "Long-term debt": (year.long_term_portion, off.fees_off_long_term),
    }
    rows = [
        TableRow([name, owed, ZERO - fees, owed - fees]) for name, (owed, fees) in portions.items()
    ]
    note = "Unamortized fees come off long-term debt, and any excess off the current portion."
    if year.fee_asset:
        note += f" The {words.amount(year.fee_asset)} beyond the balance is an asset (ASU 2015-15)."
    return Table(
        "balance_sheet",
        f"On the balance sheet at {words.day(year.end)}",
        figure_columns("Debt", "Principal", "Less fees", "Net"),
        with_total(rows, ["Total", year.balance, ZERO - total(off), year.carrying_amount]),
        note=note,
        statement=True,
    )


def further_tables(schedule: Schedule, closings: Sequence[Closing], first: str) -> dict[str, Table]:
    """The tables that only some loans need. They stand apart, so the others keep their columns."""
    found = {"fees": fees_table(closings, first)} if schedule.loan.closing_costs else {}
    if any(closing.extinguishment_loss for closing in closings):
        found["loss"] = loss_table(closings, first)
    if any(getattr(closing, name) for closing in closings for name in _CHARGES):
        found["cash"] = cash_table(schedule.loan, closings, first)
    return found


def csv_table(form: YearEndForm, kind: str) -> Table:
    """Any one table, by its name in a download's address."""
    name, _, by_month = kind.partition("_by_")
    if name in ("fees", "cash"):
        closings, first = (form.months, "Month end") if by_month else (form.years, "Year end")
        if name == "fees":
            return fees_table(closings, first)
        return cash_table(form.loan, closings, first)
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
    found = {
        "years": years_table(form.years),
        "maturities": maturities_table(form.years, form.year),
        "months": months_table(form.months_of_year, title),
        **further_tables(form.schedule, form.years, "Year end"),
    }
    if "fees" in found:
        found["fees"] = found["fees"]._replace(intro=fee_method(form.books))
    if form.year.unamortized_fees:
        found["balance_sheet"] = balance_sheet_table(form.year)
    return found
