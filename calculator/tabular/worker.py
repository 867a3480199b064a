"""Opens one workbook or PDF in a process of its own: a request in, JSON out.

The libraries are native code. A sparse sheet can make one ask for gigabytes, and pdfium is not
thread-safe, so they are kept out of the server, under limits of time and memory.
The server pickles a `Wanted` with the file's bytes. Nothing that comes back is unpickled.
"""

import json
import pickle
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from typing import NamedTuple

from calculator.tabular import delimited, numbers
from calculator.tabular.limits import MAX_MEMORY, MAX_SECONDS, Grid, Unreadable, check_size
from calculator.tabular.wanted import Rank, Wanted

_SAMPLE_LINES = 500


class _Sheet(NamedTuple):
    name: str
    rank: Rank
    text: str


def _restrict() -> None:
    """Where the system keeps these limits, they act sooner than `limited_process` can."""
    if sys.platform != "win32":
        import resource

        # No core dump, which would put the upload on disk.
        limits = {"RLIMIT_DATA": MAX_MEMORY, "RLIMIT_CPU": MAX_SECONDS + 1, "RLIMIT_CORE": 0}
        for name, limit in limits.items():
            with suppress(ValueError, OSError):
                resource.setrlimit(getattr(resource, name), (limit, limit))


def main(kind: str) -> None:
    _restrict()
    reader = import_module(f"calculator.tabular.{kind}")
    wanted, data = pickle.load(sys.stdin.buffer)
    try:
        json.dump(_best(reader.sheets(data, wanted), wanted), sys.stdout)
    except Unreadable as error:
        json.dump({"error": str(error)}, sys.stdout)


def _best(sheets: Iterable[tuple[str, Grid]], wanted: Wanted) -> dict[str, object]:
    """The sheet that is most like what is wanted, as text, and the names of any just as like it."""
    found = []
    try:
        for name, grid in sheets:
            sample = [list(map(numbers.clean, row)) for row in grid[:_SAMPLE_LINES]]
            found.append(_Sheet(name, wanted.rank(sample), delimited.tabbed(grid)))
    except Unreadable:
        # A sheet that is too large does not matter when what is wanted is on another.
        if not any(sheet.rank.certain for sheet in found):
            raise
    if not found:
        raise Unreadable("This workbook has no visible sheet.")
    best = max(found, key=lambda sheet: sheet.rank)
    check_size(len(best.text), wanted.noun)
    alike = [sheet.name for sheet in found if sheet.rank.likeness == best.rank.likeness > 0]
    others = [name for name in alike if name != best.name]
    return {"text": best.text, "sheet": best.name, "others": others}


if __name__ == "__main__":
    main(sys.argv[1])
