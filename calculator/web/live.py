"""What the pages that recalculate as you type have in common."""

from collections.abc import Callable, Mapping

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.cache import patch_vary_headers
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods
from django_htmx.http import retarget

from calculator.hosting.today import today
from calculator.loan import addresses, examples, links
from calculator.loan.form import floating
from calculator.loan.form.form import names_a_loan
from calculator.models import Scenario
from calculator.text.fields import Problem

View = Callable[[HttpRequest], HttpResponse]

EXAMPLE = "principal=500,000&rate=6&term=10&start=Jan 1, 2023"
# These stay in the address while a saved scenario is edited. They are no part of the share link.
CARRIED = ("scenario", "revision")
# The header that asks for a tab's inputs as well as its results.
OPENING = "X-Opening-Tab"


def calculation(view: View) -> View:
    """Mark a view that writes nothing. It takes POST too, for forms too long for an address."""
    return csrf_exempt(require_http_methods(["GET", "HEAD", "POST"])(view))


def given(request: HttpRequest) -> QueryDict:
    """The request's fields. A page posts a query too long for an address as the field `link`,
    and the fields of the address that it posts to replace those of the link."""
    posted = request.method == "POST"
    data: QueryDict = floating.with_uploads(request.POST, request.FILES) if posted else request.GET
    if "link" not in data:
        return data
    merged = QueryDict(str(data["link"]), mutable=True)
    for name, texts in (*data.lists(), *request.GET.lists()):
        merged.setlist(name, texts)
    del merged["link"]
    return merged


def given_or_example(request: HttpRequest) -> QueryDict:
    """The request's fields, with an example that starts today if they name no loan."""
    data = given(request)
    if names_a_loan(data):
        return data
    data = data.copy()
    data.update(QueryDict(links.loan_query(examples.starting(today(request)))))
    return data


def edited_scenario(request: HttpRequest) -> Scenario | None:
    """The saved scenario that the page is editing. `scenarios.editing.middleware` looks it up."""
    look_up: Callable[[], Scenario | None] = vars(request)["edited_scenario"]
    return look_up()


def wants_fragment(request: HttpRequest) -> bool:
    htmx = getattr(request, "htmx", None)
    return bool(htmx and not htmx.history_restore_request)


def page(
    request: HttpRequest, template: str, context: Mapping[str, object], problems: list[Problem]
) -> HttpResponse:
    """Problems have status 200: browsers log any other as an error, and half-typed is normal."""
    data, query = given(request), str(context.get("query", ""))
    carried = [(name, str(data[name])) for name in CARRIED if name in data]
    sent = len(request.META.get("QUERY_STRING", ""))
    long_form = context.get("long_form") or (len(query) or sent) > addresses.LONGEST_FOR_A_FORM
    context = {
        **context,
        "problems": problems,
        "carried": carried,
        "still_editing": f"&{links.encode(carried)}" if carried else "",
        # The header's links take the user's own loan along.
        "onward": "loan" in context and context["loan"] != examples.starting(today(request)),
        "posting": long_form or request.method == "POST",
    }
    response = render(request, template, context)
    patch_vary_headers(response, ["HX-Request", "HX-History-Restore-Request", OPENING, "Cookie"])
    return response


def respond(
    request: HttpRequest,
    whole: str,
    fragment: str,
    context: Mapping[str, object],
    problems: list[Problem],
) -> HttpResponse:
    """The whole page or, for HTMX, its results or its problems."""
    if not wants_fragment(request):
        return page(request, whole, {**context, "fragment": fragment}, problems)
    if problems:
        return retarget(page(request, "web/_problems.html", context, problems), "#problems")
    return page(request, fragment, context, problems)
