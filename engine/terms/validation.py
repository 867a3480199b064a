"""The checks that lengths and dates make on one another."""

from datetime import date, timedelta
from decimal import Decimal

from engine.basics import values, words
from engine.basics.errors import ErrorCode, LoanError
from engine.conventions import business_days
from engine.conventions.frequency import FREQUENCIES, add_months, is_month_end
from engine.terms import lengths
from engine.terms.events import KINDS
from engine.terms.fields import Terms

MAX_YEARS = lengths.MAX_YEARS
# How far the first payment may be put off, and how far a maturity may run past MAX_YEARS.
SLACK_YEARS = 10
LAST_START_YEAR = values.LAST_START_YEAR


def check(loan: Terms) -> None:
    _check_lengths(loan)
    _check_first_payment(loan)
    _check_maturity(loan)
    _check_roll(loan)
    _check_events(loan)
    _check_changes(loan)
    _check_history(loan)
    if loan.closing_costs >= loan.face_amount:
        raise LoanError(
            "fees" if loan.fees else "points",
            f"Fees and points ({words.amount(loan.closing_costs)}) must come to less than the "
            f"loan amount ({words.amount(loan.face_amount)}).",
        )


def as_one_payment(loan: Terms) -> dict[str, object]:
    """The terms that stand for a term in days: one payment, on the last of them."""
    if loan.term != int(loan.term) or loan.term > 365 * MAX_YEARS:
        raise LoanError("term", f"A term in days is a whole number, up to {365 * MAX_YEARS:,}.")
    maturity = loan.start + timedelta(int(loan.term))
    one_payment = f"A term in days has one payment, on {words.day(maturity)}"
    for name in ("maturity", "first_payment"):
        if getattr(loan, name) not in (None, maturity):
            raise LoanError(name, f"{one_payment}. Clear this, or count the term in months.")
    if loan.amortization:
        raise LoanError("amortization", f"{one_payment}, so clear the amortization.")
    return {
        "term": Decimal(1),
        "term_unit": "payments",
        "maturity": maturity,
        "first_payment": None,
    }


def payments_in(loan: Terms, field: str, length: Decimal) -> int:
    """The number of payments in a length that is given in the loan's `term_unit`."""
    return lengths.payments(field, length, loan.term_unit, loan.frequency)


def _check_lengths(loan: Terms) -> None:
    count = loan.payment_count
    if loan.interest_only > count:
        raise LoanError(
            "interest_only",
            f"The interest-only payments ({loan.interest_only:,}) must fit within the term "
            f"({words.plural(count, 'payment')}).",
        )
    if loan.span < count - loan.interest_only:
        part = "the rest of the term" if loan.interest_only else "the term"
        raise LoanError(
            "amortization",
            f"The amortization ({words.plural(loan.span, 'payment')}) must be at least as long as "
            f"{part} ({words.plural(count - loan.interest_only, 'payment')}).",
        )


def _check_first_payment(loan: Terms) -> None:
    first, frequency = loan.first_payment, FREQUENCIES[loan.frequency]
    if loan.month_end and frequency.days:
        raise LoanError(
            "month_end",
            f"Payments cannot be both {frequency.label} and on the last day of the month. "
            "Turn this off or change how often you pay.",
        )
    if first is None:
        return
    if first < loan.start:
        raise LoanError(
            "first_payment",
            f"The first payment ({words.day(first)}) cannot come before the start date "
            f"({words.day(loan.start)}).",
        )
    if first > add_months(loan.start, 12 * SLACK_YEARS):
        raise LoanError(
            "first_payment",
            f"The first payment ({words.day(first)}) must come within {SLACK_YEARS} years of the "
            f"start date ({words.day(loan.start)}).",
        )
    mid_month = loan.frequency == "semimonthly" and first.day == 15
    if loan.month_end and not is_month_end(first) and not mid_month:
        raise LoanError(
            "first_payment",
            f"Payments are set to the last day of the month, but the first is {words.day(first)}. "
            "Change one or the other.",
        )


def _before_last(loan: Terms) -> date:
    return loan.due_date(loan.payment_count - 1) if loan.payment_count > 1 else loan.start


def _check_maturity(loan: Terms) -> None:
    if loan.maturity is None:
        return
    if loan.maturity <= (before := _before_last(loan)):
        what = "the payment before it" if loan.payment_count > 1 else "the start date"
        raise LoanError(
            "maturity",
            f"The maturity date ({words.day(loan.maturity)}) must come after {what} "
            f"({words.day(before)}).",
        )
    if loan.maturity > add_months(loan.start, 12 * (MAX_YEARS + SLACK_YEARS)):
        raise LoanError(
            "maturity",
            f"The maturity date ({words.day(loan.maturity)}) must come within "
            f"{MAX_YEARS + SLACK_YEARS} years of the start date ({words.day(loan.start)}).",
        )


