"""The product as it is installed, outside the checkout. `make package` runs this.

It comes from a git URL with the tested versions of its dependencies, and from a wheel with both
those and the lowest versions that pyproject.toml allows.
"""

import json
import re
import shutil
import subprocess
import sys
import tomllib
import venv
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from packaging.requirements import Requirement

from tests.hosting.stored_formats import FORMAT_1, assert_recovered
from tests.loans import DATA, QUERY_A
from tests.scenarios.visitor import RemoteVisitor
from tests.server import ROOT, Server

fetch = build_opener(ProxyHandler({})).open


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, ROOT], check=True)
    (built,) = folder.glob("*.whl")
    return built


def git_url(home):
    """A new repository with the checkout's files, so that it needs no history of its own."""
    clone = home / "repository"
    shutil.copytree(ROOT, clone, ignore=shutil.ignore_patterns(".*", "__pycache__", "dist"))
    git = ["git", "-C", clone, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in ("init -q", "add .", "-c commit.gpgsign=false commit -qm Checkout"):
        subprocess.run([*git, *command.split()], check=True)
    return f"git+{clone.as_uri()}"


def lowest_versions():
    """Each direct dependency, pinned to its floor."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = []
    for requirement in map(Requirement, project["dependencies"]):
        (floor,) = (bound.version for bound in requirement.specifier if bound.operator == ">=")
        pins.append(f"{requirement.name}=={floor}")
    return pins


@pytest.fixture(scope="module", params=["wheel", "git URL", "lowest versions"])
def home(request, tmp_path_factory, wheel):
    home = tmp_path_factory.mktemp("installed")
    source = git_url(home) if request.param == "git URL" else wheel
    if request.param == "lowest versions":
        versions = lowest_versions()
    else:
        versions = ["--constraint", ROOT / "constraints.txt"]
    # Our own pip fills the environment, which saves the seconds that installing another takes.
    venv.create(home / "env")
    pip = [sys.executable, "-m", "pip", "--python", home / "env/bin/python"]
    subprocess.run([*pip, "install", "--no-compile", source, *versions], check=True)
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


def test_the_api_calculates(server):
    reply = json.load(fetch(f"{server.url}/api/v1/schedule?{QUERY_A}"))
    assert reply["total_interest"] == "169655.71"


def test_it_knows_currencies_and_holidays(server):
    """January 1, 2023 is a Sunday, so the holiday is kept on the 2nd."""
    loan = "principal=1000&rate=6&term=1&start=2022-12-01&currency=EUR&roll=following"
    reply = json.load(fetch(f"{server.url}/api/v1/schedule?{loan}"))
    assert reply["rows"][0]["date"] == "2023-01-03"


def verdict(server, content):
    body = encode_multipart(BOUNDARY, {"file": SimpleUploadedFile("schedule", content)})
    reply = RemoteVisitor(server.url).request("POST", "/api/v1/check", body, MULTIPART_CONTENT)
    return json.loads(reply.content)["verdict"]


@pytest.mark.parametrize("kind", ["csv", "xlsx", "pdf"])
def test_the_lender_check_reads_a_download(server, kind):
    download = fetch(f"{server.url}/export.{kind}?{QUERY_A}").read()
    assert verdict(server, download) == "match"


def test_the_lender_check_reads_an_old_workbook(server):
    assert verdict(server, (DATA / "lender-schedule.xls").read_bytes()) == "match"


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
