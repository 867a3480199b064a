"""The rest of a loan, written as a loan from a statement, so that it can stand among offers."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from engine.amortization.premium import premium_percent
from engine.amortization.schedule import Row, Schedule
from engine.analysis.payoff import Payoff
from engine.analysis.refinance import Refinance
from engine.analysis.revision import adds_from
from engine.basics.money import ZERO, cents, exact
from engine.conventions.frequency import FREQUENCIES, add_months, is_month_end
from engine.terms.changes import Charge, NewPayment, PaymentChange
from engine.terms.events import Extra
from engine.terms.fields import FLOATING
from engine.terms.loan import Loan

_UNCHANGED = (
    *("frequency", "day_count", "compounding", "rounding", "unpaid_interest", "currency"),
    *("roll", "roll_interest", "commitment", "unused_fee"),
)


@exact
def as_offers(found: Refinance) -> tuple[Loan, Loan]:
    """Keeping and refinancing, as two offers. The old premium is among the new loan's fees.

    The first has the old loan's payments to come written out, so it follows the old schedule to
    within the rounding of a split period. Raises LoanError if either would be no valid loan.
    """
    kept = _remainder(found.kept.schedule, found.payoff, found.exit)
    return kept, replace(found.new.schedule.loan)


def _remainder(schedule: Schedule, quote: Payoff, exit: date | None) -> Loan:
    loan, on = schedule.loan, quote.on
    rows = [row for row in schedule.rows if row.date > on]
    due = list(schedule.periods.due[bisect_right(schedule.periods.due, on) :])
    due = due or [schedule.rows[-1].date]
    premium = _premium(loan, on, exit)
    terms: dict[str, Any] = {name: getattr(loan, name) for name in _UNCHANGED}
    if loan.commitment:
        terms["commitment"] = max(loan.commitment, quote.principal)
    rest = Loan(
        principal=quote.principal,
        opening_interest=max(quote.accrued_interest, ZERO),
        start=on,
        **terms,
        **_dates(loan, due),
        **_rates(loan, on, due[-1]),
        **_payments(schedule, rows, due),
        draws=tuple(draw for draw in loan.draws if draw.date > on),
        extras=tuple(Extra(row.date, cents(row.extra)) for row in rows if cents(row.extra) > 0),
        charges=_charges(rows, quote, due[-1]),
        premium=premium,
        premium_free=_free_percent(loan, quote.principal) if premium else ZERO,
    )
    return rest if rest.last_due_date == due[-1] else replace(rest, maturity=due[-1])


def _dates(loan: Loan, due: list[date]) -> dict[str, Any]:
    by_months = bool(FREQUENCIES[loan.frequency].months)
    on_the_31st = by_months and loan.series.anchor.day == 31
    return {
        "term": Decimal(len(due)),
        "term_unit": "months" if loan.frequency == "monthly" else "payments",
        "first_payment": due[0],
        "month_end": (loan.month_end or on_the_31st) and is_month_end(due[0]),
    }


def _rates(loan: Loan, on: date, last: date) -> dict[str, Any]:
    terms: dict[str, Any] = {
        "rate": loan.note_rate_on(on),
        "rate_changes": [change for change in loan.rate_changes if on < change.date < last],
        "rate_adds": [add for add in adds_from(loan.rate_adds, on) if add.date < last],
    }
    later = [reset.date for reset in loan.resets if reset.date > on]
    floats_daily = loan.reset == "daily" and loan.reset_on(on) is not None
    if not (later or floats_daily):
        return terms
    terms |= {name: getattr(loan, name) for name in ("index", "index_history", *FLOATING)}
    # A rate that floats from its first day would open without its cap.
    is_free = floats_daily and not (loan.reset_cap and later)
    terms |= {"first_reset": None if is_free else later[0], "reprice": "keep"}
    if loan.reset_cap and any(loan.start < reset.date <= on for reset in loan.resets):
        terms["reset_cap"] = loan.reset_cap._replace(first=loan.reset_cap.later)
    return terms


def _payments(schedule: Schedule, rows: list[Row], due: list[date]) -> dict[str, Any]:
    """Each installment but the last, as a written payment and the changes to it."""
    paid_on = schedule.periods.paid[-len(due) :]
    by_place: dict[int, list[Row]] = defaultdict(list)
    for row in rows:
        by_place[bisect_left(paid_on, row.date)].append(row)
    is_fixed_principal = schedule.loan.payment_method == "fixed_principal"
    last = min(max(by_place), len(due) - 1)
    asked = [_asked(by_place[place], is_fixed_principal) for place in range(last)]
    if last < len(due) - 1:  # It is repaid early, by a payment that is cut to what is owed.
        usual = [each for each in asked[-1:] if isinstance(each, Decimal)]
        asked.append(max([*usual, cents(sum((row.payment for row in by_place[last]), ZERO))]))
    if all(each == "interest" for each in asked):
        return {"payment_method": "interest_only"}
    first = asked[0] if isinstance(asked[0], Decimal) and asked[0] else None
    changes = [
        PaymentChange(day, amount)
        for day, amount, before in zip(due, asked, [first, *asked], strict=False)
        if amount != before
    ]
    method = "fixed_principal" if is_fixed_principal else "standard"
    return {"payment_method": method, "payment": first, "payment_changes": changes}


def _asked(rows: list[Row], is_fixed_principal: bool) -> NewPayment:
    payment = cents(sum((row.payment for row in rows), ZERO))
    principal = cents(sum((row.principal for row in rows), ZERO))
    if payment and not principal and not rows[-1].unpaid:
        return "interest"
    return max(principal, ZERO) if is_fixed_principal else payment


def _charges(rows: list[Row], quote: Payoff, last: date) -> tuple[Charge, ...]:
    """The late charges and fees still to arise. The first that are paid were owed already."""
    found, owed = [], quote.late_charges
    for row in rows:
        if row.late_charge > owed:
            found.append(Charge(min(row.date, last), cents(row.late_charge - owed)))
        owed = max(owed - row.late_charge, ZERO)
    return tuple(found)


def _premium(loan: Loan, on: date, exit: date | None) -> tuple[Decimal, ...]:
    """Loan years now run from `on`. Each has the percent of its middle, or of an exit in it."""
    found = []
    for year in range(len(loan.premium)):
        first, after = add_months(on, 12 * year), add_months(on, 12 * (year + 1))
        middle = first + (after - first) / 2
        found.append(premium_percent(loan, exit if exit and first <= exit < after else middle))
    while found and not found[-1]:
        found.pop()
    return tuple(found)


def _free_percent(loan: Loan, principal: Decimal) -> Decimal:
    """The same amount free each year, as a percent of what is left."""
    if loan.commitment:
        return loan.premium_free
    return min(cents(loan.premium_free * loan.advances / principal), Decimal(100))
