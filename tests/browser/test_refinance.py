"""“Should I refinance?”, on a server whose date is August 15, 2026."""

import re
import sys

import pytest
from playwright.sync_api import expect

from tests.server import Server

# A day's interest is 100.00. It matures 929 days from today, and its penalty drops in 17.
LOAN = "principal=360000&rate=10&term=42&term_unit=months&start=2025-09-01&premium=2,1"
LOAN += "&payment_method=interest_only"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    command = (sys.executable, "-m", "tests.browser.fixed_day")
    with Server(tmp_path_factory.mktemp("refinance") / "data", command) as running:
        yield running


def type_the_offer(page):
    options = page.locator("#options")
    expect(options.get_by_label("Refinance on")).to_have_value("Aug 15, 2026")
    options.get_by_text("other terms of the new loan").click()
    options.get_by_label("New payment method").select_option("interest_only")
    options.get_by_label("Closing costs").fill("2k")
    options.get_by_label("New rate").fill("8")
    return options


@pytest.mark.parametrize("width", [1366, 360])
def test_from_the_calculator_to_a_comparison(new_page, width, assert_accessible):
    page = new_page(width, 768)
    page.goto(f"/?{LOAN}")
    page.get_by_role("link", name="Refinance", exact=True).click()
    options, results = type_the_offer(page), page.locator("#results")
    # 929 days at 20.00, less 2,000 and 2% of 360,000
    expect(results).to_contain_text("you save $9,380.00 by Mar 1, 2029")
    expect(results).to_contain_text(
        "drops to 1% on Sep 1, 2026. Waiting until then saves $3,600.00"
    )
    assert_accessible(page)

    options.get_by_label("Cash out").fill("100k")
    options.get_by_label("Add the costs").check()
    expect(page).to_have_url(re.compile("new=principal%3D469200%26"))
    page.reload()
    expect(options.get_by_label("Cash out")).to_have_value("$100,000")
    expect(options.get_by_label("Add the costs")).to_be_checked()
    expect(results).to_contain_text("because you borrow $109,200.00 more")

    page.get_by_role("link", name="Open as a comparison").click()
    expect(page.locator(".verdict")).to_contain_text(re.compile(r"^\W*Refinance"))


def test_without_javascript(new_page):
    page = new_page(java_script_enabled=False)
    page.goto(f"/refinance?{LOAN}")
    type_the_offer(page)
    page.get_by_role("button", name="Get the answer").click()
    expect(page.locator("#results")).to_contain_text("you save $9,380.00 by Mar 1, 2029")
