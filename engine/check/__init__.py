"""The lender check: which loan gives a quoted payment, or a lender's schedule."""

from engine.check.audit import Audit
from engine.check.explanation import Explanation
from engine.check.lines import Line, Undecided
from engine.check.quotes import explain_payment
from engine.check.schedules import check_schedule

__all__ = ["Audit", "Explanation", "Line", "Undecided", "check_schedule", "explain_payment"]
