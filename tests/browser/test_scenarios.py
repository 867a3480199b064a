"""Saved scenarios in Chromium."""

import re

import pytest
from django.template.loader import render_to_string
from playwright.sync_api import expect

from tests.browser.steps import press, save, shown_link
from tests.browser.words import broken_words
from tests.hosting.proxy import strict_proxy
from tests.loans import QUERY_A
from tests.scenarios.visitor import COMPARISON, LONG_LOAN

NAME = """<img src=x onerror=alert(1)> "O'Neil" & 🏦"""


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "no scripts"])
def test_save_edit_delete_and_undo(new_page, scripts):
    page = new_page(java_script_enabled=scripts)
    save(page, NAME)
    press(page, "Edit the terms")
    page.get_by_label("Day count", exact=True).select_option("actual/365")
    press(page, "Calculate amortization")
    expect(page.locator("#results")).to_contain_text("166,204.49")
    press(page, "Save changes")
    expect(page.get_by_label("Name", exact=True)).to_have_value(NAME)
    press(page, "Save changes")
    expect(page.locator("h1")).to_have_text(NAME)
    expect(page.locator("#results")).to_contain_text("166,204.49")
    press(page, "Delete")
    press(page, "Undo")
    expect(page.locator(".scenarios .name")).to_have_text([NAME])


def test_a_second_browser_opens_the_shared_link_and_nothing_else(new_page):
    owner, visitor = new_page(), new_page()
    save(owner, "Kept private")
    private = owner.url
    save(owner, NAME, f"/compare?{COMPARISON}", note="Our ceiling is 6.5")
    press(owner, "Share")
    referrers = []
    visitor.on("request", lambda request: referrers.append(request.headers.get("referer", "")))
    visitor.goto(link := shown_link(owner))
    expect(visitor.locator("h1")).to_have_text(NAME)
    expect(visitor.locator(".verdict")).to_contain_text("1,942.69")
    assert "ceiling" not in visitor.content()
    visitor.get_by_role("link", name="Saved", exact=True).click()
    expect(visitor.locator("main")).to_contain_text("Nothing is saved")
    assert not any(link[-32:] in referrer for referrer in referrers)
    assert [visitor.goto(address).status for address in (private, owner.url)] == [404, 404]
    press(owner, "Revoke the link")
    expect(owner.locator("main")).to_contain_text("no longer works")
    assert visitor.goto(link).status == 404
    visitor.errors[:] = [error for error in visitor.errors if "404" not in error]


def test_save_takes_what_was_typed_a_moment_ago_and_a_double_click_saves_once(page):
    page.goto(f"/?{QUERY_A}")
    type_and_save = """(rate) => {
      document.getElementById("id_rate").value = rate;
      document.querySelector("#save button").click();
    }"""
    page.evaluate(type_and_save, "six")
    expect(page.locator("#problems a")).to_be_focused()
    page.evaluate(type_and_save, "7")
    expect(page.get_by_label("Name", exact=True)).to_have_value(re.compile("at 7% for"))
    page.get_by_role("button", name="Save", exact=True).dblclick()
    expect(page.locator("main")).to_contain_text("A saved loan")
    page.goto("/scenarios")
    expect(page.locator(".scenarios .name")).to_have_count(1)


def test_ticked_loans_are_compared_and_a_download_loads_elsewhere(new_page):
    page, other = new_page(), new_page()
    save(page, "On 360")
    save(page, "On 365", f"/?{QUERY_A.replace('rate=6', 'rate=6.05')}&day_count=actual/365")
    page.goto("/scenarios")
    page.set_viewport_size({"width": 360, "height": 720})
    assert broken_words(page) == []
    with page.expect_download() as download:
        press(page, "Download all")
    for name in ("On 360", "On 365"):
        page.get_by_label(f"Select {name}").check()
    press(page, "Compare side by side")
    expect(page.locator(".verdict")).to_contain_text("1,942.69")
    other.goto("/scenarios")
    other.locator("#id_file").set_input_files(download.value.path())
    press(other, "Load")
    expect(other.locator(".scenarios .name")).to_have_text(["On 365", "On 360"])


