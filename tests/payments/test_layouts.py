"""The same four payments, as people type them and as banks and QuickBooks write them.

The titles are those that open-source importers of these downloads expect. The rows are made up.
"""

import io
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import Workbook

from calculator.payments.edits import written
from calculator.payments.importing import cells
from tests.payments.reading import FOUR, events, read

DAYS = [date(2023, 2, 1), date(2023, 3, 10), date(2023, 3, 29), date(2023, 5, 1)]


def rows(form, others=(), head=(), newest_first=False):
    lines = [form.format(d=day, n=n) for n, day in enumerate(DAYS, 1)]
    lines[2:2] = others
    return "\n".join([*head, *(reversed(lines) if newest_first else lines)])


TYPED = [
    "{d} 5551.03",
    "{d}:5551.03",
    "{d:%m/%d/%Y}\t$5,551.03",
    "{d:%m/%d/%y},5,551.03",
    '{d:%m/%d/%Y},"5,551.03"',
    "{d:%b %d, %Y}  $5,551.03",
    "{d:%B %d, %Y}, 5,551.03",
    "{d:%m/%d/%Y} - $5,551.03",
    "{d:%d-%b-%y} (5,551.03)",
    "{d:%m/%d/%Y} -$5,551.03",
    "{d:%m/%d/%Y} 5,551.03-",
    "{d:%m/%d/%Y} 5,551.03 CR",
    "{d:%d.%m.%Y};5.551,03",
    "{d:%d/%m/%Y} 5 551,03 €",
    "$5,551.03 on {d:%m/%d/%Y}",
    "5551.03\t{d:%m/%d/%Y}",
    "{d:%m/%d/%Y} Payment 5,551.03",
    "{d:%m/%d/%Y} 5,551.03 check 104{n}",
    "{n}\t{d:%m/%d/%Y}\t5,551.03",
    "{d:%Y%m%d},5551.03",
    "{d}T00:00:00,5551.03",
    "{d:%m/%d/%Y}\n$5,551.03",
    "{d:%m/%d/%Y}\nRegular payment\n-$5,551.03",
]


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("form", TYPED)
def test_dates_and_amounts_are_read_however_they_are_typed(form, newest_first):
    assert events(rows(form, newest_first=newest_first)) == FOUR


