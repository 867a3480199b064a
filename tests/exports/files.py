"""Downloads files, and reads them back with libraries other than those that wrote them."""

import io
from decimal import Decimal

import openpyxl
import pypdfium2
from django.test import Client
from python_calamine import CalamineWorkbook

from calculator.loan import links
from engine import Loan


def download(extension, loan, **fields):
    """The response for a `Loan` or a query string."""
    query = links.loan_query(loan) if isinstance(loan, Loan) else loan
    response = Client().get(f"/export.{extension}?{query}&{links.encode(fields.items())}")
    assert response.status_code == 200, response.text
    return response


def offers(*queries):
    return links.encode(("offer", query) for query in queries)


def sheets(content):
    """Each sheet's stored values, as rows."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def value_rows(content):
    """The sheet and index of each fiscal year and maturity that holds a figure with no formula."""
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
    return {
        (name, index)
        for name in ("Fiscal years", "Maturities")
        for index, row in enumerate(book[name].iter_rows(min_row=2, min_col=2, values_only=True))
        if any(isinstance(cell, int | float) for cell in row)
    }


def records(rows):
    """A sheet's rows by column title, without those that show nothing."""
    titles, *rest = rows
    return [dict(zip(titles, row, strict=True)) for row in rest if row[0] != ""]


def labelled(rows):
    """What stands beside each label in the first column."""
    return {row[0]: row[1] for row in rows}


def number(value):
    """A cell's float, as the 15 digits that a spreadsheet shows."""
    return Decimal(f"{value:.15g}")


def pages(content):
    """The text of each page of a PDF."""
    with pypdfium2.PdfDocument(content) as document:
        return [page.get_textpage().get_text_range().replace("\r\n", "\n") for page in document]
