"""Loan A, and a history read for it as the page would."""

from datetime import date
from urllib.parse import urlencode

from django.http import QueryDict

from calculator.loan.form.form import LoanForm
from calculator.payments.edits import written
from calculator.payments.importing.form import ImportForm
from tests.loans import QUERY_A

TODAY = date(2023, 12, 20)
# The four payments of the worked example in docs/payments.md.
FOUR = ["2023-02-01:5551.03", "2023-03-10:5551.03", "2023-03-29:5551.03", "2023-05-01:5551.03"]


def read(text, loan=QUERY_A, upload=None, **choices):
    terms = LoanForm(QueryDict(loan))
    assert terms.is_valid(), terms.problems
    given = {
        f"read-{name}".replace("as_", "as-"): v for name, v in {"text": text, **choices}.items()
    }
    form = ImportForm(QueryDict(urlencode(given, doseq=True)), upload, terms.schedule, TODAY)
    assert form.is_valid(), form.problems
    return form


def events(text, loan=QUERY_A, **choices):
    form = read(text, loan, **choices)
    assert not form.refusal and not form.question, form.refusal or form.question
    return list(map(written, form.new))
