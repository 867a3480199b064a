"""The installments that have been billed and not yet paid, and the late charges that they bring."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import takewhile
from operator import attrgetter
from typing import NamedTuple

from engine.amortization.lateness import Received
from engine.amortization.schedule import Installment, Piece
from engine.basics.money import ZERO, cents
from engine.terms.loan import Loan


@dataclass(slots=True, eq=False)
class Bill:
    """`left` and `fee_left` are still to pay, and the first `interest_left` of `left` is interest.

    `excess` is interest above the payment, which joins the balance once the bill is paid.
    """

    number: int
    due: date
    amount: Decimal
    fee: Decimal
    left: Decimal
    fee_left: Decimal
    interest_left: Decimal
    excess: Decimal
    # What the payments made leave of it.
    unpaid: Decimal
    # All that was billed up to and including it.
    billed_so_far: Decimal = ZERO
    is_last: bool = False
    # For the last installment: the one before, which limits its late charge.
    late_base: Decimal | None = None
    # Under `late_rule="current"`: what was paid in its own period, and when that was enough.
    paid_in_period: Decimal = ZERO
    met: date | None = None
    settled: date | None = None
    late_charge: Decimal = ZERO
    late_on: date | None = None
    # Under `apply="due"`: the period's interest and its pieces, until a row charges them.
    charge: Decimal = ZERO
    pieces: tuple[Piece, ...] = ()

    @property
    def asks(self) -> bool:
        return bool(self.amount or self.fee)

    def installment(self) -> Installment:
        fields = (
            self.number,
            self.due,
            self.amount,
            self.fee,
            self.unpaid,
            self.settled,
            self.late_charge,
            self.late_on,
        )
        installment = tuple.__new__(Installment, fields)
        return installment._replace(met=self.met) if self.met else installment


class Excused(NamedTuple):
    """What was taken off a bill that is met, or partly met, by money that went elsewhere."""

    bill: Bill
    principal: Decimal
    interest: Decimal
    excess: Decimal


class Settled(NamedTuple):
    """Where a sum of money went. `interest` is the part of `toward` that was billed as interest."""

    bills: list[Bill]
    toward: Decimal
    interest: Decimal
    excess: Decimal
    fees: Decimal
    late_charges: Decimal
    beyond: Decimal


class Bills:
    """Running totals of what is owed: `total`, of which `fees` and `interest`, and `late`.

    `late` holds the late charges and the lender's other fees. It is negative where one was waived
    after it was paid.
    """

    def __init__(self, loan: Loan, received: Received) -> None:
        self.issued: list[Bill] = []
        self.open: deque[Bill] = deque()
        self.total = self.fees = self.interest = self.excess = self.late = ZERO
        # All the late charges and fees so far, paid or not, less the waivers.
        self.charged = ZERO
        self._late_fee, self._by_period = loan.late_fee, loan.late_rule == "current"
        self._grace = timedelta(loan.late_fee.days if loan.late_fee else 0)
        self._received, self._billed = received, ZERO
        self._unrounded = loan.rounding == "none"
        # How many of the bills are past their days of grace.
        self._judged = 0
        # What the latest payment made had over the bills and charges.
        self._last_beyond = ZERO

    def copy(self) -> "Bills":
        """For a walk that goes on by the plan alone, and so needs only the latest bills."""
        other = copy(self)
        kept = self.issued[self._first_needed() :]
        other.issued = list(map(copy, kept))
        other.open = deque(bill for bill in other.issued if bill.left or bill.fee_left)
        other._late_fee, other._by_period, other._judged = None, False, 0
        return other

    def _first_needed(self) -> int:
        if not self.open:
            return max(len(self.issued) - 1, 0)
        return bisect_left(self.issued, self.open[0].number, key=attrgetter("number"))

    def add(self, bill: Bill) -> None:
        self.issued.append(bill)
        self._billed += cents(bill.unpaid) if self._unrounded else bill.unpaid
        bill.billed_so_far = self._billed
        if bill.unpaid:
            self.open.append(bill)
            self.total += bill.unpaid
            self.fees += bill.fee
            self.interest += bill.interest_left
            self.excess += bill.excess

    def installments(self) -> tuple[Installment, ...]:
        return tuple(map(Bill.installment, self.issued))

    @property
    def principal(self) -> Decimal:
        return self.total - self.fees - self.interest

    def unmet(self, bill: Bill) -> Decimal:
        """What is missing of a bill, after money that was paid ahead."""
        if not (left := bill.left + bill.fee_left):
            return ZERO
        if bill.is_last:  # It asks only for what money paid ahead has left.
            return ZERO if self._received.meets_contract(bill.number) else left
        return min(left, self._received.short_of(bill.number, bill.billed_so_far))

    @property
    def are_paid_ahead(self) -> bool:
        """Whether the latest payment was an advance on the open bills, so no more will come."""
        if not self.open or 2 * self._last_beyond < self.open[-1].amount:
            return False
        return not any(map(self.unmet, self.open))

    def past_due(self, day: date) -> Decimal:
        return sum([self.unmet(bill) for bill in self.open if bill.due < day], ZERO)

    def within_grace(self, day: date) -> Decimal:
        """Of what is past due, the part that can still be paid without a late charge."""
        recent = [bill for bill in self.open if bill.due < day <= bill.due + self._grace]
        return sum(map(self._late_part, recent), ZERO)

    def _late_part(self, bill: Bill) -> Decimal:
        """What is missing of a bill, by the loan's `late_rule`."""
        unmet = self.unmet(bill)
        if not unmet or not self._by_period:
            return unmet
        asked, contract = bill.amount + bill.fee, self._received.contract_amount(bill.number)
        if contract is not None and bill.paid_in_period >= contract:
            return ZERO
        return min(unmet, asked - bill.paid_in_period)

    def charge_late(self, day: date) -> None:
        """Charge for each installment whose days of grace ended before a day."""
        if not self._late_fee:
            return
        issued = self.issued
        while self._judged < len(issued) and issued[self._judged].due + self._grace < day:
            bill = issued[self._judged]
            self._judged += 1
            if late := self._late_part(bill):
                bill.late_charge = self._late_fee.on(min(late, bill.late_base or late))
                bill.late_on = bill.due + self._grace + timedelta(1)
                self.charge(bill.late_charge)

    def charge(self, amount: Decimal) -> None:
        self.late += amount
        self.charged += amount

    def excuse(self, through: date) -> Iterator[Excused]:
        """Take off the bills due by a day what is met already. Its interest is still owed."""

        def is_excused(bill: Bill) -> bool:
            return bill.due <= through and self.unmet(bill) < bill.left + bill.fee_left

        for bill in list(takewhile(is_excused, self.open)):
            unmet = self.unmet(bill)
            part = min(bill.left + bill.fee_left - unmet, bill.left)
            principal = min(part, bill.left - bill.interest_left)
            interest, excess = part - principal, ZERO if unmet else bill.excess
            bill.left, bill.unpaid = bill.left - part, unmet
            bill.interest_left, bill.excess = bill.interest_left - interest, bill.excess - excess
            self.total, self.interest = self.total - part, self.interest - interest
            self.excess -= excess
            if not unmet:
                bill.met = self._received.met_on(bill.number, bill.billed_so_far)
            if not bill.left and not bill.fee_left:
                bill.settled = bill.met
                self.open.remove(bill)
            yield Excused(bill, principal, interest, excess)

    def settle(self, day: date, money: Decimal, made: bool) -> Settled:
        """Pay the installments, oldest first, and then the late charges."""
        refund = ZERO
        if self.late < ZERO and money:
            refund = -self.late if made else min(-self.late, self.total)
            money, self.late = money + refund, self.late + refund
        if made and self._by_period and self._late_fee:
            self._credit_periods(day, money)
        whole, touched, toward, interest, excess, fees = money, [], ZERO, ZERO, ZERO, ZERO
        while money and self.open:
            bill = self.open[0]
            touched.append(bill)
            if made and self._is_met_already(bill, day):
                bill.met = self._received.met_on(bill.number, bill.billed_so_far)
            if money >= bill.left + bill.fee_left:
                part, fee, billed = bill.left, bill.fee_left, bill.interest_left
                bill.left = bill.fee_left = bill.interest_left = ZERO
                bill.settled = day
                excess += self.open.popleft().excess
            else:
                part = min(money, bill.left)
                fee, billed = money - part, min(part, bill.interest_left)
                bill.left -= part
                bill.fee_left -= fee
                bill.interest_left -= billed
            money -= part + fee
            toward, interest, fees = toward + part, interest + billed, fees + fee
            if made:
                bill.unpaid = bill.left + bill.fee_left
        late = min(money, self.late) if self.late > ZERO else ZERO
        if self.open:
            self.total -= toward + fees
            self.fees -= fees
            self.interest -= interest
            self.excess -= excess
        else:
            self.total = self.fees = self.interest = self.excess = ZERO
            self.late -= late
        beyond = money - late
        if made and whole:
            # Money that is mostly an advance on the next installment counts toward it in full.
            counted = whole - late if late and beyond < late else whole
            self._last_beyond = beyond
            self._received.add(day, cents(counted) if self._unrounded else counted)
        parts = (touched, toward, interest, excess, fees, late - refund, beyond)
        return tuple.__new__(Settled, parts)

    def _is_met_already(self, bill: Bill, day: date) -> bool:
        """By earlier money. The contract's own amounts matter only once the bill's day is past."""
        missing = bill.billed_so_far - self._received.total
        if missing <= ZERO and not bill.is_last:
            return True
        is_part_paid = missing < bill.amount + bill.fee
        return is_part_paid and day > bill.due and not bill.met and not self.unmet(bill)

    def settle_all(self, day: date, interest_and_fees: Decimal, made: bool) -> None:
        """A payoff. Its interest and fees that no bill has asked for count as billed and paid."""
        unbilled = max(interest_and_fees - self.interest - self.fees, ZERO)
        self._billed, self.late = self._billed + cents(unbilled), ZERO
        self.settle(day, self.total + unbilled, made)

    def _credit_periods(self, day: date, money: Decimal) -> None:
        """For `late_rule="current"`: money goes first to the bills that are not yet late."""
        for bill in self.issued[self._judged :]:
            missing = bill.amount + bill.fee - bill.paid_in_period
            part = min(money, missing)
            bill.paid_in_period, money = bill.paid_in_period + part, money - part
            if part and not self._late_part(bill):
                bill.met = day
