"""What a page says of a floating loan's index: where its history ends, and what is assumed."""

from datetime import date
from decimal import Decimal

from calculator.loan.notices import Note
from calculator.rates import held
from calculator.text import formatting
from engine import Loan
from engine.analysis.rate_course import Stretch, last_known
from engine.basics import words
from engine.conventions.indexes import INDEXES

LATEST = "index_through="
_MONTH = 31


def name(loan: Loan) -> str:
    """The index, to stand within a sentence."""
    label = INDEXES[loan.index or "custom"].label
    return f"the {label}" if label[0].isdigit() else label


def _percent(value: Decimal) -> str:
    return formatting.percent(value).replace("-", "−")


def _runs_out(loan: Loan, stretch: Stretch) -> bool:
    """Whether an assumed stretch follows the end of the history, and not the user's last value."""
    own, reset = loan.index_rates, loan.reset_on(stretch.start)
    return not own or bool(reset and reset.read < own[0].date)


def rests_on_one_value(loan: Loan) -> bool:
    """Whether today's value stands in for a published history that is not downloaded."""
    return loan.index != "custom" and loan.history is None and len(loan.index_rates) == 1


def _assumption(loan: Loan, stretch: Stretch) -> str:
    value = _percent((loan.reset_on(stretch.start) or loan.resets[-1]).value)
    if not _runs_out(loan, stretch):
        known = words.day(last_known(loan))
        return f"After {known}, the index is assumed to stay at your last value, {value}."
    known, own = words.day(loan.index_through or stretch.start), loan.index_rates
    until = f" until your values begin, on {words.day(own[0].date)}" if own else ""
    return f"After {known}, {name(loan)} is assumed to stay at {value}{until}."


def basis(loan: Loan, course: list[Stretch]) -> str:
    """A sentence on what the rates rest on. Blank for a fixed rate."""
    if rests_on_one_value(loan):
        label, value = name(loan), _percent(loan.index_rates[0].rate)
        return f"{label[0].upper()}{label[1:]} is assumed to be {value} on every day of the loan."
    if assumed := next((each for each in course if each.basis == "assumed"), None):
        return _assumption(loan, assumed)
    if any(each.basis == "own" for each in course):
        return f"The index follows your own values from {words.day(loan.index_rates[0].date)}."
    if loan.resets and (through := loan.index_through):
        return f"The history of {name(loan)} goes through {words.day(through)}. No rate is assumed."
    return ""


def note(loan: Loan, course: list[Stretch], today: date, until: date = date.max) -> Note | None:
    """Where the history ends, if any rate up to `until` is assumed.

    It warns if that day is long past, and offers a later history or an update.
    """
    if rests_on_one_value(loan):
        rest = "Its published rates haven’t been downloaded, so past interest is an estimate too."
        return Note(basis(loan, course), rest, updates=True)
    first = next((each for each in course if each.basis == "assumed"), None)
    if first is None or first.start > until or not loan.index:
        return None
    about, known, said = held.describe(loan.index, today), loan.index_through, basis(loan, course)
    rest = (
        f"That makes the loan’s rate {_percent(first.rate)} on {words.day(first.start)}. "
        "The Cost tab shows what a move would do."
    )
    if not (known and about.through and _runs_out(loan, first)):
        # A monthly value holds for a month, so it is not overdue before that.
        overdue = (today - first.start).days > (_MONTH if loan.reset == "daily" else 0)
        add = " Add any later values under “Your own index values”." if overdue else ""
        return Note(said, rest + add, warns=overdue)
    if known < about.through:
        rest += " A link or a saved loan keeps its history, so that its answer never changes."
        action = f"Use the history through {words.day(about.through)}"
        return Note(said, rest, action, LATEST, warns=held.is_old(loan.index, known, today))
    if about.old:
        age = words.plural((today - about.through).days, "day")
        rest = f"The index may have moved since. {rest}"
        return Note(f"The history is {age} old. {said}", rest, updates=True)
    return Note(said, rest, warns=False)


def terms_of_use(loan: Loan) -> str:
    """What the index's publisher asks to have said wherever its rates are shown."""
    return held.describe(loan.index).notice if loan.index and loan.history else ""
