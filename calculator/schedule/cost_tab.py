"""The Cost tab: the APR and totals, the day counts, and what extras and rate changes do."""

from typing import NamedTuple, TypedDict

from calculator.loan import changes, labels, prepaying, rate_moves, summary
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import Schedule, apr, day_count_costs, standing
from engine.analysis.what_if import DayCountCost
from engine.conventions.daycount import DAY_COUNTS, DayCount


class DayCountRow(NamedTuple):
    convention: DayCount
    cost: DayCountCost


class Results(TypedDict):
    """The context of schedule/cost/_results.html."""

    figures: list[Figure]
    totals: list[Figure]
    savings: str
    net_of_premium: str
    effects: list[str]
    moves: rate_moves.WhatIf | None
    rate_is_limited: bool
    day_count: str
    other_day_count: str
    day_counts: list[DayCountRow]
    equivalent: DayCountCost


def results(schedule: Schedule) -> Results:
    loan, costs = schedule.loan, day_count_costs(schedule)
    other = "actual/365" if loan.day_count == "actual/360" else "actual/360"
    basis = "yearly rate, including any fees"
    if loan.as_paid_through:
        basis = "based on the note’s scheduled payments"
    elif schedule.resets:
        basis = "including any fees, at the schedule’s rates"
    leading = [summary.total_cost(schedule), Figure("APR", formatting.rate(apr(schedule)), basis)]
    funded = loan.start if loan.principal else loan.draws[0].date
    per_diem = formatting.money(standing(schedule, funded).per_diem, loan.currency)
    effects = changes.new_rates_sentence(schedule), changes.skips_sentence(schedule)
    net = prepaying.net_of_premium(schedule)
    limits = loan.floor, loan.index_floor, loan.ceiling
    return {
        "figures": leading,
        "totals": [
            *summary.totals(schedule, without=("paid", "apr", "cost")),
            Figure("Interest a day", per_diem, "at first"),
        ],
        "savings": changes.savings_sentence(schedule),
        "net_of_premium": net and f"{net} {prepaying.REQUIRED_PRINCIPAL}",
        "effects": list(filter(None, effects)),
        "moves": rate_moves.what_if(schedule),
        "rate_is_limited": bool(loan.reset_cap) or any(limit is not None for limit in limits),
        "day_count": labels.DAY_COUNT[loan.day_count],
        "other_day_count": labels.DAY_COUNT[other],
        "day_counts": [DayCountRow(DAY_COUNTS[cost.day_count], cost) for cost in costs],
        "equivalent": next(cost for cost in costs if cost.day_count == other),
    }
