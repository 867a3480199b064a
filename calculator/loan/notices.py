"""What a borrower might not expect, with related things merged and the weightiest first."""

from dataclasses import replace

from calculator.loan import offers
from calculator.loan.note import Note
from calculator.loan.summary import rate_hint
from calculator.text import formatting
from engine import LoanError, Schedule, amortize
from engine.amortization.periods import term_periods
from engine.analysis.warnings import Notice, NoticeKind, notices
from engine.basics import words

__all__ = ["Note", "notes"]


def notes(schedule: Schedule, index: Note | None = None) -> list[Note]:
    """What the user asked for, such as a balloon, is left to the headline.

    `index` is the note on a floating rate's history. A warning of it follows only what is past due.
    """
    by_kind = _notes_by_kind(schedule)
    growing = by_kind[NoticeKind.GROWING_BALANCE]
    if growing and _odd_days_outgrow(schedule):
        growing = _offering_odd_days(growing)
    last_payment = by_kind[NoticeKind.LAST_PAYMENT]
    if level := _level_payment(schedule):
        last_payment = _offering_level_payment(level, last_payment)
    past_due = by_kind[NoticeKind.PAST_DUE]
    if past_due and schedule.is_overdue:
        past_due = past_due._replace(action="It was renewed or changed", route="change")
    hint = rate_hint(schedule.loan)
    ordered = [
        Note(hint) if hint else None,
        past_due,
        index if index and index.warns else None,
        offers.term_from_the_start(schedule.loan),
        offers.pause_for_a_skip(schedule),
        growing,
        by_kind[NoticeKind.UNUSED_EVENTS],
        by_kind[NoticeKind.UNUSED_TERMS],
        last_payment,
        index if index and not index.warns else None,
    ]
    return [note for note in ordered if note]


def _notes_by_kind(schedule: Schedule) -> dict[NoticeKind, Note | None]:
    surprises = [notice for notice in notices(schedule) if not notice.asked]
    return {kind: _merged([each for each in surprises if each.kind is kind]) for kind in NoticeKind}


def _merged(related: list[Notice]) -> Note | None:
    """The first notice leads, and the others are folded under it."""
    if not related:
        return None
    first, *others = related
    return Note(first.lead, _sentences(first.rest, *(other.text for other in others)))


def _sentences(*texts: str) -> str:
    return " ".join(text for text in texts if text)


def _offering_odd_days(growing: Note) -> Note:
    why = "The first period is long. Many lenders collect its odd days at closing."
    rest = _sentences(growing.rest, why)
    return Note(growing.lead, rest, "Pay odd days at closing", "odd_days=closing")


def _offering_level_payment(level: str, last_payment: Note | None) -> Note:
    rest = "A level payment is calculated from the actual days in each period."
    if last_payment:
        rest = _sentences(rest, last_payment.lead, last_payment.rest)
    lead = f"Most banks would quote {level}."
    return Note(lead, rest, "Use the level payment", "payment_method=level", warns=False)


def _level_payment(schedule: Schedule) -> str:
    """The payment that a bank would probably quote, where it differs from the standard one."""
    loan = schedule.loan
    # Payments made or changed show the bank's quote. Lessors do use the formula, but for skips.
    lease = loan.in_advance and not loan.skips
    quoted = loan.payment or loan.as_paid_through or loan.renewals or loan.payment_changes
    if loan.payment_method != "standard" or quoted or lease:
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
    if loan.began_earlier:
        return False
    if first.number != 1 or schedule.is_made(first) or not (first.principal < 0 or first.unpaid):
        return False
    try:
        return term_periods(replace(loan, odd_days="closing")).bounds[0] > loan.start
    except LoanError:
        return False
