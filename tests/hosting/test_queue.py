"""The queue for expensive work: its order, its refusals, and the threads that it leaves free."""

import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psutil
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calculator.hosting import queue
from calculator.hosting.costs import Size
from tests.hosting.waiting import until
from tests.loans import CENTURY, QUERY_A
from tests.scenarios.visitor import Page, RemoteVisitor, Visitor
from tests.server import Server

SMALL, LARGE = Size.SMALL, Size.LARGE


@contextmanager
def full():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(queue, "PLACES", {SMALL: 0, LARGE: 0})
        yield


def order_of_service(first, waiting, work=lambda name: None):
    line, served = queue.Queue(), []

    def ask(name):
        with line.turn(LARGE if name.startswith("large") else SMALL):
            served.append(name)
            work(name)

    with ThreadPoolExecutor(len(waiting)) as pool, line.turn(first):
        for place, name in enumerate(waiting, 2):
            pool.submit(ask, name)
            until(lambda place=place: len(line) == place)
        assert served == []
    assert len(line) == 0
    return served


@pytest.fixture
def clock(monkeypatch):
    """The queue's clock, which moves only when a test moves it."""
    now = [1.0]
    monkeypatch.setattr(queue, "time", type("Clock", (), {"monotonic": lambda: now[0]}))
    return now


def test_small_requests_pass_the_large_ones_that_wait(clock):
    served = order_of_service(LARGE, ["large 1", "large 2", "small 1", "small 2"])
    assert served == ["small 1", "small 2", "large 1", "large 2"]


def test_small_requests_go_first_only_for_as_long_as_a_large_one_took(clock):
    def work(name):
        clock[0] += 3 if name.startswith("large") else 2

    served = order_of_service(SMALL, ["small 1", "small 2", "small 3", "large 1", "large 2"], work)
    assert served == ["large 1", "small 1", "small 2", "large 2", "small 3"]


def test_work_that_fails_passes_the_turn_on():
    assert len(order_of_service(SMALL, ["small 1", "small 2"], lambda name: 1 / 0)) == 2


def test_a_wait_has_an_end(client, monkeypatch):
    monkeypatch.setattr(queue, "LONGEST_WAIT", 0)
    with queue.QUEUE.turn(LARGE):
        assert client.get(f"/export.pdf?{QUERY_A}").status_code == 503
        assert client.get(f"/export.xlsx?{QUERY_A}").status_code == 200
    assert client.get(f"/export.pdf?{QUERY_A}").status_code == 200


def test_a_full_queue_answers_a_link_a_script_and_the_api_each_in_its_own_way(client):
    with full():
        page, api = client.get(f"/?{CENTURY}"), client.get(f"/api/v1/schedule?{CENTURY}")
        script = client.get(f"/?{CENTURY}", headers={"HX-Request": "true"})
    for answer in (page, api, script):
        assert (answer.status_code, answer["Retry-After"]) == (503, "10")
    assert "<h1>The server is busy</h1>" in page.text and 'href="">Try again' in page.text
    assert api.json() == {"errors": {"request": [script.text]}}
    assert script.text.endswith("Try again in 10 seconds.")


def test_a_refused_save_keeps_what_was_typed_and_works_at_the_second_try(db):
    visitor = Visitor()
    form = visitor.save_form(CENTURY)
    with full():
        page = visitor.press(form, "Save", name='<b>"Mill" & Co', note="One\r\ntwo")
    assert page.status == 503 and visitor.names == []
    assert "One" in visitor.press(page, "Try again").text
    assert visitor.names == ['<b>"Mill" & Co']


def test_a_refused_upload_keeps_its_fields_and_asks_for_its_file(client):
    fields = {"rate": "6 1/8", "file": SimpleUploadedFile("bank.csv", b"1,2")}
    with full():
        answer = client.post("/check?term=5", fields)
    page = Page(answer.status_code, "", answer.headers, answer.content)
    (form,) = page.forms
    assert form.fields == [("rate", "6 1/8")] and "choose “bank.csv” again" in page.text
    assert form.attributes["action"] == "/check?term=5"
    assert form.attributes["enctype"] == "multipart/form-data"


def test_a_saved_loan_is_as_expensive_as_its_terms(db):
    visitor = Visitor()
    usual, long = (visitor.press(visitor.save(query=q), "Share") for q in (QUERY_A, CENTURY))
    with full():
        assert [visitor.get(path).status for path in (usual.path, usual.link)] == [200, 200]
        assert [visitor.get(path).status for path in (long.path, long.link)] == [503, 503]


# The real server, whose workbooks are not built until a file appears.
HELD_UP = """
import os, sys, time
from calculator import cli
from calculator.hosting import server
from calculator.exports.workbook import loan
def build(*_):
    while not os.path.exists(os.environ["GATE"]):
        time.sleep(0.01)
    return b"built"
loan.build = build
sys.exit(cli.main())
"""


def test_pages_are_answered_while_the_queue_is_full_and_stuck(data, tmp_path):
    gate, places = tmp_path / "gate", queue.PLACES[LARGE]
    workbook = f"/export.xlsx?{CENTURY}"
    with (
        ThreadPoolExecutor(places + 3) as pool,
        Server(data, (sys.executable, "-c", HELD_UP), GATE=str(gate)) as server,
    ):

        def get(path):
            return RemoteVisitor(server.url).get(path)

        assert get("/health").status == 200
        threads = psutil.Process(server.process.pid).num_threads
        idle = threads()
        asked = [pool.submit(get, workbook)]
        until(lambda: threads() == idle + 1)
        with socket.create_connection(("127.0.0.1", server.port)) as leaving:
            leaving.sendall(f"GET {workbook} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
            until(lambda: threads() == idle + 2)
        until(lambda: threads() == idle + 1)

        asked += [pool.submit(get, workbook) for _ in range(places + 1)]
        until(lambda: sum(each.done() for each in asked) == 2)
        pdf = pool.submit(get, f"/export.pdf?{QUERY_A}")
        assert "169,655.71" in get(f"/?{QUERY_A}").text
        assert get("/health").status == get(f"/export.csv?{QUERY_A}").status == 200
        assert RemoteVisitor(server.url).save().status == 200
        until(lambda: threads() == idle + places + 1)
        gate.touch()
        assert sorted(each.result().status for each in asked) == [200] * places + [503] * 2
        assert pdf.result().content.startswith(b"%PDF")
        until(lambda: threads() == idle)
