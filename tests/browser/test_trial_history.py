"""A new user brings a bank's history to the home page, and leaves with its error on paper."""

from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from playwright.sync_api import expect

from tests.arithmetic import annuity, half_up, interest
from tests.browser import paper
from tests.browser.user import LAPTOP, PHONE, User
from tests.lenders import delimited, months_after

AMOUNT, RATE, START = Decimal(185_000), "8.15", date(2023, 5, 19)
PAYMENT = half_up(annuity(AMOUNT, Fraction(RATE) / 1200, 84))
DAYS_LATE = [0, 2, -3, 5, 0, 1, 9, -2, 0, 4, -1, 3, 0, 6, -4, 2]
# The ninth payment is charged for four days too many.
WRONG, DAYS_TOO_MANY = 9, 4


def payments(too_many):
    """Each payment's day, days, opening balance and interest, which runs until it arrives."""
    balance, since = AMOUNT, START
    for number, late in enumerate(DAYS_LATE, 1):
        day = months_after(START, number) + timedelta(late)
        days = (day - since).days
        charged = interest(balance, RATE, days + too_many * (number == WRONG))
        yield day, days, balance, charged
        balance, since = balance + charged - PAYMENT, day


def download():
    """As a bank's site gives it: newest first, with the advance at the bottom."""
    rows = [[f"{START:%m/%d/%Y}", "Note proceeds", f"${AMOUNT:,.2f}", "", "", f"${AMOUNT:,.2f}"]]
    for day, _, balance, charged in payments(DAYS_TOO_MANY):
        amounts = PAYMENT, charged, PAYMENT - charged, balance + charged - PAYMENT
        rows.append([f"{day:%m/%d/%Y}", "ACH payment", *(f"${each:,.2f}" for each in amounts)])
    titles = ["Post Date", "Transaction", "Total", "Interest", "Principal", "Ending Balance"]
    content = delimited([titles, *reversed(rows)]).encode()
    return {"name": "activity.csv", "mimeType": "text/csv", "buffer": content}


@pytest.mark.parametrize("device", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_finding_the_error_in_a_banks_history(new_page, device):
    theirs, ours = list(payments(DAYS_TOO_MANY)), list(payments(0))
    (day, days, balance, charged), right = theirs[WRONG - 1], ours[WRONG - 1][-1]
    in_all = sum(row[-1] for row in theirs) - sum(row[-1] for row in ours)
    arithmetic = f"{balance:,.2f} × {RATE}% × {days} ÷ 360 = {right:,.2f}"

    user = User(new_page, device)
    page = user.page
    user.press("link", "Check" if device is PHONE else "Check my lender")
    with page.expect_file_chooser() as chooser:
        user.press("button", "Upload the schedule or history")
    chooser.value.set_files(download())
    user.steps += 1

    verdict = page.locator("#verdict")
    expect(verdict).to_contain_text(f"{day:%b} {day.day}, {day.year}")
    expect(verdict).to_contain_text(f"interest is {charged - right:,.2f} too high")
    expect(verdict).to_be_in_viewport()
    expect(page.locator("#results").get_by_text(arithmetic)).to_be_in_viewport()
    expect(page.locator(".layers")).to_contain_text("up to the day that each payment arrives")
    # Each later row's share is rounded on its own.
    cost = page.locator(".headline .value").nth(1).inner_text()
    assert abs(Decimal(cost.lstrip("$")) - in_all) <= Decimal("0.03")
    assert user.steps == 3

    (sheet,) = paper.pages(page)
    assert arithmetic in sheet and f"{charged:,.2f}" in sheet

    user.press("link", "Open this loan with its payments")
    expect(page.locator("#made .register tbody tr").first).to_be_visible()
    assert page.url.count("paid=") == len(DAYS_LATE)
