"""The Books tab's year-end figures."""

from typing import NamedTuple, TypedDict

from django.utils.safestring import SafeString

from calculator.books import notes, tables
from calculator.books.year_end_form import YearEndForm
from calculator.documents.html_table import HtmlTable, data_cells, html_table
from calculator.documents.table import Table
from calculator.loan.columns import charges_name
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine.basics import words
from engine.books.year_end import DECEMBER, Closing


class YearRow(NamedTuple):
    """A row of the fiscal years. `change` has the fields that choose its year."""

    label: str
    change: str
    is_chosen: bool
    cells: SafeString


class YearEndFigures(TypedDict):
    """The context of books/_figures.html."""

    year: Closing
    announcement: str
    figures: list[Figure]
    totals: list[Figure]
    notes: list[str]
    tables: dict[str, HtmlTable]
    year_rows: list[YearRow]
    asked: dict[str, int | None]


def results(form: YearEndForm) -> YearEndFigures:
    found = tables.tables(form)
    years = found["years"]
    # The template writes the years' own rows, since each is a link that carries the loan.
    found["years"] = years._replace(rows=[row for row in years.rows if row.is_total])
    expense = _figure(form, "interest_expense", "for the year, accrual basis")
    accrued = _figure(form, "accrued_interest", "owed at the year end")
    balance = _figure(form, "balance", "principal owed at the year end")
    return {
        "year": form.year,
        "announcement": f"Year to {words.day(form.year.end)}. Interest expense {expense.value}. "
        f"Closing balance {balance.value}.",
        "figures": [expense, accrued, balance],
        "totals": _totals(form),
        "notes": list(notes.notes(form.schedule)),
        "tables": {name: html_table(table, "books") for name, table in found.items()},
        "year_rows": _year_rows(form, years),
        "asked": {
            "year_end_month": None if form.month == DECEMBER else form.month,
            "fiscal_year": form.year.end.year,
        },
    }


def _year_rows(form: YearEndForm, years: Table) -> list[YearRow]:
    return [
        YearRow(
            label=words.day(closing.end),
            change=f"year_end_month={form.month}&fiscal_year={closing.end.year}",
            is_chosen=closing.end == form.year.end,
            cells=data_cells(years, row),
        )
        for closing, row in zip(form.years, years.rows, strict=False)
    ]


def _figure(form: YearEndForm, field: str, note: str) -> Figure:
    amount = formatting.money(getattr(form.year, field), form.loan.currency)
    title = charges_name(form.loan) if field == "late_charges" else tables.ALL_TITLES[field]
    return Figure(title, amount, note)


def _totals(form: YearEndForm) -> list[Figure]:
    shown = {
        "interest_paid": "in the year",
        "capitalized_interest": "of that, added to the balance",
        "prepaid_interest": "paid ahead",
        "draws": "in the year",
        "principal_paid": "in the year",
        "current_portion": "due within twelve months",
        "long_term_portion": "due after that",
        "late_charges": "in the year",
        "unused_fees": "for the year, accrual basis",
        "extinguishment_loss": "for paying early",
    }
    always = ("interest_paid", "principal_paid", *tables.PORTIONS)
    figures = [
        _figure(form, field, note)
        for field, note in shown.items()
        if field in always or getattr(form.year, field)
    ]
    if form.loan.closing_costs:
        rate = form.books.effective_rate
        how = "in a straight line" if rate is None else f"at {formatting.percent(rate)} effective"
        figures.append(_figure(form, "fee_amortization", how))
        figures.append(_figure(form, "carrying_amount", "less unamortized fees"))
    if form.year.fee_asset:
        figures.append(_figure(form, "fee_asset", "unamortized, beyond the balance"))
    return figures
