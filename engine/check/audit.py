"""The verdict on a lender's rows, layer by layer: their sums, their interest, and the note."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize, amortize_lenient
from engine.analysis.revision import overlaid, plainest, revised
from engine.basics.errors import LoanError, MissingHistory
from engine.basics.money import ZERO, cents, exact, rounded, trimmed
from engine.basics.values import FIRST_YEAR
from engine.check import notes
from engine.check.findings import Checked, cost_since, findings
from engine.check.lines import Line, Statement, Undecided, as_shown, statement
from engine.check.loans import reproduce
from engine.check.rules import Rule, Search
from engine.check.sums import Cell, ledgers
from engine.conventions.frequency import FREQUENCIES
from engine.terms.loan import Loan

_MOST_READINGS = 4
_TWINS = {"actual/360": ("actual/365", 365, 360), "actual/365": ("actual/360", 360, 365)}


class Finding(NamedTuple):
    """A cell that differs. `number` is the lender's own for the row, if it prints one."""

    number: int | None
    column: str
    theirs: Cell
    ours: Cell


class Twin(NamedTuple):
    """Another rate and day count that charge the same interest. The rate has 4 decimals."""

    rate: Decimal
    day_count: str


@dataclass(frozen=True)
class Audit:
    """A lender's rows, checked.

    `schedule` is the loan that the rows follow, or None if no rule gives their interest. Where it
    is not the loan in the note, `note` is, `conflicts` names the fields at odds, and `rows` are
    checked against the note.
    """

    schedule: Schedule | None
    rows: tuple[Checked, ...]
    note: Schedule | None = None
    conflicts: tuple[str, ...] = ()
    # The payments before the first row, when the loan is taken up from that row's balance.
    joined_after: int = 0
    # False if the loan has the rows' rule of interest, but not all of their figures.
    reproduced: bool = True
    # Whether the payments fall on other days than their due dates.
    is_history: bool = False
    # What wrong interest that went into the balance has itself cost, to the last row.
    cost_since: Decimal = ZERO
    statement: Statement | None = None
    # The opening rate, day count, rounding and `apply` that the rows' interest was tested by.
    rule: Loan | None = None
    # The places of the rows that break a sum.
    unbalanced: tuple[int, ...] = ()
    # Whether one rule gives the interest, and leaves no row in doubt. The rows can overrule True.
    tested: bool = True

    def __post_init__(self) -> None:
        if isinstance(self.joined_after, bool):
            self._read_in_release_1_order()
        if not self.having("held") or self.having("doubtful"):
            object.__setattr__(self, "tested", False)

    def _read_in_release_1_order(self) -> None:
        """Release 1.0 took `tested` fifth and `joined_after` sixth."""
        tested, sixth = self.joined_after, self.reproduced
        object.__setattr__(self, "tested", tested)
        object.__setattr__(self, "joined_after", 0 if isinstance(sixth, bool) else sixth)
        object.__setattr__(self, "reproduced", True)

    @property
    def loan(self) -> Loan | None:
        return self.schedule.loan if self.schedule else None

    def having(self, interest: str) -> list[Checked]:
        """The rows whose interest is "held", "wrong" or "doubtful"."""
        return [row for row in self.rows if row.interest == interest]

    def with_rows(self, rows: Iterable[Checked], **changes: Any) -> "Audit":
        """The audit of other rows, which decide afresh whether it is `tested`."""
        return replace(self, rows=tuple(rows), tested=True, **changes)

    @property
    def verdict(self) -> str:
        sound = self.tested and not self.unbalanced
        return "differs" if self.wrong else "match" if sound else "ambiguous"

    @cached_property
    def wrong(self) -> tuple[Checked, ...]:
        return tuple(row for row in self.rows if row.differences)

    def number(self, row: Checked) -> int | None:
        return row.number if row.line.number is None else row.line.number

    @property
    def first_difference(self) -> Finding | None:
        return next((Finding(self.number(row), *row.differences[0]) for row in self.wrong), None)

    @exact
    def total_difference(self, column: str) -> Decimal:
        """How much more the lender shows in a column of amounts, over all the wrong rows."""
        cells = (cell for row in self.wrong for cell in row.differences)
        return sum((cell.gap for cell in cells if cell.column == column), ZERO)

    @property
    @exact
    def rounding(self) -> Decimal:
        """How much more interest the lender shows by rounding alone."""
        return sum((row.rounding for row in self.rows), ZERO)

    @property
    @exact
    def extra_cost(self) -> Decimal:
        """The interest over the loan's life, less what the note's terms would charge."""
        if self.note is None or self.schedule is None:
            return ZERO
        return cents(self.schedule.total_interest) - cents(self.note.total_interest)

    @property
    @exact
    def twin(self) -> Twin | None:
        loan = self.loan
        if not loan or loan.day_count not in _TWINS or not loan.rate or loan.index:
            return None
        day_count, top, bottom = _TWINS[loan.day_count]
        return Twin(trimmed(rounded(loan.rate * top / bottom, 4)), day_count)

    @property
    def unseen(self) -> tuple[int, ...]:
        """The numbers of the loan's payments that the lender's rows leave out."""
        shown, schedule = {row.number for row in self.rows}, self.note or self.schedule
        planned = schedule.payments if schedule and not schedule.loan.paid else ()
        return tuple(row.number for row in planned if row.number and row.number not in shown)


