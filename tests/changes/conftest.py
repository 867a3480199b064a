from datetime import UTC, datetime

import pytest

from calculator.hosting import today


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    monkeypatch.setattr(today, "now", lambda: datetime(2026, 8, 15, 18, tzinfo=UTC))
