"""Schedules as banks and people save them, read into lines."""

from datetime import date, datetime
from decimal import Decimal

import pytest

from calculator.check.reading.schedule import Sheet
from calculator.check.reading.tables import SCHEDULE
from calculator.tabular import dates, loan_titles, numbers, uploads
from calculator.tabular.limits import Unreadable, Unsettled
from tests import lenders
from tests.lenders import TITLES, bank_rows, cells, delimited, european, with_totals
from tests.loans import DATA

ROWS = bank_rows()
LETTERHEAD = [["Example State Bank"], ["100 Main Street, Suite 2"], ["Amount", "250,000.00"], []]
TWO_LINES = [["Pmt", "Due", "Total", "", "", "Ending"], ["No.", "Date", "Payment", *TITLES[3:]]]


def read(content, **choices):
    data = content if isinstance(content, bytes) else content.encode()
    return Sheet(uploads.read(data, SCHEDULE).text).read(**choices)


def payments(lines):
    return [(x.date, x.payment, x.interest, x.principal, x.balance) for x in lines if x.interest]


def aligned(rows):
    return "\n".join("".join(cell.rjust(14) for cell in row) for row in rows)


def html(rows):
    body = "".join(f"<tr><td>{'&nbsp;</td><td>'.join(row)}</td></tr>" for row in rows)
    return f"<html><body><h1>Your loan</h1><table>{body}</table></body></html>"


PLAIN = delimited([TITLES, *cells()])
EUROS = delimited([TITLES, *cells(day="%d.%m.%Y", money=lambda v: f"{european(v)} €")], ";")
TEXTS = {
    "commas": PLAIN,
    "tabs": delimited([TITLES, *cells()], "\t"),
    "pipes": "\n".join(f"| {' | '.join(row)} |" for row in [TITLES, ["---"] * 6, *cells()]),
    "semicolons and decimal commas": EUROS,
    "windows-1252": EUROS.encode("cp1252"),
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.encode("utf-16"),
    "utf-16 with no mark": PLAIN.encode("utf-16-be"),
    "carriage returns": PLAIN.replace("\r\n", "\r"),
    "letterhead and totals": delimited([*LETTERHEAD, TITLES, *with_totals(ROWS)]),
    "page headers": delimited([TITLES, *cells()[:20], ["Page 1 of 2"], TITLES, *cells()[20:]]),
    "two-line titles": delimited([*TWO_LINES, *cells()]),
    "usual names": delimited([["#", "Pmt Date", "Amount", "Int.", "Prin.", "End Bal"], *cells()]),
    "foreign names": delimited(
        [["Nr", "Datum", "Rate", "Zinsen", "Tilgung", "Restschuld"], *cells(money=european)], ";"
    ),
    "no titles": delimited(cells()),
    "columns reversed": delimited(row[::-1] for row in [TITLES, *cells()]),
    "newest first": delimited([TITLES, *cells()[::-1]]),
    "extra columns": delimited(
        [[*TITLES, "Cumulative Interest", "Note"], *([*row, "99.00", "due"] for row in cells())]
    ),
    "dollar signs": delimited([TITLES, *cells(money="$ {:,.2f}".format)]),
    "parentheses": delimited([TITLES, *cells(money="(${:,.2f})".format)]),
    "two-digit years": delimited([TITLES, *cells(day="%m/%d/%y")]),
    "day first": delimited([TITLES, *cells(day="%d/%m/%y")]),
    "named months": delimited([TITLES, *cells(day="%d-%b-%y")]),
    "times": delimited([TITLES, *cells(day="%Y-%m-%d 00:00:00")]),
    "serial dates": delimited(
        [TITLES, *([r[0], (r.date - date(1899, 12, 30)).days, *r[2:]] for r in ROWS)]
    ),
    "aligned with spaces": aligned([*LETTERHEAD, ["", *TITLES[1:]], *with_totals(ROWS)]),
    "copied from a PDF": "\n".join(
        ["Pmt No. Payment Date Payment Interest Principal Ending Balance"]
        + [" ".join(row) for row in cells(day="%b %d, %Y", money="$ {:,.2f}".format)]
    ),
    "copied with totals": "\n".join(" ".join(r).strip() for r in [TITLES[1:], *with_totals(ROWS)]),
    "a cell on each line": "\n".join(cell for row in [TITLES, *cells()] for cell in row),
    "a web page": html([TITLES, *with_totals(ROWS)]),
}
FILES = {
    "xlsx": lambda: lenders.workbook(
        Terms=[["Amount", 250_000], ["Rate", 0.0725]],
        Schedule=[*LETTERHEAD, TITLES, *ROWS, ["Total", None, 1, 2, 3]],
    ),
    "xlsx of text": lambda: lenders.workbook(Sheet=[TITLES, *cells(money=european)]),
    "xls": (DATA / "lender-schedule.xls").read_bytes,
    "pdf": lambda: lenders.pdf(TWO_LINES, with_totals(ROWS)),
    "pdf in Courier": lambda: lenders.pdf([["", *TITLES[1:]]], with_totals(ROWS), "Courier"),
    "pdf on its side": lambda: lenders.pdf([TITLES], cells(day="%d %b %Y"), sideways=True),
    "pdf with an empty column": lambda: lenders.pdf(
        [[*TITLES[1:5], "Extra", "Balance"]], [[*row[1:5], "", row[5]] for row in cells()]
    ),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_is_read_in_every_spelling(name):
    assert payments(read(TEXTS[name])) == [row[1:] for row in ROWS]


@pytest.mark.parametrize("name", FILES)
def test_workbooks_and_pdfs_are_read(name):
    assert payments(read(FILES[name]())) == [row[1:] for row in ROWS]


def test_the_opening_row_is_kept_and_the_totals_are_counted():
    sheet = Sheet(TEXTS["letterhead and totals"])
    first = sheet.read()[0]
    assert (first.date, first.balance, sheet.table.totals) == (lenders.START, 250_000, 5)


def test_a_lone_balance_column_is_seen_to_be_the_opening_balance():
    rows = [[r.date, r.balance + r.principal, r.interest, r.principal] for r in ROWS]
    first = read(delimited([["Date", "Balance", "Interest", "Principal"], *rows]))[0]
    assert (first.opening, first.balance) == (250_000, None)


def test_a_workbook_holds_its_rates_as_fractions():
    book = lenders.workbook(Sheet=[[*TITLES, "Rate"], *([*row, 0.0725] for row in ROWS)])
    assert {line.rate for line in read(book)} == {Decimal("7.25")}


def test_another_sheet_with_a_schedule_is_mentioned():
    stamped = [[row[0], datetime(*row.date.timetuple()[:3]), *row[2:]] for row in ROWS]
    upload = uploads.read(
        lenders.workbook(Bank=[TITLES, *stamped], Mine=[TITLES, *stamped]), SCHEDULE
    )
    assert (upload.sheet, upload.others) == ("Bank", ("Mine",))


@pytest.mark.parametrize(
    ("title", "role"),
    [
        ("Due Date", "date"),
        ("Pmt #", "number"),
        ("Interest Rate", "rate"),
        ("Interest Paid", "interest"),
        ("Interest YTD", "ignore"),
        ("Principal Balance", "balance"),
        ("Beginning Principal", "opening"),
        ("Additional Principal", "extra"),
        ("P&I", "payment"),
        ("Taxes & Insurance", "escrow"),
        ("loan_balance_amount", "balance"),
        ("EndingBalance", "balance"),
    ],
)
def test_columns_are_known_by_their_usual_names(title, role):
    assert loan_titles.roles(title)[0] == role


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        ("$1,234.56", "point", "1234.56"),
        ("-$ 1,234.56", "point", "-1234.56"),
        ("1,234.56-", "point", "-1234.56"),
        ("1\N{NARROW NO-BREAK SPACE}234,56 €", "comma", "1234.56"),
        ("CHF 1’234.56", "point", "1234.56"),
        ("₹12,34,567.00", "point", "1234567"),
        ("-3.6E-11", "point", "-0.000000000036"),
        ("1,234.56", "comma", None),
        ("12,34.56", "point", None),
        ("1.234.56", "point", None),
    ],
)
def test_figures_are_read_under_their_columns_mark(cell, mark, value):
    assert numbers.read(numbers.clean(cell), mark) == (value and Decimal(value))


