"""The formulas of the current portion and the maturities, where the later rows can give them.

Both follow the contract as it stood at the year end. The later rows may hold more than that: an
extra, a renewal or a new value of the index. The figure is then a value.
"""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from calculator.documents.xlsx import TOP
from calculator.exports.workbook.layout import Layout
from engine.amortization.timeline import payments_with
from engine.basics.money import ZERO
from engine.books.year_end import Closing, total
from engine.conventions.frequency import years_on


class FallingDue:
    """`letters` are the columns of the Fiscal years sheet, whose rows are the `years`."""

    def __init__(
        self, layout: Layout, years: Sequence[Closing], letters: Mapping[str, str]
    ) -> None:
        self._layout, self._years, self._letters = layout, years, letters
        self._extras = _days_of_extras(layout)

    def formula(
        self, index: int, later: int, left: str, figures: tuple[Decimal, Decimal], sheet: str = ""
    ) -> str:
        """What falls due in a `later` year, of the balance of `years[index]`; or no formula.

        `left` is the formula of what did not fall due sooner. `figures` are its value, and the
        right answer.
        """
        balance, due = figures
        if not self._layout.live and due == balance:
            return left
        if index + later >= len(self._years):
            return left if due == balance else ""
        if self._layout.live and self._follows_later_events(self._years[index].end, later):
            return ""
        at, letters = TOP + index, self._letters
        not_due, amount = (
            f"{sheet}{letters['balance']}{at + later}",
            self._years[index + later].balance,
        )
        if draws := letters.get("draws"):
            not_due = f"MAX({not_due}-SUM({sheet}{draws}{at + 1}:{draws}{at + later}),0)"
            drawn = total(year.draws for year in self._years[index + 1 : index + later + 1])
            amount = max(amount - drawn, ZERO)
        return f"MAX({left}-{not_due},0)" if due == max(balance - amount, ZERO) else ""

    def _follows_later_events(self, end: date, later: int) -> bool:
        """Whether a later balance could rest on one, even if only after a cell is changed."""
        loan, until = self._layout.loan, years_on(end, later)
        if until >= self._layout.lines[-1].date:
            return False
        if any(first <= until and end < last for first, last in self._extras):
            return True
        fixed_principal = loan.payment_method in ("fixed_principal", "interest_only")
        if fixed_principal and not loan.skips:
            return False
        return bool(loan.index)


def _days_of_extras(layout: Layout) -> list[tuple[date, date]]:
    """The first and the last day on which each extra is planned or paid."""
    found = []
    for extra in layout.loan.extras:
        days = [extra.date]
        if indexes := payments_with(extra, layout.periods):
            days += [layout.periods.paid[indexes[0]], layout.periods.paid[indexes[-1]]]
        found.append((min(days), max(days)))
    return found
