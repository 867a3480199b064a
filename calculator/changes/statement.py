"""“I only have a recent statement”: a loan that starts from its balance on a day."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import count, takewhile
from typing import Any

from calculator.changes.question import Question, amount_field, day_field, percent_field
from calculator.loan import labels
from calculator.text.fields import Choice
from engine import Loan, LoanError, amortize
from engine.basics import values, words
from engine.basics.money import ZERO, exact
from engine.conventions.frequency import FREQUENCIES, Series, add_months, is_month_end
from engine.terms.as_of import index_on
from engine.terms.lengths import MAX_YEARS

_METHODS = {
    "standard": "Principal and interest",
    "fixed_principal": "Fixed principal, plus interest",
    "interest_only": "Interest only",
}


class StatementForm(Question):
    name = "statement"
    title = "I only have a recent statement"
    lead = "The schedule starts from the statement’s balance, in place of the loan’s first terms."
    button = "Show the schedule"

    start = day_field("Statement date", missing="Type the date of the statement’s balance.")
    principal = amount_field("Principal balance", missing="Type the balance.")
    opening_interest = amount_field(
        "Accrued interest",
        values.amount_or_zero,
        placeholder="0",
        help="Unpaid on that date. It is 0 on the day of a payment.",
    )
    rate = percent_field("Rate", missing="Type the rate.")
    payment = amount_field(
        "Payment", help="Without escrow. For fixed principal, type only the principal."
    )
    payment_method = Choice("The payment is", _METHODS, "standard")
    first_payment = day_field("Next due date", placeholder="from the maturity")
    maturity = day_field("Maturity", missing="Type the maturity date.")
    frequency = Choice("Payments", labels.CHOICES["frequency"], "monthly")
    follows = Choice("The rate", {"fixed": "Is fixed", "prime": "Moves with Prime"}, "fixed")
    day_count = Choice("Day count", labels.CHOICES["day_count"], "actual/360")
    wide = ("day_count",)

    def answer(self, given: dict[str, Any]) -> Loan:
        method, payment = given["payment_method"] or "standard", given["payment"]
        if method == "interest_only" and payment:
            raise LoanError(
                "payment", "Leave this blank: interest-only payments are calculated for you."
            )
        if method != "interest_only" and not payment:
            raise LoanError("payment", "Type the payment, or choose “Interest only”.")
        frequency = given["frequency"] or "monthly"
        loan = Loan(
            principal=given["principal"],
            rate=given["rate"],
            start=given["start"],
            opening_interest=given["opening_interest"] or ZERO,
            payment=payment,
            payment_method=method,
            frequency=frequency,
            day_count=given["day_count"],
            currency=self.loan.currency,
            **_dates(given["start"], given["first_payment"], given["maturity"], frequency),
        )
        loan = _with_amortization(loan)
        return _on_prime(loan) if given["follows"] == "prime" else loan


def _dates(start: date, first: date | None, maturity: date, frequency: str) -> dict[str, Any]:
    """The loan's fields for due dates that run from the next one to the maturity."""
    after = f"This must come after the statement’s date ({words.day(start)})."
    if maturity <= start:
        raise LoanError("maturity", after)
    if maturity > add_months(start, 12 * MAX_YEARS):
        raise LoanError("maturity", f"This must be within {MAX_YEARS} years of the statement.")
    if first and first <= start:
        raise LoanError("first_payment", after)
    if first and first > maturity:
        raise LoanError("first_payment", f"This is after the maturity ({words.day(maturity)}).")
    often = FREQUENCIES[frequency]
    ends = [first or maturity, maturity]
    month_end = bool(often.months) and all(map(is_month_end, ends))
    # The 30th of a short month may only be the 30th.
    month_end = month_end and any(day.day == 31 for day in ends)
    if not first:
        back = Series(maturity, often, month_end)
        first = min(takewhile(lambda day: day > start, map(back.at, count(0, -1))))
    series = Series(first, often, month_end)
    payments = next(step for step in count() if series.at(step) >= maturity) + 1
    return {
        "term": payments,
        "term_unit": "months" if frequency == "monthly" else "payments",
        "first_payment": first,
        "month_end": month_end,
        "maturity": None if series.at(payments - 1) == maturity else maturity,
    }


def _with_amortization(loan: Loan) -> Loan:
    """The span in which the payment would repay a balloon, for a later renewal to go on with."""
    if not loan.payment:
        return loan
    longest = MAX_YEARS * loan.per_year
    with suppress(LoanError):  # The payment does not cover the interest.
        span = len(amortize(replace(loan, term=Decimal(longest), maturity=None)).payments)
        if loan.payment_count + 1 < span < longest:
            return replace(loan, amortization=Decimal(span))
    return loan


@exact
def _on_prime(loan: Loan) -> Loan:
    """The margin is what the rate is above Prime. The payment stays the statement's."""
    floating = replace(loan, index="prime", reprice="keep" if loan.payment else "resize")
    prime = index_on(floating, loan.start)
    if prime is None:
        raise LoanError("follows", f"Prime is not known for {words.day(loan.start)}.")
    return replace(floating, margin=loan.rate - prime)
