"""Where a loan stands today, for the card beside the chart and the saved list."""

from bisect import bisect_left
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from calculator.loan.columns import charges_name, rate_varies
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import LoanError, Row, Schedule, payoff, standing
from engine.amortization.walk import amortize_lenient
from engine.analysis.standing import assumes_nothing_paid
from engine.basics import words
from engine.basics.money import ZERO, exact
from engine.terms.as_of import unpaid_through

_MOST_LINES = 5


class CardLine(NamedTuple):
    label: str
    value: str
    note: str = ""
    is_overdue: bool = False


class Card(NamedTuple):
    """`upcoming` is the index of the next payment's row, and `basis` what is taken for granted."""

    title: str
    lines: list[CardLine]
    upcoming: int | None = None
    basis: str = ""


_NO_CARD = Card("", [])


@exact
def _due(row: Row) -> Decimal:
    """What a row asks for, with its charges. An extra is voluntary, unless it is all there is."""
    return row.received - row.extra - row.premium or row.received


def as_it_stands(schedule: Schedule, on: date) -> Schedule:
    """The schedule whose rows through a day are what `standing` counts. Raises LoanError."""
    if assumes_nothing_paid(schedule, on):
        return amortize_lenient(unpaid_through(schedule.loan, on))
    return schedule


def latest_known(schedule: Schedule, today: date) -> tuple[Schedule, date]:
    """Today, or the end of the history if the arrears since then are too long to calculate."""
    try:
        return as_it_stands(schedule, today), today
    except LoanError:
        return schedule, schedule.loan.as_paid_through or today


def has_matured(schedule: Schedule, on: date) -> bool:
    """Whether a schedule from `as_it_stands` is at or past its maturity on a day, and unpaid."""
    return schedule.is_overdue and on >= schedule.periods.paid[-1]


def matured_sentence(schedule: Schedule) -> str:
    return (
        f"The loan matured on {words.day(schedule.loan.last_due_date)} and was not paid off. "
        "The whole balance is due, and interest keeps accruing."
    )


@exact
def card(schedule: Schedule, today: date) -> Card:
    """It has no lines until the day after the loan starts, or once the loan is repaid."""
    current, on = latest_known(schedule, today)
    if schedule.loan.start < on < current.rows[-1].date:
        title = f"Today, {words.day(on)}" if on == today else f"On {words.day(on)}"
        return _card_while_owed(schedule, current, on, title)
    return _NO_CARD


def _figure(schedule: Schedule, label: str, value: Decimal, note: str = "") -> CardLine:
    return CardLine(label, formatting.money(value, schedule.loan.currency), note)


def _card_while_owed(schedule: Schedule, current: Schedule, on: date, title: str) -> Card:
    loan, now, line = schedule.loan, standing(current, on), partial(_figure, schedule)
    lines = [line("Balance", now.balance)]
    if now.past_due:
        lines.append(line("Past due", now.past_due)._replace(is_overdue=True))
    if now.late_charges > 0:
        lines.append(line(charges_name(loan), now.late_charges))
    premium = payoff(current, on).premium if loan.premium else ZERO
    lines.append(line("To pay it off", now.total + premium, "with premium" if premium else ""))
    rate = f"at {formatting.percent(now.rate)}" if rate_varies(schedule) else ""
    lines.append(line("Interest a day", now.per_diem, rate))
    if has_matured(current, on):
        return Card(title, lines, basis=_basis(schedule, on))

    if_room = []
    if loan.commitment:
        if_room.append(line("Unused commitment", max(loan.commitment - now.balance, ZERO)))
    if_room.append(line(f"Interest paid in {on.year}", _interest_this_year(current, on)))
    room = max(_MOST_LINES - 1 - len(lines), 0)
    due = now.next_payment or current.rows[-1]
    lines += [*if_room[:room], line("Next payment", _due(due), words.day(due.date))]
    return Card(title, lines, _place(schedule, due), _basis(schedule, on))


def _place(schedule: Schedule, due: Row) -> int | None:
    """The index of the schedule's own row for a payment, if that is still to come."""
    first = bisect_left(schedule.rows, due.date, key=lambda row: row.date)
    places = range(first, len(schedule.rows))
    found = next((index for index in places if schedule.rows[index].number == due.number), None)
    return None if schedule.is_overdue and found == len(schedule.rows) - 1 else found


def _interest_this_year(schedule: Schedule, today: date) -> Decimal:
    first = today.replace(month=1, day=1)
    return sum((row.interest for row in schedule.rows if first <= row.date <= today), ZERO)


def _basis(schedule: Schedule, on: date) -> str:
    through = schedule.loan.as_paid_through
    if not through:
        return "If every payment was on time."
    if assumes_nothing_paid(schedule, on):
        return f"If nothing was paid after {words.day(through)}."
    if any(through < row.date <= on and row.received for row in schedule.rows):
        return f"If every payment after {words.day(through)} was on time."
    return f"From payments through {words.day(through)}."


def in_brief(schedule: Schedule, today: date) -> list[Figure]:
    """The payment, the balance today, anything past due, the maturity, and an earlier payoff."""
    loan, rows, now = schedule.loan, schedule.rows, standing(*latest_known(schedule, today))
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
