"""What macOS and Windows do differently, simulated."""

import io
import os
import pickle
import socket
import sqlite3
import sys
import tempfile
from argparse import Namespace
from contextlib import ExitStack, closing

import psutil
import pytest

from calculator.check.reading.tables import SCHEDULE
from calculator.commands import backup, serve
from calculator.documents.xlsx import new_book
from calculator.hosting import database, environment, server
from calculator.tabular import limited_process
from tests.hosting.commands import python
from tests.hosting.waiting import until
from tests.lenders import sparse_workbook
from tests.scenarios.visitor import RemoteVisitor
from tests.server import ROOT, Server

MB = 2**20


@pytest.mark.parametrize(
    ("soft", "hard", "connections", "files"),
    [(256, 2000, 500, 1096), (256, 256, 80, 256), (256, 596, 250, 596), (2000, 2000, 500, 2000)],
)
def test_the_limit_on_open_files_is_raised_or_kept_to(data, soft, hard, connections, files):
    script = (
        "from resource import *; from calculator.hosting import server\n"
        f"setrlimit(RLIMIT_NOFILE, ({soft}, {hard}))\n"
        "print(server.connection_limit(), getrlimit(RLIMIT_NOFILE)[0])"
    )
    assert python("-c", script, BANKERSYEAR_DATA=data).stdout == f"{connections} {files}\n"


def test_with_256_files_a_crowd_of_connections_leaves_enough_to_answer(data):
    command = ("sh", "-c", 'ulimit -n 256 && exec "$@"', "sh", sys.executable, "-m", "calculator")
    with Server(data, command) as running:
        address = ("127.0.0.1", running.port)
        with ExitStack() as crowd:
            first, *_ = [crowd.enter_context(socket.create_connection(address)) for _ in range(300)]
            until(lambda: "reached the connection limit" in running.log.read_text())
            first.sendall(b"GET /scenarios HTTP/1.1\r\nHost: localhost\r\n\r\n")
            assert first.recv(15) == b"HTTP/1.1 200 OK"
        assert RemoteVisitor(running.url).save().status == 200
    assert "OSError" not in running.log.read_text()


@pytest.fixture
def closed(tmp_path, monkeypatch):
    """A folder as Windows has it: it refuses new entries, although `os.access` allows them."""
    folder, refusals = tmp_path / "closed", []
    folder.mkdir()

    def refusing(make):
        def call(path, *args, **kwargs):
            if str(path).startswith(str(folder)):
                refusals.append(path)
                assert len(refusals) < 10, "It tries without end."
                raise PermissionError(13, "Access is denied")
            return make(path, *args, **kwargs)

        return call

    for name in ("mkdir", "open"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    monkeypatch.setattr(tempfile, "_os", Namespace(**vars(os) | {"name": "nt"}))
    return folder


def test_the_simulated_folder_does_trap_tempfile(closed):
    with pytest.raises(AssertionError, match="without end"):
        tempfile.mkdtemp(dir=closed)


def test_a_closed_data_folder_gets_a_key_for_this_run(closed):
    assert len(environment.secret_key(closed)) >= environment.SHORTEST_KEY


def test_a_backup_to_a_closed_folder_says_so(closed, tmp_path, monkeypatch, capsys):
    with closing(sqlite3.connect(tmp_path / "db.sqlite3")) as source:
        source.execute("CREATE TABLE loans (name)")
    monkeypatch.setattr(database, "sqlite_file", lambda: tmp_path / "db.sqlite3")
    assert backup.run(Namespace(destination=str(closed))) == 1
    assert "Access is denied" in capsys.readouterr().err


def test_serving_from_a_closed_folder_warns(closed, transactional_db, monkeypatch):
    monkeypatch.setattr(database, "prepare", lambda: None)
    monkeypatch.setattr(database, "sqlite_file", lambda: closed / "db.sqlite3")
    assert "Access is denied" in serve._prepare_storage()


def test_with_a_closed_temporary_folder_uploads_stay_in_memory_and_workbooks_fail(
    closed, monkeypatch
):
    monkeypatch.setattr(tempfile, "tempdir", str(closed))
    body = server.Body()
    body.append(bytes(MB))
    assert body.getfile().read() == bytes(MB)
    with pytest.raises(PermissionError), new_book(io.BytesIO(), "Title"):
        pass


def watched(script, data=b"", seconds=60, memory=100 * MB):
    env = {**os.environ, "PYTHONPATH": str(ROOT)}
    return limited_process.run(
        [sys.executable, "-c", script], data, env, seconds=seconds, memory=memory
    )


def test_a_reader_that_the_system_does_not_limit_is_stopped_for_its_size():
    unlimited = (
        "from calculator.tabular import worker\n"
        "worker._restrict = lambda: None\n"
        "worker.main('workbook')"
    )
    # 26 columns of 300,000 cells, at 32 bytes each, are 238 MB.
    sparse = pickle.dumps((SCHEDULE, sparse_workbook(300_000)))
    assert b"stray cell" in watched(unlimited, sparse, memory=2000 * MB)
    with pytest.raises(limited_process.Failed):
        watched(unlimited, sparse)


def test_a_python_that_starts_another_is_measured_and_stopped_with_it(tmp_path):
    noted = tmp_path / "pid"
    real = (
        f"import os, pathlib, time; pathlib.Path({str(noted)!r}).write_text(str(os.getpid()))\n"
        "held = b'x' * 150 * 2**20; time.sleep(120)"
    )
    with pytest.raises(limited_process.Failed):
        watched(f"import subprocess, sys; subprocess.run([sys.executable, '-c', {real!r}])")

    def stopped():
        try:
            return psutil.Process(int(noted.read_text())).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    until(stopped)


def test_a_process_that_never_reads_its_input_is_stopped_in_time():
    with pytest.raises(limited_process.TooSlow):
        watched("import time; time.sleep(120)", bytes(5 * MB), seconds=0.1)
