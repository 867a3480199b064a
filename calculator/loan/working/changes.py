"""What a change of terms, or a premium, does to a row."""

from datetime import date

from calculator.text import formatting
from engine import Loan, PaymentChange, Row, Schedule
from engine.amortization.amendments import amendments
from engine.amortization.periods import interest_only_count
from engine.amortization.premium import free_amount, loan_year, premium_on, premium_percent
from engine.basics import words
from engine.basics.money import ZERO
from engine.basics.words import amount


def added_points(loan: Loan, start: date, end: date) -> str:
    """A line for each addition to the rate that is in force from `start` up to `end`."""
    lines = []
    for add in loan.rate_adds:
        if add.date < end and start < (add.until or date.max):
            way = "off" if add.points < 0 else "on top of"
            until = f" up to {words.day(add.until)}" if add.until else ""
            rate = formatting.percent(loan.note_rate_on(max(add.date, start)))
            lines.append(
                f"{words.plural(abs(add.points), 'point')} {way} the note’s {rate}, "
                f"from {words.day(add.date)}{until}"
            )
    return "\n".join(lines)


def amendment_steps(schedule: Schedule, row: Row) -> dict[str, str]:
    """The renewal, new payment or required principal that comes with a row's installment."""
    loan, periods, steps = schedule.loan, schedule.periods, {}
    if not row.number:
        return {}
    placed = amendments(loan, periods, interest_only_count(loan, periods), schedule.skipped)
    if span := placed.spans.get(row.number):
        renewal = loan.renewals[span.renewals - 1]
        steps["Renewal"] = (
            f"the first payment under the renewal of {words.day(renewal.date)}, which runs to "
            f"{words.day(renewal.maturity)}"
        )
    if change := placed.payment_changes.get(row.number):
        steps["Payment change"] = f"from this installment on, {_new_payment(change)}"
    if required := placed.principal_due.get(row.number):
        steps["Required principal"] = (
            f"the note asks for {amount(required)} on top of this installment, with no premium"
        )
    return steps


def _new_payment(change: PaymentChange) -> str:
    if change.payment == "interest":
        return "only the interest is due"
    if change.payment == "resize":
        return "the payment is sized again on the balance"
    return f"the payment is {amount(change.payment)}" if change.payment else "nothing is due"


def premium(schedule: Schedule, index: int) -> str:
    """(80,000.00 − 50,000.00 free) × 5% = 1,500.00, in loan year 1"""
    loan, row, before = schedule.loan, schedule.rows[index], schedule.rows[:index]
    if not row.premium:
        return ""
    year, percent = loan_year(loan, row.date), formatting.percent(premium_percent(loan, row.date))
    # A payment of the payoff quote has its principal in `principal`, not in `extra`.
    amounts = (row.extra, row.extra + row.principal)
    fitting = (each for each in amounts if premium_on(loan, before, row.date, each) == row.premium)
    if not (prepaid := next(fitting, ZERO)):
        return f"{amount(row.premium)}: {percent} of the principal not yet due, in loan year {year}"
    base = amount(prepaid)
    if free := free_amount(loan, before, row.date):
        base = f"({base} − {amount(free)} free)"
    return f"{base} × {percent} = {amount(row.premium)}, in loan year {year}"
