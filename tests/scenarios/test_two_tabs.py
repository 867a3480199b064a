"""A tab that was left open never undoes what another tab saved."""

import pytest

from calculator.models import Owner, Scenario
from calculator.scenarios import facts
from tests.loans import QUERY_A
from tests.my_loans.company import add

FACTS = {"my_loan": "true", "lender": "First Bank", "collateral": "The building"}
STORED = FACTS | {"my_loan": True}
KEEP, REPLACE = "Keep what is saved", "Replace it with mine"


def stored():
    return Scenario.objects.get()


def as_released(page):
    """The page as release 1.1 gave it."""
    for form in page.forms:
        form.fields[:] = [field for field in form.fields if field[0] != "opened"]
    return page


def set_facts(owner, saved, **typed):
    return owner.press(owner.get(f"{saved.path}/facts"), "Save changes", **typed)


@pytest.fixture
def saved(owner):
    return owner.save("Depot")


def test_a_note_leaves_the_lender_and_the_debt_schedule_alone(owner, saved):
    stale = owner.press(saved, "Name and note")
    set_facts(owner, saved, **FACTS)
    assert owner.press(stale, "Save changes", note="Call Pat").path == saved.path
    assert (stored().note, facts.of(stored())) == ("Call Pat", STORED)


def test_new_terms_leave_a_lender_and_a_note_that_were_saved_meanwhile(owner, saved):
    stale = owner.press(owner.press(saved, "Edit the terms"), "Save changes")
    set_facts(owner, saved, **FACTS)
    owner.press(owner.press(saved, "Name and note"), "Save changes", note="Pat", my_loan="true")
    owner.press(stale, "Save changes", inputs=(terms := QUERY_A.replace("rate=6", "rate=7")))
    assert (stored().inputs, stored().note, facts.of(stored())) == (terms, "Pat", STORED)


def test_two_pages_of_facts_each_write_their_own_change(owner, saved):
    stale = owner.get(f"{saved.path}/facts")
    set_facts(owner, saved, **FACTS, account_loan="Notes")
    owner.press(stale, "Save changes", purpose="Storage", account_bank="Checking")
    accounts = {"account_loan": "Notes", "account_bank": "Checking"}
    assert facts.of(stored()) == STORED | {"purpose": "Storage", "accounts": accounts}


@pytest.mark.parametrize("form", ["facts", "rename"])
@pytest.mark.parametrize(("choice", "lender"), [(KEEP, "First Bank"), (REPLACE, "Union")])
def test_one_field_changed_in_both_tabs_is_a_choice(owner, saved, form, choice, lender):
    stale = owner.get(f"{saved.path}/{form}")
    set_facts(owner, saved, lender="First Bank", collateral="Vans")
    asked = owner.press(stale, "Save changes", lender="Union", purpose="Storage")
    assert asked.status == 409 and "Lender First Bank Union" in asked.text
    assert stored().purpose == ""
    owner.press(asked, choice)
    assert facts.of(stored()) == {"lender": lender, "collateral": "Vans", "purpose": "Storage"}


def test_a_third_change_is_not_lost_to_the_choice(owner, saved):
    stale = owner.get(f"{saved.path}/facts")
    set_facts(owner, saved, lender="Second")
    asked = owner.press(stale, "Save changes", lender="Mine")
    set_facts(owner, saved, lender="Third")
    assert "Lender Third Mine" in owner.press(asked, REPLACE).text


def test_a_stale_books_tab_does_not_erase_account_names(owner, saved):
    editing = {"kind": "loan", "inputs": QUERY_A, "scenario": saved.path[-32:], "revision": "1"}
    set_facts(owner, saved, account_loan="Notes")
    form = owner.post("/scenarios/new", editing | {"accounts": "account_bank=Checking"})
    owner.press(owner.press(form, "Save changes"), KEEP)
    assert stored().accounts == {"account_loan": "Notes", "account_bank": "Checking"}
    fresh = editing | {"revision": stored().revision, "accounts": "account_loan=Loans"}
    owner.press(owner.post("/scenarios/new", fresh), "Save changes")
    assert stored().accounts == {"account_loan": "Loans"}


@pytest.mark.parametrize("form", ["facts", "rename"])
def test_a_released_form_fills_blanks_and_asks_before_it_erases(owner, saved, form):
    stale, other = (as_released(owner.get(f"{saved.path}/{form}")) for _ in range(2))
    assert owner.press(other, "Save changes", **FACTS).status == 200
    asked = owner.press(stale, "Save changes", purpose="Storage")
    assert asked.status == 409 and facts.of(stored()) == STORED
    owner.press(asked, KEEP)
    assert facts.of(stored()) == STORED | {"purpose": "Storage"}


def test_a_released_form_changes_the_name_note_and_terms_of_its_own_revision(owner, saved):
    form = as_released(owner.press(saved, "Name and note"))
    owner.press(form, "Save changes", name="Yard", note="Pat", inputs=f"{QUERY_A}&fees=900")
    assert owner.press(form, "Save changes", note="Sam").status == 409
    assert (stored().name, stored().note, stored().inputs) == ("Yard", "Pat", f"{QUERY_A}&fees=900")


def test_the_companys_name_and_fiscal_year_are_written_apart(owner):
    add(owner, QUERY_A)
    first, second, third = (owner.get("/loans") for _ in range(3))
    owner.press(first, "Save", year_end_month="6")
    owner.press(second, "Save", company="Acme", year_end_month="12")
    asked = owner.press(as_released(third), "Save", company="Apex", year_end_month="12")
    assert "Company name Acme Apex Fiscal year ends in June December" in asked.text
    assert Owner.objects.values_list("company", "year_end_month").get() == ("Acme", 6)
    owner.press(asked, REPLACE, year_end_month="12")
    assert Owner.objects.values_list("company", "year_end_month").get() == ("Apex", 12)


def test_the_same_terms_saved_for_another_lender_do_not_replace_the_first(owner):
    for lender in ("First Bank", "Union", "Union"):
        owner.press(owner.save_form(), "Save", my_loan="true", lender=lender)
    assert sorted(Scenario.objects.values_list("lender", flat=True)) == ["First Bank", "Union"]
