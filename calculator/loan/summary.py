"""A loan's results, gathered for a page or a file."""

from collections.abc import Container
from datetime import date
from decimal import Decimal
from typing import Literal, TypedDict

from calculator.loan import addresses, in_force, labels, links
from calculator.loan.columns import charges_name
from calculator.loan.tabs import TABS, Tab
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import Loan, LoanError, Schedule, apr, cents, cost, extra_savings
from engine.amortization.walk import amortize_lenient
from engine.analysis.revision import on_day_count
from engine.basics import words
from engine.basics.money import ZERO, exact

# Below this, a rate was more likely typed as a fraction than meant.
_SUSPECT_RATE = Decimal("0.3")


@exact
def balloon(schedule: Schedule) -> Decimal:
    """The last installment, if it is more than twice the one asked for before it; else zero."""
    *before, last = schedule.amounts_due.values() or [ZERO]
    usual = next((amount for amount in reversed(before) if amount), ZERO)
    if not last > 2 * usual > 0:
        return ZERO
    # Still to come, it takes along anything past due.
    return last if schedule.is_made(schedule.rows[-1]) else schedule.final_payment


def assumed_after(schedule: Schedule) -> date | None:
    """Where the index's history ends, if any of the loan's rates is read after that."""
    loan = schedule.loan
    known = loan.index_known_through if loan.index else None
    if not known or known >= min(schedule.rows[-1].date, loan.fixed_from) or not schedule.resets:
        return None
    return known if loan.reset == "daily" or schedule.resets[-1].read > known else None


def _asked(schedule: Schedule) -> list[Decimal]:
    """The installments, without those that a skip, a pause or an unused line leaves at nothing."""
    loan, amounts = schedule.loan, schedule.amounts_due.values()
    has_gaps = loan.skips or loan.draws or loan.payment_changes
    return [amount for amount in amounts if amount or not has_gaps]


def _when_due(schedule: Schedule) -> str:
    """How often the payment is due, and what makes it change."""
    loan, asked = schedule.loan, _asked(schedule)
    often = labels.CHOICES["frequency"][loan.frequency].lower()
    if loan.in_advance:
        often += " in advance"
    if len(asked) <= 1:
        return f"once, on {words.day((schedule.payments or schedule.rows)[-1].date)}"
    if loan.payment_method == "interest_only":
        return f"at first; interest only, {often}"
    if loan.payment_method == "fixed_principal":
        return f"at first; due {often}" + ("" if loan.index or loan.draws else ", and falling")
    if 0 < loan.interest_only < len(schedule.amounts_due):
        return f"{often}, after {words.plural(loan.interest_only, 'interest-only payment')}"
    change = _what_resizes(schedule)
    return f"{often}, {change}" if change else often


def _what_resizes(schedule: Schedule) -> str:
    """Blank if the payment stays as it is."""
    loan = schedule.loan
    if schedule.resets and loan.reprice == "annual":
        return "and sized again each year"
    follows_index = schedule.resets and loan.reprice != "keep"
    if follows_index or any(not change.keep for change in loan.rate_changes):
        return "until the rate changes"
    recasts = any(extra.recast for extra in loan.extras)
    if (loan.draws or recasts) and len(set(_asked(schedule)[:-1])) > 1:
        return "until a draw changes it" if loan.draws else "until it is recast"
    return ""


def _payment_in_force(schedule: Schedule, today: date | None) -> tuple[Decimal, str]:
    """The first payment and when it is due or, for a loan that changes, the payment of today."""
    loan, amounts = schedule.loan, schedule.amounts_due
    if not in_force.has_changes(loan) or len(amounts) <= 1:
        return schedule.payment, _when_due(schedule)
    day, paid = today or loan.start, schedule.periods.paid
    number = in_force.installment(schedule, day)
    amount = amounts.get(number, schedule.payment)
    if in_force.is_paid_at_once(loan):
        return amount, f"on {words.day(paid[number - 1])}"
    often = labels.CHOICES["frequency"][loan.frequency].lower()
    note = f"{often}, as due on {words.day(paid[number - 1])}"
    for later in in_force.changed_installments(schedule):
        if number < later < len(amounts) and amounts.get(later, amount) != amount:
            new = formatting.money(amounts[later], loan.currency)
            return amount, f"{note}; {new} from {words.day(paid[later - 1])}"
    return amount, note


def _payment(schedule: Schedule, today: date | None) -> Figure:
    loan = schedule.loan
    payment, note = _payment_in_force(schedule, today)
    if loan.escrow:
        note += f"; {formatting.money(payment + loan.escrow, loan.currency)} with escrow"
    if (last := balloon(schedule)) and last != payment:
        amount = formatting.money(last, loan.currency)
        note += (
            f"; then {amount} with the residual"
            if loan.residual
            else f"; then a balloon of {amount}"
        )
    return Figure("Payment", formatting.money(payment, loan.currency), note)


@exact
def headline(schedule: Schedule, today: date | None = None) -> list[Figure]:
    """The payment, the total interest, and what 365/360 costs."""
    loan = schedule.loan

    def money(value: Decimal) -> str:
        return formatting.money(value, loan.currency)

    count = f"over {words.plural(len(_asked(schedule)), 'payment')}"
    if known := assumed_after(schedule):
        count += f"; rates after {words.day(known)} are assumed"
    shown = [
        _payment(schedule, today),
        Figure("Total interest", money(schedule.total_interest), count),
    ]
    other = "actual/365" if loan.day_count == "actual/360" else "actual/360"
    try:
        gap = cents(amortize_lenient(on_day_count(loan, other)).total_interest)
    except LoanError:  # Its balance would pass the limit.
        return shown
    gap -= cents(schedule.total_interest)
    if other == "actual/365":
        shown.append(Figure("What 365/360 costs", money(-gap), "more than on 365/365"))
    else:
        than = f"{'more' if gap >= 0 else 'less'} than on {labels.DAY_COUNT[loan.day_count]}"
        shown.append(Figure("365/360 would cost", money(abs(gap)), than))
    return shown