@pytest.mark.slow
def test_a_long_loan_is_edited_shared_and_downloaded_behind_a_strict_proxy(browser, server):
    with strict_proxy(server) as proxy, browser.new_context() as context:
        page = context.new_page()
        assert page.goto(f"{proxy}/?{LONG_LOAN}").status == 414
        save(page, "Long", f"{server.url}/?{LONG_LOAN}")
        page.goto(page.url.replace(server.url, proxy))
        with page.expect_navigation():
            press(page, "Edit the terms")
        page.get_by_label("Rate (% a year)").fill("7")
        expect(page.locator(".in-words")).to_contain_text("at 7% for")
        press(page, "Save changes")
        expect(page.locator("h1")).to_have_text("Save your changes")
        press(page, "Save changes")
        press(page, "Share")
        assert shown_link(page).startswith(proxy)
        page.goto(shown_link(page))
        expect(page.locator(".in-words")).to_contain_text("at 7% for")
        page.get_by_text("Download", exact=True).click()
        with page.expect_download() as download:
            press(page, "CSV")
        assert "2023-01-10" in download.value.path().read_text()


@pytest.mark.slow
def test_every_page_is_accessible(new_page, assert_accessible):
    page, other = new_page(360, color_scheme="dark"), new_page(360, color_scheme="light")
    short = f"/?{QUERY_A.replace('term=10', 'term=1&frequency=quarterly')}"

    def check(page, text):
        expect(page.locator("main")).to_contain_text(text)
        page.wait_for_load_state()
        assert_accessible(page)

    for name in ("Deleted", "W" * 200):
        save(page, name, short, note="n" * 300)
    save(page, NAME, short, note="A note")
    press(page, "Share")
    check(page, "Revoke the link")
    other.goto(shown_link(page))
    check(other, "Edit a copy")

    stale = page.context.new_page()
    stale.errors = []
    stale.goto(f"{page.url}/rename")
    press(page, "Name and note")
    page.get_by_label("Name", exact=True).fill("")
    press(page, "Save changes")
    check(page, "Type a name")
    page.get_by_label("Name", exact=True).fill("Renamed")
    press(page, "Save changes")
    expect(page.locator("h1")).to_have_text("Renamed")
    stale.get_by_label("Name", exact=True).fill("Another name")
    press(stale, "Save changes")
    check(stale, "Keep what is saved")

    page.goto("/scenarios")
    press(page, "Delete Deleted")
    page.get_by_text("Recently deleted").click()
    check(page, "Undo")
    page.set_viewport_size({"width": 1280, "height": 720})
    page.emulate_media(color_scheme="light")
    check(page, "Undo")
    press(page, "My recovery link")
    check(page, "Replace the link")
    other.goto(shown_link(page))
    check(other, "Open the list here")
    other.context.clear_cookies()
    press(other, "Open the list here")
    check(other, "could not be accepted")
    other.goto("/scenarios")
    other.locator("#id_file").set_input_files({"name": "a", "mimeType": "a/b", "buffer": b"x"})
    press(other, "Load")
    check(other, "Nothing was loaded")
    for address, text in (("/nowhere", "nothing at this"), ("/scenarios/new", "cannot be saved")):
        other.goto(address)
        check(other, text)
    for visited in (page, other):
        visited.errors[:] = [error for error in visited.errors if "status of 4" not in error]


def test_the_pages_for_a_fault_and_a_refusal_are_accessible(new_page, assert_accessible):
    page = new_page(360)
    context = {"title": "Too many requests", "message": "Wait.", "again": [("name", NAME)]}
    for html in (render_to_string("500.html"), render_to_string("hosting/refusal.html", context)):
        page.route(
            "**/fault",
            lambda route, _, html=html: route.fulfill(body=html, content_type="text/html"),
        )
        page.goto("/fault")
        expect(page.locator("h1")).to_have_text(re.compile("went wrong|Too many"))
        assert_accessible(page)
