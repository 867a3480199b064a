"""The one queue for expensive work, which runs a request at a time and refuses when it is full.

Threads would share one core anyway, so taking turns loses no speed, and it bounds the memory.
A request waits and then works on its own thread, where it has the database like any other.
"""

import gc
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from django.http import HttpRequest, HttpResponse

from calculator.hosting import costs, refusals
from calculator.hosting.costs import Size

Handler = Callable[[HttpRequest], HttpResponse]

# Each size has a line of its own, so that large requests cannot crowd small ones out.
PLACES = {Size.SMALL: 24, Size.LARGE: 12}
# In seconds.
LONGEST_WAIT = 100
RETRY_AFTER = 10
_GLANCE = 0.25
# After this long at work, collecting garbage adds little time and frees many megabytes.
_LONG_TURN = 0.5
_TURN = "bankersyear.turn"


class Busy(Exception):
    """There was no place in the queue, or the turn did not come in time."""


class Abandoned(Busy):
    """The client left while it waited, as a page does with each pause in typing."""


class Queue:
    def __init__(self) -> None:
        # Told how many requests are here, waiting or working, whenever that changes.
        self.on_change: Callable[[int], None] = lambda count: None
        self._lock = threading.Lock()
        # A request stays at the head of its line while it works.
        self._lines: dict[Size, deque[threading.Event]] = {size: deque() for size in PLACES}
        self._working: threading.Event | None = None
        self._small_first_until = 0.0

    def __len__(self) -> int:
        return sum(map(len, self._lines.values()))

    @contextmanager
    def turn(self, size: Size, abandoned: Callable[[], bool] = lambda: False) -> Iterator[None]:
        """Wait until no other expensive work runs. Raises `Busy`."""
        line, called = self._lines[size], threading.Event()
        with self._lock:
            if len(line) >= PLACES[size]:
                raise Busy
            line.append(called)
        began = None
        try:
            with self._lock:
                self._move_on()
            deadline = time.monotonic() + LONGEST_WAIT
            while not called.wait(_GLANCE):
                if abandoned():
                    raise Abandoned
                if time.monotonic() > deadline:
                    raise Busy
            began = time.monotonic()
            yield
        finally:
            took = 0.0 if began is None else time.monotonic() - began
            if took > _LONG_TURN:
                gc.collect()  # A form refers to itself, so its schedules would outlast the turn.
            with self._lock:
                line.remove(called)
                if self._working is called:
                    self._working = None
                    if size is Size.LARGE:
                        # Small requests now get as long as this one had, so neither kind starves.
                        self._small_first_until = time.monotonic() + max(took, _GLANCE)
                self._move_on()

    def _move_on(self) -> None:
        small, large = self._lines[Size.SMALL], self._lines[Size.LARGE]
        line = (small or large) if time.monotonic() < self._small_first_until else (large or small)
        if line and not self._working:
            self._working = line[0]
            self._working.set()
        self.on_change(len(self))


QUEUE = Queue()


def wait_for(request: HttpRequest, size: Size) -> None:
    """Take a turn if the work is expensive, and keep it until the request is answered.

    The middleware does this for every request. A view calls it only for work that the request
    does not show, such as a loan from the database. A small turn is given up for a large one.
    """
    if size <= request.META.get(f"{_TURN}.taken", Size.ORDINARY):
        return
    request.META[_TURN].close()
    abandoned = request.META.get("waitress.client_disconnected", lambda: False)
    request.META[_TURN].enter_context(QUEUE.turn(size, abandoned))
    request.META[f"{_TURN}.taken"] = size


class Middleware:
    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with ExitStack() as turn:
            request.META[_TURN] = turn
            try:
                wait_for(request, costs.of_request(request))
            except Busy as busy:
                return _refusal(request, busy)
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return _refusal(request, error) if isinstance(error, Busy) else None


def _refusal(request: HttpRequest, busy: Busy) -> HttpResponse:
    if isinstance(busy, Abandoned):
        return HttpResponse(status=408)  # Nobody reads it, and it is no fault to log.
    message = (
        "The server is busy with other long calculations and files, so this one was not started. "
        f"Try again in {RETRY_AFTER} seconds."
    )
    offer = refusals.second_try(request)
    response = refusals.refuse(request, 503, message, title="The server is busy", **offer)
    response["Retry-After"] = str(RETRY_AFTER)
    response["Cache-Control"] = "no-store"
    return response
