import pytest

from calculator.rates import stored
from tests.my_loans.company import THREE, add


@pytest.fixture(autouse=True)
def no_history_remembered(monkeypatch):
    monkeypatch.setattr(stored, "_seen", {})


@pytest.fixture
def company(owner):
    for loan in THREE:
        add(owner, loan)
    return owner
