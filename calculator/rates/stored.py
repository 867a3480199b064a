"""Reads a history from the database on each calculation, which must go on if that fails."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings
from django.db import ConnectionHandler, Error, connections  # type: ignore[attr-defined]
from platformdirs import user_data_path

from calculator.hosting import environment
from engine.conventions.indexes import History

# The values come only if they are not the ones that this process already has.
_QUERY = """
    SELECT version, through, CASE WHEN version = %s THEN '' ELSE rates END
    FROM calculator_indexhistory WHERE name = %s
"""
# In seconds. A database that was slow to fail is left alone for a while.
_SLOW, _REST = 0.5, 15

_seen: dict[str, tuple[str, History]] = {}
_resting_until = 0.0


class _Stored(NamedTuple):
    version: str
    through: date | str
    rates: str


def written(history: History) -> str:
    pairs = zip(history.dates, history.rates, strict=True)
    return "\n".join(f"{day}:{rate}" for day, rate in pairs)


def parsed(text: str, through: date) -> History:
    lines = text.split()
    dates = tuple(date.fromisoformat(line[:10]) for line in lines)
    return History(dates, tuple(Decimal(line[11:]) for line in lines), through)


def read(index: str) -> History | None:
    """The stored history or, while the database fails, the last that this process saw."""
    global _resting_until
    version, known = _seen.get(index, ("", None))
    began = time.monotonic()
    if began < _resting_until:
        return known
    try:
        row = _row(version, index)
    except (Error, RuntimeError):  # The second is from a caller that forbids any database.
        if time.monotonic() - began > _SLOW:
            _resting_until = time.monotonic() + _REST
        return known
    if row is None:
        _seen.pop(index, None)
        return None
    if row.version != version:
        known = parsed(row.rates, date.fromisoformat(str(row.through)))
        _seen[index] = row.version, known
    return known


def _row(version: str, index: str) -> _Stored | None:
    with _connection() as connection:
        sqlite, options = connection.vendor == "sqlite", connection.settings_dict
        # Connecting would create the file.
        if sqlite and not (connection.is_in_memory_db() or os.path.isfile(options["NAME"])):
            return None
        with connection.cursor() as cursor:
            if sqlite:
                cursor.execute("PRAGMA busy_timeout = 1000")
            try:
                cursor.execute(_QUERY, [version, index])
                row = cursor.fetchone()
                return _Stored(*row) if row else None
            finally:
                if sqlite:
                    usual = 1000 * options["OPTIONS"].get("timeout", 5)
                    cursor.execute(f"PRAGMA busy_timeout = {usual}")


@contextmanager
def _connection() -> Iterator[Any]:
    if "calculator" in settings.INSTALLED_APPS:
        yield connections["default"]
        return
    # `bankersyear schedule` runs without the project's settings, which make the data folder.
    chosen = os.path.expanduser(environment.text("BANKERSYEAR_DATA"))
    folder = Path(chosen or user_data_path("bankersyear", appauthor=False))
    connection = ConnectionHandler({"default": environment.database(folder)})["default"]
    try:
        yield connection
    finally:
        connection.close()
