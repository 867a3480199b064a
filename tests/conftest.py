import gc

import pytest
from hypothesis import HealthCheck, settings

from tests.scenarios.visitor import Visitor

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The tests and their libraries live to the end, so the collector need not walk them again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture
def owner(db):
    return Visitor()


@pytest.fixture
def stranger(db):
    return Visitor()
