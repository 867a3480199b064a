"""Do the rows add up? This needs no rate.

A payment is its interest and principal, and the balance falls by the principal. Where one cell
breaks those sums, the others outvote it, and the later passes use the figure that they support.
"""

import datetime
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import NamedTuple

from engine.basics.money import CENT, ONE, ZERO
from engine.check.lines import Line, commonest, usual_days
from engine.check.statements import Statement

Cell = Decimal | datetime.date


class Difference(NamedTuple):
    """A cell of the lender's, and our figure for it."""

    column: str
    theirs: Cell
    ours: Cell

    @property
    def gap(self) -> Decimal:
        """How much more the lender shows; 0 for a date."""
        theirs, ours = self.theirs, self.ours
        return theirs - ours if isinstance(theirs, Decimal) and isinstance(ours, Decimal) else ZERO


class Entry(NamedTuple):
    """A line's best-supported figures. `repaid` is all of its principal, `extra` included."""

    line: Line
    opening: Decimal
    interest: Decimal
    repaid: Decimal
    extra: Decimal
    # The period's own interest, with what it leaves unpaid and without what it catches up.
    charged: Decimal
    # False after rows that are left out.
    follows: bool
    faults: tuple[Difference, ...]
    # Whether it misses a sum by a last digit, as figures that are rounded for display do.
    off_by_last_digit: bool

    @property
    def closing(self) -> Decimal:
        return self.opening + (self.line.draw or ZERO) - self.repaid

    @property
    def paid(self) -> Decimal:
        return self.interest + self.repaid - self.extra


class Ledger(NamedTuple):
    """`unit` is the last digit that the figures show: a cent, or 1 if they are whole."""

    entries: list[Entry]
    unit: Decimal
    escrow: Decimal
    # How many entries break a sum.
    faults: int
    # Whether figures are rounded only for display. One stray last digit may be a mistake, but
    # two are a habit.
    unrounded: bool


def stated_fall(line: Line) -> Decimal | None:
    """How far the row's own amounts say that the balance falls, if they say."""
    extra_less_draw = (line.extra or ZERO) - (line.draw or ZERO)
    if line.principal is not None:
        return line.principal + extra_less_draw
    if line.payment is not None and line.interest is not None:
        return line.payment - line.interest + extra_less_draw
    return None if line.payment or line.interest else extra_less_draw


def surplus(line: Line) -> Decimal | None:
    """How far the payment is above its interest and principal."""
    if line.payment is None or line.interest is None or line.principal is None:
        return None
    return line.payment - line.interest - line.principal


class _RowSums(NamedTuple):
    """A row's best-supported interest and principal, and the cells that the others outvote."""

    interest: Decimal
    principal: Decimal
    faults: tuple[Difference, ...]
    off_by_last_digit: bool


