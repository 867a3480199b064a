"""LibreOffice, given the formulas and no stored values, arrives at the engine's figures."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import pytest

from engine import Loan, amortize
from engine.terms.loan import CHOICES
from tests.exports.agreement import assert_agrees, assert_recalculates
from tests.exports.files import download, labelled, number, offers, records, sheets, value_rows
from tests.exports.kinds import LINE, MATURED, PAID, PREPAID, PRIME, RENEWED, STATEMENT
from tests.exports.libreoffice import recalculated, without_values
from tests.loans import LOAN_A, LOAN_B, QUERY_A
from tests.seeded import EVERY_FEATURE, seeded_loans

pytestmark = pytest.mark.slow

# Its periods cross a leap day and two new years.
SHORT = Loan(principal="500000", rate="6", term=18, term_unit="months", start="2023-11-30")
# 1,001 × 6% × 30/360 is exactly 5.005, which a float holds a hair too low.
HALF_CENT = replace(SHORT, principal="1001", start="2023-04-01", payment_method="interest_only")
EVENTS = replace(
    SHORT,
    rate_changes=["2024-03-12:7.25", "2024-09-30:5:keep"],
    extras=["2024-02-10:50000", "2024-04-30:1000:every:2024-08-30"],
)
CANADIAN = replace(EVENTS, day_count="periodic/365", compounding="semiannual")
LEASE = replace(SHORT, first_payment=SHORT.start, residual=100000, day_count="30/360")
SEASONAL = replace(
    SHORT,
    payment_method="level",
    skips=["2024-01-01:2024-02-29:yearly"],
    extras=["2024-01-30:900", "2024-06-30:100000:recast"],
)
CAPPED = {"index": "custom", "margin": 2, "reset": 6, "reset_cap": "2,1", "rate_step": "0.125:up"}
# At 1.5 over Prime, every reset leaves it on this floor.
UNMOVED = replace(PRIME, term=2, floor=11, payment=9000, reset=3)
ROUNDINGS = ("down", "per_diem", "whole")


class Case(NamedTuple):
    """The workbook of `loan`, with `typed` put into its cells, should be that of `changed`."""

    loan: Loan
    typed: dict | None = None
    changed: Loan | None = None
    month: int = 12


def at_rate(loan, rate):
    return Case(loan, {"Annual_rate": float(Decimal(rate) / 100)}, replace(loan, rate=rate))


def with_payment(loan, payment):
    return Case(loan, {"Regular_payment": float(payment)}, replace(loan, payment=payment))


def at_margin(loan, margin):
    return Case(loan, {"Margin": float(Decimal(margin) / 100)}, replace(loan, margin=margin))


def short(**terms):
    return Case(replace(SHORT, **terms))


CASES = {
    "example A": Case(LOAN_A),
    "example B, June year end": Case(LOAN_B, month=6),
    **{name: short(day_count=name) for name in CHOICES["day_count"]},
    "balloon": short(amortization=300, payment_method="level"),
    "interest-only payments": short(interest_only=6, payment_method="adjusted"),
    "extras and rate changes": Case(EVENTS),
    "extras and rate changes, 30/360": Case(replace(EVENTS, day_count="30/360")),
    "an extra that ends the loan": short(extras=["2024-06-10:900000"]),
    "fixed principal, sized again": Case(replace(EVENTS, payment_method="fixed_principal")),
    "half cent": Case(HALF_CENT),
    "odd days, rolled": short(first_payment="2024-01-15", odd_days="closing", roll="following"),
    "interest added to the balance": short(payment="1000", escrow="350"),
    "interest carried": short(payment="2500", unpaid_interest="carry"),
    "rounding off": Case(replace(EVENTS, rounding="none")),
    "the largest loan": short(principal="1000000000000", rate="12.34567891"),
    "new rate": at_rate(SHORT, "7.375"),
    "new rate, level, with events": at_rate(replace(EVENTS, payment_method="level"), "9.5"),
    "new rate, fixed principal": at_rate(replace(SHORT, payment_method="fixed_principal"), "4"),
    "new rate of nil": at_rate(SHORT, "0"),
    "new rate that makes a half cent": at_rate(replace(HALF_CENT, rate="5"), "6"),
    "new payment that ends the loan early": with_payment(EVENTS, "60000"),
    "new payment that makes it run on": with_payment(replace(SHORT, payment="90000"), "20000"),
    "new amount": Case(SHORT, {"Loan_amount": 1234.56}, replace(SHORT, principal="1234.56")),
    "new later rate and extra": Case(
        replace(SHORT, rate_changes=["2024-03-12:7"], extras=["2024-02-10:500"]),
        {"Rate changes!B2": 0.09, "Extra payments!B2": 70000},
        replace(SHORT, rate_changes=["2024-03-12:9"], extras=["2024-02-10:70000"]),
    ),
    **{f"rounding {name}": Case(replace(EVENTS, rounding=name)) for name in ROUNDINGS},
    "a day's interest across a new year": short(rounding="per_diem", day_count="actual/actual"),
    "weekly 30/360, split": Case(replace(EVENTS, day_count="30/360", frequency="weekly", term=12)),
    "new rate, Canadian, with odd days": at_rate(
        replace(CANADIAN, payment_method="level", first_payment="2024-02-11"), "4.79"
    ),
    "new residual on a lease": Case(LEASE, {"Residual": 80000}, replace(LEASE, residual=80000)),
    "new rate, seasonal and recast": at_rate(SEASONAL, "8"),
    "skips that carry": Case(replace(SEASONAL, unpaid_interest="carry")),
    "Prime": Case(PRIME),
    # At 1.5 over Prime it stays on this floor throughout, and is never sized again.
    "new margin that leaves the floor": at_margin(
        replace(PRIME, term=2, floor=11, payment=9000), "6"
    ),
    "new index value under a cap": Case(
        replace(SHORT, **CAPPED, index_rates=["2023-01-01:5", "2024-05-30:5.5", "2024-11-30:4"]),
        {"Rate resets!C3": 0.0907},
        replace(SHORT, **CAPPED, index_rates=["2023-01-01:5", "2024-05-30:9.07", "2024-11-30:4"]),
    ),
    **{name: Case(replace(PAID, apply=name)) for name in CHOICES["apply"]},
    "a line of credit": Case(LINE),
    "a line that stays open at zero": short(
        payment_method="interest_only", commitment=600000, fees=2500, extras=["2024-03-10:500000"]
    ),
    "renewed": Case(RENEWED),
    "matured unpaid": Case(MATURED),
    "from a statement, with default interest": Case(STATEMENT),
    "a floating rate that is fixed": Case(replace(PRIME, rate_changes=["2023-03-01:7"])),
    "a recast whose money came late": Case(
        replace(
            PAID,
            extras=["2023-03-01:50000:recast"],
            paid=[*PAID.paid, "2023-03-03:50000:principal"],
        )
    ),
    "new extra with a premium": Case(
        PREPAID, {"Extra payments!B2": 120000}, replace(PREPAID, extras=["2024-06-15:120000"])
    ),
    "a written payment outlasts its resets": Case(UNMOVED),
    "new margin that moves a written payment": at_margin(UNMOVED, "6"),
    "a written payment outlasts an anniversary": Case(replace(UNMOVED, reprice="annual")),
    "new margin that moves it on an anniversary": at_margin(
        replace(UNMOVED, reprice="annual"), "6"
    ),
}
SEEDED = [
    *(
        Case(loan, month=n % 12 + 1)
        for n, loan in enumerate(seeded_loans(24, 1, EVERY_FEATURE, longest=12))
    ),
    *(at_rate(loan, "7.625") for loan in seeded_loans(6, 2, ["rules"], longest=12)),
    # The first of these is a case in which LibreOffice would leave a stretch out of a SUM.
    # A daily rate under a cap has rows only for the days that it needed to catch up as downloaded.
    *(
        Case(loan) if loan.reset == "daily" and loan.reset_cap else at_margin(loan, "2.85")
        for loan in seeded_loans(4, 3, ["floating"], longest=12)
    ),
]
STORED, VALUES = {}, {}
REPRICED = at_rate(replace(PAID, payment="5551.03"), "6.25")
COMPARISON = offers(
    f"name==1%2B1&{QUERY_A}&term_unit=months",
    f"{QUERY_A}&term_unit=months&day_count=actual/365&fees=900",
)


@pytest.fixture(scope="module")
def books(tmp_path_factory, django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        files = {"comparison": without_values(download("xlsx", COMPARISON).content)}
        for key, case in [*CASES.items(), *enumerate(SEEDED), ("repriced", REPRICED)]:
            content = download("xlsx", case.loan, year_end_month=case.month).content
            files[key] = without_values(content, case.typed)
            STORED[key] = sheets(content)
            VALUES[key] = value_rows(content) if case.typed else set()
    return recalculated(files, tmp_path_factory.mktemp("libreoffice"))


def test_the_workbooks_reach_libreoffice_without_their_figures():
    book = sheets(without_values(download("xlsx", LOAN_B).content))
    assert {cell for row in book["Schedule"][1:] for cell in row} <= {""}


@pytest.mark.parametrize("name", CASES)
def test_every_figure_is_the_engines(books, name):
    case = CASES[name]
    assert_agrees(books[name], case.changed or case.loan, case.month, VALUES[name])


@pytest.mark.parametrize("index", range(len(SEEDED)))
def test_seeded_loans_with_every_feature_mixed(books, index):
    case = SEEDED[index]
    assert_agrees(books[index], case.changed or case.loan, case.month, VALUES[index])
    if not case.typed:
        assert_recalculates(STORED[index], books[index])


def test_a_historys_interest_and_balances_follow_its_rate(books):
    rows = records(books["repriced"]["Schedule"])
    found = [(number(row["Interest"]), number(row["Balance"])) for row in rows]
    assert found == [(row.interest, row.balance) for row in amortize(REPRICED.changed).rows]


def test_the_prime_loan_comes_to_its_worked_figures(books):
    payments = [row["Payment"] for row in records(books["Prime"]["Schedule"])]
    assert (payments[0], payments[12], payments[-1]) == (4725.61, 5154.03, 5189.16)
    assert labelled(books["Prime"]["Summary"])["Total interest"] == 58560.07


@pytest.mark.parametrize(
    ("apply", "interest"),
    [
        ("received", [2583.33, 3065.03, 1566.06, 2698.09, 2519.83]),
        ("billed", [2583.33, 2319.48, 2556.15, 2452.53, 2519.82]),
        ("due", [2583.33, 2319.48, 2551.30, 2454.01, 2519.80]),
    ],
)
def test_a_history_comes_to_its_worked_figures(books, apply, interest):
    assert [row["Interest"] for row in records(books[apply]["Schedule"])[:5]] == interest


def test_example_a_comes_to_its_worked_figures(books):
    summary = labelled(books["example A"]["Summary"])
    assert [summary[label] for label in ("Payment", "Last payment", "Total interest")] == [
        5551.03,
        9083.14,
        169655.71,
    ]
    year = records(books["example A"]["Fiscal years"])[0]
    assert (year["Interest expense"], year["Current portion"]) == (29381.09, 39276.86)


@pytest.mark.parametrize("name", ["half cent", "new rate that makes a half cent"])
def test_an_exact_half_cent_rounds_up(books, name):
    assert records(books[name]["Schedule"])[0]["Interest"] == 5.01


def test_the_summary_shows_what_a_change_costs(books):
    before, after = (amortize(replace(SHORT, rate=r)).total_interest for r in ("6", "7.375"))
    summary = labelled(books["new rate"]["Summary"])
    assert number(summary["Change in total interest"]) == after - before


def test_a_comparison_recalculates_to_what_it_stored(books):
    stored = sheets(download("xlsx", COMPARISON).content)
    assert books["comparison"]["Comparison"] == stored["Comparison"]
    assert books["comparison"]["Schedule B"][-1] == pytest.approx(stored["Schedule B"][-1])


def test_a_spreadsheet_opens_the_csv_as_dates_and_numbers(tmp_path):
    opened = recalculated({"B": download("csv", LOAN_B).content}, tmp_path, "csv")["B"]
    (rows,) = opened.values()
    # 100,000 × 8.5% × 91/360
    assert rows[1][:6] == [1, LOAN_B.due_date(1), 91, 8.5, 13724.62, 2148.61]
