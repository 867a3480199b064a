"""One small table, through each painter."""

import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.template.loader import render_to_string

from calculator.documents import pdf_table, xlsx_table
from calculator.documents.csv_table import as_csv
from calculator.documents.download import attachment, file_stem
from calculator.documents.html_table import html_table
from calculator.documents.pdf_pages import Pages
from calculator.documents.pdf_text import load_fonts, wrap
from calculator.documents.table import (
    Column,
    Content,
    Difference,
    Percent,
    Table,
    TableRow,
    figure_columns,
    with_total,
)
from calculator.documents.text_table import as_text
from calculator.documents.xlsx import new_book
from tests.exports.files import pages

NAME = "=<b>A&B"
DUE = date(2027, 12, 31)
ROWS = [
    TableRow([NAME, DUE, Percent(Decimal("6.5")), Decimal(1200)], link="/a?b&c"),
    TableRow(["Refund", "", "", Decimal(-200)], small_print={0: "<i>"}),
]
TABLE = Table(
    "loans",
    "Loans",
    [Column("Loan", Content.WORDS), *figure_columns("Due", "Rate", "Balance")],
    with_total(ROWS, ["Total", "", "", Decimal(1000)]),
    note="A note.",
)


def pdf_pages(table):
    document = Pages("", "Test")
    pdf_table.draw(document, table)
    return pages(document.finish())


def worksheet(table):
    file = io.BytesIO()
    with new_book(file, "Test") as book:
        xlsx_table.draw(book.page("Test", xlsx_table.column_widths([table])), table)
    return openpyxl.load_workbook(file)["Test"]


def test_only_a_statement_puts_negative_amounts_in_parentheses():
    assert TABLE.written(Decimal(-1200)) == "-1,200.00"
    assert TABLE._replace(statement=True).written(Decimal(-1200)) == "(1,200.00)"


def test_a_difference_has_its_sign():
    assert [TABLE.written(Difference(Decimal(n))) for n in (5, -5, 0)] == ["+5.00", "-5.00", "–"]


def test_csv_has_plain_values_and_no_total():
    assert as_csv(TABLE) == (
        "Loan,Due,Rate,Balance\r\n=<b>A&B,2027-12-31,6.5,1200.00\r\nRefund,,,-200.00\r\n"
    )


def test_text_is_aligned():
    assert as_text(TABLE).splitlines() == [
        "   Loan           Due  Rate   Balance",
        "-------  ------------  ----  --------",
        "=<b>A&B  Dec 31, 2027  6.5%  1,200.00",
        " Refund                       -200.00",
        "-------  ------------  ----  --------",
        "  Total                      1,000.00",
    ]


def test_html_escapes_text_and_marks_the_total():
    html = render_to_string("documents/_table.html", {"table": html_table(TABLE)})
    assert '<a href="/a?b&amp;c"><bdi>=&lt;b&gt;A&amp;B</bdi></a></th><td>Dec 31, 2027</td>' in html
    assert "&lt;i&gt;" in html and "A note." in html
    assert '<tr class="total"><th scope="row"><bdi>Total</bdi>' in html


def test_a_worksheet_has_typed_cells_and_a_formula_for_the_total():
    sheet = worksheet(TABLE)
    name, due, rate, balance = sheet[4]
    assert (name.value, name.data_type) == (NAME, "s")
    assert (due.value.date(), rate.value, balance.value) == (DUE, 0.065, 1200)
    assert sheet["D6"].value == "=ROUND(SUM(D4:D5),2)"


def test_a_total_that_is_not_its_columns_sum_stays_a_value():
    table = TABLE._replace(rows=with_total(ROWS, ["A month", "", "", Decimal(400)]))
    assert worksheet(table)["D6"].value == 400


def test_a_pdf_has_every_row():
    (page,) = pdf_pages(TABLE)
    for line in (f"{NAME} Dec 31, 2027 6.5% 1,200.00", "<i>", "Total 1,000.00", "A note."):
        assert line in page


@pytest.mark.parametrize("count", range(36, 44))
def test_a_total_is_never_alone_on_a_page(count):
    rows = [TableRow(["Loan", DUE, "", Decimal(1)])] * count
    last = pdf_pages(TABLE._replace(rows=with_total(rows, ["Total", "", "", Decimal(count)])))[-1]
    assert f"Loan Dec 31, 2027 1.00\nTotal {count}.00" in last and "Loan Due Rate Balance" in last


@pytest.mark.parametrize("count", [3, 7, 12])
@pytest.mark.parametrize("space", [" ", "\N{NO-BREAK SPACE}"])
def test_no_date_wraps_however_many_columns_share_the_page(count, space):
    day = "Dec 31, 2027".replace(" ", space)
    columns = [Column(f"Balance {day}", Content.MIXED)] * count
    row = TableRow([f"from {day} on"] * count, small_print={1: f"until {day}"})
    text = "\n".join(pdf_pages(Table("wide", "Wide", columns, [row])))
    assert text.replace(space, " ").count("Dec 31, 2027") == 2 * count + 1


@pytest.mark.parametrize("figure", ["Dec 31, 2027", "Jul 2025", "CHF 1,000.00", "(Mar 1, 2026),"])
def test_a_paragraph_never_breaks_inside_a_date_or_an_amount(figure):
    load_fonts()
    for room in range(70, 200, 3):
        assert any(figure in line for line in wrap(f"It is all due by {figure} or so", room, 9))


def test_a_download_takes_its_type_from_its_name():
    response = attachment(file_stem('Zoë / "Main" St.', 50) + ".pdf", b"")
    assert response["Content-Type"] == "application/pdf"
    assert response["Content-Disposition"] == "attachment; filename*=utf-8''Zo%C3%AB-Main-St.pdf"
