"""`bankersyear schedule`"""

import csv
import json
import os
import subprocess
import sys
from decimal import Decimal

import pytest

from calculator.cli import main
from tests.exports.files import download
from tests.loans import QUERY_A
from tests.server import ROOT

FLAGS_A = ["--principal", "500,000", "--rate", "6%", "--term", "10", "--start", "2023-01-01"]


@pytest.fixture
def schedule(capsys):
    def run(*flags):
        assert main(["schedule", *FLAGS_A, *flags]) == 0
        return capsys.readouterr().out

    return run


def test_the_table_has_the_answer_and_every_row(schedule):
    printed = schedule()
    assert "Payment: $5,551.03" in printed and "Total interest: $169,655.71" in printed
    lines = [" ".join(line.split()) for line in printed.splitlines()]
    assert lines[-122] == "1 Feb 1, 2023 31 5,551.03 2,583.33 2,967.70 497,032.30"
    assert lines[-1] == "Total 669,655.71 169,655.71 500,000.00"


def test_csv_and_json_are_the_servers(schedule, client):
    assert schedule("--format", "csv") == download("csv", QUERY_A).text
    served = client.get(f"/api/v1/schedule?{QUERY_A}").json()
    assert json.loads(schedule("--format", "json")) == served


@pytest.mark.parametrize(
    ("flags", "interest"),
    [
        (["--day-count", "actual/365"], "166204.49"),
        (["--day_count", "30/360"], "166122.80"),
        (["--payment-method=level"], "168697.02"),
        (["--payment", "5550.95"], "169659.18"),
        (["--extra", "2025-06-16:20000", "--extra", "2025-06-16:30000"], "142915.03"),
        (["--rate-change", "2028-01-01:7.25"], "179663.34"),
    ],
)
def test_the_loans_fields_are_flags(schedule, flags, interest):
    assert json.loads(schedule("--format", "json", *flags))["total_interest"] == interest


@pytest.mark.parametrize(
    ("flags", "index", "name", "figure"),
    [
        ("--payment 4000 --payment-change 2025-02-01:6500", -1, "payment", "3508.91"),
        ("--payment-change 2024-04-01:interest", 14, "payment", "2357.44"),
        ("--rate-add 2024-03-11:4:2024-06-01", 14, "interest", "3422.09"),
        ("--principal-due 2023-02-01:1000", 0, "payment", "6551.03"),
        ("--opening-interest 100", 0, "interest", "2683.33"),
        ("--renewal 2030-01-01:2035-01-01", -1, "date", "2035-01-01"),
        ("--charge 2023-01-20:250", 0, "late_charge", "250.00"),
    ],
)
def test_a_loans_changes_are_flags(schedule, flags, index, name, figure):
    assert json.loads(schedule("--format", "json", *flags.split()))["rows"][index][name] == figure


def test_a_premium_is_charged_beyond_the_free_part(schedule):
    flags = "--premium 5 --premium-free 10 --extra 2023-01-20:80000 --format csv"
    first = next(csv.DictReader(schedule(*flags.split()).splitlines()))
    assert float(first["Premium"]) == (80_000 - 50_000) * 5 / 100


@pytest.mark.parametrize(("rule", "charges"), [("oldest", 2), ("current", 1)])
def test_the_late_rule_is_a_flag(schedule, rule, charges):
    flags = "--late-fee 5:10 --paid 2023-03-01:5551.03 --paid-through 2023-03-20 --format csv"
    rows = csv.DictReader(schedule(*flags.split(), "--late-rule", rule).splitlines())
    assert sum(Decimal(row["Late charge"]) for row in rows) == charges * Decimal("277.55")


def test_a_tick_box_needs_no_value(schedule):
    printed = schedule("--first-payment", "2023-02-28", "--month-end", "--format", "csv")
    assert "\n2,2023-03-31," in printed


def test_bad_input_names_each_flag_and_prints_no_schedule(capsys):
    assert main(["schedule", "--principal", "lots", "--rate", "6", "--extra", "soon"]) == 2
    out, errors = capsys.readouterr()
    flags = [line.split(":")[0] for line in errors.splitlines()]
    assert (out, flags) == ("", ["--principal", "--term", "--start", "--extra"])


def test_help_lists_the_fields(capsys):
    with pytest.raises(SystemExit):
        main(["schedule", "--help"])
    assert "actual/360, actual/365" in " ".join(capsys.readouterr().out.split())


def started(tmp_path, *flags):
    env = {k: v for k, v in os.environ.items() if k != "DJANGO_SETTINGS_MODULE"}
    env |= {"BANKERSYEAR_DATA": str(tmp_path / "data"), "PYTHONIOENCODING": "ascii"}
    command = [sys.executable, "-m", "calculator", "schedule", *FLAGS_A, *flags]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, cwd=ROOT, env=env, stdout=pipe, stderr=pipe, text=True)


def test_it_needs_no_database_data_folder_or_unicode_terminal(tmp_path):
    with started(tmp_path, "--currency", "INR") as process:
        out, errors = process.communicate()
    assert (process.returncode, errors) == (0, "")
    assert "169,655.71" in out and list(tmp_path.iterdir()) == []


def test_it_stops_quietly_when_its_reader_does(tmp_path):
    with started(tmp_path, "--frequency", "weekly", "--format", "json") as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)
