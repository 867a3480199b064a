"""The Payments made tab, and the page that reads a pasted or uploaded history for it."""

from django.http import HttpRequest, HttpResponse
from django.urls import path

from calculator.hosting.today import today
from calculator.loan import addresses, links
from calculator.payments import tab
from calculator.payments.editor import Desk
from calculator.payments.importing import preview
from calculator.payments.importing.form import ImportForm
from calculator.web import live, workspace
from engine import Schedule


@live.calculation
def payments(request: HttpRequest) -> HttpResponse:
    data = live.given_or_example(request)
    desk = Desk(data, today(request))
    if data.get("do") == "import" and (schedule := desk.form.sound):
        form = ImportForm(data, request.FILES.get("history"), schedule, desk.today)
        # Text that is new or changed is shown before it is used.
        if not form.is_valid() or not form.record or form.unseen:
            return _show(request, form, schedule)
        desk.keep(form.record, form.sentence)
    answer = tab.results(desk, str(data.get("page", data.get("shown", ""))))
    return workspace.respond(request, desk.form, answer)


@live.calculation
def read(request: HttpRequest) -> HttpResponse:
    data = live.given_or_example(request)
    desk = Desk(data, today(request))
    if not (schedule := desk.form.sound):
        context = {"objection": desk.form.objection, "query": desk.data.urlencode(safe="/:,")}
        return live.page(request, "payments/import.html", context, desk.form.problems)
    form = ImportForm(data, request.FILES.get("history"), schedule, desk.today)
    return _show(request, form, schedule)


def _show(request: HttpRequest, form: ImportForm, schedule: Schedule) -> HttpResponse:
    form.is_valid()
    query = links.loan_query(schedule.loan)
    context = {
        **preview.results(form),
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
