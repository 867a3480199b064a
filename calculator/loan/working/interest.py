"""The sum that gives a row's interest."""

from decimal import Decimal

from calculator.text import formatting
from engine import Loan, Schedule
from engine.amortization import accrual
from engine.amortization.periods import by_periods
from engine.amortization.schedule import Piece
from engine.basics import words
from engine.basics.money import exact, rounded
from engine.conventions.compounding import COMPOUNDINGS
from engine.conventions.daycount import DAY_COUNTS, days_by_year, year_length

# A sum of more terms than this is set a term to a line.
_ON_ONE_LINE = 2
_ROUNDED = {
    "none": "none, so the figures shown can be a cent apart",
    "down": "the fraction of a cent is dropped",
    "per_diem": "a day’s interest is rounded to the cent, and then multiplied by the days",
    "whole": "interest is rounded to whole units",
}


def _share(loan: Loan, piece: Piece) -> str:
    """The part of a year, such as × 31 ÷ 360 or ÷ 12."""
    convention, year = DAY_COUNTS[loan.day_count], year_length(loan.day_count, piece.start)
    if loan.day_count == "actual/actual":
        parts = [f"{days} ÷ {length}" for days, length in days_by_year(piece.start, piece.end)]
        return f"× {parts[0]}" if len(parts) == 1 else f"× ({' + '.join(parts)})"
    period, day = convention.basis // loan.per_year, convention.basis // year
    whole = convention.whole_periods and piece.units == period
    if piece.units == piece.days * day and not (whole and by_periods(loan)):
        return f"× {piece.days} ÷ {year}"
    if whole:
        return f"÷ {loan.per_year}"
    if piece.units % day == 0:
        return f"× {piece.units // day} ÷ {year}"
    # The last piece of a period takes what the others leave of it.
    return f"× (1 ÷ {loan.per_year} − {(period - piece.units) // day} ÷ {year})"


def term(loan: Loan, piece: Piece) -> str:
    """500,000.00 × 6% × 31 ÷ 360"""
    balance = words.amount(abs(piece.balance))
    if piece.compounded:
        balance = f"({words.amount(piece.balance)} + {words.amount(piece.compounded)})"
    rate = formatting.percent(rounded(piece.earning, 9) if piece.earning else piece.rate)
    sign = "−" if piece.balance < 0 and not piece.compounded else ""
    return f"{sign}{balance} × {rate} {_share(loan, piece)}"


def _per_diem_term(loan: Loan, piece: Piece) -> str:
    days = accrual.per_diems(loan, piece)
    return " + ".join(f"{_signed(amount)} a day × {count}" for amount, count in days)


def _signed(amount: Decimal) -> str:
    return words.amount(amount).replace("-", "−")


def added_up(terms: list[str]) -> str:
    """A + B, or A − B where B is negative."""
    return " + ".join(terms).replace("+ −", "− ")


def _terms(schedule: Schedule, index: int) -> list[str]:
    write = _per_diem_term if schedule.loan.rounding == "per_diem" else term
    return [write(schedule.loan, piece) for piece in schedule.pieces(index)]


@exact
def interest_sum(schedule: Schedule, index: int) -> str:
    """500,000.00 × 6% × 31 ÷ 360 = 2,583.33; empty for a row with no sum, or too long a one."""
    terms = _terms(schedule, index)
    if not 0 < len(terms) <= _ON_ONE_LINE:
        return ""
    return f"{added_up(terms)} = {_signed(schedule.charged(index))}"


def interest_steps(schedule: Schedule, index: int) -> dict[str, str]:
    """Label and text of each step, with a line for each piece of a long sum."""
    loan, pieces = schedule.loan, schedule.pieces(index)
    if not pieces:
        return {}
    steps = {}
    if rates := {p.rate: p.earning for p in pieces if p.earning and p.earning != p.rate}:
        steps["Compounding"] = "\n".join(_compounded(loan, *pair) for pair in rates.items())
    if loan.rounding == "per_diem":
        steps["A day’s interest"] = "\n".join(_per_diem_sums(loan, pieces))
    if not (total := interest_sum(schedule, index)):
        dated = zip(pieces, _terms(schedule, index), strict=True)
        lines = [f"{words.day(piece.start)}: {text}" for piece, text in dated]
        total = "\n".join([*lines, f"Together: {_signed(schedule.charged(index))}"])
    steps["Interest"] = total
    if corrections := [piece for piece in pieces if piece.correction]:
        steps["Correction"] = (
            f"The days from {words.day(min(p.start for p in corrections))} up to "
            f"{words.day(max(p.end for p in corrections))} had been charged already, before the "
            "balance changed."
        )
    if loan.rounding in _ROUNDED:
        steps["Rounding"] = _ROUNDED[loan.rounding]
    elif loan.apply == "due" and any(p.start in schedule.periods.bounds for p in pieces[1:]):
        steps["Rounding"] = "each period’s interest is rounded by itself"
    return steps


def _compounded(loan: Loan, rate: Decimal, earning: Decimal) -> str:
    times, count = COMPOUNDINGS[loan.compounding], loan.per_year
    return (
        f"((1 + {formatting.percent(rate)} ÷ {times})^({times} ÷ {count}) − 1) × {count} = "
        f"{formatting.percent(rounded(earning, 9))}"
    )


def _per_diem_sums(loan: Loan, pieces: tuple[Piece, ...]) -> list[str]:
    sums = []
    for piece in pieces:
        years = [year_length(loan.day_count, piece.start)]
        if loan.day_count == "actual/actual":
            years = [length for _, length in days_by_year(piece.start, piece.end)]
        for year, (amount, _) in zip(years, accrual.per_diems(loan, piece), strict=True):
            rate = formatting.percent(piece.rate)
            sums.append(f"{_signed(piece.balance)} × {rate} ÷ {year} = {_signed(amount)}")
    return list(dict.fromkeys(sums))
