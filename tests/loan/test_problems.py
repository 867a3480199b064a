"""What a form says of its problems and labels, for code that must not read their words."""

import pytest
from django.http import QueryDict

from calculator.loan.form import catalog
from calculator.loan.form.form import LoanForm
from engine import ErrorCode
from tests.loans import QUERY_A


def rejected(query):
    form = LoanForm(QueryDict(query))
    assert not form.is_valid()
    return form


def test_text_that_cannot_be_read_never_reaches_the_engine():
    form = rejected(QUERY_A.replace("rate=6", "rate=six"))
    assert form.rejection is None
    assert [problem.code for problem in form.problems] == [ErrorCode.INVALID]


def test_a_list_of_events_keeps_the_engines_code_and_date():
    form = rejected(f"{QUERY_A}&paid=2022-06-01:100&paid_through=2023-03-01")
    assert str(form.rejection.date) == "2022-06-01"
    assert [problem.code for problem in form.problems] == [ErrorCode.PAID_BEFORE_START]


@pytest.mark.django_db
@pytest.mark.parametrize(("start", "can_load"), [("2024-01-15", True), ("1990-01-15", False)])
def test_only_a_history_that_can_be_loaded_asks_for_rates(start, can_load):
    """SOFR was first published in 2018."""
    (problem,) = rejected(f"principal=1000&term=5&start={start}&index=sofr").problems
    assert (problem.code, problem.needs_rates) == (ErrorCode.MISSING_HISTORY, can_load)


def test_a_label_gives_its_unit_once():
    labels = [term.field.label for term in catalog.TERMS.values() if term.field.unit]
    assert {"Rate (% a year)", "Points (%)"} <= set(labels)
    assert [label for label in labels if label.count("(") != 1] == []
