"""Offers side by side."""

from typing import TypedDict

from django.http import HttpRequest, HttpResponse, QueryDict
from django.urls import path

from calculator.compare.forms import ComparisonForm, offers_in
from calculator.compare.report import results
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


class Page(TypedDict):
    """The context of compare/page.html, apart from its results."""

    form: ComparisonForm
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


@live.calculation
def compare(request: HttpRequest) -> HttpResponse:
    data = live.given(request)
    offers = offers_in(data) or [QueryDict(query) for query in _first_offers(data)]
    if "add" in data and len(offers) < MAX_OFFERS:
        copy = offers[-1].copy()
        copy.pop("name", None)
        offers.append(copy)
    offers = [offer for index, offer in enumerate(offers) if str(index) != data.get("remove")]
    form = ComparisonForm(data, offers)
    page = Page(
        form=form,
        long_form=len(offers) > MIN_OFFERS,
        can_add=len(offers) < MAX_OFFERS,
        can_remove=len(offers) > MIN_OFFERS,
    )
    context = {**page, **results(form)} if form.is_valid() else page
    return live.respond(
        request, "compare/page.html", "compare/_results.html", context, form.problems
    )


urlpatterns = [path("compare", compare, name="compare")]
