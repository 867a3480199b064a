"""The home page's size, adding and removing terms, and coming back to a loan."""

import re
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.steps import add_term, term
from tests.loans import QUERY_A

# The words that are drawn in the window, outside tables and the chart. A list shows one option.
WORDS_IN_VIEW = """() => {
  const shown = (element) => element.checkVisibility({ visibilityProperty: true })
    && element.getBoundingClientRect().top < innerHeight
    && !element.closest("table, svg, .unseen, .skip");
  const texts = [];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let text; (text = walker.nextNode()); ) {
    if (shown(text.parentElement) && !text.parentElement.closest("select")) texts.push(text.data);
  }
  for (const list of document.querySelectorAll("select")) {
    if (shown(list)) texts.push(list.selectedOptions[0].text);
  }
  return texts.join(" ").split(/\\s+/).filter((word) => /[a-z]/i.test(word));
}"""


def test_the_home_page_is_small_enough_to_take_in(new_page):
    page = new_page(1366, 768)
    page.goto("/")
    expect(page.locator(".chart > svg")).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("button", name="3", exact=True)).to_be_in_viewport(ratio=1)
    words = page.evaluate(WORDS_IN_VIEW)
    assert {"Examples", "Monthly", "Schedule"} <= set(words)
    assert len(words) <= 120, words
    # Those out of sight count too.
    assert page.locator("input:not([type=hidden]), select, textarea").count() <= 25


def test_a_term_is_found_added_and_removed_by_keyboard(page, assert_accessible):
    page.goto(f"/?{QUERY_A}")
    page.get_by_role("button", name="Calculate amortization").focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert_accessible(page)
    page.keyboard.type("insurance")
    expect(page.locator(".term-offers > :visible")).to_have_text(["Escrow"])
    page.keyboard.press("Enter")
    expect(page.get_by_role("textbox", name="Escrow")).to_be_focused()
    page.keyboard.type("250")
    expect(page).to_have_url(re.compile("&escrow=250$"))
    assert_accessible(page)
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile(f"{QUERY_A}$"))
    expect(page.locator(".add-term > summary")).to_be_focused()


def test_a_term_is_found_added_and_removed_without_scripts(new_page):
    page = new_page(java_script_enabled=False)
    page.goto(f"/?{QUERY_A}&fees=3500")
    page.locator(".add-term > summary").click()
    page.get_by_label("Search the terms").fill("insurance")
    page.keyboard.press("Enter")
    expect(page.locator(".term-offers > :visible")).to_have_text(["Escrow"])
    page.get_by_role("button", name="Escrow").click()
    expect(page.get_by_role("textbox", name="Escrow")).to_be_focused()
    page.keyboard.type("250")
    page.get_by_role("button", name="Remove Closing fees").click()
    expect(term(page, "Closing fees")).to_have_count(0)
    expect(page.locator("#carry [name=link]")).to_have_value(f"{QUERY_A}&escrow=250")


@pytest.mark.parametrize("scripts", [True, False])
@pytest.mark.parametrize("address", ["/check", "/scenarios/add-loan"])
def test_the_other_forms_of_a_loan_add_terms_too(new_page, address, scripts):
    page = new_page(java_script_enabled=scripts)
    page.goto(address)
    page.get_by_label("Loan amount").fill("$9,000")
    rounding = add_term(page, "Rounding").get_by_label("Round the payment")
    expect(rounding).to_have_value("" if address == "/check" else "nearest")
    expect(page.get_by_label("Loan amount")).to_have_value("$9,000")


def test_a_problem_brings_its_field(page):
    page.goto(f"/?{QUERY_A}")
    page.get_by_label("Floating", exact=True).check()
    page.get_by_label("Index", exact=True).select_option("custom")
    expect(term(page, "Your own index values").locator(".message").first).not_to_be_empty()


def test_a_long_history_is_carried_unseen_and_listed_on_its_tab(page):
    days = (date(2023, 1, 2) + timedelta(n) for n in range(600))
    page.goto(f"/#?{QUERY_A}" + "".join(f"&paid={day}:180" for day in days))
    page.get_by_label("Rate (% a year)").fill("7")
    expect(page.locator(".in-words")).to_contain_text("at 7% for")
    expect(page.locator("#history")).to_be_hidden()
    page.locator("#tab-payments").click()
    page.get_by_text("Edit the payments as a list").click()
    assert page.url.count("paid=") == 600
    page.get_by_label("List of payments").fill("2/1/2023  $5,000")
    expect(page).to_have_url(re.compile(r"rate=7&[^#]*&paid=2023-02-01:5000(?!.*paid=)"))


@pytest.mark.parametrize("rate", ["7.5", "seven"])
@pytest.mark.parametrize("away", ["Help", "Saved"])
def test_the_loan_comes_back_as_it_was_typed(page, away, rate):
    page.goto("/")
    header, typed = page.get_by_role("banner"), page.get_by_label("Rate (% a year)")
    typed.fill(rate)
    header.get_by_role("link", name=away).click()
    expect(typed).to_have_count(0)
    page.go_back()
    expect(typed).to_have_value(rate)
    for way_back in ("Calculator", "Banker’s Year"):
        header.get_by_role("link", name=away).click()
        expect(typed).to_have_count(0)
        header.get_by_role("link", name=way_back).click()
        expect(typed).to_have_value(rate)
