"""Why the offers' costs differ: a table for any number of offers, and bars for two."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from calculator.compare import horizon
from calculator.documents.table import Column, Difference, Table, TableRow, with_total
from calculator.loan import labels
from calculator.text import formatting
from engine import Loan, Verdict
from engine.analysis.verdict import Cause

Causes = Mapping[Cause, Decimal]

_LABELS: dict[Cause, str] = {
    "start": "Start and first payment dates",
    "day_count": "Day count",
    "rate": "Rate",
    "repayment": "Slower or faster repayment",
    "amount": "Amount borrowed",
    "extras": "Extra payments",
    "fees": "Fees and points",
    "premium": "Prepayment penalty",
    "other": "Other terms",
}
# For a cause that adds to the cost of every offer, and for one that takes from it.
_ONE_WAY: dict[Cause, tuple[str, str]] = {
    "rate": ("Higher rate", "Lower rate"),
    "repayment": ("Slower repayment", "Faster repayment"),
    "amount": ("Larger loan", "Smaller loan"),
}


class Bar(NamedTuple):
    """`left` and `width` are percents of the room for bars."""

    label: str
    amount: Decimal
    left: str
    width: str


class Bars(NamedTuple):
    """The causes of one offer's gap to the best, the largest addition first."""

    name: str
    title_ending: str
    bars: list[Bar]
    zero: str
    total_label: str
    total: Decimal


def _label(cause: Cause, amounts: Sequence[Decimal]) -> str:
    signs = {amount > 0 for amount in amounts if amount}
    if cause not in _ONE_WAY or len(signs) != 1:
        return _LABELS[cause]
    adds, takes = _ONE_WAY[cause]
    return adds if signs.pop() else takes


def gap_label(verdict: Verdict, names: Sequence[str]) -> str:
    return "More than the cheapest" if verdict.in_money else f"Against {names[verdict.best]}"


def table(
    verdict: Verdict, names: Sequence[str], causes: Sequence[Causes], columns: list[Column]
) -> Table:
    rows = [
        TableRow([_label(cause, amounts), *map(Difference, amounts)])
        for cause in _LABELS
        if any(amounts := [each[cause] for each in causes])
    ]
    differences = (Difference(verdict.difference(place)) for place in range(len(names)))
    rows = with_total(rows, [gap_label(verdict, names), *differences])
    note = (
        f"Starting from {names[verdict.best]}, one thing is changed at a time, in this "
        "order, until it becomes the other offer."
    )
    intro = _largest(verdict, names, causes)
    return Table("causes", "Why they differ", columns, rows, intro=intro, note=note)


def _largest(verdict: Verdict, names: Sequence[str], causes: Sequence[Causes]) -> str:
    """The largest cause of the gap to the runner-up, where that gap is the verdict."""
    second = verdict.ranking[1]
    if not verdict.in_money or not verdict.difference(second):
        return ""
    parts, loan = causes[second], verdict.offers[second].schedule.loan
    cause = max(parts, key=lambda name: parts[name])
    is_most = 2 * parts[cause] > sum(amount for amount in parts.values() if amount > 0)
    what = _label(cause, [parts[cause]]).lower()
    if cause == "day_count":
        what = f"{labels.DAY_COUNT[loan.day_count]} {what}"
    return (
        f"{'Most' if is_most else 'The largest part'} of the gap comes from {names[second]}’s "
        f"{what}: {formatting.money(parts[cause], loan.currency)}."
    )


def bars(verdict: Verdict, names: Sequence[str], causes: Sequence[Causes]) -> Bars | None:
    """None unless there are two offers, and something sets their costs apart."""
    second = verdict.ranking[1]
    parts = {cause: amount for cause, amount in causes[second].items() if amount}
    if len(names) != 2 or not parts:
        return None
    best, other = (verdict.offers[place].schedule.loan for place in verdict.ranking)
    ends = [0.0, *map(float, parts.values())]
    low, high = min(ends), max(ends)

    def share(amount: float) -> str:
        return f"{amount / (high - low):.1%}"

    found = [
        Bar(
            _bar_label(cause, amount, best, other),
            amount,
            left=share(min(float(amount), 0) - low),
            width=share(abs(float(amount))),
        )
        for cause, amount in sorted(parts.items(), key=lambda part: part[1], reverse=True)
    ]
    gap = verdict.difference(second)
    ending = " costs more" if verdict.in_money and gap else "’s total differs"
    return Bars(names[second], ending, found, share(-low), f"Total{horizon.until(verdict)}", gap)


def _bar_label(cause: Cause, amount: Decimal, best: Loan, other: Loan) -> str:
    if cause == "day_count" and best.day_count != other.day_count:
        return f"{labels.DAY_COUNT[other.day_count]} against {labels.DAY_COUNT[best.day_count]}"
    return _label(cause, [amount])
