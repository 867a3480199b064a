"""A page of two offers against the plain Django table, which stands for the machine's speed."""

from functools import partial

from django.http import QueryDict
from django.template import Context
from django.test import Client

from calculator.loan.form.form import LoanForm
from tests.benchmarks.fragment import LOAN, PLAIN
from tests.benchmarks.timing import side_by_side

BALLOON = "principal=850000&start=2027-01-15"
# Each pair, and what release 1.1 took for its page against the same table.
PAIRS = {
    "The example": ([], 0.97),
    "Two balloons with fees": (
        [
            f"{BALLOON}&rate=7.25&term=5&amortization=25&points=0.5&fees=3500&premium=3,2,1",
            f"{BALLOON}&rate=7.35&term=7&amortization=20&day_count=actual/365",
        ],
        1.0,
    ),
    "Two offers of 30 years": ([f"{LOAN}&term=30", f"{LOAN}&term=30&day_count=actual/365"], 1.24),
}
MOST_OF_RELEASED = 0.6


def page(client, offers):
    response = client.get("/compare", {"offer": offers})
    assert b"is cheaper by" in response.content


def measure():
    form = LoanForm(QueryDict(f"{LOAN}&term=30"))
    assert form.is_valid()
    rows, client = Context({"rows": form.schedule.rows}), Client(headers={"Host": "localhost"})
    pages = [partial(page, client, offers) for offers, _ in PAIRS.values()]
    plain, *times = side_by_side([lambda: PLAIN.render(rows), *pages], rounds=15)
    yield "A plain template's table alone: ms", plain * 1000, None
    for (name, (_, released)), own in zip(PAIRS.items(), times, strict=True):
        yield f"{name}, the whole page: ms", own * 1000, None
        yield f"{name}, against the plain table", own / plain, round(MOST_OF_RELEASED * released, 2)