@exact
def check_schedule(lines: Iterable[Line], **known: Any) -> Audit:
    """Test a lender's schedule or history, and find the loan behind it.

    `known` holds any of `Loan`'s fields that the note states. Raises `Undecided` when the rows
    do not say enough, and `LoanError` for a known field that cannot be used.
    """
    known = notes.read_known(known)
    lines = [as_shown(line) for line in lines]
    rows = statement(lines)
    if not rows.lines:
        raise Undecided("", "None of these rows is a payment.")
    skipped, direct = _skipped(rows, known), None
    if stated := notes.whole(known):
        schedule = amortize(stated)
        own = {(row.number, row.date) for row in schedule.rows}  # Not the missed installments.
        shown = [x for x in lines if x[:2] in own or x.payment or x.extra or x.draw or not x.number]
        shown = shown if len(shown) == len(schedule.rows) else rows.lines
        checked = tuple(notes.compared(schedule, shown, skipped))
        direct = Audit(schedule, checked, statement=rows, rule=stated, is_history=bool(stated.paid))
        if not direct.wrong and any(line.interest is not None for line in shown):
            return direct
    usable = {n: v for n, v in known.items() if not (skipped and n in notes.FROM_THE_START)}
    try:
        audit = replace(_layered(rows, usable), joined_after=skipped, statement=rows)
    except Undecided:
        if direct is None:
            raise
        return direct
    # The whole note is a rule too. It settles what the rows alone could not, if it gives the rest.
    if direct and len(direct.wrong) == 1 and len(direct.wrong[0].differences) == 1:
        return audit if direct.wrong[0].differences[0].column == "date" else direct
    return audit


def _skipped(rows: Statement, known: notes.Known) -> int:
    """How many payments came before the first row."""
    first = next((line for line in rows.lines if line.interest or line.number), rows.lines[0])
    if first.number is not None:
        return max(first.number - 1, 0) * (first.number < FIRST_YEAR)
    owed, start, amount = first.balance, known.get("start"), known.get("principal")
    # A late first row with the whole amount still owed is a late first payment.
    paid_down = owed and amount and owed + 2 * abs(first.principal or owed) < amount
    if start and first.date and paid_down and not rows.start:
        per_year = FREQUENCIES[known.get("frequency", "monthly")].per_year
        return max(round((first.date - start).days * per_year / 365) - 1, 0)
    return 0


