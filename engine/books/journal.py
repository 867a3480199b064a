"""A loan as journal entries. Their postings add up to the year-end figures, to the cent."""

import datetime
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from operator import add, sub
from typing import NamedTuple

from engine.amortization.schedule import Row
from engine.basics import words
from engine.basics.money import ZERO, cents, exact
from engine.books.position import Books, Position, month_end

_DAY = timedelta(1)


class Account(StrEnum):
    """What an account is for. A ledger's own names are put to these when a file is written."""

    BANK = "bank"
    LOAN = "loan"
    INTEREST = "interest"
    ESCROW = "escrow"
    LATE = "late"
    UNUSED = "unused"
    FEES = "fees"
    AMORTIZATION = "amortization"
    ACCRUED = "accrued"
    PREPAID = "prepaid"
    CURRENT = "current"
    SUSPENSE = "suspense"
    EXTINGUISHMENT = "extinguishment"


class Line(NamedTuple):
    """A debit is positive, and a credit negative."""

    account: Account
    amount: Decimal


class Entry(NamedTuple):
    date: datetime.date
    kind: str
    memo: str
    lines: tuple[Line, ...]


class Options(NamedTuple):
    """With `bank_feed`, the ledger already has all money in and out, booked to the loan.

    The other three add entries at each month end.
    """

    bank_feed: bool = False
    accruals: bool = False
    fee_amortization: bool = False
    current_portion: bool = False


NOT_PRINCIPAL = (
    Account.INTEREST,
    Account.ESCROW,
    Account.LATE,
    Account.UNUSED,
    Account.EXTINGUISHMENT,
)
# In the order in which the entries of one day come.
KINDS = ("reversal", "funding", "payment", "accrual", "fees", "current", "adjustment")


@exact
def entries(
    books: Books, options: Options | None = None, first: date = date.min, last: date = date.max
) -> list[Entry]:
    """The entries dated from one day to another, both included."""
    options = options or Options()
    found = [] if books.loan.began_earlier else [_funding(books, options)]
    found += _rows(books, options, first, last)
    if options.fee_amortization:
        found += _write_off(books)
    if options.accruals or options.fee_amortization or options.current_portion:
        found += _month_ends(books, options, first, last)
    kept = [entry for entry in found if entry.lines and first <= entry.date <= last]
    return sorted(kept, key=lambda entry: (entry.date, KINDS.index(entry.kind)))


@exact
def balances(books: Books, options: Options, day: date) -> dict[Account, Decimal]:
    """What the balance sheet's accounts hold after a day's entries, and any bank feed's.

    This comes from the loan's figures and not from the entries, so it can check them.
    """
    closed = day if day == month_end(day) else month_end(day, -1)
    now, then = books.at(day), books.at(closed)
    is_accrued = day == closed or day < books.loan.start
    accrued = now if options.accruals and is_accrued else Position()
    current = books.current_portion(closed) if options.current_portion else ZERO
    fees = now.unamortized_fees + now.fees_amortized + now.fees_written_off
    if options.fee_amortization:
        fees -= then.fees_amortized + now.fees_written_off
    return {
        Account.LOAN: current - now.balance,
        Account.CURRENT: ZERO - current,
        Account.FEES: fees,
        Account.ACCRUED: ZERO - accrued.accrued_interest - accrued.accrued_charges,
        Account.PREPAID: accrued.prepaid_interest,
    }


def entry(
    day: date, kind: str, memo: str, lines: Iterable[tuple[Account, Decimal]], rest: Account
) -> Entry:
    """An entry with one line an account, debits first. `rest` takes the other side."""
    amounts: dict[Account, Decimal] = {}
    for account, amount in lines:
        amounts[account] = amounts.get(account, ZERO) + amount
    amounts[rest] = amounts.get(rest, ZERO) - sum(amounts.values(), ZERO)
    kept = [Line(account, amount) for account, amount in amounts.items() if amount]
    return Entry(day, kind, memo, tuple(sorted(kept, key=lambda line: line.amount < 0)))


