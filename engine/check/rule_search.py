"""Does one rule give each row's interest? Every basis is tried, and the plainest that fits wins."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import compress, product
from typing import Any

from engine.amortization.interest import Rates
from engine.analysis.revision import adds_from
from engine.basics.errors import LoanError, MissingHistory
from engine.basics.money import ZERO, trimmed
from engine.check.accruals import Basis
from engine.check.calendars import Calendar, calendars, installments
from engine.check.rates import ENOUGH_ROWS, RateFinder
from engine.check.rules import Rule
from engine.check.statements import Statement
from engine.check.sums import Ledger
from engine.conventions.prime import PRIME
from engine.terms.events import RateChange
from engine.terms.fields import CHOICES, FLOATING

# The commoner in notes come first, and win a tie.
_DAY_COUNTS = ("actual/360", "30/360", "actual/365", "actual/actual")
# These differ from 30/360 only in odd periods, and in how the rate is quoted.
_WHOLE_PERIODS = ("30/360", "periodic/365", "periodic/360")
# Every basis is tried on over a year of rows, and only the best few on all of them.
_FIRST_ROWS, _FINALISTS = 14, 4
# One row that fits by chance adds this much support: its own rate, and its two neighbors.
_CHANCE_SUPPORT = 3
# Enough rows to show a margin over Prime.
_PRIME_SAMPLE = 60
_LONGEST_ODD_DAYS = 3650
_PRIME = Rates(list(PRIME.dates), [PRIME.rates[0], *PRIME.rates])


class Search:
    """What the note is `known` to say is tried first, but the rows decide."""

    def __init__(self, rows: Statement, ledger: Ledger, known: Mapping[str, Any]) -> None:
        self.ledger, self.known, self.numbers = ledger, known, installments(ledger.entries)
        self.start: date | None = known.get("start") or rows.start
        self.posted = {
            line.date: line.rate for line in rows.notices if line.date and line.rate is not None
        }
        in_note = {change.date: change.rate for change in known.get("rate_changes", ())}
        self.changes = self.posted | in_note
        rates = known.get("rate"), *self.changes.values(), *(line.rate for line in rows.lines)
        self.stated = {trimmed(rate) for rate in rates if rate is not None}

    def best(self) -> Rule | None:
        """The best rule, if it is established. Rarer bases are tried only while they could win."""
        numbered = compress(self.ledger.entries, self.numbers)
        if not any(entry.paid or entry.charged for entry in numbered):
            return None
        best, most_support = None, 0
        for bases in self._rounds():
            for support, basis in self._finalists(bases):
                most_support = max(most_support, support)
                if support + _CHANCE_SUPPORT < most_support and best and best.established:
                    break
                best = self._best_on(basis, best)
                if best and best.is_unbeatable:
                    return best
        return best if best and best.established else None

    def _rounds(self) -> Iterator[Iterator[Basis]]:
        """The usual bases, then those that charge by the period, then those on other due days."""
        likely, others = calendars(self.ledger.entries, self.numbers, self.start, self.known)
        yield self._bases(likely, _DAY_COUNTS)
        yield self._bases(likely[:2], _WHOLE_PERIODS, CHOICES["compounding"])
        yield self._bases(others, _DAY_COUNTS[:3], apply=("billed", "due"))

    def _finalists(self, bases: Iterable[Basis]) -> list[tuple[int, Basis]]:
        """The bases that the first rows support most, each after its support."""
        tried = [(RateFinder(basis, self.stated, _FIRST_ROWS).support(), basis) for basis in bases]
        return sorted(tried, key=lambda each: -each[0])[:_FINALISTS]

    def _best_on(self, basis: Basis, best: Rule | None) -> Rule | None:
        """The best of the rules on this basis, and the `best` so far."""
        waiting = self.known.get("opening_interest", ZERO)
        for rule in self._rules(RateFinder(basis, self.stated, opening_interest=waiting)):
            if best is None or rule.rank < best.rank:
                best = rule
            # Changes of rate that were inferred may yet turn out to follow Prime.
            if best.is_unbeatable and (best.fixed or not best.rates.dates):
                break
        return best

    def _bases(
        self,
        found: Iterable[Calendar],
        day_counts: Iterable[str],
        compoundings: Iterable[str] = ("none",),
        apply: Iterable[str] = CHOICES["apply"],
    ) -> Iterator[Basis]:
        options = {"apply": apply, "day_count": day_counts, "compounding": compoundings}
        ways = [dict.fromkeys(filter(None, [self.known.get(n), *options[n]])) for n in options]
        for calendar, way in product(found, product(*ways)):
            terms = dict(zip(options, way, strict=True))
            # Where every payment is on its day, the ways to apply them are all the same.
            if not calendar.regular or terms["apply"] == "received":
                with suppress(LoanError):
                    yield Basis(self.ledger, self.numbers, calendar, self.start, **terms)

    def _rules(self, finder: RateFinder) -> Iterator[Rule]:
        """The rates on one basis: those that are given, those that the rows show, and Prime."""
        for terms in self._rate_terms(finder):
            yield from _by_terms(finder, terms)
        days, rate_may_float = sorted(self.changes), False
        for rate in self._opening_rates(finder):
            if days:
                given = Rates(days, [rate, *(self.changes[day] for day in days)])
                rule = Rule(finder, *finder.try_rates(given, may_change=False), fixed=True)
                rule = _with_first_period_fitted(rule)
                yield rule
                if self.posted and rule.established:
                    continue  # The lender is held to its own notices.
            rule = Rule(finder, *finder.try_rates(Rates([], [rate]), may_change=True))
            rule = _with_first_period_fitted(rule)
            yield rule
            if rule.rates.dates or rule.unexplained > 1:
                rate_may_float = True
        if rate_may_float:
            yield from _on_prime(finder)

    def _rate_terms(self, finder: RateFinder) -> Iterator[dict[str, Any]]:
        """The note's index or added points. A lender may have left out the points, or a fixing."""
        adds = adds_from(self.known.get("rate_adds", ()), finder.basis.loan.start)
        if "index" in self.known:
            names = (*FLOATING, "index", "index_history", "rate", "rate_changes")
            terms = {n: self.known[n] for n in names if n in self.known}
            yield terms | {"rate_adds": adds}
            if adds:
                yield terms
            if terms.get("rate_changes"):
                yield terms | {"rate_adds": adds, "rate_changes": ()}
        elif adds:
            changes = [RateChange(day, rate) for day, rate in sorted(self.changes.items())]
            for rate in self._opening_rates(finder):
                yield {"rate": rate, "rate_changes": changes, "rate_adds": adds}

    def _opening_rates(self, finder: RateFinder) -> list[Decimal]:
        """The note's rate, the first that is printed, and those that the first rows come to."""
        runs = [finder.run_from(at) for at in range(min(len(finder.rows), ENOUGH_ROWS))]
        believed = [run for run in runs if run.rows] or runs[:2]
        rates = self.known.get("rate"), *finder.printed(0)[:1], *(run.rate for run in believed)
        return list(dict.fromkeys(rate for rate in rates if rate is not None))


