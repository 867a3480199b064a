"""What the borrower says that the note says, and where a lender's rows depart from it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import Any

from engine.amortization.schedule import Row, Schedule
from engine.amortization.walk import amortize_lenient
from engine.analysis.revision import overlaid
from engine.basics import values
from engine.basics.errors import LoanError
from engine.basics.money import CENT, ZERO, cents
from engine.check.findings import Checked
from engine.check.lines import Line
from engine.check.states import Interest
from engine.check.sums import Difference
from engine.terms.fields import FLOATING, READERS
from engine.terms.loan import Loan

Known = Mapping[str, Any]

REQUIRED = ("principal", "rate", "term", "start")
# These say nothing of a loan that is picked up part of the way through.
FROM_THE_START = (
    *("principal", "start", "first_payment", "odd_days"),
    *("term", "amortization", "interest_only", "rate_changes", "extras", "draws", "skips"),
    *("opening_interest", "charges"),
)
# These change the payments while the loan runs.
AMENDMENTS = ("renewals", "payment_changes", "principal_due")
_OUTSIDE_THE_PAYMENT = ("premium", "premium_free", "late_fee", "late_rule", "charges", "unused_fee")


def read_known(terms: Known) -> dict[str, Any]:
    """Some of a loan's fields, each checked alone. None is a field that is not known."""
    for name in terms.keys() - READERS.keys():
        raise LoanError(name, "There is no such field.")
    known = {n: values.argument(n, READERS[n], v) for n, v in terms.items() if v is not None}
    if not known.keys() & {"term", "amortization"}:
        known.pop("term_unit", None)
    if known.get("term_unit") == "days" and "amortization" in known:
        raise LoanError("amortization", "A term in days has one payment, so clear this.")
    return known


def from_row_on(known: Known, day: date | None) -> dict[str, Any]:
    """What the note says of the loan from a later row on, whose date may be known."""
    later = {n: known[n] for n in known if n not in (*FROM_THE_START, *AMENDMENTS)}
    if day is None:
        return later
    for name in AMENDMENTS:
        if events := tuple(event for event in known.get(name, ()) if event.date >= day):
            later[name] = events
        if events != known.get(name, ()):
            later.pop("payment", None)
    if earlier := [change for change in known.get("rate_changes", ()) if change.date < day]:
        if "index" not in known or earlier[-1].date >= known.get("first_reset", date.min):
            later = {n: later[n] for n in later if n not in ("index", *FLOATING)}
        later["rate"] = earlier[-1].rate
    return later


def whole_loan(known: Known) -> Loan | None:
    """The loan that the known fields make with the defaults, if they make one."""
    if {"principal", "term", "start"} <= known.keys() and known.keys() & {"rate", "index"}:
        with suppress(LoanError):
            return Loan(**known)
    return None


def conflicts(found: Schedule, note: Loan, known: Known, count: int) -> tuple[str, ...]:
    """The known fields that change the first `count` rows of the loan that was found."""
    loan = found.loan
    other = [n for n in known if n != "term_unit" and getattr(note, n) != getattr(loan, n)]

    if known.get("term_unit") == "days" and note.first_maturity != loan.first_maturity:
        other = list(dict.fromkeys(["term", *other]))
    if "payment_changes" not in known and loan.payment_changes and "renewals" not in other:
        other.append("renewals")  # The rows have the renewal, but not the payment that it gives.

    def harmless(name: str) -> bool:
        with suppress(LoanError):
            alone = {n: known[n] for n in (name, "term_unit") if n in known}
            return agree(found, amortize_lenient(overlaid(loan, alone)), count)
        return False

    names = [name for name in other if not harmless(name)] or other
    return tuple(name for name in names if _can_be_shown(name, loan, known))


def _can_be_shown(name: str, found: Loan, known: Known) -> bool:
    """Whether rows that this loan gives could show that a term of the note was not kept."""
    if name in AMENDMENTS:
        return not found.paid  # A history shows what was paid, and not what was asked.
    if name == "rate_adds" and not known.keys() & {"rate", "index"}:
        return not (found.index or found.rate_changes)
    return name not in _OUTSIDE_THE_PAYMENT


def agree(one: Schedule, other: Schedule, count: int) -> bool:
    """Whether two schedules begin alike. A balloon is the same, paid or left as the balance."""
    renewed_alike = one.loan.renewals == other.loan.renewals
    with_balance = count - 1 if renewed_alike or one.loan.paid else count

    def figures(schedule: Schedule) -> Iterator[tuple[object, ...]]:
        for place, row in enumerate(schedule.rows[:count], 1):
            yield (
                row.date,
                cents(row.interest),
                cents(row.balance) if place <= with_balance else None,
            )

    return list(figures(one)) == list(figures(other))


def compared(schedule: Schedule, lines: Sequence[Line], skipped: int = 0) -> list[Checked]:
    """Each line beside a schedule's own row. `skipped` payments come before the first line."""
    places = _places(schedule.rows, lines, skipped)
    return [_compare(line, schedule, place) for line, place in zip(lines, places, strict=True)]


def _places(rows: Sequence[Row], lines: Sequence[Line], skipped: int) -> Iterator[int | None]:
    """Where each line is among the rows: by its number, or else its date, or else its order."""
    if len(lines) == len(rows) and not skipped:
        yield from range(len(lines))
        return
    by_date = {row.date: place for place, row in enumerate(rows)}
    by_number = {row.number: place for place, row in enumerate(rows)}
    for count, line in enumerate(lines, skipped + 1):
        if line.number is not None:
            yield by_number.get(line.number)
        elif line.date and line.date in by_date:
            yield by_date[line.date]
        else:
            yield by_number.get(count)


def _compare(line: Line, schedule: Schedule, place: int | None) -> Checked:
    if place is None:
        paid = line.payment or line.principal or line.extra or line.interest or ZERO
        return Checked(line, None, (Difference("payment", paid, ZERO),))
    row, pieces = schedule.rows[place], schedule.pieces(place)
    differences = _differences(line, row, schedule.loan)
    if any(difference.column == "interest" for difference in differences):
        interest = Interest.WRONG
    else:
        interest = Interest.HELD if pieces else Interest.UNTESTED
    return Checked(line, row.number, differences, interest, pieces=pieces)


def _differences(line: Line, row: Row, loan: Loan) -> tuple[Difference, ...]:
    extra, escrow = row.extra, line.escrow or loan.escrow
    # Each cell's own figure comes first, and then the sums that a lender may show in its place.
    cells = {
        "opening": [row.balance + row.principal + extra - row.draw],
        "interest": [row.interest],
        "payment": [
            row.payment,
            row.payment + extra,
            row.received,
            row.received - row.premium,
            row.payment + escrow,
        ],
        "principal": [row.principal, row.principal + extra],
        "extra": [extra, ZERO],
        # Interest that is owed back is read without its sign.
        "unpaid": [row.unpaid, abs(row.unpaid)],
        "balance": [row.balance],
    }
    found = []
    if line.date and line.date != row.date:
        found.append(Difference("date", line.date, row.date))
    for column, ours in cells.items():
        theirs = getattr(line, column)
        slack = CENT if loan.rounding == "none" and column != "interest" else ZERO
        if theirs is not None and all(abs(theirs - cents(own)) > slack for own in ours):
            found.append(Difference(column, theirs, cents(ours[0])))
    return tuple(found)
