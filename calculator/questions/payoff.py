"""The Payoff tab: a quote, and where each of its lines comes from."""

from bisect import bisect_right
from datetime import date
from typing import TypedDict

from calculator.loan import index_notice, summary
from calculator.loan.columns import charges_name
from calculator.loan.notices import Note
from calculator.loan.standing import as_it_stands, has_matured, matured_sentence
from calculator.questions.forms import PayoffForm
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import Paid, Payoff, Row, Schedule, standing
from engine.amortization.premium import free_amount
from engine.analysis.payoff import loan_year, premium_percent
from engine.analysis.rate_course import rate_course
from engine.analysis.standing import assumes_nothing_paid
from engine.basics import words
from engine.basics.money import exact, rounded
from engine.conventions.daycount import year_length


class Results(TypedDict):
    """The context of questions/payoff/_results.html. `repaid` is the row that ended the loan."""

    notes: list[Note]
    quote: Payoff
    figures: list[Figure]
    lines: list[Figure]
    basis: list[str]
    # What a reader must not miss: that the loan has matured, or is taken as unpaid.
    warning: str
    is_matured: bool
    # The fields that open the quote as a payment made, where the engine would take it as one.
    as_payment: str
    repaid: Row | None
    asked: dict[str, date | str | None]


@exact
def results(form: PayoffForm, today: date) -> Results:
    schedule, quote = form.schedule, form.quote
    current = as_it_stands(schedule, quote.on)
    last, treasury = current.rows[-1], form.cleaned_data["treasury_yield"]
    is_payable = treasury is None and quote.total > 0 and quote.on <= today
    return Results(
        notes=_index_warnings(schedule, quote.on, today),
        quote=quote,
        figures=_headline(schedule, quote),
        lines=_lines(form, current),
        basis=_basis(schedule, quote.on),
        warning=_warning(schedule, current, quote.on),
        is_matured=has_matured(current, quote.on),
        as_payment=f"add={Paid(quote.on, quote.total)}" if is_payable else "",
        repaid=last if last.date <= quote.on and not quote.total else None,
        asked={
            "on": quote.on,
            "treasury_yield": None if treasury is None else words.number(treasury),
            "yield_maintenance_end": form.cleaned_data["yield_maintenance_end"],
        },
    )


def _index_warnings(schedule: Schedule, on: date, today: date) -> list[Note]:
    note = index_notice.note(schedule.loan, rate_course(schedule), today, until=on)
    if not note or not note.warns:
        return []
    return [note._replace(change=f"{note.change}&on={on}") if note.change else note]


def _headline(schedule: Schedule, quote: Payoff) -> list[Figure]:
    loan, on = schedule.loan, quote.on
    balance, rate = words.amount(quote.principal), formatting.percent(loan.rate_on(on))
    daily = f"a day: {balance} × {rate} ÷ {year_length(loan.day_count, on)}"
    if points := loan.points_on(on):
        way = "added to" if points > 0 else "taken off"
        note_rate = formatting.percent(loan.note_rate_on(on))
        daily += f", with {words.plural(abs(points), 'point')} {way} the note’s {note_rate}"
    total = formatting.money(quote.total, loan.currency)
    return [
        Figure("Payoff amount", total, f"on {words.day(on)}"),
        Figure("Per diem", formatting.money(quote.per_diem, loan.currency), daily),
    ]


def _warning(schedule: Schedule, current: Schedule, on: date) -> str:
    said = [matured_sentence(schedule)] if has_matured(current, on) else []
    if (through := schedule.loan.as_paid_through) and assumes_nothing_paid(schedule, on):
        said.append(
            f"The payments you entered end on {words.day(through)}, with the loan past due. This "
            "quote assumes that nothing more was paid."
        )
    return " ".join(said)


