"""A schedule's leading figures: the payment, the total interest, and what 365/360 adds."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from calculator.loan import in_force, index_notice, labels
from calculator.loan.columns import rate_varies
from calculator.loan.summary import assumed_after, balloon
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import LoanError, Schedule, cents, extra_savings
from engine.amortization.walk import amortize_lenient
from engine.analysis.revision import on_day_count
from engine.basics import words
from engine.basics.money import ONE, exact


class _Payment(NamedTuple):
    """`often` is blank for a single payment. `when` says which one it is, or what changes it."""

    amount: Decimal
    often: str
    when: str


@exact
def for_files(schedule: Schedule, today: date | None = None) -> list[Figure]:
    """For a PDF or a terminal, where the totals follow."""
    payment = _payment(schedule, today)
    timing = ", ".join(filter(None, (payment.often, payment.when)))
    count = f"over {words.plural(len(_installments(schedule)), 'payment')}"
    return [
        _figure(schedule, "Payment", payment.amount, timing, *_remarks(schedule, payment, today)),
        _figure(schedule, "Total interest", schedule.total_interest, count, _assumed(schedule)),
        *_day_count(schedule, "more than on 365/365"),
    ]


@exact
def for_page(schedule: Schedule, today: date) -> list[Figure]:
    """For the Schedule tab. A figure has a note only where its label leaves something out."""
    payment = _payment(schedule, today)
    notes = payment.when, *_remarks(schedule, payment, today), _last_payment(schedule, payment)
    interest = _assumed(schedule), _savings(schedule)
    return [
        _figure(schedule, _label(payment.often), payment.amount, *notes),
        _figure(schedule, "Total interest", schedule.total_interest, *interest),
        _figure(schedule, "Total of payments", schedule.total_paid, *_charges(schedule)),
        *_day_count(schedule, ""),
    ]


def _money(schedule: Schedule, amount: Decimal) -> str:
    return formatting.money(amount, schedule.loan.currency)


def _figure(schedule: Schedule, label: str, amount: Decimal, *notes: str) -> Figure:
    return Figure(label, _money(schedule, amount), "; ".join(filter(None, notes)))


def _label(often: str) -> str:
    """Monthly payment, or Payment every two weeks."""
    if not often or " " in often:
        return f"Payment {often}".strip()
    return f"{often.capitalize()} payment"


def _installments(schedule: Schedule) -> list[Decimal]:
    """Without those that a skip, a pause or an unused line leaves at nothing."""
    loan, amounts = schedule.loan, schedule.amounts_due.values()
    has_gaps = loan.skips or loan.draws or loan.payment_changes
    return [amount for amount in amounts if amount or not has_gaps]


def _is_running(schedule: Schedule, day: date) -> bool:
    return schedule.loan.start < day and (day <= schedule.rows[-1].date or schedule.is_overdue)


def _payment(schedule: Schedule, today: date | None) -> _Payment:
    """Today's payment for a loan that is running or was changed, and otherwise the first."""
    loan, day = schedule.loan, today or schedule.loan.start
    if len(schedule.amounts_due) <= 1:
        return _first_payment(schedule)
    if in_force.has_changes(loan):
        return _payment_on(schedule, day)
    if _is_running(schedule, day):
        current = _payment_on(schedule, day)
        if current.amount != schedule.payment or _varies(schedule):
            return current
    return _first_payment(schedule)


def _varies(schedule: Schedule) -> bool:
    loan = schedule.loan
    return bool(loan.interest_only) or loan.payment_method in ("interest_only", "fixed_principal")


def _first_payment(schedule: Schedule) -> _Payment:
    if len(_installments(schedule)) <= 1:
        day = (schedule.payments or schedule.rows)[-1].date
        return _Payment(schedule.payment, "", f"once, on {words.day(day)}")
    return _Payment(schedule.payment, _often(schedule), _what_changes_it(schedule))


def _often(schedule: Schedule) -> str:
    often = labels.CHOICES["frequency"][schedule.loan.frequency].lower()
    return f"{often} in advance" if schedule.loan.in_advance else often


