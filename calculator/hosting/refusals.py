"""How a request is turned down: with a page, JSON under /api/, or a sentence for a script."""

from html import escape
from typing import Any, NamedTuple, TypedDict

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.http import escape_leading_slashes
from django.utils.safestring import SafeString, mark_safe

TITLES = {
    400: "This request cannot be read",
    403: "This was not allowed",
    404: "There is nothing at this address",
    405: "This address cannot be opened this way",
    413: "This is too large",
    414: "This address is too long",
    429: "Too many requests",
    500: "Something went wrong on our side",
    503: "Saved loans are unavailable right now",
}
FORM = "application/x-www-form-urlencoded"
_MULTIPART = "multipart/form-data"


def is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def _is_script(request: HttpRequest) -> bool:
    return request.headers.get("HX-Request") == "true"


def refuse(
    request: HttpRequest, status: int, message: str, field: str = "request", **context: Any
) -> HttpResponse:
    if is_api(request):
        return JsonResponse({"errors": {field: [message]}}, status=status)
    if _is_script(request):
        return HttpResponse(message, "text/plain; charset=utf-8", status=status)
    context = {"title": TITLES[status], "message": message, **context}
    return render(request, "hosting/refusal.html", context, status=status)


def typed(request: HttpRequest) -> list[tuple[str, str]]:
    """What a form sent, so that a page can offer to send it again.

    That includes the form's own CSRF token and never a new one, so a forged form gains nothing.
    """
    if request.method != "POST" or request.content_type not in (FORM, _MULTIPART):
        return []
    return [(name, value) for name, values in request.POST.lists() for value in values]


class SentForm(NamedTuple):
    """`files` holds the names of the files that each input had."""

    action: str
    inputs: SafeString
    encoding: str
    files: list[tuple[str, list[str]]]


class SecondTry(TypedDict, total=False):
    reload: bool
    again: SentForm


def second_try(request: HttpRequest) -> SecondTry:
    """Context with which refusal.html offers the same request again."""
    if is_api(request) or _is_script(request):
        return {}
    if request.method != "POST":
        return {"reload": True}
    # A template would take a second over the fields of a long loan.
    inputs = (
        f'<input type="hidden" name="{escape(name)}" value="{escape(value)}">'
        for name, value in typed(request)
    )
    again = SentForm(
        action=escape_leading_slashes(request.get_full_path()),
        inputs=mark_safe("".join(inputs)),
        encoding=_MULTIPART if request.content_type == _MULTIPART else FORM,
        files=[(name, list(map(str, request.FILES.getlist(name)))) for name in request.FILES],
    )
    return {"again": again}
