import re
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from datetime import date

import pytest
from django.http import QueryDict

from calculator.books.journals import posting
from calculator.books.journals.files import Source, download
from calculator.books.journals.forms import OptionsForm
from engine import LoanError, amortize
from engine.books.year_end import books_to_year_end, year_closings, year_ends
from tests.books.readers import READERS, entries, hledger, texts
from tests.loans import LOAN_A
from tests.seeded import EVERY_FEATURE, seeded_loans

EVERYTHING = "accruals=true&fee_amortization=true&current_portion=true"
FEBRUARY = "from=2023-02-01&to=2023-02-28"
A = Source("", amortize(LOAN_A), {})


def file(query, *sources):
    form = OptionsForm(QueryDict(query))
    assert form.is_valid(), form.errors
    return download(form, sources or [A])


@pytest.fixture(scope="module")
def seeded():
    """A third share each loan account, and a quarter are in euros."""
    return [
        Source(
            f"Loan {n}",
            amortize(replace(loan, points=n % 2, currency="USD" if n % 4 else "EUR")),
            {"account_loan": f"90{n % 3}", "account_interest": "437"},
        )
        for n, loan in enumerate(seeded_loans(30, seed=5, longest=8))
    ]


# 500,000 × 6% × 31 ÷ 360 is 2,583.33, of a payment of 5,551.03.
@pytest.mark.parametrize(
    ("kind", "lines"),
    [
        (
            "qbo",
            [
                "Journal No.,Journal Date,Account Name,Debits,Credits,Description",
                "230201P1,02/01/2023,Notes Payable,2967.70,,Payment 1",
                "230201P1,02/01/2023,Interest Expense,2583.33,,Payment 1",
                "230201P1,02/01/2023,Checking,,5551.03,Payment 1",
            ],
        ),
        (
            "xero",
            [
                "*Narration,*Date,Description,*AccountCode,*TaxRate,*Amount",
                "Payment 1 (230201P1),01 Feb 2023,Payment 1,437,Tax Exempt,2583.33",
                "Payment 1 (230201P1),01 Feb 2023,Payment 1,900,Tax Exempt,-2583.33",
            ],
        ),
        (
            "iif",
            [
                "!TRNS|TRNSID|TRNSTYPE|DATE|ACCNT|CLASS|AMOUNT|DOCNUM|MEMO",
                "!SPL|SPLID|TRNSTYPE|DATE|ACCNT|CLASS|AMOUNT|DOCNUM|MEMO",
                "!ENDTRNS",
                "TRNS||GENERAL JOURNAL|02/01/2023|Notes Payable||2967.70|230201P1|Payment 1",
                "SPL||GENERAL JOURNAL|02/01/2023|Interest Expense||2583.33|230201P1|Payment 1",
                "SPL||GENERAL JOURNAL|02/01/2023|Checking||-5551.03|230201P1|Payment 1",
                "ENDTRNS",
            ],
        ),
    ],
)
def test_a_vendors_layout(kind, lines):
    expected = "".join(f"{line}\r\n" for line in lines).replace("|", "\t")
    mark = "[A-Z]{3}" if kind == "iif" else "-[A-Z]{6}"
    written = file(f"format={kind}&{FEBRUARY}").content.decode()
    assert re.fullmatch(re.escape(expected).replace("230201P1", f"230201P1{mark}"), written)


def numbers(kind, *sources, dates="to=2023-06-30"):
    text = file(f"format={kind}&{dates}&{EVERYTHING}", *sources).content.decode()
    return set(re.findall(r"\b\d{6}[A-Z]\d+-?[A-Z]*", text))


@pytest.mark.parametrize("kind", ["qbo", "iif", "xero", "ledger"])
def test_two_loans_share_no_number_and_a_loan_keeps_its_own(kind):
    other, twin = Source("", amortize(replace(LOAN_A, principal=80_000)), {}), A._replace(name="B")
    own, others, twins = (numbers(kind, source) for source in (A, other, twin))
    assert own and not own & others and not own & twins
    assert numbers(kind, A, other, twin) == own | others | twins
    paid = [f"2023-{month:02}-01:5551.03" for month in range(2, 10)]
    later = replace(LOAN_A, paid=paid, late_fee="5:10", renewals=["2033-01-01:2034-01-01"])
    assert numbers(kind, Source("", amortize(later), {})) == own


