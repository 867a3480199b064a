"""A loan's form as a browser would fill it in and send it back."""

from html.parser import HTMLParser

from django.http import QueryDict
from django.template.loader import render_to_string

from calculator.loan import links
from calculator.loan.form.form import LoanForm
from tests.loans import QUERY_A


def form_of(query=QUERY_A, **fields):
    data = QueryDict(query, mutable=True)
    for name, value in fields.items():
        data.setlist(name, value if isinstance(value, list) else [value])
    form = LoanForm(data)
    form.is_valid()
    return form


def link(form):
    assert form.is_valid(), form.problems
    return links.loan_query(form.loan)


def markup(form):
    return render_to_string("loan/_fields.html", {"form": form})


class _Sent(HTMLParser):
    def __init__(self):
        super().__init__()
        self.pairs, self.inside, self.unused = [], None, False

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.unused |= tag == "template"
        if self.unused:
            return
        if tag in ("select", "textarea"):
            self.pairs.append([attrs["name"], None])
            self.inside = tag
        elif tag == "option" and ("selected" in attrs or self.pairs[-1][1] is None):
            self.pairs[-1][1] = attrs["value"]
        elif tag == "input" and (attrs["type"] in ("text", "hidden") or "checked" in attrs):
            self.pairs.append([attrs["name"], attrs["value"]])

    def handle_data(self, data):
        if self.inside == "textarea":
            self.pairs[-1][1] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        self.unused &= tag != "template"
        self.inside = None


def sent(form):
    """The query that the form's page would send, with scripts off and nothing changed."""
    parser = _Sent()
    parser.feed(markup(form))
    return links.encode(map(tuple, parser.pairs))
