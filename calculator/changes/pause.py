"""“Payments were paused or reduced”: other payments for a time, and what follows them."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from django.http import QueryDict

from calculator.changes import installments
from calculator.changes.question import Question, amount_field, day_field
from calculator.text.fields import Choice
from engine import Loan, LoanError, Skip
from engine.amortization.periods import skipped, term_periods
from engine.amortization.walk import payment_in_force
from engine.basics import words
from engine.basics.money import ZERO
from engine.terms.changes import NewPayment


class Pause(NamedTuple):
    """The installments due from `since` through `until` ask for `payment`."""

    since: date
    until: date
    payment: NewPayment
    sized_again: bool = False


def paused(loan: Loan, pause: Pause) -> Loan:
    numbers = _numbers(loan, pause)
    periods = term_periods(loan)
    skipped_already = skipped(loan, periods, strict=False)
    asking = [number for number in numbers if number not in skipped_already]
    # Each has its own change, or a new rate would size the payment again and end the pause.
    payments: dict[int, NewPayment] = dict.fromkeys(asking, pause.payment)
    payments |= {numbers.stop: "resize"} if pause.sized_again else _as_before(loan, numbers)
    changed = installments.with_payments(loan, payments, pause.since)
    if loan.payment_method == "fixed_principal" and pause.payment == ZERO and asking:
        # An amount is only its principal part, so the interest needs a skip.
        first, last = periods.due[asking[0] - 1], periods.due[asking[-1] - 1]
        return replace(changed, skips=(*loan.skips, Skip(first, last if last > first else None)))
    return changed


def _numbers(loan: Loan, pause: Pause) -> range:
    """The last installment is never paused."""
    if pause.until < pause.since:
        raise LoanError("until", f"This cannot come before the first ({words.day(pause.since)}).")
    periods = term_periods(loan)
    last = words.day(periods.due[-1])
    if pause.until >= periods.due[-1]:
        raise LoanError(
            "until",
            f"The last payment, on {last}, cannot be deferred here. End the pause before it, or "
            "first enter the new maturity under “The loan was renewed or changed”.",
        )
    first = min(bisect_left(dates, pause.since) for dates in (periods.due, periods.paid)) + 1
    numbers = range(first, bisect_right(periods.due, pause.until) + 1)
    if not numbers:
        nearest = min(periods.due, key=lambda due: abs(due - pause.since))
        raise LoanError(
            "since",
            f"No payment is due between those dates. The nearest is on {words.day(nearest)}.",
        )
    if pause.since < loan.start:
        raise LoanError("since", f"The loan starts later, on {words.day(loan.start)}.")
    return numbers


def _as_before(loan: Loan, numbers: range) -> dict[int, NewPayment]:
    """The payment from before the pause, unless the note itself has moved on to another."""
    due, after = term_periods(loan).due, numbers.stop
    amortizing = installments.first_amortizing(loan)
    days = [event.date for event in loan.payment_changes] + [each.date for each in loan.renewals]
    moved_on = numbers.start < amortizing or any(
        due[numbers.start - 1] <= day <= due[after - 1] for day in days
    )
    payment = payment_in_force(loan, after if moved_on else numbers.start)
    if payment != "interest" or after >= amortizing:
        return {after: payment}
    # A new sizing gives the note back its own interest-only payments, and then this amount.
    payments: dict[int, NewPayment] = {after: "resize"}
    if amortizing <= len(due):
        payments[amortizing] = payment_in_force(loan, amortizing)
    return payments


class PauseForm(Question):
    name = "pause"
    title = "Payments were paused or reduced"
    lead = "Earlier payments stay as they were. Interest still accrues. The maturity is the same."
    wide = ("then",)
    unseen = ("instead_of",)

    since = day_field("From", missing="Type the date of the first payment that changed.")
    until = day_field(
        "Through",
        missing="Type the date of the last payment that changed.",
        help="A payment due on this day is included.",
    )
    pays = Choice(
        "In that time you pay",
        {"nothing": "Nothing", "interest": "Interest only", "amount": "An amount"},
        "nothing",
    )
    amount = amount_field("The amount", help="For each payment, if you chose an amount.")
    then = Choice(
        "Afterward",
        {"same": "The same payment as before", "resize": "A recalculated payment"},
        "same",
        help="With the same payment, the last one makes up the difference.",
    )
    # The first day of a skip that this pause replaces.
    instead_of = day_field("In place of the skip on")

    def __init__(self, data: QueryDict, loan: Loan, today: date) -> None:
        super().__init__(data, loan, today)
        if loan.payment_method == "fixed_principal":
            self.fields["amount"].help_text = "Principal only. Interest is added to it."
        if loan.principal_due:
            self.lead += " Principal that the note requires on top of a payment is still owed."

    def answer(self, given: dict[str, Any]) -> Loan:
        skips = tuple(skip for skip in self.loan.skips if skip.date != given["instead_of"])
        pause = Pause(given["since"], given["until"], _payment(given), given["then"] == "resize")
        return paused(replace(self.loan, skips=skips), pause)


def _payment(given: dict[str, Any]) -> NewPayment:
    pays, amount = given["pays"], given["amount"]
    if pays == "amount" and amount is None:
        raise LoanError("amount", "Type the amount of each payment.")
    if amount is None:
        return "interest" if pays == "interest" else ZERO
    if pays not in ("amount", None):
        raise LoanError("amount", "Choose “An amount” to pay this, or clear it.")
    payment: NewPayment = amount
    return payment
