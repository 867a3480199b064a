"""What the sums and the rule of interest say of each row."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from engine.amortization import accrual
from engine.amortization.schedule import Piece
from engine.basics.money import ZERO, cents
from engine.check.calendars import Numbers
from engine.check.excuses import Miss, excuse, gather_evidence
from engine.check.lines import Line
from engine.check.rules import Rule
from engine.check.states import Doubt, Interest
from engine.check.sums import Difference, Entry, Ledger

# In a row that adds up, a difference under this is rounding.
_MOST_ROUNDING = Decimal("0.10")


class Checked(NamedTuple):
    """A lender's line, and where it differs.

    `number` counts the installments. `rounding` is how much more interest the line shows by
    rounding alone. The rule's arithmetic is its `pieces`, plus any interest that an earlier short
    payment left `waiting`.
    """

    line: Line
    number: int | None
    differences: tuple[Difference, ...] = ()
    interest: Interest = Interest.UNTESTED
    rounding: Decimal = ZERO
    pieces: tuple[Piece, ...] = ()
    waiting: Decimal = ZERO
    doubt: Doubt = Doubt.NONE


def findings(
    ledger: Ledger, numbers: Numbers, rule: Rule | None, known: Mapping[str, Any]
) -> list[Checked]:
    """Each entry of the ledger, with the sums that it breaks and the test of its interest."""
    entries = ledger.entries
    columns = _columns_held_to_their_sums(entries, has_rule=rule is not None)
    rows = []
    for entry, number in zip(entries, numbers, strict=True):
        faults = tuple(fault for fault in entry.faults if fault.column in columns)
        rows.append(Checked(entry.line, number, faults))
    if rule:
        test = _InterestTest(rule, known)
        for at, trial in enumerate(rule.trials):
            rows[trial.row.place] = test.apply(at, rows[trial.row.place])
    for place, row in enumerate(rows):
        if row.differences and row.interest != Interest.WRONG:
            neighbors = entries[max(place - 2, 0) : place] + entries[place + 1 : place + 3]
            rows[place] = _with_likeliest_wrong_cell(row, entries[place], neighbors)
    return rows


def _columns_held_to_their_sums(entries: Sequence[Entry], has_rule: bool) -> set[str]:
    """A sum that most rows break is not one that this lender keeps, and so is not reported.

    The balance is the exception, where a rule of interest confirms what it should have been.
    """
    breaks = Counter(fault.column for entry in entries for fault in entry.faults)
    columns = {column for column, count in breaks.items() if 2 * count <= len(entries)}
    if has_rule:
        columns.add("balance")
    return columns


def _with_wrong_cell(row: Checked, cell: Difference) -> Checked:
    """The row with this difference first, in place of any that its sums laid on the interest."""
    others = (other for other in row.differences if other.column != "interest")
    return row._replace(differences=(cell, *others))


def _with_likeliest_wrong_cell(row: Checked, entry: Entry, neighbors: Sequence[Entry]) -> Checked:
    """Of two cells that disagree, the sound one is what the rule gives, or nearby rows repeat."""
    fault, line = row.differences[-1], row.line
    nearby_payments = [other.paid for other in neighbors]
    if fault.column == "interest":
        if row.interest == Interest.HELD or entry.paid + fault.gap in nearby_payments:
            theirs = line.payment or ZERO
            return _with_wrong_cell(row, Difference("payment", theirs, theirs + fault.gap))
    elif fault.column == "balance" and line.payment is None and line.principal is not None:
        by_balance = line.principal - fault.gap
        nearby_principal = [other.repaid for other in neighbors]
        if entry.interest + by_balance in nearby_payments or by_balance in nearby_principal:
            return row._replace(differences=(Difference("principal", line.principal, by_balance),))
    return row


class _InterestTest:
    """Compares each row's interest with the rule's. `at` is a place in the rule's trials."""

    def __init__(self, rule: Rule, known: Mapping[str, Any]) -> None:
        self.rule = rule
        self.evidence = gather_evidence(rule, known)
        self.charge = accrual.charger(replace(rule.basis.loan, rounding=rule.rounding.name))

    def apply(self, at: int, row: Checked) -> Checked:
        trial = self.rule.trials[at]
        entry = trial.row.entry
        theirs = entry.interest if row.line.interest is None else row.line.interest
        ours = self.charge(trial.pieces) + trial.waiting + entry.interest - entry.charged
        gap = theirs - ours
        # Whether the row's other cells come to another figure than its interest.
        outvoted = theirs != entry.interest
        row = row._replace(pieces=trial.pieces, waiting=trial.waiting)

        if trial.held and not outvoted and self.rule.changes and self.rule.has_lone_rate(at):
            return row._replace(interest=Interest.DOUBTFUL, doubt=Doubt.RATE_OF_ONE_ROW)
        if not gap or (outvoted and abs(gap) <= self.rule.finder.slack(trial.row)):
            return row._replace(interest=Interest.HELD)
        if not outvoted and self._is_rounding(at, gap):
            return row._replace(interest=Interest.HELD, rounding=gap)
        miss = Miss(self.rule, self.evidence, at, gap)
        if self._cannot_be_tested(miss):
            return row._replace(interest=Interest.UNTESTED)
        if not trial.held and (doubt := excuse(miss)):
            return row._replace(interest=Interest.DOUBTFUL, doubt=doubt)
        row = row._replace(interest=Interest.WRONG)
        return _with_wrong_cell(row, Difference("interest", theirs, ours))

    def _is_last(self, at: int) -> bool:
        return at == len(self.rule.trials) - 1

    def _is_rounding(self, at: int, gap: Decimal) -> bool:
        trial = self.rule.trials[at]
        # Among exact rows, a last digit that neither the rule nor the row's sum gives is wrong.
        if trial.row.entry.off_by_last_digit and not self.rule.basis.ledger.unrounded:
            return False
        return trial.held or abs(gap) < _MOST_ROUNDING or self._holds_leftover_cents(at, gap)

    def _holds_leftover_cents(self, at: int, gap: Decimal) -> bool:
        """Some programs keep the last payment level, and put the leftover cents in its interest."""
        if at == 0 or not self._is_last(at):
            return False
        entry, before = self.rule.trials[at].row.entry, self.rule.trials[at - 1].row.entry
        if entry.paid != before.paid or not entry.interest or entry.closing:
            return False
        return abs(gap) <= _most_rounding_drift(self.rule.basis.ledger)

    def _cannot_be_tested(self, miss: Miss) -> bool:
        if miss.trial.short and not self._is_last(miss.at):
            return True  # A later row takes up what this payment left short.
        basis = self.rule.basis
        # A history may begin at any point of a loan, so its first period has no known length.
        opens_a_history = miss.at == 0 and not basis.start_known and not basis.calendar.regular
        return opens_a_history and not miss.trial.held and not miss.is_round_sum


def _most_rounding_drift(ledger: Ledger) -> Decimal:
    """What one last digit in every row comes to by the end, with the interest on it."""
    drift = ZERO
    for entry in ledger.entries:
        earned = drift * entry.charged / entry.opening if entry.opening else ZERO
        drift += ledger.unit + earned
    return drift


def cost_since(ledger: Ledger, rows: Sequence[Checked]) -> Decimal:
    """The interest that wrong interest has itself earned, where it went into the balance."""
    excess_balance = cost = ZERO
    for entry, row in zip(ledger.entries, rows, strict=True):
        if excess_balance and row.pieces and entry.opening:
            earned = cents(excess_balance * entry.charged / entry.opening)
            excess_balance += earned
            cost += earned
        if row.interest == Interest.WRONG and not entry.faults and entry.repaid != entry.extra:
            excess_balance += row.differences[0].gap
    return cost
