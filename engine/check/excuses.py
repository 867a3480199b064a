"""The innocent reasons why a row's interest may miss the rule. A row with one is not accused."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from engine.basics.money import CENT
from engine.check.lines import commonest
from engine.check.rates import ENOUGH_ROWS, Trial
from engine.check.rules import Rule
from engine.check.states import Doubt

# Odd days or an unseen rate come to a multiple of this too seldom to excuse it.
_ROUND_SUM = 50
# Rates move by eighths or by twentieths of a point, and so by multiples of this.
_LEAST_RATE_CHANGE = Decimal("0.025")
# Ways of counting one period's days differ by no more than this.
_MOST_DAYS_APART = 3
# From this day of the month on, the variants of 30/360 count differently.
_EARLIEST_MONTH_END = 28


class Evidence(NamedTuple):
    """What the note and the rows as a whole say, which bears on the excuses of any one row."""

    usual_payment: Decimal
    start_given: bool
    rate_given: bool
    rate_changes_given: bool
    # A row breaks "a rule that the others keep" only while few rows do.
    few_rows_miss: bool


def gather_evidence(rule: Rule, known: Mapping[str, Any]) -> Evidence:
    short_payments = sum(trial.short for trial in rule.trials)
    few = max(len(rule.trials) // ENOUGH_ROWS, 1)
    return Evidence(
        usual_payment=commonest(trial.row.entry.paid for trial in rule.trials),
        start_given="start" in known,
        rate_given="rate" in known or "index" in known,
        rate_changes_given=rule.fixed
        and bool(known.keys() & {"index", "rate_changes", "rate_adds"}),
        few_rows_miss=rule.unexplained - short_payments <= few,
    )


class Miss(NamedTuple):
    """The row of `rule.trials[at]` shows `gap` more interest than the rule gives."""

    rule: Rule
    evidence: Evidence
    at: int
    gap: Decimal

    @property
    def trial(self) -> Trial:
        return self.rule.trials[self.at]

    @property
    def nearby(self) -> list[Trial]:
        """The row before, this row and the row after, as far as they exist."""
        return self.rule.trials[max(self.at - 1, 0) : self.at + 2]

    @property
    def rate(self) -> Decimal:
        """The rule's rate when the row's period began."""
        return self.rule.rates.on(self.trial.row.since)

    @property
    def is_round_sum(self) -> bool:
        return self.gap % _ROUND_SUM == 0

    def is_whole_days_at(self, rate: Decimal) -> bool:
        """Whether the row is off by a whole number of days' interest at this rate."""
        entry = self.trial.row.entry
        year = 360 if "360" in self.rule.basis.loan.day_count else 365
        one_day = entry.opening * rate / 100 / year
        if one_day <= 0:
            return True
        left_over = (entry.charged - self.trial.ours).remainder_near(one_day)
        return abs(left_over) <= self.rule.finder.slack(self.trial.row)


def _early_payment_was_not_credited(miss: Miss) -> bool:
    """The lender charged what it had billed, although the payment before came early."""
    basis = miss.rule.basis
    if basis.loan.apply != "billed":
        return False
    as_billed = basis.total([piece for piece in miss.trial.pieces if not piece.correction])
    return abs(as_billed - miss.trial.row.entry.charged) <= CENT


def _too_many_rows_miss(miss: Miss) -> bool:
    return not (miss.evidence.few_rows_miss or miss.evidence.rate_changes_given)


def _interest_was_refunded_nearby(miss: Miss) -> bool:
    return any(trial.row.entry.charged < 0 for trial in miss.nearby)


def _payment_nearby_is_unusual(miss: Miss) -> bool:
    """Lenders apply a payment that is not the usual amount in various ways."""
    basis = miss.rule.basis
    entries = [trial.row.entry for trial in miss.nearby]
    unusual = [entry for entry in entries[:2] if entry.paid != miss.evidence.usual_payment]
    if not unusual:
        return False
    # Whatever a lender does with an unusual payment, to charge less for it is no fault.
    if miss.gap < 0 and (miss.trial.row.entry.line.memo or not basis.calendar.regular):
        return True
    ways_differ = basis.loan.apply != "received" or any(entry.line.unpaid for entry in entries)
    return ways_differ and any(entry.repaid for entry in unusual)


def _rate_may_have_changed(miss: Miss) -> bool:
    """A change of rate that the rows do not show could give this interest."""
    if miss.evidence.rate_changes_given:
        return False
    applied = {piece.rate for trial in miss.nearby for piece in trial.pieces}
    seen = applied.union(miss.rule.finder.printed(miss.at))
    if miss.rule.fixed and seen == applied:
        return _known_change_may_be_on_another_day(miss, seen)
    if _is_charged_between(miss, seen):
        return True
    if miss.is_round_sum or not miss.trial.row.entry.charged:
        return False
    if len(seen) > 1:
        return True
    if miss.evidence.rate_given:
        return False
    return _neighbor_misses_too(miss) or _change_may_be_hidden_at_an_end(miss)


