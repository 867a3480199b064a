"""Every release opens each stored format whole. Never regenerate the files that this reads."""

import shutil
import sqlite3
from contextlib import closing

import psycopg
import pytest

from tests.hosting.commands import python
from tests.hosting.stored_formats import FORMAT_1, FORMAT_2, assert_recovered, assert_whole
from tests.scenarios.visitor import RemoteVisitor
from tests.server import Server


@pytest.fixture(scope="module", params=[FORMAT_1, FORMAT_2], ids=lambda each: each.files.name)
def stored(request):
    return request.param


@pytest.fixture(scope="module")
def server(tmp_path_factory, stored):
    data = tmp_path_factory.mktemp("stored") / "data"
    data.mkdir()
    shutil.copy(stored.files / "db.sqlite3", data)
    with Server(data) as running:
        yield running


def test_the_database_opens_by_its_recovery_link(server, stored):
    assert_recovered(server, stored)


def test_its_cookie_and_its_share_link_still_work(server, stored):
    headers = {"Cookie": f"bankersyear_browser={stored.cookie}"}
    listed = RemoteVisitor(server.url).request("GET", "/scenarios", headers=headers)
    assert listed.names == list(stored.shown)
    path, figure = stored.shared
    assert figure in RemoteVisitor(server.url).get(path).text


def test_the_same_rows_open_on_postgres(postgres, data, stored):
    url = postgres.create(f"format_{stored.migration}")
    migrate = ("manage.py", "migrate", "calculator", stored.migration)
    done = python(*migrate, DATABASE_URL=url, BANKERSYEAR_DATA=data)
    assert done.returncode == 0, done.stderr
    copy_rows(stored.files / "db.sqlite3", url)
    with Server(data, DATABASE_URL=url) as server:
        assert_recovered(server, stored)


def copy_rows(file, url):
    source = sqlite3.connect(f"{file.as_uri()}?immutable=1", uri=True)
    with closing(source), psycopg.connect(url, options="-c timezone=UTC") as target:
        tables = "SELECT name FROM sqlite_master WHERE type = 'table' AND name LIKE 'calculator%'"
        for (table,) in source.execute(tables).fetchall():
            rows = source.execute(f"SELECT * FROM {table}")
            names = [column[0] for column in rows.description]
            columns = ", ".join(f'"{name}"' for name in names)
            with target.cursor().copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
            if "id" in names:
                target.execute(f"SELECT setval('{table}_id_seq', max(id)) FROM {table}")


def test_the_download_loads(server, stored):
    visitor = RemoteVisitor(server.url)
    visitor.load((stored.files / "scenarios.json").read_bytes())
    assert_whole(visitor, stored)
