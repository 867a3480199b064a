"""A loan's results, gathered for a page or a file."""

from collections.abc import Container
from datetime import date
from decimal import Decimal
from typing import Literal, TypedDict

from calculator.loan import addresses, links
from calculator.loan.columns import charges_name
from calculator.loan.tabs import TABS, Tab
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import Loan, Schedule, apr, cost
from engine.analysis.last_payment import asks_for_balloon
from engine.basics import words
from engine.basics.money import ZERO, exact

# Below this, a rate was more likely typed as a fraction than meant.
_SUSPECT_RATE = Decimal("0.3")


@exact
def balloon(schedule: Schedule) -> Decimal:
    """The large payment at maturity that the loan's terms ask for, or zero.

    An early payoff, the row that would clear a matured loan, and a shortfall are no balloons.
    """
    runs_to_maturity = len(schedule.amounts_due) == len(schedule.periods.due)
    if schedule.is_overdue or not runs_to_maturity or not asks_for_balloon(schedule):
        return ZERO
    *before, last = schedule.amounts_due.values()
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
        "apr": Figure("APR", formatting.rate(apr(schedule)), "yearly rate, including any fees"),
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


def results(schedule: Schedule, today: date | None = None) -> Summary:
    query = links.loan_query(schedule.loan)
    return Summary(
        loan=schedule.loan,
        schedule=schedule,
        as_of=today,
        query=query,
        long_link=addresses.is_long(query),
        tabs=TABS,
    )
