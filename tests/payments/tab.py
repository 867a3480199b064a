"""The Payments made tab, as a browser without scripts uses it."""

import re
from html import unescape
from urllib.parse import urlencode

from django.http import QueryDict


class Tab:
    """A page, whose list can be posted as a browser without scripts would."""

    def __init__(self, client, query, **fields):
        self.client = client
        body = urlencode({"link": query, **{k.replace("y_", "y-"): v for k, v in fields.items()}})
        response = client.post("/payments", body, "application/x-www-form-urlencoded")
        assert response.status_code == 200
        self.html = response.text
        self.text = " ".join(unescape(re.sub("<[^>]+>", " ", self.html)).split())
        self.link = self._value('<noscript><input type="hidden" name="link"')
        self.paid = QueryDict(self.link).getlist("paid")

    def _value(self, start):
        found = re.search(f'{start} value="([^"]*)"', self.html)
        return unescape(found[1]) if found else ""

    def press(self, **fields):
        return Tab(self.client, self.link, **fields)

    def save(self, **typed):
        names = ("was", "due", "date", "amount", "earlier")
        held = {name: self._value(f'name="entry-{name}"[^>]*?') for name in names}
        return self.press(do="save", **{f"entry_{k}": v for k, v in (held | typed).items()})

    def undo(self):
        return self.press(edit=self._value('name="edit"'))

    def values(self, name):
        return QueryDict(self.link).getlist(name)
