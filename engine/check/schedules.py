"""Checks a lender's rows, layer by layer: their sums, their interest, and the note."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize, amortize_lenient
from engine.analysis.revision import overlaid, plainest, revised
from engine.basics.errors import LoanError, MissingHistory
from engine.basics.money import exact
from engine.basics.values import FIRST_YEAR
from engine.check import notes
from engine.check.audit import Audit
from engine.check.fees import with_fees_checked
from engine.check.findings import Checked, cost_since, findings
from engine.check.ledgers import ledgers
from engine.check.lines import Line, Undecided, as_shown
from engine.check.loans import reproduce
from engine.check.rule_search import Search
from engine.check.rules import Rule
from engine.check.statements import Statement, statement
from engine.check.states import Doubt, Interest
from engine.conventions.frequency import FREQUENCIES
from engine.terms.loan import Loan

_MOST_READINGS = 4
# These fields of the note change how a loan is shown, and none of its interest or principal.
_DISPLAY_FIELDS = ("currency", "escrow")
_SHOWN_BY_INTEREST = {"rate", "day_count", "principal", "rate_adds", "opening_interest"}


@exact
def check_schedule(lines: Iterable[Line], **known: Any) -> Audit:
    """Test a lender's schedule or history, and find the loan behind it.

    `known` holds any of `Loan`'s fields that the note states. Raises `Undecided` when the rows
    do not say enough, and `LoanError` for a known field that cannot be used.
    """
    known = notes.read_known(known)
    lines = [as_shown(line) for line in lines]
    if _begin_after_a_renewal(lines, known):
        lines = [line._replace(number=None) for line in lines]
    return with_fees_checked(_audit(lines, known), known)


def _begin_after_a_renewal(lines: list[Line], known: notes.Known) -> bool:
    """Whether the lender counts from 1 again in a schedule that it made for a renewal."""
    first = next((line for line in lines if line.number), None)
    return first is not None and first.number == 1 and _is_after_a_renewal(first, known)


def _is_after_a_renewal(line: Line, known: notes.Known) -> bool:
    if not (known.get("renewals") and "start" in known and line.date):
        return False
    return bool(known.get("first_payment", known["start"]) <= known["renewals"][0].date < line.date)


def _audit(lines: list[Line], known: notes.Known) -> Audit:
    rows = statement(lines)
    if not rows.lines:
        raise Undecided("", "None of these rows is a payment.")
    skipped = _payments_before(rows, known)

    by_note = None
    if stated := notes.whole_loan(known):
        by_note = _audit_by_note(stated, lines, rows, skipped)
        if not by_note.wrong and any(row.line.interest is not None for row in by_note.rows):
            return by_note

    if skipped:
        known = notes.from_row_on(known, rows.lines[0].date)
    try:
        by_rows = _audit_by_rows(rows, known)
    except Undecided:
        if by_note is None:
            raise
        return by_note
    # The whole note is a rule too. It settles what the rows alone could not, if it gives the rest.
    if by_note and _has_one_wrong_amount(by_note):
        return by_note
    return replace(by_rows, joined_after=skipped, statement=rows)


def _has_one_wrong_amount(audit: Audit) -> bool:
    columns = [cell.column for row in audit.wrong for cell in row.differences]
    return len(columns) == 1 and columns != ["date"]


def _payments_before(rows: Statement, known: notes.Known) -> int:
    """How many payments came before the first row."""
    first = next((line for line in rows.lines if line.interest or line.number), rows.lines[0])
    if first.number is not None:
        is_a_year = first.number >= FIRST_YEAR
        return 0 if is_a_year else max(first.number - 1, 0)
    owed, start, amount = first.balance, known.get("start"), known.get("principal")
    # A late first row with the whole amount still owed is a late first payment.
    paid_down = owed and amount and owed + 2 * abs(first.principal or owed) < amount
    is_later = (paid_down and not rows.start) or _is_after_a_renewal(first, known)
    if start and first.date and is_later:
        per_year = FREQUENCIES[known.get("frequency", "monthly")].per_year
        return max(round((first.date - start).days * per_year / 365) - 1, 0)
    return 0


def _audit_by_note(loan: Loan, lines: list[Line], rows: Statement, skipped: int) -> Audit:
    """The lines beside the schedule of a note that is given in full."""
    schedule = amortize(loan)
    ours = {(row.number, row.date) for row in schedule.rows}

    def is_missed_installment(line: Line) -> bool:
        moves_money = line.payment or line.extra or line.draw
        return bool(line.number) and not moves_money and (line.number, line.date) not in ours

    shown = [line for line in lines if not is_missed_installment(line)]
    if len(shown) != len(schedule.rows):
        shown = rows.lines
    checked = tuple(notes.compared(schedule, shown, skipped))
    return Audit(schedule, checked, statement=rows, rule=loan, is_history=bool(loan.paid))


def _audit_by_rows(rows: Statement, known: notes.Known) -> Audit:
    """The rows by their own sums and rule of interest, and then by what is known of the note."""
    search, rule = _best_reading(rows, known)
    ledger = search.ledger
    checked = findings(ledger, search.numbers, rule, known)
    unbalanced = tuple(place for place, entry in enumerate(ledger.entries) if entry.faults)
    if rule is None:
        return Audit(None, tuple(checked), unbalanced=unbalanced)
    schedule, departures = reproduce(rule, checked, known)
    if not any(departures) and not any(row.differences for row in checked):
        # The engine gives every figure, so it has applied odd payments as the lender did.
        checked = [_confirmed(row) for row in checked]
    terms = {"rate": rule.rates.on(rule.basis.loan.start), "rounding": rule.rounding.name}
    audit = Audit(
        schedule,
        tuple(checked),
        unbalanced=unbalanced,
        reproduced=not departures.beyond_rounding,
        rule=revised(rule.basis.loan, **terms | dict(rule.terms)),
        is_history=not rule.basis.calendar.regular,
        cost_since=cost_since(ledger, checked),
    )
    return _against_note(audit, schedule, rows, known) if schedule else audit


def _confirmed(row: Checked) -> Checked:
    """A rate that was fitted to one row gives that row whatever it shows, so that doubt stays."""
    if row.pieces and row.doubt != Doubt.RATE_OF_ONE_ROW:
        return row._replace(interest=Interest.HELD)
    return row


def _best_reading(rows: Statement, known: notes.Known) -> tuple[Search, Rule | None]:
    """The balances and the rule that leave the fewest rows unexplained, and then unbalanced."""
    tried: list[tuple[tuple[int, int], Search, Rule | None]] = []
    for ledger in islice(ledgers(rows, known.get("principal")), _MOST_READINGS):
        if not any(entry.opening for entry in ledger.entries):
            raise Undecided("principal", "These rows do not show the balance.")
        # Without a column of interest, payments that are all principal prove nothing.
        shown = any(entry.charged or entry.line.interest is not None for entry in ledger.entries)
        search = Search(rows, ledger, known)
        rule = search.best() if shown else None
        unexplained = rule.unexplained if rule else len(rows.lines)
        tried.append(((unexplained, ledger.faults), search, rule))
        if not unexplained and ledger.faults <= 1:
            break
    _, search, rule = min(tried, key=lambda reading: reading[0])
    return search, rule


def _against_note(audit: Audit, found: Schedule, rows: Statement, known: notes.Known) -> Audit:
    """The audit, once the loan that was `found` has been compared with the note's terms."""
    display = {name: known[name] for name in _DISPLAY_FIELDS if name in known}
    if known.keys() == display.keys():
        return replace(audit, schedule=_in_plainest_terms(found, **display))
    note = _note_schedule(found.loan, known)
    count = _rows_covered(audit, found)
    if notes.agree(found, note, count):
        return replace(audit, schedule=_in_plainest_terms(note))
    by_note = _compared_from_first_row(note, rows.lines)
    conflicts = notes.conflicts(found, note.loan, known, count)
    if not any(row.differences for row in by_note):
        return audit.with_rows(by_note, schedule=_in_plainest_terms(note), reproduced=True)
    schedule = _in_plainest_terms(found, **display)
    if not conflicts:
        return replace(audit, schedule=schedule, reproduced=False)
    # A loan that does not give the payments is evidence only of its interest.
    if not audit.reproduced and not _SHOWN_BY_INTEREST & set(conflicts):
        return replace(audit, schedule=schedule)
    return audit.with_rows(
        by_note,
        schedule=schedule,
        note=_in_plainest_terms(note),
        conflicts=conflicts,
        rule=note.loan,
    )


