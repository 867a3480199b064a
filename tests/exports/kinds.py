"""A loan of each kind that needs columns or sheets of its own."""

from dataclasses import replace

from engine import Loan
from tests.loans import LOAN_A

PRIME = Loan(
    principal=250000,
    term=5,
    start="2022-01-15",
    payment_method="level",
    index="prime",
    margin="1.5",
    floor=5,
    index_through="2025-06-30",
)
# Loan A's payment, with a balloon after two years.
PAID = replace(
    LOAN_A,
    term=2,
    amortization=10,
    paid=[f"2023-{day}:5551.03" for day in ("02-01", "03-10", "03-29", "05-01")],
)
# March's installment comes in two parts, the second with April's. May's never comes.
BEHIND = replace(
    PAID,
    paid=["2023-02-01:5551.03", "2023-04-03:3000", "2023-04-20:8102.06"],
    paid_through="2023-05-20",
    late_fee="5:10",
)
LINE = Loan(
    principal=0,
    rate=9,
    term=1,
    start="2024-01-01",
    interest_only=6,
    draws=["2024-01-11:200000", "2024-04-15:350000"],
    commitment=1000000,
    unused_fee="0.25",
)
RENEWED = Loan(
    principal=600000,
    rate="4.25",
    term=5,
    amortization=20,
    start="2021-06-01",
    renewals=["2026-06-01:2031-06-01"],
    rate_changes=["2026-06-01:7.1"],
)
PREPAID = replace(LOAN_A, premium="5,3,1", premium_free=10, fees=5000, extras=["2024-06-15:80000"])
# Its interest is paid to the maturity, and its principal never.
MATURED = Loan(
    principal=500000,
    rate=6,
    term=3,
    term_unit="months",
    start="2025-07-01",
    payment_method="interest_only",
    paid=["2025-08-01:2583.33", "2025-09-01:2583.33", "2025-10-01:2500"],
    paid_through="2025-10-20",
)
STATEMENT = replace(
    LOAN_A, term=2, opening_interest="270.11", rate_adds=["2023-03-11:4:2023-06-01"]
)