def total_cost(schedule: Schedule) -> Figure:
    loan = schedule.loan
    note = "interest, fees and points" if loan.closing_costs else "all of it interest"
    if schedule.total_charges:
        note = "interest and all fees and charges"
    if schedule.total_premium:
        others = loan.closing_costs or schedule.total_charges
        note = "interest, fees and premiums" if others else "interest and premiums"
    return Figure("Total cost", formatting.money(cost(schedule).total, loan.currency), note)


Total = Literal[
    "last_payment",
    "principal",
    "paid",
    "apr",
    "closing_costs",
    "charges",
    "unused_fees",
    "premiums",
    "cost",
    "closing_interest",
]


def totals(schedule: Schedule, without: Container[Total] = ()) -> list[Figure]:
    return [figure for name, figure in _totals(schedule).items() if name not in without]


@exact
def _totals(schedule: Schedule) -> dict[Total, Figure]:
    loan, last = schedule.loan, schedule.rows[-1]

    def money(value: Decimal) -> str:
        return formatting.money(value, loan.currency)

    extra = f", plus {money(last.extra)} extra" if last.extra else ""
    paid = "principal, interest and charges" if schedule.total_charges else "principal and interest"
    shown: dict[Total, Figure] = {
        "last_payment": Figure(
            "Last payment", money(last.payment), f"on {words.day(last.date)}{extra}"
        ),
        "principal": Figure("Total principal", money(schedule.total_principal)),
        "paid": Figure("Total of payments", money(schedule.total_paid), paid),
        "apr": Figure("APR", formatting.rate(apr(schedule)), "yearly rate with any fees"),
    }
    if loan.closing_costs:
        shown["closing_costs"] = Figure(
            "Fees and points", money(loan.closing_costs), "paid at closing"
        )
    if late := sum([row.late_charge for row in schedule.rows], ZERO):
        shown["charges"] = Figure(charges_name(loan), money(late))
    if unused := sum([row.unused_fee for row in schedule.rows], ZERO):
        shown["unused_fees"] = Figure("Unused fees", money(unused), "on the commitment not drawn")
    if premiums := schedule.total_premium:
        shown["premiums"] = Figure("Prepayment premiums", money(premiums), "on top of the payments")
    if loan.closing_costs or schedule.total_charges or premiums:
        shown["cost"] = total_cost(schedule)
    if schedule.rows[0].number == 0:
        odd = schedule.rows[0]
        shown["closing_interest"] = Figure(
            "Interest at closing", money(odd.payment), words.plural(odd.days, "day")
        )
    return shown


@exact
def rate_hint(loan: Loan) -> str:
    if loan.floats_from_start or not 0 < loan.rate < _SUSPECT_RATE:
        return ""
    typed, meant = formatting.percent(loan.rate), words.number(loan.rate * 100)
    return f"The rate is calculated as typed, {typed}. For {meant}%, type {meant}."


class Summary(TypedDict):
    """The context of web/workspace/_summary.html, which every tab shares."""

    loan: Loan
    schedule: Schedule
    as_of: date | None
    query: str
    long_link: bool
    tabs: tuple[Tab, ...]
    headline: list[Figure]


def results(schedule: Schedule, today: date | None = None) -> Summary:
    query = links.loan_query(schedule.loan)
    payment, interest, *day_count = headline(schedule, today)
    return Summary(
        loan=schedule.loan,
        schedule=schedule,
        as_of=today,
        query=query,
        long_link=addresses.is_long(query),
        tabs=TABS,
        headline=[
            _with_last_payment(payment, schedule),
            _with_savings(interest, schedule),
            _total_of_payments(schedule),
            *day_count,
        ],
    )


def _with_last_payment(payment: Figure, schedule: Schedule) -> Figure:
    last = schedule.final_payment
    if len(_asked(schedule)) <= 1 or balloon(schedule) or last in (ZERO, schedule.payment):
        return payment
    amount = formatting.money(last, schedule.loan.currency)
    return payment._replace(note=f"{payment.note}; the last is {amount}")


def _with_savings(interest: Figure, schedule: Schedule) -> Figure:
    saved = extra_savings(schedule)
    if not saved or saved.interest <= 0:
        return interest
    amount = formatting.money(saved.interest, schedule.loan.currency)
    note = f"{interest.note}; extras save {amount}"
    if saved.premium:
        note += f", less {formatting.money(saved.premium, schedule.loan.currency)} of premiums"
    return interest._replace(note=note)


def _total_of_payments(schedule: Schedule) -> Figure:
    currency = schedule.loan.currency
    note = f"with {formatting.money(schedule.total_principal, currency)} of principal"
    if schedule.total_charges:
        note += f" and {formatting.money(schedule.total_charges, currency)} of charges"
    if schedule.total_premium:
        note += f"; plus {formatting.money(schedule.total_premium, currency)} of premiums"
    return Figure("Total of payments", formatting.money(schedule.total_paid, currency), note)
