"""Which `Loan` gives the rows: the rule of their interest, and the payments that they show."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import groupby, islice
from typing import Any, NamedTuple

from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize
from engine.analysis.revision import in_payments, revised
from engine.basics.errors import LoanError
from engine.basics.money import CENT, ONE, ZERO
from engine.check import spans
from engine.check.findings import Checked
from engine.check.rules import Rule
from engine.check.states import Interest
from engine.check.sums import Ledger
from engine.terms.events import Draw, Extra, Paid, RateChange, Skip
from engine.terms.fields import FIXED_RATE
from engine.terms.loan import CHOICES, Loan

# Bounds the work on rows that no plan gives.
_MOST_PLANS = 12
# A payment whose term nothing shows is taken to run until it repays the loan, within this.
_LONGEST_YEARS = 40


class Departures(NamedTuple):
    """How many of the lender's rows a schedule misses, in their balance or their interest."""

    beyond_rounding: int
    at_all: int


def reproduce(
    rule: Rule, rows: Sequence[Checked], known: Mapping[str, Any]
) -> tuple[Schedule | None, Departures]:
    """The plainest loan that gives the rows, or else the nearest, and how far it departs."""
    candidates, ledger = _Terms(rule, rows, known), rule.basis.ledger
    as_planned = candidates.plans() if rule.basis.calendar.regular else ()
    best, fewest = None, Departures(beyond_rounding=len(rows) + 1, at_all=0)
    for loans in (as_planned, candidates.made()):
        for loan in islice(loans, _MOST_PLANS):
            with suppress(LoanError):
                schedule = amortize(loan)
                departures = _departures(schedule, ledger, rows)
                if departures < fewest:
                    best, fewest = schedule, departures
            if not any(fewest):
                break
        if not fewest.beyond_rounding:
            break
    return best, fewest


def _departures(schedule: Schedule, ledger: Ledger, rows: Sequence[Checked]) -> Departures:
    dated = bool(rows[0].line.date)
    ours = {own.date if dated else own.number: own for own in schedule.rows if not own.draw}
    keys = [row.line.date if dated else row.number for row in rows]
    theirs = dict(zip(keys, zip(ledger.entries, rows, strict=True), strict=True))
    beyond_rounding = at_all = 0
    balance_is_off = False
    # Rounding can move the balance by one more last digit with each row.
    for digits, (key, (entry, row)) in enumerate(theirs.items(), 2):
        # After a wrong figure has gone into the balance, only the payments can be compared.
        if row.differences and (row.interest == Interest.WRONG) != bool(entry.faults):
            balance_is_off = True
        if entry.line.draw or key is None or not (entry.paid or entry.repaid):
            continue
        if (own := ours.get(key)) is None:
            gap = entry.paid + entry.extra
        elif balance_is_off:
            gap = ZERO if row.differences or entry.closing <= 0 else abs(own.payment - entry.paid)
        else:
            # A balloon may be shown as the last balance.
            left = own.balance or (entry.closing if entry is ledger.entries[-1] else ZERO)
            gap = max(abs(own.interest - entry.interest), abs(left - entry.closing))
        if gap > digits * ledger.unit:
            beyond_rounding += 1
        if gap > (ledger.unit if entry.off_by_last_digit else ledger.unit / 2):
            at_all += 1
    return Departures(beyond_rounding, at_all)


