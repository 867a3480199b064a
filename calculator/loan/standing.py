"""Where a loan stands today, for the card beside the chart and the saved list."""

from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from calculator.loan.columns import rate_varies
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import Row, Schedule, cents, standing
from engine.analysis.payoff import step_down_premium
from engine.basics import words
from engine.basics.money import ZERO, exact

_MOST_LINES = 5


class Card(NamedTuple):
    """`upcoming` is the index of the next payment's row, and `basis` what is taken for granted."""

    title: str
    lines: list[Figure]
    upcoming: int | None = None
    basis: str = ""


@exact
def _due(row: Row) -> Decimal:
    """What a row asks for, with its charges. An extra is voluntary, unless it is all there is."""
    return row.received - row.extra or row.extra


def left_unpaid(schedule: Schedule) -> date | None:
    """The end of a history that runs past maturity and leaves something owing."""
    through = schedule.loan.as_paid_through
    overdue = through and schedule.periods.paid[-1] <= through < schedule.rows[-1].date
    return through if overdue else None


@exact
def card(schedule: Schedule, today: date) -> Card:
    on, title = today, f"Today, {words.day(today)}"
    if (through := left_unpaid(schedule)) and through < today:
        on, title = through, f"Unpaid on {words.day(through)}"
    if schedule.loan.start <= on < schedule.rows[-1].date:
        return _card_while_owed(schedule, on, title)
    return _card_before_or_after(schedule, on)


def _figure(schedule: Schedule, label: str, value: Decimal, note: str = "") -> Figure:
    return Figure(label, formatting.money(value, schedule.loan.currency), note)


def _card_before_or_after(schedule: Schedule, on: date) -> Card:
    loan, last, line = schedule.loan, schedule.rows[-1], partial(_figure, schedule)
    first = next((row for row in schedule.payments if row.received), last)
    funded = loan.start if loan.principal else loan.draws[0].date
    lines = [
        line("Interest a day", standing(schedule, funded).per_diem, "at first"),
        line("First payment", _due(first), words.day(first.date)),
        line("Last payment", last.received, words.day(last.date)),
    ]
    if on < loan.start:
        return Card(f"Starts {words.day(loan.start)}", lines)
    return Card(f"Ended {words.day(last.date)}", lines, basis=_basis(schedule, last.date))


def _card_while_owed(schedule: Schedule, on: date, title: str) -> Card:
    loan, now, line = schedule.loan, standing(schedule, on), partial(_figure, schedule)
    lines = [line("Balance", now.balance)]
    if now.past_due:
        lines.append(line("Past due", now.past_due))
    if now.late_charges:
        lines.append(line("Late charges", now.late_charges))
    premium = cents(step_down_premium(loan, now.balance, on))
    lines.append(line("To pay it off", now.total + premium, "with premium" if premium else ""))
    rate = f"at {formatting.percent(now.rate)}" if rate_varies(schedule) else ""
    lines.append(line("Interest a day", now.per_diem, rate))

    if_room = []
    if loan.commitment:
        if_room.append(line("Unused commitment", max(loan.commitment - now.balance, ZERO)))
    if_room.append(line(f"Interest paid in {on.year}", _interest_this_year(schedule, on)))
    room = max(_MOST_LINES - 1 - len(lines), 0)
    due = now.next_payment or schedule.rows[-1]
    lines += [*if_room[:room], line("Next payment", _due(due), words.day(due.date))]
    return Card(title, lines, schedule.rows.index(due), _basis(schedule, on))


def _interest_this_year(schedule: Schedule, today: date) -> Decimal:
    first = today.replace(month=1, day=1)
    return sum((row.interest for row in schedule.rows if first <= row.date <= today), ZERO)


def _basis(schedule: Schedule, on: date) -> str:
    through = schedule.loan.as_paid_through
    if not through:
        return "If every payment was made on its date."
    if any(through < row.date <= on and row.received for row in schedule.rows):
        return f"If all that was due after {words.day(through)} was paid on time."
    return f"From payments through {words.day(through)}."


def in_brief(schedule: Schedule, today: date) -> list[Figure]:
    """The payment, the balance today, anything past due, the maturity, and an earlier payoff."""
    loan, rows, now = schedule.loan, schedule.rows, standing(schedule, today)
    # While a loan is being paid, its payment is the next installment, or the one before the last.
    number = now.next_payment.number if now.next_payment and rows[0].date <= today else None
    following = number and schedule.amounts_due.get(min(number, len(schedule.amounts_due) - 1))

    def money(value: Decimal) -> str:
        return formatting.money(value, loan.currency)

    figures = [
        Figure("Payment", money(following or schedule.payment)),
        Figure("Balance today", money(now.balance) if loan.start <= today else "Not started"),
    ]
    if now.past_due:
        figures.append(Figure("Past due", money(now.past_due)))
    figures.append(Figure("Maturity", words.day(loan.last_due_date)))
    if rows[-1].date < min(loan.last_due_date, schedule.periods.paid[-1]):
        label = "Repaid" if rows[-1].date <= today else "To be repaid"
        figures.append(Figure(label, words.day(rows[-1].date)))
    return figures
