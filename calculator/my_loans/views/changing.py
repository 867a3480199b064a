"""Adding loans to the debt schedule, and changing the company or its loans' index rates."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypedDict

from django.contrib import messages
from django.db import Error
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from calculator.hosting import costs, database, queue
from calculator.loan import links, wording
from calculator.models import MAX_NAME, Kind, Owner, Scenario
from calculator.my_loans import company
from calculator.my_loans.forms import NewLoanForm
from calculator.my_loans.views import showing
from calculator.scenarios import cookie, edits, facts, inputs, owners, store
from calculator.scenarios.forms import CompanyForm
from calculator.scenarios.views import conflicts, saved_list
from calculator.scenarios.views.common import stored
from calculator.text import formatting
from calculator.text.fields import Problem
from calculator.web import live
from engine import LoanError, amortize
from engine.basics import words
from engine.books.year_end import DECEMBER


class AddPage(TypedDict):
    form: NewLoanForm
    problems: Sequence[Problem]
    refusal: str


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def add(request: HttpRequest) -> HttpResponse:
    """Whatever stops the save, the answer is the form again with all that was typed."""
    cookie.issue(request)

    def again(
        form: NewLoanForm, status: int = 200, problems: Sequence[Problem] = (), refusal: str = ""
    ) -> HttpResponse:
        context: AddPage = {"form": form, "problems": problems, "refusal": refusal}
        return render(request, "my_loans/add.html", context, status=status)

    if request.method != "POST":
        return again(NewLoanForm.blank())
    form = NewLoanForm(live.given(request))
    if form.only_edits_terms:
        form.errors.clear()  # The loan is not finished yet.
        return again(form)
    if not form.is_valid() or "then" not in request.POST:
        # Without scripts, the form's own buttons come here too, to add a row or read a list.
        return again(form, problems=form.problems)
    read = inputs.Inputs(Kind.LOAN, [inputs.Offer("", form.loan)])
    name = facts.name(form.facts) or read.suggested_name[:MAX_NAME]
    draft = store.draft(Kind.LOAN, name, "", read.query, **form.facts | {"my_loan": True})
    try:
        database.catch_up()
        browser = cookie.digest(request)
        before = set(store.my_loans(browser).values_list("pk", flat=True))
        had = store.add(browser, draft).pk in before
    except owners.Full as full:
        return again(form, 409, refusal=str(full))
    except Error as error:
        if not database.is_outage(error):
            raise
        return again(form, 503, refusal=f"{database.explain(error)} What you typed is still here.")
    twice = " To list a second loan on the same terms, give it another purpose." if had else ""
    payment = formatting.money(form.schedule.payment, form.loan.currency)
    said = f"{wording.sentence(form.loan)} The first regular payment is {payment}."
    messages.success(request, f"“{name}” is on your debt schedule.{twice} {said}")
    return redirect(request.path) if request.POST["then"] == "another" else showing.back(request)


@stored("POST")
def mark(request: HttpRequest) -> HttpResponse:
    """Put saved loans on the debt schedule or, with `remove`, take them off."""
    given = [*request.POST.getlist("key"), *request.POST.getlist("loan")]
    keys, adding = list(dict.fromkeys(filter(store.is_key, given))), "remove" not in request.POST
    if not keys:
        return saved_list.page(request, 422, refusal="Check at least one loan first.")
    try:
        store.mark(cookie.digest(request), keys, my_loan=adding)
    except Scenario.DoesNotExist:
        return saved_list.page(request, 422, refusal="A loan that you checked is no longer saved.")
    except owners.Full as full:
        return saved_list.page(request, 409, refusal=str(full))
    count = words.plural(len(keys), "loan")
    said = f"Added {count} to the debt schedule." if adding else f"Took {count} off the schedule."
    messages.success(request, said)
    return showing.back(request)


@stored("POST")
def set_company(request: HttpRequest) -> HttpResponse:
    form, opened = CompanyForm(request.POST), request.POST.get("opened", "")
    if not form.is_valid():
        return showing.page(request, 422, sent=showing.CompanyEdit(form, opened))
    cookie.issue(request)
    month = int(form.cleaned_data["year_end_month"] or DECEMBER)
    typed = Owner(company=form.cleaned_data["company"] or "", year_end_month=month)
    sent = {name: text for name, text in owners.company_values(typed).items() if name in form.data}
    try:
        changes = owners.set_company(cookie.digest(request), edits.Edit.posted(sent, request.POST))
    except edits.Conflict as conflict:
        again = showing.company_edit(conflict.merged, conflict.saved, conflicts.shown(conflict))
        return showing.page(request, 409, sent=again)
    # With another fiscal year, the page opens on that year's end.
    return redirect("my-loans") if "year_end_month" in changes else showing.back(request)


@stored("POST")
def take_latest_rates(request: HttpRequest) -> HttpResponse:
    """Save floating loans again, with all of their index's history that this server holds."""
    browser, keys = cookie.digest(request), set(filter(store.is_key, request.POST.getlist("key")))
    chosen = [s for s in store.my_loans(browser)[: company.MOST_LOANS] if s.key in keys]
    queue.wait_for(request, costs.of_queries(scenario.inputs for scenario in chosen))
    refusals = []
    for scenario in chosen:
        try:
            loan = replace(
                inputs.read(Kind.LOAN, scenario.inputs).offers[0].loan, index_through=None
            )
            amortize(loan)
            store.set_terms(browser, scenario.key, str(scenario.revision), links.loan_query(loan))
        except (inputs.Unreadable, LoanError, owners.Full) as error:
            why = getattr(error, "message", error)
            refusals.append(f"“{scenario.name}” is unchanged. With the latest rates: {why}")
        except (edits.Conflict, Scenario.DoesNotExist):
            refusals.append(f"“{scenario.name}” was just changed in another tab. Try again.")
    if refusals:
        return showing.page(request, 409, refusal=" ".join(refusals))
    messages.success(request, f"Saved {words.plural(len(chosen), 'loan')} with the latest rates.")
    return showing.back(request)
