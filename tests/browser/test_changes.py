"""A borrower tells of a change, on a laptop and on a phone. Today is August 15, 2026."""

import sys
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.steps import press, save
from tests.changes.asking import QUERY_R
from tests.loans import QUERY_A
from tests.server import Server

RENEWAL = "The loan was renewed or changed"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    command = (sys.executable, "-m", "tests.browser.fixed_day")
    with Server(tmp_path_factory.mktemp("changes") / "data", command) as running:
        yield running


@pytest.fixture(params=[1366, 360])
def page(new_page, request):
    return new_page(request.param, 768)


def fill(page, answers):
    for label, text in answers.items():
        page.get_by_label(label, exact=True).fill(text)


def test_a_saved_loan_that_matured_is_renewed_after_a_mistake(page, assert_accessible):
    save(page, "Warehouse", f"/?{QUERY_R}")
    press(page, RENEWAL)
    expect(page.get_by_label("Date of the change")).to_have_value("Jun 1, 2026")
    fill(page, {"New maturity": "June 2031", "New rate (%)": "7.1"})
    press(page, "Show the new schedule")
    expect(page.get_by_role("alert")).to_contain_text("not a full date")
    assert_accessible(page)
    fill(page, {"New maturity": "6/1/2031"})
    press(page, "Show the new schedule")
    expect(page.locator("#results")).to_contain_text("$4,483.97")
    expect(page.locator(".editing")).to_contain_text("Warehouse")


def test_a_pause_and_default_interest(page):
    page.goto(f"/?{QUERY_A}")
    press(page, "Loan changed?")
    press(page, "Payments were paused or reduced")
    fill(page, {"From": "8/1/2026", "Through": "10/1/2026"})
    press(page, "Show the new schedule")
    expect(page.locator("#results")).to_contain_text("$5,551.03 from Nov 1, 2026")
    press(page, "Loan changed?")
    press(page, "Default interest")
    fill(page, {"From": "8/11/2026", "Points added (%)": "4"})
    press(page, "Show the new schedule")
    expect(page.locator(".in-words")).to_contain_text("now at 6% plus 4 points")


def test_a_statement_from_the_home_page_and_then_a_new_margin(page):
    page.goto("/")
    press(page, "I only have a recent statement")
    fill(page, {"Statement date": "1/1/2024", "Principal balance": "200k", "Rate (%)": "9.5"})
    fill(page, {"Payment": "2,500", "Maturity": "1/1/2030"})
    page.get_by_label("The rate", exact=True).select_option("prime")
    press(page, "Show the schedule")
    expect(page.locator(".in-words")).to_contain_text("$200,000 on Jan 1, 2024, at Prime + 1%")
    press(page, "Loan changed?")
    press(page, "The margin changed")
    fill(page, {"From": "1/1/2026", "New margin (%)": "0.5"})
    press(page, "Show the new schedule")
    expect(page.locator(".in-words")).to_contain_text("now at Prime + 0.5%")


def test_a_long_loan_is_renewed_without_javascript(new_page):
    page = new_page(java_script_enabled=False)
    extras = "".join(f"&extra={date(2022, 1, 2) + timedelta(n)}:10" for n in range(220))
    page.goto(f"/?{QUERY_R}{extras}")
    press(page, "Loan changed?")
    press(page, "Default interest")
    press(page, RENEWAL)
    fill(page, {"New maturity": "6/1/2031"})
    press(page, "Show the new schedule")
    press(page, "Show the schedule")
    expect(page.locator(".in-words")).to_contain_text("renewed on Jun 1, 2026")
    assert len(page.get_by_label("List of extra payments").input_value().splitlines()) == 220
