"""What the views of saved scenarios have in common."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple
from urllib.parse import parse_qsl

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from calculator.hosting import database, refusals
from calculator.loan import links
from calculator.models import Kind, RecoveryLink, Scenario
from calculator.scenarios import cookie, inputs, store
from calculator.web import live

View = Callable[..., HttpResponse]

# By default, nginx has 4 kB for all the headers of a reply.
_LONGEST_REDIRECT = 3000
# Another's scenario gets the same words as one that never was.
_NOT_YOURS = (
    "This is not saved in this browser. It may have been deleted. If you saved it in another "
    "browser, open your recovery link here. If it is someone else’s, ask them for a share link."
)
_NOT_SHARED = (
    "This share link was revoked, or what it showed was deleted. Ask the sender for a new one."
)
_NO_RECOVERY = "This recovery link was replaced by a newer one, or belongs to another server."


def stored(*methods: str) -> Callable[[View], View]:
    """Mark a view that needs the database. Its answer is private, and never cached."""

    def decorate(view: View) -> View:
        @wraps(view)
        def wrapper(request: HttpRequest, **parts: Any) -> HttpResponse:
            database.catch_up()
            try:
                return view(request, **parts)
            except Scenario.DoesNotExist:
                return refusals.refuse(request, 404, _NOT_YOURS if "key" in parts else _NOT_SHARED)
            except RecoveryLink.DoesNotExist:
                return refusals.refuse(request, 404, _NO_RECOVERY)

        allowed = [*methods, "HEAD"] if "GET" in methods else list(methods)
        return never_cache(require_http_methods(allowed)(wrapper))

    return decorate


def own_scenario(request: HttpRequest, key: str) -> Scenario:
    return store.listed(cookie.digest(request)).get(key=key)


def carried(key: str, revision: object) -> str:
    """The fields that tell the calculator which scenario it is editing."""
    return links.encode(zip(live.CARRIED, (key, str(revision)), strict=True))


class Destination(NamedTuple):
    """The calculator or the comparison, filled in: a link or, where that is too long, a form."""

    kind: Kind
    query: str

    @property
    def path(self) -> str:
        return reverse(inputs.ROUTES[self.kind])

    @property
    def link(self) -> str:
        return f"{self.path}?{self.query}" if len(self.query) <= links.LONG_LINK else ""

    @property
    def fields(self) -> list[tuple[str, str]]:
        return parse_qsl(self.query)

    def editing(self, key: str, revision: object) -> "Destination":
        return self._replace(query=f"{self.query}&{carried(key, revision)}")


def editor_of(scenario: Scenario) -> Destination:
    """Where a scenario's terms are changed."""
    terms = Destination(Kind(scenario.kind), scenario.inputs)
    return terms.editing(scenario.key, scenario.revision)


def go_to(request: HttpRequest, destination: Destination) -> HttpResponse:
    if 0 < len(destination.link) < _LONGEST_REDIRECT:
        return redirect(destination.link)
    return render(request, "scenarios/onward.html", {"destination": destination})
