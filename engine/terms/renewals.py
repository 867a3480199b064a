"""The due dates of a loan that is renewed."""

from bisect import bisect_left, bisect_right
from datetime import date
from itertools import pairwise

from engine.basics import words
from engine.basics.errors import ErrorCode, LoanError
from engine.basics.search import largest
from engine.conventions import business_days
from engine.conventions.frequency import add_months
from engine.terms.changes import Renewal
from engine.terms.fields import Terms
from engine.terms.validation import MAX_YEARS, SLACK_YEARS


def regular_dates(loan: Terms, through: date) -> list[date]:
    """The series of due dates, from the first payment's to the first after a day."""
    most = loan.per_year * (through.year - loan.start.year + 2)
    count = largest(lambda number: loan.due_date(number) <= through, 1, most)
    return loan.series.between(loan.step(1), loan.step(count + 2))


def due_dates(loan: Terms) -> tuple[list[date], list[int]]:
    """The due dates after every renewal, and how many there were after each.

    A renewal changes no due date before its own day. So a maturity that stood in for an earlier
    date of the series stays a due date, as does each maturity of a single-payment note.
    """
    series = regular_dates(loan, max(loan.first_maturity, *(r.maturity for r in loan.renewals)))
    due = [*series[: loan.payment_count - 1], loan.first_maturity]
    counts, single_payment = [], loan.payment_count == 1
    for renewal in loan.renewals:
        old_maturity = due.pop()
        while due and due[-1] >= renewal.maturity:
            due.pop()
        replaced = series[bisect_right(series, due[-1]) if due else 0]
        if (single_payment or replaced < renewal.date) and old_maturity < renewal.maturity:
            due.append(old_maturity)
        single_payment = single_payment and not renewal.months
        if not single_payment:
            after_last = bisect_right(series, due[-1]) if due else 0
            first = max(after_last, bisect_left(series, renewal.date))
            due += series[first : bisect_left(series, renewal.maturity)]
        while due and _rolled(loan, due[-1]) >= _rolled(loan, renewal.maturity):
            due.pop()
        due.append(renewal.maturity)
        counts.append(len(due))
    return due, counts


def _rolled(loan: Terms, day: date) -> date:
    moves = loan.roll != "none" and business_days.covered(day)
    return business_days.rolled(day, loan.roll) if moves else day


def check(loan: Terms) -> None:
    if not loan.renewals:
        return
    first = loan.renewals[0]
    if first.date <= loan.start:
        raise _refused(first, f"must come after the start date ({words.day(loan.start)}).")
    if first.date > loan.first_maturity:
        raise _refused(
            first,
            f"comes after the loan matures, on {words.day(loan.first_maturity)}. A renewal that "
            "is signed late takes effect on the maturity date, so use that date.",
        )
    for earlier, later in pairwise(loan.renewals):
        _check_follows(earlier, later)
    years = MAX_YEARS + SLACK_YEARS
    longest = max(loan.renewals, key=lambda renewal: renewal.maturity)
    if longest.maturity > add_months(loan.start, 12 * years):
        raise _refused(longest, f"must mature within {years} years of the start date.")


def _check_follows(earlier: Renewal, later: Renewal) -> None:
    if later.date == earlier.date:
        problem = f"falls on the same day as the one to {words.day(earlier.maturity)}. Remove one."
    elif later.date > earlier.maturity:
        problem = (
            f"comes after the maturity ({words.day(earlier.maturity)}) that the renewal on "
            f"{words.day(earlier.date)} set. Move one or the other."
        )
    else:
        return
    raise _refused(later, problem, ErrorCode.CONFLICTING_EVENTS)


def _refused(renewal: Renewal, problem: str, code: ErrorCode = ErrorCode.OUTSIDE_TERM) -> LoanError:
    named = f"The renewal on {words.day(renewal.date)}, to {words.day(renewal.maturity)},"
    return LoanError("renewals", f"{named} {problem}", code=code, date=renewal.date)
