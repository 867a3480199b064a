import pytest
from playwright.sync_api import expect

from calculator.loan import links
from tests.browser.paper import pages
from tests.browser.user import LAPTOP, PHONE
from tests.compare.offers import BANK, UNION
from tests.loans import QUERY_A


def offer(page, letter):
    return page.get_by_role("group", name=f"Offer {letter}", exact=True)


def test_from_the_calculator_to_the_verdict(page, assert_accessible):
    page.goto(f"/cost?{QUERY_A}")
    page.get_by_role("link", name="Compare 365/360 and 365/365").click()
    verdict = page.locator(".verdict")
    expect(verdict).to_contain_text("cheaper by $3,451.22")
    expect(page.locator(".chart > svg")).to_be_in_viewport(ratio=0.9)
    offer(page, "B").get_by_label("Name").fill('<b>"Côte" 🏦</b>')
    offer(page, "B").get_by_label("Rate (% a year)").fill("6.05")
    expect(verdict).to_contain_text('<b>"Côte" 🏦</b> is cheaper by $1,942.69')
    page.reload()
    expect(verdict).to_contain_text('<b>"Côte" 🏦</b> is cheaper by $1,942.69')
    page.get_by_label("When will you sell or refinance?").fill("1/1/2028")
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
    offer(page, "B").get_by_label("Points").fill("1 point")
    expect(page.locator(".verdict")).to_have_text("365/360 loan is cheaper by $7,500.00.")
    expect(page.locator(".verdict")).to_be_in_viewport(ratio=1)


def test_on_a_phone_the_verdict_stays_in_view_above_the_second_offer(new_page):
    page = new_page(360, 640, has_touch=True, is_mobile=True)
    page.goto("/compare")
    offer(page, "B").get_by_label("Rate (% a year)").fill("6")
    page.get_by_role("button", name="Add an offer").scroll_into_view_if_needed()
    expect(page.locator(".verdict")).to_have_text("Bank B is cheaper by $3,451.22.")
    expect(page.locator(".verdict")).to_be_in_viewport(ratio=0.99)
    expect(page.locator(".readout")).to_have_text(
        "Tap the chart for its figures.", use_inner_text=True
    )


def test_the_verdict_its_chart_and_its_causes_share_the_first_screen(new_page):
    page = new_page(**LAPTOP)
    page.goto("/compare?" + links.encode([("offer", BANK), ("offer", UNION)]))
    for part in (".verdict", ".chart > svg", ".cause-bars", "#figures-1"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)


def test_on_a_phone_the_payoff_question_is_on_the_first_screen(new_page):
    page = new_page(**PHONE)
    page.goto("/compare")
    expect(page.get_by_label("When will you sell or refinance?")).to_be_in_viewport(ratio=1)


def test_the_sheets_follow_the_typing(page):
    page.goto("/compare")
    fees = page.locator(".row-labels [data-row=fees]")
    expect(fees).not_to_contain_class("differs")
    expect(offer(page, "B").locator(".badge")).to_have_text("best")
    offer(page, "B").get_by_role("textbox", name="fees").fill("5000")
    expect(fees).to_contain_class("differs")
    expect(offer(page, "A").locator(".badge")).to_have_text("best")
    expect(offer(page, "B").locator(".badge")).to_be_hidden()
    # 169,655.71 - 1,942.69 + 5,000
    expect(offer(page, "B").get_by_text("$172,713.02")).to_be_visible()


@pytest.mark.parametrize("scripts", [True, False])
def test_a_list_of_events_and_a_floating_rate_are_added_for_all(new_page, scripts):
    page = new_page(java_script_enabled=scripts)
    page.goto("/compare")
    for term in ("Extra payments", "Floating rate"):
        page.get_by_text("Add a term").click()
        page.get_by_role("button", name=term, exact=True).click()
    expect(page.get_by_label("Fixed or floating")).to_have_count(2)
    if scripts:
        offer(page, "A").get_by_role("button", name="Add extra payment").click()
    extra = offer(page, "A").get_by_role("group", name="Extra payment")
    extra.get_by_label("Date").fill("1/1/2024")
    extra.get_by_label("Amount").fill("100k")
    offer(page, "B").get_by_label("Fixed or floating").select_option("floating")
    offer(page, "B").get_by_label("Margin").fill("1")
    offer(page, "B").get_by_label("Margin").press("Enter")
    expect(page.locator(".terms")).to_contain_text("$100,000.00 on Jan 1, 2024")
    expect(page.locator(".terms")).to_contain_text("Prime")
    expect(page.locator(".verdict")).to_contain_text("Bank A is cheaper")


def test_a_term_is_found_by_typing_and_takes_the_focus(page, assert_accessible):
    page.goto("/compare")
    page.get_by_text("Add a term").click()
    page.get_by_label("Find a term").fill("taxes")
    assert_accessible(page)
    page.get_by_label("Find a term").press("Enter")
    expect(offer(page, "A").get_by_label("Escrow")).to_be_focused()
