"""When a floating rate leaves the payment as it was, as conditions for a formula."""

from bisect import bisect_left
from datetime import date

from calculator.exports.workbook.layout import Layout
from engine import Loan
from engine.amortization.timeline import Timeline, timeline
from engine.conventions.frequency import add_months, whole_months


def resizes(loan: Loan, line: Timeline) -> frozenset[int]:
    """The payments that are sized again, without those that a written payment outlasts."""
    if not loan.payment:
        return line.resizes
    first = min(line.resizes - line.spare_written, default=None)
    return frozenset(number for number in line.resizes if first and number >= first)


def conditions(layout: Layout) -> dict[int, str]:
    """By payment number, the formula that is true while the payment before it stays.

    At another margin, a reset that now leaves the rate at its floor may move it.
    """
    loan = layout.loan
    if not loan.index or loan.reprice == "keep" or loan.payment_method == "fixed_principal":
        return {}
    always = timeline(loan.unchecked(reprice="keep"), layout.periods).resizes
    if loan.reprice == "resize" and loan.reset == "daily":
        return {
            number: layout.rates.stays(own[0], own[-1])
            for number, own in _resets(layout).items()
            if number not in always
        }
    if not loan.payment:
        return {}
    # A written payment lasts until the rate first moves, or something else sizes it.
    first = min(always, default=len(layout.periods.due) + 1)
    found = _anniversaries(layout) if loan.reprice == "annual" else _resets_so_far(layout)
    return {number: formula for number, formula in found.items() if number < first}


def _number(layout: Layout, day: date) -> int:
    """The first amortizing period that starts on or after a day."""
    return max(bisect_left(layout.periods.bounds, day), layout.interest_only) + 1


def _resets(layout: Layout) -> dict[int, list[int]]:
    """By payment number, the indexes of the resets that bear on it."""
    found: dict[int, list[int]] = {}
    for index, reset in enumerate(layout.loan.resets):
        if reset.date > layout.loan.start:
            found.setdefault(_number(layout, reset.date), []).append(index)
    return found


def _resets_so_far(layout: Layout) -> dict[int, str]:
    first = int(layout.loan.floats_from_start)
    return {number: layout.rates.stays(first, own[-1]) for number, own in _resets(layout).items()}


def _anniversaries(layout: Layout) -> dict[int, str]:
    loan, found = layout.loan, {}
    cells = [layout.rates.cell(loan.start)]
    for year in range(1, whole_months(loan.start, loan.last_due_date) // 12 + 1):
        day = add_months(loan.start, 12 * year)
        cells.append(layout.rates.cell(day))
        listed = ",".join(dict.fromkeys(cells))
        found[_number(layout, day)] = f"MAX({listed})=MIN({listed})"
    return found