def _lines(form: PayoffForm, schedule: Schedule) -> list[Figure]:
    """`schedule` has the rows that the quote counts."""
    quote = form.quote
    count = bisect_right(schedule.rows, quote.on, key=lambda row: row.date)
    accrued = words.amount(quote.accrued_interest)
    lines = [
        Figure("Principal", words.amount(quote.principal), _after(schedule, count)),
        Figure("Accrued interest", accrued, _accrual(schedule, quote, count)),
    ]
    if quote.late_charges:
        note = "not yet paid" if quote.late_charges > 0 else "a credit: paid, and then waived"
        lines.append(Figure(charges_name(form.loan), words.amount(quote.late_charges), note))
    if quote.unused_fee:
        note = f"{formatting.percent(form.loan.unused_fee)} a year on the commitment not drawn"
        lines.append(Figure("Unused fee", words.amount(quote.unused_fee), note))
    lines.append(
        Figure("Prepayment premium", words.amount(quote.premium), _premium(form, schedule))
    )
    return lines


def _after(schedule: Schedule, count: int) -> str:
    """What last moved the balance, of the first `count` rows."""
    row = next((row for row in reversed(schedule.rows[:count]) if row.number != 0), None)
    if row is None:
        return "no payment yet"
    if row.number and not schedule.is_made(row):
        return f"after payment {row.number}, on {words.day(row.date)}"
    if row.draw:
        return f"after the draw of {words.day(row.date)}"
    what = "extra payment" if row.extra and not row.payment else "payment"
    return f"after the {what} of {words.day(row.date)}"


def _accrual(schedule: Schedule, quote: Payoff, count: int) -> str:
    """The days that the accrued interest is for: those that no row has charged."""
    charged = (pieces for index in reversed(range(count)) if (pieces := schedule.pieces(index)))
    since = max((piece.end for piece in next(charged, ())), default=schedule.loan.start)
    if quote.accrued_interest < 0:
        return f"a credit: interest is paid up to {words.day(since)}"
    parts = []
    if since < quote.on:
        parts.append(f"from {words.day(since)} up to {words.day(quote.on)}")
    if count and (unpaid := schedule.rows[count - 1].unpaid) > 0:
        parts.append(f"with {words.amount(unpaid)} unpaid from before")
    elif not count and (opening := schedule.loan.opening_interest):
        parts.append(f"with {words.amount(opening)} accrued by the start")
    return " ".join(parts)


def _basis(schedule: Schedule, on: date) -> list[str]:
    """What the quote takes for granted."""
    loan, through = schedule.loan, schedule.loan.as_paid_through
    if not through:
        said = [f"This assumes that every payment due through {words.day(on)} was made on time."]
    elif assumes_nothing_paid(schedule, on):
        said = []
    elif any(through < row.date <= on and row.received for row in schedule.rows):
        said = [
            f"This counts the payments made through {words.day(through)}, and assumes that "
            "later ones were made on time."
        ]
    else:
        said = [f"This counts the payments made through {words.day(min(through, on))}."]
    if through and (overdue := standing(schedule, on).past_due):
        said.append(
            f"The total includes {formatting.money(overdue, loan.currency)} that is past due."
        )
    if (known := summary.assumed_after(schedule)) and known < on:
        said.append(f"The index is known through {words.day(known)}, and later rates are assumed.")
    return said


def _premium(form: PayoffForm, schedule: Schedule) -> str:
    loan, quote = form.loan, form.quote
    if working := quote.yield_maintenance:
        spread = " − ".join(
            map(formatting.percent, (loan.rate_on(quote.on), working.treasury_yield))
        )
        return (
            f"yield maintenance, the greater of 1% ({words.amount(working.floor)}) and "
            f"{words.amount(quote.principal)} × ({spread}) × {rounded(working.factor, 7):f} = "
            f"{words.amount(working.formula)}, with {words.plural(working.months, 'month')} left"
        )
    if form.cleaned_data["treasury_yield"] is not None:
        return "the yield-maintenance period is over"
    if not loan.premium:
        return "none in this loan’s terms"
    if quote.on >= loan.last_due_date:
        return "none at or after maturity"
    percent, year = premium_percent(loan, quote.on), loan_year(loan, quote.on)
    said = f"{formatting.percent(percent)} of the principal in loan year {year}"
    if not percent or not loan.premium_free:
        return said
    if free := free_amount(loan, schedule.rows, quote.on):
        return f"{said}, beyond the {words.amount(free)} that can still be prepaid free that year"
    return f"{said}; that year’s free {formatting.percent(loan.premium_free)} is used up"
