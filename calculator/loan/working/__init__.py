"""A row's arithmetic, written out."""

from calculator.loan.working.interest import interest_sum
from calculator.loan.working.steps import working

__all__ = ["interest_sum", "working"]
