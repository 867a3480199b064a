"""Releases 1.0 (commit 60e7874) and 1.1 (4e65ec6) keep working. Never regenerate their files.

The answers are each commit's own, for seeded loans. They show that nothing moved, while other
tests show that the figures are right. Where a later release corrected an answer, as
docs/upgrading.md lists, `corrected.jsonl` has the new one under a digest of its address.
"""

import importlib
import json
import re
from dataclasses import replace
from urllib.parse import unquote

import pytest

from engine import amortize
from engine.check import Audit, Line, check_schedule
from tests.loans import DATA, LOAN_B
from tests.release import surface

FOLDERS = {"1.0": DATA / "release-1", "1.1": DATA / "release-1.1"}


def pairs(path):
    return dict(map(json.loads, path.read_text("utf-8").splitlines()))


def route_of(address):
    return address.partition("?")[0]


NAMES = {
    release: json.loads((folder / "names.json").read_text("utf-8"))
    for release, folder in FOLDERS.items()
}
ANSWERS = {release: pairs(folder / "answers.jsonl") for release, folder in FOLDERS.items()}
CORRECTED = {release: pairs(folder / "corrected.jsonl") for release, folder in FOLDERS.items()}
MODULES = [(release, module) for release in NAMES for module in NAMES[release]["modules"]]
ROUTES = sorted({(release, route_of(link)) for release in ANSWERS for link in ANSWERS[release]})


@pytest.mark.parametrize(("release", "module"), MODULES)
def test_a_module_keeps_its_names_and_their_arguments(release, module):
    importlib.import_module(module)
    for name, released in NAMES[release]["modules"][module].items():
        now = surface.arguments(surface.resolve(module, name))
        # An argument may gain a default, and new ones that have defaults may follow.
        kept = [
            new if "=" in old else new.partition("=")[0]
            for old, new in zip(released, now, strict=False)
        ]
        assert kept == released, name
        assert not released or all("=" in new for new in now[len(released) :]), name


def test_an_audit_takes_the_arguments_of_both_releases():
    rows = amortize(LOAN_B).rows
    lines = [
        Line(date=row.date, payment=row.payment, interest=row.interest, balance=row.balance)
        for row in rows
    ]
    found = check_schedule(lines)
    first_four = (found.schedule, found.rows, None, ())
    assert Audit(*first_four).verdict == "match"
    assert Audit(*first_four, tested=False).verdict == "ambiguous"
    assert not replace(found, tested=False).tested

    in_1_0 = Audit(*first_four, False, 3)
    assert (in_1_0.tested, in_1_0.joined_after, in_1_0.reproduced) == (False, 3, True)
    in_1_1 = Audit(*first_four, 3, False)
    assert (in_1_1.tested, in_1_1.joined_after, in_1_1.reproduced) == (True, 3, False)


@pytest.mark.parametrize("release", NAMES)
def test_the_routes_stay(release):
    assert set(NAMES[release]["routes"]) <= set(surface.routes())


@pytest.mark.parametrize("release", NAMES)
def test_the_commands_keep_their_flags(release):
    now = surface.flags()
    for command, flags in NAMES[release]["flags"].items():
        assert set(flags) <= set(now[command])


@pytest.mark.parametrize("release", NAMES)
def test_the_api_keeps_its_fields_choices_and_defaults(release):
    assert sorted(set(NAMES[release]["api"]) - set(surface.api_facts())) == []


@pytest.mark.parametrize(("release", "route"), ROUTES)
def test_links_give_the_released_answers(client, release, route):
    for address, released in ANSWERS[release].items():
        if route_of(address) != route:
            continue
        released = CORRECTED[release].get(surface.digest(address.encode()), released)
        reply = client.get(address)
        assert reply.status_code == 200, address
        if route.startswith("/api/"):
            assert surface.answer(reply.json(), released) == released, address
        elif route == "/journal":
            assert surface.digest(surface.without_marks(reply.content)) == released, address
        elif route == "/export.csv":
            assert surface.digest(reply.content) == released, address
        else:
            assert released in reply.text, address


@pytest.mark.parametrize("release", ANSWERS)
def test_only_loans_that_a_corrected_rule_concerns_have_new_answers(release):
    by_digest = {surface.digest(address.encode()): address for address in ANSWERS[release]}
    for digest in CORRECTED[release]:
        query = unquote(by_digest[digest])
        has_events = re.search(r"&(paid|paid_through|extra|draw|index)=", query)
        assert has_events or ("=level" in query and "=carry" in query), query