class LedgerBuilder:
    """Adds up one statement's rows, from any opening balance."""

    def __init__(self, rows: Statement) -> None:
        self.lines = lines = rows.lines
        figures = (cell for line in lines for cell in (line.interest, line.principal, line.balance))
        self.unit = CENT if any(figure % 1 for figure in figures if figure) else ONE
        self.surpluses = [surplus(line) for line in lines]
        # What many payments add alike is escrow, or a fee.
        self.steady_surpluses = [
            amount
            for amount, count in Counter(self.surpluses).most_common()
            if amount and amount > 0 and count > 2
        ]
        # A late charge may be paid with a later installment, and have no column of its own.
        fees = [abs(line.charge or line.payment or line.draw or ZERO) for line in rows.charges]
        self.possible_fees = {ZERO, *fees, *accumulate(fees)}
        self.shows_unpaid_interest = any(line.unpaid for line in lines)
        self.usual_days = usual_days(lines)

    def build(self, owed: Decimal | None, trust_balances: bool) -> Ledger:
        """With `trust_balances`, each row starts from the balance that the lender printed."""
        entries = list(self._entries(owed, trust_balances))
        return Ledger(
            entries,
            self.unit,
            escrow=self._escrow(),
            faults=sum(bool(entry.faults) for entry in entries),
            unrounded=sum(entry.off_by_last_digit for entry in entries) > 1,
        )

    def _entries(self, owed: Decimal | None, trust_balances: bool) -> Iterator[Entry]:
        before, unpaid_before = Line(), ZERO
        for index, (line, after) in enumerate(pairwise([*self.lines, Line()])):
            balance = self._printed_balance(line, after)
            follows = not (self._jumps(before, line) and _rows_are_left_out(before, line, owed))
            if not follows:
                owed = line.opening
            if owed is None and balance is not None and (fall := stated_fall(line)) is not None:
                owed = balance + fall
            if owed is not None:
                sums = self._add_up(index, owed, balance, trust_balances)
                extra = line.extra or ZERO
                unpaid = self._unpaid_interest(line, sums.interest, unpaid_before)
                entry = Entry(
                    line,
                    opening=owed,
                    interest=sums.interest,
                    repaid=sums.principal + extra,
                    extra=extra,
                    charged=sums.interest + unpaid - unpaid_before,
                    follows=follows,
                    faults=sums.faults,
                    off_by_last_digit=sums.off_by_last_digit,
                )
                yield entry
                owed, unpaid_before = entry.closing, unpaid
            if balance is not None and (
                trust_balances or owed is None or abs(owed - balance) <= CENT
            ):
                owed = balance
            before = line

    def _printed_balance(self, line: Line, after: Line) -> Decimal | None:
        """The row's closing balance, or else the next row's opening one."""
        if line.balance is None and not self._jumps(line, after):
            return after.opening
        return line.balance

    def _unpaid_interest(self, line: Line, paid: Decimal, unpaid_before: Decimal) -> Decimal:
        """A blank cell means none if the row pays interest, and no change if it does not."""
        if line.unpaid is not None:
            return line.unpaid
        return ZERO if self.shows_unpaid_interest and paid else unpaid_before

    def _escrow(self) -> Decimal:
        escrow = commonest(line.escrow or ZERO for line in self.lines)
        if not escrow and self.steady_surpluses:
            escrow = self.steady_surpluses[0]
        return escrow if escrow > self.unit else ZERO

    def _jumps(self, before: Line, line: Line) -> bool:
        """Whether a number is skipped, or more than one and a half periods pass."""
        if before.number and line.number:
            return line.number > before.number + 1
        if not (line.date and before.date and self.usual_days) or line.memo:
            return False
        return 2 * (line.date - before.date).days > 3 * self.usual_days

    def _add_up(
        self, index: int, owed: Decimal, balance: Decimal | None, trust_balances: bool
    ) -> _RowSums:
        line, unit = self.lines[index], self.unit
        # The principal as the balance shows it, and as the payment leaves it.
        by_balance = by_payment = None
        if balance is not None:
            by_balance = owed + (line.draw or ZERO) - balance - (line.extra or ZERO)
        if line.payment is not None and line.interest is not None:
            by_payment = line.payment - line.interest
        principal = self._principal(line, by_balance, by_payment, trust_balances)
        interest = line.interest
        if interest is None:
            interest = line.payment - principal if line.payment else ZERO

        payment_gap = ZERO if by_payment is None else by_payment - principal
        if payment_gap:
            payment_gap -= self._other_amounts_paid(index, payment_gap)
        balance_gap = ZERO if by_balance is None else principal - by_balance

        faults = []
        if line.opening and line.balance is not None and abs(line.opening - owed) > unit:
            faults.append(Difference("opening", line.opening, owed))
        if abs(payment_gap) > unit and abs(payment_gap + balance_gap) <= unit:
            # The payment and the balance agree on another principal.
            principal += payment_gap
            faults.append(Difference("principal", line.principal or ZERO, principal))
        elif abs(payment_gap) > unit:
            # Only the rule of the interest can say whether it or the payment is the wrong one.
            faults.append(Difference("interest", interest, interest + payment_gap))
            interest += payment_gap
        elif abs(balance_gap) > unit and balance is not None:
            faults.append(Difference("balance", balance, balance - balance_gap))
        off_by_last_digit = not faults and bool(payment_gap or balance_gap)
        return _RowSums(interest, principal, tuple(faults), off_by_last_digit)

    def _principal(
        self,
        line: Line,
        by_balance: Decimal | None,
        by_payment: Decimal | None,
        trust_balances: bool,
    ) -> Decimal:
        """The row's principal without any extra: as printed, or else as the other cells give it."""
        if line.principal is None:
            if by_balance is not None and (trust_balances or by_payment is None):
                return by_balance or ZERO
            return by_payment or ZERO
        if not line.principal and by_payment and by_payment == by_balance and by_payment < 0:
            return by_payment  # The column shows nothing while the balance grows.
        if line.extra and by_balance is not None:
            without_extra = line.principal - line.extra
            if abs(without_extra - by_balance) <= self.unit:
                return without_extra  # The extra was counted again in the principal.
        return line.principal

    def _other_amounts_paid(self, index: int, excess: Decimal) -> Decimal:
        """How much of a payment's `excess` over interest and principal is extra, escrow or fees."""
        line = self.lines[index]
        amounts = {ZERO}
        for cell in filter(None, (line.extra, line.escrow, line.charge, line.premium)):
            amounts |= {amount + cell for amount in amounts}
        neighbors = [place for place in (index - 1, index + 1) if 0 <= place < len(self.lines)]
        nearby = {self.surpluses[place] for place in neighbors}
        amounts |= {each for each in self.steady_surpluses if each in nearby and each > self.unit}
        totals = sorted(amount + fee for amount in amounts for fee in self.possible_fees)
        nearest = min(totals, key=lambda total: abs(excess - total))
        if abs(excess - nearest) <= self.unit:
            return nearest
        return max(amounts & nearby, default=ZERO)


def _rows_are_left_out(before: Line, line: Line, owed: Decimal | None) -> bool:
    """Whether a jump in the numbers or dates is rows that are left out, not payments missed."""
    if owed is None or (fall := stated_fall(line)) is None:
        return bool(before.number and line.number)
    is_one_periods_interest = 2 * (line.interest or ZERO) < 3 * (before.interest or ZERO)
    if line.number and not fall and line.days is None and is_one_periods_interest:
        return True  # Interest-only rows, whose balance cannot show what is left out.
    opening = line.opening or (owed if line.balance is None else line.balance + fall)
    # Rows that are left out would have repaid about as much as those beside them, or more.
    least_repaid = min(abs(fall), abs(before.principal or fall)) / 2
    return abs(owed - opening) > max(least_repaid, ONE)
