"""Copies of a loan with some terms changed."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from decimal import ROUND_DOWN, Decimal
from typing import Any

from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize_lenient
from engine.basics.money import CENT, MAX_AMOUNT, ZERO, cents, exact
from engine.conventions.daycount import DAY_COUNTS
from engine.conventions.frequency import FREQUENCIES
from engine.terms.changes import RateAdd, Renewal
from engine.terms.combinations import charges_by_the_day
from engine.terms.events import RateChange
from engine.terms.fields import DEFAULTS, FLOATING
from engine.terms.loan import Loan
from engine.terms.validation import last_draw_day

_PLANNED = (
    *("rate_changes", "extras", "draws", "skips", "charges"),
    *("renewals", "payment_changes", "principal_due", "rate_adds"),
)
_NO_HISTORY: dict[str, Any] = {"paid": (), "paid_through": None, "charges": ()}
_DATES = (
    *("start", "term", "term_unit", "frequency", "first_payment", "month_end", "maturity"),
    *("roll", "roll_interest"),
)
# A change of rate that is this near to where added points begin or end is taken to be them.
_NEAR = timedelta(31)


def revised(loan: Loan, **changes: Any) -> Loan:
    """Like `dataclasses.replace`, but events that fall outside the new life are left out."""
    events = {name: changes.pop(name, getattr(loan, name)) for name in _PLANNED}
    if not any(events.values()):
        return replace(loan, **changes, **events)
    dated = {name: changes.get(name, getattr(loan, name)) for name in _DATES}
    life = Loan(principal=CENT, rate=ZERO, **dated)
    life = life.unchecked(renewals=_renewals_that_fit(life, events["renewals"]))
    through = changes.get("paid_through", loan.as_paid_through) or date.min
    start, (stops, ends), last_draw = life.start, life.last_days, last_draw_day(life)

    def is_after_maturity(event: Any) -> bool:
        """A rate for the time after maturity holds while the maturity does."""
        return bool(event.date >= stops) and life.last_due_date == loan.last_due_date

    within: dict[str, Callable[[Any], bool]] = {
        "rate_changes": lambda change: start <= change.date < stops or is_after_maturity(change),
        "rate_adds": lambda add: start <= add.date < stops or is_after_maturity(add),
        "charges": lambda fee: start <= fee.date <= max(life.last_due_date, through),
        "renewals": lambda renewal: renewal in life.renewals,
        "payment_changes": lambda change: start <= change.date <= life.last_due_date,
        "principal_due": lambda due: start <= due.date <= life.last_due_date,
        "extras": lambda e: start <= e.date <= ends and (e.every or e.date != start),
        "draws": lambda draw: start <= draw.date < last_draw,
        "skips": lambda s: s.date < stops and (s.yearly or (s.until or s.date) >= start),
    }
    for name, given in events.items():
        kept = [event for event in given if within[name](event)]
        changes[name] = given if len(kept) == len(given) else kept
    return replace(loan, **changes)


def _renewals_that_fit(loan: Loan, renewals: Iterable[Renewal]) -> tuple[Renewal, ...]:
    kept, maturity = [], loan.first_maturity
    for renewal in renewals:
        if loan.start < renewal.date <= maturity:
            kept.append(renewal)
            maturity = renewal.maturity
    return tuple(kept)


def as_planned(loan: Loan) -> Loan:
    """The loan without its history: every payment comes on its date."""
    return replace(loan, **_NO_HISTORY) if loan.as_paid_through else loan


def contractual(schedule: Schedule) -> Schedule:
    """The schedule that the note requires: without voluntary extras, and without the history."""
    loan = schedule.loan
    if not loan.extras and not loan.as_paid_through:
        return schedule
    return amortize_lenient(replace(loan, extras=(), **_NO_HISTORY))


def on_day_count(loan: Loan, day_count: str) -> Loan:
    """The loan on another day count, less the compounding or rounding that would not fit it."""
    compounding = loan.compounding if DAY_COUNTS[day_count].whole_periods else "none"
    rounding = "cents" if loan.rounding == "per_diem" else loan.rounding
    other = replace(loan, day_count=day_count, compounding=compounding, rounding=rounding)
    keeps = rounding != loan.rounding and charges_by_the_day(other)
    return replace(other, rounding=loan.rounding) if keeps else other


@exact
def scaled(loan: Loan, amount: Decimal) -> Loan:
    """The loan, for another amount in all. The amounts in its other terms keep their share."""
    share = amount / loan.advances
    parts = (d._replace(amount=(d.amount * share).quantize(CENT, ROUND_DOWN)) for d in loan.draws)
    draws = [draw for draw in parts if draw.amount]
    rest = amount - sum([draw.amount for draw in draws], ZERO)
    if draws and not loan.principal:
        draws[-1], rest = draws[-1]._replace(amount=draws[-1].amount + rest), ZERO
    limit = loan.commitment and min(max(cents(loan.commitment * share), rest, CENT), MAX_AMOUNT)
    residual = min(loan.residual, amount)
    required = tuple(
        due._replace(amount=min(max(cents(due.amount * share), CENT), MAX_AMOUNT))
        for due in loan.principal_due
    )
    return replace(
        loan,
        principal=rest,
        draws=tuple(draws),
        commitment=limit,
        residual=residual,
        principal_due=required,
    )


def in_payments(terms: dict[str, Any], per_year: int) -> dict[str, Any]:
    """The terms with their lengths counted in payments."""
    if terms.get("term_unit") == "days":
        return _as_one_payment(terms)
    a_year = {"years": 1, "months": 12, "payments": per_year}[terms.get("term_unit", "years")]
    lengths = {n: terms[n] * per_year / a_year for n in ("term", "amortization") if terms.get(n)}
    return {**terms, **lengths, "term_unit": "payments"}


def _as_one_payment(terms: dict[str, Any]) -> dict[str, Any]:
    """A term in days. Its maturity is known only with the start date."""
    if "start" not in terms:
        return {**terms, "term": Decimal(1), "term_unit": "payments"}
    names = ("start", "term", "term_unit", "amortization", "maturity", "first_payment")
    given: dict[str, Any] = {name: terms.get(name) for name in names}
    loan = Loan(principal=CENT, rate=ZERO, **given)
    return terms | {n: getattr(loan, n) for n in ("term", "term_unit", "maturity", "first_payment")}


def adds_from(adds: Iterable[RateAdd], start: date) -> tuple[RateAdd, ...]:
    """The added points of a loan that is taken up on a later day."""
    running = (add for add in adds if (add.until or date.max) > start)
    return tuple(add._replace(date=max(add.date, start)) for add in running)


def plainest(loan: Loan) -> Loan:
    """The same loan with no needless amortization, and in years if its lengths are whole years."""
    count = loan.payment_count
    if count == 1 and loan.maturity:
        return loan
    span = None if loan.interest_only + loan.span == count else loan.span
    in_years = not count % loan.per_year and not (span or 0) % loan.per_year
    size = loan.per_year if in_years else 1
    unit = "years" if in_years else "months" if loan.frequency == "monthly" else "payments"
    length = Decimal(span // size) if span else None
    return replace(loan, term=Decimal(count // size), amortization=length, term_unit=unit)


def overlaid(loan: Loan, known: Mapping[str, Any]) -> Loan:
    """A loan that is counted in payments, with the known fields in place of its own."""
    if known.get("term_unit") == "days":
        known = {"start": loan.start, "interest_only": 0, **known}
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
    if terms.get("renewals"):
        terms.setdefault("payment_changes", ())
    if adds := terms.get("rate_adds"):
        terms["rate_adds"] = adds if "start" in terms else adds_from(adds, loan.start)
        if not loan.rate_adds:
            terms.setdefault("rate_changes", _without_points(loan.rate_changes, adds))
    # An event that does not fit the note's own term is refused, and not left out.
    strict = ["rate_changes", "extras"]
    if {"term", "start", "principal"} <= known.keys():
        strict += ["renewals", "payment_changes", "principal_due", "rate_adds"]
    events = {name: terms[name] for name in strict if name in terms}
    return replace(revised(loan, **terms), **events)


def _without_points(changes: Iterable[RateChange], adds: Iterable[RateAdd]) -> list[RateChange]:
    """Changes in the rate that was charged, as changes in the rate before the added points."""
    ends = [day for add in adds for day in (add.date, add.until) if day]
    found = []
    for change in changes:
        if all(abs(change.date - day) > _NEAR for day in ends):
            points = sum(a.points for a in adds if a.date <= change.date < (a.until or date.max))
            found.append(change._replace(rate=max(change.rate - points, ZERO)))
    return found
