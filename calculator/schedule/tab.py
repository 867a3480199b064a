"""The Schedule tab: the payment, notices, the chart, where the loan stands today, and the rows."""

from datetime import date
from typing import Literal, NamedTuple, TypedDict

from calculator.documents.chart import Chart
from calculator.loan import headline, index_notice, links, notices, offers, standing
from calculator.loan.schedule_html import ScheduleTable, schedule_table
from calculator.schedule.chart import balance_chart, payments_chart
from calculator.schedule.periods import usual_unit
from calculator.schedule.rate_chart import rate_chart
from calculator.text.formatting import Figure
from engine import Schedule
from engine.analysis.rate_course import Stretch, rate_course

ChartView = Literal["rate", "years", "payments", "balance"]

_CHARTS: dict[ChartView, str] = {
    "rate": "Rate",
    "years": "Years",
    "payments": "Payments",
    "balance": "Balance",
}
_ROWS = {"": "All", "years": "Yearly"}


class ViewLink(NamedTuple):
    """A link to another view of the chart or the rows. `change` is the query that asks for it."""

    id: str
    label: str
    change: str
    current: bool


class Results(TypedDict):
    """The context of schedule/_results.html."""

    figures: list[Figure]
    notes: list[notices.Note]
    maturing: str
    readout: str
    card: standing.Card
    chart: Chart
    chart_views: list[ViewLink]
    table: ScheduleTable
    row_views: list[ViewLink]
    years_only: bool
    asked: dict[str, str | None]


def results(schedule: Schedule, today: date, chart: str = "", rows: str = "") -> Results:
    """A view that is not known is the usual one."""
    loan, course = schedule.loan, rate_course(schedule)
    views = [view for view in _CHARTS if view != "rate" or loan.resets or len(course) > 1]
    asked_view = next((view for view in views if view == chart), None)
    view = asked_view or _usual_view(schedule)
    rows = rows if rows in _ROWS else ""
    chosen = {"chart": asked_view or "", "rows": rows}

    def link(name: str, value: str, label: str, current: str) -> ViewLink:
        change = links.encode({**chosen, name: value}.items())
        return ViewLink(f"{name}-{value or 'all'}", label, change, value == current)

    index_note = index_notice.note(loan, course, today)
    notes = notices.notes(schedule, index_note)
    # The first notice may say what the rate rests on already.
    says_basis = view == "rate" and index_note not in notes[:1]
    card, years_only = standing.card(schedule, today), rows == "years"
    return Results(
        figures=headline.for_page(schedule, today),
        notes=notes,
        # The notices say so already if the loan has matured unpaid.
        maturing="" if schedule.is_overdue else offers.renewal(schedule, today),
        readout=index_notice.basis(loan, course) if says_basis else "",
        card=card,
        chart=_chart(schedule, course, view, today),
        chart_views=[link("chart", value, _CHARTS[value], view) for value in views],
        table=schedule_table(schedule, card.upcoming, years_only=years_only),
        row_views=[link("rows", value, label, rows) for value, label in _ROWS.items()],
        years_only=years_only,
        asked={name: value or None for name, value in chosen.items()},
    )


def _usual_view(schedule: Schedule) -> ChartView:
    if schedule.loan.resets:
        return "rate"
    return "years" if usual_unit(schedule) == "year" else "payments"


def _chart(schedule: Schedule, course: list[Stretch], view: ChartView, today: date) -> Chart:
    if view == "rate":
        return rate_chart(schedule.loan, course, today)
    if view == "balance":
        return balance_chart(schedule, today)
    return payments_chart(schedule, "year" if view == "years" else "payment", today)
