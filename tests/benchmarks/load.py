"""Sixteen clients save and read through the real server, which may be killed halfway."""

import json
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from itertools import count
from pathlib import Path
from urllib.parse import urlencode

from tests.benchmarks.memory import MOST_MB, peak_mb
from tests.loans import QUERY_A
from tests.scenarios.visitor import RemoteVisitor
from tests.server import Server

CLIENTS = 16
SECONDS = 30


class Load:
    """One run. It ends after some `seconds` or some acknowledged `saves`, whichever is first."""

    def __init__(self, server, *, seconds=300, saves=20_000, kill=False):
        self.server, self.seconds, self.saves = server, seconds, saves
        self.acknowledged, self.errors, self.peak, self.kills = [], [], 0, 0
        self._up, self._over = threading.Event(), threading.Event()
        self._up.set()
        self._began = time.monotonic()
        visitors = [RemoteVisitor(server.url) for _ in range(CLIENTS)]
        with ThreadPoolExecutor(CLIENTS) as pool:
            clients = [pool.submit(self._client, *pair) for pair in enumerate(visitors)]
            try:
                self._direct(kill)
            finally:
                self._over.set()
                self._up.set()
        for client in clients:
            client.result()
        files = [json.loads(visitor.get("/scenarios/download").content) for visitor in visitors]
        held = {(entry["name"], entry["inputs"]) for file in files for entry in file["scenarios"]}
        self.lost = [save for save in self.acknowledged if save not in held]
        self.peak = max(self.peak, peak_mb(server))

    def _wait_for(self, share):
        while (
            time.monotonic() - self._began < share * self.seconds
            and len(self.acknowledged) < share * self.saves
        ):
            time.sleep(0.01)

    def _direct(self, kill):
        if kill:
            self._wait_for(0.5)
            self.peak = peak_mb(self.server)
            self._up.clear()
            self.kills += 1
            self.server.stop()  # With SIGKILL.
            self.server.start()
            self._up.set()
        self._wait_for(1)

    def _client(self, number, visitor):
        for turn in count(1):
            self._up.wait()
            if self._over.is_set():
                return
            kills, up = self.kills, self._up.is_set()
            try:
                self._turn(visitor, f"Client {number}, save {turn}", 1000 * turn + number)
            except (OSError, HTTPException, AssertionError) as error:
                # Only a request that the kill cut off is excused.
                if up and kills == self.kills:
                    self.errors.append(repr(error))

    def _turn(self, visitor, name, amount):
        query = QUERY_A.replace("500000", str(amount))
        form, before = visitor.save_form(query), visitor.redirects.count
        try:
            saved = visitor.press(form, "Save", name=name)
        finally:
            if visitor.redirects.count > before:
                self.acknowledged.append((name, query))
        assert saved.status == 200 and f"${amount:,} at 6%" in saved.text, saved.text[:300]
        assert name in visitor.names, f"{name} is not in the list"


def measure():
    """(label, figure, limit or None) for a steady run, and for one with a SIGKILL halfway."""
    figures = []
    for title, kill in (("Load", False), ("Load with SIGKILL", True)):
        with tempfile.TemporaryDirectory() as folder, Server(Path(folder, "data")) as server:
            load = Load(server, seconds=SECONDS, kill=kill)
        figures += [
            (f"{title}: saves by {CLIENTS} clients in {SECONDS} s", len(load.acknowledged), None),
            (f"{title}: errors", len(load.errors), 0),
            (f"{title}: acknowledged saves lost", len(load.lost), 0),
            (f"{title}: peak server memory, MB", load.peak, MOST_MB),
        ]
    return figures + _fullest_list()


def _fullest_list():
    """The most expensive file that loads: as many six-offer comparisons as a list can hold."""
    extras = "".join(f"&extra={year}-06-15:1" for year in range(2024, 2033))
    query = urlencode([("offer", QUERY_A + extras)] * 6, safe=":")
    entries = [{"name": str(n), "kind": "comparison", "inputs": query} for n in range(2000)]
    file = json.dumps({"application": "bankersyear", "format": 1, "scenarios": entries}).encode()
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder, "data")) as server:
        visitor, began = RemoteVisitor(server.url), time.monotonic()
        page = visitor.load(file)
        assert "Loaded 2,000 scenarios" in page.text, page.text[:400]
        seconds = time.monotonic() - began
        visitor.get("/scenarios/download")
        return [
            ("Loading the fullest file of scenarios: seconds", seconds, None),
            ("Loading and downloading it: peak server memory, MB", peak_mb(server), MOST_MB),
        ]
