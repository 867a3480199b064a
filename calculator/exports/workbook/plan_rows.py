"""The Schedule sheet of a `Plan`: the engine's rules for a row, as formulas."""

from collections.abc import Iterator

from calculator.documents.xlsx import TOP, Book, Cell, money, rate
from calculator.exports.entries import SKIPPED, has_status
from calculator.exports.workbook import spans
from calculator.exports.workbook.events import BETWEEN, EVERY
from calculator.exports.workbook.layout import LEAD, PREMIUM, UNPAID, ScheduleRow
from calculator.exports.workbook.payment import Payments
from calculator.exports.workbook.plan import Plan
from calculator.exports.workbook.premium import premium
from calculator.exports.workbook.rounding import tidied
from engine.basics.money import ZERO


class _Formulas:
    """One row's formulas by column title, for while the loan is open."""

    def __init__(self, plan: Plan, line: ScheduleRow, payment: str) -> None:
        self.plan, self.loan, self.line, self.payment = plan, plan.loan, line, payment
        self.cell = {title: f"{letter}{line.at}" for title, letter in plan.letters.items()}
        first = line.at == TOP
        self.opening = "Loan_amount" if first else f"{plan.letters['Balance']}{line.at - 1}"
        self.skipped = line.number in plan.schedule.skipped
        self.waiting = ""
        if plan.carries and not first:
            self.waiting = f"{plan.letters[UNPAID]}{line.at - 1}"

    def all(self) -> dict[str, str]:
        cell, line = self.cell, self.line
        found = self._between() if line.number is None else self._numbered(line.number)
        left = f"{self.opening}-{cell['Principal']}"
        return {
            "Date": spans.written(line.date),
            "Payment": self._tidy(f"{cell['Interest']}+{cell['Principal']}"),
            "Escrow": "Escrow_amount" if line.number and not self.skipped else "0",
            "With escrow": self._tidy(f"{cell['Payment']}+{cell.get('Escrow')}"),
            "Extra": self._tidy(f"MIN({self._planned_extra()},{left})"),
            PREMIUM: premium(self.plan, line),
            "Balance": self._tidy(f"{left}-{cell['Extra']}" if "Extra" in cell else left),
            **found,
        }

    def _numbered(self, number: int) -> dict[str, str]:
        line, interest, opening = self.line, self.cell["Interest"], self.opening
        owed, stretches = self._owed(), line.stretches
        found = {
            "Days": self.plan.accrual.sum("D", stretches) if stretches else "0",
            "Rate": self.plan.rates.cell(stretches[-1].piece.start if stretches else line.date),
            "Interest": owed,
            UNPAID: "0",
        }
        if number == len(self.plan.periods.due):
            return found | {"Principal": opening}
        if self.skipped:
            return found | self._skip(owed)
        if number <= self.plan.interest_only:
            return found | {"Principal": "0"}
        if self.loan.payment_method == "fixed_principal":
            return found | {"Principal": f"MIN({self.payment},{opening})"}
        rest = self._tidy(f"{self.payment}-{interest}")
        if not self.plan.carries:
            return found | {"Principal": f"MIN({rest},{opening})"}
        return found | {
            "Interest": self._unless_cleared(f"MIN({owed},{self.payment})", owed),
            "Principal": f"MIN(MAX({rest},0),{opening})",
            UNPAID: self._tidy(f"{owed}-{interest}"),
        }

    def _skip(self, owed: str) -> dict[str, str]:
        """Nothing is paid, so the interest joins the balance or waits."""
        interest = self.cell["Interest"]
        if not self.plan.carries:
            return {"Principal": self._unless_cleared(f"-{interest}", "0")}
        return {
            "Interest": self._unless_cleared("0", owed),
            "Principal": "0",
            UNPAID: self._tidy(f"{owed}-{interest}"),
        }

    def _between(self) -> dict[str, str]:
        """An extra between due dates is all principal, unless it ends the loan."""
        line, stretches, rates = self.line, self.line.stretches, self.plan.rates
        now = rates.cell(max(line.date, self.plan.periods.bounds[0]))
        last = rates.cell(stretches[-1].piece.start) if stretches else now
        days = self.plan.accrual.sum("D", stretches) if stretches else "0"
        return {
            "Days": self._unless_cleared("0", days),
            "Rate": self._unless_cleared(now, last),
            "Interest": self._unless_cleared("0", self._owed()),
            "Principal": "0",
            UNPAID: self._unless_cleared(self.waiting or "0", "0"),
        }

    def _owed(self) -> str:
        """The period's interest, rounded once, and any that is waiting."""
        if not self.line.stretches:
            return self.waiting or "0"
        charged = self.plan.accrual.rounded(self.line.stretches, self._product())
        return self._tidy(f"{charged}+{self.waiting}") if self.waiting else charged

    def _product(self) -> str:
        """Balance × rate × days, in this row's own cells, where it is as simple as that."""
        loan, (first, *more), count = self.loan, self.line.stretches, self.plan.accrual.spans
        if more or self.line.number is None or loan.rounding == "per_diem":
            return ""
        if first.piece.earning is not None:
            return ""
        a_year = f"{self.opening}*{self.cell['Rate']}"
        if count.is_whole(first.piece):
            return f"{a_year}/{loan.per_year}"
        dates = (f"Accrual!{column}{first.at}" for column in "BC")
        return f"{a_year}*{count.share(*first.piece[:2], self.cell['Days'], *dates)}"

    def _planned_extra(self) -> str:
        last = TOP + len(self.loan.extras) - 1
        day, amount, first, final, kind = (
            f"'Extra payments'!${c}${TOP}:${c}${last}" for c in "ABCDE"
        )
        if self.line.number is None:
            return f'SUMIFS({amount},{day},{self.cell["Date"]},{first},"{BETWEEN}")'
        number = self.cell["No."]
        once = f',{kind},"<>{EVERY}"' if self.skipped else ""
        return f'SUMIFS({amount},{first},"<="&{number},{final},">="&{number}{once})'

    def _unless_cleared(self, usual: str, cleared: str) -> str:
        """One formula or the other, by whether an extra clears the balance."""
        if usual == cleared or not self.loan.extras:
            return usual
        return f"IF({self._tidy(self._planned_extra())}>={self.opening},{cleared},{usual})"

    def _tidy(self, formula: str) -> str:
        return tidied(self.loan, formula)


