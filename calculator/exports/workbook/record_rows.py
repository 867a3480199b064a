"""The Schedule sheet of a `Record`: money that changed hands as values, the rest as formulas."""

from collections.abc import Iterator

from calculator.documents.xlsx import TOP, Book, Cell, figure, rate
from calculator.exports.entries import Entry, has_status
from calculator.exports.workbook.layout import LEAD, OPENING, PREMIUM, UNPAID, ScheduleRow
from calculator.exports.workbook.payment import Payments
from calculator.exports.workbook.premium import premium
from calculator.exports.workbook.record import CHARGED, Record
from calculator.exports.workbook.rounding import tidied
from engine.amortization.accrual import interest_on
from engine.amortization.premium import premium_on
from engine.basics.money import ZERO


class _Formulas:
    """One row's formulas by column title. A column without one is a value."""

    def __init__(self, record: Record, line: ScheduleRow, entry: Entry, payment: str) -> None:
        self.record, self.loan, self.line, self.payment = record, record.loan, line, payment
        self.row, self.place, self.index = entry.row, entry.place, line.at - TOP
        self.cell = {title: f"{letter}{line.at}" for title, letter in record.letters.items()}
        above = {title: f"{letter}{line.at - 1}" for title, letter in record.letters.items()}
        self.opening = above["Balance"] if self.index else "Loan_amount"
        self.waiting = above.get(UNPAID, "")
        if not self.index:
            self.waiting = OPENING if self.loan.opening_interest else ""
        self.charged = ZERO if entry.place is None else record.schedule.charged(entry.place)

    def all(self) -> dict[str, str]:
        cell = self.cell
        found = {
            "Escrow": self._escrow(),
            "With escrow": self._sum("Payment", "Escrow"),
            "Unused fee": self._fee(),
            PREMIUM: self._premium(),
            "Principal": self._sum("Payment", "-Interest"),
            "Balance": self._sum("Draw", "-Principal", "-Extra", first=self.opening),
            CHARGED if CHARGED in cell else "Interest": self._charge(),
            **self._planned(),
        }
        if CHARGED in cell:
            found[UNPAID] = self._sum(CHARGED, "-Interest", first=self.waiting)
            found["Interest"] = self._paid(short=found.get("Payment", "") != self._whole)
        return found

    def _escrow(self) -> str:
        if not self.loan.escrow:
            return ""
        count = int(self.record.values["Escrow"](self.row) / self.loan.escrow)
        if not count:
            return ""
        return "Escrow_amount" if count == 1 else f"Escrow_amount*{count}"

    def _sum(self, *titles: str, first: str = "") -> str:
        terms = (
            f"{'-' if title.startswith('-') else '+'}{self.cell[title.lstrip('-')]}"
            for title in titles
            if title.lstrip("-") in self.cell
        )
        return tidied(self.loan, (first + "".join(terms)).lstrip("+"))

    @property
    def _whole(self) -> str:
        return self._sum("Interest", "Principal")

    def _charge(self) -> str:
        sheet, stretches = self.record.accrual, self.line.stretches
        runs = [sheet.runs[stretch.at] for stretch in stretches if stretch.at in sheet.runs]
        found = sum((interest_on(self.loan, [s.piece for s in run]) for run in runs), ZERO)
        if not runs or found != self.charged:
            return ""
        return tidied(self.loan, sheet.charged(runs)) if runs[1:] else sheet.charged(runs)

    def _planned(self) -> dict[str, str]:
        """A payment to come follows its rule, unless it also makes up what is past due."""
        row, number = self.row, self.row.number
        if number != 0 and (self.record.schedule.is_made(row) or not row.payment):
            return {}
        if not row.balance and not row.unpaid:
            rest = self._sum("-Extra", first=self.opening)
            return {"Payment": self._whole, "Principal": rest}
        if self.payment and self.loan.payment_method != "fixed_principal":
            return {"Payment": self.payment}
        if not row.unpaid and (self.payment or not row.principal):
            return {"Payment": self._whole, "Principal": self.payment}
        return {}

    def _paid(self, short: bool) -> str:
        """Interest is paid first. A payment that does not rest on it may be `short`."""
        row, cell = self.row, self.cell
        owed = self._sum(CHARGED, first=self.waiting) if self.waiting else cell[CHARGED]
        if short and row.interest == max(min(row.interest + row.unpaid, row.payment), ZERO):
            return f"MAX(MIN({owed},{cell['Payment']}),0)"
        if not row.unpaid:
            return owed
        # The period's own interest joins the balance, and what was waiting waits on.
        return cell[CHARGED] if row.interest == self.charged else ""

    def _premium(self) -> str:
        """A payoff quote's premium is a value, unless it is that of the row's extra."""
        row, place = self.row, self.place
        if place is None or not row.extra or PREMIUM not in self.cell:
            return ""
        earlier = self.record.schedule.rows[:place]
        if row.premium != premium_on(self.loan, earlier, row.date, row.extra):
            return ""
        return premium(self.record, self.line)

    def _fee(self) -> str:
        return self.record.fee(self.row.number or 0, self.row.unused_fee)


def _rows(record: Record, payments: Payments) -> Iterator[list[Cell]]:
    for line, entry in zip(record.lines, record.entries, strict=True):
        row, made = entry.row, _Formulas(record, line, entry, payments.cell(line))
        formulas = made.all()
        values = {title: value(row) for title, value in record.values.items()}
        values |= {CHARGED: made.charged, UNPAID: row.unpaid}
        own = [stretch for stretch in line.stretches if not stretch.piece.correction]
        days = record.accrual.sum("D", own) if own and own[-1].at - own[0].at < len(own) else ""
        days = days or "+".join(record.accrual.sum("D", [stretch]) for stretch in own[:500])
        day = max(row.date, record.periods.bounds[0]) if entry.place is not None else row.date
        yield [
            Cell(entry.name, "count"),
            Cell(row.date, "date"),
            Cell(row.days, "count", days),
            rate(row.rate, record.rates.cell(own[-1].piece.start if own else day)),
            *(figure(values[t], formulas.get(t, "")) for t in record.titles[len(LEAD) :]),
            *([Cell(entry.status, "right")] if has_status(record.schedule) else []),
        ]


def write(book: Book, record: Record, payments: Payments) -> None:
    status = {"Status": 12} if has_status(record.schedule) else {}
    book.table("Schedule", record.columns | status, _rows(record, payments))
