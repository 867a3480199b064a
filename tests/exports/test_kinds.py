"""Floating rates, histories, draws and skips, in each kind of file."""

import csv
import io
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import openpyxl
import pypdfium2
import pytest

from calculator.cli import main
from calculator.exports import tables
from calculator.exports.notes import credits, schedule_notes
from calculator.loan import links
from engine import amortize, cents
from engine.conventions.indexes import History
from tests.exports.files import download, offers, pages, records, sheets
from tests.exports.kinds import BEHIND, LINE, PAID, PRIME, RENEWED
from tests.loans import LOAN_A
from tests.seeded import EVERY_FEATURE, seeded_loans

pytestmark = pytest.mark.django_db
RELEASED = ["Number", "Date", "Days", "Rate", "Payment", "Interest", "Principal", "Balance"]


def lines(loan):
    return list(csv.DictReader(io.StringIO(tables.schedule_csv(amortize(loan)))))


def said(loan):
    return " ".join(" ".join(pages(download("pdf", loan).content)).split())


def opened(loan):
    return openpyxl.load_workbook(io.BytesIO(download("xlsx", loan).content))


@pytest.mark.parametrize(
    "terms",
    [{"rounding": "down"}, {"residual": 900}, {"day_count": "periodic/365"}, {"commitment": 10**6}],
)
def test_a_rule_that_needs_no_column_adds_none(terms):
    assert list(lines(replace(LOAN_A, **terms))[0]) == RELEASED


def test_a_floating_row_has_its_index_and_where_that_comes_from():
    rows = {row["Date"]: row for row in lines(PRIME)}
    assert list(rows["2022-02-15"]) == [*RELEASED, "Index", "Margin", "Index source"]
    shown = ("Rate", "Index", "Margin", "Index source")
    assert [rows["2022-02-15"][title] for title in shown] == ["5", "3.25", "1.5", "Published"]
    assert [rows["2025-07-15"][title] for title in shown] == ["9", "7.5", "1.5", "Assumed"]


def test_a_rate_is_fixed_then_published_then_the_users_own_then_assumed():
    own = ["2022-05-01:4", "2022-06-01:6"]
    loan = replace(PRIME, rate=3, first_reset="2022-03-01", reset=1, index_rates=own)
    sources = [row["Index source"] for row in lines(loan)[:6]]
    assert sources == ["Fixed", "Published", "Published", "Your value", "Your value", "Assumed"]
    assert "stay at 6%, so the rows from Jul 15, 2022" in next(schedule_notes(amortize(loan)))


def test_a_history_says_what_became_of_each_installment():
    rows = lines(BEHIND)[:5]
    assert [row["Status"] for row in rows] == [
        "Paid",
        "Part paid",
        "Paid late",
        "Missed",
        "To come",
    ]
    assert [rows[3][t] for t in ("Date", "Payment", "Balance")] == [
        "2023-05-01",
        "0.00",
        "492391.66",
    ]
    # Three installments were late: 5% of 5,551.03 is 277.55.
    assert Decimal(rows[4]["Late charge"]) == 3 * Decimal("277.55")


def test_a_line_of_credit_has_its_draws_and_fee():
    draw, first = lines(LINE)[:2]
    assert (draw["Number"], draw["Draw"], draw["Balance"]) == ("", "200000.00", "200000.00")
    assert Decimal(first["Unused fee"]) == cents(Decimal(1_000_000 * 10 + 800_000 * 21) / 144_000)


def test_every_csv_carries_its_balance_from_line_to_line():
    for loan in seeded_loans(60, 5, EVERY_FEATURE):
        schedule, rows = amortize(loan), lines(loan)
        kept = [row for row in rows if row.get("Status") != "Missed"]
        assert [Decimal(row["Interest"]) for row in kept] == [
            cents(r.interest) for r in schedule.rows
        ]
        balance, slack = loan.principal, Decimal("0.02") if loan.rounding == "none" else 0
        for row in rows:
            draw, principal, extra = (
                Decimal(row.get(t, 0)) for t in ("Draw", "Principal", "Extra")
            )
            assert abs(balance + draw - principal - extra - Decimal(row["Balance"])) <= slack
            balance = Decimal(row["Balance"])


def test_every_pdf_has_its_rows_and_totals():
    for loan in seeded_loans(8, 6, EVERY_FEATURE, longest=12):
        schedule, text = amortize(loan), said(loan)
        for amount in (schedule.total_interest, *(row.balance for row in schedule.rows)):
            assert f"{cents(amount):,}" in text


