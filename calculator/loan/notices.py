"""What a borrower might not expect, with related things merged and the weightiest first."""

from dataclasses import replace
from typing import NamedTuple

from calculator.loan.summary import rate_hint
from calculator.text import formatting
from engine import LoanError, Schedule, amortize
from engine.amortization.periods import term_periods
from engine.analysis.warnings import notices
from engine.basics import words

_ORDER = ("past_due", "growing_balance", "unused_events", "unused_terms")


class Note(NamedTuple):
    """`lead` fits on a line and `rest` is folded. `action` names a link that makes `change`.

    With `updates`, the action is to update the index histories.
    """

    lead: str
    rest: str = ""
    action: str = ""
    change: str = ""
    warns: bool = True
    updates: bool = False


def notes(schedule: Schedule, index: Note | None = None) -> list[Note]:
    """What the user asked for, such as a balloon, is left to the headline.

    `index` is the note on a floating rate's history. A warning of it follows only what is past due.
    """
    texts: dict[str, list[str]] = {kind: [] for kind in _ORDER}
    for notice in notices(schedule):
        if not notice.asked:
            texts.setdefault(notice.kind, []).append(notice.text)
    found = {kind: _split(" ".join(said)) for kind, said in texts.items() if said}
    if "growing_balance" in found and _odd_days_outgrow(schedule):
        note = found["growing_balance"]
        rest = (
            f"{note.rest} The first period is long. Many lenders collect its odd days at closing."
        )
        found["growing_balance"] = Note(
            note.lead, rest, "Pay odd days at closing", "odd_days=closing"
        )
    if level := _level_payment(schedule):
        last = found.pop("last_payment", Note(""))
        found["level"] = Note(
            f"A bank would probably quote a level payment of {level}.",
            f"It is sized over the real dates. {last.lead} {last.rest}".strip(),
            "Use the level payment",
            "payment_method=level",
            warns=False,
        )
    hint = rate_hint(schedule.loan)
    ordered = list(found.values())
    if index:
        ordered.insert(int("past_due" in found) if index.warns else len(ordered), index)
    return [*([Note(hint)] if hint else []), *ordered]


def _split(text: str) -> Note:
    lead, stop, rest = text.partition(". ")
    return Note(lead + stop.strip(), rest)


def _level_payment(schedule: Schedule) -> str:
    """The payment that a bank would probably quote, where it differs from the standard one."""
    loan = schedule.loan
    # Payments made show what the bank quoted, and lessors do use the formula, but for skips.
    lease = loan.in_advance and not loan.skips
    if loan.payment_method != "standard" or loan.payment or loan.as_paid_through or lease:
        return ""
    try:
        level = amortize(replace(loan, payment_method="level")).payment
    except LoanError:
        return ""
    same = words.amount(level) == words.amount(schedule.payment)
    return "" if same else formatting.money(level, loan.currency)


def _odd_days_outgrow(schedule: Schedule) -> bool:
    """Whether the first payment falls short because of odd days that closing could collect."""
    loan, first = schedule.loan, schedule.rows[0]
    if first.number != 1 or schedule.is_made(first) or not (first.principal < 0 or first.unpaid):
        return False
    try:
        return term_periods(replace(loan, odd_days="closing")).bounds[0] > loan.start
    except LoanError:
        return False
