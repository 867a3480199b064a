"""The list: searching, comparing, deleting and undoing."""

from datetime import timedelta

import pytest
from django.utils import timezone

from calculator.models import Scenario
from calculator.scenarios import store
from calculator.scenarios.views import saved_list
from tests.loans import QUERY_A
from tests.scenarios.visitor import COMPARISON, LONG_LOAN

COMPARE = "Compare side by side"


def key(page):
    return page.path.rpartition("/")[2]


def test_the_list_says_what_each_holds_and_states_the_limits(owner):
    assert "Nothing is saved" in owner.get("/scenarios").text
    owner.save("Loan", f"{QUERY_A}&fees=900")
    owner.save("Offers", COMPARISON)
    page = owner.get("/scenarios")
    assert page.names == ["Offers", "Loan"]
    assert "$500,000 at 6% for 10 years" in page.text and "Other terms: fees." in page.text
    assert "First at 6% and Second at 6.05%" in page.text
    assert "2,000 scenarios" in page.text and "200 characters" in page.text


@pytest.mark.parametrize(
    ("search", "found"),
    [
        ("CAFE", ["Café"]),
        ("oven café", ["Café"]),
        ("%", ["6% depot"]),
        ("_", []),
        ("\x00", []),
        (" ", ["6% depot", "Café"]),
    ],
)
def test_search_takes_words_from_names_and_notes(owner, search, found):
    owner.save("Café", note="New oven")
    owner.save("6% depot")
    assert owner.press(owner.get("/scenarios"), "Search", q=search).names == found


def test_a_long_list_has_pages_that_keep_the_search(owner, monkeypatch):
    monkeypatch.setattr(saved_list, "PER_PAGE", 2)
    for name in ("R&D 1", "Other", "R&D 2", "R&D 3"):
        owner.save(name)
    first = owner.get("/scenarios?q=r%26d")
    assert first.names == ["R&D 3", "R&D 2"]
    assert owner.press(first, "Older").names == ["R&D 1"]


def test_the_companys_loans_come_first_and_lead_to_the_debt_schedule(owner):
    owner.press(owner.save_form(), "Save", name="Depot", my_loan="true", lender="Union")
    owner.save("Offer")
    page = owner.get("/scenarios")
    assert page.names == ["Depot", "Offer"] and "My loans" not in page.text
    assert page.text.index("Depot") < page.text.index("Other loans") < page.text.index("Offer")
    assert owner.get("/scenarios?q=union").names == ["Depot"]
    schedule = owner.press(page, "Debt schedule")
    assert schedule.path == "/loans" and "Offer" not in schedule.text


def test_the_released_address_compares_saved_loans(owner):
    first, second = key(owner.save("First")), key(owner.save("Second"))
    assert owner.get(f"/scenarios/compare?loan={first}&loan={second}").value("o1-name") == "Second"


def test_ticked_loans_are_compared_under_their_names(owner):
    costlier = owner.save("Bank & Trust")
    cheaper = owner.save("Union", f"{QUERY_A.replace('rate=6', 'rate=6.05')}&day_count=actual/365")
    page = owner.press(owner.get("/scenarios"), COMPARE, loan=[key(costlier), key(cheaper)])
    assert page.path.startswith("/compare?") and "1,942.69" in page.text
    assert (page.value("o0-name"), page.value("o1-name")) == ("Bank & Trust", "Union")


def test_long_loans_are_compared_without_a_long_address(owner):
    keys = [key(owner.save("Long", LONG_LOAN)), key(owner.save("Short"))]
    page = owner.press(owner.press(owner.get("/scenarios"), COMPARE, loan=keys), "Open it")
    assert (page.path, page.value("o0-name")) == ("/compare", "Long")


@pytest.mark.parametrize("count", [0, 1, 7])
def test_too_few_or_too_many_ticks_get_a_message_and_stay_ticked(owner, count):
    keys = [key(owner.save(f"Loan {n}")) for n in range(7)]
    page = owner.press(owner.get("/scenarios"), COMPARE, loan=keys[:count])
    assert f"Select 2 to 6 loans to compare; you selected {count}." in page.text
    assert page.html.count(" checked>") == count


def test_a_delete_can_be_undone_at_once_or_later(owner):
    saved = owner.save(note="Still here")
    deleted = owner.press(saved, "Delete")
    assert deleted.names == [] and owner.get(saved.path).status == 404
    assert owner.press(deleted, "Undo").names == ["Warehouse"]
    owner.press(owner.get("/scenarios"), "Delete Warehouse")
    owner.press(owner.get("/scenarios"), "Restore Warehouse")
    assert "Still here" in owner.get(saved.path).text


def test_erasing_removes_the_deleted_and_no_others(owner, stranger):
    stranger.press(stranger.save("Theirs"), "Delete")
    owner.save("Kept")
    owner.press(owner.press(owner.save("Erased"), "Delete"), "Erase them for good")
    assert set(Scenario.objects.values_list("name", flat=True)) == {"Theirs", "Kept"}


def test_the_deleted_are_erased_after_thirty_days(owner):
    for days in (29, 31):
        owner.save(f"{days} days")
    for days in (29, 31):
        when = timezone.now() - timedelta(days)
        Scenario.objects.filter(name=f"{days} days").update(deleted=when)
    store.erase_expired()
    assert Scenario.objects.get().name == "29 days"


def test_terms_that_cannot_be_calculated_still_list_and_open(owner):
    saved = owner.save()
    Scenario.objects.update(inputs=QUERY_A.replace("rate=6", "rate=600"))
    assert "Its terms cannot be read" in owner.get("/scenarios").text
    page = owner.get(saved.path)
    assert "cannot be calculated" in page.text
    assert owner.press(page, "Edit the terms").value("rate") == "600"
