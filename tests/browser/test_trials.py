"""Whole jobs, done from the home page by what is visible, in a counted number of steps."""

import csv
from collections import Counter
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import pytest
from dateutil.relativedelta import relativedelta
from playwright.sync_api import expect

from engine.conventions.prime import PRIME
from tests.arithmetic import annuity, half_up, interest
from tests.browser.user import LAPTOP, PHONE, User
from tests.loans import QUERY_A

RATE = "Rate (% a year)"


def months(start, count):
    days = [start + relativedelta(months=n) for n in range(count + 1)]
    return pairwise(days)


def fixed_rows(amount, rate, years, start, year=360):
    """Each payment's date, interest and closing balance, by the standard formula."""
    payment, balance = half_up(annuity(amount, Fraction(rate) / 1200, 12 * years)), Decimal(amount)
    for opened, due in months(start, 12 * years):
        charged = interest(balance, rate, (due - opened).days, year)
        balance += charged - payment
        yield due, charged, balance


@pytest.mark.parametrize("device", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_comparing_two_day_counts_and_sharing_the_result(new_page, device):
    bank, other = (
        sum(charged for _, charged, _ in fixed_rows(750_000, rate, 10, date(2023, 1, 1), year))
        for rate, year in (("6.5", 360), ("6.55", 365))
    )
    verdict = f"365/365 loan is cheaper by ${bank - other:,}, although its rate is higher."
    user = User(new_page, device)
    page = user.page
    page.goto(f"/?{QUERY_A}")  # As the blank page was on Jan 1, 2023.
    user.fill("Loan amount", "750k")
    user.fill(RATE, "6.5")
    user.fill("Start date", "1/1/2023")
    user.press("link", "Compare")
    user.fill(RATE, "6.55", page.get_by_role("group", name="Offer B", exact=True))
    user.press("button", "Share")
    expect(page.get_by_role("button", name="Link copied")).to_be_visible()
    expect(page.get_by_role("region", name="Verdict").get_by_text(verdict)).to_be_in_viewport()
    assert user.steps == 6

    reader = new_page(**device)
    reader.goto(page.evaluate("navigator.clipboard.readText()"))
    expect(reader.get_by_text(verdict)).to_be_in_viewport()
    expect(reader.get_by_role("row", name=f"Total cost {bank:,} {other:,}")).to_be_visible()


@pytest.mark.parametrize("device", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_entering_two_term_sheets_with_fees_then_saving_and_sharing(new_page, device):
    sheets = {
        "Offer A": {"Name": "Bank", RATE: "7.25", "Term": 5, "Amortization": 25},
        "Offer B": {"Name": "Credit union", RATE: "7.35", "Term": 7, "Amortization": 20},
    }
    sheets["Offer A"] |= {
        "Closing fees": 3500,
        "Points (%)": "0.5",
        "Prepayment penalty (%)": "3, 2, 1",
    }
    verdict = "Credit union is cheaper by $15,458.43 over 5 years."
    user = User(new_page, device)
    page = user.page
    user.press("link", "Compare")
    user.fill("Start date", "1/15/2027")
    for offer, terms in sheets.items():
        for label, text in {"Loan amount": "850k", **terms}.items():
            user.fill(label, text, page.get_by_role("group", name=offer, exact=True))
    expect(page.get_by_role("region", name="Verdict").get_by_text(verdict)).to_be_in_viewport()
    user.press("button", "Save")
    expect(page.get_by_role("form", name="Name and note")).to_be_visible()
    user.press("button", "Save")
    user.press("button", "Share")
    assert user.steps == 18

    reader = new_page(**device)
    reader.goto(page.get_by_label("Share link").input_value())
    expect(reader.get_by_text(verdict)).to_be_in_viewport()


def prime_payoff(amount, margin, years, start, today):
    """Interest follows Prime by the day. After a move, the next period's payment is sized anew."""
    changes = dict(zip(PRIME.dates, PRIME.rates, strict=True))

    def rate(day):
        return Fraction(changes[max(each for each in changes if each <= day)] + margin)

    def accrued(balance, first, last):
        days = (first + timedelta(n) for n in range((last - first).days))
        return half_up(Fraction(balance) * sum(map(rate, days)) / 36_000)

    balance, moved = Decimal(amount), True
    for made, (opened, due) in enumerate(months(start, 12 * years)):
        if due > today:
            return balance + accrued(balance, opened, today)
        if moved:
            payment = half_up(annuity(balance, rate(opened) / 1200, 12 * years - made))
        balance += accrued(balance, opened, due) - payment
        moved = any(opened < day <= due for day in changes)
    raise AssertionError("The loan has ended.")


def test_todays_payoff_of_a_prime_plus_loan_from_2022(new_page):
    today = datetime.now(UTC).date()
    owed = f"${prime_payoff(400_000, Decimal('1.5'), 25, date(2022, 3, 15), today):,}"
    user = User(new_page, LAPTOP)
    user.fill("Loan amount", "400,000")
    user.fill("Term", 25)
    user.press("radio", "Floating")
    user.fill("Margin (%)", "1.5")
    user.fill("Start date", "3/15/2022")
    card = user.page.get_by_role("region", name="Today")
    expect(card).to_contain_text(f"To pay it off {owed}")
    expect(card).to_be_in_viewport(ratio=1)
    assert user.steps == 5

    user.press("link", "Payoff")
    quote = user.page.get_by_role("region", name="Quote")
    expect(quote.get_by_role("row", name=f"Total {owed[1:]}")).to_be_in_viewport(ratio=1)


def type_terms(user, amount, rate, years, start):
    user.fill("Loan amount", amount)
    user.fill("Term", years)
    user.fill(RATE, rate)
    user.fill("Start date", f"{start:%m/%d/%Y}")


def add_in_my_loans(user, loans):
    user.press("link", "Saved")
    user.press("link", "Add a loan")
    for number, (lender, terms) in enumerate(loans.items(), 1):
        user.fill("Lender", lender)
        type_terms(user, *terms)
        user.press("button", "Add it, then another" if number < len(loans) else "Add this loan")
        expect(user.page.get_by_text(f"“{lender}” is on your debt schedule")).to_be_visible()
    expect(user.page.get_by_text("Note payable to First Bank, due in monthly")).to_be_visible()


def save_and_mark(user, loans):
    for number, (name, terms) in enumerate(loans.items(), 1):
        type_terms(user, *terms)
        user.press("button", "Save")
        user.fill("Name", name)
        user.press("button", "Save")
        expect(user.page.get_by_role("heading", name=name)).to_be_visible()
        user.press("link", "Calculator" if number < len(loans) else "Saved")
    for name in loans:
        user.press("checkbox", f"Select {name}")
    user.press("button", "Add to the debt schedule")


def accrued_at_year_end(terms, year):
    """The interest since the year's last payment, through December 31."""
    amount, rate, _, start = terms
    rows = [(start, 0, amount), *fixed_rows(*terms)]
    since, _, balance = next((row for row in reversed(rows) if row[0].year <= year), (start, 0, 0))
    days = (date(year + 1, 1, 1) - since).days
    return half_up(Fraction(balance) * Fraction(rate) * days / 36_000)


@pytest.mark.parametrize(
    ("enter", "creditor", "steps"), [(add_in_my_loans, "", 22), (save_and_mark, "Not entered", 30)]
)
def test_closing_the_year_for_three_loans(new_page, enter, creditor, steps):
    year = datetime.now(UTC).year - 1
    loans = {
        "First Bank": (500_000, "6", 10, date(year - 2, 1, 1)),
        "Credit Union": (120_000, "7.25", 5, date(year - 1, 6, 15)),
        "Equipment Finance": (80_000, "8", 4, date(year, 3, 10)),
    }
    user = User(new_page, LAPTOP)
    page = user.page
    enter(user, loans)
    user.press("link", "Last year end")

    schedule = page.get_by_role("region", name=f"Debt schedule at Dec 31, {year}")
    total = expense = 0
    for lender, terms in loans.items():
        rows = [row for row in fixed_rows(*terms) if row[0].year <= year]
        line = schedule.get_by_role("row", name=lender)
        # A loan that was only given a name has that under the creditor's.
        expect(line.get_by_role("rowheader")).to_have_text(f"{creditor} {lender}".strip())
        expect(line.get_by_role("cell").nth(2)).to_have_text(f"{rows[-1][2]:,}")
        total += rows[-1][2]
        expense += sum(charged for due, charged, _ in rows if due.year == year)
        expense += accrued_at_year_end(terms, year) - accrued_at_year_end(terms, year - 1)
    expect(schedule.get_by_role("row", name="Total")).to_contain_text(f"{total:,}")

    with page.expect_download() as download:
        user.press("button", "Download the entries")
    booked = Counter()
    for line in csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()):
        booked[line["Account Name"]] += Decimal(line["Debits"] or 0) - Decimal(line["Credits"] or 0)
    assert booked["Interest Expense"] == expense and booked.total() == 0
    assert user.steps == steps