def _layered(rows: Statement, known: notes.Known) -> Audit:
    search, rule = _reading(rows, known)
    checked, entries = findings(search.ledger, search.numbers, rule, known), search.ledger.entries
    unbalanced = tuple(place for place, entry in enumerate(entries) if entry.faults)
    if rule is None:
        return Audit(None, tuple(checked), unbalanced=unbalanced)
    schedule, (far, near) = reproduce(rule, checked, known)
    if not (far or near or any(row.differences for row in checked)):
        # The engine gives every figure, so it has applied odd payments as the lender did.
        checked = list(map(_borne_out, checked))
    terms = {"rate": rule.rates.on(rule.basis.loan.start), "rounding": rule.rounding[1]}
    audit = Audit(
        schedule,
        tuple(checked),
        unbalanced=unbalanced,
        reproduced=not far,
        rule=revised(rule.basis.loan, **terms | dict(rule.terms)),
        is_history=not rule.basis.calendar.regular,
        cost_since=cost_since(search.ledger, checked),
    )
    return _against_note(audit, schedule, rows, known) if schedule else audit


def _borne_out(row: Checked) -> Checked:
    return row._replace(interest="held") if row.pieces and row.doubt != "lone rate" else row


def _reading(rows: Statement, known: notes.Known) -> tuple[Search, Rule | None]:
    """The balances and the rule that leave the fewest rows unexplained."""
    tried: list[tuple[tuple[int, int], Search, Rule | None]] = []
    for ledger in islice(ledgers(rows, known.get("principal")), _MOST_READINGS):
        if not any(entry.opening for entry in ledger.entries):
            raise Undecided("principal", "These rows do not show the balance.")
        # Without a column of interest, payments that are all principal prove nothing.
        shown = any(entry.charged or entry.line.interest is not None for entry in ledger.entries)
        search = Search(rows, ledger, known)
        rule = search.best() if shown else None
        tried.append(((rule.excuses if rule else len(rows.lines), ledger.faults), search, rule))
        if tried[-1][0] < (0, 2):
            break
    return min(tried, key=lambda each: each[0])[1:]


def _against_note(audit: Audit, found: Schedule, rows: Statement, known: notes.Known) -> Audit:
    shown = {name: known[name] for name in ("currency", "escrow") if name in known}
    if not known.keys() - shown.keys():
        return replace(audit, schedule=_plain(found, **shown))
    try:
        note = amortize_lenient(overlaid(found.loan, known))
    except MissingHistory:
        raise
    except LoanError as error:
        field = error.field if error.field in known else ""
        message = f"The terms that you gave do not fit these rows. {error.message}"
        raise Undecided(field, message) from None
    last = max(row.number or 0 for row in audit.rows)
    count = sum((row.number or 0) <= last for row in found.rows)
    count = sum(map(found.is_made, found.rows)) or count
    if notes.agree(found, note, count):
        return replace(audit, schedule=_plain(note))
    skipped = (rows.lines[0].number or 1) - 1
    lines = [x._replace(number=x.number and x.number - skipped) for x in rows.lines]
    pairs = zip(notes.compared(note, lines), rows.lines, strict=True)
    beside = [row._replace(line=line) for row, line in pairs]
    conflicts = notes.conflicts(found, note.loan, known, count)
    if not any(row.differences for row in beside):
        return audit.with_rows(beside, schedule=_plain(note), reproduced=True)
    if not audit.reproduced and not {"rate", "day_count", "principal"} & set(conflicts):
        return replace(audit, schedule=_plain(found, **shown))
    plain: dict[str, Any] = {"schedule": _plain(found, **shown), "note": _plain(note)}
    return audit.with_rows(beside, **plain, conflicts=conflicts, rule=note.loan)


def _plain(schedule: Schedule, **shown: Any) -> Schedule:
    with suppress(LoanError):
        return replace(schedule, loan=replace(plainest(schedule.loan), **shown))
    return schedule
