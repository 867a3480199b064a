"""Adding and marking loans, and who can reach them."""

import re

import pytest

from calculator.models import Owner, Scenario
from calculator.scenarios import cookie, facts, owners
from tests.my_loans.company import EVEN, ON, THREE, add, load, path, table
from tests.scenarios.visitor import COMPARISON, Visitor

FACTS = {"lender": "First Bank", "purpose": "Warehouse", "collateral": "The building"}
ACCOUNTS = {"account_loan": "Notes Payable:Warehouse"}


def everything():
    return [*Scenario.objects.order_by("pk").values()]


def test_a_loan_is_added_in_one_step_and_named_by_its_purpose(owner):
    another = add(owner, THREE[0], then="another")
    assert "“Warehouse (First Bank)” is on your debt schedule" in another.text
    assert another.value("principal") == ""
    saved = Scenario.objects.get()
    assert (saved.inputs, facts.of(saved)) == (EVEN, FACTS | {"my_loan": True})
    assert "give it another purpose" in add(owner, THREE[0]).text and len(everything()) == 1
    owner.press(owner.get(f"{path('Warehouse')}/facts"), "Save changes", lender="Third Bank")
    assert owner.names == ["Warehouse (Third Bank)"]


def test_a_mistake_or_a_full_list_keeps_what_was_typed(owner, monkeypatch):
    page = add(owner, THREE[0].replace("rate=6", "rate=six"))
    assert "“six” is not a percentage" in page.text and page.value("lender") == "First Bank"
    monkeypatch.setattr(owners, "MAX_SCENARIOS", 0)
    page = add(owner, THREE[0])
    assert (page.status, page.value("collateral"), everything()) == (409, "The building", [])


def test_a_loan_is_marked_as_it_is_saved_or_later(owner):
    owner.press(owner.save_form(EVEN), "Save", name="One", my_loan="true", **FACTS)
    owner.press(owner.save("Two", EVEN), "Add to the debt schedule")
    owner.save("Three", EVEN)
    owner.save("Offers", COMPARISON)
    page = owner.get(f"/loans?{ON}")
    assert table(page, "debts")[-1][3] == "218,000.00" and "Offers" not in page.text
    saved = owner.press(page, "Choose from your saved loans")
    assert owner.press(saved, "Add to the debt schedule", loan=path("Three")[-32:]).path == "/loans"
    assert table(owner.get(f"/loans?{ON}"), "debts")[-1][3] == "327,000.00"
    assert owner.press(owner.get(f"{path('Two')}/facts"), "Save changes").path == "/loans"
    owner.press(owner.get(path("Three")), "Delete")
    assert table(owner.get(f"/loans?{ON}"), "debts")[-1][3] == "109,000.00"


def test_facts_and_accounts_outlast_an_edit_and_a_copy_is_not_counted_twice(owner):
    load(owner, {"name": "Mine", "inputs": EVEN, **FACTS})
    form = owner.get(f"{path('Mine')}/facts")
    owner.press(form, "Save changes", my_loan="true", **ACCOUNTS)
    saved, kept = owner.get(path("Mine")), FACTS | {"accounts": ACCOUNTS}
    editing = owner.press(owner.press(saved, "Edit the terms"), "Save changes")
    assert re.search(r'name="my_loan"[^>]*\schecked', editing.html)
    owner.press(editing, "Save changes", my_loan="true", inputs=EVEN.replace("rate=6", "rate=7"))
    owner.press(owner.press(saved, "Duplicate"), "Save")
    new = owner.press(editing, "Save as a new scenario", name="What if", my_loan="true")
    assert "not counted twice" in new.text
    stored = [facts.of(scenario) for scenario in Scenario.objects.order_by("pk")]
    assert stored == [kept | {"my_loan": True}, kept, kept]


def test_the_company_sets_the_heading_and_the_fiscal_year_and_survives_a_recovery(company):
    page = company.get(f"/loans?{ON}")
    company.press(page, "Save", company="Acme & Co.", year_end_month="6")
    laptop = Visitor()
    laptop.save("At home")
    company.press(company.get(laptop.get("/scenarios/recovery").link), "Join the two lists")
    page = laptop.get("/loans?on=2025-06-30")
    assert "Acme & Co." in page.text and "Rollforward, year ended Jun 30, 2025" in page.text
    assert table(page, "rollforward")[0][1] == "Balance Jun 30, 2024"


@pytest.mark.parametrize("has_cookie", [True, False])
def test_no_browser_sees_or_changes_anothers_loans(company, stranger, has_cookie):
    company.press(company.get("/loans"), "Save", company="Acme", year_end_month="12")
    own, before = path("Warehouse"), everything()
    token = {"csrfmiddlewaretoken": stranger.get("/loans").value("csrfmiddlewaretoken")}
    if not has_cookie:
        del stranger.client.cookies[cookie.NAME]
    keyed = token | {"key": own[-32:]}
    pages = [stranger.get(f"/loans{end}?{ON}") for end in (".xlsx", ".pdf", "/journal")]
    pages += [stranger.post("/scenarios/mark", keyed | {"remove": "true"})]
    assert {page.status for page in pages} == {422}
    pages += [stranger.get(f"{own}/facts"), stranger.post(f"{own}/facts", token | {"lender": "X"})]
    assert [page.status for page in pages[-2:]] == [404, 404]
    pages += [stranger.post("/scenarios/latest-rates", keyed), stranger.get(f"/loans?{ON}")]
    pages += [stranger.get("/scenarios/download")]
    assert not [word for p in pages for word in ("First Bank", "Acme", "109,000") if word in p.html]
    assert everything() == before and Owner.objects.filter(company="Acme").count() == 1
    for end in ("", ".xlsx", ".pdf", "/journal"):
        assert "no-store" in company.get(f"/loans{end}?{ON}").headers["Cache-Control"]


def test_a_share_link_and_its_copy_show_none_of_the_facts(owner, stranger):
    load(owner, {"name": "Mine", "inputs": EVEN, **FACTS, "accounts": ACCOUNTS})
    shared = stranger.get(owner.press(owner.get(path("Mine")), "Share").link)
    form = stranger.press(shared, "Save a copy")
    stranger.press(form, "Save", name="Theirs", like=path("Mine")[-32:])
    assert not [text for text in FACTS.values() if text in shared.html + form.html]
    assert facts.of(Scenario.objects.get(name="Theirs")) == {}


def test_every_change_needs_the_csrf_token(company):
    paths = [f"/scenarios/{end}" for end in ("add-loan", "mark", "company", "latest-rates")]
    assert {company.post(each).status for each in (*paths, f"{path('Bridge')}/facts")} == {403}
