"""The loan that a blank page opens on, and the others that “Examples” offers."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from engine import Loan


class Example(NamedTuple):
    title: str
    about: str
    query: str


EXAMPLES = (
    Example(
        "Ten-year term loan",
        "$500,000 at 6%, from Jan 1, 2023",
        "principal=500000&rate=6&term=10&start=2023-01-01",
    ),
    Example(
        "Quarterly payments",
        "$100,000 at 8.5% for 2 years",
        "principal=100000&rate=8.5&term=2&start=2024-04-15&frequency=quarterly",
    ),
    Example(
        "Balloon",
        "$850,000 for 5 years, amortized over 25",
        "principal=850000&rate=7.25&term=5&start=2025-01-15&amortization=25",
    ),
    Example(
        "SBA 7(a)",
        "$400,000 at Prime + 2.75%",
        "principal=400000&term=10&start=2023-01-01"
        "&index=prime&margin=2.75&reset=3&first_reset=2023-04-01",
    ),
)


def starting(today: date) -> Loan:
    return Loan(principal=Decimal(500_000), rate=Decimal(6), term=Decimal(10), start=today)
