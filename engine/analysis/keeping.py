"""What it costs to keep a loan from a day on which it could be paid off."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from engine.amortization.ledger import Ledger
from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize_lenient
from engine.analysis.costs import Cost, cost_on, yearly_rate
from engine.analysis.horizon import ToHorizon
from engine.analysis.payoff import Payoff
from engine.analysis.standing import assumes_nothing_paid
from engine.basics.money import ZERO, cents, exact
from engine.conventions.frequency import whole_months
from engine.terms.as_of import unpaid_through
from engine.terms.lengths import MAX_YEARS
from engine.terms.loan import Loan


def has_matured(schedule: Schedule, on: date) -> bool:
    """For a loan that is still owed on that day."""
    return on >= schedule.periods.paid[-1]


class Keeping:
    """Like `Borrowing`, where the money borrowed is what a payoff quote says is owed.

    Anything past due is caught up as the loan's plan has it. A matured loan has no plan left, so
    it is taken to pay interest each month, at its rate on the day, up to `until`.
    """

    @exact
    def __init__(self, schedule: Schedule, quote: Payoff, until: date) -> None:
        self.quote, on = quote, quote.on
        if has_matured(schedule, on):
            schedule = amortize_lenient(_extended(schedule.loan, quote, until))
        elif assumes_nothing_paid(schedule, on):
            schedule = amortize_lenient(unpaid_through(schedule.loan, on))
        self.schedule, self._ledger = schedule, Ledger(schedule)
        self._rows = [row for row in schedule.rows if row.date > on]

    @exact
    def cost(self, day: date, is_exit: bool) -> Cost:
        """The balance bears a premium only on an exit."""
        ledger, quote, whole = self._ledger, self.quote, cost_on(self._ledger, day)
        interest = whole.interest - cents(ledger.interest_paid(quote.on)) - quote.accrued_interest
        charged = ledger.charges_paid(day) - ledger.charges_paid(quote.on)
        fees = max(charged - quote.late_charges - quote.unused_fee, ZERO)
        premium = whole.premium if is_exit else ledger.premiums_paid(day)
        premium -= ledger.premiums_paid(quote.on)
        return Cost(interest, fees, premium, interest + fees + premium, whole.balance)

    @exact
    def to(self, day: date, is_exit: bool) -> ToHorizon:
        quote, cost = self.quote, self.cost(day, is_exit)
        rows = [row for row in self._rows if row.date <= day]
        lent = [(quote.on, quote.total - quote.premium)]
        lent += [(row.date, row.draw) for row in rows if row.draw]
        paid = [(row.date, row.received) for row in rows]
        left = cost.total + sum(amount for _, amount in lent) - sum(amount for _, amount in paid)
        rate = yearly_rate(lent, [*paid, (day, left)], self.schedule.loan.rate_on(quote.on))
        return ToHorizon(self.schedule, day, cost, rate)

    def next_installment(self) -> Decimal:
        """Principal and interest, without arrears. A skipped installment is passed over."""
        paid, due = self.schedule.periods.paid, self.schedule.amounts_due
        later = (amount for number, amount in due.items() if paid[number - 1] > self.quote.on)
        return cents(next(filter(None, later), ZERO))


def _extended(loan: Loan, quote: Payoff, until: date) -> Loan:
    """A matured loan, carried on with interest alone to pay."""
    months = min(max(whole_months(quote.on, until), 1), 12 * MAX_YEARS)
    extended = Loan(
        principal=quote.principal,
        opening_interest=max(quote.accrued_interest, ZERO),
        rate=loan.rate_on(quote.on),
        start=quote.on,
        term=Decimal(months),
        term_unit="months",
        payment_method="interest_only",
        day_count=loan.day_count,
        currency=loan.currency,
    )
    is_later = extended.last_due_date < until and months < 12 * MAX_YEARS
    return replace(extended, maturity=until) if is_later else extended
