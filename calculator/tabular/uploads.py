"""Turns an upload into text. Its kind is told from its bytes, and nothing is written to disk."""

import json
import os
import pickle
import sys
from pathlib import Path
from typing import Literal, NamedTuple

from calculator.tabular import delimited, limited_process, markup
from calculator.tabular.limits import MAX_MEMORY, MAX_SECONDS, MEGABYTE, Unreadable, check_size
from calculator.tabular.wanted import Wanted

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\0", b"MM\0*", b"RIFF")
_PACKAGES = Path(__file__).resolve().parents[2]


class Upload(NamedTuple):
    """A file as text. From a workbook: the sheet that was read, and others just as likely."""

    text: str
    sheet: str = ""
    others: tuple[str, ...] = ()


def read(data: bytes, wanted: Wanted) -> Upload:
    check_size(len(data), wanted.noun)
    if data.startswith(_WORKBOOKS):
        return _in_worker("workbook", data, wanted)
    if b"%PDF-" in data[:1024]:
        return _in_worker("pdf", data, wanted)
    if data.startswith(_PICTURES) or data[4:8] == b"ftyp":
        raise Unreadable(
            "This is a picture, and its figures cannot be read. Ask the lender for a PDF or a "
            "spreadsheet, or type the rows in."
        )
    content = delimited.decode(data)
    if not content.strip():
        raise Unreadable("This file is empty.")
    if markup.is_markup(content):
        return Upload(delimited.tabbed(markup.grid(content, wanted.noun)))
    return Upload(content)


def _in_worker(kind: Literal["workbook", "pdf"], data: bytes, wanted: Wanted) -> Upload:
    path = os.pathsep.join(filter(None, [str(_PACKAGES), os.environ.get("PYTHONPATH")]))
    command = [sys.executable, "-P", "-m", "calculator.tabular.worker", kind]
    env = {**os.environ, "PYTHONPATH": path}
    request = pickle.dumps((wanted, data))
    try:
        output = limited_process.run(command, request, env, seconds=MAX_SECONDS, memory=MAX_MEMORY)
    except limited_process.TooSlow:
        raise Unreadable(
            f"This file took more than {MAX_SECONDS} seconds to open. Paste its rows instead."
        ) from None
    except limited_process.Failed:
        raise Unreadable(
            f"This file is damaged, or needs more than {MAX_MEMORY // MEGABYTE} MB to open, as a "
            "sheet with a stray cell far from the others does. Paste its rows instead."
        ) from None
    reply = json.loads(output)
    if "error" in reply:
        raise Unreadable(reply["error"])
    return Upload(reply["text"], reply["sheet"], tuple(reply["others"]))
