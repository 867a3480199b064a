"""The manual's examples, figures and links."""

import doctest
import json
import re
import shlex
from dataclasses import fields, replace

import pytest

from calculator.cli import main
from calculator.loan.links import REPEATED
from engine import Loan, amortize
from engine.terms.loan import CHOICES
from tests.loans import LOAN_A
from tests.server import ROOT

PAGES = {path.name: path for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))}
TEXTS = {name: path.read_text(encoding="utf-8") for name, path in sorted(PAGES.items())}


def blocks(language):
    return [b for t in TEXTS.values() for b in re.findall(rf"```{language}\n(.*?)```", t, re.S)]


@pytest.mark.parametrize("name", [name for name, text in TEXTS.items() if ">>> " in text])
def test_the_python_examples(name):
    failed, tried = doctest.testfile(str(PAGES[name]), module_relative=False, encoding="utf-8")
    assert tried and not failed


@pytest.mark.parametrize("example", blocks("http"))
def test_the_api_examples(client, example):
    request, reply = example.split("\n\n")
    assert client.get(request.removeprefix("GET ")).json() == json.loads(reply)


@pytest.mark.parametrize("address", re.findall(r"^/\S+$", "\n".join(TEXTS.values()), re.M))
def test_each_address_answers(client, address):
    assert client.get(address).status_code == 200


@pytest.mark.parametrize("example", blocks("console"))
def test_the_command_prints_what_is_shown(capsys, example):
    command, *shown = example.removeprefix("$ bankersyear ").splitlines()
    assert main(shlex.split(command)) == 0
    assert capsys.readouterr().out.splitlines() == shown


@pytest.mark.parametrize(
    ("field", "figure"), [("day_count", "total_interest"), ("payment_method", "payment")]
)
def test_the_figures_for_example_a(field, figure):
    for option in CHOICES[field]:
        value = getattr(amortize(replace(LOAN_A, **{field: option})), figure)
        assert re.search(rf"\n\| `{option}` \|.*\| {value:,} \|\n", TEXTS["conventions.md"])


def test_every_field_and_choice_is_described():
    for field in fields(Loan):
        values = " ".join(f"`{option}`" for option in CHOICES.get(field.name, ()))
        assert f"| `{REPEATED.get(field.name, field.name)}` | {values}" in TEXTS["fields.md"]


@pytest.mark.parametrize("name", TEXTS)
def test_links_lead_to_files_and_their_headings(name):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", TEXTS[name]):
        path = PAGES[name].parent / (target or name)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", TEXTS[path.name].lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("name", TEXTS)
def test_the_source_files_that_are_named_exist(name):
    for path in re.findall(r"`([\w/]+\.py|(?:\w+/)+)`", TEXTS[name]):
        roots = (ROOT / folder for folder in ("engine", "calculator", "tests", "templates"))
        assert (ROOT / path).exists() or any(any(root.rglob(path)) for root in roots), path


def test_the_readme_lists_every_page():
    assert {name for name in TEXTS if f"(docs/{name})" not in TEXTS["README.md"]} == {"README.md"}
