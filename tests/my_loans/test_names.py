"""A loan's name is no creditor, and gives away no lender or purpose when it is shared."""

import io

import pypdfium2
import pytest
from openpyxl import load_workbook

from calculator.models import Scenario
from tests.my_loans.company import BULLET, EVEN, ON, THREE, add, load, path, table

FACTS = {"lender": "First Bank", "purpose": "Warehouse"}
BY_TERMS = "$120,000 at 6% for 10 years, 30/360"


def words_in(file):
    if file.content.startswith(b"%PDF"):
        pdf = pypdfium2.PdfDocument(file.content)
        pages = [page.get_textpage().get_text_range() for page in pdf]
        return " ".join([*pages, *pdf.get_metadata_dict().values()])
    if file.content.startswith(b"PK"):
        return " ".join(
            str(list(sheet.values)) for sheet in load_workbook(io.BytesIO(file.content))
        )
    return file.html


def share(owner, stranger, address):
    return stranger.get(owner.press(owner.get(address), "Share").link)


def test_a_nickname_is_not_the_creditor(owner):
    load(owner, {"name": "Big one", "inputs": EVEN})
    page = owner.get(f"/loans?{ON}")
    assert "Add the lender for Big one." in page.text
    assert table(page, "debts")[1][0].startswith("Not entered")
    assert table(page, "footnote")[1][0].startswith("Note payable, due in monthly")
    book = load_workbook(io.BytesIO(owner.get(f"/loans.xlsx?{ON}").content))
    rows = list(book.worksheets[0].values)
    head = next(place for place, row in enumerate(rows) if row[0] == "Name of creditor")
    loan = dict(zip(rows[head], rows[head + 1], strict=True))
    assert (loan["Name of creditor"], loan["Purpose or name"]) == ("Not entered", "Big one")
    printed = words_in(owner.get(f"/loans.pdf?{ON}"))
    assert "Not entered" in printed and "Note payable, due" in printed


def test_nothing_that_a_visitor_gets_names_the_lender_or_the_purpose(owner, stranger):
    add(owner, THREE[0])
    shared = share(owner, stranger, path("Warehouse"))
    pages = [shared, stranger.press(shared, "Edit a copy"), stranger.press(shared, "Save a copy")]
    pages += [stranger.press(pages[-1], "Save")]
    pages += [stranger.press(shared, kind) for kind in ("Excel", "PDF", "CSV")]
    for page in pages:
        seen = f"{page.path} {page.headers} {words_in(page)}".lower()
        assert page.status == 200 and "first bank" not in seen and "warehouse" not in seen
    assert (owner.names, stranger.names) == (["Warehouse (First Bank)"], [BY_TERMS])
    assert f"under the name “{BY_TERMS}”" in owner.get(path("Warehouse")).text


@pytest.mark.parametrize(
    ("name", "known", "shown"),
    [
        ("Warehouse (First Bank)", FACTS, BY_TERMS),
        ("Warehouse (First Bank) (copy)", FACTS, BY_TERMS),
        ("First Bank", {"lender": "First Bank"}, BY_TERMS),
        ("Our FIRST BANK note", FACTS, BY_TERMS),
        ("Vans (Old Bank)", FACTS, BY_TERMS),
        ("W" * 193 + " (copy)", {"purpose": "W" * 200}, BY_TERMS),
        ("Big one (copy 2)", FACTS, "Big one (copy 2)"),
        ("Caravan", {"purpose": "Van"}, "Caravan"),
        ("Offer (revised)", {"my_loan": False}, "Offer (revised)"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_stored_name_is_shared_only_if_it_tells_nothing(owner, stranger, name, known, shown):
    load(owner, {"name": name, "inputs": EVEN, **known})
    assert share(owner, stranger, path(name)).text.startswith(f"{shown} · Banker")


@pytest.mark.parametrize("form", ["facts", "rename"])
def test_a_made_up_name_does_not_outlast_its_lender(owner, form):
    add(owner, f"{EVEN}&lender=First Bank")
    address = f"{path('First')}/{form}"
    owner.press(owner.get(address), "Save changes", lender="Union")
    assert owner.names == ["Union"]
    owner.press(owner.get(address), "Save changes", lender="")
    assert owner.names == [BY_TERMS]


def test_the_link_of_the_books_tab_leaves_out_the_saved_name_and_accounts(owner):
    accounts = {"account_loan": "Owed to First Bank"}
    load(owner, {"name": "Warehouse (First Bank)", "inputs": EVEN, **FACTS, "accounts": accounts})
    page = owner.get(f"/year-end?{EVEN}&view=entries&scenario={path('Warehouse')[-32:]}&revision=1")
    copied = next(form for form in page.forms if form.attributes.get("id") == "carry")
    assert "view=entries" in copied.attributes["data-asked"] and "First" not in str(copied)
    assert "Owed to First Bank" in page.text


def test_a_shared_comparison_of_saved_loans_drops_their_made_up_names(owner, stranger):
    add(owner, THREE[0])
    owner.save("Plan B", BULLET)
    keys = list(Scenario.objects.values_list("key", flat=True))
    compared = owner.press(owner.get("/scenarios"), "Compare side by side", loan=keys)
    saved = owner.press(owner.press(compared, "Save"), "Save")
    shared = share(owner, stranger, saved.path)
    assert "Warehouse (First Bank)" in saved.text
    assert "Plan B or Offer B" in shared.text and "Warehouse" not in shared.html
