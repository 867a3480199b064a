"""The results fragment and the whole page against a plain Django table; size and growth."""

from django.http import QueryDict
from django.template import Context, Engine
from django.test import Client, RequestFactory
from django.urls import resolve

from calculator.loan.form.form import LoanForm
from calculator.schedule.views import calculator
from tests.benchmarks.timing import growth, side_by_side

LOAN = "principal=500000&rate=6&start=2023-01-01"
MONEY = ("payment", "interest", "principal", "balance")
PLAIN = Engine(libraries={"humanize": "django.contrib.humanize.templatetags.humanize"}).from_string(
    "{% load humanize %}<table>{% for row in rows %}<tr><td>{{ row.number }}</td>"
    '<td>{{ row.date|date:"j M Y" }}</td><td>{{ row.days }}</td>'
    + "".join(f"<td>{{{{ row.{name}|floatformat:2|intcomma }}}}</td>" for name in MONEY)
    + "</tr>{% endfor %}</table>"
)


def fragment(query):
    """The whole view, from the typed text to the HTML."""
    request = RequestFactory().get(f"/?{query}", headers={"HX-Request": "true"})
    request.resolver_match = resolve("/")
    request.htmx = type("Htmx", (), {"history_restore_request": False})
    return calculator(request).content


def measure():
    query = f"{LOAN}&term=30"
    form = LoanForm(QueryDict(query))
    assert form.is_valid()
    rows = Context({"rows": form.schedule.rows})
    client = Client(headers={"Host": "localhost"})
    own, page, plain = side_by_side(
        [lambda: fragment(query), lambda: client.get(f"/?{query}"), lambda: PLAIN.render(rows)]
    )
    yield "The fragment, 360 rows: ms", own * 1000, None
    yield "A plain template's table alone: ms", plain * 1000, None
    yield "The fragment against the plain table", own / plain, 0.4
    yield "The whole page, through every middleware: ms", page * 1000, None
    yield "The whole page against the plain table", page / plain, 0.3
    headers = {"HX-Request": "true", "Accept-Encoding": "gzip", "Host": "localhost"}
    yield "On the wire: kB", len(Client().get(f"/?{query}", headers=headers).content) / 1000, 30
    weekly = f"{LOAN}&frequency=weekly&term="
    sizes = (lambda: fragment(weekly + "10"), lambda: fragment(weekly + "100"))
    yield from growth("The fragment, 5,200 rows against 520", *sizes)
