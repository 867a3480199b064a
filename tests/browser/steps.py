"""What a user does on many pages: adding a term, pressing a button, saving."""

from playwright.sync_api import expect

from tests.loans import QUERY_A


def term(page, title):
    return page.locator("#more-terms").get_by_role("group", name=title, exact=True)


def add_term(page, title):
    """With scripts or without them."""
    terms = page.locator("#more-terms")
    terms.get_by_text("Add a term").click()
    offer = terms.get_by_role("button", name=title, exact=True)
    if not offer.is_visible():
        terms.get_by_text("More terms").click()
    offer.click()
    expect(term(page, title)).to_be_visible()
    return term(page, title)


def press(page, label):
    role = {"name": label, "exact": True}
    main = page.locator("main")
    main.get_by_role("button", **role).or_(main.get_by_role("link", **role)).first.click()
    page.wait_for_load_state()


def save(page, name, address=f"/?{QUERY_A}", note=""):
    if address:
        page.goto(address)
    press(page, "Save")
    page.get_by_label("Name", exact=True).fill(name)
    page.get_by_label("Private note").fill(note)
    press(page, "Save")
    expect(page.locator("h1")).to_have_text(name)


def shown_link(page):
    return page.locator("#link").input_value()