def _is_charged_between(miss: Miss, rates: set[Decimal]) -> bool:
    """Whether the row's interest lies between what several rates would charge."""
    charged = miss.rule.finder.rate_range(miss.at)
    if len(rates) < 2 or charged is None:
        return False
    return min(rates) <= charged.high and charged.low <= max(rates)


def _known_change_may_be_on_another_day(miss: Miss, rates: set[Decimal]) -> bool:
    if not _is_charged_between(miss, rates):
        return False
    return len(rates) > 2 or miss.is_whole_days_at(max(rates) - min(rates))


def _neighbor_misses_too(miss: Miss) -> bool:
    return sum(not (trial.held or trial.short) for trial in miss.nearby) > 1


def _change_may_be_hidden_at_an_end(miss: Miss) -> bool:
    """The first or the last row has no neighbor to show a change, and prints only one rate."""
    is_first, is_last = miss.at == 0, miss.at == len(miss.rule.trials) - 1
    if miss.rule.finder.printed(miss.at):
        return is_first
    return (is_first or is_last) and miss.is_whole_days_at(_LEAST_RATE_CHANGE)


def _first_period_may_have_another_length(miss: Miss) -> bool:
    if miss.at > 0 or miss.evidence.start_given or miss.is_round_sum:
        return False
    basis = miss.rule.basis
    if basis.start_known:
        # Some lenders count both the first day and the last, or bill the odd days apart.
        return miss.is_whole_days_at(miss.rate)
    is_dated = miss.trial.row.entry.line.date is not None
    return not (miss.evidence.rate_given and basis.loan.apply == "received" and is_dated)


def _thirty_day_months_may_be_counted_differently(miss: Miss) -> bool:
    """Lenders differ on 30/360 at a month's end, and in part of a period."""
    basis, row = miss.rule.basis, miss.trial.row
    if "actual" in basis.loan.day_count or not _is_within_a_few_days(miss):
        return False
    if basis.calendar.regular:
        ends_off_a_due_date = row.until not in basis.periods.bounds
        return bool(row.changes) or basis.loan.roll_interest or ends_off_a_due_date
    at_month_end = max(row.since.day, row.until.day) >= _EARLIEST_MONTH_END
    return at_month_end or row.entry.closing <= 0


def _history_prints_another_count_of_days(miss: Miss) -> bool:
    """A history does not show its due dates, so its own count may be the right one."""
    basis, row = miss.rule.basis, miss.trial.row
    if "actual" not in basis.loan.day_count or basis.calendar.regular:
        return False
    our_count = (row.until - row.since).days
    return row.entry.line.days not in (None, our_count) and _is_within_a_few_days(miss)


def _is_within_a_few_days(miss: Miss) -> bool:
    row = miss.trial.row
    one_day = CENT + max(row.balance, row.entry.opening) * miss.rate / 36_000
    return abs(miss.gap) <= _MOST_DAYS_APART * one_day


def _leap_year_may_be_split_differently(miss: Miss) -> bool:
    """On actual/actual, lenders differ on a period that runs into a new year."""
    row = miss.trial.row
    if miss.rule.basis.loan.day_count != "actual/actual" or row.since.year == row.until.year:
        return False
    return abs(miss.gap) * 365 <= miss.trial.ours


# The first that applies is the one that is reported.
_EXCUSES: tuple[tuple[Callable[[Miss], bool], Doubt], ...] = (
    (_early_payment_was_not_credited, Doubt.NO_CREDIT_FOR_EARLY_PAYMENT),
    (_too_many_rows_miss, Doubt.TOO_MANY_MISSES),
    (_interest_was_refunded_nearby, Doubt.UNUSUAL_PAYMENT),
    (_payment_nearby_is_unusual, Doubt.UNUSUAL_PAYMENT),
    (_rate_may_have_changed, Doubt.RATE_MAY_HAVE_CHANGED),
    (_first_period_may_have_another_length, Doubt.FIRST_PERIOD_UNKNOWN),
    (_thirty_day_months_may_be_counted_differently, Doubt.DAYS_COUNTED_DIFFERENTLY),
    (_history_prints_another_count_of_days, Doubt.DAYS_COUNTED_DIFFERENTLY),
    (_leap_year_may_be_split_differently, Doubt.DAYS_COUNTED_DIFFERENTLY),
)


def excuse(miss: Miss) -> Doubt:
    """Why a row that misses the rule may be sound all the same, or `Doubt.NONE`."""
    for applies, doubt in _EXCUSES:
        if applies(miss):
            return doubt
    return Doubt.NONE
