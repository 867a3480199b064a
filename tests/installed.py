"""Installed from a wheel and from a git URL, outside the checkout. `make package` runs this."""

import json
import re
import shutil
import subprocess
import sys
import venv
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.hosting.stored_formats import FORMAT_1, assert_recovered
from tests.loans import QUERY_A
from tests.server import ROOT, Server

fetch = build_opener(ProxyHandler({})).open


def wheel(home):
    subprocess.run([sys.executable, "-m", "build", "--outdir", home / "dist", ROOT], check=True)
    (built,) = (home / "dist").glob("*.whl")
    return built


def git_url(home):
    """A new repository with the checkout's files, so that it needs no history of its own."""
    clone = home / "repository"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".*", "__pycache__", "dist"))
    git = ["git", "-C", clone, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in ("init -q", "add .", "-c commit.gpgsign=false commit -qm Checkout"):
        subprocess.run([*git, *command.split()], check=True)
    return f"git+{clone.as_uri()}"


@pytest.fixture(scope="module", params=[wheel, git_url])
def home(request, tmp_path_factory):
    home = tmp_path_factory.mktemp("installed")
    venv.create(home / "env", with_pip=True)
    pip = [home / "env/bin/pip", "install", "--no-compile", "-c", ROOT / "constraints.txt"]
    subprocess.run([*pip, request.param(home)], check=True)
    return home


@pytest.fixture(scope="module")
def server(home):
    (home / "data").mkdir()
    shutil.copy(FORMAT_1.files / "db.sqlite3", home / "data")
    with Server(home / "data", [home / "env/bin/bankersyear"], cwd=home) as running:
        yield running


def test_it_upgrades_a_format_1_database(server):
    assert_recovered(server, FORMAT_1)


def test_it_serves_a_prime_loan(server):
    loan = "principal=250000&term=5&start=2022-01-15&payment_method=level&index=prime&margin=1.5"
    page = fetch(f"{server.url}/?{loan}&floor=5&index_through=2025-06-30").read().decode()
    assert "$58,560.07" in page


def test_waitress_serves_the_page_with_its_styles_and_scripts(server):
    response = fetch(server.url)
    page = response.read().decode()
    assert "$5,551.03" in page
    assets = re.findall(r'"(/static/[^"]+)"', page)
    assert "/static/web/base.css" in assets
    assert any("htmx" in asset for asset in assets)
    for asset in assets:
        assert fetch(server.url + asset).read()


@pytest.mark.parametrize(
    "route",
    [
        *("/compare", "/check", "/scenarios", "/payments", "/rates", "/loans", "/journal"),
        *("/export.xlsx", "/export.pdf", "/api/v1/docs"),
    ],
)
def test_every_part_has_its_files_and_libraries(server, route):
    assert fetch(f"{server.url}{route}?{QUERY_A}").status == 200


def test_debug_is_off(server):
    with pytest.raises(HTTPError) as missing:
        fetch(f"{server.url}/nowhere")
    assert missing.value.code == 404
    assert b"DEBUG" not in missing.value.read()


def test_the_secret_key_is_generated_and_private(server):
    (key,) = server.data.glob("*key*")
    assert len(key.read_text().strip()) >= 50
    assert key.stat().st_mode & 0o077 == 0


def test_the_schedule_command(home):
    flags = [f"--{field}" for field in (*QUERY_A.split("&"), "format=json")]
    printed = subprocess.check_output([home / "env/bin/bankersyear", "schedule", *flags], cwd=home)
    assert json.loads(printed)["total_interest"] == "169655.71"
