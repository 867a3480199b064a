"""How the downloads grow with a loan's rows, and what the most expensive of them costs."""

import time
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

from django.test import Client

from engine.terms.events import KINDS as KINDS_OF_EVENT
from engine.terms.events import MAX_EVENTS
from tests.benchmarks.memory import MOST_HISTORY_MB, MOST_MB, peak_mb
from tests.benchmarks.timing import growth
from tests.server import Server

KINDS = {"csv": "CSV", "xlsx": "Excel", "pdf": "PDF"}
START = date(2000, 1, 3)
WEEKLY = {"principal": "500000000", "rate": "6", "start": START, "frequency": "weekly"}


def _download(extension, years):
    response = Client().get(f"/export.{extension}", WEEKLY | {"term": years}, HTTP_HOST="localhost")
    assert response.status_code == 200


def _growth():
    for extension, kind in KINDS.items():
        _download(extension, 1)
        few, many = (partial(_download, extension, years) for years in (10, 100))
        yield from growth(f"{kind}, 5,200 rows against 520", few, many, rounds=5)


def most_expensive_loan(offer=0):
    """100 years, weekly, with the most events. Each rate change sizes a level payment again."""
    days = [START + timedelta(3 + offer + 60 * n) for n in range(MAX_EVENTS)]
    terms = WEEKLY | {"term": 100, "payment_method": "level", "day_count": "actual/actual"}
    terms |= {"rate": 6 + offer / 10, "escrow": 100, "unpaid_interest": "carry", "fees": offer}
    terms["rate_change"] = [f"{day}:{5 + n / 1000 + offer / 10:.3f}" for n, day in enumerate(days)]
    terms["extra"] = [f"{day + timedelta(30)}:100" for day in days]
    return urlencode(terms, doseq=True)


def most_expensive_floating():
    """The same years, with the most index values. Each moves the rate, and so the payment."""
    terms = WEEKLY | {"term": 100, "payment_method": "level", "index": "custom", "margin": 2}
    values = range(KINDS_OF_EVENT["index_rates"].limit)
    terms["index_rate"] = [f"{START + timedelta(3 * n)}:{3 + n % 997 / 1000:.3f}" for n in values]
    return urlencode(terms, doseq=True)


def most_expensive_history():
    """That loan with the most draws, and the most payments made: all short, and so all late."""
    draws, paid = (range(KINDS_OF_EVENT[name].limit) for name in ("draws", "paid"))
    terms = {"commitment": 10**9, "unused_fee": "0.25", "late_fee": "5:3", "escrow": 100}
    terms |= {"day_count": "30/360", "fees": 1000}
    terms["draw"] = [f"{START + timedelta(5 + 36 * n)}:1000" for n in draws]
    terms["paid"] = [f"{START + timedelta(8 + 6 * n)}:400000" for n in paid]
    return f"{most_expensive_floating()}&{urlencode(terms, doseq=True)}"


def _most_expensive(loans, most_mb):
    opener = build_opener(ProxyHandler({}))
    with TemporaryDirectory() as folder, Server(Path(folder) / "data") as server:
        for what, query in loans.items():
            for extension in ("xlsx", "pdf") if query.startswith("offer=") else KINDS:
                began = time.perf_counter()
                opener.open(f"{server.url}/export.{extension}", query.encode(), timeout=300).read()
                taken = time.perf_counter() - began
                yield f"Most expensive {what} as {KINDS[extension]}: seconds", taken, None
        yield "The server's peak after these: MB", peak_mb(server), most_mb


def measure():
    offers = urlencode([("offer", most_expensive_loan(offer)) for offer in range(6)])
    loans = {
        "loan": most_expensive_loan(),
        "floating": most_expensive_floating(),
        "six offers": offers,
    }
    yield from _growth()
    yield from _most_expensive(loans, MOST_MB)
    yield from _most_expensive({"history": most_expensive_history()}, MOST_HISTORY_MB)
