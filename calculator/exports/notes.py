"""What a reader of a schedule in a file needs to be told, with no page around it."""

from collections.abc import Iterable, Iterator
from datetime import date

from calculator.exports.entries import ASSUMED, entries, index_values, missed
from calculator.loan.columns import A_CENT_APART, charges_name, misses_a_cent
from calculator.loan.summary import rate_hint
from calculator.rates.sources import SOURCES
from calculator.text import formatting
from engine import Loan, Schedule, standing, warnings
from engine.basics import words
from engine.conventions.indexes import INDEXES

_APPLIED = {
    "received": "Each pays the interest to the day that it was received.",
    "billed": "Each pays the interest through its due date, and lowers the balance when received.",
    "due": "Each is applied as if it came on its due date.",
}


def loan_notes(schedule: Schedule) -> list[str]:
    """Where a history leaves the loan, and what a borrower might not expect."""
    found = (rate_hint(schedule.loan), _standing(schedule), *warnings(schedule))
    return [note for note in found if note]


def _standing(schedule: Schedule) -> str:
    loan, through = schedule.loan, schedule.loan.as_paid_through
    if not through or not (now := standing(schedule, through)).total:
        return ""
    parts = {
        "principal": now.balance,
        "interest": now.accrued_interest,
        charges_name(loan).lower(): now.late_charges,
        "unused fee": now.unused_fee,
    }
    owed = (
        f"{name} {formatting.money(amount, loan.currency)}"
        for name, amount in parts.items()
        if amount
    )
    return (
        f"After the payments made through {words.day(through)}, "
        f"{formatting.money(now.total, loan.currency)} was owed: {', '.join(owed)}."
    )


def credits(loans: Iterable[Loan]) -> list[str]:
    """Who publishes the indexes, and what they require to be said."""
    found = []
    for loan in loans:
        if loan.index_through and (source := SOURCES.get(loan.index or "")):
            found += [f"{INDEXES[loan.index or ''].label}, source: {source.credit}.", source.notice]
    return [text for text in dict.fromkeys(found) if text]


def schedule_notes(schedule: Schedule) -> Iterator[str]:
    """How to read the rows."""
    loan = schedule.loan
    for note in index_notes(schedule):
        yield f"A row’s rate is that of its last day of interest. {note}"
    if through := loan.as_paid_through:
        note = (
            f"Rows through {words.day(through)} are the payments made, dated when received and "
            f"numbered for the last installment that they go to. {_APPLIED[loan.apply]}"
        )
        if missed(schedule):
            note += " A missed installment is a row that pays nothing."
        if _met_without_a_row(schedule):
            note += " An installment that was met by money paid ahead may have no row."
        if schedule.is_overdue:
            note += " The loan has matured unpaid. Its last row is only what would clear it."
        elif schedule.rows[-1].date > through:
            note += " Later rows are still to come."
        yield note
    if schedule.total_charges:
        charges = []
        if any(row.late_charge for row in schedule.rows):
            charges.append(charges_name(loan).lower())
        if any(row.unused_fee for row in schedule.rows):
            charges.append("unused fees")
        what = " and ".join(charges).capitalize()
        yield f"{what} are paid on top of the payment, and stay out of the balance."
    if any(row.late_charge < 0 for row in schedule.rows):
        yield "A negative charge gives back one that was waived after it was paid."
    if schedule.total_premium:
        yield "A premium is paid on top of the principal prepaid, and is no part of the payment."
    if loan.opening_interest:
        opening = formatting.money(loan.opening_interest, loan.currency)
        yield f"The {opening} of interest accrued by {words.day(loan.start)} is paid first."
    if misses_a_cent(schedule):
        yield A_CENT_APART


def _met_without_a_row(schedule: Schedule) -> bool:
    numbers = {row.number for row in schedule.rows}
    return any(each.met and each.number not in numbers for each in schedule.installments)


def index_notes(schedule: Schedule) -> list[str]:
    """Where the index's values come from, and which rows rest on an assumption."""
    return [" ".join(_index(schedule))] if schedule.resets else []


def _index(schedule: Schedule) -> Iterator[str]:
    loan, own = schedule.loan, schedule.loan.index_rates
    if loan.index_through and not (own and own[0].date <= schedule.resets[0].read):
        label = INDEXES[loan.index or ""].label
        yield f"The history of {label} is used through {words.day(loan.index_through)}."
    if own:
        span = f"run from {words.day(own[0].date)} to" if len(own) > 1 else "begin and end on"
        yield f"Your own values of the index {span} {words.day(own[-1].date)}."
    if loan.fixed_from != date.max:
        yield f"The rate is fixed from {words.day(loan.fixed_from)}."
    if loan.rate_adds:
        yield "Added points come on top of the index and the margin."
    listed = entries(schedule)
    since, held = date.max, None
    for entry, (value, source) in zip(listed, index_values(schedule, listed), strict=True):
        if source != ASSUMED:
            since, held = date.max, None
        elif value != held:
            since, held = entry.row.date, value
    if held is not None:
        yield (
            f"The index is then assumed to stay at {formatting.percent(held)}, so the rows from "
            f"{words.day(since)} on are estimates."
        )
