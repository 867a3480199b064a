"""Does one rule give each row's interest? Every basis is tried, and the plainest that fits wins."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import compress, product
from typing import Any, NamedTuple

from engine.amortization import accrual
from engine.amortization.interest import Rates
from engine.basics.errors import LoanError, MissingHistory
from engine.basics.money import trimmed
from engine.check.accruals import Basis
from engine.check.calendars import Calendar, calendars, installments
from engine.check.rates import ENOUGH_ROWS, Tracer, Trial, grade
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
# Rows without dates that would need a higher rate than this are taken to be further apart.
_HIGHEST_LIKELY_RATE = 30
# Enough rows to show a rounding, or a margin over Prime.
_SAMPLE = 60
_PRIME = Rates(list(PRIME.dates), [PRIME.rates[0], *PRIME.rates])


class Rounding(NamedTuple):
    """One of `Loan`'s ways to round interest, and how many rows it misses by a last digit or so."""

    name: str
    misses: int


@dataclass(frozen=True)
class Rule:
    """A basis and its rates, tried on the rows. `terms` are `Loan`'s fields for an index."""

    tracer: Tracer
    rates: Rates
    trials: list[Trial]
    # Whether the rates are given by an index, by the note or by the lender's own notices.
    fixed: bool = False
    terms: Mapping[str, Any] = field(default_factory=dict)

    @property
    def basis(self) -> Basis:
        return self.tracer.basis

    @property
    def changes(self) -> list[RateChange]:
        """The changes of rate after the start, apart from an index's."""
        pairs = () if self.terms else zip(self.rates.dates, self.rates.rates[1:], strict=True)
        return [RateChange(day, rate) for day, rate in pairs if day > self.basis.loan.start]

    @cached_property
    def guessed(self) -> set[Decimal]:
        """The rates that nothing states."""
        return set() if self.terms else set(self.rates.rates).difference(self.tracer.stated)

    def has_lone_rate(self, at: int) -> bool:
        """Whether a row has a guessed rate that no row beside it bears out."""
        near = (self.trials[i] for i in (at - 1, at + 1) if 0 <= i < len(self.trials))
        own = self.guessed.intersection(piece.rate for piece in self.trials[at].pieces)
        return bool(own.difference(piece.rate for trial in near for piece in trial.pieces))

    @cached_property
    def misses(self) -> int:
        return sum(not trial.held for trial in self.trials)

    @cached_property
    def unexplained(self) -> int:
        """The rows that it misses, and the changes of rate that it has to suppose."""
        changes = sum(rate in self.guessed for rate in self.rates.rates[1:])
        # An opening rate that only its own row shows could be that row's mistake.
        return self.misses + changes + (0 < changes < ENOUGH_ROWS and self.has_lone_rate(0))

    @cached_property
    def established(self) -> bool:
        """Whether most rows keep it, and enough of them that chance is no explanation."""
        # A first period that was fitted to its row is no evidence.
        fitted = not self.basis.start_known and self.basis.loan.first_payment is not None
        held, grades = len(self.trials) - self.misses, list(map(grade, self.guessed))
        least = fitted + (ENOUGH_ROWS if any(grades) else 2) if grades else 1
        return held >= least and 2 * held > sum(not trial.short for trial in self.trials)

    @cached_property
    def rank(self) -> tuple[int, ...]:
        """Lower is better. Each part matters only between rules that are level on those before."""
        unlikely = any(rate > _HIGHEST_LIKELY_RATE for rate in self.guessed)
        oddness = max(map(grade, self.guessed), default=-1)
        moves = 0 if self.fixed else len(self.rates.dates)
        fit = not self.established, self.unexplained, unlikely
        return *fit, oddness, self.misses, moves, self.rounding.misses

    @property
    def is_plain(self) -> bool:
        """Whether no other basis could do better."""
        *faults, oddness, _, _, inexact = self.rank
        return not (any(faults) or inexact) and oddness < (0 if self.tracer.stated else 1)

    @cached_property
    def rounding(self) -> Rounding:
        """The rounding that gives the rows' last digits, or else to the nearest cent."""
        trials = [trial for trial in self.trials if trial.held and not trial.waiting][:_SAMPLE]

        def tried(name: str) -> Rounding:
            charge = accrual.charger(replace(self.basis.loan, rounding=name))
            misses = sum(charge(trial.pieces) != trial.row.entry.charged for trial in trials)
            return Rounding(name, misses)

        to_cents = tried("cents")
        if not to_cents.misses:
            return to_cents
        for name in ("down", "whole", "per_diem"):
            with suppress(LoanError):
                other = tried(name)
                if 10 * other.misses <= len(trials):
                    return other
        return Rounding("cents", 0) if self.basis.ledger.unrounded else to_cents


