"""A loan's marks are the same on its page and in its PDF."""

import re

import pytest

from calculator.documents.chart import Sign
from tests.exports.files import download, pages
from tests.loans import QUERY_A

FLOATING = "index=custom&index_rate=2023-01-01:6&index_rate=2025-01-01:8"


@pytest.mark.parametrize(
    ("fields", "signs"),
    [
        ("", []),
        ("draw=2024-03-15:50000", ["Draw"]),
        ("rate_change=2025-01-01:7&extra=2026-06-16:5000", ["New rate", "Extra"]),
        (FLOATING, []),
    ],
)
def test_the_page_and_the_pdf_have_the_same_signs(client, fields, signs):
    query = f"{QUERY_A}&{fields}"
    assert re.findall("<li>[◆+▲] (.*?)</li>", client.get(f"/?{query}&chart=years").text) == signs
    printed = "\n".join(pages(download("pdf", query).content))
    chart = re.search(r"^Principal and interest\s*$(.*?)^Balance\s*$", printed, re.M | re.S)[1]
    assert [sign.value for sign in Sign if sign.value in chart] == signs


def test_a_draw_is_marked_over_its_year(client):
    chart = client.get(f"/?{QUERY_A}&draw=2024-03-15:50000").context["chart"]
    # 2024 is the second of the eleven years from 2023 to 2033.
    assert [(mark.x, mark.signs) for mark in chart.marks] == [(1.5 / 11, [Sign.DRAW])]


@pytest.mark.parametrize(("fields", "drawn"), [("", False), (FLOATING, True)])
def test_a_floating_loans_pdf_has_the_chart_of_its_rate(fields, drawn):
    printed = "".join(pages(download("pdf", f"{QUERY_A}&{fields}").content))
    assert ("Percent a year" in printed) == drawn
