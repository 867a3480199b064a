"""Finds the amount, the rate or the term that gives a payment."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from engine.amortization.walk import amortize_lenient, regular_payment
from engine.analysis.revision import revised, scaled
from engine.basics import values, words
from engine.basics.errors import LoanError
from engine.basics.money import MAX_AMOUNT, ONE, ZERO, cents, exact, rounded
from engine.basics.search import largest, root
from engine.conventions import business_days
from engine.terms.events import KINDS
from engine.terms.fields import FIXED_RATE
from engine.terms.loan import Loan
from engine.terms.validation import MAX_YEARS

UNKNOWNS = ("principal", "rate", "term")


class Solution(NamedTuple):
    """The loan with its unknown filled in.

    `payment` is what that loan pays: the one asked for if `exact`, else the nearest below it.
    `left_out` counts the events that fall after the end of a solved term.
    """

    loan: Loan
    payment: Decimal
    exact: bool
    left_out: int = 0


@exact
def solve(find: str, payment: Decimal, **terms: Any) -> Solution:
    """Solve for one of `UNKNOWNS`, given the payment and the other arguments of `Loan`.

    The payment is the first amortizing one, sized by the loan's own method and day count. Where
    several amounts or rates give it to the cent, the answer is the roundest. It is the note's
    payment, so extras, payments made and later changes to the payment are left out of it.
    """
    find = values.argument("find", values.choice(UNKNOWNS), find)
    target = values.argument("payment", values.amount, payment)
    left_out = 0
    terms |= {"paid": (), "paid_through": None}
    terms |= dict.fromkeys(("charges", "renewals", "payment_changes", "principal_due"), ())
    if terms.get("term_unit") == "days" and find == "term":
        raise LoanError("term_unit", "A term in days has one payment. Solve in months or years.")
    if find == "term":
        loan, left_out = _term(target, terms)
    else:
        loan = (_principal if find == "principal" else _rate)(target, terms)
    found = _payment(loan)
    return Solution(loan, found, found == target, left_out)


def _payment(loan: Loan) -> Decimal:
    return cents(regular_payment(replace(loan, extras=()) if loan.extras else loan))


def _roundest(payment_at: Callable[[int], Decimal], target: Decimal, low: int, high: int) -> int:
    """The number with the most trailing zeros that gives the payment, else the nearest below."""
    best = largest(lambda n: payment_at(n) <= target, low, high)
    for digits in range(len(str(best)), 0, -1):
        shorter = best - best % int(10**digits)
        if shorter >= low and payment_at(shorter) == target:
            return shorter
    return best


def _principal(target: Decimal, terms: dict[str, Any]) -> Loan:
    if terms.get("draws"):
        raise LoanError(
            "draws", "The payment depends on each draw, so no one amount follows. Clear the draws."
        )
    largest_loan: dict[str, Any] = {"principal": MAX_AMOUNT, "commitment": None, "unused_fee": 0}
    bare = Loan(**terms | largest_loan)
    bare = replace(bare, fees=ZERO, points=ZERO, extras=())
    if (most := _payment(bare)) < target:
        raise LoanError(
            "payment",
            f"No amount gives this payment. Even {MAX_AMOUNT:,}, the largest loan covered, "
            f"pays only {words.amount(most)}.",
        )

    def payment_at(hundredths: int) -> Decimal:
        return _payment(scaled(bare, Decimal(hundredths) / 100))

    best = _roundest(payment_at, target, 1, int(MAX_AMOUNT) * 100)
    if best < 1:
        raise LoanError("payment", "No amount gives this payment: even one cent would pay more.")
    return Loan(**{**terms, "principal": Decimal(best) / 100})


def _rate(target: Decimal, terms: dict[str, Any]) -> Loan:
    loan = Loan(**{**terms, "rate": ZERO})
    if loan.floats_from_start:
        raise LoanError("index", "The index sets the rate, so there is none to find. Choose Fixed.")
    scale = 10**values.RATE_PLACES
    number = _first_asked(loan) if loan.draws or loan.skips else None

    def payment_at(units: int) -> Decimal:
        trial = replace(loan, rate=Decimal(units) / scale, extras=())
        return (
            cents(amortize_lenient(trial).amounts_due.get(number, ZERO))
            if number
            else _payment(trial)
        )

    # Added points count toward the limit of 100%.
    highest = 100 - max([ZERO, *(points for _, points in loan.added_points)])
    top = int(highest * scale)
    least, most = payment_at(0), payment_at(top)
    if least == most != target and loan.rate_changes:
        raise LoanError(
            "rate_changes",
            "The opening rate has no effect on this payment, because a rate change comes first.",
        )
    if least > target:
        raise LoanError(
            "payment",
            f"No rate gives this payment. Even at 0% the payment is {words.amount(least)}.",
        )
    if most < target:
        raise LoanError(
            "payment",
            f"No rate up to {words.number(highest)}% gives this payment. At "
            f"{words.number(highest)}% it is only {words.amount(most)}.",
        )
    return replace(loan, rate=Decimal(_roundest(payment_at, target, 0, top)) / scale)


def _first_asked(loan: Loan) -> int | None:
    """Which installment is the payment. At 0%, one of interest alone would be passed over."""
    schedule = amortize_lenient(replace(loan, rate=ONE, extras=()))
    leading = 0 if loan.payment_method == "interest_only" else loan.interest_only
    due = schedule.amounts_due.items()
    return next((number for number, amount in due if amount and number > leading), None)


def _term(target: Decimal, terms: dict[str, Any]) -> tuple[Loan, int]:
    longest = _longest(terms)

    def lasting(count: int, payment: Decimal | None = None) -> Loan:
        years, rest = divmod(count, longest.per_year)
        term, unit = (count, "payments") if rest else (years, "years")
        return revised(longest, term=term, term_unit=unit, payment=payment)

    # The term must outlast the draws, and a payment in advance.
    last_draw = longest.draws[-1].date if longest.draws else longest.start
    drawing = largest(lambda n: longest.due_date(n) <= last_draw, 1, longest.payment_count - 1)
    fewest, most = max(longest.interest_only, drawing) + 1, longest.payment_count
    count = largest(lambda n: _payment(lasting(n)) > target, fewest, most) + 1
    if count <= most and _payment(lasting(count)) == target:
        loan = lasting(count)
    else:
        loan = lasting(*_paying(longest, target))
    return loan, sum(len(getattr(longest, name)) - len(getattr(loan, name)) for name in KINDS)


def _longest(terms: dict[str, Any]) -> Loan:
    """The loan at the longest term that can be calculated."""
    for field, fixed in (("amortization", "the payment"), ("maturity", "the end of the loan")):
        if terms.get(field) is not None:
            raise LoanError(field, f"This already fixes {fixed}. Clear it to solve for the term.")
    if terms.get("payment_method") == "interest_only":
        raise LoanError(
            "payment_method", "An interest-only payment is the same for any term, so none follows."
        )
    plain = {"term": MAX_YEARS, "term_unit": "years", "roll": "none"}
    loan = Loan(**{**terms, **plain})
    count = loan.payment_count
    if terms.get("roll") not in (None, "none"):
        count = largest(lambda n: loan.due_date(n).year <= business_days.LAST_YEAR, 1, count) or 1
    loan = Loan(**{**terms, "term": count, "term_unit": "payments"})
    if loan.interest_only == count:
        raise LoanError("interest_only", "The interest-only payments leave none to repay the loan.")
    return loan


def _paying(longest: Loan, target: Decimal) -> tuple[int, Decimal]:
    """How many payments of `target` repay the loan over its real days, and the payment to write."""
    if longest.draws or longest.residual:
        field = "draws" if longest.draws else "residual"
        raise LoanError(
            "payment",
            f"No whole term is sized to this payment, and with its {field} the loan cannot simply "
            "run until it is repaid. Try another payment.",
        )
    probe = bare = replace(longest, extras=(), **FIXED_RATE)
    if bare.in_advance:  # Its first payment has no interest to go by.
        probe = revised(bare, first_payment=bare.due_date(2), term=1)
    probe = replace(probe, payment_method="interest_only", skips=())
    interest = cents(amortize_lenient(probe).payments[bare.interest_only].interest)
    written = target - interest if bare.payment_method == "fixed_principal" else target
    if written > 0:
        # Carrying changes nothing for a payment that covers the interest, and cannot overflow.
        trial = replace(bare, payment=written)
        for loan in (replace(trial, unpaid_interest="carry"), trial):
            last = amortize_lenient(loan).payments[-1]
            if last.principal > written or (last.payment > target and written == target):
                break
        else:
            return last.number or 1, written
    if target <= interest:
        raise LoanError(
            "payment",
            f"This payment never repays the loan: the interest alone is {words.amount(interest)}.",
        )
    raise LoanError(
        "payment",
        f"This payment would not repay the loan by {words.day(longest.last_due_date)}, "
        "the end of the longest term covered.",
    )


def implied_rate(loan: Loan, payment: Decimal) -> Decimal | None:
    """The rate that would size the payment unrounded, where the opening rate sized the loan's."""
    fixed = replace(loan, **FIXED_RATE)
    if loan.payment_method == "fixed_principal" or regular_payment(fixed) != regular_payment(loan):
        return None

    def gap(rate: Decimal) -> Decimal:
        trial = replace(fixed, rounding="none", rate=rounded(rate, values.RATE_PLACES))
        return regular_payment(trial) - payment

    rate = root(gap, ZERO, Decimal(100), Decimal("1e-6"))
    return None if rate is None else rounded(rate, 4)
