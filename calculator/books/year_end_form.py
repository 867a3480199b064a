"""Reads a loan, the month in which its borrower's year ends, and one of those years."""

import re
from datetime import date
from functools import cached_property
from typing import Any

from calculator.loan import links
from calculator.loan.form.form import LoanForm
from calculator.text import parsing
from calculator.text.fields import Choice, Typed
from engine import LoanError
from engine.basics import words
from engine.basics.values import LAST_YEAR
from engine.books.position import Books, month_end
from engine.books.year_end import (
    DECEMBER,
    Closing,
    books_to_year_end,
    closings,
    fiscal_year,
    year_closings,
)

_OPTIONS = {str(number): name for number, name in enumerate(words.MONTH_NAMES, 1)}
_ALIASES = {
    alias.lower(): number
    for number, name in _OPTIONS.items()
    for alias in (name, name[:3], number.zfill(2))
}


def _year(text: str) -> int:
    if match := re.fullmatch(r"(?:fy ?)?([1-9]\d{3})", parsing.tidy(text).lower(), re.ASCII):
        return int(match[1])
    raise ValueError(f"{words.quoted(text)} is not a year. Type one like 2025.")


class YearEndForm(LoanForm):
    """Once valid, it holds `month`, the loan's `years` and the chosen `year`."""

    year_end_month = Choice(
        "Fiscal year ends in",
        _OPTIONS,
        str(DECEMBER),
        help="On the last day of this month.",
        aliases=_ALIASES,
    )
    fiscal_year = Typed(
        "Year to show in detail",
        _year,
        help="The calendar year in which the fiscal year ends.",
        placeholder="the last one ended",
    )
    # With it, a blank `fiscal_year` is the last year ended by that day; without, the first.
    today: date | None = None
    month: int
    years: list[Closing]
    year: Closing

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        if hasattr(self, "schedule") and not self.errors:
            self.month = int(cleaned["year_end_month"] or DECEMBER)
            self.years = year_closings(self.books, self.month)
            ended = [year.end.year for year in self.years if self.today and year.end < self.today]
            try:
                year = cleaned.get("fiscal_year") or max(ended, default=None)
                self.year = fiscal_year(self.years, year)
            except LoanError as error:
                self.reject(error)
        return cleaned

    @cached_property
    def books(self) -> Books:
        """A loan that matured unpaid is followed to today, or to the year that is asked for."""
        year = min(self.cleaned_data.get("fiscal_year") or 1, LAST_YEAR)
        asked = date(year, self.month, 1)
        return books_to_year_end(self.schedule, self.month, max(asked, self.today or asked))

    @cached_property
    def months(self) -> list[Closing]:
        return closings(self.books, self.books.month_ends())

    @property
    def months_of_year(self) -> list[Closing]:
        """The chosen year's months, without working out the others."""
        before = month_end(self.year.end, -12)
        ends = self.books.month_ends(month_end(before, 1), self.year.end)
        return closings(self.books, ends, after=before)

    @property
    def years_query(self) -> str:
        """The query string of the loan and its year-end month."""
        month = [] if self.month == DECEMBER else [("year_end_month", str(self.month))]
        return links.encode([*links.loan_fields(self.loan), *month])

    @property
    def query(self) -> str:
        year = self.cleaned_data["fiscal_year"]
        return f"{self.years_query}&fiscal_year={year}" if year else self.years_query
