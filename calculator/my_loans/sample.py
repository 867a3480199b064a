"""A made-up company to try the debt schedule on. It is never stored."""

from datetime import date
from functools import cache
from typing import Any

from calculator.my_loans.company import Company, Holding
from engine import Loan, amortize
from engine.books.year_end import DECEMBER

DAY = date(2025, 12, 31)


def _holding(lender: str, purpose: str, collateral: str, **terms: Any) -> Holding:
    return Holding("", purpose, amortize(Loan(**terms)), lender, collateral, purpose)


@cache
def company() -> Company:
    holdings = [
        _holding(
            "Sample Bank",
            "Bakery building",
            "First mortgage on the building",
            principal=850_000,
            rate="5.25",
            term=10,
            amortization=25,
            start="2021-06-01",
            fees=12_750,
        ),
        _holding(
            "Sample Equipment Finance",
            "Ovens and mixers",
            "The equipment",
            principal=240_000,
            rate="7.9",
            term=6,
            start="2025-03-15",
            day_count="30/360",
            fees=2_400,
        ),
        _holding(
            "Sample Bank",
            "Working capital",
            "Receivables and inventory",
            principal=60_000,
            commitment=250_000,
            unused_fee="0.25",
            index="prime",
            margin=1,
            index_through=DAY,
            term=3,
            start="2024-10-01",
            payment_method="interest_only",
            draws=["2025-04-10:75000", "2025-10-20:50000"],
            extras=["2025-07-01:40000"],
        ),
        _holding(
            "Sample Credit Union",
            "Delivery vans",
            "Two vans",
            principal=96_000,
            rate="4.5",
            term=5,
            start="2020-09-01",
            day_count="30/360",
        ),
    ]
    return Company("Sample Bakery Co.", DECEMBER, holdings)
