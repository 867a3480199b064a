"""Saving, updating, renaming and duplicating."""

from urllib.parse import parse_qsl

import pytest

from calculator.models import Scenario
from calculator.scenarios import cookie, owners
from tests.loans import QUERY_A
from tests.scenarios.visitor import COMPARISON, LONG_LOAN

ON_365 = f"{QUERY_A}&day_count=actual/365"
AWKWARD = """<script>alert("x")</script> O'Neil & 🏦 {{ 7|add:1 }} %s שלום"""


def edit(visitor, saved, **changes):
    """The save form, reached by editing a scenario in the calculator."""
    calculator = visitor.press(saved, "Edit the terms")
    changed = visitor.press(calculator, "Calculate amortization", **changes)
    return visitor.press(changed, "Save changes")


def test_a_loan_is_saved_from_the_calculator_and_opens_with_its_results(owner):
    form = owner.press(owner.get(f"/?{QUERY_A}"), "Save")
    assert form.value("name") == "$500,000 at 6% for 10 years, 365/360"
    saved = owner.press(form, "Save", name="Warehouse", note="Ask about\r\nthe fee")
    assert "169,655.71" in saved.text and "Ask about the fee" in saved.text
    stored = Scenario.objects.get()
    assert (stored.format, stored.inputs, stored.note) == (2, QUERY_A, "Ask about\nthe fee")


def test_a_comparison_is_saved_from_its_page(owner):
    form = owner.press(owner.get(f"/compare?{COMPARISON}&exit="), "Save")
    assert form.value("name") == "First or Second"
    assert "1,942.69" in owner.press(form, "Save").text


def test_calculating_asks_nothing_of_the_database(owner, django_assert_num_queries):
    editing = owner.press(owner.save(), "Edit the terms").path
    with django_assert_num_queries(0):
        assert "Save changes" in owner.request("GET", editing, headers={"HX-Request": "true"}).text
        assert owner.get(f"/?{QUERY_A}").status == owner.get("/compare").status == 200


def test_a_double_click_saves_once(owner):
    form = owner.save_form()
    assert owner.press(form, "Save").path == owner.press(form, "Save").path
    assert Scenario.objects.count() == 1


def test_markup_quotes_and_emoji_stay_text(owner):
    saved = owner.save(AWKWARD, note=f"</textarea>{AWKWARD}")
    shared = owner.get(owner.press(saved, "Share").link)
    renaming = owner.press(saved, "Name and note")
    assert renaming.value("note") == f"</textarea>{AWKWARD}"
    assert renaming.value("name") == AWKWARD
    pages = [saved, shared, owner.get("/scenarios"), owner.press(saved, "Edit the terms")]
    pages.append(owner.press(saved, "Delete"))
    pages.append(owner.press(pages[-1], "Undo"))
    for page in pages:
        assert AWKWARD in page.text and "<script>alert" not in page.html


@pytest.mark.parametrize(
    ("name", "note", "message"),
    [
        (" ", "Kept", "Type a name"),
        ("n" * 201, "Kept", "at most 200 characters"),
        ("Kept", "n" * 5001, "at most 5,000 characters"),
    ],
    ids=["no name", "long name", "long note"],
)
def test_a_bad_label_gets_a_message_and_keeps_what_was_typed(owner, name, note, message):
    page = owner.save(name, note=note)
    assert page.status == 422 and message in page.text
    assert (page.value("name"), page.value("note"), page.value("inputs")) == (name, note, QUERY_A)
    assert not Scenario.objects.exists()


def test_the_longest_name_and_note_are_kept_whole(owner):
    owner.save("🏦" * 200, note="é\r\n" * 2499 + "éé")
    stored = Scenario.objects.get()
    assert (stored.name, len(stored.note)) == ("🏦" * 200, 5000)


def test_terms_that_are_no_loan_are_refused_by_name(owner):
    page = owner.save_form(QUERY_A.replace("rate=6", "rate=600"))
    assert page.status == 400 and "Rate" in page.text


def test_an_edit_updates_the_scenario_and_keeps_its_name_and_note(owner):
    saved = owner.save(note="Call on Monday")
    assert "You are editing Warehouse" in owner.press(saved, "Edit the terms").text
    updated = owner.press(edit(owner, saved, day_count="actual/365"), "Save changes")
    assert updated.path == saved.path
    assert "166,204.49" in updated.text and "Call on Monday" in updated.text
    assert Scenario.objects.get().inputs == ON_365


def test_a_suggested_name_follows_the_terms(owner):
    saved = owner.press(owner.save_form(), "Save")
    assert edit(owner, saved, rate="7").value("name") == "$500,000 at 7% for 10 years, 365/360"


def test_an_edit_can_be_saved_as_a_new_scenario(owner):
    form = edit(owner, owner.save(), day_count="actual/365")
    owner.press(form, "Save as a new scenario", name="Other")
    assert dict(Scenario.objects.values_list("name", "inputs")) == {
        "Warehouse": QUERY_A,
        "Other": ON_365,
    }


