"""Reads what a download is to hold."""

from calculator.books.year_end_form import YearEndForm
from calculator.compare.forms import MAX_NAME, ComparisonForm
from calculator.text.fields import Choice, Form, Typed
from calculator.text.parsing import one_line


class _Named(Form):
    """What to call the file, and to put at its head."""

    name = Typed("Name", one_line, longest=MAX_NAME)
    untitled: str

    @property
    def typed_name(self) -> str:
        return self.cleaned_data["name"] or ""

    @property
    def title(self) -> str:
        return self.typed_name or self.untitled


class ExportForm(YearEndForm, _Named):
    untitled = "Loan schedule"


class ComparisonExportForm(ComparisonForm, _Named):
    untitled = "Loan comparison"
    # Set by a file that cannot show every name, so that the offers can still be told apart.
    lettered = False

    @property
    def names(self) -> list[str]:
        if not self.lettered:
            return super().names
        return [
            f"{offer.typed_name} ({offer.placeholder})" if offer.typed_name else offer.placeholder
            for offer in self.offers
        ]


class CsvForm(ExportForm):
    """A CSV file has one header row, so it holds one table."""

    table = Choice(
        "Table",
        {
            "schedule": "Schedule",
            "years": "Fiscal years",
            "maturities": "Maturities",
            "months": "Month ends",
            "fees": "Fees and points",
            "fees_by_month": "Fees and points by month",
            "cash": "Cash paid",
            "cash_by_month": "Cash paid by month",
        },
        "schedule",
    )
