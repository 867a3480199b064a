"""The site's addresses, gathered from each feature."""

from django.urls import path

from calculator.api.root import api
from calculator.books import views as books
from calculator.changes import views as changes
from calculator.check import views as check
from calculator.compare import views as compare
from calculator.exports import views as exports
from calculator.hosting import health, limits
from calculator.my_loans import views as my_loans
from calculator.payments import views as payments
from calculator.questions import views as questions
from calculator.rates import views as rates
from calculator.refinance import views as refinance
from calculator.scenarios import views as scenarios
from calculator.schedule import views as schedule
from calculator.web import fill, help

handler400 = limits.unreadable
urlpatterns = [
    *schedule.urlpatterns,
    *compare.urlpatterns,
    *payments.urlpatterns,
    *changes.urlpatterns,
    *questions.urlpatterns,
    *refinance.urlpatterns,
    *books.urlpatterns,
    *exports.urlpatterns,
    *check.urlpatterns,
    *rates.urlpatterns,
    *fill.urlpatterns,
    *help.urlpatterns,
    *scenarios.urlpatterns,
    *my_loans.urlpatterns,
    *health.urlpatterns,
    path("api/v1/", api.urls),
]
