"""The Solve tab: the amount, rate or term that gives a payment."""

from decimal import Decimal
from typing import TypedDict

from calculator.loan import links, summary, wording
from calculator.questions.forms import SolveForm
from calculator.text import formatting
from calculator.text.formatting import Figure
from engine import Loan, LoanError, cents
from engine.analysis.warnings import notices
from engine.basics import words


class Results(TypedDict):
    """The context of questions/solve/_results.html."""

    solved: Loan
    solved_query: str
    figures: list[Figure]
    totals: list[Figure]
    notes: list[str]
    level: Figure | None
    asked: dict[str, str | Decimal]
    by_level: str


def _solved_value(loan: Loan, unknown: str) -> Figure:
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
        "This is the note’s payment, without the extra payments. "
        f"With them it comes to {words.amount(scheduled)}."
    ]


def results(form: SolveForm, shown: Loan) -> Results:
    """`shown` is the loan in the form beside the answer."""
    loan, last, target = form.solution.loan, form.schedule.rows[-1], form.cleaned_data[form.goal]
    last_payment = formatting.money(last.payment, loan.currency)
    return Results(
        solved=loan,
        solved_query=links.loan_query(loan),
        figures=[
            _solved_value(loan, form.unknown),
            Figure("Payment", formatting.money(form.solution.payment, loan.currency)),
            Figure("Last payment", last_payment, f"on {words.day(last.date)}"),
        ],
        totals=summary.totals(form.schedule, without=("last_payment",)),
        notes=_notes(form, shown),
        level=_by_level_payment(form),
        asked={"find": form.unknown, "target" if shown.payment else "payment": target},
        by_level=f"payment_method=level&find={form.unknown}&target={target}",
    )


def _notes(form: SolveForm, shown: Loan) -> list[str]:
    found, schedule, target = form.solution, form.schedule, form.cleaned_data[form.goal]
    loan, notes = found.loan, []
    if form.unknown != "rate" and (hint := summary.rate_hint(loan)):
        notes.append(hint)
    if not found.exact:
        notes.append(
            f"Nothing gives exactly {words.amount(target)}. "
            f"This is the nearest, with a payment of {words.amount(found.payment)}."
        )
    notes += lowered_by_extras(form)
    if found.left_out:
        notes.append(
            f"This loan ends sooner, so it leaves out {found.left_out} of your rate changes, "
            "extra payments and other dated terms."
        )
    if shown.as_paid_through:
        notes.append("This is a new loan, so your payments made are left out.")
    if left_out := _later_changes(shown):
        notes.append(f"This solves the note as first written, so it leaves out {left_out}.")
    if schedule.resets and loan.reprice != "keep":
        notes.append("This is the first payment. Later ones follow the index.")
    return notes + [notice.text for notice in notices(schedule) if not notice.asked]


def _later_changes(loan: Loan) -> str:
    """Those of the loan's terms that solving ignores, by name."""
    terms = {
        "renewals": loan.renewals,
        "payment changes": loan.payment_changes,
        "required principal": loan.principal_due,
        "fees and waivers": loan.charges,
    }
    return " and ".join(f"its {name}" for name, events in terms.items() if events)


def _by_level_payment(form: SolveForm) -> Figure | None:
    """The answer over the real days, where the chosen method's formula leaves them out."""
    loan = form.solution.loan
    if loan.payment_method not in ("standard", "adjusted") or loan.in_advance:
        return None
    try:
        level = form.solved(payment_method="level").loan
    except LoanError:
        return None
    answer = _solved_value(level, form.unknown)
    return None if answer == _solved_value(loan, form.unknown) else answer
