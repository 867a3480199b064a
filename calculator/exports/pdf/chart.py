"""A loan's charts in its PDF: the same ones that the Schedule tab shows."""

from dataclasses import replace

from calculator.documents import pdf_chart
from calculator.documents.pdf_pages import Pages
from calculator.schedule.chart import balance_chart, payments_chart
from calculator.schedule.periods import usual_unit
from calculator.schedule.rate_chart import rate_chart
from engine import Schedule
from engine.analysis.rate_course import rate_course

# Lower than on the page, so that both charts share a sheet with the terms.
_BALANCE_HEIGHT = 60


def draw(pages: Pages, schedule: Schedule) -> None:
    pdf_chart.draw(pages, payments_chart(schedule, usual_unit(schedule)))
    pdf_chart.draw(pages, replace(balance_chart(schedule), height=_BALANCE_HEIGHT))
    if schedule.resets:
        pdf_chart.draw(pages, rate_chart(schedule.loan, rate_course(schedule)))
