"""Asks for pages and fragments, and reads their text."""

import re

from django.utils.html import strip_tags

HTMX = {"HX-Request": "true"}


def text(response):
    return " ".join(strip_tags(re.sub("<td>|<dd>", " ", response.text)).split())
