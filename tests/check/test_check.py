"""The lender check's page and API."""

import re
from datetime import date
from decimal import Decimal
from html import unescape
from itertools import pairwise
from urllib.parse import parse_qsl

import pytest
from django.http import QueryDict
from django.test import Client
from hypothesis import given, settings
from hypothesis import strategies as st

from calculator.check.forms import READING, CheckForm
from tests import lenders
from tests.arithmetic import interest
from tests.check.asking import api, export, upload
from tests.lenders import QUERY, TITLES, bank_rows, cells, delimited, months_after
from tests.loans import QUERY_A

A = dict(parse_qsl(QUERY_A))
PLAIN = delimited([TITLES, *cells()])
OVERCHARGED = delimited([TITLES, *cells(bank_rows(overcharge={17: Decimal("41.07")}))])
YEARLY = delimited([TITLES, *cells(bank_rows(5, months=12))])


def page(**fields):
    response = Client(enforce_csrf_checks=True).post("/check", fields)
    assert response.status_code == 200
    return unescape(response.content.decode())


@pytest.mark.parametrize("kind", ["csv", "xlsx", "pdf"])
@pytest.mark.parametrize(
    "more",
    [
        "",
        "&first_payment=2023-03-01&odd_days=closing&rate_change=2028-01-15:7.25"
        "&extra=2025-06-16:50000&extra=2027-01-01:100:every&escrow=300",
        "&payment_method=level&rounding=none&amortization=25&roll=following",
    ],
    ids=["plain", "events", "unrounded"],
)
def test_our_own_exports_read_back_as_the_same_loan(kind, more):
    reply = api(export(QUERY_A + more, kind))
    assert (reply["verdict"], reply["first_difference"]) == ("match", None)
    assert reply["link"] == f"/?{QUERY_A}{more}"


def test_the_loan_in_a_reply_can_be_sent_to_the_schedule_route(client):
    rows = client.get("/api/v1/schedule", api(PLAIN)["loan"]).json()["rows"]
    assert [Decimal(row["interest"]) for row in rows] == [row.interest for row in bank_rows()]


def test_the_first_difference_names_its_row_column_and_figures():
    reply, right = api(OVERCHARGED), bank_rows()[16].interest
    theirs, ours = f"{right + Decimal('41.07'):.2f}", f"{right:.2f}"
    difference = {"number": 17, "column": "interest", "theirs": theirs, "ours": ours}
    assert (reply["verdict"], reply["first_difference"]) == ("differs", difference)
    assert (reply["rows_differing"], reply["interest_difference"]) == (1, "41.07")


def test_a_schedule_on_another_day_count_than_the_note_is_priced():
    # The worked example's interest: 169,655.71 on 365/360, and 166,204.49 on 365/365.
    assert api(export(QUERY_A, "csv"), rate="6", day_count="actual/365")["summary"] == (
        "Your note says 365/365, but this schedule charges 365/360, which costs 3,451.22 more."
    )


def test_a_field_that_is_left_out_or_blank_is_unknown_and_not_the_default():
    text = delimited([TITLES, *cells(bank_rows(12, months=3, year=365))])
    reply = api(text, **dict(parse_qsl(QUERY)), day_count="")
    assert reply["verdict"] == "match"
    assert (reply["loan"]["day_count"], reply["loan"]["frequency"]) == ("actual/365", "quarterly")


def test_the_twin_rate_is_mentioned():
    assert "same interest as 7.3507% on 365/365" in api(PLAIN)["notes"][0]  # 7.25 × 365 ÷ 360


def test_a_rate_column_that_understates_the_rate_is_pointed_out():
    text = delimited([[*TITLES, "Rate"], *([*row, "7%"] for row in cells())])
    assert "says 7%, but the interest is charged at 7.25%" in api(text)["notes"][0]


def test_a_schedule_in_euros_is_shown_in_euros():
    assert api(delimited([TITLES, *cells(money="€{}".format)]))["loan"]["currency"] == "EUR"


def test_rows_that_no_loan_explains_are_not_blamed_one_by_one():
    rows = bank_rows(overcharge={n: Decimal(n**3 % 97 + 2) for n in range(1, 37)})
    assert api(delimited([TITLES, *cells(rows)]))["summary"].startswith("No loan")


