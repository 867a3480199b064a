"""Addresses for machines, and the page for a form that fails the CSRF check."""

from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.templatetags.static import static
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from calculator.hosting import database, refusals
from calculator.models import Scenario

ROBOTS = """\
# These two obey "noindex", but only on pages that they may fetch. Barred from a link that
# someone published, they would list the link itself.
User-agent: Googlebot
User-agent: Bingbot
Allow: /

User-agent: *
Disallow: /*?
Disallow: /s/
Disallow: /scenarios
Disallow: /api/
"""


@never_cache
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """The process answers. It calculates without a database, so it is healthy without one."""
    return JsonResponse({"status": "ok"})


@never_cache
@require_safe
def database_health(request: HttpRequest) -> HttpResponse:
    try:
        database.catch_up()
        Scenario.objects.exists()
    except Error as error:
        answer = {"status": "unavailable", "reason": database.explain(error)}
        return JsonResponse(answer, status=503)
    return JsonResponse({"status": "ok"})


@require_safe
def robots(request: HttpRequest) -> HttpResponse:
    return HttpResponse(ROBOTS, content_type="text/plain; charset=utf-8")


@require_safe
def favicon(request: HttpRequest) -> HttpResponse:
    """Browsers ask for this beside JSON and other answers that name no icon."""
    return redirect(static("icon.svg"))


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    # A scenario that was being saved goes back to its form, which changes nothing by itself.
    unsaved = refusals.typed(request) if request.path == "/scenarios/save" else []
    sent_by_https = request.headers.get("Origin") == f"https://{request.get_host()}"
    context = {"unsaved": unsaved, "misconfigured": sent_by_https and not request.is_secure()}
    return render(request, "403_csrf.html", context, status=403)


HEALTH = {"/health": health, "/health/database": database_health}

urlpatterns = [
    *(path(address[1:], view) for address, view in HEALTH.items()),
    path("robots.txt", robots),
    path("favicon.ico", favicon),
]
