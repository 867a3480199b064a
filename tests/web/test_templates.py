"""Templates name their routes, and have lines short enough to read."""

import re

import pytest

from tests.server import ROOT

LONGEST_LINE = 120
# A quoted string that begins as an address on this site does: "/", "/check", "/?rate=6".
LITERAL_PATH = re.compile(r"""["']/(?:[a-z?#{]|["'])""")


def template_lines():
    files = sorted((ROOT / "templates").rglob("*.html"))
    assert files
    for file in files:
        for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), 1):
            yield f"{file.relative_to(ROOT)}:{number}", line


@pytest.mark.parametrize("text", ['href="/"', 'action="/check"', "path|default:'/'", '"/?rate=6"'])
def test_a_literal_path_is_recognized(text):
    assert LITERAL_PATH.search(text)


def test_no_template_holds_a_literal_path():
    assert [place for place, line in template_lines() if LITERAL_PATH.search(line)] == []


def test_no_line_is_too_long_to_read():
    assert [place for place, line in template_lines() if len(line) > LONGEST_LINE] == []