def test_ambiguous_dates_get_a_question_that_a_field_answers():
    reply = api(YEARLY)
    assert (reply["verdict"], reply["loan"]) == ("ambiguous", None)
    assert reply["question"]["field"] == "date_order"
    assert api(YEARLY, date_order="mdy")["loan"]["start"] == "2023-03-05"


def test_the_columns_can_be_named():
    text = delimited(row[:5] for row in cells())
    assert api(text)["question"]["field"] == "columns"
    assert api(text, columns="number,date,payment,interest,principal")["link"] == f"/?{QUERY}"


def test_a_quoted_payment_is_explained():
    note = {"principal": "712086", "rate": "8.5", "term": "10", "start": "1998-03-18"}
    reply = api(**note, payment="7,065.72", balloon="350,406.25")  # KeyBank's published note.
    assert reply["summary"] == "This payment is a level payment on 365/360 over 180 months."
    assert (reply["verdict"], reply["loan"]["amortization"]) == ("match", 15)


def test_a_payment_that_nothing_gives_has_a_gap_and_an_implied_rate():
    reply = api(**A, payment="5550.95")
    assert (reply["verdict"], reply["fits"], reply["gap"]) == ("differs", [], "-0.08")
    assert Decimal("5.999") < Decimal(reply["implied_rate"]) < 6


def test_a_near_miss_is_priced_over_the_loan():
    def total_interest(payment):
        balance, days = Decimal(750_000), [months_after(date(2021, 9, 14), n) for n in range(361)]
        total = 0
        for before, day in pairwise(days):
            charged = interest(balance, "3.65", (day - before).days)
            total, balance = total + charged, balance + charged - payment
        return total

    cost = total_interest(Decimal("3452.26")) - total_interest(Decimal("3453.29"))
    note = {"principal": "750000", "rate": "3.65", "term": "30", "start": "2021-09-14"}
    reply = api(**note, payment="3452.26")
    assert reply["verdict"] == "differs" and "too little to matter much" in reply["summary"]
    assert f"Yours is 1.03 less. Over the loan, that costs {cost} in interest" in reply["notes"][1]
    reply = api(**note, payment="3452.26", payment_method="level")
    assert (reply["gap"], reply["gap_cost"]) == ("-1.03", str(cost))


def test_a_payment_with_escrow_and_no_start_date_gets_a_range():
    reply = api(principal="66000", rate="8.88", term="5", payment="1479.28", escrow="112.75")
    low, high = map(Decimal, reply["payment_range"])
    assert (reply["verdict"], reply["escrow_included"], reply["gap"]) == ("ambiguous", True, None)
    assert low <= Decimal("1479.28") - Decimal("112.75") <= high


