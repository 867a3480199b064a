"""The Payments made tab, as a borrower uses it."""

import re

from playwright.sync_api import expect

from tests.loans import QUERY_A

BANK = b"""Date,Description,Amount
06/01/2023,FIRST BANK LOAN,-5551.03
06/02/2023,SHELL,-40.00
06/05/2023,SECOND BANK,-1000.00
"""


def press(page, name):
    page.get_by_role("button", name=name).click()


def change(page, was, to):
    press(page, f"Change the payment of {was}")
    page.get_by_label("Date received").fill(to)
    page.get_by_label("Date received").press("Enter")
    expect(page.locator(".touched")).to_contain_text(to)


def test_a_history_is_filled_in_corrected_and_added_to(new_page, assert_accessible):
    page = new_page(360, color_scheme="dark")
    page.goto(f"/payments?{QUERY_A}&on=2023-05-11")
    press(page, "Fill in 4 payments")
    change(page, "Mar 1, 2023", "Mar 10, 2023")
    change(page, "Apr 1, 2023", "Mar 29, 2023")
    balance = page.locator(".standing .totals .value").first
    expect(balance).to_have_text("$487,708.39")
    expect(page.get_by_role("button", name="Change the payment of Mar 29")).to_be_focused()

    press(page, "Remove the payment of May 1")
    expect(page.locator(".missing")).to_contain_text("Missed")
    press(page, "Enter it")
    page.get_by_label("Date received").fill("1/1/2020")
    press(page, "Add it")
    expect(page.locator("#entry")).to_contain_text("comes before the start date")
    assert_accessible(page)
    page.get_by_label("Date received").fill("5/1/2023")
    press(page, "Add it")
    expect(balance).to_have_text("$487,708.39")
    page.get_by_role("link", name="Use this method: To the due date, as billed").click()
    expect(balance).to_have_text("$487,707.37")
    expect(page).to_have_url(re.compile("apply=billed.*paid=2023-03-29"))

    page.get_by_role("link", name="Paste or upload").click()
    file = {"name": "bank.csv", "mimeType": "text/csv", "buffer": BANK}
    page.get_by_label("A file").set_input_files(file)
    press(page, "Month first")
    page.get_by_label("SECOND BANK").check()
    page.get_by_label("Count line 4").select_option("Extra principal")
    expect(page.locator(".verdict")).to_contain_text("2 payments")
    assert_accessible(page)
    press(page, "Use these 2 payments")
    expect(page.locator(".register")).to_contain_text("Extra principal")
    expect(page.locator(".register tbody tr")).to_have_count(6)


def test_a_draw_that_is_added_stays_when_the_terms_change(page, assert_accessible):
    page.goto(f"/payments?{QUERY_A.replace('=10', '=1')}&commitment=600000&on=2023-01-20")
    press(page, "Add a payment")
    page.get_by_label("Date received").fill("1/10/2023")
    page.locator("#entry").get_by_label("Amount").fill("25,000")
    page.get_by_label("It is").select_option("A draw")
    press(page, "Add it")
    expect(page.locator("#results")).to_contain_text("$75,000.00")
    page.get_by_label("Loan amount").fill("400,000")
    expect(page.locator("#results")).to_contain_text("$175,000.00")
    page.get_by_label("As of").fill("6/1/2023")
    press(page, "Fill in 5 payments")
    press(page, "Remove the payment of Mar 1")
    expect(page.locator(".missing").first).to_contain_text("Missed")
    assert_accessible(page)


def test_without_scripts_hundreds_of_payments_are_filled_in_and_one_is_changed(new_page):
    page = new_page(360, java_script_enabled=False)
    page.goto(f"/payments?{QUERY_A.replace('2023', '2013')}&frequency=weekly&on=2020-01-01")
    press(page, "Fill in 365 payments")
    press(page, "2014")
    change(page, "Mar 4, 2014", "Mar 6, 2014")
    press(page, "Late or different (1)")
    expect(page.locator(".register tbody tr")).to_contain_text("2 days late")


def test_a_waiver_and_a_new_bill_stay_when_the_terms_change(page, assert_accessible):
    page.goto(f"/payments?{QUERY_A}&late_fee=5:10&paid=2023-02-20:5551.03&on=2023-02-21")
    press(page, "Waived")
    expect(page.locator(".register")).to_contain_text("late charge 277.55, waived")
    press(page, "My bank now bills a different amount")
    page.get_by_label("From the payment due").fill("3/1/2023")
    page.locator("#entry").get_by_label("New payment").fill("6,000")
    assert_accessible(page)
    press(page, "Add it")
    expect(page.locator(".standing")).to_contain_text("$6,000.00")
    page.get_by_label("Loan amount").fill("499,999")
    expect(page).to_have_url(re.compile("principal=499999"))
    expect(page).to_have_url(re.compile("payment_change=2023-03-01:6000:2023-03-01"))
    expect(page).to_have_url(re.compile("charge=2023-02-12:-277.55"))
