"""The Payments made tab, and the page that reads a pasted or uploaded history for it."""

from typing import TypedDict

from django.http import HttpRequest, HttpResponse
from django.urls import path

from calculator.hosting.today import today
from calculator.loan import addresses, links
from calculator.payments import tab
from calculator.payments.editor import Command, PaymentsEditor
from calculator.payments.importing import preview
from calculator.payments.importing.form import ImportForm
from calculator.web import live, workspace
from engine import Loan, Schedule


class ImportPage(TypedDict, total=False):
    """`objection` takes the place of the form while the loan cannot be calculated."""

    query: str
    long_link: bool
    loan: Loan
    form: ImportForm
    preview: preview.Preview
    objection: str


@live.calculation
def payments(request: HttpRequest) -> HttpResponse:
    data = live.given_or_example(request)
    editor = PaymentsEditor(data, today(request))
    if data.get("do") == Command.IMPORT and (schedule := editor.form.valid_schedule):
        form = ImportForm(data, request.FILES.get("history"), schedule, editor.today)
        # Text that is new or changed is shown before it is used.
        if not form.is_valid() or not form.record or form.unseen:
            return _show(request, form, schedule)
        editor.keep(form.record, form.sentence)
    answer = tab.results(editor, str(data.get("page", data.get("shown", ""))))
    return workspace.respond(request, editor.form, answer)


@live.calculation
def read(request: HttpRequest) -> HttpResponse:
    data = live.given_or_example(request)
    editor = PaymentsEditor(data, today(request))
    if not (schedule := editor.form.valid_schedule):
        context: ImportPage = {
            "objection": editor.form.objection,
            "query": editor.data.urlencode(safe="/:,"),
        }
        return live.page(request, "payments/import.html", context, editor.form.problems)
    form = ImportForm(data, request.FILES.get("history"), schedule, editor.today)
    return _show(request, form, schedule)


def _show(request: HttpRequest, form: ImportForm, schedule: Schedule) -> HttpResponse:
    form.is_valid()
    query = links.loan_query(schedule.loan)
    context: ImportPage = {
        "preview": preview.results(form),
        "form": form,
        "loan": schedule.loan,
        "query": query,
        "long_link": addresses.is_long(query),
    }
    return live.page(request, "payments/import.html", context, [])


urlpatterns = [
    path("payments", payments, name="payments"),
    path("payments/import", read, name="payments-import"),
]
