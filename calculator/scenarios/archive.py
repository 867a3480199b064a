"""The file that holds all of an owner's scenarios; docs/scenarios.md defines it."""

import json
import re
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils import timezone

from calculator.models import Kind, Owner, Scenario
from calculator.scenarios import facts, inputs, store
from calculator.scenarios.forms import LabelForm
from calculator.scenarios.owners import MAX_SCENARIOS
from engine.basics import words

APPLICATION = "bankersyear"
LARGEST = 5 * 2**20
_MOST_PROBLEMS = 10
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_FIELDS = ("name", "note", "kind", "inputs", "created", "updated")
_NOT_OURS = (
    "This is not a file of saved scenarios. Choose the one that “Download all” gave you; "
    "its name ends in .json."
)


class BadFile(Exception):
    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems


class Contents(NamedTuple):
    """Scenarios that are not saved yet, and some fields of an `Owner`."""

    scenarios: list[Scenario]
    company: dict[str, Any]


def write(scenarios: Iterable[Scenario], owner: Owner | None = None) -> bytes:
    """The file. It holds no cookie and no link, so whoever finds it can change nothing."""
    entries = [
        {
            "name": scenario.name,
            "note": scenario.note,
            "kind": scenario.kind,
            "inputs": scenario.inputs,
            "created": scenario.created.isoformat(),
            "updated": scenario.updated.isoformat(),
            **facts.of(scenario),
        }
        for scenario in scenarios
    ]
    whole: dict[str, Any] = {"application": APPLICATION, "format": inputs.FORMAT}
    if company := owner and facts.of_company(owner):
        whole["company"] = company
    whole["scenarios"] = entries
    return (json.dumps(whole, ensure_ascii=False, indent=2) + "\n").encode()


def read(content: bytes) -> Contents:
    """`BadFile` lists the problems, each with its place."""
    whole, scenarios, problems = _checked(_parse(content)), [], []
    try:
        company = facts.read_company(whole.get("company"))
    except ValueError as error:
        problems.append(f"The company: {error}")
    for place, entry in enumerate(whole["scenarios"], 1):
        try:
            scenarios.append(_scenario(entry))
        except ValueError as error:
            name = entry.get("name") if isinstance(entry, dict) else None
            called = f", {words.quoted(name)}" if name and isinstance(name, str) else ""
            problems.append(f"Scenario {place}{called}: {error}")
        if len(problems) == _MOST_PROBLEMS:
            problems.append(f"The file was not read past scenario {place}.")
            break
    if problems:
        raise BadFile(*problems)
    return Contents(scenarios, company)


def _decoded(content: bytes) -> str:
    if len(content) > LARGEST:
        raise BadFile(f"A file can be at most {LARGEST // 2**20} MB, and this one is larger.")
    try:
        return content.decode(json.detect_encoding(content)).strip("\ufeff\x1a \t\r\n")
    except UnicodeDecodeError as error:
        if APPLICATION.encode() not in content:
            raise BadFile(_NOT_OURS) from None
        line = content.count(b"\n", 0, error.start) + 1
        raise BadFile(
            f"Line {line} is not UTF-8 text. Save the file as UTF-8, or download it again."
        ) from None


def _parse(content: bytes) -> object:
    text = _decoded(content)
    if not text:
        raise BadFile("This file is empty.")
    if APPLICATION not in text:
        raise BadFile(_NOT_OURS)
    # Parsed, five megabytes of brackets would take a hundred of memory.
    outline = _STRING.sub("", text)
    if sum(map(outline.count, "[{,")) > 50 * MAX_SCENARIOS:
        raise BadFile(f"This file holds more than a list’s {MAX_SCENARIOS:,} scenarios.")
    try:
        return json.loads(text, strict=False, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise BadFile(
            f"The file is damaged or cut short at line {error.lineno}, column {error.colno}. "
            "Download it again if you can."
        ) from None
    except (ValueError, RecursionError):
        raise BadFile(_NOT_OURS) from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in pairs:
        if name in found:
            raise BadFile(f"{words.quoted(name)} is given twice in one place. Keep one.")
        found[name] = value
    return found


def _checked(whole: object) -> dict[str, Any]:
    if not isinstance(whole, dict) or whole.get("application") != APPLICATION:
        raise BadFile(_NOT_OURS)
    version, entries = whole.get("format"), whole.get("scenarios")
    if type(version) is not int or version < 1:
        raise BadFile("The file’s “format” must be a whole number, such as 1.")
    if version > inputs.FORMAT:
        raise BadFile(
            f"This file is in format {words.quoted(version)}, from a later release of Banker’s "
            f"Year. This one reads up to format {inputs.FORMAT}, and needs updating."
        )
    if not isinstance(entries, list):
        raise BadFile("The file has no list of “scenarios”.")
    if len(entries) > MAX_SCENARIOS:
        raise BadFile(f"A list can hold {MAX_SCENARIOS:,} scenarios; this has {len(entries):,}.")
    return whole


def _scenario(entry: object) -> Scenario:
    if not isinstance(entry, dict):
        raise ValueError("It must be an object with a name, a kind and inputs.")
    for name, value in entry.items():
        if name not in (known := _FIELDS + facts.NAMES):
            raise ValueError(f"{words.quoted(name)} is not one of: {', '.join(known)}.")
        if name in _FIELDS and not isinstance(value, str | None):
            raise ValueError(f"Its “{name}” must be text.")
    given = {name: entry.get(name) or "" for name in _FIELDS}
    name, note = (_label(field, given[field]) for field in ("name", "note"))
    read = inputs.read(given["kind"].strip(), given["inputs"].strip())
    if (recorded := facts.read(entry)) and read.kind is not Kind.LOAN:
        raise ValueError(f"Only a loan can have “{next(iter(recorded))}”, not a comparison.")
    scenario = store.draft(read.kind, name, note, read.query, **recorded)
    scenario.created, scenario.updated = _time(given["created"]), _time(given["updated"])
    return scenario


def _label(field: str, text: str) -> str:
    try:
        return str(LabelForm.base_fields[field].clean(text))
    except ValidationError as error:
        raise ValueError(f"{field.capitalize()}: {error.messages[0]}") from None


def _time(text: str) -> datetime:
    if not text.strip():
        return timezone.now()
    try:
        time = datetime.fromisoformat(text.strip())
        if 1970 <= time.year < 3000:
            return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except ValueError:
        pass
    raise ValueError(f"{words.quoted(text)} is not a time such as 2024-01-15T09:30:00+00:00.")
