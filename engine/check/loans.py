"""Which `Loan` gives the rows: the candidates are tried in turn against the lender's figures."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from engine.amortization.schedule import Row, Schedule
from engine.amortization.walk import amortize
from engine.basics.errors import LoanError
from engine.basics.money import ZERO
from engine.check.amended import amended_plans
from engine.check.candidates import Candidates
from engine.check.findings import Checked
from engine.check.rules import Rule
from engine.check.states import Interest
from engine.check.sums import Entry, Ledger

# Bounds the work on rows that no plan gives.
_MOST_PLANS = 12


class Departures(NamedTuple):
    """How many of the lender's rows a schedule misses, in their balance or their interest."""

    beyond_rounding: int
    at_all: int


def reproduce(
    rule: Rule, rows: Sequence[Checked], known: Mapping[str, Any]
) -> tuple[Schedule | None, Departures]:
    """The plainest loan that gives the rows, or else the nearest, and how far it departs."""
    candidates, ledger = Candidates(rule, rows, known), rule.basis.ledger
    groups = [candidates.made()]
    if rule.basis.calendar.regular:
        as_planned = candidates.plans(), candidates.plans_keeping_the_payment()
        groups = [*amended_plans(rule, rows, known), *as_planned, *groups]
    best, fewest = None, Departures(beyond_rounding=len(rows) + 1, at_all=0)
    for loans in groups:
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
            gap = (
                ZERO
                if row.differences or entry.closing <= 0
                else _payment_gap(own, entry, schedule)
            )
        else:
            # A balloon may be shown as the last balance.
            left = own.balance or (entry.closing if entry is ledger.entries[-1] else ZERO)
            gap = max(abs(own.interest - entry.interest), abs(left - entry.closing))
        if gap > digits * ledger.unit:
            beyond_rounding += 1
        if gap > (ledger.unit if entry.off_by_last_digit else ledger.unit / 2):
            at_all += 1
    return Departures(beyond_rounding, at_all)


def _payment_gap(own: Row, entry: Entry, schedule: Schedule) -> Decimal:
    """A payment that a change has sized again is off by the same share as the balance."""
    gap, loan = abs(own.payment - entry.paid), schedule.loan
    if own.balance and (loan.renewals or loan.payment_changes):
        return max(gap - abs(own.balance - entry.closing) * own.payment / own.balance, ZERO)
    return gap
