"""The workbook, the PDF and the journal of all the loans."""

import csv
import io
import re
import subprocess
import sys
from collections import Counter
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from tests import programs
from tests.exports.files import pages, sheets
from tests.exports.libreoffice import printed, recalculated, without_values
from tests.my_loans.company import BULLET, EVEN, LINE, ON, add, load, path

AWKWARD = '=1+1 <b>"Zoë"</b> & 銀行'


def test_the_workbook_has_the_figures_and_its_formulas_give_them_again(company, tmp_path):
    add(company, f"{EVEN}&currency=EUR&fees=900&escrow=50&skip=2024-06-01")
    content = company.get(f"/loans.xlsx?{ON}").content
    stored = sheets(content)
    warehouse = next(row for row in stored["Debt schedule"] if row[8] == "The building")
    assert warehouse[:8] == [
        *("First Bank", 120_000, date(2024, 1, 1), 109_000),
        *("Current", date(2034, 1, 1), 0.06, 1545),
    ]
    dollars, _ = (row for row in stored["Maturities"] if row[0] == "Total")
    assert dollars[1:] == [62_000, 12_000, 52_000, 12_000, 12_000, 49_000, 199_000]
    assert [date(2024, 12, 31), 109_000, 40_000, 50_000, 199_000] in stored["Balances"]
    footnote = openpyxl.load_workbook(io.BytesIO(content))["Footnote"]
    assert (footnote["B9"].value, footnote["B11"].value) == (
        "=ROUND(SUM(B6:B8),2)",
        "=ROUND(SUM(B9:B10),2)",
    )
    assert recalculated({"book": without_values(content)}, tmp_path)["book"] == stored


def test_the_pdf_has_every_table(company):
    text = " ".join(" ".join(pages(company.get(f"/loans.pdf?{ON}").content)).split())
    for expected in (
        "Debt schedule at Dec 31, 2024",
        "Total 50,000.00 180,000.00 31,000.00 199,000.00 62,000.00 137,000.00",
        "Less current portion (62,000.00) 0.00",
        "Total 62,000.00 12,000.00 52,000.00 12,000.00 12,000.00 49,000.00 199,000.00",
        "Jul 2025 (balloon) 51,000.00",
        "a balloon of $50,500.00 on Bridge",
        "No payments are recorded for any loan",
    ):
        assert expected in text


SAMPLE = "sample=true&on=2025-12-31"


def test_the_pdf_keeps_each_date_on_one_line(owner):
    text = "\n".join(pages(owner.get(f"/loans.pdf?{SAMPLE}").content)).replace("\xa0", " ")
    assert " ".join(f"Dec 31, {year}" for year in range(2026, 2031)) in text
    for rest in re.findall(r"\b(?:Mar|Jun|Sep|Oct|Dec)\b(.*)", text):
        assert re.match(r" (\d\d?, )?\d{4}\b", rest)


def test_every_sheet_prints_at_close_to_full_size(owner):
    book = openpyxl.load_workbook(io.BytesIO(owner.get(f"/loans.xlsx?{SAMPLE}").content))
    for sheet in book:
        # In 11-point Calibri a character is 7 pixels wide, at 96 to the inch.
        columns = sheet.column_dimensions.values()
        inches = sum(each.width * (each.max - each.min + 1) for each in columns) * 7 / 96
        paper = 11 if sheet.page_setup.orientation == "landscape" else 8.5
        room = paper - sheet.page_margins.left - sheet.page_margins.right
        assert room / inches > 0.85, sheet.title


@pytest.mark.slow
def test_no_column_is_too_narrow_for_its_figures(company, tmp_path):
    add(company, "principal=999000000000&rate=12&term=10&start=2024-09-30&fees=9000000")
    text = " ".join(pages(printed(company.get(f"/loans.xlsx?{ON}").content, tmp_path)))
    assert "999,000,000,000.00" in text and "12.00%" in text and "##" not in text


def test_typed_text_stays_text_and_each_file_names_a_loan_left_out(owner):
    texts = dict.fromkeys(("name", "lender", "purpose", "collateral"), AWKWARD)
    load(
        owner,
        {"inputs": BULLET, **texts},
        {"name": "On SOFR", "inputs": LINE.replace("prime", "sofr")},
    )
    page, book, pdf = (owner.get(f"/loans{end}?{ON}") for end in ("", ".xlsx", ".pdf"))
    assert AWKWARD in page.text and '<b>"' not in page.html and "<b>&quot;" not in page.html
    cells = [c for s in openpyxl.load_workbook(io.BytesIO(book.content)) for row in s for c in row]
    assert {cell.data_type for cell in cells if "Zoë" in str(cell.value)} == {"s"}
    assert any("“On SOFR” cannot be calculated" in str(cell.value) for cell in cells)
    text = " ".join(pages(pdf.content))
    assert "<b>" in text and "typeface lacks" in text and "“On SOFR” cannot be calculated" in text


def test_one_journal_holds_every_loan_with_its_own_accounts_and_ties_to_the_page(company):
    form = company.get(f"{path('Warehouse')}/facts")
    company.press(form, "Save changes", my_loan="true", account_loan="Mortgage")
    file = company.press(company.get(f"/loans?{ON}"), "Download the entries", format="qbo")
    credits = Counter()
    for line in csv.DictReader(io.StringIO(file.content.decode("utf-8-sig"))):
        assert line["Journal Date"].endswith("2024")
        credits[line["Account Name"]] += Decimal(line["Credits"] or 0) - Decimal(
            line["Debits"] or 0
        )
    assert (credits["Mortgage"], credits["Notes Payable"], credits.total()) == (109_000, 40_000, 0)


@pytest.mark.parametrize("kind", ["beancount", "ledger"])
def test_the_ledgers_accept_the_journal_of_all_the_loans(company, tmp_path, kind):
    add(company, f"{EVEN}&currency=EUR&fees=900")
    options = "accruals=true&fee_amortization=true&current_portion=true&from=2024-01-01"
    file = tmp_path / f"loans.{kind}"
    file.write_bytes(company.get(f"/loans/journal?format={kind}&{options}&to=2024-12-31").content)
    command = [sys.executable, "-m", "beancount.scripts.check", "--no-cache"]
    if kind == "ledger":
        command = [programs.find("hledger") or programs.missing("hledger"), "check", "-f"]
    done = subprocess.run([*command, file], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("/loans.pdf?on=soon", "not a full date"),
        ("/loans.xlsx?on=2001-01-01", "No loan was owed"),
        ("/loans/journal?format=sage", "not one of"),
        ("/loans/journal?from=2040-01-01", "No entry falls on these dates"),
    ],
)
def test_a_file_that_cannot_be_made_says_why(company, address, message):
    page = company.get(address)
    assert page.status == 422 and message in page.text
    assert company.press(page, "Back to the debt schedule").status == 200
