"""Adding loans to My loans, and changing what is recorded of them and of the company."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.db import Error
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from calculator.books.journals.forms import AccountsForm
from calculator.hosting import costs, database, queue
from calculator.loan import links, wording
from calculator.models import MAX_NAME, Scenario
from calculator.my_loans import company
from calculator.my_loans.forms import DayForm, NewLoanForm
from calculator.my_loans.views import showing
from calculator.scenarios import cookie, facts, inputs, owners, store
from calculator.scenarios.forms import CompanyForm, FactsForm
from calculator.scenarios.views.common import Destination, own_scenario, stored
from calculator.text import formatting
from calculator.web import live
from engine import LoanError, amortize
from engine.basics import words
from engine.books.year_end import DECEMBER


def _back(request: HttpRequest) -> HttpResponse:
    """To My loans, on the date that it was showing."""
    form = DayForm(request.GET)
    on = form.is_valid() and form.cleaned_data["on"]
    return redirect(f"{reverse('my-loans')}?on={on}" if on else "my-loans")


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def add(request: HttpRequest) -> HttpResponse:
    """Whatever stops the save, the answer is the form again with all that was typed."""
    cookie.issue(request)

    def again(form: NewLoanForm, status: int = 200, **extra: Any) -> HttpResponse:
        return render(request, "my_loans/add.html", {"form": form, **extra}, status=status)

    if request.method != "POST":
        return again(NewLoanForm.blank())
    form = NewLoanForm(live.given(request))
    if not form.is_valid() or "then" not in request.POST:
        # Without scripts, the form's own buttons come here too, to add a row or read a list.
        return again(form, problems=form.problems)
    read = inputs.Inputs("loan", [inputs.Offer("", form.loan)])
    name = facts.name(form.facts) or read.suggested_name[:MAX_NAME]
    draft = store.draft("loan", name, "", read.query, **form.facts | {"my_loan": True})
    try:
        database.catch_up()
        browser = cookie.digest(request)
        had = store.my_loans(browser).filter(name=name, note="", inputs=read.query).exists()
        store.add(browser, draft)
    except owners.Full as full:
        return again(form, 409, refusal=str(full))
    except Error as error:
        if not database.is_outage(error):
            raise
        return again(form, 503, refusal=f"{database.explain(error)} What you typed is still here.")
    twice = " To list a second loan on the same terms, give it another purpose." if had else ""
    payment = formatting.money(form.schedule.payment, form.loan.currency)
    said = f"{wording.sentence(form.loan)} The first regular payment is {payment}."
    messages.success(request, f"“{name}” is in My loans.{twice} {said}")
    return redirect(request.path) if request.POST["then"] == "another" else _back(request)


@stored("POST")
def mark(request: HttpRequest) -> HttpResponse:
    """Put saved loans into My loans or, with `remove`, take them out."""
    keys = list(dict.fromkeys(filter(store.is_key, request.POST.getlist("key"))))
    adding = "remove" not in request.POST
    if not keys:
        return showing.page(request, 422, refusal="Check at least one loan first.")
    try:
        store.set_facts(cookie.digest(request), *keys, my_loan=adding)
    except Scenario.DoesNotExist:
        return showing.page(request, 422, refusal="A loan that you checked is no longer saved.")
    except owners.Full as full:
        return showing.page(request, 409, refusal=str(full))
    count = words.plural(len(keys), "loan")
    messages.success(request, f"Added {count}." if adding else f"Took {count} out of My loans.")
    return _back(request)


@stored("POST")
def set_company(request: HttpRequest) -> HttpResponse:
    form = CompanyForm(request.POST)
    if not form.is_valid():
        return showing.page(request, 422, company_form=form)
    cookie.issue(request)
    browser, month = cookie.digest(request), int(form.cleaned_data["year_end_month"] or DECEMBER)
    before = owners.find(browser)
    owners.set_company(browser, form.cleaned_data["company"] or "", month)
    # With another fiscal year, the page opens on that year's end.
    same = month == ((before and before.year_end_month) or DECEMBER)
    return _back(request) if same else redirect("my-loans")


@stored("POST")
def take_latest_rates(request: HttpRequest) -> HttpResponse:
    """Save floating loans again, with all of their index's history that this server holds."""
    browser, keys = cookie.digest(request), set(filter(store.is_key, request.POST.getlist("key")))
    chosen = [s for s in store.my_loans(browser)[: company.MOST_LOANS] if s.key in keys]
    queue.wait_for(request, costs.of_queries(scenario.inputs for scenario in chosen))
    refusals = []
    for scenario in chosen:
        try:
            loan = replace(inputs.read("loan", scenario.inputs).offers[0].loan, index_through=None)
            amortize(loan)
            new = store.draft("loan", scenario.name, scenario.note, links.loan_query(loan))
            store.update(browser, scenario.key, str(scenario.revision), new)
        except (inputs.Unreadable, LoanError, owners.Full) as error:
            why = getattr(error, "message", error)
            refusals.append(f"“{scenario.name}” is unchanged. With the latest rates: {why}")
        except (store.Conflict, Scenario.DoesNotExist):
            refusals.append(f"“{scenario.name}” was just changed in another tab. Try again.")
    if refusals:
        return showing.page(request, 409, refusal=" ".join(refusals))
    messages.success(request, f"Saved {words.plural(len(chosen), 'loan')} with the latest rates.")
    return _back(request)


@stored("GET", "POST")
def edit_facts(request: HttpRequest, key: str) -> HttpResponse:
    scenario = own_scenario(request, key)
    if scenario.kind != "loan":
        raise Scenario.DoesNotExist
    data = request.POST if request.method == "POST" else QueryDict(mutable=True)
    if request.method != "POST":
        data.update({**scenario.accounts, **facts.typed(scenario)})
    form, accounts, refusal, status = FactsForm(data), AccountsForm(data), "", 200
    if request.method == "POST" and form.is_valid() and accounts.is_valid():
        known = form.facts | {"accounts": accounts.accounts}
        # A name that was made from the purpose and the lender follows them.
        if scenario.name == facts.name(facts.typed(scenario)):
            known["name"] = scenario.name = facts.name(known) or scenario.name
        try:
            store.set_facts(cookie.digest(request), key, **known)
        except owners.Full as full:
            refusal, status = str(full), 409
        else:
            gone = "" if form.facts["my_loan"] else " It is under Saved, and not in My loans."
            messages.success(request, f"Saved “{scenario.name}”.{gone}")
            return _back(request)
    context = {
        "scenario": scenario,
        "read": inputs.try_read("loan", scenario.inputs),
        "editor": Destination("loan", scenario.inputs).editing(key, scenario.revision),
        "form": form,
        "accounts": accounts,
        "refusal": refusal,
    }
    return render(request, "my_loans/facts.html", context, status=status)
