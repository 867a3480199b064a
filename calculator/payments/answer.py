"""Where the loan stands on a day, and how far that is from its schedule."""

from collections import Counter
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypedDict

from dateutil.relativedelta import relativedelta

from calculator.loan import lateness
from calculator.loan.columns import charges_name
from calculator.loan.standing import has_matured, latest_known, matured_sentence
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import Loan, LoanError, Row, Schedule, Standing, against_plan, cents, standing
from engine.amortization.walk import amortize_lenient
from engine.analysis.history import Drift
from engine.analysis.revision import as_planned
from engine.basics import words
from engine.basics.money import ZERO, exact
from engine.terms.as_of import unpaid_through

WAYS = {
    "received": (
        "To the day it arrives",
        "Each payment first covers the interest up to the day the lender gets it. Pay late and "
        "more of it goes to interest; pay early and less does. This is usual in commercial notes.",
    ),
    "billed": (
        "To the due date, as billed",
        "You pay the interest on the bill, but the balance only falls when the money arrives. "
        "What a late or early day costs or saves shows up on the next bill.",
    ),
    "due": (
        "To the due date, early or late",
        "Each payment counts as if it came on its due date, so a few days either way change "
        "nothing, apart from late charges. This is usual in home mortgages.",
    ),
}


class Way(NamedTuple):
    """One way of applying payments, with what it makes of this history."""

    value: str
    title: str
    words: str
    balance: Decimal
    interest: Decimal
    chosen: bool


class Compared(NamedTuple):
    label: str
    paid: str
    planned: str
    difference: str


class Answer(TypedDict, total=False):
    """A loan without a history has only `now`, `figures` and `totals`."""

    now: Standing
    figures: list[Figure]
    totals: list[Figure]
    verdict: str
    is_matured: bool
    compared: list[Compared]
    usual: Decimal | None
    ways: list[Way]


@exact
def results(schedule: Schedule, on: date) -> Answer:
    current, on = latest_known(schedule, on)
    loan, now = schedule.loan, standing(current, on)
    credit = _credit(schedule, now)
    if not loan.as_paid_through:
        return {"now": now, "figures": _on_schedule(current, now), "totals": credit}
    drift, premium = against_plan(current, on), _unplanned_premium(current)
    matured = has_matured(current, on)
    return {
        "now": now,
        "figures": [_owed(loan, now), _past_due(current, now), *_next_payment(current, now)],
        "totals": [_balance(loan, now), _accrued(loan, now), *_late_charges(loan, now), *credit],
        "verdict": matured_sentence(schedule)
        if matured
        else _verdict(current, now, drift, premium),
        "is_matured": matured,
        "compared": [] if matured else _compared(current, now, drift, premium),
        "usual": _usual_payment(schedule),
        "ways": [way for value in WAYS if (way := _way(current, now, value))],
    }


def _on_schedule(schedule: Schedule, now: Standing) -> list[Figure]:
    """The headline while no payments are entered."""
    loan = schedule.loan
    if now.on < loan.start:
        nothing = formatting.money(ZERO, loan.currency)
        return [Figure("Total owed", nothing, f"the loan starts on {words.day(loan.start)}")]
    owed = _owed(loan, now)
    if schedule.rows[0].date <= now.on:
        owed = owed._replace(note=f"{owed.note}, if every payment was on time")
    return [owed, *_next_payment(schedule, now)]


def _owed(loan: Loan, now: Standing) -> Figure:
    note = f"on {words.day(now.on)}"
    if loan.premium and now.balance:
        note += ", before any prepayment premium"
    return Figure("Total owed", formatting.money(now.total, loan.currency), note)


def _balance(loan: Loan, now: Standing) -> Figure:
    return Figure("Balance", formatting.money(now.balance, loan.currency), "principal still owed")


def _unplanned_premium(schedule: Schedule) -> Decimal:
    """The premiums as paid, less those as planned."""
    if not schedule.loan.premium:
        return ZERO
    return schedule.total_premium - amortize_lenient(as_planned(schedule.loan)).total_premium