def _what_changes_it(schedule: Schedule) -> str:
    """Blank if the payment stays as it is."""
    loan = schedule.loan
    if loan.payment_method == "interest_only":
        return "at first, interest only"
    if loan.payment_method == "fixed_principal":
        return "at first" if loan.index or loan.draws else "at first, then falling"
    if 0 < loan.interest_only < len(schedule.amounts_due):
        return f"after {words.plural(loan.interest_only, 'interest-only payment')}"
    if schedule.resets and loan.reprice == "annual":
        return "recalculated each year"
    follows_index = schedule.resets and loan.reprice != "keep"
    if follows_index or any(not change.keep for change in loan.rate_changes):
        return "until the rate changes"
    recasts = any(extra.recast for extra in loan.extras)
    if (loan.draws or recasts) and len(set(_installments(schedule)[:-1])) > 1:
        return "until a draw changes it" if loan.draws else "until it is recast"
    return ""


def _payment_on(schedule: Schedule, day: date) -> _Payment:
    """The installment in force on a day, and the next that the terms change."""
    loan, amounts, dates = schedule.loan, schedule.amounts_due, schedule.periods.paid
    number = in_force.installment(schedule, day)
    while number in schedule.skipped and number + 1 < len(amounts):
        number += 1
    amount, when = amounts.get(number, schedule.payment), f"due {words.day(dates[number - 1])}"
    if in_force.is_paid_at_once(loan):
        return _Payment(amount, "", when)
    for later in sorted({*in_force.changed_installments(schedule), loan.interest_only + 1}):
        if number < later < len(amounts) and amounts.get(later, amount) != amount:
            when += f"; {_money(schedule, amounts[later])} from {words.day(dates[later - 1])}"
            break
    return _Payment(amount, _often(schedule), when)


def _remarks(schedule: Schedule, payment: _Payment, today: date | None) -> list[str]:
    """Today's rate if it varies, the escrow, and the balloon."""
    loan, said = schedule.loan, []
    if today and _is_running(schedule, today) and rate_varies(schedule):
        said.append(f"{formatting.percent(loan.rate_on(today))} today")
    if loan.escrow:
        said.append(f"{_money(schedule, payment.amount + loan.escrow)} with escrow")
    if (last := balloon(schedule)) and last != payment.amount:
        amount = _money(schedule, last)
        said.append(
            f"then {amount} with the residual" if loan.residual else f"then a balloon of {amount}"
        )
    return said


def _last_payment(schedule: Schedule, payment: _Payment) -> str:
    last = schedule.final_payment
    if len(_installments(schedule)) <= 1 or balloon(schedule) or schedule.is_overdue:
        return ""
    if not last or abs(last - payment.amount) < ONE:
        return ""
    return f"last payment {_money(schedule, last)}"


def _assumed(schedule: Schedule) -> str:
    if index_notice.rests_on_one_value(schedule.loan):
        return "if the index never moves"
    known = assumed_after(schedule)
    return f"rates after {words.day(known)} are assumed" if known else ""


def _savings(schedule: Schedule) -> str:
    saved = extra_savings(schedule)
    if not saved or saved.interest <= 0:
        return ""
    premiums = f", less {_money(schedule, saved.premium)} of premiums" if saved.premium else ""
    return f"extras save {_money(schedule, saved.interest)}{premiums}"


def _charges(schedule: Schedule) -> list[str]:
    said = []
    if schedule.total_charges:
        said.append(f"includes {_money(schedule, schedule.total_charges)} of charges")
    if schedule.total_premium:
        said.append(f"plus {_money(schedule, schedule.total_premium)} of premiums")
    return said


def _day_count(schedule: Schedule, added_note: str) -> list[Figure]:
    """What 365/360 adds, or would. Nothing if the other count takes the balance past the limit."""
    loan = schedule.loan
    other = "actual/365" if loan.day_count == "actual/360" else "actual/360"
    try:
        gap = cents(amortize_lenient(on_day_count(loan, other)).total_interest)
    except LoanError:
        return []
    gap -= cents(schedule.total_interest)
    if other == "actual/365":
        return [_figure(schedule, "Added by 365/360", -gap, added_note)]
    than = f"{'more' if gap >= 0 else 'less'} than on {labels.DAY_COUNT[loan.day_count]}"
    return [_figure(schedule, "365/360 would cost", abs(gap), than)]
