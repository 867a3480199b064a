"""The page of a company's debt schedule."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple, TypedDict

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse

from calculator.books.journals.forms import TICKED, OptionsForm
from calculator.documents.chart import Chart
from calculator.documents.html_table import HtmlTable, html_table
from calculator.hosting import costs, queue
from calculator.hosting.today import today
from calculator.loan import links
from calculator.models import Kind
from calculator.my_loans import chart, company, report, sample, tables
from calculator.my_loans.company import Broken, Company, Holding, TooMuch
from calculator.my_loans.forms import DayForm, NewLoanForm
from calculator.scenarios import cookie, edits, owners, store
from calculator.scenarios.forms import CompanyForm
from calculator.scenarios.views.common import stored
from calculator.scenarios.views.conflicts import ShownClash
from calculator.text.formatting import Figure
from engine.basics import words
from engine.books.debt import year_end_before
from engine.books.position import month_end
from engine.conventions.frequency import years_on

# Reading a saved loan and asking it about two dozen days, against showing a row of its schedule.
_WEIGHT = 2


class ShownPart(NamedTuple):
    """The loans in one currency. `id` ends the ids of its headings."""

    label: str
    id: str
    headline: list[Figure]
    tables: dict[str, HtmlTable]
    chart: Chart | None


class CompanyEdit(NamedTuple):
    """The form of the company's name and fiscal year."""

    form: CompanyForm
    opened: str
    clashes: Sequence[ShownClash] = ()


class LoansPage(TypedDict):
    sample: bool
    company: Company
    company_edit: CompanyEdit
    # How many saved loans are not on the debt schedule.
    others: int
    refusal: str


class ShownReport(TypedDict):
    """What my_loans/page.html shows of the loans."""

    report: report.Report
    day_form: DayForm
    days: list[tuple[date, str]]
    parts: list[ShownPart]
    omissions: list[tuple[Broken, str]]
    unknown_balances: str
    without_lender: list[Holding]
    assumptions: list[str]
    outside: list[tuple[Holding, str]]
    stale: list[report.Item]
    stale_names: str
    month: str
    journal_form: OptionsForm


def is_sample(request: HttpRequest) -> bool:
    return "sample" in request.GET


def company_of(request: HttpRequest, weight: int = _WEIGHT) -> Company:
    """Raises `TooMuch`."""
    if is_sample(request):
        return sample.company()
    browser = cookie.digest(request)
    scenarios = company.saved(browser)
    queue.wait_for(request, costs.of_queries((each.inputs for each in scenarios), weight))
    return company.of(browser, scenarios)


def day_of(request: HttpRequest, held: Company) -> date:
    """The date asked for or, without a valid one, the usual one."""
    form = DayForm(request.GET)
    if form.is_valid() and isinstance(on := form.cleaned_data["on"], date):
        return on
    return sample.DAY if is_sample(request) else held.usual_day(today(request))


def _data(**values: object) -> QueryDict:
    return QueryDict(links.encode((name, str(value)) for name, value in values.items()))


def _other_days(request: HttpRequest, held: Company) -> dict[date, str]:
    now = today(request)
    last = year_end_before(now, held.year_end_month)
    days = {now: "Today", month_end(now, -1): "Last month end"}
    days |= {last: "Last year end", years_on(last, 1): "This year end"}
    return dict(sorted(days.items()))


def _shown(request: HttpRequest, held: Company) -> ShownReport:
    on = day_of(request, held)
    found, asked = report.build(held, on), DayForm(request.GET)
    dated, stale = asked.is_valid(), report.with_newer_rates(found)
    year = _data(**{"from": found.since + timedelta(1), "to": on}, **dict.fromkeys(TICKED, "true"))
    return {
        "report": found,
        "day_form": DayForm(_data(on=on)) if dated else asked,
        "days": list(_other_days(request, held).items()),
        "parts": list(map(_part, found.parts)) if dated else [],
        "omissions": list(zip(held.broken, report.omissions(found), strict=True)),
        "unknown_balances": report.unknown_balances(found),
        "without_lender": [item.holding for item in found.items if not item.holding.lender],
        "assumptions": list(report.assumptions(found)),
        "outside": [(item.holding, report.why_outside(item)) for item in found.outside],
        "stale": stale,
        "stale_names": report.names(stale) if stale else "",
        "month": words.MONTH_NAMES[held.year_end_month - 1],
        "journal_form": OptionsForm(year),
    }


def _part(part: report.Part) -> ShownPart:
    suffix, found = part.label.lower() or "all", tables.all_of(part)
    return ShownPart(
        label=part.label,
        id=suffix,
        headline=part.headline,
        tables={name: html_table(table, "debt-table", suffix) for name, table in found.items()},
        chart=chart.debt_chart(part) if part.open else None,
    )


def company_edit(
    shown: edits.Values, saved: edits.Values, clashes: Sequence[ShownClash] = ()
) -> CompanyEdit:
    return CompanyEdit(CompanyForm(_data(**shown)), edits.opened_with(saved), clashes)


def page(
    request: HttpRequest, status: int = 200, refusal: str = "", sent: CompanyEdit | None = None
) -> HttpResponse:
    """`sent` is the company's form, if it was refused."""
    cookie.issue(request)
    browser = cookie.digest(request)
    try:
        held = company_of(request)
    except TooMuch as error:
        marked = store.my_loans(browser).only("key", "name")
        return render(request, "my_loans/too_much.html", {"error": error, "marked": marked})
    saved = owners.company_values(owners.find(browser))
    context: LoansPage = {
        "sample": is_sample(request),
        "company": held,
        "company_edit": sent or company_edit(saved, saved),
        "others": store.listed(browser).filter(kind=Kind.LOAN, my_loan=False).count(),
        "refusal": refusal,
    }
    if held.holdings or held.broken:
        shown = {**context, **_shown(request, held)}
        return render(request, "my_loans/page.html", shown, status=status)
    blank = {**context, "form": NewLoanForm.blank()}
    return render(request, "my_loans/start.html", blank, status=status)


def back(request: HttpRequest) -> HttpResponse:
    """To the debt schedule, on the date that it was showing."""
    form = DayForm(request.GET)
    on = form.is_valid() and form.cleaned_data["on"]
    return redirect(f"{reverse('my-loans')}?on={on}" if on else "my-loans")


@stored("GET")
def loans(request: HttpRequest) -> HttpResponse:
    return page(request)
