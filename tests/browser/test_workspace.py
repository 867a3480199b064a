"""The frame: one form, a headline, and tabs that swap beneath it."""

from datetime import UTC, date, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.steps import press, save, shown_link
from tests.hosting.proxy import strict_proxy
from tests.loans import QUERY_A

BUSY = f"{QUERY_A}&amortization=25&first_payment=2023-02-25&fees=7500&extra=2027-06-16:50000"
LONG = QUERY_A + "".join(f"&extra={date(2023, 1, 2) + timedelta(n)}:10" for n in range(450))


def tab(page, name):
    return page.get_by_role("navigation", name="This loan").get_by_text(name, exact=True)


def test_the_chart_and_the_first_rows_are_on_the_first_screen(new_page):
    page = new_page(1366, 768)
    for address in ("/", f"/?{BUSY}"):
        page.goto(address)
        row = page.locator("table.schedule tbody tr").first.bounding_box()
        assert page.locator(".chart").bounding_box()["y"] < row["y"] < 680 - row["height"]
        assert page.locator(".notices").bounding_box()["height"] < 36


def test_tabs_swap_beside_the_form_and_keep_their_inputs(page):
    page.goto(f"/?{QUERY_A}")
    page.evaluate("window.stayed = true")
    tab(page, "Coverage").click()
    income = page.get_by_label("Net operating income")
    income.fill("100k")
    expect(page.locator("#results")).to_contain_text("1.50×")  # 100,000 ÷ (12 × 5,551.03)
    expect(income).to_be_focused()
    page.get_by_label("Loan amount").fill("250k")
    expect(page.locator("#results")).to_contain_text("3.00×")
    tab(page, "Cost").click()
    expect(page).to_have_url(f"/cost?{QUERY_A.replace('500', '250')}")
    expect(page).to_have_title("What the loan costs · Banker's Year")
    expect(tab(page, "Cost")).to_be_focused()
    tab(page, "Coverage").click()
    expect(income).to_have_value("$100,000")
    assert page.evaluate("window.stayed")
    page.go_back()
    expect(tab(page, "Cost")).to_have_attribute("aria-current", "page")


def test_today_is_the_users_date_on_a_first_visit(new_page):
    # These two zones never share a date, so at least one is not the server's guess.
    for zone, hours in (("Pacific/Kiritimati", 14), ("Pacific/Pago_Pago", -11)):
        page, day = new_page(timezone_id=zone), datetime.now(UTC) + timedelta(hours=hours)
        page.goto(f"/?principal=500000&rate=6&term=10&start={day.year - 5}-01-01")
        expect(page.locator("#today-title")).to_have_text(f"Today, {day:%b} {day.day}, {day.year}")
    page.locator(".today dl a").click()
    expect(page.locator("#next-payment")).to_be_in_viewport()


def test_on_a_phone_the_payment_stays_in_view_while_the_form_is_edited(new_page):
    page = new_page(360, 400)
    page.goto(f"/?{QUERY_A}")
    expect(page.locator(".pinned")).to_be_hidden()
    page.get_by_label("Payment method").focus()
    page.get_by_label("Payment method").select_option("level")
    expect(page.locator(".pinned")).to_contain_text("$5,572.48")
    expect(page.locator(".pinned")).to_be_in_viewport(ratio=0.99)


def test_on_a_phone_the_answer_comes_between_the_main_fields_and_the_other_terms(new_page):
    page = new_page(360, 740)
    page.goto(f"/?{BUSY}")
    parts = "#id_payment_method", "#results .headline", "#more-terms"
    tops = [page.locator(part).bounding_box()["y"] for part in parts]
    assert tops == sorted(tops) and tops[1] - tops[0] < 450
    page.get_by_role("link", name="Add or change other terms").click()
    expect(page.locator("#more-terms")).to_be_in_viewport()


