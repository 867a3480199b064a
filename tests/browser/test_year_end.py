from dataclasses import replace
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from calculator.loan import links
from tests.exports.files import pages, records, sheets
from tests.loans import LOAN_A, QUERY_A

PAGE = f"/year-end?{QUERY_A}&fiscal_year=2023"


def downloaded(page, role, name):
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as started:
        page.get_by_role(role, name=name, exact=True).click()
    return started.value.suggested_filename, started.value.path().read_bytes()


def test_choosing_a_month_and_a_year(page):
    page.goto(f"/?{QUERY_A}")
    page.get_by_role("link", name="Books").click()
    page.get_by_label("Fiscal year ends in").select_option("June")
    page.get_by_role("link", name="Jun 30, 2026").click()
    expect(page.locator("#year-title")).to_have_text("The year to Jun 30, 2026")
    expect(page).to_have_url(f"/year-end?{QUERY_A}&year_end_month=6&fiscal_year=2026")
    _, content = downloaded(page, "link", "Excel")
    assert sheets(content)["Maturities"][1][0] == date(2027, 6, 30)


def test_the_calculator_downloads_its_three_files(page):
    page.goto(f"/?{QUERY_A}")
    name, content = downloaded(page, "link", "Excel")
    assert name == "loan-schedule.xlsx"
    assert records(sheets(content)["Schedule"])[-1]["Payment"] == 9083.14
    assert "$169,655.71" in pages(downloaded(page, "link", "PDF")[1])[0]
    assert b"\n120,2033-01-01," in downloaded(page, "link", "CSV")[1]


def test_a_comparison_downloads(page):
    page.goto("/compare")
    name, content = downloaded(page, "link", "PDF")
    assert name == "loan-comparison.pdf" and "is cheaper" in pages(content)[0]


def test_a_long_loan_downloads_without_a_long_address(page, assert_accessible):
    extras = [(date(2023, 1, 2) + timedelta(n), 10) for n in range(300)]
    page.goto(f"/year-end?{links.loan_query(replace(LOAN_A, extras=extras))}")
    assert_accessible(page)
    with page.expect_request("**/export.csv?*") as sent:
        name, content = downloaded(page, "button", "Years as CSV")
    assert (sent.value.method, name) == ("POST", "loan-schedule-years.csv")
    assert b"\n2023-12-31," in content


@pytest.mark.slow
@pytest.mark.parametrize(("width", "scheme"), [(1280, "light"), (360, "dark")])
def test_it_is_accessible_with_figures_and_with_an_error(
    new_page, assert_accessible, width, scheme
):
    page = new_page(width=width, color_scheme=scheme)
    page.goto(PAGE)
    assert_accessible(page)
    page.get_by_label("Year to show in detail").fill("2040")
    expect(page.locator("#problems")).to_contain_text("no year end in 2040")
    assert_accessible(page)


def test_it_prints_its_figures_without_the_controls(page):
    page.goto(PAGE)
    printed = "\n".join(pages(page.pdf()))
    assert "426,635.69" in printed and "Thereafter" in printed
    assert "Show the figures" not in printed and "Download" not in printed
