"""Saved, a browser's one list: search it, compare loans from it, delete and undo."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple, TypedDict

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from calculator.compare.forms import distinct_names
from calculator.compare.sentences import headline
from calculator.hosting import costs, queue
from calculator.hosting.today import today
from calculator.loan import links, standing
from calculator.models import MAX_NAME, Kind, Scenario
from calculator.scenarios import cookie, inputs, owners, store
from calculator.scenarios.forms import MAX_NOTE
from calculator.scenarios.views.common import Destination, go_to, stored
from calculator.text.formatting import Figure
from calculator.web import live
from engine import Loan, LoanError, amortize, judge
from engine.analysis.comparison import MAX_OFFERS, MIN_OFFERS

PER_PAGE = 100
# In rows of schedule. It covers a full page of 30-year weekly loans; later ones show terms alone.
_MOST_WORK = 160_000
# Judging an offer takes about as long as so many schedules.
_WORK_OF_A_VERDICT = 4
_LIMITS = (
    f"A list holds up to {owners.MAX_SCENARIOS:,} scenarios and {owners.MAX_BYTES // 2**20} MB of "
    f"text. A name can have {MAX_NAME} characters, and a note {MAX_NOTE:,}."
)


class ListRow(NamedTuple):
    """A scenario, its terms in words and, for a loan, its payment, balance and maturity."""

    scenario: Scenario
    summary: str
    figures: list[Figure]


class ListPage(TypedDict):
    held: int
    # How many are on the debt schedule.
    owed: int
    search: str
    page: "Page[int]"
    rows: list[ListRow]
    loans: int
    can_mark: bool
    ticked: list[str]
    deleted: list[Scenario]
    just_deleted: Scenario | None
    undo_days: int
    limits: str
    refusal: str
    file_problems: Sequence[str]


def _work(loan: Loan, scenario: Scenario) -> int:
    years = loan.last_due_date.year - loan.start.year + 1
    return years * loan.per_year + len(scenario.inputs) // 4


def _rows(shown: list[Scenario], day: date) -> Iterator[ListRow]:
    work = 0
    for scenario in shown:
        read, figures = inputs.try_read(scenario.kind, scenario.inputs), []
        if read and read.kind is Kind.LOAN and work < _MOST_WORK:
            loan = read.offers[0].loan
            work += _work(loan, scenario)
            with suppress(LoanError):  # Its own page says what is wrong.
                figures = standing.in_brief(amortize(loan), day)
        summary = read.summary(day) if read else "Its terms cannot be read."
        if read and read.kind is Kind.COMPARISON and work < _MOST_WORK:
            work += _WORK_OF_A_VERDICT * sum(_work(loan, scenario) for _, loan in read.offers)
            with suppress(LoanError):
                verdict = judge([loan for _, loan in read.offers], read.exit)
                names = distinct_names([name for name, _ in read.titled])
                summary = f"{headline(verdict, names)} {summary}"
        yield ListRow(scenario, summary, figures)


def page(
    request: HttpRequest, status: int = 200, refusal: str = "", file_problems: Sequence[str] = ()
) -> HttpResponse:
    cookie.issue(request)
    browser, search = cookie.digest(request), live.given(request).get("q", "").strip()
    listed = store.listed(browser).order_by("-my_loan", "-updated", "-pk")
    held = list(listed.values_list("pk", "name", "note", "lender", "purpose"))
    found = [pk for pk, *texts in held if store.matches(search, *texts)]
    numbered = Paginator(found, PER_PAGE).get_page(live.given(request).get("page"))
    shown = list(listed.filter(pk__in=list(numbered)))
    queue.wait_for(request, costs.of_reading(sum(len(s.inputs) for s in shown)))
    deleted = list(store.recently_deleted(browser).only("key", "name", "deleted"))
    context: ListPage = {
        "held": len(held),
        "owed": store.my_loans(browser).count(),
        "search": search,
        "page": numbered,
        "rows": list(_rows(shown, today(request))),
        "loans": sum(s.kind == Kind.LOAN for s in shown),
        "can_mark": any(s.kind == Kind.LOAN and not s.my_loan for s in shown),
        "ticked": live.given(request).getlist("loan"),
        "deleted": deleted,
        "just_deleted": next((s for s in deleted if s.key == request.GET.get("deleted")), None),
        "undo_days": store.UNDO_DAYS,
        "limits": _LIMITS,
        "refusal": refusal,
        "file_problems": file_problems,
    }
    return render(request, "scenarios/list.html", context, status=status)


@stored("GET")
def scenarios(request: HttpRequest) -> HttpResponse:
    return page(request)


@stored("GET", "POST")
def compare(request: HttpRequest) -> HttpResponse:
    keys = list(dict.fromkeys(filter(store.is_key, live.given(request).getlist("loan"))))
    if not MIN_OFFERS <= len(keys) <= MAX_OFFERS:
        refusal = (
            f"Select {MIN_OFFERS} to {MAX_OFFERS} loans to compare; you selected {len(keys):,}."
        )
        return page(request, 422, refusal=refusal)
    own = store.listed(cookie.digest(request)).filter(kind=Kind.LOAN)
    ticked = own.in_bulk(keys, field_name="key")
    if len(ticked) < len(keys):
        return page(request, 422, refusal="A loan that you selected is no longer in your list.")
    offers = [f"{links.encode([('name', ticked[k].name)])}&{ticked[k].inputs}" for k in keys]
    return go_to(request, Destination(Kind.COMPARISON, links.encode(("offer", o) for o in offers)))


@stored("POST")
def delete(request: HttpRequest, key: str) -> HttpResponse:
    store.delete(cookie.digest(request), key)
    return redirect(reverse("scenarios", query={"deleted": key}))


@stored("POST")
def restore(request: HttpRequest, key: str) -> HttpResponse:
    try:
        scenario = store.restore(cookie.digest(request), key)
    except owners.Full as full:
        return page(request, 409, refusal=str(full))
    shared = ", and its share link works again" if scenario.share_token else ""
    messages.success(request, f"“{scenario.name}” is back in your list{shared}.")
    return redirect("scenarios")


@stored("POST")
def erase(request: HttpRequest) -> HttpResponse:
    store.erase_deleted(cookie.digest(request))
    messages.success(request, "The deleted scenarios are erased.")
    return redirect("scenarios")
