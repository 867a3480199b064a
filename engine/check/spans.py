"""The amortization spans and roundings under which a method gives a payment."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from engine.amortization.periods import term_periods
from engine.amortization.sizing import Sizer
from engine.amortization.walk import regular_payment
from engine.basics.money import CENT, cents, rounded
from engine.basics.search import largest
from engine.terms.loan import CHOICES, Loan

# Beyond this, one span's payment is so like the next one's that almost any figure would fit.
LONGEST_YEARS = 50


def shown(payment: Decimal, way: str) -> Decimal:
    """A sized payment to the cent. Where nothing is rounded, it may still be shown rounded up."""
    if way == "nearest":
        return cents(payment)
    return rounded(payment, 20).quantize(CENT, ROUND_CEILING if way == "up" else ROUND_FLOOR)


def level_methods(day_count: str) -> tuple[str, ...]:
    """The methods that size an even payment. Off 365/360, adjusted is the same as standard."""
    if day_count == "actual/360":
        return "standard", "level", "adjusted"
    return "standard", "level"


def is_usual(loan: Loan) -> bool:
    """Whether a note would be likely to name this loan's span: its term, or whole years."""
    with_interest_only = loan.span + loan.interest_only
    if with_interest_only == loan.payment_count:
        return True
    return loan.span % loan.per_year == 0 or with_interest_only % loan.per_year == 0


def first_payment(loan: Loan) -> Decimal:
    """The first regular payment; under span_is_given principal, its principal part."""
    if loan.payment_method != "fixed_principal" or not loan.span:
        return regular_payment(loan)
    return Sizer(loan, term_periods(loan)).payment(loan.interest_only + 1, loan.advances, loan.rate)


def around(loan: Loan, payment: Decimal, span_is_given: bool, any_span: bool = False) -> list[Loan]:
    """The loan, also over the usual spans whose payments lie on either side of `payment`.

    With `any_span`, spans that are not whole years count too.
    """
    spanless = loan.residual or not loan.span or loan.payment_method == "interest_only"
    if span_is_given or spanless or first_payment(loan) < payment:
        return [loan]
    longer = range(loan.span + 1, LONGEST_YEARS * loan.per_year + 1)
    whole = (0, -loan.interest_only % loan.per_year)
    spans = [span for span in longer if any_span or span % loan.per_year in whole]

    def over(index: int) -> Loan:
        return replace(loan, amortization=Decimal(spans[index]))

    above = largest(lambda index: first_payment(over(index)) >= payment, 0, len(spans) - 1)
    return [loan, *(over(index) for index in (above, above + 1) if 0 <= index < len(spans))]


def giving(
    loan: Loan, payment: Decimal, span_is_given: bool, any_span: bool = False
) -> Iterator[Loan]:
    """The loans `around` a payment that give it, with each rounding that does."""
    for near in around(loan, payment, span_is_given, any_span):
        if abs(first_payment(near) - payment) > CENT:
            continue
        for way in CHOICES["payment_rounding"]:
            trial = replace(near, payment_rounding=way)
            if shown(first_payment(trial), way) == payment:
                yield trial


def payment_range(loan: Loan) -> tuple[Decimal, Decimal]:
    """The least and the most that the payment can be, whatever the start date.

    Months repeat every four years, and the first 28 days of one all give periods of one length.
    """
    days = (date(2021, 1, 1) + timedelta(count) for count in range(4 * 365 + 1))
    payments = [
        cents(first_payment(replace(loan, start=day))) for day in days if not 1 < day.day < 29
    ]
    return min(payments), max(payments)