def _note_schedule(found: Loan, known: notes.Known) -> Schedule:
    """The schedule by the note's terms, with the loan that was found filling in the rest."""
    try:
        return amortize_lenient(overlaid(found, known))
    except MissingHistory:
        raise
    except LoanError as error:
        field = error.field if error.field in known else ""
        message = f"The terms that you gave do not fit these rows. {error.message}"
        raise Undecided(field, message) from None


def _rows_covered(audit: Audit, found: Schedule) -> int:
    """How many of the schedule's rows the lender's own reach to."""
    if made := sum(map(found.is_made, found.rows)):
        return made
    last = max(row.number or 0 for row in audit.rows)
    return sum((row.number or 0) <= last for row in found.rows)


def _compared_from_first_row(note: Schedule, lines: list[Line]) -> list[Checked]:
    """The lines beside a schedule that begins where they do, whatever their first number."""
    skipped = (lines[0].number or 1) - 1
    renumbered = [line._replace(number=line.number and line.number - skipped) for line in lines]
    pairs = zip(notes.compared(note, renumbered), lines, strict=True)
    return [row._replace(line=line) for row, line in pairs]


def _in_plainest_terms(schedule: Schedule, **display: Any) -> Schedule:
    with suppress(LoanError):
        return replace(schedule, loan=replace(plainest(schedule.loan), **display))
    return schedule
