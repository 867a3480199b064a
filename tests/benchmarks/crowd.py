"""The wait of ordinary requests, and the memory held, while eight expensive ones are queued."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from urllib.parse import urlencode

import httpx

from tests import lenders
from tests.benchmarks.exports import WEEKLY, most_expensive_loan
from tests.benchmarks.memory import MOST_MB, Workers, peak_mb
from tests.loans import QUERY_A
from tests.server import Server

CROWD = 8
WORKBOOK = f"/export.xlsx?{urlencode(WEEKLY | {'term': 100})}"
PAGE, HEALTH, SMALL_PDF = f"/?{QUERY_A}", "/health", f"/export.pdf?{QUERY_A}"


def _seconds(client, path, **sent):
    began = time.perf_counter()
    status = client.request("POST" if sent else "GET", path, **sent).status_code
    assert status == 200, f"Status {status}. A 503 means that this machine is too busy to measure."
    return time.perf_counter() - began


def _behind(client, path, **sent):
    """The seconds of each page and health check, and of one small PDF, while a crowd is served."""
    taken = {PAGE: [], HEALTH: []}
    with ThreadPoolExecutor(CROWD + 1) as pool:
        crowd = [pool.submit(_seconds, client, path, **sent) for _ in range(CROWD)]
        time.sleep(0.3)
        pdf = pool.submit(_seconds, client, SMALL_PDF)
        while not all(each.done() for each in crowd):
            for ordinary, times in taken.items():
                times.append(_seconds(client, ordinary))
            time.sleep(0.25)
    for each in crowd:
        each.result()
    return taken[PAGE], taken[HEALTH], pdf.result()


def _crowded(client, what, path, **sent):
    alone = min(_seconds(client, path, **sent) for _ in range(3))
    pages, checks, pdf = _behind(client, path, **sent)
    yield f"One {what} alone: seconds", alone, None
    yield "Behind eight, the median page against that", median(pages) / alone, None
    yield "Behind eight, the slowest page against that", max(pages) / alone, 0.5
    yield "Behind eight, the slowest /health against that", max(checks) / alone, 0.5
    yield "Behind eight, a small PDF against that", pdf / alone, None


def _uploads(client, server):
    files = {
        "PDFs": lenders.pdf([lenders.TITLES], lenders.cells()),
        # Its grid nearly fills the reader's limit.
        "sparse workbooks": lenders.sparse_workbook(200_000),
    }
    for what, content in files.items():
        with Workers(server) as workers:
            _behind(client, "/check", files={"file": content})
        yield f"Checking eight {what}: workers at once", workers.most_at_once, 1
        yield f"Checking eight {what}: the largest worker, MB", workers.largest_mb, None
        yield f"Checking eight {what}: server and worker, MB", workers.with_server_mb, None


def measure():
    offers = {"offer": [most_expensive_loan(n) for n in range(6)]}
    with (
        TemporaryDirectory() as folder,
        Server(Path(folder, "data")) as server,
        httpx.Client(base_url=server.url, timeout=300, trust_env=False) as client,
    ):
        for path in (PAGE, SMALL_PDF):
            _seconds(client, path)  # Templates and libraries load once.
        yield from _uploads(client, server)
        yield from _crowded(client, "weekly 100-year workbook", WORKBOOK)
        yield "The server's peak so far: MB", peak_mb(server), MOST_MB
        yield from _crowded(client, "most expensive comparison", "/compare", data=offers)
        yield "The server's peak after all of these: MB", peak_mb(server), MOST_MB