def _rows(plan: Plan, payments: Payments) -> Iterator[list[Cell]]:
    # Unrounded figures can leave a float's dust where the balance is nil.
    nil = "0.000001" if plan.loan.rounding == "none" else "0"
    amounts, values = plan.titles[len(LEAD) :], plan.values
    for line in plan.lines:
        made, row = _Formulas(plan, line, payments.cell(line)), line.row
        formulas = made.all()
        stored = {"Date": Cell("", "date"), "Days": Cell("", "count"), "Rate": Cell("", "rate")}
        stored |= dict.fromkeys(amounts, money(""))
        if row:
            stored = {"Date": Cell(row.date, "date"), "Days": Cell(row.days, "count")}
            stored["Rate"] = rate(row.rate)
            stored |= {t: money(values[t](row) if t in values else ZERO) for t in amounts}
        if made.skipped:
            stored["Status"] = Cell(SKIPPED if row and not row.payment else "", "right")
            formulas["Status"] = f'IF({made.cell["Payment"]}=0,"{SKIPPED}","")'
        label = "Extra" if line.number is None else line.number
        shown = '"Extra"' if line.number is None else line.number
        yield [
            Cell(label if row else "", "count", f'IF(N({made.opening})>{nil},{shown},"")'),
            *(
                Cell(value, style, f'IF($A{line.at}="","",{formulas[title]})')
                for title, (value, style, _) in stored.items()
            ),
        ]


def write(book: Book, plan: Plan, payments: Payments) -> None:
    status = {"Status": 10} if has_status(plan.schedule) else {}
    book.table("Schedule", plan.columns | status, _rows(plan, payments))
