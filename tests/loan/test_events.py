from datetime import date, timedelta

import pytest
from django.http import QueryDict

from calculator.loan import links
from tests.loan.reading import form_of, link, markup, sent
from tests.loans import QUERY_A

TWO = "extra=2025-06-16:1000&extra=2025-07-01:2500.5"


def days(count):
    return (date(2023, 2, 2) + timedelta(n) for n in range(count))


@pytest.mark.parametrize(
    "lines",
    [
        "Date\tAmount\r\n6/16/2025\t$1,000.00\r\n7/1/2025\t$2,500.50\r\n\t\r\n",
        "2025-06-16,1000\n2025-07-01,2500.50",
        "6/16/25, 1,000\n\n7/1/25  $2,500.50",
        "Jun 16, 2025 $1,000\nJuly 1st, 2025, 2500.5",
        "16-Jun-25\t1k\n1-Jul-25\t2500.5",
        "16/06/2025\t1000\n01/07/2025\t2500.50",
        "Datum;Betrag\n16.06.2025;1.000,00\n01.07.2025;2.500,50",
        '"Date","Amount"\n"Jun 16, 2025","1,000"\n"Jul 1, 2025","2,500.50"',
        "1000\t6/16/2025 0:00\n2500.50\t2025-07-01T00:00:00",
        "No.\tDate\tAmount\tMemo\n1\t6/16/2025\t1000\tbonus\n2\t7/1/2025\t2500.50\tsale 2",
        "Extra payments\n\nDate\tAmount\n6/16/2025\t1000\n7/1/2025\t2500.5\nTotal\t3500.5",
        "2025-06-16:1000\n2025-07-01:2500.50",
    ],
)
def test_lines_as_spreadsheets_and_people_write_them(lines):
    assert link(form_of(extra_lines=lines)) == f"{QUERY_A}&{TWO}"


@pytest.mark.parametrize(
    "line",
    ["1/1/2025\t500\tevery\t1/1/2026", "Jan 1, 2025 $500 every payment until Jan 1, 2026"],
)
def test_a_line_can_repeat(line):
    assert link(form_of(extra_lines=line)).endswith("extra=2025-01-01:500:every:2026-01-01")


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("Jna 5 2025 500\n6/16/2025 100", "Line 1, “Jna 5 2025 500”: It has no date"),
        ("6/16/2025\t100\n7/1/2025", "Line 2, “7/1/2025”: Type its amount."),
        ("6/16/2025\t100\t200", "“200” has no place"),
        ("Date\tPayment\tPrincipal\n6/16/2025\t100\t200", "“200” has no place"),
        ("6/16/2025\t100\tmonthly", "“monthly” has no place"),
        ("6/16/2025 100 250 5", "not an amount"),
        ("16/6/2025\t100\n6/17/2025\t100", "Write all the dates one way"),
        ("6/16/2025\t500.000", "Does 500.000 mean"),
        ("next June", "It has no date"),
    ],
)
def test_a_line_is_never_guessed_and_stays_as_typed(lines, said):
    form = form_of(extra_lines=lines)
    assert said in form.problems[0].message
    assert QueryDict(sent(form))["extra_lines"] == lines


def test_a_few_lines_come_back_as_rows():
    back = QueryDict(sent(form_of(extra_lines="6/16/2025 50k")))
    assert (back.getlist("extra_date"), back["extra_lines"]) == (["Jun 16, 2025", ""], "")


def test_many_events_come_back_as_lines_with_a_mistake_in_a_row():
    extras = [f"{day}:100" for day in days(599)]
    form = form_of(extra=[*extras, "2024-01-01:5:every:2025-01-01"])
    assert len(markup(form)) < len(markup(form_of())) + 25 * 600
    assert link(form_of(sent(form))) == link(form)
    back = QueryDict(sent(form_of(extra=[*extras, "2024-01-01:lots"])))
    assert back.getlist("extra_amount") == ["lots", ""]
    assert len(back["extra_lines"].splitlines()) == 599


@pytest.mark.parametrize("count", [1, 50])
def test_a_link_keeps_its_meaning_under_fixed_principal(count):
    form = form_of(payment_method="fixed_principal", rate_change=[f"{d}:7" for d in days(count)])
    assert "keep" not in link(form) and link(form_of(sent(form))) == link(form)


def test_too_many_are_refused_and_given_back():
    form = form_of(extra=[f"{day}:100" for day in days(700)])
    assert [p.message for p in form.problems] == [
        "A loan can have at most 600 extra payments; this has 700."
    ]
    assert form_of(sent(form)).problems == form.problems


@pytest.mark.parametrize(("route", "count"), [("/", 20_000), ("/compare", 9_000)])
def test_far_too_many_get_a_small_page(client, route, count):
    query = QUERY_A + "&extra=2025-01-01:1" * count
    body = query if route == "/" else links.encode([("offer", query)] * 6)
    page = client.post(route, body, content_type="application/x-www-form-urlencoded").text
    assert "at most 600 extra payments" in page and "Only the first 2,600 are kept" in page
    assert len(page) < (120_000 if route == "/" else 600_000)
