"""The workspace's tabs. A new one needs a line here, a view, and a folder of templates."""

from typing import NamedTuple


class Tab(NamedTuple):
    """`templates/<folder>/` holds its `_results.html` and its own inputs, `_options.html`."""

    name: str
    path: str
    label: str
    title: str
    folder: str

    @property
    def results(self) -> str:
        return f"{self.folder}/_results.html"

    @property
    def options(self) -> str:
        return f"{self.folder}/_options.html"


TABS = (
    Tab("schedule", "/", "Schedule", "365/360 loan calculator", "schedule"),
    Tab("cost", "/cost", "Cost", "What the loan costs", "schedule/cost"),
    Tab("payments", "/payments", "Payments made", "Payments made", "payments"),
    Tab("payoff", "/payoff", "Payoff", "Payoff quote", "questions/payoff"),
    Tab("year_end", "/year-end", "Books", "Year-end figures and journal entries", "books"),
    Tab("coverage", "/coverage", "Coverage", "Debt service coverage", "questions/coverage"),
    Tab("solve", "/solve", "Solve", "Solve for the unknown", "questions/solve"),
)
BY_PATH = {tab.path: tab for tab in TABS}
