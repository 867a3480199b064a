"""Tells the calculator's tabs which saved scenario they are editing."""

from functools import partial

from django.db import Error
from django.http import HttpRequest, HttpResponse

from calculator.hosting import database
from calculator.models import Scenario
from calculator.scenarios import cookie, store
from calculator.web import live


def edited(request: HttpRequest) -> Scenario | None:
    """The scenario that a request says it is editing, if this browser holds it."""
    key = live.given(request).get("scenario", "")
    if not store.is_key(key):
        return None
    database.catch_up()
    return store.listed(cookie.digest(request)).filter(key=key).first()


def _edited_if_reachable(request: HttpRequest) -> Scenario | None:
    try:
        return edited(request)
    except Error:
        return None  # Calculating goes on without the database.


def middleware(get_response: cookie.Handler) -> cookie.Handler:
    """Gives each request `edited_scenario()`, which costs nothing until it is called."""

    def offer(request: HttpRequest) -> HttpResponse:
        vars(request)["edited_scenario"] = partial(_edited_if_reachable, request)
        return get_response(request)

    return offer
