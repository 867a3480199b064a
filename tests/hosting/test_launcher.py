"""The `bankersyear` command and the settings that it reads."""

import shutil
import socket
import sqlite3
from contextlib import closing

import pytest
from django.core.exceptions import ImproperlyConfigured

from calculator import cli
from calculator.commands import serve
from calculator.hosting import environment
from tests.hosting.commands import HOSTED, bankersyear, python
from tests.scenarios.visitor import RemoteVisitor
from tests.server import Server


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("launcher") / "data") as running:
        yield running


def test_it_says_where_it_is_and_keeps_its_files_private(server):
    assert RemoteVisitor(server.url).get("/static/web/base.css").status == 200
    said = server.log.read_text()
    assert f"running at {server.url}/" in said and str(server.data) in said
    for path in (server.data, server.data / "db.sqlite3", server.data / "secret-key"):
        assert path.stat().st_mode & 0o077 == 0


def test_scenarios_survive_a_restart_and_the_loss_of_the_secret_key(server):
    visitor = RemoteVisitor(server.url)
    saved = visitor.press(visitor.save("Survivor"), "Share")
    server.process.terminate()
    assert server.process.wait(30) == 0
    (server.data / "secret-key").unlink()
    server.start()
    assert visitor.names == ["Survivor"]
    assert "169,655.71" in RemoteVisitor(server.url).get(saved.link).text


def test_a_printed_recovery_link_opens_the_list(server):
    RemoteVisitor(server.url).save("Zoë’s bakery")
    RemoteVisitor(server.url).save("Someone else")
    options = ("--search", "zoe", "--url", server.url)
    printed = bankersyear("recovery-links", *options, BANKERSYEAR_DATA=server.data).stdout
    assert "Someone else" not in printed
    visitor = RemoteVisitor(server.url)
    page = visitor.press(visitor.get(printed.split()[0]), "Open the list here")
    assert page.names == ["Zoë’s bakery"]


def test_a_backup_during_a_write_holds_what_was_saved_and_restores(server, tmp_path):
    visitor, backup = RemoteVisitor(server.url), tmp_path / "backup.sqlite3"
    visitor.save("Backed up")
    with closing(sqlite3.connect(server.data / "db.sqlite3")) as writer:
        writer.execute("UPDATE calculator_scenario SET name = 'Half written'")
        assert bankersyear("backup", backup, BANKERSYEAR_DATA=server.data).returncode == 0
    again = bankersyear("backup", backup, BANKERSYEAR_DATA=server.data)
    assert again.returncode == 1 and "already exists" in again.stderr
    (tmp_path / "data").mkdir()
    shutil.copy(backup, tmp_path / "data" / "db.sqlite3")
    with Server(tmp_path / "data") as restored:
        visitor.url = restored.url
        assert visitor.names == ["Backed up"]


@pytest.mark.parametrize("command", ["backup", "recovery-links"])
def test_a_command_that_finds_no_database_says_where_it_looked(data, command):
    done = bankersyear(command, BANKERSYEAR_DATA=data)
    assert done.returncode == 1 and f"no database at {data}" in done.stderr


def test_a_busy_port_is_explained(data):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = bankersyear("--port", port, "--no-browser", BANKERSYEAR_DATA=data)
    assert done.returncode == 1 and f"Port {port} is in use" in done.stderr


@pytest.mark.parametrize(
    ("option", "message"), [("--port=70000", "is not a port"), ("--host= ", "it is blank")]
)
def test_a_bad_option_is_explained(capsys, option, message):
    with pytest.raises(SystemExit):
        cli.main([option])
    assert message in capsys.readouterr().err


def test_named_hosts_are_the_only_ones_on_every_address():
    assert serve.also_allowed("0.0.0.0", ["loans.example.com"]) == []
    assert serve.also_allowed("0.0.0.0", []) == ["*"]
    assert serve.also_allowed("::1", []) == ["[::1]"]


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("BANKERSYEAR_HOSTS", "https://loans.example.com", "Give names alone"),
        ("BANKERSYEAR_HTTPS", "maybe", "Use true or false"),
        ("BANKERSYEAR_PROXIES", "-1", "Use a whole number"),
        ("DATABASE_URL", "mysql://me:hunter2@db/loans", "must start with postgresql://"),
        ("DATABASE_URL", "postgresql://me:hunter2@db:port/loans", "cannot be read"),
    ],
)
def test_a_bad_setting_is_named_without_its_password(monkeypatch, data, name, value, message):
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=message) as raised:
        environment.hosts()
        environment.flag("BANKERSYEAR_HTTPS")
        environment.count("BANKERSYEAR_PROXIES", 0)
        environment.database(data)
    assert name in str(raised.value) and "hunter2" not in str(raised.value)


def test_the_deploy_check_is_clean_when_hosted(data):
    options = ("check", "--deploy", "--fail-level=WARNING")
    done = python("manage.py", *options, BANKERSYEAR_DATA=data, **HOSTED)
    assert "no issues (0 silenced)" in done.stdout, done.stderr
