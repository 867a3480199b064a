"""A loan as it stood on an earlier day, or as it stands if nothing more is paid."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from engine.terms.changes import PaymentChange
from engine.terms.events import Extra
from engine.terms.fields import DEFAULTS, FLOATING
from engine.terms.loan import Loan


def amendment_days(loan: Loan) -> list[date]:
    """The days on which `before_amendments` gives another loan."""
    agreed = [change.agreed for change in loan.payment_changes if change.agreed]
    return sorted(
        {*agreed, *(event.date for event in loan.renewals), *(a.date for a in loan.rate_adds)}
    )


def last_news(loan: Loan) -> date:
    """The day from which `as_it_stood` leaves nothing out."""
    extras = [(extra.until or date.max) if extra.every else extra.date for extra in loan.extras]
    latest = (*loan.draws[-1:], *loan.charges[-1:], *loan.index_rates[-1:])
    ends = [day for day in (loan.as_paid_through, loan.index_through) if day]
    days = [*extras, *(day for day, _ in latest), *ends, *amendment_days(loan)[-1:]]
    # An extra can go with a payment that moves to a later business day.
    return max(days, default=date.min) if loan.roll == "none" or not extras else date.max


def before_amendments(loan: Loan, day: date) -> Loan:
    """The loan without what was agreed or imposed after a day.

    That is each later renewal with the rate and payment that came with it, each payment change
    agreed later with any skip that starts with it, and later points on the rate.
    """
    if not (loan.renewals or loan.payment_changes or loan.rate_adds):
        return loan
    later = sorted(renewal.date for renewal in loan.renewals if renewal.date > day)
    period = timedelta(366 // loan.per_year + 1)

    def comes_with_a_renewal(change: PaymentChange) -> bool:
        earlier = bisect_right(later, change.date)
        is_next = bool(earlier) and change.date - later[earlier - 1] <= period
        return is_next and isinstance(change.payment, Decimal)

    renewal_days = set(later)
    paused = {c.date for c in loan.payment_changes if not c.payment and (c.agreed or day) > day}
    kept: dict[str, Sequence[object]] = {
        "renewals": [each for each in loan.renewals if each.date <= day],
        "rate_changes": [each for each in loan.rate_changes if each.date not in renewal_days],
        "rate_adds": [each for each in loan.rate_adds if each.date <= day],
        "skips": [each for each in loan.skips if each.yearly or each.date not in paused],
        "payment_changes": [
            each
            for each in loan.payment_changes
            if (each.agreed <= day if each.agreed else not comes_with_a_renewal(each))
        ],
    }
    shorter = {
        n: tuple(events) for n, events in kept.items() if len(events) < len(getattr(loan, n))
    }
    return loan.unchecked(**shorter)


def as_it_stood(loan: Loan, day: date) -> Loan:
    """The loan at the end of a day, on or after its start, with only the contract to follow."""
    loan = before_amendments(loan, day)
    loan = loan.unchecked(
        extras=tuple(_ended(extra, day) for extra in loan.extras if extra.date <= day),
        draws=tuple(draw for draw in loan.draws if draw.date <= day),
        paid=tuple(paid for paid in loan.paid if paid.date <= day),
        charges=tuple(charge for charge in loan.charges if charge.date <= day),
        paid_through=loan.as_paid_through and min(loan.as_paid_through, day),
    )
    if not loan.index:
        return loan
    if index_on(loan, day) is None:
        return loan.unchecked(**{name: DEFAULTS[name] for name in ("index", *FLOATING)})
    return loan.unchecked(
        index_through=loan.index_through and min(loan.index_through, day),
        index_rates=tuple(value for value in loan.index_rates if value.date <= day),
    )


def _ended(extra: Extra, day: date) -> Extra:
    return extra._replace(until=min(extra.until or day, day)) if extra.every else extra


def index_on(loan: Loan, day: date) -> Decimal | None:
    """The value of the loan's index on a day, if it has one by then."""
    if own := bisect_right(loan.index_rates, day, key=lambda value: value.date):
        return loan.index_rates[own - 1].rate
    if history := loan.history:
        held = bisect_right(history.dates, min(day, loan.index_through or day))
        return history.rates[held - 1] if held else None
    return None


def unpaid_through(loan: Loan, day: date) -> Loan:
    """The loan if nothing more is paid from the end of its history through a day."""
    return loan.unchecked(paid_through=day)
