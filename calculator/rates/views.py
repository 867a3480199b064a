"""The index histories that are held and, on one's own computer, the buttons that add to them."""

import re
from collections.abc import Callable
from typing import NotRequired, TypedDict

from django.conf import settings
from django.db import Error
from django.http import HttpRequest, HttpResponse
from django.http.request import split_domain_port
from django.shortcuts import render
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from calculator.hosting import database, refusals
from calculator.hosting.today import today
from calculator.rates import held, loading, rows
from calculator.rates.extension import Report
from calculator.rates.sources import SOURCES

_PROXY_HEADERS = ("HTTP_FORWARDED", "HTTP_X_FORWARDED_", "HTTP_X_REAL_IP", "HTTP_VIA")
_OUR_PATH = re.compile(r"/(\w[\w/-]*)?", re.ASCII)
_NOT_YOURS = (
    "The histories are shared by everyone who uses this server, so only whoever runs it can add "
    f"to them, with {held.COMMANDS}."
)


class RatesPage(TypedDict):
    """`back` and `link` are the path and the query of the loan to return to."""

    histories: list[held.Description]
    warnings: list[str]
    notices: set[str]
    own: bool
    report: Report | None
    megabytes: int
    back: NotRequired[str]
    link: NotRequired[str]


def on_own_computer(request: HttpRequest) -> bool:
    """Whether the server is for this computer alone, and the request came straight from it."""
    hosted = settings.HOSTS or settings.HTTPS or settings.PROXIES or "*" in settings.ALLOWED_HOSTS
    meta = request.META
    # A bare nginx adds no header, but it speaks HTTP/1.0, as no browser does.
    relayed = meta.get("SERVER_PROTOCOL") == "HTTP/1.0"
    relayed = relayed or any(name.startswith(_PROXY_HEADERS) for name in meta)
    local = meta.get("REMOTE_ADDR") in ("127.0.0.1", "::1")
    local = local and split_domain_port(request.get_host())[0] in settings.LOOPBACK
    return local and not hosted and not relayed


def _page(request: HttpRequest, report: Report | None = None, status: int = 200) -> HttpResponse:
    found = [held.describe(index, today(request)) for index in SOURCES]
    context: RatesPage = {
        "histories": found,
        "warnings": [about.warning for about in found if about.old],
        "notices": {about.notice for about in found if about.notice},
        "own": on_own_computer(request),
        "report": report,
        "megabytes": rows.MAX_BYTES // 2**20,
    }
    # A page that needed a history posts its loan along, to be opened again afterward.
    if _OUR_PATH.fullmatch(back := str(request.POST.get("back", ""))):
        context["back"], context["link"] = back, str(request.POST.get("link", ""))
    return render(request, "rates/page.html", context, status=status)


def _change(request: HttpRequest, action: Callable[[], Report]) -> HttpResponse:
    """Doing it twice adds nothing, so the report is the answer, with no redirect."""
    if not on_own_computer(request):
        return refusals.refuse(request, 403, _NOT_YOURS)
    try:
        database.catch_up()
        report = action()
    except Error as error:
        problem = f"{database.explain(error)} The rates could not be saved."
        return _page(request, Report(problems=[problem]), 503)
    return _page(request, report)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def page(request: HttpRequest) -> HttpResponse:
    return _page(request)


@never_cache
@require_POST
def update(request: HttpRequest) -> HttpResponse:
    return _change(request, loading.update)


@never_cache
@require_POST
def import_file(request: HttpRequest) -> HttpResponse:
    def load() -> Report:
        if not (files := request.FILES.getlist("file")):
            return Report(problems=["Choose a file to import."])
        return loading.import_file(files[0].read(rows.MAX_BYTES + 1))

    return _change(request, load)


urlpatterns = [
    path("rates", page, name="rates"),
    path("rates/update", update, name="rates-update"),
    path("rates/import", import_file, name="rates-import"),
]
