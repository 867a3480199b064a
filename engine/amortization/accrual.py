"""The interest that some pieces earn. The caller sets the decimal context."""

from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal

from engine.amortization.schedule import Piece
from engine.basics.errors import LoanError
from engine.basics.money import CENT, MAX_BALANCE, ZERO
from engine.conventions.daycount import DAY_COUNTS, days_by_year, year_length
from engine.conventions.rounding import ROUNDINGS
from engine.terms.loan import Loan

# Compounding gives repeating decimals, through which an exact cent arrives as 0.00999…9.
_NOISE = Decimal("1e-25")


def quantum(loan: Loan) -> Decimal:
    """What the loan's interest is rounded to."""
    return ROUNDINGS[loan.rounding].quantum


def divisor(loan: Loan) -> Decimal:
    """What `balance × rate × units` is divided by."""
    return Decimal(100 * DAY_COUNTS[loan.day_count].basis)


def piece(loan: Loan, start: date, end: date, balance: Decimal, rate: Decimal) -> Piece:
    """A span counted by itself. `measure` counts one that is part of a period."""
    convention = DAY_COUNTS[loan.day_count]
    days, units = convention.days(start, end), convention.units(start, end)
    return Piece(start, end, days, units, balance, rate)


def earned(loan: Loan, pieces: Iterable[Piece]) -> Decimal:
    """The pieces' interest before it is rounded."""
    products = [(p.balance + p.compounded) * (p.earning or p.rate) * p.units for p in pieces]
    return sum(products, ZERO) / divisor(loan)


def per_diems(loan: Loan, part: Piece) -> list[tuple[Decimal, int]]:
    """A piece as a day's interest in cents and its days; under actual/actual, for each year."""
    years = [(part.days, year_length(loan.day_count, part.start))]
    if loan.day_count == "actual/actual":
        years = days_by_year(part.start, part.end)
    return [((part.balance * part.rate / (100 * year)).quantize(CENT), n) for n, year in years]


def charger(loan: Loan) -> Callable[[Iterable[Piece]], Decimal]:
    """`interest_on`, with the loan's rule looked up once."""
    (step, mode), over = ROUNDINGS[loan.rounding], divisor(loan)

    def simple(pieces: Iterable[Piece]) -> Decimal:
        total = ZERO
        for part in pieces:
            total += part.balance * part.rate * part.units
        return (total / over).quantize(step, mode) + ZERO

    def compound(pieces: Iterable[Piece]) -> Decimal:
        total = earned(loan, pieces)
        if total > MAX_BALANCE:
            message = f"The unpaid interest would compound past the limit of {MAX_BALANCE:,}."
            raise LoanError("compounding", message)
        return (total.quantize(_NOISE) if step >= CENT else total).quantize(step, mode) + ZERO

    def by_the_day(pieces: Iterable[Piece]) -> Decimal:
        return sum([day * days for part in pieces for day, days in per_diems(loan, part)], ZERO)

    if loan.rounding == "per_diem":
        return by_the_day
    return simple if loan.compounding == "none" else compound


def interest_on(loan: Loan, pieces: Iterable[Piece]) -> Decimal:
    """Add the pieces up and round once, by the loan's rule."""
    return charger(loan)(pieces)
