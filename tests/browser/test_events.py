import re
from datetime import date, timedelta

from playwright.sync_api import expect

from tests.browser.steps import add_term
from tests.loans import QUERY_A


def add(page, noun, **values):
    page.get_by_role("button", name=f"Add {noun}").click()
    return fill_last(page, noun, **values)


def fill_last(page, noun, **values):
    row = page.get_by_role("group", name=noun.capitalize(), exact=True).last
    for label, value in values.items():
        row.get_by_label(label).first.fill(value)
    return row


def test_adding_and_removing_events(page, assert_accessible):
    page.goto(f"/?{QUERY_A}")
    results = page.locator("#results")
    add_term(page, "Extra payments")
    extra = fill_last(page, "extra payment", Date="6/16/2025", Amount="50k")
    expect(results).to_contain_text("save $26,740.68")  # 169,655.71 − 142,915.03
    assert page.url.endswith("&extra=2025-06-16:50000")
    assert_accessible(page)
    extra.get_by_role("button", name="Remove").click()
    expect(results).to_contain_text("$169,655.71")
    add_term(page, "Rate changes")
    fill_last(page, "rate change", Date="Jan 1, 2028", Rate="7.25")
    expect(results).to_contain_text("$179,663.34")
    expect(page.locator(".schedule .event")).to_contain_text("5,759.60")


def test_a_message_lands_on_its_own_row_past_a_blank_one(page):
    page.goto(f"/?{QUERY_A}")
    add_term(page, "Extra payments")
    add(page, "extra payment", Date="2025-06-16", Amount="100")
    add(page, "extra payment", Date="2025-06-17", Amount="lots")
    expect(page.locator(".event-row .message")).to_have_text(["", "", re.compile("lots")])


def test_an_event_after_the_loan_gets_a_message(page):
    page.goto(f"/?{QUERY_A}")
    add_term(page, "Rate changes")
    fill_last(page, "rate change", Date="2050-01-01", Rate="7")
    expect(page.locator("#id_rate_change")).to_contain_text("Jan 1, 2050")


def test_a_loan_too_long_for_an_address_is_posted(page):
    days = (date(2023, 2, 2) + timedelta(10 * n) for n in range(200))
    page.goto(f"/?{QUERY_A}" + "".join(f"&extra={day}:100" for day in days))
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.get_by_label("Rate (% a year)").fill("7")
    expect(page.locator(".in-words")).to_contain_text("at 7% for")
    page.get_by_role("button", name="Share").click()
    expect(page.locator(".caution")).to_be_visible()
    page.locator("#tab-payoff").click()
    expect(page.get_by_role("region", name="Quote")).to_be_visible()
    assert page.url.count("extra=") == 200
    assert max(map(len, asked)) < 200


def test_the_calendar_opens_on_the_typed_date_and_writes_the_chosen_one(page):
    page.goto(f"/?{QUERY_A}")
    page.get_by_role("button", name="Open the calendar").first.click()
    expect(page.locator(".picker")).to_have_value("2023-01-01")
    page.locator(".picker").fill("2024-03-15")
    expect(page.get_by_label("Start date")).to_have_value("Mar 15, 2024")
    expect(page).to_have_url(re.compile("start=2024-03-15"))


def test_cells_pasted_into_a_row_become_a_list(new_page):
    page = new_page(permissions=["clipboard-read", "clipboard-write"])
    page.goto(f"/?{QUERY_A}")
    add_term(page, "Extra payments")
    cells = "Date\tAmount\n6/16/2025\t$1,000.00\n7/16/2025\t$2,000.00\n"
    page.evaluate("text => navigator.clipboard.writeText(text)", cells)
    page.keyboard.press("ControlOrMeta+v")
    expect(page).to_have_url(re.compile("extra=2025-06-16:1000&extra=2025-07-16:2000"))
    expect(page.get_by_label("List of extra payments")).to_have_value(cells.strip())


def test_a_new_rate_change_keeps_a_fixed_principal(page):
    page.goto(f"/?{QUERY_A}")
    page.get_by_label("Payment method").select_option("fixed_principal")
    add_term(page, "Rate changes")
    fill_last(page, "rate change", Date="1/1/2028", Rate="7")
    expect(page).to_have_url(re.compile("rate_change=2028-01-01:7:keep"))


def test_rows_and_lists_work_without_scripts(new_page):
    page = new_page(java_script_enabled=False)
    page.goto(f"/?{QUERY_A}&payment_method=fixed_principal")
    add_term(page, "Rate changes")
    row = page.get_by_role("group", name="Rate change", exact=True)
    row.get_by_label("Date").fill("1/1/2028")
    row.get_by_label("New rate").fill("7")
    page.locator("#id_rate_change .paste summary").click()
    page.get_by_label("List of rate changes").fill("1/1/2029\t8%")
    page.get_by_role("button", name="Use this list").click()
    assert "rate_change=2028-01-01:7:keep&amp;rate_change=2029-01-01:8:keep" in page.content()
