"""Loan arithmetic to the cent: no Django, no I/O, no clock. Immutable values in and out."""

from functools import partial

from engine import aliases
from engine.amortization.ledger import Ledger
from engine.amortization.schedule import Row, Schedule
from engine.amortization.walk import amortize
from engine.analysis.apr import apr
from engine.analysis.comparison import Comparison, compare, tie_rate
from engine.analysis.costs import Cost, cost, cost_rate
from engine.analysis.coverage import coverage, largest_loan
from engine.analysis.history import against_plan, on_time
from engine.analysis.payoff import Payoff, payoff
from engine.analysis.rate_moves import rate_moves, tie_move
from engine.analysis.refinance import Refinance, refinance
from engine.analysis.solver import Solution, solve
from engine.analysis.standing import Standing, standing
from engine.analysis.verdict import Verdict, judge
from engine.analysis.warnings import warnings
from engine.analysis.what_if import day_count_costs, extra_savings, rate_change_cost
from engine.basics.errors import ErrorCode, LoanError, MissingHistory
from engine.basics.money import cents
from engine.conventions.indexes import History, thirty_day_average
from engine.conventions.prime import PRIME
from engine.terms.changes import Charge, PaymentChange, PrincipalDue, RateAdd, Renewal
from engine.terms.events import Draw, Extra, IndexRate, Paid, RateChange, Skip
from engine.terms.loan import Loan

__all__ = [
    "PRIME",
    "Charge",
    "Comparison",
    "Cost",
    "Draw",
    "ErrorCode",
    "Extra",
    "History",
    "IndexRate",
    "Ledger",
    "Loan",
    "LoanError",
    "MissingHistory",
    "Paid",
    "PaymentChange",
    "Payoff",
    "PrincipalDue",
    "RateAdd",
    "RateChange",
    "Refinance",
    "Renewal",
    "Row",
    "Schedule",
    "Skip",
    "Solution",
    "Standing",
    "Verdict",
    "against_plan",
    "amortize",
    "apr",
    "cents",
    "compare",
    "cost",
    "cost_rate",
    "coverage",
    "day_count_costs",
    "extra_savings",
    "judge",
    "largest_loan",
    "on_time",
    "payoff",
    "rate_change_cost",
    "rate_moves",
    "refinance",
    "solve",
    "standing",
    "thirty_day_average",
    "tie_move",
    "tie_rate",
    "warnings",
]

__getattr__ = partial(aliases.attribute, __name__)
