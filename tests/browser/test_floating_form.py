import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import group, unfold

NOTE = (
    "/?principal=250000&term=5&start=2022-01-15&payment_method=level&index=prime&margin=1.5"
    "&floor=5&index_through=2025-06-30"
)
RATES = {"name": "r.csv", "mimeType": "text/csv", "buffer": b"Date,Rate\n2022-01-03,4.5\n"}


def test_from_fixed_to_floating_and_back(page, assert_accessible):
    page.goto("/")
    asked = page.locator("#loan .field:visible > label")
    assert asked.count() == 7
    page.get_by_label("Floating", exact=True).check()
    expect(asked).to_contain_text(["Term", "Index", "Margin", "Floor", "Start date"])
    assert asked.count() == 9
    page.get_by_label("Margin").fill("2.75")
    page.get_by_label("Fill in a usual note").select_option("sba")
    expect(page).to_have_url(re.compile("margin=2.75&reset=3&first_reset=2023-04-01&index_thr"))
    expect(page.get_by_label("Rate (% a year)")).to_be_visible()
    expect(group(page, "Resets")).to_contain_text("quarterly +1")
    unfold(page, "Resets")
    unfold(page, "Your own")
    assert_accessible(page)
    page.get_by_label("Fixed", exact=True).check()
    expect(page).to_have_url(re.compile("rate=6&term=10&start=2023-01-01$"))


@pytest.mark.parametrize("scripts", [True, False])
def test_the_history_is_copied_and_edited_and_a_file_replaces_it(new_page, scripts):
    page = new_page(java_script_enabled=scripts)
    page.goto(NOTE)
    unfold(page, "Your own")
    page.get_by_role("button", name="Copy the history").click()
    expect(group(page, "Your own")).to_contain_text("15 values")  # 3.25%, 11 rises and 3 cuts.
    expect(page.locator("#results")).to_contain_text("$58,560.07")
    if not scripts:
        unfold(page, "Your own")
    page.get_by_label("Upload a file of rates").set_input_files(RATES)
    if not scripts:
        page.get_by_role("button", name="Read the file").click()
    expect(group(page, "Your own")).to_contain_text("1 value")
    expect(page.locator("table.schedule")).to_contain_text("1,291.67")  # 250,000 × 6% × 31 ÷ 360


def test_an_old_link_moves_to_the_latest_history(page):
    page.goto(NOTE)
    page.get_by_label("Use the latest").check()
    expect(page).not_to_have_url(re.compile("2025-06-30"))
    page.get_by_label("Use the latest").uncheck()
    expect(page).to_have_url(re.compile("index_through=2025-06-30"))


def test_a_usual_notes_first_reset_follows_the_start_date(page):
    page.goto("/")
    page.get_by_label("Floating", exact=True).check()
    page.get_by_label("Fill in a usual note").select_option("sba")
    expect(page).to_have_url(re.compile("first_reset=2023-04-01"))
    page.get_by_label("Start date").fill("8/15/2021")
    expect(page).to_have_url(re.compile("start=2021-08-15.*first_reset=2021-10-01"))


def test_a_usual_note_chosen_before_the_start_date_is_filled_in_after_it(page):
    page.goto("/loans")
    page.get_by_label("Floating", exact=True).check()
    page.get_by_label("Fill in a usual note").select_option("sba")
    expect(page.get_by_text("Type the start date")).to_be_visible()
    page.get_by_label("Start date").fill("8/15/2021")
    expect(page.get_by_label("First reset", exact=True)).to_have_value("Oct 1, 2021")
    expect(page.get_by_text("Type the start date")).to_be_hidden()
