"""The page that asks how a loan changed, and leads to its new schedule."""

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import path, reverse

from calculator.changes.pause import PauseForm
from calculator.changes.question import PREFIX, SENT, Question
from calculator.changes.rates import DefaultForm, MarginForm
from calculator.changes.renewal import RenewalForm
from calculator.changes.statement import StatementForm
from calculator.hosting.today import today
from calculator.loan import addresses, links, wording
from calculator.loan.form.form import LoanForm
from calculator.web import live

QUESTIONS: dict[str, type[Question]] = {
    form.name: form for form in (RenewalForm, PauseForm, DefaultForm, MarginForm, StatementForm)
}
# By default, nginx has 4 kB for all the headers of a reply.
_LONGEST_REDIRECT = 3000


@live.calculation
def change(request: HttpRequest) -> HttpResponse:
    data, day = live.given_or_example(request), today(request)
    loan_form = LoanForm(data)
    if not loan_form.is_valid():
        return _to_schedule(request, _without_answers(data))  # It says what is wrong.
    loan = loan_form.loan
    form = QUESTIONS.get(data.get("ask", ""), RenewalForm)(data, loan, day)
    if form.is_valid() and form.is_sent:
        carried = [(name, str(data[name])) for name in live.CARRIED if name in data]
        return _to_schedule(request, links.encode([*links.loan_fields(form.changed), *carried]))
    query = links.loan_query(loan)
    context = {
        "form": form,
        "questions": [(f"ask={name}", each.title) for name, each in QUESTIONS.items()],
        "loan": loan,
        "sentence": "" if isinstance(form, StatementForm) else wording.sentence(loan, day),
        "query": query,
        "long_link": addresses.is_long(query),
    }
    return live.page(request, "changes/page.html", context, form.problems)


def _without_answers(data: QueryDict) -> str:
    return links.encode(
        (name, text)
        for name, texts in data.lists()
        for text in texts
        if name not in ("ask", SENT) and not name.startswith(f"{PREFIX}-")
    )


def _to_schedule(request: HttpRequest, query: str) -> HttpResponse:
    if len(query) < _LONGEST_REDIRECT:
        return redirect(f"{reverse('calculator')}?{query}")
    return render(request, "changes/onward.html", {"query": query})


urlpatterns = [path("change", change, name="change")]
