import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import QueryDict

from calculator.cli import main
from calculator.loan import links, wording
from calculator.rates import held
from calculator.scenarios import inputs
from engine import PRIME, History
from tests.loan.reading import form_of, link, markup, sent
from tests.loans import QUERY_A

NOTE = (
    "principal=250000&term=5&start=2022-01-15&payment_method=level&index=prime&margin=1.5&floor=5"
)
PINNED = f"{NOTE}&index_through=2025-06-30"
CUSTOM = "principal=1000&term=1&start=2024-01-02&index=custom"
FRED = "observation_date,SOFR\n2024-01-01,\n2024-01-02,5.40\n2024-01-03,5.39\n"
READ = "index_rate=2024-01-02:5.4&index_rate=2024-01-03:5.39"


def test_the_api_and_the_command_need_no_rate(client, capsys):
    reply = client.get(f"/api/v1/schedule?{PINNED}").json()
    assert (reply["rows"][0]["payment"], reply["total_interest"]) == ("4725.61", "58560.07")
    assert main(["schedule", "--format=json", *(f"--{each}" for each in PINNED.split("&"))]) == 0
    assert json.loads(capsys.readouterr().out) == reply


def test_a_link_names_its_history_and_keeps_its_answer_when_more_is_held(monkeypatch):
    old = form_of(NOTE.replace("term=5", "term=30"))
    query = link(old)
    assert query.endswith(f"index_through={PRIME.through}") and "rate=" not in query
    values = dict(zip(PRIME.dates, PRIME.rates, strict=True)) | {date(2040, 1, 5): Decimal(12)}
    monkeypatch.setattr(held, "history", lambda index: History.of(values))
    assert form_of(query).schedule.rows == old.schedule.rows
    assert inputs.read("loan", query).query == query
    assert "Use the latest, through Jan 5, 2040" in markup(form_of(query))
    moved = form_of(query, index_latest="true")
    assert link(moved).endswith("index_through=2040-01-05")
    assert moved.loan.rate_on(date(2040, 2, 1)) == Decimal("13.5")
    assert "Use the latest" not in markup(moved)


@pytest.mark.parametrize(
    ("change", "said"),
    [({"index": "sofr"}, "bankersyear rates update"), ({"start": "1/1/1985"}, "type the index’s")],
)
def test_missing_history_says_how_to_get_it(change, said):
    assert said in form_of(NOTE, **change).errors["index"][0]


def test_the_switch_ignores_its_other_side_and_keeps_it():
    fixed = form_of(NOTE, rate="6", rate_type="fixed", ceiling="x", index_rate_lines="?")
    assert "index" not in link(fixed) and fixed.loan.rate == 6
    back = QueryDict(sent(fixed))
    assert (back["margin"], back["ceiling"], back["index_rate_lines"]) == ("1.5", "x", "?")
    assert link(form_of(PINNED, rate="x", rate_type="floating")) == PINNED


def test_a_margin_without_an_index_is_shown_with_its_message():
    form = form_of(margin="1")
    assert form.floats and "Choose an index" in form.errors["margin"][0]


@pytest.mark.parametrize(
    ("preset", "expected"),
    [
        ("prime", ("prime", "", "", "")),
        ("sba", ("prime", "quarterly", "Apr 1, 2022", "")),
        ("five_year", ("treasury_5y", "every 5 years", "Jan 15, 2027", "")),
        ("daily_sofr", ("sofr", "", "", "5")),
        ("term_sofr", ("custom", "monthly", "", "")),
    ],
)
def test_a_preset_fills_in_the_fields(preset, expected):
    names = ("index", "reset", "first_reset", "lookback")
    back = QueryDict(sent(form_of(NOTE, reset="7", lookback="45", preset=preset)))
    assert tuple(back.get(name, "") for name in names) == expected
    assert (back["margin"], back["preset"]) == ("1.5", "")


@pytest.mark.parametrize("more", ["", "&reset=3&lookback=45", "&index_rate=2024-03-01:9"])
def test_the_history_becomes_ones_own_values_and_nothing_moves(more):
    copied = form_of(PINNED + more, index_copy="true")
    assert copied.loan.index_rates[:2] == (
        (date(2020, 3, 16), Decimal("3.25")),
        (date(2022, 3, 17), Decimal("3.5")),
    )
    assert form_of(sent(copied)).schedule.rows == form_of(PINNED + more).schedule.rows


def test_a_publishers_file_is_read_when_pasted_uploaded_or_named(client, tmp_path, capsys):
    assert link(form_of(CUSTOM, index_rate_lines=FRED)) == f"{CUSTOM}&{READ}"
    fields = QueryDict(CUSTOM).dict()
    upload = SimpleUploadedFile("rates.csv", FRED.encode("utf-16"))
    assert client.post("/", fields | {"index_file": upload}).context["query"] == f"{CUSTOM}&{READ}"
    (path := tmp_path / "rates.csv").write_text(FRED)
    flags = [f"--{name}={text}" for name, text in fields.items()]
    assert main(["schedule", *flags, "--index-file", str(path)]) == 0
    assert "5.39% from Jan 3, 2024" in capsys.readouterr().out


@pytest.mark.parametrize("content", [b"", b"%PDF-1.4", b"2024-01-02,0.054"])
def test_a_bad_file_changes_nothing(client, content):
    fields = QueryDict(f"{CUSTOM}&index_rate=2024-01-02:5").dict()
    reply = client.post("/form/fill", fields | {"index_file": SimpleUploadedFile("a", content)})
    assert reply.json()["changes"] == {} and reply.json()["errors"]["index_rates"]


def test_pasted_fractions_get_a_question_and_stay_as_typed():
    form = form_of(CUSTOM, index_rate_lines="2024-01-02\t0.054")
    assert "5.4% or of 0.054%" in form.problems[0].message
    assert QueryDict(sent(form))["index_rate_lines"] == "2024-01-02\t0.054"


def test_the_longest_lists_make_the_round_trip_without_rows():
    days = [date.fromordinal(date(2000, 1, 1).toordinal() + n) for n in range(12_000)]
    query = "principal=900000&term=40&start=2000-01-01&index=custom&" + links.encode(
        [("index_rate", f"{day}:0.0{n % 9 + 1}") for n, day in enumerate(days)]
        + [("paid", f"{day}:25") for day in days[1:6001]]
    )
    form = form_of(query)
    assert markup(form).count("<input") == markup(form_of(CUSTOM)).count("<input")
    assert link(form_of(sent(form))) == query


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ("index=prime&margin=1.5&floor=5", "$500,000 at Prime + 1.5% (floor 5%) for"),
        ("index=prime&margin=-0.25&first_reset=2026-01-01", "at 6% and then Prime − 0.25% for"),
        ("draw=2023-03-01:100000", "$600,000 in 2 advances at 6%"),
        ("commitment=750000", "Up to $750,000 at 6%"),
    ],
)
def test_the_sentence_tells_the_kind_of_loan(fields, said):
    assert said in wording.sentence(form_of(f"{QUERY_A}&{fields}").loan)
