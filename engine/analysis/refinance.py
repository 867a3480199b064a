"""Keep a loan or refinance it, by the rule of `horizon.py`. What was paid before is sunk."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from engine.amortization.premium import loan_year, premium_percent
from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize, amortize_lenient
from engine.analysis.horizon import Borrowing, ToHorizon, best_of
from engine.analysis.keeping import Keeping, has_matured
from engine.analysis.payoff import Payoff, payoff
from engine.analysis.revision import revised
from engine.basics import values, words
from engine.basics.errors import LoanError
from engine.basics.money import ZERO, cents, exact
from engine.conventions.frequency import add_months
from engine.terms.loan import Loan


class Saving(NamedTuple):
    """What refinancing has saved by a day. It is below 0 while it has cost more."""

    day: date
    amount: Decimal


class Refinance(NamedTuple):
    """In cents. `kept` and `new` run from the day of `payoff` to the horizon.

    The old loan's premium counts among the fees of `new`. `savings` are on the new due dates and
    on the horizon. A loan that `has_matured` is taken to be kept by paying its interest alone.
    """

    better: Literal["keep", "refinance"]
    payoff: Payoff
    upfront: Decimal
    payment_now: Decimal
    payment_new: Decimal
    horizon: date
    saving: Decimal
    break_even: date | None
    kept: ToHorizon
    new: ToHorizon
    savings: tuple[Saving, ...]
    exit: date | None
    has_matured: bool


class Wait(NamedTuple):
    """Refinancing on the day that the premium steps down to `percent`.

    `gain` is what that adds to the saving by the same horizon, if the same terms are on offer then.
    """

    until: date
    percent: Decimal
    premium_saved: Decimal
    gain: Decimal


@exact
def quote_to_refinance(schedule: Schedule, on: date) -> Payoff:
    """The payoff quote, on a day when there is principal to refinance."""
    quote, last = payoff(schedule, on), schedule.rows[-1].date
    if quote.principal > 0:
        return quote
    if on < last:
        raise LoanError("on", f"No principal is owed on {words.day(on)}. Choose another day.")
    raise LoanError(
        "on",
        f"The last payment, on {words.day(last)}, repays this loan. Choose an earlier day. If the "
        "loan was renewed or is still unpaid, enter that first.",
    )


@exact
def with_costs_added(new: Loan, premium: Decimal) -> Loan:
    """The new loan, made larger by just enough to pay its own fees and points, and a premium."""
    needed = new.principal + premium
    # What is added bears points too, unless they are charged on a commitment.
    share = ZERO if new.commitment else new.points / 100
    larger = new.principal + cents((premium + new.closing_costs) / (1 - share))
    return replace(new, principal=needed + new.unchecked(principal=larger).closing_costs)


@exact
def refinance(old: Schedule, new: Loan | Schedule, exit: date | None = None) -> Refinance:
    """Pay the old loan off on the day that the new one starts, or keep it.

    The horizon is the exit date, or else the earlier last payment. A tie goes to keeping.
    """
    new = amortize(new) if isinstance(new, Loan) else new
    on, exit = new.loan.start, values.argument("exit", values.optional(values.day), exit)
    if exit is not None and exit <= on:
        raise LoanError(
            "exit",
            f"The exit date ({words.day(exit)}) must come after the day that you refinance "
            f"({words.day(on)}).",
        )
    quote = quote_to_refinance(old, on)
    keeping = Keeping(old, quote, until=exit or new.rows[-1].date)
    horizon = exit or min(keeping.schedule.rows[-1].date, new.rows[-1].date)
    leaving = _with_premium(new, quote.premium)

    def saved_by(day: date) -> Saving:
        is_exit = day == exit
        return Saving(day, keeping.cost(day, is_exit).total - leaving.cost(day, is_exit).total)

    due_dates = [row.date for row in new.payments if on < row.date < horizon]
    savings = tuple(map(saved_by, [*dict.fromkeys(due_dates), horizon]))
    kept, replaced = keeping.to(horizon, bool(exit)), leaving.to(horizon, bool(exit))
    return Refinance(
        better="refinance" if best_of([kept, replaced]) == [1] else "keep",
        payoff=quote,
        upfront=leaving.schedule.loan.closing_costs,
        payment_now=keeping.next_installment(),
        payment_new=cents(next(filter(None, new.amounts_due.values()), ZERO)),
        horizon=horizon,
        saving=savings[-1].amount,
        break_even=_break_even(savings),
        kept=kept,
        new=replaced,
        savings=savings,
        exit=exit,
        has_matured=has_matured(old, on),
    )


def _with_premium(new: Schedule, premium: Decimal) -> Borrowing:
    return Borrowing(replace(new, loan=new.loan.unchecked(fees=new.loan.fees + premium)))


def _break_even(savings: tuple[Saving, ...]) -> date | None:
    found = None
    for day, amount in reversed(savings):
        if amount < 0:
            break
        found = day
    return found


@exact
def waiting(old: Schedule, new: Loan, now: Refinance) -> Wait | None:
    """What waiting would do, if the premium steps down at the next anniversary of the old loan."""
    loan, quote = old.loan, now.payoff
    until = add_months(loan.start, 12 * loan_year(loan, quote.on))
    percent = premium_percent(loan, until)
    if not quote.premium or percent >= premium_percent(loan, quote.on):
        return None
    if until >= min(now.horizon, now.kept.schedule.rows[-1].date):
        return None
    try:
        # The payments until then are made, as they are if the loan is kept.
        later = quote_to_refinance(now.kept.schedule, until)
        principal = new.principal - quote.principal + later.principal
        if new.principal - quote.principal >= now.upfront:  # The new loan pays the premium.
            principal -= quote.premium - later.premium
        moved = revised(new, start=until, principal=principal, first_payment=None, maturity=None)
        leaving = _with_premium(amortize_lenient(moved), later.premium)
    except LoanError:
        return None  # The new loan's terms do not fit the later day.
    meanwhile = Keeping(old, quote, until).cost(until, is_exit=False).total
    gain = now.new.cost.total - meanwhile - leaving.cost(now.horizon, bool(now.exit)).total
    return Wait(until, percent, quote.premium - later.premium, gain)
