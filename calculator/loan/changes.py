"""What extra payments, rate changes and skipped payments do to a loan, in sentences."""

from bisect import bisect_left
from dataclasses import replace
from datetime import date

from calculator.text import formatting
from engine import LoanError, Schedule, cents, extra_savings, rate_change_cost
from engine.amortization.walk import amortize_lenient
from engine.basics import words
from engine.basics.money import exact


@exact
def savings_sentence(schedule: Schedule) -> str:
    loan = schedule.loan
    if not (saved := extra_savings(schedule)):
        return ""
    if (through := loan.as_paid_through) and not saved.interest:
        return f"The payments made through {words.day(through)} replace the extras planned by then."
    verb = "save" if saved.interest >= 0 else "add"
    which = "extra payments still to come" if through else "extra payments"
    sentence = (
        f"The {which} {verb} {formatting.money(abs(saved.interest), loan.currency)} of interest"
    )
    recast = [e.date for e in loan.extras if e.recast and e.date > (through or date.min)]
    lower = _new_payment(schedule, recast[0]) if recast else ""
    if saved.premium:
        lower += (
            f" They cost {formatting.money(saved.premium, loan.currency)} in prepayment premiums."
        )
    if not saved.payments:
        return f"{sentence}. The loan ends on the same day.{lower}"
    years, months = divmod(saved.months, 12)
    spans = [words.plural(n, unit) for n, unit in ((years, "year"), (months, "month")) if n]
    return (
        f"{sentence} and end the loan {' and '.join(spans) or 'under a month'} sooner, "
        f"with {words.plural(saved.payments, 'payment')} fewer.{lower}"
    )


@exact
def new_rates_sentence(schedule: Schedule) -> str:
    """What the rate changes do to the interest, and the first payment that they size again."""
    loan, added = schedule.loan, rate_change_cost(schedule)
    if added is None:
        return ""
    verb = "add" if added >= 0 else "save"
    changes_do = f"changes {verb}" if len(loan.rate_changes) > 1 else f"change {verb}s"
    interest = formatting.money(abs(added), loan.currency)
    resets = [change.date for change in loan.rate_changes if not change.keep]
    resized = _new_payment(schedule, resets[0]) if resets else ""
    return f"The rate {changes_do} {interest} of interest.{resized}"


@exact
def skips_sentence(schedule: Schedule) -> str:
    loan, count = schedule.loan, sum(n in schedule.amounts_due for n in schedule.skipped)
    if not count:
        return ""
    try:
        plain = amortize_lenient(replace(loan, skips=()))
    except LoanError:
        return ""
    added = cents(schedule.total_interest) - cents(plain.total_interest)
    return (
        f"Skipping {words.plural(count, 'payment')} {'adds' if added >= 0 else 'saves'} "
        f"{formatting.money(abs(added), loan.currency)} of interest."
    )


def _new_payment(schedule: Schedule, changed: date) -> str:
    """The first installment that is sized after a day, unless it is the loan's last."""
    loan, due = schedule.loan, schedule.amounts_due
    number = max(bisect_left(schedule.periods.bounds, changed), loan.interest_only) + 1
    while number in schedule.skipped:
        number += 1
    if number >= len(due):
        return ""
    payment, day = formatting.money(due[number], loan.currency), schedule.periods.paid[number - 1]
    return f" The payment becomes {payment} on {words.day(day)}."
