"""Opens one workbook or PDF in a process of its own: bytes in, JSON out.

The libraries are native code. A sparse sheet can make one ask for gigabytes, and pdfium is not
thread-safe, so they are kept out of the server, under limits of time and memory.
"""

import json
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module

from calculator.check.reading import tables
from calculator.tabular import delimited, numbers
from calculator.tabular.limits import MAX_MEMORY, MAX_SECONDS, Grid, Unreadable, check_size

_SAMPLE_LINES = 500


def _restrict() -> None:
    """Where the system keeps these limits, they act sooner than `watch` can."""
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
    try:
        json.dump(_best(reader.sheets(sys.stdin.buffer.read())), sys.stdout)
    except Unreadable as error:
        json.dump({"error": str(error)}, sys.stdout)


def _best(sheets: Iterable[tuple[str, Grid]]) -> dict[str, object]:
    """The sheet that is most like a schedule, as text, and the names of any just as like one."""
    found = []
    try:
        for name, grid in sheets:
            table = tables.best([list(map(numbers.clean, row)) for row in grid[:_SAMPLE_LINES]])
            found.append((table.rank if table else (0, 0), name, delimited.tabbed(grid)))
    except Unreadable:
        # A sheet that is too large does not matter when the schedule is on another.
        if not any(rank[0] == tables.BEST_RANK for rank, _, _ in found):
            raise
    if not found:
        raise Unreadable("This workbook has no visible sheet.")
    rank, best, content = max(found, key=lambda sheet: sheet[0])
    check_size(len(content))
    others = [name for each, name, _ in found if each[0] == rank[0] > 0 and name != best]
    return {"text": content, "sheet": best, "others": others}


if __name__ == "__main__":
    main(sys.argv[1])
