"""Template tags that lead from a loan to the index histories, and back."""

from collections.abc import Sequence
from typing import TypedDict
from urllib.parse import parse_qsl

from django import template
from django.http import HttpRequest
from django.urls import reverse

from calculator.hosting.today import today
from calculator.loan import addresses, index_notice, links, summary
from calculator.loan.tabs import tab_at
from calculator.rates import held
from calculator.rates.views import on_own_computer
from calculator.text.fields import Problem
from calculator.web import live

register = template.Library()
register.filter("terms_of_use", index_notice.terms_of_use)
register.filter("only_need_rates", lambda problems: all(each.needs_rates for each in problems))


class UpdateOffer(TypedDict, total=False):
    """The context of an offer to update the rates. It is empty where there is none to make."""

    # Whether the server is the user's own computer, where a button can update them.
    own: bool
    # The path and the query to return to.
    back: str
    link: str
    warnings: list[str]
    missing: bool
    # The id of the input for today's value, if the page has one.
    todays_rate: str


@register.inclusion_tag("rates/_update.html", takes_context=True)
def update_rates(context: template.Context) -> UpdateOffer:
    """For an old history. The way back leads to the loan on screen, with the latest history."""
    request = context["request"]
    query = addresses.changed(context["query"], index_notice.LATEST)
    if first_time := index_notice.rests_on_one_value(context["loan"]):
        query = addresses.changed(query, "index_rate=")
    asked = f"&{context['asked']}" if isinstance(context.get("asked"), str) else ""
    link = f"{query}{asked.rstrip('&')}{context.get('still_editing', '')}"
    path = request.path if tab_at(request) else reverse("calculator")
    return {"missing": first_time, **_way_back(context, path, link)}


@register.inclusion_tag("rates/_old.html", takes_context=True)
def old_histories(context: template.Context) -> UpdateOffer:
    """For a comparison whose offers run past the end of a history that is old."""
    day, warnings = today(context["request"]), {}
    for schedule in context["schedules"]:
        if (known := summary.assumed_after(schedule)) and not schedule.loan.index_rates:
            about = held.describe(schedule.loan.index, day)
            if about.old and about.through == known:
                warnings[about.label] = about.warning
    if not warnings:
        return {}
    link = links.encode(
        (name, addresses.changed(value, index_notice.LATEST) if name == "offer" else value)
        for name, value in parse_qsl(context["query"])
    )
    link += context.get("still_editing") or ""
    return {"warnings": list(warnings.values()), **_way_back(context, reverse("compare"), link)}


@register.inclusion_tag("rates/_missing.html", takes_context=True)
def missing_history(context: template.Context, problems: Sequence[Problem]) -> UpdateOffer:
    """For a loan that needs a history which an update would bring. Nothing typed is lost."""
    if not any(problem.needs_rates for problem in problems):
        return {}
    request: HttpRequest = context["request"]
    if back := context.get("back"):  # A download names the page that it came from.
        path, _, link = back.partition("?")
    elif request.method == "GET" or tab_at(request) or request.path == reverse("compare"):
        path, link = request.path, live.given(request).urlencode()
    else:
        path = link = ""
    form = context.get("loan_form")
    todays_rate = form[form.todays_name].auto_id if form and form.todays_name else ""
    return {"missing": True, "todays_rate": todays_rate, **_way_back(context, path, link)}


def _way_back(context: template.Context, path: str, link: str) -> UpdateOffer:
    return {"own": on_own_computer(context["request"]), "back": path, "link": link}
