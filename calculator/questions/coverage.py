"""The Coverage tab: each loan year's coverage, and the largest loan that meets it."""

from dataclasses import replace
from datetime import date
from decimal import ROUND_DOWN, Decimal
from typing import NamedTuple, TypedDict

from calculator.loan import links, summary
from calculator.questions.forms import CoverageForm
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import LoanError
from engine.analysis.coverage import CoverageYear
from engine.analysis.revision import as_planned, scaled
from engine.basics import words
from engine.basics.money import CENT, FINE, ONE, ZERO


class YearRow(NamedTuple):
    year: CoverageYear
    ratio: str | None
    is_short: bool


class Results(TypedDict):
    """The context of questions/coverage/_results.html."""

    figures: list[Figure]
    years: list[YearRow]
    short: int
    required: str
    balloon: Decimal
    largest: str
    assumed_after: date | None
    asked: dict[str, str]


def ratio(value: Decimal | None) -> str | None:
    """Rounded down, so that a year which falls short never reads as enough."""
    return None if value is None else f"{value.quantize(CENT, ROUND_DOWN, FINE):f}"


def results(form: CoverageForm) -> Results:
    income, required = form.cleaned_data["income"], form.cleaned_data["coverage"]
    times = f"{words.number(required)}×"
    largest = formatting.money(form.largest, form.loan.currency)
    left_out = form.years[-1].balloon
    rows = [
        YearRow(year, ratio(year.ratio), is_short=year.ratio is not None and year.ratio < required)
        for year in form.years
    ]
    return Results(
        figures=[
            _lowest(form.years),
            Figure("Largest loan", largest, f"that meets {times} in every year"),
        ],
        years=rows,
        short=sum(row.is_short for row in rows),
        required=times,
        balloon=left_out if left_out >= ONE else ZERO,
        largest=_largest_query(form),
        assumed_after=summary.assumed_after(form.schedule),
        asked={"income": words.number(income), "coverage": words.number(required)},
    )


def _lowest(years: list[CoverageYear]) -> Figure:
    rated = [(year.ratio, year.year) for year in years if year.ratio is not None]
    if not rated:
        return Figure("Lowest coverage", "n/a", "nothing is due before maturity")
    lowest, year = min(rated)
    return Figure("Lowest coverage", f"{ratio(lowest)}×", f"in loan year {year}")


def _largest_query(form: CoverageForm) -> str:
    """Without the written payments and opening interest, which `largest_loan` leaves out."""
    sized = tuple(
        change
        for change in form.loan.payment_changes
        if not isinstance(change.payment, Decimal) or not change.payment
    )
    try:
        loan = replace(as_planned(form.loan), payment_changes=sized, opening_interest=None)
        return links.loan_query(replace(scaled(loan, form.largest), payment=None))
    except LoanError:  # Its fees would be more than the loan.
        return ""