DOWNLOADS = {
    "two columns and a total": rows('{d:%m/%d/%Y},"5,551.03"', head=["Date,Amount"])
    + '\nTotal,"22,204.12"',
    "unknown titles": rows("{d:%m/%d/%Y};5551.03;1{n}0000.00", head=["Jour;Somme;Reste"]),
    "Chase": rows(
        'DEBIT,{d:%m/%d/%Y},"ORIG CO NAME:FIRST BANK 12 34 56 78 9 TRACE#:0210{n} LOAN",-5551.03,'
        "ACH_DEBIT,2{n}000.00,,",
        [
            'CREDIT,03/15/2023,"STRIPE TRANSFER",5600.00,ACH_CREDIT,9000.00,,',
            'CHECK,03/16/2023,"CHECK 1030  ",-30.00,CHECK_PAID,9000.00,1030,',
        ],
        ["Details,Posting Date,Description,Amount,Type,Balance,Check or Slip #"],
        newest_first=True,
    ),
    "Bank of America": rows(
        '{d:%m/%d/%Y},"FIRST BANK DES:ACH PMT ID:7Y{n}","-5,551.03","17,528.70"',
        ['03/15/2023,"GUSTO DES:PAYROLL","-7,421.60","18,431.79"'],
        [
            "Description,,Summary Amt.",
            'Beginning balance as of 01/01/2023,,"20,979.07"',
            'Total debits,,"-369,906.77"',
            "",
            "Date,Description,Amount,Running Bal.",
            '01/01/2023,Beginning balance as of 01/01/2023,,"20,979.07"',
        ],
    ),
    "Wells Fargo, without titles": rows(
        '"{d:%m/%d/%Y}","-5551.03","*","104{n}","CHECK # 104{n}"',
        [
            '"03/15/2023","-45.00","*","","PURCHASE AUTHORIZED ON 03/14 SHELL"',
            '"03/16/2023","-1500.00","*","1050","CHECK # 1050"',
        ],
    ),
    "Capital One, all positive": rows(
        "1234,{d:%m/%d/%y},5551.03,Debit,FIRST BANK,100.00",
        ["1234,03/15/23,2418.66,Credit,STRIPE PAYOUT,5000.00"],
        [
            "Account Number,Transaction Date,Transaction Amount,Transaction Type,"
            "Transaction Description,Balance"
        ],
    ),
    "U.S. Bank": rows(
        '"{d}","DEBIT","FIRST BANK","Download from usbank.com.","-5551.0300"',
        ['"2023-03-15","CREDIT","DEPOSIT","","250.0000"'],
        ['"Date","Transaction","Name","Memo","Amount"'],
    ),
    "Citi, with one pending": rows(
        "Cleared,{d:%m/%d/%Y},FIRST BANK,5551.03,",
        ["Cleared,03/15/2023,DEPOSIT,,900.00", "Pending,03/30/2023,FIRST BANK,5551.03,"],
        ["Status,Date,Description,Debit,Credit"],
    ),
    "debits with a minus": rows(
        "{d:%m/%d/%Y},FIRST BANK,-5551.03,",
        ["03/15/2023,DEPOSIT,,900.00"],
        ["Date,Description,Debit,Credit"],
    ),
    "QuickBooks Online register": rows(
        '{d:%m/%d/%Y},100{n},First Bank,{d:%B} payment,"$5,551.03",,Reconciled,Check,-Split-',
        ['03/15/2023,,Stripe,,,"$2,000.00",Cleared,Deposit,Income'],
        [
            'Checking - 1234,,,,,,,"Ending Balance: -$15,970.50"',
            "Date,Ref No.,Payee,Memo,Payment,Deposit,Reconciliation Status,Type,Account",
        ],
    ),
    "QuickBooks Desktop report, three accounts": "\n".join(
        [
            ',"Type","Date","Num","Name","Memo","Clr","Split","Amount","Balance"',
            '"Checking",,,,,,,,,',
            rows(',"Check","{d:%m/%d/%Y}","{n}","First Bank",,"X","-SPLIT-",-5551.03,100.00'),
            '"Total Checking",,,,,,,,-22204.12,100.00',
            '"Note Payable",,,,,,,,,',
            rows(',"Check","{d:%m/%d/%Y}","{n}","First Bank",,,"Checking",-29{n}7.70,100.00'),
            '"Interest Expense",,,,,,,,,',
            rows(',"Check","{d:%m/%d/%Y}","{n}","First Bank",,,"Checking",25{n}3.33,100.00'),
        ]
    ),
    "a servicer's history": rows(
        '{d:%m/%d/%Y},PAYMENT,"-$3,000.00","-$2,551.03",$0.00,"-$5,551.03",',
        head=[
            '<!DOCTYPE HTML PUBLIC "-//W3C//DTD HTML 4.0 Transitional//EN">'
            "Date,Description,Principal,Interest,Fees,Total,",
            '01/01/2023,DISBURSEMENT,"$500,000.00",$0.00,$0.00,"$500,000.00",',
        ],
    ),
    "principal and interest, no total": rows(
        "{d:%m/%d/%Y},04/01/2023,3000.00,2551.03,490000.00",
        head=["Effective Date,Due Date,Principal,Interest,Principal Balance"],
    ),
    "each payment in two lines": rows(
        "{d:%m/%d/%Y},Interest Payment,2551.03\n{d:%m/%d/%Y},Principal Payment,3000.00",
        ["03/12/2023,Late Charge Assessed,277.55"],
        ["Date,Description,Amount"],
    ),
    "an escrow column": rows(
        "{d:%m/%d/%Y},6051.03,3000.00,2551.03,500.00", head=["Date,Total,Principal,Interest,Escrow"]
    ),
    "a web page's table": "<table><tr><th>Date<th>Description<th>Amount"
    + rows("<tr><td>{d:%m/%d/%Y}<td>Payment<td>($5,551.03)")
    + "</table>",
    "fixed width": rows(
        "{d:%m/%d/%Y}   Regular payment     5,551.03    49{n},000.00",
        head=["Date         Description           Amount       Balance"],
    ),
    "Web Connect": "OFXHEADER:100\n\n<OFX><BANKACCTFROM><ACCTID>991234</BANKACCTFROM>"
    + rows(
        "<STMTTRN><TRNTYPE>DEBIT<DTPOSTED>{d:%Y%m%d}120000[0:GMT]<TRNAMT>-5551.03<FITID>{n}"
        "<NAME>FIRST BANK &amp; TRUST</STMTTRN>",
        ["<STMTTRN><DTPOSTED>20230315<TRNAMT>-9.99<NAME>SHELL</STMTTRN>"],
    ),
}


