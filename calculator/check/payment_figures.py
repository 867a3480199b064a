"""The headline figures of a quoted payment, and the table of the loans that give it."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.text import capfirst

from calculator.check.payment import as_quoted, manner
from calculator.loan import labels, links
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import cents
from engine.basics import words
from engine.check import Explanation


class Candidate(NamedTuple):
    """A row of the table of fits."""

    name: str
    query: str
    interest: Decimal
    last_payment: Decimal
    total_interest: Decimal


def key_figures(found: Explanation, dated: bool) -> list[Figure]:
    fit = found.nearest or found.fits[0]
    loan, schedule = fit.loan, fit.schedule

    def money(value: Decimal) -> str:
        return formatting.money(value, loan.currency)

    escrow = f"without {money(found.escrow)} of escrow" if found.escrow else ""
    shown = [Figure("Your payment", money(found.payment), escrow)]
    if found.between:
        low, high = map(money, found.between)
        return [*shown, Figure("Least", low, "for any start date"), Figure("Most", high)]
    if fit.gap:
        method = labels.METHOD_PHRASE[loan.payment_method]
        shown.append(Figure("The nearest", money(found.payment - fit.gap), method))
        shown.append(Figure("The gap", money(abs(fit.gap)), f"{_side(fit.gap)} each payment"))
        if paid := as_quoted(found):
            cost = cents(paid.total_interest - schedule.total_interest)
            shown.append(Figure("Over the loan", money(abs(cost)), f"{_side(cost)} interest"))
    elif dated and len(found.fits) < 2:
        due = f"on {words.day(schedule.rows[-1].date)}"
        shown.append(Figure("Last payment", money(schedule.final_payment), due))
        shown.append(Figure("Total interest", money(schedule.total_interest)))
    return shown if len(shown) > 1 else []


def _side(gap: Decimal) -> str:
    return "less" if gap < 0 else "more"


def candidates(found: Explanation) -> list[Candidate]:
    """The fits side by side, where there are several."""
    place = found.telling_row or 0
    return [
        Candidate(
            capfirst(manner(fit.loan).removeprefix("a ").removeprefix("an ")),
            links.loan_query(fit.loan),
            fit.schedule.rows[place].interest,
            fit.schedule.final_payment,
            fit.schedule.total_interest,
        )
        for fit in found.fits
        if len(found.fits) > 1
    ]
