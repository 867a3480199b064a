import re
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.steps import add_term
from tests.loans import QUERY_A

LOAN_A = f"/?{QUERY_A}"


def answer(page):
    return page.locator("#stage")


def query(page):
    return urlsplit(page.url).query


def test_the_main_path(page, assert_accessible):
    page.goto("/")
    expect(answer(page)).to_contain_text("$5,551.03")
    expect(page.locator("#results .headline")).to_be_in_viewport(ratio=1)
    page.get_by_label("Loan amount").fill("100k")
    page.get_by_label("Rate (% a year)").fill("8 1/2")
    page.get_by_label("Term", exact=True).fill("2")
    page.get_by_label("Start date").fill("4/15/2024")
    page.get_by_label("Payments", exact=True).select_option("Quarterly")
    page.get_by_role("button", name="Calculate amortization").click()
    expect(answer(page)).to_contain_text("$13,724.62")
    expect(answer(page)).to_contain_text("$100,000 at 8.5% for 2 years from Apr 15, 2024")
    assert query(page) == "principal=100000&rate=8.5&term=2&start=2024-04-15&frequency=quarterly"
    assert_accessible(page)
    page.get_by_role("link", name="Use the level payment").click()
    expect(answer(page)).to_contain_text("$13,743.22")


def test_typing_updates_the_results_and_keeps_the_caret(page):
    page.goto("/")
    rate = page.get_by_label("Rate (% a year)")
    rate.fill("")
    page.keyboard.type("7")
    expect(answer(page)).to_contain_text("at 7% for")
    page.keyboard.type(".25")
    expect(answer(page)).to_contain_text("at 7.25% for")
    expect(rate).to_be_focused()


def test_a_slow_reply_does_not_overwrite_a_later_one(page):
    page.goto("/")
    held = []
    page.route(re.compile("rate=7&"), lambda route: held.append(route))
    with page.expect_request(re.compile("rate=7&")):
        page.get_by_label("Rate (% a year)").fill("7")
    page.get_by_label("Rate (% a year)").fill("8")
    expect(answer(page)).to_contain_text("at 8% for")
    held[0].fulfill(body="<p>The late reply</p>", content_type="text/html")
    page.wait_for_timeout(200)
    expect(answer(page)).to_contain_text("at 8% for")


def test_a_mistake_shows_at_its_field_and_marks_the_results(page, assert_accessible):
    page.goto(LOAN_A)
    start = page.get_by_label("Start date")
    start.fill("Feb 30, 2023")
    expect(start).to_have_accessible_description(re.compile("no such date"))
    expect(start).to_have_value("Feb 30, 2023")
    expect(page.get_by_text("The results shown are out of date")).to_be_visible()
    assert query(page) == QUERY_A
    assert_accessible(page)
    start.fill("Feb 1, 2023")
    expect(answer(page)).to_contain_text("from Feb 1, 2023")
    expect(page.get_by_text("out of date")).to_have_count(0)
    expect(start).not_to_have_attribute("aria-invalid", "true")


def test_an_unreachable_server_is_reported(page):
    page.goto("/")
    page.context.set_offline(True)
    page.get_by_label("Rate (% a year)").fill("7")
    expect(page.get_by_role("alert")).to_contain_text("The server cannot be reached")
    page.context.set_offline(False)
    page.get_by_role("button", name="Calculate amortization").click()
    expect(answer(page)).to_contain_text("at 7% for")
    expect(page.get_by_role("alert")).to_have_count(0)
    page.errors.clear()


def test_copy_link_reload_back_and_forward(new_page):
    page = new_page(permissions=["clipboard-read", "clipboard-write"])
    page.goto("/")
    page.get_by_label("Rate (% a year)").fill("7")
    expect(answer(page)).to_contain_text("at 7% for 10 years")
    page.get_by_label("Term", exact=True).fill("5")
    expect(answer(page)).to_contain_text("at 7% for 5 years")
    page.get_by_role("button", name="Share").click()
    expect(page.get_by_role("button", name="Link copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == page.url
    page.go_back()
    expect(answer(page)).to_contain_text("at 7% for 10 years")
    expect(page.get_by_label("Term", exact=True)).to_have_value("10")
    page.go_forward()
    expect(answer(page)).to_contain_text("at 7% for 5 years")
    page.reload()
    expect(answer(page)).to_contain_text("at 7% for 5 years")


def test_back_from_another_page_shows_the_loan_that_was_typed(page):
    page.goto("/")
    page.get_by_label("Rate (% a year)").fill("7")
    expect(answer(page)).to_contain_text("at 7% for")
    page.get_by_role("link", name="Payoff", exact=True).click()
    expect(page.get_by_role("heading", name="Payoff quote")).to_be_visible()
    page.go_back()
    expect(answer(page)).to_contain_text("at 7% for")
    expect(page.get_by_label("Rate (% a year)")).to_have_value("7")


def test_it_works_without_scripts(new_page):
    page = new_page(java_script_enabled=False)
    page.goto(LOAN_A)
    add_term(page, "Extra payments")
    extra = page.get_by_role("group", name="Extra payment", exact=True)
    extra.get_by_label("Date").fill("2025-06-16")
    extra.get_by_label("Amount").fill("50,000")
    page.get_by_role("button", name="Calculate amortization").click()
    expect(answer(page)).to_contain_text("$142,915.03")
    page.get_by_role("button", name="1", exact=True).click()
    expect(page.get_by_role("main")).to_contain_text("500,000.00 × 6% × 31 ÷ 360 = 2,583.33")


def test_a_row_opens_to_show_its_arithmetic(page, assert_accessible):
    page.goto(LOAN_A)
    number = page.get_by_role("button", name="2", exact=True)
    number.click()
    # 500,000.00 − (5,551.03 − 2,583.33) = 497,032.30
    expect(page.locator(".opened")).to_contain_text("497,032.30 × 6% × 28 ÷ 360 = 2,319.48")
    assert_accessible(page)
    number.click()
    expect(page.locator(".opened")).to_have_count(0)


def test_the_chart_gives_its_figures_on_hover_and_by_keyboard(page):
    page.goto(LOAN_A)
    columns, readout = page.locator(".chart .column"), page.locator(".readout")
    columns.nth(2).hover()
    expect(readout).to_contain_text("2025: principal")
    columns.first.focus()
    page.keyboard.press("End")
    expect(columns.last).to_be_focused()
    expect(readout).to_contain_text("2033: principal")


@pytest.mark.parametrize("width", [1280, 360])
@pytest.mark.parametrize("term", ["term=10", "term=50&frequency=weekly"])
def test_the_header_stays_in_view_and_every_column_fits(new_page, width, term):
    page = new_page(width)
    page.goto(f"/?principal=500000&rate=6&start=2023-01-01&{term}")
    if width == 360:
        page.locator('.schedule tbody:has(button[value="80"]) summary').click()
    page.locator(".schedule button").nth(80).scroll_into_view_if_needed()
    expect(page.get_by_role("columnheader", name="Balance")).to_be_in_viewport(ratio=1)


def test_each_press_of_the_button_is_a_step_for_back(page):
    page.goto("/")
    for rate in ("8", "9"):
        page.get_by_label("Rate (% a year)").fill(rate)
        expect(answer(page)).to_contain_text(f"at {rate}% for")
        with page.expect_response(re.compile(f"rate={rate}&")):
            page.keyboard.press("Enter")
    page.go_back()
    expect(answer(page)).to_contain_text("at 8% for")
