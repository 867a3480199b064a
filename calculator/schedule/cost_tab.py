"""The Cost tab: the APR and totals, the day counts, and what extras and rate changes do."""

from typing import Any

from calculator.loan import changes, labels, rate_moves, summary
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import Schedule, apr, day_count_costs
from engine.conventions.daycount import DAY_COUNTS


def results(schedule: Schedule) -> dict[str, Any]:
    """The context of cost/_results.html."""
    loan, costs = schedule.loan, day_count_costs(schedule)
    other = "actual/365" if loan.day_count == "actual/360" else "actual/360"
    basis = "yearly rate with any fees"
    if loan.as_paid_through:
        basis = "on the note’s payments, not those made"
    elif schedule.resets:
        basis = "with any fees, at the schedule’s rates"
    leading = [Figure("APR", formatting.rate(apr(schedule)), basis), summary.total_cost(schedule)]
    shown = {"Total of payments", *(figure.label for figure in leading)}
    effects = changes.new_rates_sentence(schedule), changes.skips_sentence(schedule)
    return {
        "figures": leading,
        "totals": [figure for figure in summary.totals(schedule) if figure.label not in shown],
        "savings": changes.savings_sentence(schedule),
        "effects": list(filter(None, effects)),
        "moves": rate_moves.what_if(schedule),
        "day_count": labels.DAY_COUNT[loan.day_count],
        "day_counts": [(DAY_COUNTS[c.day_count], c) for c in costs],
        "equivalent": next(c for c in costs if c.day_count == other),
    }