def test_a_double_click_on_an_update_is_no_conflict(owner):
    form = edit(owner, owner.save(), rate="7")
    assert [owner.press(form, "Save changes").status for _ in range(2)] == [200, 200]
    assert Scenario.objects.get().revision == 2


@pytest.mark.parametrize(
    ("choice", "rates"), [("Keep both", ["8", "7"]), ("Replace the saved version", ["8"])]
)
def test_the_second_of_two_tabs_is_shown_both_versions(owner, choice, rates):
    saved = owner.save()
    first, second = edit(owner, saved, rate="7"), edit(owner, saved, rate="8")
    owner.press(first, "Save changes")
    conflict = owner.press(second, "Save changes", note="Mine")
    assert conflict.status == 409 and conflict.value("note") == "Mine"
    assert "at 7% for" in conflict.text and "at 8% for" in conflict.text
    assert "rate=7" in Scenario.objects.get().inputs
    owner.press(conflict, choice)
    assert [dict(parse_qsl(s.inputs))["rate"] for s in Scenario.objects.all()] == rates


def test_a_rename_does_not_undo_an_edit_in_another_tab(owner):
    saved = owner.save()
    renaming = owner.press(saved, "Name and note")
    owner.press(edit(owner, saved, rate="7"), "Save changes")
    assert owner.press(renaming, "Save changes", name="Depot").status == 200
    assert owner.names == ["Depot"] and "rate=7" in Scenario.objects.get().inputs


def test_an_edit_of_a_scenario_deleted_meanwhile_can_be_saved_as_new(owner):
    saved = owner.save()
    form = edit(owner, saved, rate="7")
    owner.press(saved, "Delete")
    page = owner.press(form, "Save changes", name="Rescued")
    assert page.status == 409 and "no longer in this browser’s list" in page.text
    assert "at 7% for" in owner.press(page, "Save").text
    assert owner.names == ["Rescued"]


def test_a_rename_keeps_the_terms_and_the_share_link(owner, stranger):
    saved = owner.press(owner.save(), "Share")
    owner.press(owner.press(saved, "Name and note"), "Save changes", name="Depot")
    assert owner.names == ["Depot"]
    assert "Depot" in (page := stranger.get(saved.link)).text and "169,655.71" in page.text


def test_duplicates_are_numbered_and_start_private(owner):
    saved = owner.press(owner.save(note="Same note"), "Share")
    for _ in range(2):
        owner.press(owner.press(saved, "Duplicate"), "Save")
    assert list(Scenario.objects.values_list("name", "note", "inputs", "share_token"))[:2] == [
        ("Warehouse (copy 2)", "Same note", QUERY_A, None),
        ("Warehouse (copy)", "Same note", QUERY_A, None),
    ]


@pytest.mark.parametrize(("limit", "value"), [("MAX_SCENARIOS", 1), ("MAX_BYTES", 100)])
def test_a_full_list_says_so_and_keeps_what_was_typed(owner, monkeypatch, limit, value):
    monkeypatch.setattr(owners, limit, value)
    first = owner.save("First")
    page = owner.save("Second", note="Typed")
    assert page.status == 409 and "A list can hold" in page.text
    assert owner.names == ["First"]
    owner.press(first, "Delete")
    assert "Typed" in owner.press(page, "Save").text


def test_a_long_loan_is_saved_edited_and_copied_without_a_long_address(owner, stranger):
    form = owner.press(owner.post("/", parse_qsl(LONG_LOAN)), "Save")
    saved = owner.press(owner.press(form, "Save", name="Long"), "Share")
    editing = owner.press(owner.press(owner.get("/scenarios"), "Edit Long"), "Open it")
    update = owner.press(editing, "Save changes")
    copy = stranger.press(stranger.get(saved.link), "Edit a copy")
    assert update.value("inputs") == copy.value("inputs") == LONG_LOAN
    assert max(len(page.path) for page in (form, saved, editing, update, copy)) < 100


def test_the_cookie_is_private_and_renewed_on_any_page(owner):
    owner.save()
    held = owner.client.cookies[cookie.NAME].value
    renewed = owner.client.get("/help").cookies[cookie.NAME]
    assert (renewed.value, renewed["max-age"]) == (held, 400 * 24 * 3600)
    assert renewed["httponly"] and renewed["samesite"] == "Lax"


def test_a_form_on_another_site_cannot_replace_the_cookie(owner):
    fields = {"kind": "loan", "inputs": QUERY_A}
    owner.post("/scenarios/new", fields, headers={"Origin": "https://elsewhere.example"})
    assert cookie.NAME not in owner.client.cookies


def test_a_save_after_cookies_were_cleared_leads_back_to_what_was_typed(owner):
    form = owner.save_form()
    owner.client.cookies.clear()
    refused = owner.press(form, "Save", name="Depot", note="Typed")
    assert refused.status == 403
    again = owner.press(refused, "Return to what I was saving")
    assert "Typed" in owner.press(again, "Save").text
    assert owner.names == ["Depot"]