@pytest.mark.parametrize(
    ("content", "fields", "field"),
    [
        (None, {}, "file"),
        ("", {}, "file"),
        ("Dear borrower", {}, "file"),
        (PLAIN, {"schedule": PLAIN}, "file"),
        (PLAIN, {"colour": "red"}, "colour"),
        (PLAIN, {"rate": "six"}, "rate"),
        (PLAIN, {"extra": "soon"}, "extra"),
        (PLAIN, {"columns": "date,interest"}, "columns"),
        (PLAIN, {"columns": "date,hue"}, "columns"),
        (None, {"payment": "100", "principal": "1000", "rate": "5"}, "term"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input_gets_422_at_its_field(content, fields, field):
    assert list(api(content, 422, **fields)["errors"]) == [field]


def test_a_body_that_is_not_a_form_is_explained(client):
    response = client.post("/api/v1/check", PLAIN, content_type="text/csv")
    assert (response.status_code, list(response.json()["errors"])) == (422, ["file"])


def test_the_api_reference_describes_the_route(client):
    text = client.get("/api/v1/docs").content.decode()
    assert all(name in text for name in ("date_order", "balloon", "first_difference.theirs"))


def test_a_link_fills_the_form_in_and_complains_of_nothing(client):
    text = client.get(f"/check?{QUERY_A}").content.decode()
    assert 'value="$500,000"' in text
    assert "aria-invalid" not in text
    assert '<option value="actual/360" selected>' not in text


def test_a_link_with_a_payment_lists_the_fits_and_what_tells_them_apart(client):
    text = client.get(f"/check?{QUERY_A}&payment=5551.03").content.decode()
    assert all(last in text for last in ("9,083.14", "5,631.92", "5,447.85", "5,550.23"))
    assert "ask the lender for the interest in the payment of Feb 1, 2024" in text


def test_a_payment_that_nothing_gives_can_be_opened_as_it_stands():
    assert f'href="/?{QUERY_A}&payment=5550.95">Open it with my' in page(**A, payment="5550.95")
    assert "with my payment" not in page(**A, payment="5572.48")


def test_the_sample_cells_of_all_columns_come_from_the_same_rows():
    text = page(schedule=delimited([TITLES, ["", "12/15/2022", "", "", "", "9.00"], *cells()]))
    paragraphs = re.findall(r'<p [^>]*-cells">(.*?)</p>', text, re.DOTALL)
    samples = [re.findall("<span>(.*?)<", paragraph) for paragraph in paragraphs]
    assert [column[0] for column in samples] == ["–", "12/15/2022", "–", "–", "–", "9.00"]


def test_an_empty_form_says_what_is_needed():
    assert "Type the payment in the note, or add the lender’s schedule." in page()


def test_an_upload_comes_back_as_text_so_that_its_columns_can_be_corrected():
    text = page(file=upload(lenders.workbook(Sheet=[TITLES, *bank_rows()])))
    assert "All 36 rows match to the cent." in text
    assert f'href="/?{QUERY}"' in text
    again = {
        "schedule": re.search(r"<textarea[^>]*>\n(.*?)</textarea>", text, re.DOTALL)[1],
        "layout": re.search(r'name="layout" form="check" value="(\w+)"', text)[1],
    }
    swapped = ["number", "date", "payment", "principal", "interest", "balance"]
    assert "rows match" not in page(**again, columns=swapped)


def sent_back(text):
    """The schedule and the choices for reading it, as a browser would send them again."""
    hidden = re.findall(r'type="hidden" name="(\w+)"(?: form="check")? value="(.*?)"', text)
    fields = {name: value for name, value in hidden if name in ("layout", *READING)}
    if chosen := re.findall(r'<select name="columns".*?value="(\w+)" selected', text, re.S):
        fields["columns"] = chosen
    return fields | {"schedule": re.search(r"<textarea[^>]*>\n(.*?)</textarea>", text, re.S)[1]}


def test_a_question_of_dates_is_answered_with_one_button():
    text = page(schedule=YEARLY)
    assert 'form="check" name="date_order" value="mdy"' in text
    assert "All 5 rows match" in page(**sent_back(text), date_order="mdy")


def test_a_mistyped_field_does_not_cost_the_reading_of_the_columns():
    assert "All 36 rows match" in page(**sent_back(page(schedule=PLAIN, rate="six")))
    swapped = sent_back(page(schedule=PLAIN))
    swapped["columns"][3:5] = "principal", "interest"
    kept = sent_back(page(**swapped, rate="six"))
    assert kept["columns"] == "number,date,payment,principal,interest,balance"


def test_choices_are_dropped_for_other_rows_under_the_same_titles():
    first = sent_back(page(schedule=PLAIN)) | {"columns": ["ignore"] * 6}
    other = delimited([TITLES, *cells(bank_rows(24))])
    assert "All 24 rows match" in page(**first | {"schedule": other})


def test_a_form_left_blank_says_nothing_of_the_note():
    form = CheckForm(QueryDict("term_unit=years&rate_type=fixed&index=prime&rate=&day_count="))
    assert not form.is_valid() and form.terms == {}


def sample(name):
    return unescape(Client().get(f"/check?sample={name}").text)


def test_the_sound_sample_matches_and_has_no_page_for_the_lender():
    text = sample("schedule")
    assert "All 36 rows match to the cent." in text and 'class="letter"' not in text
    assert re.findall(r'<li class="(\w+)">\s*<b>', text) == ["held", "held", "held", "open"]
    assert 'href="/?principal=180000&rate=6.75&term=3&start=2024-03-15"' in text


@pytest.mark.parametrize(
    ("name", "balance", "rate", "days", "charged"),
    [("error", "358,553.99", "7.25", 28, 31), ("history", "313,878.71", "7.4", 32, 38)],
)
def test_a_faulty_sample_shows_its_one_error_with_the_arithmetic(
    name, balance, rate, days, charged
):
    ours, theirs = (interest(balance.replace(",", ""), rate, count) for count in (days, charged))
    screen, letter = sample(name).split('class="letter"')
    for text in (screen, letter):
        assert f"{balance} × {rate}% × {days} ÷ 360 = {ours:,}" in text
        assert f"<dd>{theirs - ours} more</dd>" in text
        assert text.count('<tr class="broken">') == 1
    assert ('href="/payments?' in screen) == (name == "history")


def test_an_unknown_sample_is_the_empty_form(client):
    assert "Try a sample" in client.get("/check?sample=../error").text


def test_a_long_schedule_lists_its_first_rows_and_those_that_differ():
    rows = bank_rows(480, overcharge={450: Decimal(40)})
    text = page(schedule=delimited([TITLES, *cells(rows)])).split('class="letter"')[0]
    assert (text.count('<tr class="held">'), text.count('<tr class="broken">')) == (400, 1)
    assert "Not listed here: 79 more rows." in text


def test_a_near_miss_leads_with_its_figures_and_has_a_page_only_with_a_start_date():
    screen, letter = page(**A, payment="5550.95").split('class="letter"')
    assert all(figure in screen for figure in ("A near miss", "$5,551.03", "$0.08"))
    assert "500,000.00 × i ÷ (1 − (1 + i)^−120) = 5,551.03" in letter
    assert 'class="letter"' not in page(**A | {"start": ""}, payment="5550.95")


def test_column_choices_made_for_another_table_are_dropped():
    assert "All 36 rows match" in page(schedule=PLAIN, layout="other", columns=["date", "rate"])


def test_a_mistyped_field_loses_neither_the_upload_nor_the_other_fields():
    text = page(file=upload(PLAIN), rate="six", principal="250k")
    assert all(kept in text for kept in (PLAIN, 'value="six"', 'value="$250,000"'))


def test_a_schedules_text_stays_text(client):
    text = PLAIN.replace("No.", "</textarea><script>x</script>")
    content = client.post("/check", {"schedule": text}).content
    assert b"All 36 rows match" in content
    assert b"<script>x" not in content


ODD = ["", "0", "1", "-5", "0.01", "100", "7.25", "1e99", "999999999999", "true", "2023-04-05"]
ODD += ["1900-01-01", "2399-12-31", "2024-01-01:9", "2024-01-01:100:every", "level", "annual"]
ODD += ["interest_only", "fixed_principal", "following", "payments", "closing", "carry", "30/360"]
odd_text = st.sampled_from(ODD) | st.text(st.characters(codec="utf-8"), max_size=12)
names = st.sampled_from([*CheckForm.base_fields, "rate_change", "extra"])


@pytest.mark.slow
@settings(max_examples=80)
@given(st.dictionaries(names, odd_text, max_size=3), st.booleans())
def test_arbitrary_fields_never_break_the_page(fields, with_schedule):
    short = {"schedule": delimited([TITLES, *cells(bank_rows(6))])}
    base = short if with_schedule else {**A, "term": "1", "payment": "5551.03"}
    assert re.search(r'id="(verdict|problems)"', page(**base | fields))


@pytest.mark.slow
@settings(max_examples=80)
@given(
    st.lists(st.tuples(st.integers(0, 6), st.integers(0, 5), odd_text), max_size=8),
    st.sampled_from([",", "\t", " "]),
)
def test_arbitrary_cells_never_break_the_page(edits, delimiter):
    rows = [TITLES[:], *cells(bank_rows(6))]
    for row, column, text in edits:
        rows[row][column] = text
    text = "\n".join(delimiter.join(row) for row in rows) if delimiter != "," else delimited(rows)
    assert re.search(r'id="(verdict|problems)"', page(schedule=text))


@pytest.mark.parametrize("column", ["payment", "principal", "balance"])
def test_a_cell_that_breaks_its_rows_sum_is_shown_with_that_sum(column):
    rows = bank_rows()
    before, row = rows[8:10]
    rows[9] = row._replace(**{column: getattr(row, column) + Decimal("41.07")})
    sums = {
        "payment": f"Interest {row.interest:,} + principal {row.principal:,}",
        "principal": f"Payment {row.payment:,} − interest {row.interest:,}",
        "balance": f"The balance before, {before.balance:,}, − principal {row.principal:,}",
    }
    shown = page(file=upload(delimited([TITLES, *cells(rows)])))
    assert f"{sums[column]} = {getattr(row, column):,}" in shown


def test_the_page_does_not_repeat_its_figures_in_a_caution():
    screen = sample("error").split('class="letter"')[0]
    # Row 9 is 2,238.47 instead of 2,021.85.
    assert "$216.62" in screen and "Total effect" in screen
    assert "figures come to" not in screen and "went into the balance" not in screen
