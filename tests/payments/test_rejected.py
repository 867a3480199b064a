"""Which events are marked when the engine rejects a history. The message's words play no part."""

import pytest
from django.http import QueryDict

from calculator.payments.editor import PaymentsForm
from calculator.payments.edits import written
from engine.basics import words
from tests.loans import QUERY_A
from tests.payments.reading import read

# 500,000 and 31 days of interest at 6% over 360.
PAYOFF = "2023-02-01:502583.33"
CASES = {
    "paid=2022-12-01:5&paid=2022-12-09:6&paid=2023-02-01:7": ["2022-12-01:5", "2022-12-09:6"],
    "paid=2023-02-01:900000&paid=2023-03-01:5": ["2023-02-01:900000"],
    f"paid={PAYOFF}&paid=2023-03-01:5&paid=2023-04-01:6": ["2023-03-01:5", "2023-04-01:6"],
    "paid=2023-02-01:5&paid=2023-03-01:6&paid_through=2023-02-15": ["2023-03-01:6"],
    "paid=2023-02-01:5&draw=2023-02-01:9000&commitment=500000": ["2023-02-01:9000:draw"],
}


@pytest.mark.parametrize("events", CASES)
def test_rejected_events_are_found_without_the_dates_in_the_message(events, monkeypatch):
    monkeypatch.setattr(words, "day", lambda day: "some day")
    form = PaymentsForm(QueryDict(f"{QUERY_A}&{events}"))
    assert not form.is_valid()
    assert "some day" in form.objection
    marked = [written(event).replace(".00", "") for event in form.rejected_events]
    assert marked == CASES[events]


def test_an_import_marks_the_payment_after_a_payoff_and_the_payoff_itself():
    form = read(f"{PAYOFF}\n2023-03-01:5\n2023-04-01:6")
    assert [item.doubtful for item in form.items] == [True, True, False]
