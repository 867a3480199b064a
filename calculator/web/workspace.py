"""The frame around every tab: the loan's form, the loan in words, and the tabs."""

from collections.abc import Mapping
from typing import cast

from django.http import HttpRequest, HttpResponse
from django_htmx.http import retarget

from calculator.hosting.today import today
from calculator.loan import links, summary
from calculator.loan.form.form import LoanForm, TermsForm
from calculator.loan.tabs import TABS, tab_at
from calculator.web import live


def respond(
    request: HttpRequest,
    form: TermsForm,
    answer: Mapping[str, object],
    loan_form: LoanForm | None = None,
) -> HttpResponse:
    """The tab at the request's path: the whole page or, for HTMX, the parts that change.

    `form` reads the loan and the tab's own inputs, unless `loan_form` reads the loan apart.
    `answer` is the context of the tab's results. Its `asked` maps the tab's own fields to the
    values that its link must carry, and its `figures` are the tab's headline.
    """
    shown = loan_form or form
    schedule = getattr(shown, "schedule", None) or getattr(form, "schedule", None)
    problems = form.problems
    if problems and shown.needs_rates and not form.needs_rates:
        problems = shown.problems  # The tab's own inputs were to be filled in from the loan.
    asked = cast(Mapping[str, object], answer.get("asked", {}))
    context = {
        **(summary.results(schedule, today(request)) if schedule else {"tabs": TABS}),
        **answer,
        "form": form,
        "loan_form": shown,
        "tab": tab_at(request),
        "asked": links.encode((k, str(v)) for k, v in asked.items() if v is not None),
        "opening": live.OPENING in request.headers,
    }
    if not live.wants_fragment(request):
        return live.page(request, "web/workspace/page.html", context, problems)
    response = live.page(request, "web/workspace/_fragment.html", context, problems)
    if context["opening"]:
        return retarget(response, "#tab")
    return retarget(response, "#problems" if problems else "#results")
