"""“The loan was renewed or changed”: a new maturity, rate, payment or fee."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.http import QueryDict

from calculator.changes import installments, rates
from calculator.changes.question import (
    Question,
    amount_field,
    check_after_start,
    day_field,
    percent_field,
)
from calculator.loan import in_force, wording
from calculator.loan.form.catalog.changes import in_months, new_payment
from calculator.text.fields import Typed
from engine import Charge, Loan, LoanError, RateChange, Renewal
from engine.amortization.periods import term_periods
from engine.amortization.walk import payment_in_force
from engine.basics import values, words
from engine.basics.money import ZERO
from engine.terms.changes import NewPayment, read_months


class NewTerms(NamedTuple):
    """What was signed on a day. None is for a term that stays."""

    signed: date
    maturity: date | None = None
    rate: Decimal | None = None
    margin: Decimal | None = None
    payment: NewPayment | None = None
    months: int | None = None
    fee: Decimal | None = None


def renewed(loan: Loan, new: NewTerms) -> Loan:
    _check(loan, new)
    # A renewal that is signed late takes effect on the maturity.
    day = min(new.signed, loan.last_due_date) if new.maturity else new.signed
    changed = loan
    if _needs_renewal(loan, new, day):
        changed = _with_renewal(changed, new, day)
    if new.rate is not None:
        changed = _with_rate(changed, new.rate, day)
    if new.margin is not None:
        changed = rates.with_margin(changed, new.margin, day)
    payment = _payment_that_stays(loan, new, day) if new.payment is None else new.payment
    if payment is not None:
        numbers = {bisect_right(term_periods(changed).due, day) + 1}
        if _needs_renewal(loan, new, day):
            # In mid-period, the renewal would size the second payment after it.
            numbers.add(installments.first_sized_after(changed, day))
        if new.payment is not None:
            numbers |= _agreed_earlier(changed, day)
        changed = installments.with_payments(changed, dict.fromkeys(numbers, payment), day)
    if new.fee:
        fee = Charge(new.signed, new.fee)
        changed = replace(changed, charges=(*(c for c in changed.charges if c != fee), fee))
    return changed


def _check(loan: Loan, new: NewTerms) -> None:
    check_after_start(loan, "signed", new.signed)
    if new == NewTerms(new.signed):
        raise LoanError("maturity", "Type what changed: the maturity, rate, payment or a fee.")
    if new.rate is not None and new.margin is not None:
        raise LoanError("margin", "Type a new margin or a new fixed rate, not both.")
    if new.maturity and new.maturity <= new.signed:
        raise LoanError("maturity", f"This must come after the change ({words.day(new.signed)}).")
    repaid_differently = new.payment is not None or new.months
    if repaid_differently and not new.maturity and new.signed >= loan.last_due_date:
        raise LoanError(
            "maturity",
            f"The loan matured on {words.day(loan.last_due_date)}. Type the new maturity date.",
        )


def _needs_renewal(loan: Loan, new: NewTerms, day: date) -> bool:
    """A rate that comes with a renewal, even to the same maturity, leaves closed years alone."""
    new_rate = new.rate is not None or new.margin is not None
    return bool(new.maturity or new.months or (new_rate and day < loan.maturity_on(day)))


def _with_renewal(loan: Loan, new: NewTerms, day: date) -> Loan:
    """It corrects one of the same day."""
    months = next((each.months for each in loan.renewals if each.date == day), None)
    renewal = Renewal(day, new.maturity or loan.maturity_on(day), new.months or months)
    return replace(loan, renewals=(*(r for r in loan.renewals if r.date != day), renewal))


def _with_rate(loan: Loan, rate: Decimal, day: date) -> Loan:
    """The rate is the whole of it, so any points without an end come off."""
    others = [change for change in loan.rate_changes if change.date != day]
    loan = replace(loan, rate_changes=(*others, RateChange(day, rate)))
    return rates.with_lasting_points(loan, ZERO, day)


def _agreed_earlier(loan: Loan, day: date) -> set[int]:
    """The installments still to come that an earlier agreement set, such as the rest of a pause."""
    due = term_periods(loan).due
    return {
        bisect_left(due, change.date) + 1
        for change in loan.payment_changes
        if change.agreed and change.agreed < day < change.date
    }


def _payment_that_stays(loan: Loan, new: NewTerms, day: date) -> NewPayment | None:
    """A new rate alone moves neither a fixed principal part nor interest-only payments."""
    if new.maturity or new.months or not _needs_renewal(loan, new, day):
        return None
    number = bisect_right(term_periods(loan).due, day) + 1
    if number < installments.first_amortizing(loan):
        return None
    payment = payment_in_force(loan, number)
    return payment if payment == "interest" or loan.payment_method == "fixed_principal" else None


def _checked_payment(payment: NewPayment) -> NewPayment:
    return values.amount(payment) if isinstance(payment, Decimal) else payment


class RenewalForm(Question):
    name = "renewal"
    title = "The loan was renewed or changed"
    lead = "Fill in only what changed. Earlier payments stay as they were."

    signed = day_field("Date of the change", missing="Type the date of the change.")
    maturity = day_field("New maturity", placeholder="the same")
    rate = percent_field("New rate", placeholder="the same")
    margin = percent_field("New margin", values.points, placeholder="the same")
    payment = Typed(
        "New payment",
        new_payment,
        _checked_payment,
        placeholder="work it out",
        help="An amount, or “interest”. It starts with the first payment after the date.",
    )
    months = Typed(
        "Amortized over (months)",
        in_months,
        read_months,
        placeholder="what is left",
        help="If the bank set a new amortization period.",
    )
    fee = amount_field("Fee", placeholder="none", help="It is owed with the next payment.")

    def __init__(self, data: QueryDict, loan: Loan, today: date) -> None:
        super().__init__(data, loan, today)
        fields, maturity = self.fields, loan.last_due_date
        if in_force.is_near_maturity(loan, today):
            self.suggest("signed", maturity)
        fields["signed"].help_text = "If signed after the maturity, it counts from the maturity."
        fields["maturity"].help_text = f"Now {words.day(maturity)}."
        now = f"Now {wording.rate_on(loan, min(today, maturity))}."
        if loan.index:
            fields["rate"] = percent_field("New fixed rate", help="Only if it no longer floats.")
            fields["margin"].help_text = now
        else:
            fields["rate"].help_text = now
            del fields["margin"]
        if loan.payment_method == "fixed_principal":
            fields["payment"].label = "New principal payment"
            fields["payment"].help_text = "Without the interest, which is added to it."

    def answer(self, given: dict[str, Any]) -> Loan:
        return renewed(self.loan, NewTerms(**given))
