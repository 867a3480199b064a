"""Axe is clean and nothing scrolls sideways, on a laptop in light and on a phone in dark."""

import pytest

from calculator.loan import links
from tests.browser.words import broken_words
from tests.loans import QUERY_A

pytestmark = pytest.mark.slow

EVENTS = "rate_change=2028-01-01:7.25&extra=2025-06-16:50000&escrow=400&fees=5000&roll=following"
HISTORY = (
    "paid=2023-02-01:5551.03&paid=2023-03-18:5551.03&skip=2023-04-01&paid_through=2023-06-15"
    "&late_fee=5:10&draw=2024-01-10:9000&index=prime&first_reset=2024-01-01"
)
SIX = links.encode(("offer", f"{QUERY_A}&fees={n}000") for n in range(1, 7))
ADDRESSES = {
    "calculator": "/",
    "events": f"/?{QUERY_A}&{EVENTS}",
    "as paid": f"/?{QUERY_A}&{HISTORY}",
    "growing": "/?principal=500000&rate=30&term=50&start=2023-01-01&frequency=annual",
    "one payment": "/?principal=500000&rate=0&term=1&term_unit=payments&start=2023-01-01",
    "mistakes": "/?principal=500.000&rate=NaN&term=10&start=2023-02-30&extra=soon",
    "arithmetic": "/working?" + links.encode([("loan", QUERY_A), ("row", "3")]),
    "compare": "/compare",
    "six offers": f"/compare?{SIX}&exit=2028-01-01",
    "payoff": f"/payoff?{QUERY_A}&on=2025-06-16&treasury_yield=4",
    "payoff of no loan": "/payoff?principal=x",
    "refinance": f"/refinance?{QUERY_A}&premium=3,2&on=2023-11-01&new=rate%3D5%26term%3D9",
    "coverage": f"/coverage?{QUERY_A}&income=80000",
    "cost": f"/cost?{QUERY_A}&{EVENTS}",
    "rate moves": f"/cost?{QUERY_A}&index=prime&margin=1&ceiling=12",
    "missing history": f"/?{QUERY_A}&index=treasury_1y",
    "index rates": "/rates",
    "solve": "/solve",
    "failed solve": "/solve?principal=500000&term=10&start=2023-01-01&find=rate&target=100",
    "no payments made": "/payments",
    "payments made": f"/payments?{QUERY_A}&{HISTORY}",
    "books": f"/year-end?{QUERY_A}&{EVENTS}",
    "renewal": f"/change?{QUERY_A}",
    "statement": "/change?ask=statement",
    "no loans": "/loans",
    "sample company": "/loans?sample=true",
    "help": "/help",
    "api": "/api/v1/docs",
}


@pytest.mark.parametrize("name", ADDRESSES)
def test_the_page_is_accessible(page, assert_accessible, name):
    assert page.goto(ADDRESSES[name]).ok
    for width, scheme in ((1280, "light"), (360, "dark")):
        page.set_viewport_size({"width": width, "height": 720})
        page.emulate_media(color_scheme=scheme)
        assert_accessible(page)
        assert broken_words(page) == []
