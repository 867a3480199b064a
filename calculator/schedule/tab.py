"""The Schedule tab: notices, the chart, where the loan stands today, and the rows."""

from datetime import date
from typing import Any

from calculator.documents.chart import Chart
from calculator.loan import index_notice, links, notices, standing
from calculator.loan.schedule_html import schedule_table
from calculator.loan.working import interest_sum
from calculator.schedule.chart import balance_chart, payments_chart
from calculator.schedule.periods import usual_unit
from calculator.schedule.rate_chart import rate_chart
from engine import Schedule
from engine.analysis.rate_course import Stretch, rate_course

CHARTS = {"years": "Years", "payments": "Payments", "balance": "Balance"}
ROWS = {"": "Every payment", "years": "Years only"}


def results(schedule: Schedule, today: date, chart: str = "", rows: str = "") -> dict[str, Any]:
    """The context of schedule/_results.html. A view that is not known is the usual one."""
    loan, course = schedule.loan, rate_course(schedule)
    charts = {"rate": "Rate", **CHARTS} if loan.resets or course[1:] else CHARTS
    chosen = {"chart": chart if chart in charts else "", "rows": rows if rows in ROWS else ""}
    view = chosen["chart"] or ("rate" if loan.resets else f"{usual_unit(schedule)}s")
    index_note = index_notice.note(loan, course, today)
    notes = notices.notes(schedule, index_note)
    # The first notice may say what the rate rests on already.
    says_basis = view == "rate" and index_note not in notes[:1]
    card = standing.card(schedule, today)

    def switch(name: str, options: dict[str, str], current: str) -> list[dict[str, str]]:
        return [
            {
                "id": f"{name}-{value or 'all'}",
                "label": label,
                "change": links.encode({**chosen, name: value}.items()),
                "current": "true" if value == current else "",
            }
            for value, label in options.items()
        ]

    return {
        "notes": notes,
        "readout": index_notice.basis(loan, course) if says_basis else "",
        "card": card,
        "chart": _chart(schedule, course, view, today),
        "chart_views": switch("chart", charts, view),
        "table": schedule_table(schedule, card.upcoming, years_only=bool(chosen["rows"])),
        "row_views": switch("rows", ROWS, chosen["rows"]),
        "first_sum": interest_sum(schedule, 0) if schedule.charged(0) else "",
        "asked": {name: value or None for name, value in chosen.items()},
    }


def _chart(schedule: Schedule, course: list[Stretch], view: str, today: date) -> Chart:
    if view == "rate":
        return rate_chart(schedule.loan, course, today)
    if view == "balance":
        return balance_chart(schedule, today)
    return payments_chart(schedule, "year" if view == "years" else "payment", today)
