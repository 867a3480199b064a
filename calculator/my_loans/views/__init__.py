"""The addresses of the debt schedule. Those that write share the limits of /scenarios/."""

from django.urls import path

import calculator.scenarios.views  # noqa: F401 (It registers the converter of a key.)
from calculator.my_loans.views import changing, files, loan_facts, showing

urlpatterns = [
    path("loans", showing.loans, name="my-loans"),
    path("loans.xlsx", files.workbook, name="my-loans-xlsx"),
    path("loans.pdf", files.pdf, name="my-loans-pdf"),
    path("loans/journal", files.journal, name="my-loans-journal"),
    path("scenarios/add-loan", changing.add, name="my-loans-add"),
    path("scenarios/mark", changing.mark, name="my-loans-mark"),
    path("scenarios/company", changing.set_company, name="my-loans-company"),
    path("scenarios/latest-rates", changing.take_latest_rates, name="my-loans-latest-rates"),
    path("scenarios/<token:key>/facts", loan_facts.edit, name="scenario-facts"),
]
