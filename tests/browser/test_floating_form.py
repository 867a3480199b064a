import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import add_term, term
from tests.loans import QUERY_A

NOTE = (
    "/?principal=250000&term=5&start=2022-01-15&payment_method=level&index=prime&margin=1.5"
    "&floor=5&index_through=2025-06-30"
)
RATES = {"name": "r.csv", "mimeType": "text/csv", "buffer": b"Date,Rate\n2022-01-03,4.5\n"}


def assert_holds(values, count, as_lines):
    if as_lines:
        lines = re.compile(rf"^(.+%\n?){{{count}}}$")
        expect(values.get_by_label("List of index")).to_have_value(lines)
    else:
        expect(values.locator(".event-rows > *")).to_have_count(count)


def test_from_fixed_to_floating_and_back(page, assert_accessible):
    page.goto(f"/?{QUERY_A}")
    asked = page.locator("#loan .field:visible > label")
    assert asked.count() == 8
    page.get_by_label("Floating", exact=True).check()
    expect(asked).to_contain_text(["Index", "Margin", "Common loan types", "Term"])
    assert asked.count() == 10
    page.get_by_label("Margin").fill("2.75")
    page.get_by_label("Common loan types").select_option("sba")
    expect(page).to_have_url(re.compile("margin=2.75&reset=3&first_reset=2023-04-01&index_thr"))
    expect(page.get_by_label("Rate (% a year)")).to_be_hidden()
    expect(page.get_by_label("The rate resets", exact=True)).to_have_value("quarterly")
    add_term(page, "Your own index values")
    assert_accessible(page)
    page.get_by_label("Fixed", exact=True).check()
    expect(page).to_have_url(re.compile("rate=6&term=10&start=2023-01-01$"))


@pytest.mark.parametrize("scripts", [True, False])
def test_the_history_is_copied_and_edited_and_a_file_replaces_it(new_page, scripts):
    page = new_page(java_script_enabled=scripts)
    page.goto(NOTE)
    values = add_term(page, "Your own index values")
    page.get_by_role("button", name="Copy the history").click()
    assert_holds(values, 15, scripts)  # 3.25%, 11 rises and 3 cuts.
    expect(page.get_by_role("main")).to_contain_text("$58,560.07")
    page.get_by_label("Upload a file of rates").set_input_files(RATES)
    if not scripts:
        page.get_by_role("button", name="Read the file").click()
    assert_holds(values, 1, scripts)
    expect(page.locator("table.schedule")).to_contain_text("1,291.67")  # 250,000 × 6% × 31 ÷ 360


def test_an_old_link_moves_to_the_latest_history(page):
    page.goto(NOTE)
    page.get_by_label("Use the latest").check()
    expect(page).not_to_have_url(re.compile("2025-06-30"))
    page.get_by_label("Use the latest").uncheck()
    expect(page).to_have_url(re.compile("index_through=2025-06-30"))


def test_a_usual_notes_first_reset_follows_the_start_date(page):
    page.goto(f"/?{QUERY_A}")
    page.get_by_label("Floating", exact=True).check()
    page.get_by_label("Common loan types").select_option("sba")
    expect(page).to_have_url(re.compile("first_reset=2023-04-01"))
    page.get_by_label("Start date").fill("8/15/2021")
    expect(page).to_have_url(re.compile("start=2021-08-15.*first_reset=2021-10-01"))


def test_a_usual_note_chosen_before_the_start_date_is_filled_in_after_it(page):
    page.goto("/loans")
    page.get_by_label("Floating", exact=True).check()
    page.get_by_label("Common loan types").select_option("sba")
    expect(page.get_by_text("Type the start date")).to_be_visible()
    page.get_by_label("Start date").fill("8/15/2021")
    expect(page.get_by_label("First reset", exact=True)).to_have_value("Oct 1, 2021")
    expect(page.get_by_text("Type the start date")).to_be_hidden()


@pytest.mark.parametrize("scripts", [True, False])
def test_an_sba_loan_opens_at_prime_plus_its_margin_and_not_at_the_examples_rate(new_page, scripts):
    page = new_page(java_script_enabled=scripts)
    page.goto("/")
    page.get_by_label("Loan amount").fill("400,000")
    page.get_by_label("Start date").fill("Jan 1, 2023")
    page.get_by_label("Floating", exact=True).check()
    page.get_by_label("Margin").fill("2.75")
    page.get_by_label("Common loan types").select_option("sba")
    if not scripts:
        page.get_by_role("button", name="Calculate amortization").click()
    expect(term(page, "How often the rate resets")).to_be_visible()
    expect(page.locator(".in-words")).to_contain_text("$400,000 at 10.25% and then Prime + 2.75%")
    expect(page.locator("table.schedule")).to_contain_text("5,341.56")
    page.reload()
    expect(page.get_by_label("Rate until the first reset")).to_have_value("")


def test_sofr_asks_for_todays_rate_in_place(page, assert_accessible):
    page.goto(f"/?{QUERY_A}")
    page.get_by_label("Floating", exact=True).check()
    page.get_by_label("Margin").fill("2")
    page.get_by_label("Index", exact=True).select_option("sofr")
    page.get_by_role("link", name="Type today’s rate").click()
    expect(page.locator(".notice.error:visible, .message:not(:empty)")).to_have_count(0)
    assert_accessible(page)
    page.keyboard.type("4")
    expect(page.locator(".notices")).to_contain_text("SOFR is assumed to be 4% on every day")
    expect(page.locator("table.schedule")).to_contain_text("2,583.33")  # 500,000 × 6% × 31 ÷ 360
    expect(page.get_by_role("button", name="Download the rates")).to_be_visible()
    page.get_by_label("Index", exact=True).select_option("treasury_5y")
    expect(page.get_by_label("Today’s 5-year")).to_have_value("")
