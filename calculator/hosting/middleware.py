"""What every request passes through: private headers, and a proper answer for each failure."""

from collections.abc import Callable

from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from calculator.hosting import database, health, limits, refusals

Handler = Callable[[HttpRequest], HttpResponse]

CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
# These hold nobody's figures, as long as they have no query.
INDEXED = ("/", "/compare", "/check", "/help")


def privacy_headers(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        # Not no-referrer, under which browsers send "Origin: null" and fail the CSRF check.
        response.headers.setdefault("Referrer-Policy", "strict-origin")
        response.headers.setdefault("X-Content-Type-Options", "nosniff")
        if request.META.get("QUERY_STRING") or request.path not in INDEXED:
            response.headers.setdefault("X-Robots-Tag", "noindex, nofollow")
        return response

    return middleware


def front_door(get_response: Handler) -> Handler:
    """Answers health checks, which come by bare address and plain HTTP, then checks the host."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.encoding:
            # Django takes any codec that Content-Type names, even one that gives no text.
            request.encoding = "utf-8"
        if view := health.HEALTH.get(request.path):
            return view(request)
        try:
            request.get_host()
        except DisallowedHost:
            message = (
                "This server does not answer to the name in the address. "
                "Whoever runs it can add the name to BANKERSYEAR_HOSTS."
            )
            return refusals.refuse(request, 400, message)
        return limits.too_long_to_redirect(request) or get_response(request)

    return middleware


class Failures(MiddlewareMixin):
    """Explains a database that fails, and replaces the answers that Django leaves blank."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not database.is_outage(error):
            return None
        outcome = " Your change was not saved." if request.method == "POST" else ""
        message = f"{database.explain(error)}{outcome} Calculating still works."
        return refusals.refuse(request, 503, message, **refusals.second_try(request))

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        status, is_json = response.status_code, "json" in response.get("Content-Type", "")
        if status == 405:
            allowed = response.get("Allow", "")
            message = f"It takes {allowed} requests."
            if "GET" not in allowed and not refusals.is_api(request):
                message = "It belongs to a button, and cannot be opened by itself."
            response = refusals.refuse(request, 405, message)
            response["Allow"] = allowed
        elif status in refusals.TITLES and refusals.is_api(request) and not is_json:
            response = refusals.refuse(request, status, f"{refusals.TITLES[status]}.")
        return response
