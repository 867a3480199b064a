"""Loans that test the rules of the books, with figures that can be worked out by eye."""

_INTEREST_ONLY = "day_count=30/360&payment_method=interest_only"
# 2,500 of interest a month, paid through December 2025. The principal was due on October 1.
MATURED = f"principal=500000&rate=6&term=1&start=2024-10-01&{_INTEREST_ONLY}" + "".join(
    f"&paid={2024 + month // 12}-{month % 12 + 1:02}-01:2500" for month in range(10, 24)
)
# A premium of 2% on 100,000. The fees run in a straight line: 3,600 over 36 months.
PAID_OFF = (
    "principal=100000&rate=6&term=3&start=2024-01-01&day_count=30/360&interest_only=30"
    "&commitment=100000&fees=3600&premium=3,2,1&extra=2025-07-01:100000"
)
# All of it is current at the end of 2025, so its 40,000 of points have no long-term debt to reduce.
BRIDGE = f"principal=2000000&rate=9&term=1&start=2025-10-01&points=2&{_INTEREST_ONLY}"
# 2,500 × 214 ÷ 730 days is amortized in 2025.
IDLE_LINE = (
    "principal=50000&rate=8&term=2&start=2025-06-01&payment_method=interest_only&fees=2500"
    "&commitment=250000&extra=2025-10-15:50000"
)
# 1,000 of interest a month.
STATEMENT = f"principal=200000&rate=6&term=3&start=2025-07-01&opening_interest=270&{_INTEREST_ONLY}"
BALLOON = "principal=600000&rate=4.25&term=5&amortization=20&start=2021-06-01"
RENEWAL = "renewal=2026-06-01:2031-06-01&rate_change=2026-06-01:7.1"
