"""The loans that have the rows' rule of interest, and the payments that they show."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple

from engine.amortization.walk import amortize
from engine.analysis.revision import in_payments, revised
from engine.basics.errors import LoanError
from engine.basics.money import CENT, ONE, ZERO
from engine.check import spans
from engine.check.findings import Checked
from engine.check.rules import Rule
from engine.terms.events import Draw, Extra, Paid, RateChange, Skip
from engine.terms.fields import FIXED_RATE
from engine.terms.loan import CHOICES, Loan

# A payment whose term nothing shows is taken to run until it repays the loan, within this.
_LONGEST_YEARS = 40
# Fewer rows than this may all add up although nothing in them was rounded.
_ROWS_TO_SHOW_ROUNDING = 24


class _Levels(NamedTuple):
    """The first regular payment, how changes of rate move it, and what each row pays above it."""

    payment: Decimal
    rate_changes: list[RateChange]
    paid_above: dict[int, Decimal]


class Candidates:
    """Builds the loans that may have given the rows. Entries are kept by installment number."""

    def __init__(self, rule: Rule, rows: Sequence[Checked], known: Mapping[str, Any]) -> None:
        self.rule = rule
        self.entries = rule.basis.ledger.entries
        self.known = in_payments(dict(known), rule.basis.loan.per_year)
        pairs = list(zip(self.entries, rows, strict=True))
        self.numbered = {row.number: entry for entry, row in pairs if row.number}
        self.unnumbered = [entry for entry, row in pairs if row.number is None and entry.repaid]
        self.last_number = max(self.numbered)
        self.is_paid_off = self.entries[-1].closing <= 0
        # The last payment is whatever clears the loan, and a wrong row may have a wrong one.
        last = self.last_number if self.is_paid_off and rows[-1].number else None
        self.regular = {n: entry for n, entry in self.numbered.items() if n != last and entry.paid}
        wrong = {row.number for row in rows if row.differences}
        sound = {n: entry for n, entry in self.regular.items() if n not in wrong}
        self.sound_regular = sound or self.regular
        self.terms = self._shared_terms(rows)

    def _shared_terms(self, rows: Sequence[Checked]) -> dict[str, Any]:
        """The fields that are the same however the payment was sized."""
        rule, ledger, loan = self.rule, self.rule.basis.ledger, self.rule.basis.loan
        lines = [entry.line for entry in self.entries]
        carries = any(row.waiting or row.line.unpaid for row in rows)
        skips = [
            Skip(loan.due_date(number))
            for number, entry in self.numbered.items()
            if entry.opening and entry.charged and not entry.paid
        ]
        return {
            "principal": self.entries[0].opening,
            "rate": rule.rates.on(loan.start),
            "rounding": "none" if ledger.unrounded and ledger.unit == CENT else rule.rounding.name,
            "unpaid_interest": "carry" if carries else "capitalize",
            "escrow": ledger.escrow,
            "draws": [Draw(line.date, line.draw) for line in lines if line.draw and line.date],
            "skips": skips,
            "opening_interest": self._opening_interest(),
            **rule.terms,
        }

    def _opening_interest(self) -> Decimal | None:
        """The note's, unless the first row leaves it out."""
        typed: Decimal | None = self.known.get("opening_interest")
        return typed if typed == self.rule.trials[0].waiting else None

    def plans(self) -> Iterator[Loan]:
        """Loans whose own schedules may be the rows, the likeliest first."""
        for loan in self._loans(made=False):
            yield loan
            if loan.index:
                yield from (replace(loan, reprice=way) for way in ("keep", "annual"))
            elif loan.rounding == "cents" and self.last_number < _ROWS_TO_SHOW_ROUNDING:
                yield replace(loan, rounding="none")

    def plans_keeping_the_payment(self) -> Iterator[Loan]:
        """The plans with advances that leave the payment as it was."""
        if self.terms["draws"]:
            for loan in self.plans():
                yield replace(loan, draws=tuple(draw._replace(keep=True) for draw in loan.draws))

    def amended(
        self, before: int, length: Mapping[str, Any], changes: Mapping[str, Any]
    ) -> Iterator[Loan]:
        """Plans with the note's `changes`, and sized from the installments `before` a number.

        `length` is the term before any renewal, if it is known.
        """
        early = copy(self)
        early.regular = {n: entry for n, entry in self.regular.items() if n < max(before, 2)}
        sound = {n: entry for n, entry in early.regular.items() if n in self.sound_regular}
        early.sound_regular = sound or early.regular
        with suppress(LoanError):
            loan = revised(self.rule.basis.loan, **self.terms, **length)
            for shape in early._shapes(loan, made=False):
                terms = self.terms | shape | {**length, **changes}
                terms["rate_changes"] = self._with_notes_keep(shape["rate_changes"])
                terms["extras"] = self.known.get("extras") or self._extras({})
                if "payment" in shape and "amortization" in self.known:
                    terms["amortization"] = self.known["amortization"]
                with suppress(LoanError):
                    yield revised(self.rule.basis.loan, **terms)

    def _with_notes_keep(self, changes: list[RateChange]) -> list[RateChange]:
        """Once the loan has changed, the rows do not show if a new rate leaves the payment."""
        typed = {(each.date, each.rate): each for each in self.known.get("rate_changes", ())}
        return [typed.get((change.date, change.rate), change) for change in changes]

    def made(self) -> Iterator[Loan]:
        """Loans that have the rows as their payments made."""
        paid = [
            Paid(entry.line.date, amount, extra or (entry in self.unnumbered and not entry.charged))
            for entry in self.entries
            for amount, extra in ((entry.paid, False), (entry.extra, True))
            if entry.line.date and amount > 0
        ]
        if not paid:
            return
        for loan in self._loans(made=True):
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
        shortest_term = loan.payment_count if self.is_paid_off else loan.payment_count + 1
        first = self._first_repaying()
        if first is None:
            yield {
                "term": max(shortest_term, self.known.get("term", 0)),
                "payment_method": "interest_only",
                "rate_changes": self.rule.changes,
                "extras": self._extras({}),
            }
            return

        interest_only = first - 1 if first > min(self.regular) and not loan.in_advance else 0
        amounts, methods = self._steady_amounts(loan, interest_only)
        levels = self._levels(amounts, made)
        shared = {
            "interest_only": interest_only,
            "rate_changes": levels.rate_changes,
            "extras": self._extras(levels.paid_above),
        }
        # The loan as it stands when it begins to repay, which is what sizes the payment.
        rate = self.rule.rates.on(self.rule.basis.periods.bounds[interest_only])
        owed = self.numbered[first].opening if interest_only else loan.principal
        repaying = replace(loan, principal=owed or ONE, rate=rate, draws=(), **FIXED_RATE)
        for method in methods:
            plan = replace(repaying, payment_method=method, interest_only=interest_only)
            for sized in self._sizings(plan, levels.payment):
                sizing = {"payment_method": method, "payment_rounding": sized.payment_rounding}
                for term in self._possible_terms(interest_only + sized.span):
                    yield shared | sizing | {"term": term, "amortization": sized.span}

        written: dict[str, Any] = {"payment": levels.payment, "payment_method": methods[0]}
        if self.is_paid_off:
            # If the last installment was a regular one, it was an extra that ended the loan.
            term = shortest_term + 1 if self.last_number in self.regular else shortest_term
        elif not (term := self.known.get("term", 0)):
            longest = Decimal(_LONGEST_YEARS * loan.per_year)
            until_repaid = amortize(replace(repaying, **written, term=longest))
            term = interest_only + len(until_repaid.payments)
        yield shared | written | {"term": max(term, shortest_term)}

    def _first_repaying(self) -> int | None:
        """Payments that repay nothing are interest only, unless they are too small to cover it."""
        for number, entry in self.regular.items():
            if entry.repaid != entry.extra or entry.line.unpaid:
                return number
        return None

    def _steady_amounts(
        self, loan: Loan, interest_only: int
    ) -> tuple[dict[int, Decimal], list[str]]:
        """The payments or their principal, whichever varies less, and the methods that do so."""
        later = {n: entry for n, entry in self.sound_regular.items() if n > interest_only}
        entries = later or self.regular
        payments = {n: entry.paid for n, entry in entries.items()}
        principal = {n: entry.repaid - entry.extra for n, entry in entries.items()}
        if len(set(principal.values())) < len(set(payments.values())):
            return principal, ["fixed_principal"]
        stated = self.known.get("payment_method")
        methods = spans.level_methods(loan.day_count)
        return payments, sorted(methods, key=lambda method: method != stated)

    def _sizings(self, loan: Loan, payment: Decimal) -> list[Loan]:
        """The spans and roundings that give a payment: the note's span, a usual one, or any."""
        typed = self.known.get("amortization") or self.known.get("term", 0) - loan.interest_only
        found: list[Loan] = []
        if typed > loan.span:
            found += spans.giving(replace(loan, amortization=typed), payment, span_is_given=True)
        if not found:
            found += spans.giving(loan, payment, span_is_given=False)
        if not found:
            found += spans.giving(loan, payment, span_is_given=False, any_span=True)
        return found[: len(CHOICES["payment_rounding"])]

    def _levels(self, amounts: dict[int, Decimal], made: bool) -> _Levels:
        """Between one change of rate or advance and the next, the commonest amount is regular."""
        bounds = self.rule.basis.periods.bounds
        days = [*self.rule.rates.dates, *(draw.date for draw in self.terms["draws"])]
        cuts = sorted({bisect_left(bounds, day) + 1 for day in days})
        levels: dict[int, Decimal] = {}
        for _, group in groupby(amounts, lambda number: bisect_left(cuts, number + 1)):
            numbers = list(group)
            counts = Counter(amounts[number] for number in numbers)
            level = max(counts, key=lambda amount: (counts[amount], -amount))
            # An extra that comes with most payments is a round sum above the first.
            first = amounts[numbers[0]]
            if not made and level > first and (level - first) % 1 == 0:
                level = first
            levels |= dict.fromkeys(numbers, level)
        changes = []
        for change in self.rule.changes:
            number = bisect_left(bounds, change.date) + 1
            kept = number in levels and levels[number] == levels.get(number - 1)
            changes.append(change._replace(keep=kept))
        paid_above = {number: amounts[number] - levels[number] for number in amounts}
        return _Levels(levels[min(levels)], changes, paid_above)

    def _possible_terms(self, span: int) -> list[int]:
        """The terms that could end a loan, sized over a span, as the rows end."""
        typed, least = int(self.known.get("term", 0)), self.rule.basis.loan.payment_count
        if not self.is_paid_off:
            return [typed if least <= typed <= span else span]
        last, before = self.numbered[self.last_number], self.numbered.get(self.last_number - 1)
        early = self.last_number in self.regular or not before or last.paid <= before.paid
        return [span, least] if early and not self.rule.basis.loan.maturity else [least]

    def _extras(self, above: dict[int, Decimal]) -> list[Extra]:
        """The extras that the rows show, and what they pay above the regular payment."""
        due, final = self.rule.basis.periods.due, max(self.regular, default=0)
        # Where nothing is rounded, an extra that ends the loan must cover a fraction of a cent too.
        last_cent = CENT if self.terms["rounding"] == "none" else ZERO
        extras = [
            Extra(entry.line.date, entry.repaid + (ZERO if entry.closing else last_cent))
            for entry in self.unnumbered
            if entry.line.date and entry.repaid > 0
        ]
        amounts = {
            n: entry.extra + (above[n] if above.get(n, ZERO) >= ONE else ZERO)
            for n, entry in self.numbered.items()
            if n in self.regular or entry.extra
        }
        for amount, group in groupby(amounts, key=amounts.__getitem__):
            first, *others = group
            if amount > 0 and others:
                until = None if others[-1] >= final else due[others[-1] - 1]
                extras.append(Extra(due[first - 1], amount, every=True, until=until))
            elif amount > 0 and first <= final:
                extras.append(Extra(due[first - 1], amount))
            elif amount > 0 and not (extras and extras[-1].every):
                # After a series, the last row's extra is that series, cut short by the loan's end.
                extras.append(Extra(due[first - 1], amount + last_cent))
        return extras
