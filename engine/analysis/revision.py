"""Copies of a loan with some terms changed."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import ROUND_DOWN, Decimal
from typing import Any

from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize_lenient
from engine.basics.money import CENT, MAX_AMOUNT, ZERO, cents, exact
from engine.conventions.daycount import DAY_COUNTS
from engine.conventions.frequency import FREQUENCIES
from engine.terms.combinations import charges_by_the_day
from engine.terms.events import Draw
from engine.terms.fields import DEFAULTS, FLOATING
from engine.terms.loan import Loan
from engine.terms.validation import last_draw_day

_PLANNED = ("rate_changes", "extras", "draws", "skips")
_DATES = (
    *("start", "term", "term_unit", "frequency", "first_payment", "month_end", "maturity"),
    *("roll", "roll_interest"),
)


def revised(loan: Loan, **changes: Any) -> Loan:
    """Like `dataclasses.replace`, but events that fall outside the new life are left out."""
    events = {name: changes.pop(name, getattr(loan, name)) for name in _PLANNED}
    if not any(events.values()):
        return replace(loan, **changes, **events)
    dated = {name: changes.get(name, getattr(loan, name)) for name in _DATES}
    life = Loan(principal=CENT, rate=ZERO, **dated)
    start, (stops, ends), last_draw = life.start, life.last_days, last_draw_day(life)
    within: dict[str, Callable[[Any], bool]] = {
        "rate_changes": lambda change: start <= change.date < stops,
        "extras": lambda e: start <= e.date <= ends and (e.every or e.date != start),
        "draws": lambda draw: start <= draw.date < last_draw,
        "skips": lambda s: s.date < stops and (s.yearly or (s.until or s.date) >= start),
    }
    for name, given in events.items():
        kept = [event for event in given if within[name](event)]
        changes[name] = given if len(kept) == len(given) else kept
    return replace(loan, **changes)


def as_planned(loan: Loan) -> Loan:
    """The loan without its history: every payment comes on its date."""
    return replace(loan, paid=(), paid_through=None) if loan.as_paid_through else loan


def contractual(schedule: Schedule) -> Schedule:
    """The schedule that the note requires: without voluntary extras, and without the history."""
    loan = schedule.loan
    if not loan.extras and not loan.as_paid_through:
        return schedule
    return amortize_lenient(replace(loan, extras=(), paid=(), paid_through=None))


def on_day_count(loan: Loan, day_count: str) -> Loan:
    """The loan on another day count, less the compounding or rounding that would not fit it."""
    compounding = loan.compounding if DAY_COUNTS[day_count].whole_periods else "none"
    rounding = "cents" if loan.rounding == "per_diem" else loan.rounding
    other = replace(loan, day_count=day_count, compounding=compounding, rounding=rounding)
    keeps = rounding != loan.rounding and charges_by_the_day(other)
    return replace(other, rounding=loan.rounding) if keeps else other


@exact
def scaled(loan: Loan, amount: Decimal) -> Loan:
    """The loan, for another amount in all. Its draws and commitment keep their share of that."""
    share = amount / loan.advances
    parts = (Draw(day, (drawn * share).quantize(CENT, ROUND_DOWN)) for day, drawn in loan.draws)
    draws = [draw for draw in parts if draw.amount]
    rest = amount - sum([draw.amount for draw in draws], ZERO)
    if draws and not loan.principal:
        draws[-1], rest = Draw(draws[-1].date, draws[-1].amount + rest), ZERO
    limit = loan.commitment and min(max(cents(loan.commitment * share), rest, CENT), MAX_AMOUNT)
    residual = min(loan.residual, amount)
    return replace(loan, principal=rest, draws=tuple(draws), commitment=limit, residual=residual)


def in_payments(terms: dict[str, Any], per_year: int) -> dict[str, Any]:
    """The terms with their lengths counted in payments."""
    a_year = {"years": 1, "months": 12, "payments": per_year}[terms.get("term_unit", "years")]
    lengths = {n: terms[n] * per_year / a_year for n in ("term", "amortization") if terms.get(n)}
    return {**terms, **lengths, "term_unit": "payments"}


def plainest(loan: Loan) -> Loan:
    """The same loan with no needless amortization, and in years if its lengths are whole years."""
    count = loan.payment_count
    span = None if loan.interest_only + loan.span == count else loan.span
    in_years = not count % loan.per_year and not (span or 0) % loan.per_year
    size = loan.per_year if in_years else 1
    unit = "years" if in_years else "months" if loan.frequency == "monthly" else "payments"
    length = Decimal(span // size) if span else None
    return replace(loan, term=Decimal(count // size), amortization=length, term_unit=unit)


def overlaid(loan: Loan, known: Mapping[str, Any]) -> Loan:
    """A loan that is counted in payments, with the known fields in place of its own."""
    terms = in_payments(dict(known), FREQUENCIES[known.get("frequency", loan.frequency)].per_year)
    if "frequency" in terms and terms["frequency"] != loan.frequency:
        per_year = FREQUENCIES[terms["frequency"]].per_year
        count = max(loan.payment_count * per_year // loan.per_year, 1)
        loan = revised(loan, term=Decimal(count), amortization=None, interest_only=0, maturity=None)
    if terms.get("term", loan.term) != loan.term:
        terms.setdefault("maturity", None)
    if "amortization" not in terms:
        rest = terms.get("term", loan.term) - terms.get("interest_only", loan.interest_only)
        balloon = loan.interest_only + loan.span > loan.payment_count or rest < loan.span
        terms["amortization"] = Decimal(loan.span) if balloon and rest <= loan.span else None
    if loan.first_payment and terms.get("start", loan.start) >= loan.first_payment:
        terms.setdefault("first_payment", None)
    if terms.get("day_count", loan.day_count) != loan.day_count:
        loan = on_day_count(loan, terms["day_count"])
    if "index" in terms:
        terms.setdefault("rate_changes", ())
        loan = replace(loan, rate_changes=())
    elif loan.index and "rate" in terms and terms["rate"] != loan.rate:
        terms |= {name: DEFAULTS[name] for name in ("index", *FLOATING)}
    events = {name: terms.pop(name) for name in ("rate_changes", "extras") if name in terms}
    return replace(revised(loan, **terms), **events)
