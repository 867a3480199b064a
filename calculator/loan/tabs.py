"""The workspace's tabs. A new one needs a line here, a view, and a folder of templates."""

from typing import NamedTuple

from django.http import HttpRequest
from django.urls import reverse


class Tab(NamedTuple):
    """`templates/<folder>/` holds its `_results.html` and its own inputs, `_options.html`."""

    name: str
    route: str
    label: str
    title: str
    folder: str

    @property
    def path(self) -> str:
        return reverse(self.route)

    @property
    def results(self) -> str:
        return f"{self.folder}/_results.html"

    @property
    def options(self) -> str:
        return f"{self.folder}/_options.html"


TABS = (
    Tab("schedule", "calculator", "Schedule", "365/360 loan calculator", "schedule"),
    Tab("cost", "cost", "Cost", "What the loan costs", "schedule/cost"),
    Tab("payments", "payments", "Payments made", "Payments made", "payments"),
    Tab("payoff", "payoff", "Payoff", "Payoff quote", "questions/payoff"),
    Tab("refinance", "refinance", "Refinance", "Should I refinance?", "refinance"),
    Tab("year_end", "year-end", "Books", "Year-end figures and journal entries", "books"),
    Tab("coverage", "coverage", "Coverage", "Debt service coverage", "questions/coverage"),
    Tab("solve", "solve", "Solve", "Solve for the amount, rate or term", "questions/solve"),
)


def tab_at(request: HttpRequest) -> Tab | None:
    """The tab that a request is for, if it is for one."""
    route = request.resolver_match and request.resolver_match.url_name
    return next((tab for tab in TABS if tab.route == route), None)