@pytest.mark.parametrize(("kind", "longest"), [("qbo", 21), ("iif", 11)])
def test_copies_of_a_loan_in_one_file_get_numbers_that_differ_and_fit(kind, longest):
    found = numbers(kind, *[A] * 120, dates="from=2023-02-01&to=2023-02-01")
    # Each has a reversal and a payment.
    assert len(found) == 240 and max(map(len, found)) <= longest


@pytest.mark.parametrize("kind", ["beancount", "ledger"])
@pytest.mark.parametrize("dates", ["", "&from=2015-03-17&to=2027-08-09"])
def test_the_ledgers_accept_loans_that_change_mature_unpaid_or_began_earlier(kind, dates):
    loans = list(seeded_loans(14, seed=21, longest=4, features=EVERY_FEATURE))
    loans.append(replace(LOAN_A, term=1, fees=900, paid_through="2024-03-15"))
    loans.append(replace(LOAN_A, start="2024-05-17", opening_interest="270.11"))
    sources = [Source(f"Loan {n}", amortize(loan), {}) for n, loan in enumerate(loans)]
    assert entries(kind, file(f"format={kind}&{EVERYTHING}{dates}", *sources).content)


@pytest.mark.parametrize("kind", READERS)
@pytest.mark.parametrize("style", ["full", "bank_feed"])
def test_a_file_of_many_loans_posts_each_years_expense(seeded, kind, style):
    content = file(f"format={kind}&entry_style={style}&{EVERYTHING}", *seeded).content
    posted, expected = Counter(), Counter()
    for day, memo, lines in entries(kind, content):
        name = memo.rpartition(" - ")[2]
        posted[name, day.year] += sum(x for account, x in lines if account.endswith("437"))
    # A loan that matured unpaid accrues through the file's last year.
    last = max(year_ends(source.schedule)[-1].end for source in seeded)
    for source in seeded:
        for year in year_closings(books_to_year_end(source.schedule, day=last)):
            expected[source.name, year.end.year] = year.interest_expense
    assert posted == expected


@pytest.mark.parametrize("query", [EVERYTHING, f"{EVERYTHING}&from=2012-03-17&to=2023-08-09", ""])
def test_bean_check_and_hledger_accept_the_files_and_catch_a_cent(seeded, tmp_path, query):
    def bean_check(text):
        (path := tmp_path / "loans.beancount").write_text(text, "utf-8")
        command = [sys.executable, "-m", "beancount.scripts.check", "--no-cache", path]
        return subprocess.run(command, capture_output=True, text=True, timeout=60)

    def hledger_check(text):
        return hledger(text, "check", "--strict", "ordereddates")

    for kind, check, asserted in [
        ("beancount", bean_check, r"(balance Liabilities:\S+  -\d+\.\d)(\d)"),
        ("ledger", hledger_check, r"(Liabilities:\S+  0.00 USD = -\d+\.\d)(\d)"),
    ]:
        (text,) = texts(file(f"format={kind}&{query}", *seeded).content)
        done = check(text)
        assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
        wrong, changed = re.subn(asserted, lambda m: f"{m[1]}{int(m[2]) ^ 1}", text, count=1)
        assert changed and check(wrong).returncode != 0


@pytest.mark.parametrize("kind", ["beancount", "ledger"])
@pytest.mark.parametrize(
    "accounts",
    [
        {"account_loan": "Debt", "account_current": "Debt:Current"},
        {"account_loan": "Debt", "account_current": "liabilities:Debt"},
        {"account_fees": "Expenses:Financing", "account_interest": "Financing"},
    ],
)
def test_the_assertions_hold_when_accounts_are_shared_or_nested(kind, accounts):
    source = Source("", amortize(replace(LOAN_A, fees=900)), accounts)
    assert entries(kind, file(f"format={kind}&{EVERYTHING}&to=2024-03-05", source).content)