def _usual_payment(schedule: Schedule) -> Decimal | None:
    """What most payments were, if a loan with one level payment asks for something else."""
    loan = schedule.loan
    varies = loan.index or loan.rate_changes or loan.draws or loan.interest_only
    amended = loan.renewals or loan.payment_changes or loan.principal_due
    if (
        varies
        or amended
        or loan.payment
        or loan.payment_method in ("interest_only", "fixed_principal")
    ):
        return None
    amounts = Counter(paid.amount for paid in loan.paid if not paid.principal)
    usual = [size for size, times in amounts.items() if times > max(2, amounts.total() * 2 // 3)]
    payment = cents(schedule.payment)
    # Half payments, or two at once, are the note's own payment too.
    own = (payment, cents(payment / 2), payment - cents(payment / 2), 2 * payment)
    return next((size for size in usual if size and size not in own), None)


def _accrued(loan: Loan, now: Standing) -> Figure:
    daily = formatting.money(now.per_diem, loan.currency)
    note = f"{daily} a day at {formatting.percent(now.rate)}"
    if now.accrued_interest < 0:
        note = "paid ahead, for days still to come"
    return Figure("Accrued interest", formatting.money(now.accrued_interest, loan.currency), note)


def _past_due(schedule: Schedule, now: Standing) -> Figure:
    note = "you are up to date"
    if now.past_due:
        judged = lateness.installments(schedule)
        late = [each.due for each in judged if each.due < now.on < (each.settled or date.max)]
        note = f"since {words.day(late[0])}" if late else ""
    return Figure("Past due", formatting.money(now.past_due, schedule.loan.currency), note)


def _late_charges(loan: Loan, now: Standing) -> list[Figure]:
    """Nothing for a loan that has no late fee and no other charge."""
    if now.late_charges < 0:
        note = "a credit toward your next payment"
    elif now.late_charges:
        note = "unpaid"
    elif loan.late_fee or loan.charges:
        note = "none unpaid"
    else:
        return []
    return [Figure(charges_name(loan), formatting.money(now.late_charges, loan.currency), note)]


def _next_payment(schedule: Schedule, now: Standing) -> list[Figure]:
    loan, coming = schedule.loan, now.next_payment
    if not coming or has_matured(schedule, now.on):
        return []
    note = f"on {words.day(coming.date)}"
    if now.past_due:
        note += ", with what is past due"
    elif coming.late_charge > 0:
        note += f", with the {charges_name(loan).lower()}"
    elif loan.as_paid_through and _is_paid_ahead(schedule, coming):
        note += "; already covered by what you paid ahead"
    if loan.escrow:
        note += f"; {formatting.money(coming.received + loan.escrow, loan.currency)} with escrow"
    return [Figure("Next payment", formatting.money(coming.received, loan.currency), note)]


def _is_paid_ahead(schedule: Schedule, coming: Row) -> bool:
    """Whether the first payment after the history would count as met without being made."""
    if coming is not next((row for row in schedule.payments if not schedule.is_made(row)), None):
        return False
    try:
        unpaid = amortize_lenient(unpaid_through(schedule.loan, coming.date))
    except LoanError:
        return False
    own = (each for each in unpaid.installments if each.number == coming.number)
    return any(each.met and not cents(each.unpaid) for each in own)


def _credit(schedule: Schedule, now: Standing) -> list[Figure]:
    """A line of credit: what is drawn, what is left to draw, and the fee on that."""
    loan = schedule.loan
    if not loan.commitment and not loan.draws:
        return []

    def money(value: Decimal) -> str:
        return formatting.money(value, loan.currency)

    taken = [draw.amount for draw in loan.draws if draw.date <= now.on]
    advanced = sum(taken, loan.principal)
    count = words.plural(len(taken) + (1 if loan.principal else 0), "advance")
    shown = [Figure("Drawn", money(now.balance), f"of {money(advanced)} taken in {count}")]
    if loan.commitment:
        is_open = loan.start <= now.on < schedule.periods.bounds[-1]
        left = max(loan.commitment - now.balance, ZERO) if is_open else ZERO
        note = f"of a limit of {money(loan.commitment)}" if is_open else "the line is not open"
        shown.append(Figure("Available", money(left), note))
    if loan.unused_fee:
        paid = sum([row.unused_fee for row in schedule.rows if row.date <= now.on], ZERO)
        note = f"at {formatting.percent(loan.unused_fee)} a year; {money(paid)} paid so far"
        shown.append(Figure("Unused fee accrued", money(now.unused_fee), note))
    if later := loan.advances - advanced:
        shown.append(Figure("Draws to come", money(later), "as entered"))
    return shown


def _sooner_or_later(one: date, other: date) -> str:
    """2 years 3 months sooner, or 9 days later."""
    gap = relativedelta(max(one, other), min(one, other))
    counts = ((gap.years, "year"), (gap.months, "month"), (gap.days, "day"))
    parts = [words.plural(count, unit) for count, unit in counts if count]
    return f"{' '.join(parts[:2])} {'sooner' if one < other else 'later'}"


def _verdict(schedule: Schedule, now: Standing, drift: Drift, premium: Decimal) -> str:
    currency = schedule.loan.currency

    def more(value: Decimal) -> str:
        return f"{formatting.money(abs(value), currency)} {'more' if value > 0 else 'less'}"

    cost = drift.interest + drift.charges + premium
    if not (drift.owed or drift.balance or cost) and drift.ends == drift.planned_end:
        return "The loan is exactly on schedule."
    owed = f"You owe {more(drift.owed)} than" if drift.owed else "You owe the same as"
    ends = (
        "on the same day"
        if drift.ends == drift.planned_end
        else _sooner_or_later(drift.ends, drift.planned_end)
    )
    if drift.ends <= now.on and not now.total:
        costs = f"cost {more(cost)}" if cost else "cost the same"
        return (
            f"The loan was paid off on {words.day(drift.ends)}. Compared with the schedule, it "
            f"ended {ends} and {costs}."
        )
    costs = f"costs {more(cost)}" if cost else "costs the same"
    return f"{owed} if you had paid as planned. The loan ends {ends} and {costs}."


def _compared(schedule: Schedule, now: Standing, drift: Drift, premium: Decimal) -> list[Compared]:
    amounts = [
        ("Balance", now.balance, drift.balance),
        ("Total owed", now.total, drift.owed),
        ("Total interest", cents(schedule.total_interest), drift.interest),
    ]
    if drift.charges:
        amounts.append(("Charges and fees", schedule.total_charges, drift.charges))
    if premium:
        amounts.append(("Prepayment premiums", schedule.total_premium, premium))
    amounts.append(("Last payment", cents(schedule.final_payment), drift.final_payment))
    if drift.ends == drift.planned_end and not any(gap for _, _, gap in amounts):
        return []
    rows = [
        Compared(label, words.amount(value), words.amount(value - gap), formatting.signed(gap))
        for label, value, gap in amounts
    ]
    gap = (
        "none"
        if drift.ends == drift.planned_end
        else _sooner_or_later(drift.ends, drift.planned_end)
    )
    ends = Compared("Payoff date", words.day(drift.ends), words.day(drift.planned_end), gap)
    return [*rows, ends]


def _way(schedule: Schedule, now: Standing, value: str) -> Way | None:
    chosen = value == schedule.loan.apply
    if not chosen:
        try:
            schedule = amortize_lenient(schedule.loan.unchecked(apply=value))
        except LoanError:  # That way would take the loan past a limit.
            return None
    rows = [row for row in schedule.rows if row.date <= now.on]
    balance = rows[-1].balance if rows else schedule.loan.principal
    interest = sum([row.interest for row in rows], ZERO)
    title, explanation = WAYS[value]
    return Way(value, title, explanation, cents(balance), cents(interest), chosen)
