"""Offers side by side."""

from typing import TypedDict

from django.http import HttpRequest, HttpResponse, QueryDict
from django.urls import path

from calculator.compare.forms import ComparisonForm, offers_in
from calculator.compare.report import results
from calculator.compare.sheets import Sheets, side_by_side
from calculator.loan import labels, links
from calculator.loan.form.form import LoanForm
from calculator.web import live
from engine import Loan, LoanError, amortize
from engine.analysis.comparison import MAX_OFFERS, MIN_OFFERS
from engine.analysis.revision import as_planned, on_day_count

EXAMPLE = (
    f"name=Bank A&{live.EXAMPLE}",
    f"name=Bank B&{live.EXAMPLE.replace('rate=6', 'rate=6.05')}&day_count=actual/365",
)

# What a new offer takes from the last. All of it is in view, and none of it is a charge.
_COPIED = (
    *("principal", "currency", "start", "rate", "day_count"),
    *("term", "term_unit", "amortization"),
)


class Page(TypedDict):
    """The context of compare/page.html, apart from its results."""

    form: ComparisonForm
    sheets: Sheets
    # The row that has just been added.
    newest: str
    long_form: bool
    can_add: bool
    can_remove: bool


def _first_offers(data: QueryDict) -> list[str]:
    """The loan that a link brought, on 365/360 and on 365/365, or else the example."""
    form = LoanForm(data)
    if not form.is_valid():
        return list(EXAMPLE)
    names = dict.fromkeys(("actual/360", "actual/365", form.loan.day_count))
    loans = [on_day_count(form.loan, name) for name in names]
    if form.loan.as_paid_through and not all(map(_takes_its_payments, loans)):
        loans = list(map(as_planned, loans))
    return [links.offer_query(loan, f"{labels.DAY_COUNT[loan.day_count]} loan") for loan in loans]


def _takes_its_payments(loan: Loan) -> bool:
    """Payments that cleared a loan on one day count are too much for it on a cheaper one."""
    try:
        amortize(loan)
    except LoanError:
        return False
    return True


def _edited_offers(data: QueryDict) -> list[QueryDict]:
    """The offers, after whichever of the page's buttons was pressed."""
    given = offers_in(data) or [QueryDict(query) for query in _first_offers(data)]
    offers = [offer.copy() for offer in given]
    if "add" in data and len(offers) < MAX_OFFERS:
        last = offers[-1]
        copied = links.encode((name, str(last[name])) for name in _COPIED if name in last)
        offers.append(QueryDict(copied, mutable=True))
    if data.get("starts") == "first":
        for offer in offers[1:]:
            offer.setlist("start", offers[0].getlist("start"))
    return [offer for index, offer in enumerate(offers) if str(index) != data.get("remove")]


def _has_own_starts(data: QueryDict) -> bool:
    """Whether the user has parted the start dates. They stay parted even while they agree."""
    if "starts" in data:
        return data["starts"] == "own"
    return "start" in data.get("rows", "").split()


def _page(form: ComparisonForm, data: QueryDict) -> Page:
    new_rows = data.get("add_term", "").split()
    count = len(form.offers)
    return Page(
        form=form,
        sheets=side_by_side(form, [*data.get("rows", "").split(), *new_rows]),
        newest=next(iter(new_rows), ""),
        long_form=count > MIN_OFFERS,
        can_add=count < MAX_OFFERS,
        can_remove=count > MIN_OFFERS,
    )


@live.calculation
def compare(request: HttpRequest) -> HttpResponse:
    data = live.given(request)
    form = ComparisonForm(data, _edited_offers(data), _has_own_starts(data))
    context: dict[str, object] = {**results(form)} if form.is_valid() else {}
    # A fragment also brings new figures for the term sheets, which stay as they are.
    context |= {"swap": True} if live.wants_fragment(request) else _page(form, data)
    return live.respond(
        request, "compare/page.html", "compare/_results.html", context, form.problems
    )


urlpatterns = [path("compare", compare, name="compare")]