def _check_roll(loan: Terms) -> None:
    if loan.roll == "none":
        return
    last = loan.first_maturity
    first = loan.due_date(1) if loan.payment_count > 1 else last
    for day in (first, last, loan.last_due_date):
        if not business_days.covered(day):
            raise LoanError(
                "roll",
                f"The Federal Reserve calendar covers {business_days.FIRST_YEAR} to "
                f"{business_days.LAST_YEAR}, and a payment is due on {words.day(day)}. "
                "Leave the due dates unmoved for this loan.",
            )
    if not loan.in_advance and (moved := business_days.rolled(first, loan.roll)) <= loan.start:
        raise LoanError(
            "roll",
            f"The first payment would move to {words.day(moved)}, which is not after the start "
            f"date ({words.day(loan.start)}).",
        )
    moved = business_days.rolled(last, loan.roll)
    if loan.payment_count > 1 and moved <= business_days.rolled(_before_last(loan), loan.roll):
        raise LoanError(
            "maturity",
            f"The last two payments would both move to {words.day(moved)}. "
            "Choose a later maturity date or one payment fewer.",
        )


def last_days(loan: Terms) -> tuple[date, date]:
    return loan.last_days


def last_draw_day(loan: Terms) -> date:
    """Draws must come before this day: the last payment's, moved or not."""
    due = loan.last_due_date
    return due if loan.roll == "none" else min(due, business_days.rolled(due, loan.roll))


def _check_history(loan: Terms) -> None:
    if (through := loan.as_paid_through) is None:
        return
    start = f"the start date ({words.day(loan.start)})"
    if loan.paid and (first := loan.paid[0]).date < loan.start:
        raise LoanError(
            "paid",
            f"The payment of {words.amount(first.amount)} on {words.day(first.date)} comes before "
            f"{start}. Correct its date or remove it.",
            code=ErrorCode.PAID_BEFORE_START,
            date=first.date,
        )
    if loan.paid and (last := loan.paid[-1]).date > through:
        raise LoanError(
            "paid_through",
            f"The history is complete to {words.day(through)}, but has a payment of "
            f"{words.amount(last.amount)} on {words.day(last.date)}. Move this date or clear it.",
            code=ErrorCode.PAID_AFTER_HISTORY,
            date=last.date,
        )
    if through < loan.start:
        raise LoanError("paid_through", f"This ({words.day(through)}) cannot come before {start}.")
    if through > add_months(loan.last_due_date, 12 * SLACK_YEARS):
        raise LoanError(
            "paid_through" if loan.paid_through else "paid",
            f"The history runs to {words.day(through)}, more than {SLACK_YEARS} years after the "
            f"last due date ({words.day(loan.last_due_date)}).",
        )


def _check_changes(loan: Terms) -> None:
    """A rate can change after maturity, and a fee can arise for as long as the history runs."""
    names = ("rate_changes", "rate_adds", "payment_changes", "principal_due", "charges")
    for name in names:
        events = getattr(loan, name)
        for event in (*events[:1], *events[-1:]):
            if not loan.start <= event.date <= _last_day_for(name, loan):
                raise LoanError(
                    name,
                    f"The {KINDS[name].noun} on {words.day(event.date)} is outside the loan's life "
                    f"({words.day(loan.start)} to {words.day(loan.last_due_date)}). "
                    "Move it or remove it.",
                    code=ErrorCode.OUTSIDE_TERM,
                    date=event.date,
                )


def _last_day_for(name: str, loan: Terms) -> date:
    if name in ("rate_changes", "rate_adds"):
        return add_months(loan.last_due_date, 12 * SLACK_YEARS)
    if name == "charges":
        return max(loan.last_due_date, loan.as_paid_through or date.min)
    return loan.last_due_date


def _check_events(loan: Terms) -> None:
    if not (loan.extras or loan.draws or loan.skips):
        return
    stops, ends = loan.last_days
    life = f"the loan's life ({words.day(loan.start)} to {words.day(stops)})"
    for draw in (*loan.draws[:1], *loan.draws[-1:]):
        if not loan.start <= draw.date < last_draw_day(loan):
            raise LoanError(
                "draws",
                f"The draw on {words.day(draw.date)} must fall within {life}, before its last "
                "payment. Move it or remove it.",
                code=ErrorCode.OUTSIDE_TERM,
                date=draw.date,
            )
    for skip in loan.skips:
        if skip.date >= stops or ((skip.until or skip.date) < loan.start and not skip.yearly):
            raise LoanError(
                "skips",
                f"The skipped payment on {words.day(skip.date)} is outside {life}, or is its last "
                "payment, which cannot be skipped. Move it or remove it.",
                code=ErrorCode.OUTSIDE_TERM,
                date=skip.date,
            )
    for extra in loan.extras:
        if extra.date == loan.start and not extra.every:
            raise LoanError(
                "extras",
                f"The extra payment on {words.day(extra.date)} is on the start date. "
                "Move it later, or lower the loan amount.",
                code=ErrorCode.OUTSIDE_TERM,
                date=extra.date,
            )
        if not loan.start <= extra.date <= ends:
            raise LoanError(
                "extras",
                f"The extra payment on {words.day(extra.date)} is outside {life}. "
                "Move it or remove it.",
                code=ErrorCode.OUTSIDE_TERM,
                date=extra.date,
            )
