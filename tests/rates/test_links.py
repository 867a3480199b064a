"""Every link that the site makes gives the same answer after newer history is loaded."""

import io
import re
from urllib.parse import unquote, urlencode

import openpyxl
import pytest

from calculator.loan.examples import EXAMPLES
from calculator.loan.tabs import TABS
from calculator.rates import loading
from tests.exports import files
from tests.rates.publishers import fred, listed
from tests.scenarios.visitor import Visitor

pytestmark = pytest.mark.usefixtures("db", "clock")

TERMS = "principal=120000&term=6&term_unit=months&start=2026-10-20"
AMOUNT = re.compile(r"\d[\d,]*\.\d\d(?![\d%])")


def load(series, first, last, rate):
    assert not loading.import_file(fred(series, listed(first, last, rate))).problems


def answer(page):
    """Every amount that a page or a file shows."""
    assert page.status == 200, page.path
    kind, said = page.headers["Content-Type"], page.text or page.html
    if "pdf" in kind:
        said = " ".join(files.pages(page.content))
    elif "sheet" in kind:
        cells = (c for rows in files.sheets(page.content).values() for row in rows for c in row)
        said = " ".join(f"{cell:.2f}" for cell in cells if isinstance(cell, float))
    assert AMOUNT.search(said), page.path
    return AMOUNT.findall(said)


def links_on(page):
    """Where its links lead with the loan, and what Copy link and a row's number give."""
    found = [each.attributes.get("href", "") for each in page.controls]
    for form in page.forms:
        if form.attributes.get("id") == "carry":
            asked = form.attributes["data-asked"]
            found.append(f"{form.attributes['data-path']}?{dict(form.fields)['link']}&{asked}")
        elif form.attributes.get("action") == "/working":
            found.append(f"/working?{urlencode([*form.fields, ('row', 4)])}")
    return {link for link in found if "index=" in unquote(link)}


def links_in(workbook, pdf):
    book = openpyxl.load_workbook(io.BytesIO(workbook.content))
    cells = (cell for sheet in book for row in sheet.rows for cell in row)
    found = {cell.hyperlink.target for cell in cells if cell.hyperlink and cell.hyperlink.target}
    printed = set(re.findall(r"/URI \((http[^)]+)\)", pdf.content.decode("latin-1")))
    assert found and printed
    return found | printed


@pytest.mark.parametrize(
    ("series", "rate"), [("DPRIME", "index=prime&margin=1"), ("SOFR", "index=sofr&lookback=5")]
)
def test_every_kind_of_link_keeps_its_answer(series, rate):
    load("SOFR", "2026-10-01", "2026-11-19", "6.90")
    typed, visitor = f"{TERMS}&{rate}", Visitor()
    offers = urlencode([("offer", typed), ("offer", f"{TERMS}&rate=8")])
    pages = [visitor.get(f"{tab.path}?{typed}&income=400000") for tab in TABS]
    pages.append(comparison := visitor.get(f"/compare?{offers}"))
    links = {link for page in pages for link in links_on(page)}
    links -= {f"/?{example.query}" for example in EXAMPLES}  # They are other loans.
    links |= links_in(visitor.get(f"/export.xlsx?{typed}"), visitor.get(f"/export.pdf?{typed}"))
    assert {link.partition("?")[0] for link in links} >= {
        *(tab.path for tab in TABS),
        *("/compare", "/working", "/export.csv", "/export.xlsx", "/export.pdf"),
    }
    assert [link for link in links if "index_through=2026-11-19" not in unquote(link)] == []

    # One for each address is opened, of a loan and of a comparison. Some ask for more input.
    opened = {(link.partition("?")[0], "offer=" in link): link for link in sorted(links)}
    asking = ("/check", "/payments/import", "/change", "/refinance")
    kept = [link for (path, _), link in opened.items() if path not in asking]
    kept += [f"/api/v1/schedule?{pages[0].value('link')}"]
    kept += [f"/api/v1/compare?{comparison.value('inputs')}"]
    for query in (typed, offers):
        saved = visitor.save(query[:5], query)
        kept += [saved.path, visitor.press(saved, "Share").link]
    before = {link: answer(visitor.get(link)) for link in kept}
    unpinned = answer(pages[0])

    load(series, "2026-11-20", "2026-12-17", "7.50")
    assert answer(visitor.get(pages[0].path)) != unpinned
    assert [link for link in kept if answer(visitor.get(link)) != before[link]] == []