@pytest.mark.parametrize("months", [1, 3, 6])
@pytest.mark.parametrize(("pattern", "order"), [("%m/%d/%Y", "mdy"), ("%d/%m/%Y", "dmy")])
def test_day_order_is_settled_by_even_spacing_when_no_day_is_past_12(months, pattern, order):
    assert dates.settle([row[1] for row in cells(bank_rows(8, months), pattern)]) == order


def test_yearly_dates_that_read_both_ways_are_asked_about():
    column = ["03/05/2024", "03/05/2025", "03/05/2026"]
    with pytest.raises(Unsettled, match="Mar 5, 2024 or May 3, 2024"):
        dates.settle(column)
    assert dates.settle(column, expected=[date(2023, 5, 3)]) == "dmy"


def test_two_digit_years_run_on_into_the_next_century():
    assert [day.year for day in dates.column(["1/1/79", "1/1/80"], "mdy")] == [2079, 2080]


def test_a_decimal_mark_that_no_cell_settles_is_asked_about():
    text = "Payment;Interest;Balance\n2.100;1.100;9.000\n2.100;1.000;7.900"
    with pytest.raises(Unsettled, match=r"2\.1 or 2100"):
        read(text)
    assert read(text, mark="comma")[0].balance == 9000


def test_untitled_interest_and_principal_with_no_balance_are_asked_about():
    with pytest.raises(Unsettled, match="which column is interest"):
        read(delimited(row[:5] for row in cells()))


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        (3, "1,4O2.11", "Line 6: “1,4O2.11” in the “Interest” column is not an amount"),
        (3, "1.402,11", "Line 6: “1.402,11” in the “Interest” column is not an amount"),
        (1, "02/30/2024", "Line 6: “02/30/2024” in the “Date” column is not a date"),
    ],
)
def test_a_cell_that_cannot_be_read_is_named_and_never_skipped(column, cell, message):
    rows = cells()
    rows[4][column] = cell
    with pytest.raises(Unreadable, match=message):
        read(delimited([TITLES, *rows]))


def test_a_copied_row_that_lacks_a_figure_is_not_guessed_at():
    rows = cells()
    del rows[4][3]
    with pytest.raises(Unreadable, match="Line 6"):
        read("\n".join(" ".join(row) for row in [TITLES, *rows]))


def test_thousands_that_are_not_quoted_in_a_csv_are_explained():
    with pytest.raises(Unreadable, match="commas"):
        read("\n".join(",".join(row) for row in [TITLES, *cells()]))


def test_an_unclosed_quotation_mark_does_not_swallow_rows():
    text = delimited([TITLES, *ROWS]).replace("\n5,", '\n"5,')
    with pytest.raises(Unreadable, match="Line 6 opens a quotation mark"):
        read(text)
