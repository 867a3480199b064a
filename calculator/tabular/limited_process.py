"""Runs a process under limits of time and memory, on any system.

Only Linux refuses memory past a process's own limit: macOS does not count most of it, and
Windows has no such call. So the process is also watched from outside, and stopped.
"""

import subprocess
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress

import psutil

# In seconds. Looking for a process's children is much slower than reading its size.
_BETWEEN_LOOKS = 0.01
_BETWEEN_SEARCHES = 0.1


class TooSlow(Exception):
    pass


class Failed(Exception):
    """The process ended with an error, or was stopped for its size."""


def run(
    command: Sequence[str], data: bytes, env: Mapping[str, str], *, seconds: float, memory: int
) -> bytes:
    """What the command writes when it is given `data`. `memory` is in bytes."""
    pipe, ended = subprocess.PIPE, threading.Event()
    deadline = time.monotonic() + seconds
    with subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=env
    ) as process:
        arguments = (psutil.Process(process.pid), deadline, memory, ended)
        watcher = threading.Thread(target=_watch, args=arguments, daemon=True)
        watcher.start()
        try:
            output, _ = process.communicate(data)
        finally:
            process.kill()
            ended.set()
            watcher.join()
    if process.returncode:
        raise TooSlow if time.monotonic() > deadline else Failed
    return output


def _watch(process: psutil.Process, deadline: float, memory: int, ended: threading.Event) -> None:
    # In a Windows virtual environment, python.exe only starts the real one, as its child.
    family, searched = [process], 0.0
    while not ended.wait(_BETWEEN_LOOKS):
        now = time.monotonic()
        if now - searched > _BETWEEN_SEARCHES:
            with suppress(psutil.Error):
                family, searched = [*process.children(recursive=True), process], now
        if now > deadline or sum(map(_size, family)) > memory:
            for member in family:
                with suppress(psutil.Error):
                    member.kill()


def _size(process: psutil.Process) -> int:
    try:
        info = process.memory_info()
    except psutil.Error:
        return 0
    # Windows also says how much is promised to a process, which shows before it is used.
    return max(info.rss, getattr(info, "private", 0))
