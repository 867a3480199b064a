"""Loans that many tests share."""

import json
from datetime import date
from pathlib import Path

from engine import Loan

DATA = Path(__file__).parent / "data"
PUBLISHED = json.loads((DATA / "published-loans.json").read_text())
MORE_PUBLISHED = json.loads((DATA / "more-published-loans.json").read_text())

LOAN_A = Loan(principal="500000", rate="6", term=10, start=date(2023, 1, 1))
LOAN_B = Loan(principal="100000", rate="8.5", term=2, start="2024-04-15", frequency="quarterly")
QUERY_A = "principal=500000&rate=6&term=10&start=2023-01-01"

CENTURY = QUERY_A.replace("term=10", "term=100") + "&frequency=weekly"