def test_a_floating_pdf_lists_its_resets_and_says_what_is_assumed():
    text = said(PRIME)
    assert "Jan 15, 2022 Jan 15, 2022 3.25% 1.5% 5% Published Floor" in text
    assert "used through Jun 30, 2025. The index is then assumed to stay at 7.5%" in text


def test_a_pdf_sums_up_resets_that_are_too_many_to_list():
    values = [(date(2022, 1, 15) + timedelta(n), 4 + n % 2) for n in range(401)]
    loan = replace(PRIME, term=2, index="custom", index_rates=values, index_through=None)
    response = download("pdf", loan)
    assert "The rate is set 401 times, from 5.5% to 6.5%" in " ".join(pages(response.content))


def test_a_wide_schedule_gets_pages_on_their_side():
    loan = replace(LINE, escrow=300, late_fee="5:10", paid=["2024-03-20:900"])
    with pypdfium2.PdfDocument(download("pdf", loan).content) as document:
        sideways = [page.get_width() > page.get_height() for page in document]
    assert any(sideways) and not sideways[0] and not sideways[-1]


def test_sofr_comes_with_its_publishers_notice():
    history = History.of({date(2022, 1, 3): Decimal("0.05")}, date(2025, 6, 30))
    source, notice = credits([replace(PRIME, index="sofr", index_history=history)] * 2)
    assert "Bank of New York" in source and "Terms of Use" in notice


def test_the_command_prints_a_history_with_what_was_owed(capsys):
    flags = [f"--{name}={value}" for name, value in links.loan_fields(BEHIND)]
    assert main(["schedule", *flags]) == 0
    out = capsys.readouterr().out
    assert "principal $492,391.66" in out
    assert [line.split()[-1] for line in out.splitlines() if "May 1, 2023  " in line] == ["Missed"]


def test_with_rounding_off_each_file_says_that_a_row_can_miss_by_a_cent(capsys):
    loan = replace(LOAN_A, rounding="none")
    main(["schedule", *(f"--{name}={value}" for name, value in links.loan_fields(loan))])
    summary = " ".join(str(row[0]) for row in sheets(download("xlsx", loan).content)["Summary"])
    for text in (capsys.readouterr().out, said(loan), summary):
        assert "A row can be off by a cent" in " ".join(text.split())


def test_a_resets_formula_reads_as_index_plus_margin_over_the_floor():
    assert opened(PRIME)["Rate resets"]["E2"].value == "=ROUND(MAX(C2+D2,Rate_floor),12)"


def test_a_payment_mades_interest_is_balance_times_rate_times_days():
    book = opened(PAID)
    assert book["Schedule"]["F3"].value == "=Accrual!I3"
    assert [cell.value for cell in book["Accrual"][3][3:]] == [
        "=C3-B3",
        "=D3/360",
        "=Schedule!H2",
        "=Annual_rate",
        "=F3*G3*E3",
        "=ROUND(H3*Nudge,2)",
    ]


def test_interest_charged_is_always_a_formula_and_every_value_is_blue():
    for loan in [BEHIND, LINE, RENEWED, *seeded_loans(7, 7, ["history"], longest=12)]:
        book = opened(loan)
        assert any("Figures in blue are values" in str(cell.value) for cell in book["Summary"]["A"])
        columns = {title.value: cells for title, *cells in book["Schedule"].iter_cols()}
        charged = columns.get("Interest charged", columns["Interest"])
        assert all(cell.data_type == "f" or cell.value == 0 for cell in charged)
        for sheet in book.worksheets[1:]:
            for cell in (cell for row in sheet for cell in row):
                if cell.data_type == "n" and cell.value and "." in cell.number_format:
                    assert cell.font.color.rgb == "FF0000FF", (sheet.title, cell.coordinate)


def test_a_comparison_has_each_offers_own_columns_and_assumptions():
    query = offers(*map(links.loan_query, (PRIME, BEHIND, LINE)))
    book = sheets(download("xlsx", query).content)
    assert records(book["Schedule A"])[0]["Index"] == 0.0325
    assert records(book["Schedule B"])[3]["Status"] == "Missed"
    assert records(book["Schedule C"])[0]["No."] == "Draw"
    assert any("assumed to stay at 7.5%" in str(row[0]) for row in book["Comparison"])
    assert "assumed to stay at 7.5%" in said(query)
