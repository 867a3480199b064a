"""The current portion, from a whole new schedule of the contract as it stood."""

from copy import copy
from datetime import timedelta

from tests.engine.amortization.reference.contract import Contract
from tests.engine.amortization.reference.dates import add_months
from tests.engine.amortization.reference.history import History

_LEFT_OUT_IF_LATER = ("extras", "draws", "paid", "charges", "renewals", "index_rates", "rate_adds")


def as_it_stood(terms, day):
    stood = copy(terms)
    for name in _LEFT_OUT_IF_LATER:
        setattr(stood, name, [event for event in getattr(terms, name) if event.day <= day])
    stood.extras = [extra._replace(until=min(extra.until or day, day)) for extra in stood.extras]
    stood.paid_through = terms.paid_through and min(terms.paid_through, day)
    # As the engine: the rate of a renewal's day came with it, as did a payment within a period.
    later = [renewal.day for renewal in terms.renewals if renewal.day > day]
    period = timedelta(366 // terms.per_year + 1)

    def was_agreed(change):
        if change.agreed:
            return change.agreed <= day
        return not any(renewed <= change.day <= renewed + period for renewed in later)

    stood.rate_changes = [change for change in terms.rate_changes if change.day not in later]
    stood.payment_changes = [change for change in terms.payment_changes if was_agreed(change)]
    return stood


def current_portion(terms, day):
    stood = as_it_stood(terms, day)
    year_on = add_months(day, 12)
    schedule = History(stood, until=year_on) if stood.paid_through else Contract(stood)
    rows = schedule.rows

    def balance(on):
        return [terms.principal, *(row.balance for row in rows if row.date <= on)][-1]

    if schedule.dates.dues[-1] <= year_on:
        return balance(day)
    return max(balance(day) - balance(year_on), 0)
