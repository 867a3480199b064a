"""The annual percentage rate, by the actuarial method of Regulation Z, Appendix J.

Comments such as (b)(5)(iii) cite its paragraphs.
"""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal, localcontext

from engine.amortization.schedule import Schedule
from engine.analysis.revision import contractual
from engine.analysis.unit_periods import Clock, Interval, interval, per_year
from engine.basics.errors import LoanError
from engine.basics.money import ONE, QUICK, ZERO, exact, rounded
from engine.basics.search import root
from engine.conventions.frequency import FREQUENCIES, Frequency
from engine.terms.loan import Loan

APR_PLACES = 3
_TOLERANCE = Decimal("1e-12")
# With several advances the equation need not have a root. None is looked for above this.
_HIGHEST = Decimal(10**15)

Flow = tuple[date, Decimal]
# An amount, and how long after the first advance it comes.
Placed = tuple[Interval, Decimal]


@exact
def apr(schedule: Schedule) -> Decimal | None:
    """The APR in percent, to three places.

    It counts the contractual payments on their unrolled dates, and each draw as an advance. Fees,
    points and interest paid at closing reduce the amount financed. There is none if they take the
    whole loan, or if without its extra payments the balance would pass the limit.
    """
    try:
        schedule = contractual(schedule)
    except LoanError:
        return None
    loan, due = schedule.loan, (schedule.loan.start, *schedule.periods.due)
    flows = [
        (due[r.number], r.payment + r.unused_fee) for r in schedule.rows if r.number is not None
    ]
    advances, payments = net_advances(loan, list(loan.draws), [flow for flow in flows if flow[1]])
    if not advances or not payments:
        return None
    clock = Clock(loan, schedule.periods.due, advances[0][0])
    if len(advances) == len(payments) == 1:
        return rounded(_single_payment(clock, advances[0][1], *payments[0]), APR_PLACES)
    unit = clock.unit_period([day for day, _ in advances], [day for day, _ in payments])

    def placed(flows: list[Flow]) -> list[Placed]:
        days, amounts = zip(*flows, strict=True)
        return list(zip(clock.intervals(days, unit), amounts, strict=True))

    rate = _annual_rate(placed(advances), placed(payments), unit)
    return None if rate is None else rounded(rate, APR_PLACES)


def net_advances(loan: Loan, draws: list[Flow], paid: list[Flow]) -> tuple[list[Flow], list[Flow]]:
    """The advances and the payments. What is paid by the first advance comes off the advances."""
    opening = loan.principal + (loan.opening_interest or ZERO)
    advances = [flow for flow in [(loan.start, opening), *draws] if flow[1]]
    net: list[Flow] = []
    owed, taken = loan.closing_costs, 0
    for day, amount in advances:
        while not net and taken < len(paid) and paid[taken][0] <= day:
            owed, taken = owed + paid[taken][1], taken + 1
        if amount > owed:
            net.append((day, amount - owed))
        owed = max(owed - amount, ZERO)
    return net, paid[taken:]


@exact
def actuarial_rate(
    financed: Decimal, advance: date, first: date, payments: Sequence[Decimal], unit: Frequency
) -> Decimal:
    """The unrounded APR of one advance, repaid by payments a unit-period apart from `first`."""
    whole, part = interval(advance, first, unit, None)
    placed = [((whole + step, part), amount) for step, amount in enumerate(payments)]
    return _annual_rate([((0, ZERO), financed)], placed, unit) or ZERO


def periodic_rate(amount: Decimal, worth: Callable[[Decimal], Decimal], guess: Decimal) -> Decimal:
    """The rate a period at which payments, of present value `worth(rate)`, equal `amount`."""
    with localcontext(QUICK):
        low, high = ZERO, guess + _TOLERANCE * 10**6
        while worth(high) > amount:
            low, high = high, high * 4
        return root(lambda r: amount / worth(r) - 1, low, high, _TOLERANCE * (1 + high)) or ZERO


def _single_payment(clock: Clock, financed: Decimal, due: date, amount: Decimal) -> Decimal:
    """The unit-period is the term itself, up to a year: (b)(4)(ii), (b)(5)(vi) and (vii)."""
    months, days = clock.months_to(due)
    if months >= 12:
        year = FREQUENCIES["annual"]
        (term,) = clock.intervals([due], year)
        return _annual_rate([((0, ZERO), financed)], [(term, amount)], year) or ZERO
    growth = 100 * (amount - financed) / financed
    return growth * 365 / (due - clock.start).days if days else growth * 12 / months


def _annual_rate(advances: list[Placed], payments: list[Placed], unit: Frequency) -> Decimal | None:
    """Solve the general equation, (b)(8)."""
    lent, paid = _worth(advances), _worth(payments)
    financed, total = (sum([x for _, x in placed], ZERO) for placed in (advances, payments))
    guess = 2 * (total - financed) / (financed * len(payments))
    if advances[1:] and paid(_HIGHEST) > lent(_HIGHEST):
        return None
    rate = periodic_rate(ONE, lambda r: paid(r) / lent(r), min(max(guess, ZERO), ONE))
    return rate * per_year(unit) * 100


def _worth(amounts: list[Placed]) -> Callable[[Decimal], Decimal]:
    """What some amounts are worth at the start, at a rate for each unit-period."""
    # For each fraction of a unit-period: its amounts, and the whole ones since the amount before.
    series: dict[Decimal, list[tuple[int, Decimal]]] = {}
    reached: dict[Decimal, int] = {}
    for (whole, part), amount in amounts:
        series.setdefault(part, []).append((whole - reached.get(part, 0), amount))
        reached[part] = whole

    def worth(rate: Decimal) -> Decimal:
        discount, total = ONE / (1 + rate), ZERO
        for part, steps in series.items():
            value = ZERO
            for gap, amount in reversed(steps):
                value = (value + amount) * (discount if gap == 1 else discount**gap)
            total += value / (1 + part * rate)
        return total

    return worth