@pytest.mark.parametrize("name", DOWNLOADS)
def test_the_loans_payments_are_found_in_a_download(name):
    form = read(DOWNLOADS[name])
    assert (form.refusal, form.question) == ("", None)
    assert (list(map(written, form.new)), form.activity.unread) == (FOUR, [])


def test_a_workbook_and_utf_16_are_read():
    book, file = Workbook(), io.BytesIO()
    for row in [("Date", "Amount"), *((day, 5551.03) for day in DAYS)]:
        book.active.append(row)
    book.save(file)
    for content in (file.getvalue(), DOWNLOADS["Chase"].encode("utf-16")):
        form = read("", upload=SimpleUploadedFile("history", content))
        assert list(map(written, form.new)) == FOUR


def test_dates_that_read_both_ways_are_asked_about_even_if_one_way_is_monthly():
    text = "02/01/2023 5551.03\n03/01/2023 5551.03\n04/01/2023 5551.03"
    form = read(text)
    assert form.new == []
    assert form.question.answers == {
        "mdy": "Month first: Feb 1, 2023 to Apr 1, 2023",
        "dmy": "Day first: Jan 2, 2023 to Jan 4, 2023",
    }
    assert events(text, date_order="dmy")[0] == "2023-01-02:5551.03"


def test_three_decimals_are_asked_about_and_a_thousands_comma_is_not():
    assert read("2023-02-01 5.551").question.answers == {"point": "5.55", "comma": "5,551.00"}
    assert events("2023-02-01 5.551", decimal_mark="comma") == ["2023-02-01:5551"]
    assert events("2023-02-01 5,551") == ["2023-02-01:5551"]


def test_a_running_number_is_not_taken_for_thousands():
    text = "2023-02-01,1,551.03\n2023-03-01,2,551.03\n2023-04-01,3,551.03"
    assert [event[11:] for event in events(text)] == ["551.03"] * 3


@pytest.mark.parametrize("gap", [" ", "\t", ","])
@pytest.mark.parametrize(
    ("day", "amount", "said"),
    [
        ("06/31/2023", "5551.03", "no such date as “06/31/2023”"),
        ("14/06/2023", "5551.03", "“14/06/2023” with the month first"),
        ("Jun 2023", "5551.03", "Jun 2023"),
        ("06/14/2023", "55S1.03", "55S1.03"),
        ("06/14/2023", "", "amount"),
        ("sometime", "5551.03", "sometime"),
    ],
)
def test_a_line_that_cannot_be_read_is_named_and_the_rest_is_kept(day, amount, said, gap):
    lines = ["01/15/2023", "02/16/2023", "03/17/2023"]
    form = read("\n".join([*(f"{each}{gap}5551.03" for each in lines), f"{day}{gap}{amount}"]))
    (unread,) = form.activity.unread
    assert unread.startswith("Line 4: ") and said in unread
    assert len(form.new) == 3


def test_an_amount_that_spills_into_the_next_cell_is_not_read_as_its_thousands():
    form = read("Date,Description,Amount\n2023-02-01,Check 12,5,551.03\n2023-03-01,Check 13,551.03")
    assert "“5,551.03” falls in two cells" in form.activity.unread[0]


@pytest.mark.parametrize(
    "text", ["hello", "Date,Amount", "1,2,3\n4,5,6", "<OFX>", '"', "2023-02-01"]
)
def test_text_without_payments_is_refused(text):
    assert read(text).refusal.startswith("No payments were found.")


def test_the_user_can_name_the_columns():
    text = rows("2023-01-15,{d},9.99,5551.03", head=["A,B,C,D"])
    assert events(text, date_column="1", amount_column="3") == FOUR


def test_three_titled_columns_keep_their_titles_and_order():
    content = "Date,Description,Amount\n02/01/2023,LOAN PMT,-5551.03\n02/09/2023,PAPER,-88.10"
    assert cells.grid(content) == [line.split(",") for line in content.splitlines()]
