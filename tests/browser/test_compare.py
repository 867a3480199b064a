import pytest
from playwright.sync_api import expect

from calculator.loan import links
from tests.browser.paper import pages


def offer(page, letter):
    return page.get_by_role("group", name=f"Offer {letter}", exact=True)


def test_from_the_calculator_to_the_verdict(page, assert_accessible):
    page.goto("/cost")
    page.get_by_role("link", name="Compare 365/360 and 365/365").click()
    verdict = page.locator(".verdict")
    expect(verdict).to_contain_text("cheaper by $3,451.22")
    expect(page.locator(".chart > svg")).to_be_in_viewport(ratio=0.9)
    offer(page, "B").get_by_label("Name").fill('<b>"Côte" 🏦</b>')
    offer(page, "B").get_by_label("Rate (% a year)").fill("6.05")
    expect(verdict).to_contain_text('<b>"Côte" 🏦</b> is cheaper by $1,942.69')
    page.reload()
    expect(verdict).to_contain_text('<b>"Côte" 🏦</b> is cheaper by $1,942.69')
    page.get_by_label("Exit date").fill("1/1/2028")
    expect(verdict).to_contain_text("if you pay off on Jan 1, 2028")
    assert_accessible(page)


@pytest.mark.parametrize("scripts", [True, False])
def test_adding_and_removing_an_offer_keeps_what_was_typed(new_page, scripts):
    page = new_page(java_script_enabled=scripts)
    page.goto("/compare")
    offer(page, "B").get_by_label("Rate (% a year)").fill("5.9")
    page.get_by_role("button", name="Add an offer").click()
    expect(offer(page, "C").get_by_label("Rate (% a year)")).to_have_value("5.9")
    page.get_by_role("button", name="Remove Offer A").click()
    expect(offer(page, "A").get_by_label("Name")).to_have_value("Bank B")
    expect(page.locator(".verdict")).to_contain_text("cost the same")


@pytest.mark.parametrize("paper", ["Letter", "A4"])
@pytest.mark.parametrize(("count", "years"), [(2, 10), (3, 30), (6, 30)])
def test_it_prints_on_one_page(page, paper, count, years):
    offers = (
        f"principal=2500000&rate=6.{n}&term={years}&start=2023-01-01&fees={9 - n}000"
        for n in range(count)
    )
    page.goto("/compare?" + links.encode(("offer", offer) for offer in offers))
    (printed,) = pages(page, paper)
    assert "Year by year" in printed


def test_the_header_takes_the_typed_loan_along_and_the_verdict_stays_in_view(page):
    page.goto("/")
    page.get_by_label("Loan amount").fill("750k")
    expect(page.locator(".in-words")).to_contain_text("$750,000")
    page.get_by_role("link", name="Compare", exact=True).click()
    expect(offer(page, "A").get_by_label("Name")).to_have_value("365/360 loan")
    offer(page, "B").get_by_label("Day count", exact=True).select_option("actual/360")
    offer(page, "B").get_by_text("More terms").click()
    offer(page, "B").get_by_text("Fees, escrow and premium").click()
    offer(page, "B").get_by_label("Points").fill("1 point")
    expect(page.locator(".verdict")).to_have_text("365/360 loan is cheaper by $7,500.00.")
    expect(page.locator(".verdict")).to_be_in_viewport(ratio=1)


def test_on_a_phone_the_verdict_stays_in_view_above_the_second_offer(new_page):
    page = new_page(360, 640, has_touch=True, is_mobile=True)
    page.goto("/compare")
    offer(page, "B").get_by_label("Rate (% a year)").fill("6")
    page.get_by_role("button", name="Compare").tap()
    expect(page.locator(".verdict")).to_have_text("Bank B is cheaper by $3,451.22.")
    expect(page.locator(".verdict")).to_be_in_viewport(ratio=0.99)
    expect(page.locator(".readout")).to_have_text(
        "Tap the chart for its figures.", use_inner_text=True
    )
