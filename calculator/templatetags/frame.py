"""Template tags for the workspace: links that carry the loan, a tab's inputs, the user's date."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Any

from django import template
from django.forms.utils import flatatt
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from calculator.hosting import today
from calculator.loan import addresses
from calculator.schedule import tab
from calculator.text.formatting import Figure

register = template.Library()
register.filter("local_day", today.local_day)
register.filter("is_long", addresses.is_long)
register.filter("before_query", lambda address: address.partition("?")[0])
register.filter("query_of", lambda address: address.partition("?")[2])

_CONTROL = re.compile(r"<(?:input|select|textarea|button)\b(?![^>]*\bform=)")


@register.simple_tag(takes_context=True)
def go(
    context: template.Context, route: str, label: str, change: str = "", **attributes: Any
) -> SafeString:
    """A link to a named route, with the loan on screen and the fields of `change` replaced.

    A loan too long for a link gets a button, which posts the page's one copy of it (_carry.html).
    With `editing`, a saved scenario goes on being edited there. Other arguments are attributes,
    written with underscores for hyphens, and left out if they are false.
    """
    path = reverse(route)
    attrs = {name.replace("_", "-"): value for name, value in attributes.items() if value}
    editing = context.get("still_editing", "") if attrs.pop("editing", False) else ""
    if context.get("long_link"):
        attrs["class"] = f"posted {attrs.get('class', '')}".strip()
        attrs |= {"form": "carry", "formaction": f"{path}?{change}" if change else path}
        return format_html("<button{}>{}</button>", flatatt(attrs), label)
    query = addresses.changed(context["query"], change)
    return format_html('<a href="{}?{}{}"{}>{}</a>', path, query, editing, flatatt(attrs), label)


@register.filter(is_safe=True)
def belonging_to(html: str, form: str) -> SafeString:
    """Rendered inputs and buttons, made part of a form that stands elsewhere on the page."""
    return mark_safe(_CONTROL.sub(rf'\g<0> form="{form}"', html))


@register.simple_tag(takes_context=True)
def user_today(context: template.Context) -> date | str:
    request = context.get("request")
    return today.today(request) if request else ""


@register.inclusion_tag("schedule/_results.html", takes_context=True)
def saved_schedule(context: template.Context) -> dict[Any, Any]:
    """The Schedule tab's results, on a page without the form."""
    day = today.today(context["request"])
    return {**context.flatten(), **tab.results(context["schedule"], day)}


@register.filter
def long_link_caution(kind: str) -> str:
    return (
        "This link is so long that some mail programs will cut it. "
        f"Save the {kind} and share its short link instead."
    )


@register.simple_tag(takes_context=True)
def site_link(context: template.Context, route: str, label: str) -> SafeString:
    """A link in the site's header, marked if it leads to the page on screen."""
    path, request = reverse(route), context.get("request")
    if request and request.path == path:
        return format_html('<a href="{}" aria-current="page">{}</a>', path, label)
    return format_html('<a href="{}">{}</a>', path, label)


@register.filter
def letters(figures: Sequence[Figure]) -> int:
    """The length of the longest figure, rounded up to one that the style sheet sets type for."""
    longest = max((len(figure.value) for figure in figures), default=0)
    return next((size for size in (11, 13, 15, 18) if longest <= size), 24)
