"""The contexts of the Coverage and Solve tabs."""

from dataclasses import replace
from decimal import ROUND_DOWN, Decimal
from typing import Any

from calculator.loan import links, summary, wording
from calculator.questions.forms import CoverageForm, SolveForm
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import Loan, LoanError, cents
from engine.analysis.revision import as_planned, scaled
from engine.analysis.warnings import notices
from engine.basics import words
from engine.basics.money import CENT, FINE


def ratio(value: Decimal | None) -> str | None:
    """Rounded down, so that a year which falls short never reads as enough."""
    return None if value is None else f"{value.quantize(CENT, ROUND_DOWN, FINE):f}"


def coverage(form: CoverageForm) -> dict[str, Any]:
    loan, required = form.loan, form.cleaned_data["coverage"]
    rated = [(year.ratio, year.year) for year in form.years if year.ratio is not None]
    lowest = min(rated, default=None)
    times = f"{words.number(required)}×"
    try:
        largest = links.loan_query(replace(scaled(as_planned(loan), form.largest), payment=None))
    except LoanError:  # Its fees would be more than the loan.
        largest = ""
    return {
        "figures": [
            Figure("Lowest coverage", f"{ratio(lowest[0])}×", f"in loan year {lowest[1]}")
            if lowest
            else Figure("Lowest coverage", "n/a", "nothing is due before the balloon"),
            Figure(
                "Largest loan",
                formatting.money(form.largest, loan.currency),
                f"that is covered {times} in every year",
            ),
        ],
        "years": [
            (year, ratio(year.ratio), year.ratio is not None and year.ratio < required)
            for year in form.years
        ],
        "short": sum(value < required for value, _ in rated),
        "required": times,
        "balloon": form.years[-1].balloon,
        "largest": largest,
        "assumed_after": summary.assumed_after(form.schedule),
        "asked": {
            "income": words.number(form.cleaned_data["income"]),
            "coverage": words.number(required),
        },
    }


def solved_value(loan: Loan, unknown: str) -> Figure:
    if unknown == "principal":
        return Figure("Loan amount", formatting.money(loan.principal, loan.currency))
    if unknown == "rate":
        return Figure("Rate", formatting.percent(loan.rate), "a year")
    return Figure("Term", wording.length(loan, loan.term), f"to {words.day(loan.last_due_date)}")


def lowered_by_extras(form: SolveForm) -> list[str]:
    """Solving leaves the extras out, but an early one can change the schedule's payment."""
    scheduled = cents(form.schedule.payment)
    if scheduled == form.solution.payment:
        return []
    return [
        "This is the note's payment, without the extra payments. "
        f"With them it comes to {words.amount(scheduled)}."
    ]


def solution(form: SolveForm, shown: Loan) -> dict[str, Any]:
    """`shown` is the loan in the form beside the answer."""
    found, schedule, target = form.solution, form.schedule, form.cleaned_data[form.goal]
    loan, last = found.loan, schedule.rows[-1]
    notes = [hint] if (hint := summary.rate_hint(loan)) and form.unknown != "rate" else []
    if not found.exact:
        notes.append(
            f"Nothing gives exactly {words.amount(target)}. "
            f"This is the nearest, with a payment of {words.amount(found.payment)}."
        )
    notes += lowered_by_extras(form)
    if found.left_out:
        notes.append(
            f"Left out, because the loan ends before them: {found.left_out} of the rate changes, "
            "extra payments and other dated events."
        )
    if shown.as_paid_through:
        notes.append("The payments made belong to the loan as it is, so this one leaves them out.")
    if schedule.resets and loan.reprice != "keep":
        notes.append("The payment is the loan’s first. Later ones follow the index.")
    return {
        "solved": loan,
        "solved_query": links.loan_query(loan),
        "figures": [
            solved_value(loan, form.unknown),
            Figure("Payment", formatting.money(found.payment, loan.currency)),
            Figure(
                "Last payment",
                formatting.money(last.payment, loan.currency),
                f"on {words.day(last.date)}",
            ),
        ],
        "totals": summary.totals(schedule)[1:],
        "notes": notes + [notice.text for notice in notices(schedule) if not notice.asked],
        "level": _by_level_payment(form),
        "asked": {"find": form.unknown, "target" if shown.payment else "payment": target},
        "by_level": f"payment_method=level&find={form.unknown}&target={target}",
    }


def _by_level_payment(form: SolveForm) -> Figure | None:
    """The answer over the real days, where the chosen method's formula leaves them out."""
    loan = form.solution.loan
    if loan.payment_method not in ("standard", "adjusted") or loan.in_advance:
        return None
    try:
        level = form.solved(payment_method="level").loan
    except LoanError:
        return None
    answer = solved_value(level, form.unknown)
    return None if answer == solved_value(loan, form.unknown) else answer
