"""Answers a question about a loan, as its form would."""

from django.http import QueryDict

from calculator.loan.form.form import LoanForm

QUERY_R = "principal=600000&rate=4.25&term=5&amortization=20&start=2021-06-01"
RENEWED_R = f"{QUERY_R}&renewal=2026-06-01:2031-06-01&rate_change=2026-06-01:7.1"


def send(client, query, ask, **answers):
    fields = {f"new-{name}": text for name, text in answers.items()}
    return client.post("/change", {"link": query, "ask": ask, "answered": "true", **fields})


def schedule_of(query):
    form = LoanForm(QueryDict(query))
    assert form.is_valid(), form.problems
    return form.schedule


def answered(client, query, ask, **answers):
    """The schedule that the answers lead to."""
    response = send(client, query, ask, **answers)
    assert response.status_code == 302, response.context["problems"]
    return schedule_of(response.url.removeprefix("/?"))


def payments(schedule, *numbers):
    return [str(schedule.amounts_due[number]) for number in numbers]