@pytest.mark.parametrize(("kind", "most"), [("qbo", 1000), ("xero", 300)])
def test_a_file_past_its_limit_is_split_between_entries(kind, most):
    weekly = Source("", amortize(replace(LOAN_A, frequency="weekly")), {})
    found = file(f"format={kind}&entry_style=full", weekly)
    assert found.name == "loan-journal-2023-01-01-to-2032-12-19.zip"
    *full, last = [text.count("\r\n") for text in texts(found.content)]
    assert full and all(most - 3 < rows <= most for rows in full) and last <= most
    memos = [memo for _, memo, _ in entries(kind, found.content)]
    assert memos == ["Loan received", *(f"Payment {n}" for n in range(1, 521))]


def test_currencies_never_share_a_vendors_file():
    euros = Source("Lyon", amortize(replace(LOAN_A, currency="EUR")), {})
    found = texts(file(f"format=iif&{FEBRUARY}", A, euros).content)
    assert ["Lyon" in text for text in found] == [True, False]


NAMES = ['=1+1;=HYPERLINK("x")', 'a\tb\r\nSPL "c", d\\', "Café 北京 | ; #x", "\u2028  ＂；"]


@pytest.mark.parametrize("kind", READERS)
def test_a_loans_name_stays_text(kind):
    content = file(f"format={kind}&to=2023-02-01", *(A._replace(name=n) for n in NAMES)).content
    memos = [memo for _, memo, _ in entries(kind, content) if memo.startswith("Payment 1 - ")]
    assert len(memos) == len(NAMES) and ";" not in "".join(memos)
    assert ("Cafe ??" if kind == "iif" else "Café 北京") in memos[2]


@pytest.mark.parametrize(
    ("kind", "typed", "written"),
    [
        ("qbo", 'Loans:Müller, "B"', 'Loans:Müller, "B"'),
        ("iif", "Owner’s Loan, Inc.", "Owner's Loan, Inc."),
        ("xero", "2700 - Loan", "2700"),
        ("beancount", "notes payable: SBA 7(a)", "Liabilities:Notes-payable:SBA-7-a"),
        ("beancount", "liabilities:été:北京:--", "Liabilities:Été:X-北京:X"),
        ("ledger", "(x)  ; = 5\n@", "Liabilities:(x) , = 5 @"),
        ("ledger", "liabilities:loans", "liabilities:loans"),
    ],
)
def test_an_accounts_name_stays_text(kind, typed, written):
    source = A._replace(accounts={"account_loan": typed})
    *_, (day, _, lines) = entries(kind, file(f"format={kind}&{FEBRUARY}", source).content)
    assert day == date(2023, 2, 1) and written in dict(lines)


@pytest.mark.parametrize(
    ("kind", "typed", "message"),
    [
        ("qbo", "=SUM(A1)", "for a formula"),
        ("qbo", "a; @b", "for a formula"),
        ("iif", "-2+3", "for a formula"),
        ("iif", "Prêt", "cannot hold the “ê”"),
        ("iif", "a;b", "cannot hold the “;”"),
        ("xero", "Notes Payable", "takes an account’s code"),
        ("xero", "+1", "takes an account’s code"),
    ],
)
def test_a_name_that_would_be_misread_is_refused(kind, typed, message):
    with pytest.raises(LoanError, match=f"account_loan: In “Van”: .*{message}"):
        file(f"format={kind}", A, Source("Van", A.schedule, {"account_loan": typed}))


def test_no_entries_and_too_many_are_explained(monkeypatch):
    with pytest.raises(LoanError, match="runs from Jan 1, 2023 to Jan 1, 2033"):
        file("from=2040-01-01")
    with pytest.raises(LoanError, match="all principal"):
        file("format=xero", Source("", amortize(replace(LOAN_A, rate=0)), {}))
    monkeypatch.setattr(posting, "MOST_ENTRIES", 100)
    with pytest.raises(LoanError, match="at most 100 entries"):
        file("")
