"""Why a last payment is larger than the others."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from engine.amortization.periods import regular_start
from engine.amortization.schedule import Schedule
from engine.amortization.timeline import timeline
from engine.amortization.walk import amortize_lenient
from engine.analysis.revision import revised
from engine.basics.errors import LoanError
from engine.basics.money import ZERO
from engine.conventions.daycount import DAY_COUNTS
from engine.conventions.frequency import add_months
from engine.terms.changes import Renewal
from engine.terms.loan import Loan

# A term is named if, without it, at least this share of the excess would go.
_WORTH_NAMING = Decimal("0.2")


def asks_for_balloon(schedule: Schedule) -> bool:
    """Whether the terms themselves leave principal to be paid at the maturity."""
    loan, count = schedule.loan, len(schedule.periods.due)
    if loan.residual:
        return True
    for renewal in reversed(loan.renewals):
        if renewal.months:
            return add_months(renewal.date, renewal.months - 1) >= loan.last_due_date
        if _names_a_payment(schedule, renewal):
            return True
    if loan.payment_method == "interest_only" or loan.interest_only >= count - 1:
        return True
    return loan.interest_only + loan.span > count


def _names_a_payment(schedule: Schedule, renewal: Renewal) -> bool:
    """Whether a new payment starts with the first installment after a renewal."""
    first = next((day for day in schedule.periods.due if day > renewal.date), renewal.date)
    return any(renewal.date <= change.date <= first for change in schedule.loan.payment_changes)


def planned(loan: Loan) -> str:
    """The reason, if the terms call for a large last payment."""
    if loan.renewals:
        return "It is a balloon: the balance left at the new maturity."
    if loan.payment_method == "interest_only" or loan.interest_only >= loan.payment_count - 1:
        return "The other payments are interest only, so the principal is all due at the end."
    if loan.began_earlier and loan.amortization and not loan.payment_changes:
        return "It is a balloon: the balance left at maturity."
    if loan.residual:
        return "It includes the residual."
    if loan.interest_only + loan.span > loan.payment_count:
        return "It is a balloon: the amortization is longer than the term."
    return ""


def cause(schedule: Schedule) -> str:
    """The terms that make the excess, the weightiest first. Each is tried by leaving it out."""
    loan, excess = schedule.loan, _excess(schedule)
    if loan.payment and not loan.payment_changes and not timeline(loan, schedule.periods).resizes:
        return "The payment in the note is too small to repay the loan evenly within the term."
    found = []
    for without, reason in _suspects(loan):
        try:
            other = amortize_lenient(revised(loan, **without))
        except LoanError:
            continue
        if (part := excess - _excess(other)) >= excess * _WORTH_NAMING:
            found.append((part, reason))
    reasons = [reason for _, reason in sorted(found, reverse=True)[:2]]
    return " ".join(reasons) or "It pays off the remaining balance."


def last_two(schedule: Schedule) -> tuple[Decimal, Decimal]:
    """The last two installments that are not skipped."""
    due = [amount for n, amount in schedule.amounts_due.items() if n not in schedule.skipped]
    return (due[-2], due[-1]) if due[1:] else (ZERO, ZERO)


def _excess(schedule: Schedule) -> Decimal:
    usual, last = last_two(schedule)
    return last - usual


def _suspects(loan: Loan) -> Iterator[tuple[dict[str, Any], str]]:
    """Each term that could be the cause, as the change that removes it and a sentence."""
    if loan.day_count == "actual/360" and loan.payment_method == "standard":
        yield (
            {"day_count": "actual/365"},
            "The standard payment allows for 360 days of interest a year, but 365/360 charges "
            "for 365, and the shortfall builds up until the end.",
        )
    elif not DAY_COUNTS[loan.day_count].whole_periods and loan.payment_method != "level":
        yield {"day_count": "30/360"}, "The payment does not allow for each period’s real length."
    if loan.as_paid_through:
        yield (
            {"paid": (), "paid_through": None, "charges": ()},
            "The payments made were late or short, which leaves more to pay at the end.",
        )
    if loan.payment_changes:
        yield {"payment_changes": ()}, "It makes up for the changes to the payment."
    if loan.rate_adds:
        yield {"rate_adds": ()}, "It makes up for the interest from the rate adjustment."
    if loan.skips:
        yield {"skips": ()}, "It makes up for the skipped payments."
    if loan.index and loan.reprice != "resize":
        yield {"reprice": "resize"}, "The payment does not keep up with the index."
    if regular_start(loan) > loan.start and loan.odd_days != "closing":
        yield (
            {"start": regular_start(loan)},
            "The first period is long, and the payment does not allow for its extra interest.",
        )
    if loan.maturity:
        yield {"maturity": None}, "The maturity date makes the last period longer."
    if loan.rate_changes:
        yield (
            {"rate_changes": ()},
            "The payment does not keep up with the rate changes.",
        )
    if loan.rounding != "none":
        yield {"rounding": "none"}, "It makes up for the rounding of the regular payments."
