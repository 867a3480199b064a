"""The most expensive requests that the limits allow, put to a real server."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

from engine.analysis.solver import UNKNOWNS
from tests.benchmarks.exports import (
    most_expensive_floating,
    most_expensive_history,
    most_expensive_loan,
)
from tests.benchmarks.memory import MOST_HISTORY_MB, MOST_MB, peak_mb
from tests.server import Server


def _tabs(loan, solved=()):
    solving = {name: f"{loan}&find={name}&payment=590000.01" for name in solved}
    return {
        "Schedule": ("/", loan),
        "Cost": ("/cost", loan),
        "Payments made": ("/payments", loan),
        "Payoff": ("/payoff", f"{loan}&on=2090-01-01"),
        "Books": ("/year-end", loan),
        "Coverage": ("/coverage", f"{loan}&income=90000000"),
        **{f"solving for the {name}": ("/solve", query) for name, query in solving.items()},
    }


def _compared(loans):
    return {"Compare": ("/compare", urlencode({"offer": loans}, doseq=True))}


def _served(kind, asked, most_mb):
    opener = build_opener(ProxyHandler({}))
    with TemporaryDirectory() as folder, Server(Path(folder) / "data") as server:
        for label, (route, fields) in asked.items():
            began = time.perf_counter()
            page = opener.open(server.url + route, fields.encode(), timeout=300).read()
            assert b"Not calculated" not in page, f"{kind}, {label} was refused."
            yield f"{kind}, {label}: seconds", time.perf_counter() - began, None
        yield f"{kind}, the server's peak: MB", peak_mb(server), most_mb


def measure():
    history = most_expensive_history()
    yield from _served("Fixed", _tabs(most_expensive_loan(), UNKNOWNS), MOST_MB)
    yield from _served("Six fixed", _compared([most_expensive_loan(n) for n in range(6)]), MOST_MB)
    yield from _served("Floating", _tabs(most_expensive_floating(), ("principal", "term")), MOST_MB)
    yield from _served("History", _tabs(history), MOST_HISTORY_MB)
    three = [f"{history}&points={n}" for n in range(3)]  # All that one request has room for.
    yield from _served("Three histories", _compared(three), MOST_HISTORY_MB)
