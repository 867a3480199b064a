from playwright.sync_api import expect

from tests.loans import QUERY_A


def test_a_bookkeeper_imports_entries_saves_the_accounts_and_matches(new_page, assert_accessible):
    page = new_page(width=360, color_scheme="dark")
    page.goto(f"/?{QUERY_A}")
    page.get_by_role("link", name="Books").click()
    expect(page.get_by_label("Accounting program")).to_be_hidden()
    page.get_by_role("radio", name="Journal entries").check()
    expect(page.get_by_role("checkbox", name="Fee amortization")).to_be_checked()
    expect(page.locator(".entries")).to_contain_text("Month-end accrual")
    page.get_by_role("checkbox", name="Accrued interest").uncheck()
    expect(page.locator(".entries")).not_to_contain_text("Month-end accrual")
    page.reload()
    page.get_by_role("link", name="Whole loan").click()
    expect(page.locator("#entries-title")).to_have_text("121 entries, Jan 1, 2023 to Jan 31, 2033")

    page.get_by_label("Accounting program").select_option("Xero")
    page.locator(".accounts summary").click()
    page.locator("#id_account_loan").fill("Notes Payable")
    expect(page.locator("#id_account_loan-error")).to_contain_text("takes an account’s code")
    page.locator("#id_account_loan").fill("2700")
    expect(page.locator(".journal.net")).to_contain_text("2700")
    assert_accessible(page)
    with page.expect_download() as started:
        page.get_by_role("link", name="Download for Xero").click()
    assert b",2700,Tax Exempt,-2583.33" in started.value.path().read_bytes()

    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_label("Name", exact=True).fill("Warehouse")
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_role("link", name="Books").click()
    page.get_by_role("radio", name="Match my books").check()
    page.get_by_label("On this date").fill("12/31/2023")
    page.get_by_label("My books show").fill("465,900")
    expect(page.locator(".verdict")).to_have_text("Your books show $12.55 too little.")
    page.reload()
    expect(page.locator(".journal")).to_contain_text("its schedule - Warehouse")
    expect(page.locator(".credit")).to_have_text("270012.55")
    assert_accessible(page)