class Search:
    """What the note is `known` to say is tried first, but the rows decide."""

    def __init__(self, rows: Statement, ledger: Ledger, known: Mapping[str, Any]) -> None:
        self.ledger, self.known, self.numbers = ledger, known, installments(ledger.entries)
        self.start: date | None = known.get("start") or rows.start
        self.posted = {x.date: x.rate for x in rows.notices if x.date and x.rate is not None}
        self.changes = self.posted | dict(change[:2] for change in known.get("rate_changes", ()))
        rates = known.get("rate"), *self.changes.values(), *(line.rate for line in rows.lines)
        self.stated = {trimmed(rate) for rate in rates if rate is not None}

    def best(self) -> Rule | None:
        """The best rule, if it is established. Rarer bases are tried only while it is not plain."""
        if not any(e.paid or e.charged for e in compress(self.ledger.entries, self.numbers)):
            return None
        likely, others = calendars(self.ledger.entries, self.numbers, self.start, self.known)
        best, top = None, 0
        for bases in (
            self._bases(likely, _DAY_COUNTS),
            self._bases(likely[:2], _WHOLE_PERIODS, CHOICES["compounding"]),
            self._bases(others, _DAY_COUNTS[:3], apply=("billed", "due")),
        ):
            tried = [(Tracer(basis, self.stated, _FIRST_ROWS).support(), basis) for basis in bases]
            for support, basis in sorted(tried, key=lambda each: -each[0])[:_FINALISTS]:
                # One row that fits by chance adds three: its own rate, and its two neighbors.
                if support + 3 < (top := max(top, support)) and best and best.established:
                    break
                for rule in self._rules(Tracer(basis, self.stated)):
                    best = min(best or rule, rule, key=lambda each: each.rank)
                    if best.is_plain and (best.fixed or not best.rates.dates):
                        break
                if best and best.is_plain:
                    return best
        return best if best and best.established else None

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

    def _rules(self, tracer: Tracer) -> Iterator[Rule]:
        """The rates on one basis: those that are given, those that the rows show, and Prime."""
        if "index" in self.known:
            names = (*FLOATING, "index", "index_history", "rate", "rate_changes")
            yield from _floating(tracer, {n: self.known[n] for n in names if n in self.known})
        found = [tracer.settled(at) for at in range(min(len(tracer.rows), ENOUGH_ROWS))]
        shown = [rate for rate, believed in found if believed] or [rate for rate, _ in found[:2]]
        openings = self.known.get("rate"), *tracer.printed(0)[:1], *shown
        days, moves = sorted(self.changes), False
        for rate in dict.fromkeys(rate for rate in openings if rate is not None):
            if days:
                given = Rates(days, [rate, *(self.changes[day] for day in days)])
                yield (rule := _opened(Rule(tracer, *tracer.follow(given, False), fixed=True)))
                if self.posted and rule.established:
                    continue  # The lender is held to its own notices.
            yield (rule := _opened(Rule(tracer, *tracer.follow(Rates([], [rate]), True))))
            moves = moves or bool(rule.rates.dates or rule.unexplained > 1)
        if moves and tracer.rows[0].entry.line.date and tracer.rows[0].since >= PRIME.dates[0]:
            yield from _on_prime(tracer)


def _opened(rule: Rule) -> Rule:
    """The rule with a first period that gives the first row's interest, if some does."""
    (row, _, ours, held, *_), basis = rule.trials[0], rule.basis
    a_day = row.entry.opening * rule.rates.on(row.since) / 36_500
    if held or 2 * rule.misses > len(rule.trials) + 1:
        return rule
    ways: list[tuple[date, dict[str, Any]]] = []
    if basis.start_known:
        ways = [(basis.loan.start, {"odd_days": "closing"})]
    elif not row.entry.charged:
        ways = [(row.until, {})]  # Payment in advance.
    elif row.entry.line.date and a_day > 0:
        more = min(max(round((row.entry.charged - ours) / a_day), -3650), 3650)
        ways = [(row.since - timedelta(more + shift), {}) for shift in (0, -1, 1, -2, 2, -3, 3)]
    for start, terms in ways:
        with suppress(LoanError):
            other = Basis(basis.ledger, basis.numbers, basis.calendar, start, **basis.terms | terms)
            other.start_known, first = basis.start_known, other.accruals(row.place + 1)[0]
            if abs(other.earned(first, rule.rates) - row.entry.charged) <= rule.tracer.slack(row):
                tracer = Tracer(other, rule.tracer.stated)
                return replace(rule, tracer=tracer, trials=tracer.follow(rule.rates, False)[1])
    return rule


def _on_prime(tracer: Tracer) -> Iterator[Rule]:
    """Prime plus a constant margin, changing on the day or with each period, over any floor."""
    basis = tracer.basis
    rows = [
        (row, span) for at, row in enumerate(tracer.rows[:60]) if (span := tracer.rate_range(at))
    ]
    charged = [round(Decimal(sum(span) / 2), 3) for _, span in rows]
    for reset in filter(None, ("daily", basis.calendar.series.frequency.months)):
        primes = [
            basis.earned(row, _PRIME) / basis.weight(row)
            if reset == "daily"
            else _PRIME.on(row.since)
            for row, _ in rows
        ]
        pairs = [(rate, round(prime, 3)) for rate, prime in zip(charged, primes, strict=True)]
        # A margin shows only if it is the same over several levels of Prime.
        levels = Counter(rate - prime for rate, prime in dict.fromkeys(pairs))
        for margin in (margin for margin, times in levels.most_common(1) if times > 1):
            floors = Counter(rate for rate, prime in pairs if rate > prime + margin).most_common(1)
            floor = next((trimmed(rate) for rate, times in floors if times > 1), None)
            terms = {"index": "prime", "reset": reset, "margin": trimmed(margin)}
            for bound in dict.fromkeys([None, floor]):
                yield from _floating(tracer, terms | {"floor": bound})


def _floating(tracer: Tracer, terms: Mapping[str, Any]) -> Iterator[Rule]:
    """The rule of an index, unless its terms make no loan."""
    try:
        loan = replace(tracer.basis.loan, **terms)
        days = sorted({c.date for c in loan.rate_changes} | {r.date for r in loan.resets})
    except MissingHistory:
        raise
    except LoanError:
        return
    rates = Rates(days, [loan.rate, *map(loan.rate_on, days)])
    yield _opened(Rule(tracer, *tracer.follow(rates, False), True, terms))
