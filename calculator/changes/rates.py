"""“Default interest” and “The margin changed”: points on top of the rate."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.http import QueryDict

from calculator.changes import installments
from calculator.changes.question import Question, check_after_start, day_field, percent_field
from calculator.loan import in_force, wording
from calculator.text.fields import Choice
from engine import Loan, LoanError, RateAdd
from engine.basics import values, words
from engine.basics.money import exact


@exact
def with_lasting_points(loan: Loan, points: Decimal, day: date) -> Loan:
    """The loan with its points that have no end brought to a sum, from a day on."""
    if step := points - in_force.lasting_points(loan, day):
        return replace(loan, rate_adds=(*loan.rate_adds, RateAdd(day, step)))
    return loan


@exact
def with_margin(loan: Loan, margin: Decimal, day: date) -> Loan:
    if not in_force.floats(loan, day):
        raise LoanError(
            "margin",
            f"The rate is fixed on {words.day(day)}, so it has no margin. Enter a new rate under "
            "“The loan was renewed or changed”.",
        )
    return with_lasting_points(loan, margin - loan.margin, day)


class MarginForm(Question):
    name = "margin"
    title = "The margin changed"
    lead = "For a floating rate. Any floor or ceiling moves by as much as the margin does."
    wide = ("then",)

    since = day_field("From", missing="Type the first day of the new margin.")
    margin = percent_field("New margin", values.points, missing="Type the new margin.")
    then = Choice(
        "The payment",
        {"keep": "Stays as it is", "resize": "Is recalculated"},
        "keep",
    )

    def __init__(self, data: QueryDict, loan: Loan, today: date) -> None:
        super().__init__(data, loan, today)
        self.fields["margin"].help_text = f"The rate is now {wording.rate_on(loan, today)}."
        if loan.is_interest_only or loan.payment_method == "fixed_principal":
            del self.fields["then"]

    def answer(self, given: dict[str, Any]) -> Loan:
        day = given["since"]
        check_after_start(self.loan, "since", day)
        changed = with_margin(self.loan, given["margin"], day)
        if given.get("then") != "resize":
            return changed
        number = installments.first_sized_after(changed, day)
        return installments.with_payments(changed, {number: "resize"}, day)


class DefaultForm(Question):
    name = "default"
    title = "Default interest"
    lead = (
        "The points go on top of whatever rate applies, and the payment does not change. "
        "To end them later, enter the same first day and points, with the day they ended."
    )

    since = day_field("From", missing="Type the first day of default interest.")
    until = day_field(
        "Until", placeholder="it still applies", help="The day that the usual rate came back."
    )
    points = percent_field("Points added", help="Such as 4, for “4% above the note’s rate”.")
    rate = percent_field("Or the default rate", help="If the note names one, such as 18%.")

    def __init__(self, data: QueryDict, loan: Loan, today: date) -> None:
        super().__init__(data, loan, today)
        if loan.index:
            del self.fields["rate"]  # No number of points holds a floating rate at one figure.

    @exact
    def answer(self, given: dict[str, Any]) -> Loan:
        loan, since, until = self.loan, given["since"], given["until"]
        if since < loan.start:
            raise LoanError("since", f"The loan starts later, on {words.day(loan.start)}.")
        if until and until <= since:
            raise LoanError("until", f"This must come after the first day ({words.day(since)}).")
        add = RateAdd(since, self._points(given["points"], given.get("rate"), since), until)
        others = [a for a in loan.rate_adds if (a.date, a.points) != (add.date, add.points)]
        return replace(loan, rate_adds=(*others, add))

    def _points(self, points: Decimal | None, rate: Decimal | None, since: date) -> Decimal:
        if rate is None:
            if not points:
                raise LoanError("points", "Type the points that are added to the rate.")
            return points
        if points is not None:
            raise LoanError("rate", "Type the points or the default rate, not both.")
        usual = self.loan.note_rate_on(since)
        if rate <= usual:
            raise LoanError("rate", f"This must be above the note’s {words.number(usual)}%.")
        return rate - usual
