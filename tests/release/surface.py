"""What a program or a link can rely on, as plain data. `test_releases` compares two of these."""

import argparse
import hashlib
import importlib
import inspect
import json
import re

from django.urls import get_resolver

from calculator.api.root import api
from calculator.cli import COMMANDS

# The fields of a reply that hold sentences, which may change.
WORDING = ("warnings", "notes")


def arguments(thing):
    """A callable's arguments in order, as name=default where a default can be written."""
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    return [p.name if p.default is p.empty else f"{p.name}={p.default!r}" for p in found]


def resolve(module, name):
    thing = importlib.import_module(module)
    for part in name.split("."):
        thing = getattr(thing, part)
    return thing


def routes():
    return sorted(str(pattern.pattern) for pattern in get_resolver().url_patterns)


def flags():
    found = {}
    for name, module in COMMANDS.items():
        parser = argparse.ArgumentParser()
        module.add_arguments(parser)
        found[name] = sorted(parser._option_string_actions)
    return found


def api_facts():
    """Each route, each parameter with its default and choices, and each reply field."""
    spec, facts = api.get_openapi_schema(), []
    for path, methods in spec["paths"].items():
        for method, operation in methods.items():
            facts.append(f"{method} {path}")
            for parameter in operation.get("parameters", []):
                name, schema = f"{path}?{parameter['name']}", parameter["schema"]
                facts += [name, *(f"{name}={option}" for option in schema.get("enum", []))]
                facts += [f"{name} is {schema['default']}"] if "default" in schema else []
    for name, schema in spec["components"]["schemas"].items():
        facts += [f"{name}.{field}" for field in schema["properties"]]
    return sorted(facts)


def answer(reply, like=None):
    """A JSON reply, cut to the fields of `like`. A long list becomes its ends and a digest."""
    if isinstance(reply, dict):
        names = [name for name in like or reply if name not in WORDING]
        return {name: answer(reply[name], like and like[name]) for name in names}
    if not isinstance(reply, list):
        return reply
    items = [answer(item, like and like[0]) for item in reply]
    if len(items) <= 3:
        return items
    return [items[0], items[-1], digest(json.dumps(items, sort_keys=True).encode())]


def digest(content):
    return hashlib.sha256(content).hexdigest()[:16]


def without_marks(journal):
    """A journal without the letters after each entry's number, which tell loans apart."""
    return re.sub(rb"(\d{6}[A-Z]\d+)-?[A-Z]{3,6}\b", rb"\1", journal)
