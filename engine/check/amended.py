"""The loans that may give the rows, when the note says that the loan changes while it runs."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from engine.amortization.periods import term_periods
from engine.basics.errors import LoanError
from engine.check.candidates import Candidates
from engine.check.findings import Checked
from engine.check.notes import AMENDMENTS, Known
from engine.check.rules import Rule
from engine.terms.changes import PaymentChange
from engine.terms.loan import Loan
from engine.terms.renewals import regular_dates


def amended_plans(rule: Rule, rows: Sequence[Checked], known: Known) -> Iterator[Iterator[Loan]]:
    """Groups of loans: with the note's changes, without one kind, and with the payments shown.

    The payment is sized from the rows before the first change.
    """
    changes = {name: known[name] for name in AMENDMENTS if known.get(name)}
    kept_draws = [draw for draw in known.get("draws", ()) if draw.keep]
    if not (changes or kept_draws):
        return
    first_day = min(event.date for events in (kept_draws, *changes.values()) for event in events)
    if kept_draws:
        changes["draws"] = known["draws"]
    candidates = Candidates(rule, rows, known)
    length = _length(rule.basis.loan, candidates.known)
    before = bisect_left(rule.basis.periods.due, first_day) + 1

    yield candidates.amended(before, length, changes)
    for ignored in changes:
        others = {name: changes[name] for name in changes if name != ignored}
        yield candidates.amended(before, length, others)
    yield (
        _with_payments_shown(loan, candidates)
        for loan in candidates.amended(before, length, changes)
        # A written payment does not show the amortization, which a renewal's payment depends on.
        if "term" in known or not (loan.payment and loan.renewals)
    )


def _length(calendar: Loan, known: Known) -> dict[str, Any]:
    """The term before any renewal: the note's, or else to the first renewal."""
    if "term" in known:
        own = calendar.maturity if known["term"] == calendar.term else None
        return {"term": known["term"], "maturity": known.get("maturity", own)}
    if not known.get("renewals"):
        return {}
    renewed = known["renewals"][0].date
    return {"term": bisect_left(regular_dates(calendar, renewed), renewed) + 1, "maturity": None}


def _with_payments_shown(loan: Loan, candidates: Candidates) -> Loan:
    """The loan with the lender's own payment after each renewal and change of payment."""
    periods = term_periods(loan)
    changes = {bisect_left(periods.due, each.date) + 1: each for each in loan.payment_changes}
    renewed = [bisect_left(periods.bounds, renewal.date) + 1 for renewal in loan.renewals]
    for number in {*changes, *renewed} & candidates.sound_regular.keys():
        entry, typed = candidates.sound_regular[number], changes.get(number)
        if number > len(periods.due) or entry.paid < 0:
            continue
        day = typed.date if typed else periods.due[number - 1]
        changes[number] = PaymentChange(day, entry.paid if entry.repaid else "interest")
    with suppress(LoanError):
        return replace(loan, payment_changes=tuple(changes.values()))
    return loan
