import re
from dataclasses import replace
from datetime import date, timedelta

import pypdfium2
import pytest

from calculator.loan import links
from engine import amortize
from tests.exports.files import download, offers, pages
from tests.loans import LOAN_A, LOAN_B, QUERY_A

HEADER = "No. Date Days Payment Interest Principal Balance"
LONG = replace(LOAN_A, term=30)
HUGE = replace(
    LOAN_B,
    principal="1000000000000",
    escrow="1000000000000",
    payment="1",
    unpaid_interest="carry",
    currency="CHF",
    rate_changes=["2025-02-01:99.12345678"],
    extras=["2025-01-02:900000000000"],
)


def text(loan, **fields):
    return "\n".join(pages(download("pdf", loan, **fields).content))


def named(*names):
    return offers(
        *(f"{links.encode([('name', name)])}&{QUERY_A}&fees={n}" for n, name in enumerate(names))
    )


def test_eight_rows_come_with_terms_summary_chart_and_year_ends():
    first, *rest = pages(download("pdf", LOAN_B).content)
    second = "\n".join([first, *rest])
    for said in ("$13,724.62", "$9,957.43", "Day count 365/360", "Principal and interest"):
        assert said in first
    # 100,000 × 8.5% × 91/360
    assert "1 Jul 15, 2024 91 13,724.62 2,148.61 11,576.01 88,423.99" in second
    assert "2024 total 27,449.24 " in second  # Two payments of 13,724.62.
    assert "Total 109,957.43 9,957.43 100,000.00" in second
    for title in ("Fiscal years", "Principal maturing after Dec 31, 2024", "Month-end accruals"):
        assert title in second


def test_360_rows_have_a_header_and_a_number_on_every_page():
    found, numbers = pages(download("pdf", LONG).content), []
    for index, page in enumerate(found, 1):
        assert f"Page {index} of {len(found)}" in page
        if rows := re.findall(r"^(\d+) \w{3} 1, \d{4} \d\d .* (\S+)$", page, re.MULTILINE):
            assert HEADER in page
            numbers += rows
    assert numbers == [(str(row.number), f"{row.balance:,}") for row in amortize(LONG).rows]


def test_unrounded_figures_say_that_they_can_be_a_cent_apart():
    assert "keeps fractions of a cent" in text(f"{QUERY_A}&rounding=none")
    assert "keeps fractions of a cent" not in text(QUERY_A)


def test_example_a_has_its_year_end():
    assert "Dec 31, 2023 26,973.88 29,381.09 2,407.21 34,087.45 465,912.55 39,276.86" in text(
        LOAN_A
    )


def test_it_links_back_to_the_loan():
    content = download("pdf", QUERY_A).content
    assert f"/URI (http://testserver/?{QUERY_A})".encode() in content
    assert f"http://testserver/?{QUERY_A}" in pages(content)[0]


def test_the_chart_is_drawn_in_both_colours():
    with pypdfium2.PdfDocument(download("pdf", LOAN_B).content) as document:
        image = document[0].render().to_pil().convert("RGB")
    areas = {colour: count for count, colour in image.getcolors(image.width * image.height)}
    principal, interest = areas[0x1F, 0x6F, 0x63], areas[0xE9, 0xB4, 0x5C]
    # Principal is ten times the interest, whose thin bars lose more of their pixels to outlines.
    assert 10 < principal / interest < 15


@pytest.mark.parametrize(("currency", "sign"), [("EUR", "€"), ("INR", "₹"), ("GBP", "£")])
def test_accents_and_currency_signs_print(currency, sign):
    name = "Łódź “Zoë” Nguyễn, Αθήνα, Київ"
    found = text(replace(LOAN_B, currency=currency), name=name)
    assert name in found and f"{sign}13,724.62" in found
    assert "�" not in found


def test_a_name_is_never_markup():
    assert "<b>A & (B)</b> \\" in text(LOAN_B, name="<b>A & (B)</b> \\")


def test_emoji_are_left_out_and_missing_letters_are_marked():
    assert text(LOAN_B, name="Main 🏦 Street").startswith("Main Street\n")
    assert text(LOAN_B, name="🏦").startswith("Loan schedule\n")
    found = text(LOAN_B, name="東京 Bank")
    assert found.startswith("�� Bank\n") and "marks a letter that this typeface lacks" in found


def test_offers_whose_names_cannot_print_are_told_apart():
    found = text(named("東京", "大阪"))
    assert "�� (Offer A) is cheaper" in found and "�� (Offer B)" in found


@pytest.mark.parametrize(
    "query",
    [links.loan_query(HUGE), named(*(letter * 200 for letter in "WMXÆŒQ"))],
    ids=["huge amounts", "six long names"],
)
def test_nothing_runs_off_the_page(query):
    with pypdfium2.PdfDocument(download("pdf", query, name="W" * 200).content) as document:
        for page in document:
            letters, (across, up) = page.get_textpage(), page.get_size()
            for index in range(letters.count_rects()):
                left, bottom, right, top = letters.get_rect(index)
                assert left > 40 and right < across - 40 and bottom > 28 and top < up - 40


def test_every_event_is_listed():
    days = [date(2024, 5, 1) + timedelta(n) for n in range(9)]
    found = text(replace(LOAN_B, extras=[(day, 100) for day in days])).replace("\n", " ")
    assert all(f"$100.00 on May {n}, 2024" in found for n in range(1, 10))


def test_a_comparison_has_its_verdict_tables_and_chart():
    found = text(offers(f"name=Bank A&{QUERY_A}", f"name=Bank B&{QUERY_A}&day_count=actual/365"))
    assert "Bank B is cheaper" in found
    assert "Total cost 169,655.71 166,204.49" in found
    assert "Day count +3,451.22" in found
    assert "How much more Bank A costs" in found and "Year by year" in found
