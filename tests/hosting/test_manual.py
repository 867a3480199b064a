"""What the hosting and scenario pages of the manual state."""

import re

from calculator import settings
from calculator.hosting import queue, server
from calculator.hosting.costs import Size
from calculator.models import MAX_NAME
from calculator.scenarios import archive, owners, store
from calculator.scenarios.forms import MAX_NOTE
from tests.hosting.commands import python
from tests.loans import QUERY_A
from tests.server import ROOT

HOSTING = (ROOT / "docs" / "hosting.md").read_text(encoding="utf-8")
SCENARIOS = (ROOT / "docs" / "scenarios.md").read_text(encoding="utf-8")


def test_every_setting_is_listed():
    files = [ROOT / "calculator" / name for name in ("settings.py", "hosting/environment.py")]
    source = "".join(file.read_text(encoding="utf-8") for file in files)
    read = set(re.findall(r'"(BANKERSYEAR_\w+|DATABASE_URL)"', source))
    assert set(re.findall(r"^\| `([A-Z_]+)` \|", HOSTING, re.M)) == read
    for kind, limit in settings.PER_HOUR.items():
        assert f"{kind.upper()}_PER_HOUR` | {limit:,} |" in HOSTING


def test_the_limits_are_the_real_ones():
    for stated in (
        f"| {owners.MAX_SCENARIOS:,} |",
        f"| {owners.MAX_BYTES // 2**20} MB |",
        f"| {MAX_NAME} characters |",
        f"| {MAX_NOTE:,} characters |",
        f"| {store.UNDO_DAYS} days, for the latest {store.MOST_DELETED} |",
    ):
        assert stated in SCENARIOS


def test_the_limits_on_requests_are_the_real_ones():
    for stated in (
        f"| {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} | 413 |",
        f"| {settings.LARGEST_FORM // 2**20} MB | 413, or 414 |",
        f"| {queue.PLACES[Size.SMALL]} |",
        f"| {queue.PLACES[Size.LARGE]} |",
        f"waited {queue.LONGEST_WAIT} seconds",
        f"`Retry-After: {queue.RETRY_AFTER}`",
        f"{server.THREADS + sum(queue.PLACES.values())} threads",
        f"| {server.CONNECTIONS} |",
    ):
        assert stated in HOSTING


def test_the_example_file_loads():
    example = re.search(r"```json\n(.*?)```", SCENARIOS, re.S)[1]
    (scenario,) = archive.read(example.encode()).scenarios
    assert (scenario.name, scenario.inputs) == ("Warehouse", QUERY_A)


def test_the_command_that_migrates_for_another_server(data):
    command = re.search(r"`python (-m django migrate.*?)`", HOSTING)[1]
    assert "0001_scenarios... OK" in python(*command.split(), BANKERSYEAR_DATA=data).stdout
