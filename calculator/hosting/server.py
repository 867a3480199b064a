"""Waitress, set up so that a request of any size gets an answer and a full disk stops nothing."""

import ctypes
import io
import shutil
import socket
import sys
import tempfile
from contextlib import suppress
from typing import IO, Any

from django.conf import settings
from django.db import connections
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import create_server
from waitress.task import ThreadedTaskDispatcher
from waitress.utilities import RequestHeaderFieldsTooLarge

from calculator.hosting import limits, queue, scratch
from calculator.hosting.application import application

MB = 2**20
# For ordinary requests. Each request in the queue for expensive work has one more.
THREADS = 4
# Each browser keeps up to six open.
CONNECTIONS = 500
# Open files other than connections: the database's, a workbook's sheets, a reader's pipes.
_OTHER_FILES = 96
_M_ARENA_MAX = -8


class Body:
    """A request's body. Past the limit it is counted and dropped, and the application says why.

    Waitress itself would hang up on a sender in mid-upload, who would see only a reset.
    """

    def __init__(self) -> None:
        self.size = 0
        self.file: IO[bytes] = io.BytesIO()

    def append(self, data: bytes) -> None:
        before, self.size = self.size, self.size + len(data)
        if self.size > settings.LARGEST_BODY:
            self.file.close()
            self.file = io.BytesIO()
            return
        if before <= MB // 2 < self.size and _room_on_disk():
            # Uploads wait their turn outside memory, in a file with no name that ends with them.
            start, self.file = self.getfile().read(), tempfile.TemporaryFile()  # noqa: SIM115
            self.file.write(start)
        self.file.write(data)

    def getfile(self) -> IO[bytes]:
        self.file.seek(0)
        return self.file

    def close(self) -> None:
        self.file.close()

    def __len__(self) -> int:
        return self.size


def _room_on_disk() -> bool:
    try:
        # Making a folder is the test of permission: on Windows, os.access allows any.
        with scratch.folder() as probe:
            return shutil.disk_usage(probe).free > 256 * MB
    except OSError:
        return False


class Parser(HTTPRequestParser):
    def received(self, data: bytes) -> int:
        consumed = super().received(data)
        if isinstance(self.error, RequestHeaderFieldsTooLarge):
            self.error.body = limits.long_address()
        return consumed

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        receiver: Any = self.body_rcv
        if receiver is not None:
            receiver.buf = Body()


class Channel(HTTPChannel):
    parser_class = Parser

    def check_client_disconnected(self) -> bool:  # type: ignore[override]
        """Waitress does not read while it answers, so it would not see that a client has left."""
        try:
            return self.socket is None or not self.socket.recv(1, socket.MSG_PEEK)
        except BlockingIOError:
            return False
        except OSError:
            return True


class Threads(ThreadedTaskDispatcher):
    """Grows and shrinks with the queue, so that expensive work holds no thread a page needs."""

    def make_room(self, queued: int) -> None:
        self.set_thread_count(THREADS + queued)

    def handler_thread(self, thread_no: int) -> None:
        try:
            super().handler_thread(thread_no)
        finally:
            connections.close_all()

    def shutdown(self, cancel_pending: bool = True, timeout: int = 5) -> bool:
        queue.QUEUE.on_change = lambda queued: None
        return super().shutdown(cancel_pending, timeout)


def connection_limit() -> int:
    """As many connections as the limit on open files allows, once that is raised if it can be.

    macOS starts at 256 files, and a connection can take two: its socket and its upload.
    """
    if sys.platform == "win32":
        return CONNECTIONS  # It has no such limit, and `select` there takes 512 sockets.
    import resource

    def capped(limit: int) -> int:
        wanted = 2 * CONNECTIONS + _OTHER_FILES
        return wanted if limit == resource.RLIM_INFINITY else min(limit, wanted)

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if capped(soft) < capped(hard):
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (capped(hard), hard))
            soft = capped(hard)
    return max(8, (capped(soft) - _OTHER_FILES) // 2)


def _share_one_heap() -> None:
    """glibc gives each thread a heap that keeps its own peak: about 20 MB more, for no speed."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_ARENA_MAX, 1)


def run(listener: socket.socket) -> None:
    """Serve until Ctrl-C or SystemExit."""
    _share_one_heap()
    threads = Threads()
    threads.make_room(0)
    queue.QUEUE.on_change = threads.make_room
    server: Any = create_server(
        application,
        _dispatcher=threads,
        sockets=[listener],
        ident="bankersyear",
        # With room to spare, so that the application can refuse a long address with a page.
        max_request_header_size=settings.LARGEST_FORM + MB,
        # How much is read and dropped for the sake of a clear refusal.
        max_request_body_size=1024 * MB,
        recv_bytes=2**16,
        # Above any answer, so that none needs a temporary file.
        outbuf_overflow=64 * MB,
        # The settings decide which of a proxy's headers to believe.
        clear_untrusted_proxy_headers=False,
        connection_limit=connection_limit(),
        # `select` fails on a file numbered past 1,023.
        asyncore_use_poll=True,
    )
    server.channel_class = Channel
    server.run()