def _cash(options: Options) -> Account:
    return Account.LOAN if options.bank_feed else Account.BANK


def _funding(books: Books, options: Options) -> Entry:
    """The lender keeps the fees out of what it pays out."""
    loan = books.loan
    lines = [(Account.LOAN, -loan.principal), (Account.FEES, loan.closing_costs)]
    memo = "Loan received" if loan.principal and not options.bank_feed else "Loan fees"
    return entry(loan.start, "funding", memo, lines, _cash(options))


def _write_off(books: Books) -> Iterator[Entry]:
    for row in books.rows[-1:]:
        lines = [(Account.EXTINGUISHMENT, books.fees.written_off(row.date))]
        yield entry(row.date, "fees", "Loan fees written off at payoff", lines, Account.FEES)


def _rows(books: Books, options: Options, first: date, last: date) -> Iterator[Entry]:
    """Each amount is the change in a running total in cents, as each year-end figure is."""
    accounts = (Account.LOAN, *NOT_PRINCIPAL)
    totals, posted = [ZERO] * len(NOT_PRINCIPAL), [ZERO] * len(accounts)
    for row, escrow in zip(books.rows, books.escrows, strict=True):
        if row.date > last:
            return
        paid = (row.interest, escrow, row.late_charge, row.unused_fee, row.premium)
        totals = list(map(add, totals, paid))
        before, posted = posted, [books.loan.principal - cents(row.balance), *map(cents, totals)]
        if row.date >= first:
            lines = zip(accounts, map(sub, posted, before), strict=True)
            yield entry(row.date, "payment", _memo(row), lines, _cash(options))


def _memo(row: Row) -> str:
    if row.draw:
        return "Draw"
    if row.number == 0:
        return "Interest paid at closing"
    if row.premium and not row.balance:
        return "Payoff"
    if row.number is None:
        return "Extra payment" if row.principal + row.extra > 0 else "Payment"
    if row.principal >= 0:
        return f"Payment {row.number}"
    if row.received:
        return f"Payment {row.number}, and interest added to the balance"
    return f"Interest added to the balance in place of payment {row.number}"


def _month_ends(books: Books, options: Options, first: date, last: date) -> Iterator[Entry]:
    """An accrual is reversed the next day, so a payment's entry is the same with it or without."""
    opening = month_end(max(first, books.loan.start), -1)
    before, current = books.at(opening), books.current_portion(opening)
    if options.accruals:
        reversal = _reversal(_accrual(opening, before))
        if opening < books.loan.start:
            memo = "Opening accrued interest reversed"
            reversal = reversal._replace(date=books.loan.start, memo=memo)
        yield reversal
    for end in books.month_ends(first, last):
        now = books.at(end)
        if options.accruals:
            yield (accrual := _accrual(end, now))
            yield _reversal(accrual)
        if options.fee_amortization:
            lines = [(Account.AMORTIZATION, now.fees_amortized - before.fees_amortized)]
            yield entry(end, "fees", "Loan fees amortized", lines, Account.FEES)
        if options.current_portion:
            lines = [(Account.CURRENT, current - (current := books.current_portion(end)))]
            memo = f"Current portion brought to {words.amount(current)}"
            yield entry(end, "current", memo, lines, Account.LOAN)
        before = now


def _accrual(end: date, now: Position) -> Entry:
    lines = [
        (Account.INTEREST, now.interest_charged - now.interest_paid),
        (Account.PREPAID, now.prepaid_interest),
        (Account.LATE, now.late_charges - now.late_charges_paid),
        (Account.UNUSED, now.unused_fees - now.unused_fees_paid),
    ]
    return entry(end, "accrual", "Month-end accrual", lines, Account.ACCRUED)


def _reversal(accrual: Entry) -> Entry:
    lines = [(account, -amount) for account, amount in accrual.lines]
    memo = f"Accrual of {words.day(accrual.date)} reversed"
    return entry(accrual.date + _DAY, "reversal", memo, lines, Account.ACCRUED)
