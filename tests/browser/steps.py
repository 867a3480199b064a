"""What a user does on many pages: unfolding a group, pressing a button, saving."""

import re

from playwright.sync_api import expect

from tests.loans import QUERY_A


def group(page, title):
    return page.locator(".groups > details > summary").filter(has_text=re.compile(f"^{title}"))


def unfold(page, title):
    group(page, title).click()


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
