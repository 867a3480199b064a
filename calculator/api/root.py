"""The API's routes and error handling."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from ninja import NinjaAPI

from calculator.api.docs import Docs
from calculator.books import api as books
from calculator.check import api as check
from calculator.compare import api as compare
from calculator.my_loans import api as my_loans
from calculator.questions import api as questions
from calculator.refinance import api as refinance
from calculator.schedule import api as schedule
from calculator.web.api import Invalid

api = NinjaAPI(
    title="Banker's Year API",
    version="1",
    docs=Docs(),
    description=(
        "Amounts and rates are strings, counts are numbers and dates are ISO. "
        "Bad input and unknown fields get status 422, with messages by field name."
    ),
)
for module in (schedule, compare, questions, refinance, books, my_loans, check):
    api.add_router("", module.router)


@api.exception_handler(Invalid)
def invalid(request: HttpRequest, error: Invalid) -> HttpResponse:
    return JsonResponse({"errors": error.errors}, status=422)
