"""A company's debt on a day, in a part for each currency, and what a reader must know of it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from calculator.my_loans.company import Company, Holding
from calculator.rates import held
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import Loan, Row, Schedule
from engine.basics import words
from engine.books.debt import Debt, Flows, Status, added
from engine.books.debt_schedule import Totals, debt_schedule
from engine.conventions.frequency import month_index
from engine.conventions.indexes import INDEXES

_MOST_NAMES = 4


class Item(NamedTuple):
    holding: Holding
    debt: Debt

    @property
    def contract(self) -> Schedule:
        """The schedule as the loan stood on the report's day. Nothing later changes it."""
        return self.debt.contract or self.debt.schedule

    @property
    def maturity(self) -> date:
        return self.debt.maturity or self.debt.loan.last_due_date

    @property
    def has_matured(self) -> bool:
        """Whether the loan is past its maturity and unpaid."""
        return self.contract.is_overdue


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


def recorded_rows(schedule: Schedule) -> Sequence[Row]:
    """The last row of a loan that matured unpaid is only what would clear it."""
    return schedule.rows[:-1] if schedule.is_overdue else schedule.rows


def repaid_early_on(item: Item, on: date) -> date | None:
    """The day, after `on` and before the maturity, on which extra principal repays a loan."""
    schedule = item.debt.schedule
    last = schedule.rows[-1].date
    is_early = on < last < min(item.maturity, schedule.periods.paid[-1])
    return last if is_early and any(row.extra for row in schedule.rows) else None


def why_outside(item: Item) -> str:
    debt = item.debt
    if _is_before_statement(item):
        return f"has no figures before its statement of {words.day(debt.loan.start)}"
    if debt.status is Status.NOT_STARTED:
        return f"starts on {words.day(debt.loan.start)}"
    return f"was repaid on {words.day(item.contract.rows[-1].date)}"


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
        yield f"No payments are recorded for {which}, so each is assumed to be made when due."
    if behind := [item for item in items if _history_stops(item.debt, on)]:
        yield (
            f"The payments recorded for {names(behind)} stop before {words.day(on)}. Later ones "
            "are assumed to be made when due, with anything past due added to the first."
        )
    yield from _assumed_indexes(items)
    if matured := [item for item in items if item.has_matured]:
        yield (
            f"Past maturity and unpaid: {names(matured)}. The whole balance is current and accrues "
            "interest until a payment or a renewal is entered."
        )
    yield from _later_events(items, on)
    if outside := [item for item in report.outside if not _is_before_statement(item)]:
        yield f"Not included (repaid in an earlier year, or not started): {names(outside)}."
    indexes = sorted({item.debt.loan.index or "" for item in items} - {""})
    yield from dict.fromkeys(filter(None, (held.describe(index).notice for index in indexes)))


def unknown_balances(report: Report) -> str:
    """A warning, if some loans are known only from statements of a later date."""
    if unknown := [item for item in report.outside if _is_before_statement(item)]:
        return (
            f"The totals leave out {names(unknown)}: what was owed on {words.day(report.on)} "
            "cannot be found from a later statement. Start from an earlier statement or the note."
        )
    return ""


def cautions(report: Report) -> list[str]:
    """What a file says at its head, because its totals lack some loan."""
    return [text for text in (*omissions(report), unknown_balances(report)) if text]


def _is_before_statement(item: Item) -> bool:
    return item.debt.status is Status.NOT_STARTED and item.debt.loan.began_earlier


def statement_note(part: Part) -> str:
    """For a table with opening balances, if some are only those of later statements."""
    opened = [item for item in part.items if item.debt.loan.began_earlier]
    if in_the_year := [item for item in opened if item.debt.loan.start > part.since]:
        return (
            f"For {names(in_the_year)}, a later statement’s balance is used as the balance on "
            f"{words.day(part.since)}. Interest and payments before the statement are left out."
        )
    return ""


def _later_events(items: list[Item], on: date) -> Iterator[str]:
    """What is entered for after the day, and so is in none of its figures."""
    day = words.day(on)
    if extras := [item for item in items if _has_later_extras(item.debt, on)]:
        yield (
            f"Extra payments after {day} on {names(extras)} are not in the current portion, the "
            "maturities or the chart. If a note requires one, enter it under Required principal."
        )
    early = [(item, last) for item in items if (last := repaid_early_on(item, on))]
    for item, last in early[:_MOST_NAMES]:
        yield (
            f"{names([item])} matures on {words.day(item.maturity)}. With its extra payments, it "
            f"is repaid on {words.day(last)}."
        )
    if renewed := [item for item in items if item.debt.loan.last_due_date != item.maturity]:
        yield (
            f"Renewals after {day} are left out for {names(renewed)}. One signed before the "
            "statements are issued may allow the debt to be shown as long-term (ASC 470-10-45-14)."
        )
    if draws := [item for item in items if any(d.date > on for d in item.debt.loan.draws)]:
        yield f"Draws after {day} on {names(draws)} are in none of the figures."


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
        after = "follows the forecast given" if has_forecast else "is assumed to stay the same"
        yield f"For {names(some)}, {label} is known through {words.day(through)}, and then {after}."


def _history_stops(debt: Debt, on: date) -> bool:
    through = debt.loan.as_paid_through
    if not through or debt.schedule.is_overdue:
        return False
    return any(through < row.date <= on for row in debt.schedule.payments)


def _has_later_extras(debt: Debt, on: date) -> bool:
    return bool(debt.loan.extras) and any(row.extra and row.date > on for row in debt.schedule.rows)
