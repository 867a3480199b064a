"""Refuses terms that have no meaning together."""

from engine.basics import words
from engine.basics.errors import LoanError
from engine.conventions.daycount import DAY_COUNTS
from engine.conventions.frequency import FREQUENCIES
from engine.terms.fields import DEFAULTS, FLOATING, Terms


def check(loan: Terms) -> None:
    _check_interest(loan)
    _check_advance(loan)
    _check_residual(loan)
    _check_commitment(loan)
    if loan.premium_free and not loan.premium:
        raise LoanError(
            "premium",
            "A part that is free of the prepayment penalty needs the penalty. Type it too.",
        )
    if loan.index:
        _check_index(loan)
        return
    for name in FLOATING:
        if getattr(loan, name) != DEFAULTS[name]:
            raise LoanError(
                name, "This applies only to a floating rate. Choose an index, or clear it."
            )


def _check_interest(loan: Terms) -> None:
    convention = DAY_COUNTS[loan.day_count]
    if loan.compounding != "none" and not convention.whole_periods:
        raise LoanError(
            "compounding",
            f"Compounding gives a rate for each whole period, and {convention.label} charges by "
            "the day. Choose 30/360 or a periodic day count, or no compounding.",
        )
    if loan.rounding == "per_diem" and not charges_by_the_day(loan):
        raise LoanError(
            "rounding",
            "This loan earns interest by the period, not by the day, so there is no day’s "
            "interest to round. Choose another rounding, or a day count with actual days.",
        )


def charges_by_the_day(loan: Terms) -> bool:
    """Whether every row's interest is a day's interest × its days."""
    if loan.day_count == "30/360":
        return loan.compounding == "none" and not FREQUENCIES[loan.frequency].days
    return not DAY_COUNTS[loan.day_count].whole_periods


def _check_advance(loan: Terms) -> None:
    if not loan.in_advance:
        return
    opening = f"The first payment is on the start date ({words.day(loan.start)})"
    if loan.payment_count == 1:
        raise LoanError(
            "first_payment",
            f"{opening}, and as the only payment it would repay the loan at once. Move it later.",
        )
    if loan.payment_method == "interest_only" or loan.interest_only:
        raise LoanError(
            "first_payment",
            f"{opening}, when there is no interest to pay, so it cannot be interest only. "
            "Move it later.",
        )


def _check_residual(loan: Terms) -> None:
    if not loan.residual:
        return
    if loan.payment_method == "interest_only" or loan.interest_only == loan.payment_count:
        raise LoanError(
            "residual", "Interest-only payments leave the whole balance, so clear the residual."
        )
    if loan.interest_only + loan.span > loan.payment_count:
        raise LoanError(
            "residual",
            "A residual and an amortization longer than the term each set the balloon. Clear one.",
        )
    if loan.residual > loan.advances:
        raise LoanError(
            "residual",
            f"The residual ({words.amount(loan.residual)}) can be at most the loan amount "
            f"({words.amount(loan.advances)}).",
        )


def _check_commitment(loan: Terms) -> None:
    if loan.commitment is None and loan.unused_fee:
        raise LoanError(
            "commitment", "The fee is charged on the unused part of the commitment. Type that too."
        )
    if loan.commitment is not None and loan.principal > loan.commitment:
        raise LoanError(
            "commitment",
            f"The loan amount ({words.amount(loan.principal)}) is more than the commitment "
            f"({words.amount(loan.commitment)}). Type only what is advanced on the start date.",
        )


def _check_index(loan: Terms) -> None:
    first = max(loan.first_reset or loan.start, loan.start)
    if loan.rate is None and not loan.floats_from_start:
        raise LoanError(
            "rate", f"Type the rate that applies until the first reset ({words.day(first)})."
        )
    if loan.index == "custom" and not loan.index_rates:
        raise LoanError("index_rates", "Give your index at least one value, with its date.")
    if loan.floor is not None and loan.ceiling is not None and loan.floor > loan.ceiling:
        raise LoanError(
            "ceiling",
            f"The ceiling ({words.number(loan.ceiling)}%) cannot be below the floor "
            f"({words.number(loan.floor)}%).",
        )
