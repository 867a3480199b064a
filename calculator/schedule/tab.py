"""The Schedule tab: notices, the chart, where the loan stands today, and the rows."""

from datetime import date
from typing import Any

from calculator.loan import index_notice, links, notices, standing
from calculator.loan.schedule_html import schedule_table
from calculator.loan.working import interest_sum
from calculator.schedule.bars import usual_unit
from calculator.schedule.chart import schedule_chart
from calculator.schedule.rate_chart import rate_chart
from engine import Schedule
from engine.analysis.rate_course import rate_course

CHARTS = {"years": "Years", "payments": "Payments", "balance": "Balance"}
ROWS = {"": "Every payment", "years": "Years only"}


def results(schedule: Schedule, today: date, chart: str = "", rows: str = "") -> dict[str, Any]:
    """The context of schedule/_results.html. A view that is not known is the usual one."""
    loan, course = schedule.loan, rate_course(schedule)
    charts = {"rate": "Rate", **CHARTS} if loan.resets or course[1:] else CHARTS
    chosen = {"chart": chart if chart in charts else "", "rows": rows if rows in ROWS else ""}
    view = chosen["chart"] or ("rate" if loan.resets else f"{usual_unit(schedule)}s")
    index_note = index_notice.note(loan, course, today)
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
        "notes": notices.notes(schedule, index_note),
        "index_note": index_note,
        "rate_basis": index_notice.basis(loan, course),
        "card": card,
        "chart": rate_chart(schedule, course, today)
        if view == "rate"
        else schedule_chart(schedule, view, today),
        "chart_views": switch("chart", charts, view),
        "table": schedule_table(schedule, card.upcoming, years_only=bool(chosen["rows"])),
        "row_views": switch("rows", ROWS, chosen["rows"]),
        "first_sum": interest_sum(schedule, 0) if schedule.charged(0) else "",
        "asked": {name: value or None for name, value in chosen.items()},
    }