def _with_first_period_fitted(rule: Rule) -> Rule:
    """The rule with a first period that gives the first row's interest, if some does."""
    first, basis = rule.trials[0], rule.basis
    if first.held or 2 * rule.misses > len(rule.trials) + 1:
        return rule
    for start, terms in _other_first_periods(rule):
        with suppress(LoanError):
            other = Basis(basis.ledger, basis.numbers, basis.calendar, start, **basis.terms | terms)
            other.start_known = basis.start_known
            earned = other.earned(other.accruals(first.row.place + 1)[0], rule.rates)
            if abs(earned + first.waiting - first.row.entry.charged) <= rule.finder.slack(
                first.row
            ):
                finder = RateFinder(other, rule.finder.stated, opening_interest=first.waiting)
                _, trials = finder.try_rates(rule.rates, may_change=False)
                return replace(rule, finder=finder, trials=trials)
    return rule


def _other_first_periods(rule: Rule) -> Iterator[tuple[date, dict[str, Any]]]:
    """Start dates that may give the first row's interest, each with any terms that it needs."""
    first = rule.trials[0]
    row, entry = first.row, first.row.entry
    one_day = entry.opening * rule.rates.on(row.since) / 36_500
    if rule.basis.start_known:
        yield rule.basis.loan.start, {"odd_days": "closing"}
    elif not entry.charged:
        yield row.until, {}  # Payment in advance.
    elif entry.line.date and one_day > 0:
        odd_days = round((entry.charged - first.ours) / one_day)
        odd_days = min(max(odd_days, -_LONGEST_ODD_DAYS), _LONGEST_ODD_DAYS)
        for shift in (0, -1, 1, -2, 2, -3, 3):
            yield row.since - timedelta(odd_days + shift), {}


def _on_prime(finder: RateFinder) -> Iterator[Rule]:
    """Prime plus a constant margin, changing on the day or with each period, over any floor."""
    first = finder.rows[0]
    if not first.entry.line.date or first.since < PRIME.dates[0]:
        return
    for reset in filter(None, ("daily", finder.basis.calendar.series.frequency.months)):
        pairs = list(_rates_beside_prime(finder, daily=reset == "daily"))
        # A margin shows only if it is the same over several levels of Prime.
        margin = _most_repeated(rate - prime for rate, prime in dict.fromkeys(pairs))
        if margin is None:
            continue
        terms = {"index": "prime", "reset": reset, "margin": trimmed(margin)}
        yield from _by_terms(finder, terms | {"floor": None})
        floor = _most_repeated(rate for rate, prime in pairs if rate > prime + margin)
        if floor is not None:
            yield from _by_terms(finder, terms | {"floor": trimmed(floor)})


def _rates_beside_prime(finder: RateFinder, daily: bool) -> Iterator[tuple[Decimal, Decimal]]:
    """Each row's rate, and Prime: its average over the period if `daily`, or else at its start."""
    basis = finder.basis
    for at, row in enumerate(finder.rows[:_PRIME_SAMPLE]):
        if rates := finder.rate_range(at):
            if daily:
                prime = basis.earned(row, _PRIME) / basis.interest_per_percent(row)
            else:
                prime = _PRIME.on(row.since)
            yield round(Decimal((rates.low + rates.high) / 2), 3), round(prime, 3)


def _most_repeated(values: Iterable[Decimal]) -> Decimal | None:
    """The commonest value, if it occurs more than once."""
    return next((value for value, times in Counter(values).most_common(1) if times > 1), None)


def _by_terms(finder: RateFinder, terms: Mapping[str, Any]) -> Iterator[Rule]:
    """The rule of an index or of added points, unless its terms make no loan."""
    try:
        loan = replace(finder.basis.loan, **terms)
        changed = {c.date for c in loan.rate_changes} | {r.date for r in loan.resets}
        days = sorted(changed | {day for day, _ in loan.added_points})
    except MissingHistory:
        raise
    except LoanError:
        return
    rates = Rates(days, [loan.rate, *map(loan.rate_on, days)])
    rule = Rule(finder, *finder.try_rates(rates, may_change=False), fixed=True, terms=terms)
    yield _with_first_period_fitted(rule)
