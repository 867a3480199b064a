"""Plain-word warnings about a schedule."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from engine.amortization.schedule import Schedule
from engine.amortization.timeline import payments_with
from engine.analysis import last_payment
from engine.basics import words
from engine.basics.money import ONE, ZERO, cents, exact
from engine.terms.changes import Charge, PaymentChange, Renewal
from engine.terms.events import Extra, RateChange

# A last payment is "far" from the one before when it differs by a tenth and by more than 1.00.
_FAR_SHARE = Decimal("0.1")
_MOST_DATES = 3

Dated = RateChange | Extra | Charge | Renewal | PaymentChange


class NoticeKind(StrEnum):
    LAST_PAYMENT = "last_payment"
    GROWING_BALANCE = "growing_balance"
    PAST_DUE = "past_due"
    UNUSED_EVENTS = "unused_events"
    UNUSED_TERMS = "unused_terms"


class Notice(NamedTuple):
    """`lead` is one sentence, and `rest` explains it.

    `asked` marks what the terms call for, such as a balloon: a fact, and no surprise.
    """

    kind: NoticeKind
    lead: str
    rest: str = ""
    asked: bool = False

    @property
    def text(self) -> str:
        return f"{self.lead} {self.rest}" if self.rest else self.lead


@exact
def notices(schedule: Schedule) -> list[Notice]:
    """What a borrower might not expect, each as a sentence or two."""
    return [
        *_last_payment(schedule),
        *_growing_balance(schedule),
        *_past_due(schedule),
        *_unused_events(schedule),
        *(Notice(NoticeKind.UNUSED_TERMS, lead) for lead in _unused_terms(schedule)),
    ]


def warnings(schedule: Schedule) -> list[str]:
    """The texts of `notices`."""
    return [notice.text for notice in notices(schedule)]


def _last_payment(schedule: Schedule) -> Iterator[Notice]:
    loan, count = schedule.loan, len(schedule.amounts_due)
    voluntary = loan.extras or loan.as_paid_through
    in_term = len(schedule.periods.due)
    if count < in_term:
        if not voluntary:
            yield Notice(
                NoticeKind.LAST_PAYMENT,
                f"The loan is repaid after {words.plural(count, 'payment')} of the "
                f"{in_term:,} in its term, with a last payment of "
                f"{words.amount(schedule.final_payment)}.",
            )
        return
    usual, last = last_payment.last_two(schedule)
    if schedule.is_overdue or abs(last - usual) <= max(usual * _FAR_SHARE, ONE):
        return
    lead = (
        f"The last payment is {words.amount(last)}; the regular payment is {words.amount(usual)}."
    )
    if last < usual:
        if loan.payment_method != "fixed_principal" and not voluntary:
            yield Notice(
                NoticeKind.LAST_PAYMENT, lead, "It only has to pay off the remaining balance."
            )
    elif last_payment.asks_for_balloon(schedule) and (planned := last_payment.planned(loan)):
        yield Notice(NoticeKind.LAST_PAYMENT, lead, planned, asked=True)
    else:
        yield Notice(NoticeKind.LAST_PAYMENT, lead, last_payment.cause(schedule))


def _growing_balance(schedule: Schedule) -> Iterator[Notice]:
    loan, rows = schedule.loan, schedule.rows
    if short := [row for row in rows if row.principal < 0]:
        highest = max(row.balance for row in rows)
        peak = f" It peaks at {words.amount(highest)}." if highest > loan.advances else ""
        later = (
            f", and in {words.plural(len(short) - 1, 'later period')}," if len(short) > 1 else ""
        )
        yield Notice(
            NoticeKind.GROWING_BALANCE,
            f"On {words.day(short[0].date)}{later} the interest is more than the payment.",
            "The shortfall is added to the loan, so the balance grows and the principal shows as "
            f"negative.{peak}",
            asked=all(row.number in schedule.skipped or not row.payment for row in short),
        )
    elif waiting := [row for row in rows if row.unpaid > 0 and row.number]:
        yield Notice(
            NoticeKind.GROWING_BALANCE,
            f"On {words.day(waiting[0].date)} the interest is more than the payment.",
            "The unpaid interest is carried forward, bears no interest and is paid first from "
            f"later payments. It peaks at {words.amount(max(row.unpaid for row in waiting))}.",
            asked=all(
                row.number in schedule.skipped or not row.payment or schedule.is_made(row)
                for row in waiting
            ),
        )


def _past_due(schedule: Schedule) -> Iterator[Notice]:
    through = schedule.loan.as_paid_through or date.min
    if schedule.is_overdue:
        last = schedule.rows[-1]
        yield Notice(
            NoticeKind.PAST_DUE,
            f"The loan matured on {words.day(schedule.periods.paid[-1])}, and "
            f"{words.amount(last.principal)} of principal is still unpaid.",
            f"The last row shows the payoff on {words.day(last.date)}. If the loan was "
            "renewed or repaid, enter that.",
        )
    elif owed := [due for due in schedule.installments if due.due < through and cents(due.unpaid)]:
        total = words.amount(sum([due.unpaid for due in owed], ZERO))
        yield Notice(
            NoticeKind.PAST_DUE,
            f"The payments made through {words.day(through)} leave {total} past due, starting "
            f"with the payment due {words.day(owed[0].due)}.",
            "The schedule assumes that you catch up with the next payment.",
        )


def _unused_events(schedule: Schedule) -> Iterator[Notice]:
    kind, last = NoticeKind.UNUSED_EVENTS, schedule.rows[-1]
    repaid = last.date if last.number is None else schedule.periods.bounds[last.number]
    if schedule.is_overdue:
        return
    loan, charged_until = schedule.loan, max(repaid, last.date if schedule.loan.paid else repaid)
    late_extras, idle_extras = _unused_extras(schedule)
    too_late: dict[str, Sequence[Dated]] = {
        "rate change": [each for each in loan.rate_changes if each.date >= charged_until],
        "extra payment": late_extras,
        "fee": [each for each in loan.charges if each.date > last.date],
        "renewal": [each for each in loan.renewals if each.date > last.date],
        "payment change": [each for each in loan.payment_changes if each.date > last.date],
    }
    for noun, events in too_late.items():
        if events:
            yield Notice(
                kind,
                f"The loan is repaid on {words.day(last.date)}, so the {_on_dates(noun, events)} "
                f"{'has' if len(events) == 1 else 'have'} no effect.",
            )
    if idle_extras:
        extras = _on_dates("repeated extra", idle_extras)
        yield Notice(kind, f"No payment falls within the dates of the {extras}.")
    if last.extra and not schedule.is_made(last):
        yield Notice(
            kind,
            f"The extra payment on {words.day(last.date)} pays off the loan.",
            f"Only {words.amount(last.extra)} of it is needed.",
        )


def _unused_extras(schedule: Schedule) -> tuple[list[Extra], list[Extra]]:
    """The extras that come after the loan is repaid, and repeated ones that meet no payment."""
    loan, last = schedule.loan, schedule.rows[-1]
    payments_taking_extras = len(schedule.amounts_due)
    if last.number is not None and not last.extra:
        payments_taking_extras -= 1  # The last payment clears the loan by itself.
    late, idle = [], []
    for extra in loan.extras:
        if not extra.every and extra.date <= (loan.as_paid_through or date.min):
            continue  # The history stands in its place.
        if indexes := payments_with(extra, schedule.periods):
            if indexes.start >= payments_taking_extras:
                late.append(extra)
        elif extra.every:
            idle.append(extra)
        elif extra.date > last.date:
            late.append(extra)
    return late, idle


def _on_dates(noun: str, events: Sequence[Dated]) -> str:
    dates = ", ".join(words.day(event.date) for event in events[:_MOST_DATES])
    more = f" and {len(events) - _MOST_DATES} more" if len(events) > _MOST_DATES else ""
    return f"{noun}{'s' if len(events) > 1 else ''} on {dates}{more}"


def _unused_terms(schedule: Schedule) -> Iterator[str]:
    loan = schedule.loan
    if loan.payment_method == "interest_only" or loan.interest_only == loan.payment_count:
        if (loan.payment or loan.amortization) and not loan.renewals:
            what = "payment in the note" if loan.payment else "amortization"
            yield f"Every payment is interest only, so the {what} is not used."
    elif loan.rounding == "none" and loan.payment_rounding != "nearest":
        yield f"Nothing is rounded, so the payment is not rounded {loan.payment_rounding} either."
    if loan.first_reset and loan.first_reset >= loan.last_due_date:
        yield f"The loan ends by its first reset ({words.day(loan.first_reset)}), so it is fixed."
