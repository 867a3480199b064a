"""A row's arithmetic, written out."""

from calculator.loan.working.steps import working

__all__ = ["working"]