class _Terms:
    def __init__(self, rule: Rule, rows: Sequence[Checked], known: Mapping[str, Any]) -> None:
        self.rule, self.entries, frame = rule, rule.basis.ledger.entries, rule.basis.loan
        self.known = in_payments(dict(known), frame.per_year)
        pairs, ledger = list(zip(self.entries, rows, strict=True)), rule.basis.ledger
        self.numbered = {row.number: entry for entry, row in pairs if row.number}
        self.lone = [entry for entry, row in pairs if row.number is None and entry.repaid]
        self.count, self.repaid = max(self.numbered), self.entries[-1].closing <= 0
        # A wrong row may have a wrong payment, and the last is whatever clears the loan.
        wrong = {row.number for row in rows if row.differences}
        last = self.count if self.repaid and rows[-1].number else None
        self.body = {n: e for n, e in self.numbered.items() if n != last and e.paid}
        self.sound = {n: e for n, e in self.body.items() if n not in wrong} or self.body
        carries = any(row.waiting or row.line.unpaid for row in rows)
        idle = [n for n, e in self.numbered.items() if e.opening and e.charged and not e.paid]
        self.terms: dict[str, Any] = {
            "principal": self.entries[0].opening,
            "rate": rule.rates.on(frame.start),
            "rounding": "none" if ledger.unrounded and ledger.unit == CENT else rule.rounding.name,
            "unpaid_interest": "carry" if carries else "capitalize",
            "escrow": ledger.escrow,
            "draws": [Draw(x.date, x.draw) for x, *_ in self.entries if x.draw and x.date],
            "skips": [Skip(frame.due_date(number)) for number in idle],
            **rule.terms,
        }

    def plans(self) -> Iterator[Loan]:
        """Loans whose own schedules may be the rows, the likeliest first."""
        for loan in self._loans(made=False):
            yield loan
            if loan.index:
                yield from (replace(loan, reprice=way) for way in ("keep", "annual"))
            elif loan.rounding == "cents" and self.count < 24:  # Too few to have shown a slip.
                yield replace(loan, rounding="none")

    def made(self) -> Iterator[Loan]:
        """Loans that have the rows as their payments made."""
        paid = [
            Paid(entry.line.date, amount, extra or (entry in self.lone and not entry.charged))
            for entry in self.entries
            for amount, extra in ((entry.paid, False), (entry.extra, True))
            if entry.line.date and amount > 0
        ]
        for loan in self._loans(made=True) if paid else ():
            # Where every payment is on its day, only a short or missed one shows how they apply.
            for way in CHOICES["apply"] if self.rule.basis.calendar.regular else [loan.apply]:
                with suppress(LoanError):
                    yield replace(loan, paid=tuple(paid), extras=(), apply=way)

    def _loans(self, made: bool) -> Iterator[Loan]:
        with suppress(LoanError):
            loan = revised(self.rule.basis.loan, **self.terms)
            for terms in self._shapes(loan, made):
                with suppress(LoanError):
                    yield revised(loan, **terms)

    def _shapes(self, loan: Loan, made: bool) -> Iterator[dict[str, Any]]:
        """Each way to size the payments that the rows show, and last the payment as written."""
        # Payments that repay nothing are interest only, unless they are too small to cover it.
        repaying = (n for n, e in self.body.items() if e.repaid != e.extra or e.line.unpaid)
        least = loan.payment_count + (not self.repaid)
        if not (first := next(repaying, 0)):
            events = {"rate_changes": self.rule.changes, "extras": self._extras({})}
            term = max(least, self.known.get("term", 0))
            yield {"term": term, "payment_method": "interest_only", **events}
            return
        leading = first - 1 if first > min(self.body) and not loan.in_advance else 0
        body = {n: entry for n, entry in self.sound.items() if n > leading} or self.body
        even = {n: entry.paid for n, entry in body.items()}
        parts = {n: entry.repaid - entry.extra for n, entry in body.items()}
        fixed = len(set(parts.values())) < len(set(even.values()))
        changes, level, above = self._levels(parts if fixed else even, made)
        shared = {"interest_only": leading, "rate_changes": changes, "extras": self._extras(above)}
        methods = ["fixed_principal"] if fixed else list(spans.level_methods(loan.day_count))
        methods.sort(key=lambda method: method != self.known.get("payment_method"))
        rate = self.rule.rates.on(self.rule.basis.periods.bounds[leading])
        owed = (self.numbered[first].opening if leading else loan.principal) or ONE
        bare = replace(loan, principal=owed, rate=rate, draws=(), **FIXED_RATE)
        for method in methods:
            plan = replace(bare, payment_method=method, interest_only=leading)
            for sized in self._sizings(plan, level):
                sizing = {"payment_method": method, "payment_rounding": sized.payment_rounding}
                for term in self._terms(leading + sized.span):
                    yield shared | sizing | {"term": term, "amortization": sized.span}
        written: dict[str, Any] = {"payment": level, "payment_method": methods[0]}
        term = self.known.get("term", 0) if not self.repaid else least + (self.count in self.body)
        if not term:
            most = Decimal(_LONGEST_YEARS * loan.per_year)
            term = leading + len(amortize(replace(bare, **written, term=most)).payments)
        yield shared | written | {"term": max(term, least)}

    def _sizings(self, loan: Loan, payment: Decimal) -> list[Loan]:
        """The spans and roundings that give a payment: the note's span, a usual one, or any."""
        typed = self.known.get("amortization") or self.known.get("term", 0) - loan.interest_only
        trials = [(replace(loan, amortization=typed), True, False)] if typed > loan.span else []
        trials += [(loan, False, False), (loan, False, True)]
        found = ([*spans.giving(each, payment, fixed, odd)] for each, fixed, odd in trials)
        return next(filter(None, found), [])[: len(CHOICES["payment_rounding"])]

    def _levels(
        self, amounts: dict[int, Decimal], made: bool
    ) -> tuple[list[RateChange], Decimal, dict[int, Decimal]]:
        """The changes of rate, the first regular payment, and what each row pays above its own."""
        bounds = self.rule.basis.periods.bounds
        days = [*self.rule.rates.dates, *(draw.date for draw in self.terms["draws"])]
        cuts = sorted({bisect_left(bounds, day) + 1 for day in days})
        levels: dict[int, Decimal] = {}
        for _, group in groupby(amounts, lambda number: bisect_left(cuts, number + 1)):
            numbers = list(group)
            counts = Counter(amounts[number] for number in numbers)
            level = max(counts, key=lambda amount: (counts[amount], -amount))
            # An extra that comes with most payments is a round sum above the first.
            if not made and level > amounts[numbers[0]] and not (level - amounts[numbers[0]]) % 1:
                level = amounts[numbers[0]]
            levels |= dict.fromkeys(numbers, level)
        changes = []
        for change in self.rule.changes:
            number = bisect_left(bounds, change.date) + 1
            kept = number in levels and levels[number] == levels.get(number - 1)
            changes.append(change._replace(keep=kept))
        return changes, levels[min(levels)], {n: amounts[n] - levels[n] for n in amounts}

    def _terms(self, span: int) -> list[int]:
        """The terms that could end a loan, sized over a span, as the rows end."""
        typed, least = int(self.known.get("term", 0)), self.rule.basis.loan.payment_count
        if not self.repaid:
            return [typed if least <= typed <= span else span]
        last, before = self.numbered[self.count], self.numbered.get(self.count - 1)
        early = self.count in self.body or not before or last.paid <= before.paid
        return [span, least] if early and not self.rule.basis.loan.maturity else [least]

    def _extras(self, above: dict[int, Decimal]) -> list[Extra]:
        """The extras that the rows show, and what they pay above the regular payment."""
        due, final = self.rule.basis.periods.due, max(self.body, default=0)
        dust = CENT if self.terms["rounding"] == "none" else ZERO
        extras = [
            Extra(entry.line.date, entry.repaid + dust * (not entry.closing))
            for entry in self.lone
            if entry.line.date and entry.repaid > 0
        ]
        amounts = {
            n: entry.extra + (above[n] if above.get(n, ZERO) >= ONE else ZERO)
            for n, entry in self.numbered.items()
            if n in self.body or entry.extra
        }
        for amount, group in groupby(amounts, key=amounts.__getitem__):
            first, *others = group
            if amount > 0 and others:
                until = None if others[-1] >= final else due[others[-1] - 1]
                extras.append(Extra(due[first - 1], amount, True, until))
            elif amount > 0 and not (first > final and extras and extras[-1].every):
                # In the last row it would be that series, cut short by the end of the loan.
                extras.append(Extra(due[first - 1], amount + dust * (first > final)))
        return extras
