"""The user's own date. static/web/page.js keeps the browser's time zone in a cookie."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from dateutil import tz
from django.http import HttpRequest
from django.utils.timezone import now

COOKIE = "bankersyear_zone"
# Without the cookie: the middle of the United States, within two hours of both coasts.
_USUAL = tz.gettz("America/Chicago") or tz.UTC
_WRITTEN = re.compile(r"([A-Za-z][\w+/-]{0,63})?\|(-?\d{1,3})", re.ASCII)


def zone(request: HttpRequest) -> tzinfo:
    """The zone that the cookie names, or else its minutes east of UTC: America/Denver|-420."""
    match = _WRITTEN.fullmatch(request.COOKIES.get(COOKIE, ""))
    if not match:
        return _USUAL
    with suppress(ZoneInfoNotFoundError, ValueError, OSError):
        return ZoneInfo(match[1] or "")
    return timezone(timedelta(minutes=int(match[2])))


def local_day(moment: datetime, request: HttpRequest) -> date:
    return moment.astimezone(zone(request)).date()


def today(request: HttpRequest) -> date:
    """For what a page opens on. A link that the page makes must spell the resulting date out."""
    return local_day(now(), request)