def test_on_a_phone_years_open_in_four_columns_without_scripts_and_print_whole(new_page):
    page = new_page(360, 740, java_script_enabled=False)
    page.goto("/?principal=500000&rate=6&term=30&start=2071-01-01")
    rows = page.locator(".schedule tbody tr:not(.sum):visible")
    expect(rows).to_have_count(11)  # February to December of the first year.
    assert page.locator(".schedule").bounding_box()["height"] < 2000
    headings = page.locator(".schedule thead th:visible")
    expect(headings).to_have_text(["Date", "Interest", "Principal", "Balance"])
    interest = rows.first.get_by_text("2,583.33").bounding_box()  # 500,000 × 6% × 31 ÷ 360
    assert interest["x"] == pytest.approx(headings.nth(1).bounding_box()["x"], abs=1)
    page.get_by_label("Payments in 2080").click()
    expect(rows).to_have_count(11 + 12)
    page.emulate_media(media="print")
    expect(rows).to_have_count(360)
    expect(headings).to_have_count(7)
    page.emulate_media(media="screen")
    rows.first.get_by_role("button").click()
    expect(page.locator(".working")).to_contain_text("2,583.33")


def test_stale_figures_are_not_struck_out(page):
    page.goto(f"/?{QUERY_A}")
    page.get_by_label("Loan amount").fill("much")
    expect(page.locator("#problems")).to_contain_text("out of date")
    expect(page.locator("#results .value").first).to_have_css("text-decoration-line", "none")


@pytest.mark.slow
@pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "no scripts"])
def test_a_long_loan_works_behind_a_strict_proxy(browser, server, scripts):
    with strict_proxy(server) as proxy, browser.new_context(java_script_enabled=scripts) as context:
        page = context.new_page()
        assert len(LONG) > 8400
        if scripts:
            page.goto(f"{proxy}/#?{LONG}")
        else:
            page.goto(f"{proxy}/help")
            field = f'<input type="hidden" name="link" value="{LONG}">'
            page.set_content(f'<form method="post" action="/">{field}<button>Go</button></form>')
            page.get_by_role("button").click()
        expect(page.locator("#results")).to_contain_text("extras save")
        page.locator(".schedule button").first.click()
        expect(page.locator(".working")).to_contain_text("500,000.00 − 10.00 extra")
        if not scripts:
            page.get_by_role("button", name="Back to the schedule").click()
        tab(page, "Books").click()
        expect(page.locator("#year-title")).to_be_visible()
        page.get_by_text("Download", exact=True).click()
        with page.expect_download() as download:
            page.get_by_role("button", name="CSV", exact=True).click()
        assert download.value.path().read_text().count(",10.00,") == 450
        if scripts:
            page.reload(wait_until="commit")
            expect(page.locator("#year-title")).to_be_visible()
            page.go_back(wait_until="commit")
            expect(page.locator(".chart")).to_be_visible()
        else:
            save(page, "Long", address="")
            press(page, "Share")
            page.goto(shown_link(page))
        expect(page.locator("#results")).to_contain_text("extras save")


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "no scripts"])
def test_the_tabs_are_there_when_nothing_could_be_calculated(new_page, scripts):
    page = new_page(java_script_enabled=scripts)
    page.goto("/solve?principal=500000&term=10&start=2023-01-01&find=rate&target=100")
    expect(tab(page, "Solve")).to_have_attribute("aria-current", "page")
    tab(page, "Cost").click()
    expect(page.locator("#problems")).to_contain_text("Type the rate")
    page.get_by_label("Rate (% a year)").fill("6")
    tab(page, "Schedule").click()
    expect(page.locator("table.schedule")).to_contain_text("5,551.03")


def test_save_and_download_wait_for_what_was_just_typed(page):
    page.goto("/")
    page.get_by_text("Download", exact=True).click()
    page.get_by_label("Loan amount").fill("360k")
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV", exact=True).click()
    assert ",1860.00," in download.value.path().read_text()  # 360,000 × 6% × 31 ÷ 360

    page.get_by_label("Loan amount").fill("much")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#problems")).to_contain_text("Loan amount")
    page.get_by_label("Loan amount").fill("250k")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("textbox", name="Name")).to_have_value(
        "$250,000 at 6% for 10 years, 365/360"
    )
