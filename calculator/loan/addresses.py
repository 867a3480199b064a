"""Addresses that every proxy lets through, however long the loan."""

from urllib.parse import parse_qsl

from calculator.loan import links

# Room for the path, a tab's own fields, and those of a scenario that is being edited.
_SPARE = 200
# A form writes out every blank field, and spends up to four times as much on an event.
LONGEST_FOR_A_FORM = 700


def is_long(query: str) -> bool:
    return len(query) > links.LONG_LINK - _SPARE


def address(path: str, query: str) -> str:
    """A long query goes after "#", which is never sent. static/web/page.js posts it instead."""
    if not query:
        return path
    return f"{path}#?{query}" if is_long(query) else f"{path}?{query}"


def changed(query: str, change: str) -> str:
    """A query with the fields of `change` in place of its own. A blank one is dropped."""
    if not change:
        return query
    new = dict(parse_qsl(change, keep_blank_values=True))
    return links.encode(
        [(name, new.pop(name, value)) for name, value in parse_qsl(query) if new.get(name) != ""]
        + [(name, value) for name, value in new.items() if value]
    )
