"""The result of amortizing a loan."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from engine.amortization.periods import Periods
from engine.basics.money import ZERO, exact
from engine.basics.records import WithAttributes
from engine.terms.floating import Reset
from engine.terms.loan import Loan


class _RowFields(NamedTuple):
    number: int | None
    date: datetime.date
    days: int
    rate: Decimal
    payment: Decimal
    interest: Decimal
    principal: Decimal
    extra: Decimal
    balance: Decimal
    unpaid: Decimal = ZERO


class Row(WithAttributes, _RowFields):
    """One line of a schedule: `payment = interest + principal`.

    `number` is 0 for interest paid at closing, and None for a draw or for money that goes to no
    installment. For a payment made it is the last installment that the money goes to. `days` are
    those that the day count counts, and `rate` is the rate on the last of them. `unpaid` is the
    interest still waiting after this row.

    The amounts below are outside `payment`, and are attributes only: programs unpack a row into
    its ten fields.
    """

    draw: Decimal = ZERO
    # With any other fees of the lender's, and less those that it waived after they were paid.
    late_charge: Decimal = ZERO
    unused_fee: Decimal = ZERO
    premium: Decimal = ZERO

    @property
    @exact
    def received(self) -> Decimal:
        """All that the lender receives, without escrow."""
        return self.payment + self.extra + self.late_charge + self.unused_fee + self.premium

    def beside(self, **amounts: Decimal) -> "Row":
        """The row with some of those amounts."""
        return self._replace(**amounts)


class Piece(NamedTuple):
    """A stretch at one balance and rate. It earns `balance × rate% × units ÷ basis`.

    Under compounding, the row's earlier interest (`compounded`) earns too, and in a whole period
    `earning` stands for the rate. A `correction` covers days that an earlier row charged, and its
    `balance` is what changed.
    """

    start: date
    end: date
    days: int
    units: int
    balance: Decimal
    rate: Decimal
    earning: Decimal | None = None
    compounded: Decimal = ZERO
    correction: bool = False


class _InstallmentFields(NamedTuple):
    number: int
    due: date
    amount: Decimal
    unused_fee: Decimal
    unpaid: Decimal
    settled: date | None
    late_charge: Decimal
    late_on: date | None


class Installment(WithAttributes, _InstallmentFields):
    """What was asked for on a due date, and how the payments made met it.

    `amount` is principal and interest. `unpaid` is what the history leaves of it and of its fee.
    `settled` is the day of the payment, made or planned, that finished it. The `late_charge` arises
    on `late_on`, which is after the history if only the plan makes it late.
    """

    # The day from which it counts as met, where that is not through the money applied to it: by
    # money paid ahead, by the contract's own amount, or under `late_rule="current"`.
    met: date | None = None


@dataclass(frozen=True)
class Schedule:
    """A loan's rows and totals. With `rounding="none"` they are unrounded: show them by `cents`."""

    loan: Loan
    rows: tuple[Row, ...] = field(repr=False)
    periods: Periods = field(repr=False, compare=False)
    # By row index, for the rows whose interest is not one whole period.
    splits: Mapping[int, tuple[Piece, ...]] = field(repr=False, compare=False)
    # With a history: from the first installment until the loan is back on its plan.
    installments: tuple[Installment, ...] = field(default=(), repr=False, compare=False)
    # The numbers of the payments that are skipped.
    skipped: frozenset[int] = field(default=frozenset(), repr=False, compare=False)
    # By payment number, the stretches of unused commitment that its fee is charged on.
    unused: Mapping[int, tuple[Piece, ...]] = field(default_factory=dict, repr=False, compare=False)

    @cached_property
    def payments(self) -> tuple[Row, ...]:
        """The rows numbered from 1."""
        return tuple(row for row in self.rows if row.number)

    @cached_property
    def amounts_due(self) -> dict[int, Decimal]:
        """Each installment's principal and interest by its number, whatever was paid."""
        planned = {row.number: row.payment for row in self.rows if row.number}
        return dict(sorted((planned | {i.number: i.amount for i in self.installments}).items()))

    @cached_property
    def payment(self) -> Decimal:
        """The first amortizing installment, else the first. A skipped one is passed over."""
        loan, due = self.loan, self.amounts_due
        has_gaps = loan.draws or loan.skips or loan.payment_changes
        asked = {number: amount for number, amount in due.items() if amount or not has_gaps}
        leading = 0 if loan.payment_method == "interest_only" else loan.interest_only
        amortizing = (amount for number, amount in asked.items() if number > leading)
        return next(amortizing, next(iter(asked.values()), self.rows[-1].payment))

    @property
    def final_payment(self) -> Decimal:
        return self.rows[-1].payment

    @property
    def resets(self) -> tuple[Reset, ...]:
        """The readings of the index while the loan runs."""
        return tuple(reset for reset in self.loan.resets if reset.date <= self.rows[-1].date)

    @property
    def total_principal(self) -> Decimal:
        return self.loan.advances

    @cached_property
    @exact
    def total_interest(self) -> Decimal:
        return sum([row.interest for row in self.rows], ZERO)

    @cached_property
    @exact
    def total_charges(self) -> Decimal:
        """Late charges, the lender's other fees, and unused fees."""
        charged = [row for row in self.rows if row.late_charge or row.unused_fee]
        return sum([row.late_charge + row.unused_fee for row in charged], ZERO)

    @property
    @exact
    def total_paid(self) -> Decimal:
        return self.total_principal + self.total_interest + self.total_charges

    @cached_property
    @exact
    def total_premium(self) -> Decimal:
        """The premiums on principal that is prepaid. They are no part of `total_paid`."""
        return sum([row.premium for row in self.rows], ZERO) if self.loan.premium else ZERO

    @property
    def is_overdue(self) -> bool:
        """Whether the history leaves the loan unpaid at its maturity.

        The last row is then no payment that anyone plans, only what would clear it the next day.
        """
        through = self.loan.as_paid_through or date.min
        return self.periods.paid[-1] <= through < self.rows[-1].date

    def is_made(self, row: Row) -> bool:
        """Whether a row comes from the history rather than from the plan."""
        return row.date <= (self.loan.as_paid_through or date.min)

    def pieces(self, index: int) -> tuple[Piece, ...]:
        """What the interest charged in `rows[index]` accrued on."""
        index = range(len(self.rows))[index]
        row = self.rows[index]
        if index in self.splits or not row.number:
            return self.splits.get(index, ())
        balance = self.rows[index - 1].balance if index else self.loan.principal
        start, end = self.periods.bounds[row.number - 1 : row.number + 1]
        units = self.periods.units[row.number - 1]
        return (Piece(start, end, row.days, units, balance, row.rate),) if start < end else ()

    @exact
    def charged(self, index: int) -> Decimal:
        """The interest charged in `rows[index]`, whether paid there or carried."""
        index = range(len(self.rows))[index]
        row = self.rows[index]
        before = self.rows[index - 1].unpaid if index else self.loan.opening_interest or ZERO
        return row.interest + row.unpaid - before
