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
from engine.check.sums import Difference
from engine.terms.fields import READERS
from engine.terms.loan import Loan

Known = Mapping[str, Any]

REQUIRED = ("principal", "rate", "term", "start")
# These say nothing of a loan that is picked up part of the way through.
FROM_THE_START = (
    *("principal", "start", "first_payment", "odd_days"),
    *("term", "amortization", "interest_only", "rate_changes", "extras", "draws", "skips"),
)


def read_known(terms: Known) -> dict[str, Any]:
    """Some of a loan's fields, each checked alone. None is a field that is not known."""
    for name in terms.keys() - READERS.keys():
        raise LoanError(name, "There is no such field.")
    return {n: values.argument(n, READERS[n], v) for n, v in terms.items() if v is not None}


def whole(known: Known) -> Loan | None:
    """The loan that the known fields make with the defaults, if they make one."""
    if {"principal", "term", "start"} <= known.keys() and known.keys() & {"rate", "index"}:
        with suppress(LoanError):
            return Loan(**known)
    return None


def conflicts(found: Schedule, note: Loan, known: Known, count: int) -> tuple[str, ...]:
    """The known fields that change the first `count` rows of the loan that was found."""
    loan = found.loan
    other = [n for n in known if n != "term_unit" and getattr(note, n) != getattr(loan, n)]

    def harmless(name: str) -> bool:
        with suppress(LoanError):
            alone = {n: known[n] for n in (name, "term_unit") if n in known}
            return agree(found, amortize_lenient(overlaid(loan, alone)), count)
        return False

    return tuple([name for name in other if not harmless(name)] or other)


def agree(one: Schedule, other: Schedule, count: int) -> bool:
    """Whether two schedules begin alike. A balloon is the same, paid or left as the balance."""

    def figures(schedule: Schedule) -> Iterator[tuple[object, ...]]:
        for place, row in enumerate(schedule.rows[:count], 1):
            yield row.date, cents(row.interest), cents(row.balance) if place < count else None

    return list(figures(one)) == list(figures(other))


def compared(schedule: Schedule, lines: Sequence[Line], skipped: int = 0) -> list[Checked]:
    """Each line beside a schedule's own row. `skipped` payments come before the first line."""
    rows, checked = schedule.rows, []
    by_date = {row.date: place for place, row in enumerate(rows)}
    by_number = {row.number: place for place, row in enumerate(rows)}
    for index, line in enumerate(lines):
        place: int | None = index
        if len(lines) != len(rows) or skipped:
            count = line.number if line.number is not None else index + 1 + skipped
            place = by_date.get(line.date or date.min) if line.number is None else None
            place = by_number.get(count) if place is None else place
        if place is None:
            paid = line.payment or line.principal or line.extra or line.interest or ZERO
            checked.append(Checked(line, None, (Difference("payment", paid, ZERO),)))
            continue
        found, pieces = _differences(line, rows[place], schedule.loan), schedule.pieces(place)
        wrong = any(difference.column == "interest" for difference in found)
        tested = "wrong" if wrong else "held" if pieces else ""
        checked.append(Checked(line, rows[place].number, found, tested, ZERO, pieces))
    return checked


def _differences(line: Line, row: Row, loan: Loan) -> tuple[Difference, ...]:
    extra, escrow = row.extra, line.escrow or loan.escrow
    # Each cell's own figure comes first, and then the sums that a lender may show in its place.
    cells = {
        "opening": [row.balance + row.principal + extra - row.draw],
        "interest": [row.interest],
        "payment": [row.payment, row.payment + extra, row.received, row.payment + escrow],
        "principal": [row.principal, row.principal + extra],
        "extra": [extra, ZERO],
        "unpaid": [row.unpaid],
        "balance": [row.balance],
    }
    slack = CENT if loan.rounding == "none" else ZERO
    found = [
        Difference(column, theirs, cents(ours[0]))
        for column, ours in cells.items()
        if (theirs := getattr(line, column)) is not None
        and all(abs(theirs - cents(own)) > slack * (column != "interest") for own in ours)
    ]
    if line.date and line.date != row.date:
        found.insert(0, Difference("date", line.date, row.date))
    return tuple(found)
