"""Adding this month's payment to a saved loan."""

from datetime import UTC, datetime

import pytest
from django.http import QueryDict

from calculator.models import Scenario
from tests.loans import QUERY_A
from tests.payments.reading import FOUR
from tests.scenarios.visitor import Visitor

TO_APRIL = QUERY_A + "".join(f"&paid={paid}" for paid in FOUR[:3])


@pytest.fixture
def owner(db, monkeypatch):
    monkeypatch.setattr(
        "calculator.hosting.today.now", lambda: datetime(2023, 5, 3, 18, tzinfo=UTC)
    )
    return Visitor()


def stored(name):
    return QueryDict(Scenario.objects.get().inputs).getlist(name)


def test_it_takes_two_clicks_from_the_list_and_a_second_press_adds_nothing(owner):
    owner.save(query=TO_APRIL, note="Keep me")
    form = owner.press(owner.get("/scenarios"), "Add a payment to Warehouse")
    page = owner.press(form, "Add and save")
    assert "Added a payment of $5,551.03 on May 1, 2023." in page.text
    assert "487,708.39" in page.text and "Keep me" in page.text
    again = owner.press(form, "Add and save")
    assert again.status == 409 and "The last one entered is $5,551.03 on May 1" in again.text
    assert stored("paid") == FOUR


def test_a_mistake_keeps_what_was_typed_and_saves_nothing(owner):
    form = owner.press(owner.save(query=TO_APRIL), "Add a payment")
    page = owner.press(form, "Add and save", **{"entry-date": "May 1, 2013"})
    assert page.status == 422 and "comes before the start date" in page.text
    assert page.value("entry-date") == "May 1, 2013"
    assert stored("paid") == FOUR[:3]


def test_a_floating_loan_meets_the_rates_that_came_after_it_was_saved(owner):
    loan = "principal=360000&term=2&start=2023-03-01&payment_method=interest_only&index=prime"
    saved = owner.save(query=f"{loan}&index_through=2023-03-01&paid=2023-04-01:2425")
    form = owner.press(saved, "Add a payment")
    # Prime was 8% from March 23: 360,000 × 8% × 30 ÷ 360, and not 7.75%.
    assert form.value("entry-amount") == "$2,400"
    assert "The index now runs through" in owner.press(form, "Add and save").text


def test_only_its_owner_reaches_it_and_only_from_the_page(owner):
    address = f"{owner.save().path}/payment"
    assert Visitor().get(address).status == 404
    fields = {"entry-date": "2023-02-01", "entry-amount": "1", "revision": "1"}
    assert owner.post(address, fields).status == 403
    assert stored("paid") == []


def test_a_fee_and_a_new_bill_are_asked_for_and_stay_saved(owner):
    query = f"{TO_APRIL}&charge=2023-04-10:35&payment_change=2023-05-01:6000:2023-04-20"
    form = owner.press(owner.save(query=query), "Add a payment")
    assert "Added a payment of $6,035.00" in owner.press(form, "Add and save").text
    assert stored("charge") == ["2023-04-10:35"]
    assert stored("payment_change") == ["2023-05-01:6000:2023-04-20"]
