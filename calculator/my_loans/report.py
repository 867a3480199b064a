"""A company's debt on a day, in a part for each currency, and what a reader must know of it."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from calculator.my_loans.company import Company, Holding
from calculator.rates import held
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import Loan
from engine.basics import words
from engine.books.debt import Debt, Flows, Status, added
from engine.books.debt_schedule import Totals, debt_schedule
from engine.conventions.frequency import month_index
from engine.conventions.indexes import INDEXES

_MOST_NAMES = 4


class Item(NamedTuple):
    holding: Holding
    debt: Debt


class Part(NamedTuple):
    """The loans in one currency. `label` tells it from other parts, and is blank if it is alone."""

    on: date
    since: date
    label: str
    items: list[Item]
    totals: Totals

    @property
    def open(self) -> list[Item]:
        return [item for item in self.items if item.debt.is_open]

    @property
    def period(self) -> str:
        whole = month_index(self.on + timedelta(1)) - month_index(self.since) == 13
        start = "year ended" if whole else f"{words.day(self.since + timedelta(1))} to"
        return f"{start} {words.day(self.on)}"

    @property
    def headline(self) -> list[Figure]:
        totals = self.totals
        shown = {
            "Total debt": (totals.closing.balance, f"on {words.plural(len(self.open), 'loan')}"),
            "Current portion": (totals.closing.current_portion, "principal due within a year"),
            "Interest expense": (totals.year.interest_expense, self.period),
            "Payments due": (added(Flows, totals.coming).paid, "in the next twelve months"),
        }
        return [
            Figure(label, formatting.money(amount, totals.currency), note)
            for label, (amount, note) in shown.items()
        ]


class Report(NamedTuple):
    """`outside` has the loans that start after the day, or were repaid before its fiscal year."""

    company: Company
    on: date
    since: date
    parts: list[Part]
    outside: list[Item]

    @property
    def title(self) -> str:
        return f"{self.company.name}: debt schedule" if self.company.name else "Debt schedule"

    @property
    def items(self) -> list[Item]:
        return [item for part in self.parts for item in part.items]


def build(company: Company, on: date) -> Report:
    holdings = sorted(company.holdings, key=lambda holding: holding.schedule.loan.start)
    found = debt_schedule((h.schedule for h in holdings), on, company.year_end_month)
    inside, outside = defaultdict(list), []
    for item in map(Item, holdings, found.debts):
        if item.debt.in_the_year:
            inside[item.debt.loan.currency].append(item)
        else:
            outside.append(item)
    parts = [
        Part(on, found.since, totals.currency if len(inside) > 1 else "", items, totals)
        for totals in found.totals
        if (items := inside.get(totals.currency))
    ]
    parts.sort(key=lambda part: -len(part.items))
    return Report(company, on, found.since, parts, outside)


def why_outside(debt: Debt) -> str:
    if debt.status is Status.NOT_STARTED:
        return f"starts on {words.day(debt.loan.start)}"
    return f"was repaid on {words.day(debt.schedule.rows[-1].date)}"


def with_newer_rates(report: Report) -> list[Item]:
    """The loans whose figures would change with the index values held since they were saved."""
    return [
        item for item in report.items if item.holding.key and _is_behind(item.debt.loan, report.on)
    ]


def _is_behind(loan: Loan, on: date) -> bool:
    history, through = loan.history, loan.index_through
    if not history or not through or through >= min(on, loan.last_due_date):
        return False
    own = loan.index_rates[0].date if loan.index_rates else date.max
    return through < history.dates[-1] and any(through < day < own for day in history.dates)


def names(items: list[Item]) -> str:
    found = [words.quoted(item.holding.name) for item in items[:_MOST_NAMES]]
    if more := len(items) - len(found):
        found.append(f"{more} more")
    return " and ".join(filter(None, [", ".join(found[:-1]), found[-1]]))


def omissions(report: Report) -> list[str]:
    return [
        f"“{loan.name}” cannot be calculated, so the totals leave it out. {loan.reason}"
        for loan in report.company.broken
    ]


def assumptions(report: Report) -> Iterator[str]:
    """Where the figures rest on something other than recorded facts."""
    on, items = report.on, report.items
    if len(report.parts) > 1:
        yield "Each currency has its own tables and totals. Nothing is converted."
    if planned := [item for item in items if not item.debt.loan.as_paid_through]:
        which = "any loan" if len(planned) == len(items) else names(planned)
        yield f"No payments are recorded for {which}, so each is taken as made on its due date."
    if behind := [item for item in items if _history_stops(item.debt, on)]:
        yield (
            f"The payments recorded for {names(behind)} stop before {words.day(on)}. Later ones "
            "are taken as made on their due dates, and anything past due with the first of them."
        )
    yield from _assumed_indexes(items)
    if extras := [item for item in items if _plans_extras(item.debt, on)]:
        yield (
            f"The extra payments planned on {names(extras)} count as principal due. For the "
            "amounts that the notes require, remove them."
        )
    if draws := [item for item in items if any(day > on for day, _ in item.debt.loan.draws)]:
        yield (
            f"The later draws on {names(draws)} are in the chart and the payments due, and not in "
            "the balances or the maturities."
        )
    if report.outside:
        yield f"Left out, as repaid in an earlier year or not yet begun: {names(report.outside)}."
    indexes = sorted({item.debt.loan.index or "" for item in items} - {""})
    yield from dict.fromkeys(filter(None, (held.describe(index).notice for index in indexes)))


def _assumed_indexes(items: list[Item]) -> Iterator[str]:
    """A sentence for each group of floating loans that rest on the same assumption."""
    floating = defaultdict(list)
    for item in items:
        loan = item.debt.loan
        through = loan.index_known_through
        if loan.index and through and through < item.debt.schedule.rows[-1].date:
            has_forecast = bool(loan.index_rates and loan.index_rates[-1].date > through)
            floating[loan.index, through, has_forecast].append(item)
    for (index, through, has_forecast), some in floating.items():
        label = INDEXES[index].label
        after = "follows the forecast given" if has_forecast else "is taken to stay where it was"
        yield f"For {names(some)}, {label} is known through {words.day(through)}, and then {after}."


def _history_stops(debt: Debt, on: date) -> bool:
    through = debt.loan.as_paid_through
    return bool(through and any(through < row.date <= on for row in debt.schedule.payments))


def _plans_extras(debt: Debt, on: date) -> bool:
    schedule = debt.schedule
    return bool(debt.loan.extras) and any(
        row.extra and row.date > on and not schedule.is_made(row) for row in schedule.rows
    )
