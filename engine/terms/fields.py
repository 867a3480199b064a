"""A loan's fields, each with its reader and its default, and what follows from them directly."""

# ruff: noqa: RUF009
# (The calls that stand for defaults are all `dataclasses.field`.)

from collections.abc import Callable
from dataclasses import MISSING, dataclass, field, fields
from datetime import date
from decimal import Decimal
from typing import Any

from engine.basics import values
from engine.basics.money import ZERO, cents, exact
from engine.conventions import business_days
from engine.conventions.compounding import COMPOUNDINGS
from engine.conventions.daycount import DAY_COUNTS
from engine.conventions.frequency import FREQUENCIES, Series
from engine.conventions.indexes import INDEXES, History
from engine.conventions.prime import PRIME
from engine.conventions.rounding import ROUNDINGS
from engine.terms import clauses, lengths
from engine.terms.changes import Charge, PaymentChange, PrincipalDue, RateAdd, Renewal
from engine.terms.clauses import LateFee, RateStep, ResetCap
from engine.terms.events import KINDS, Draw, Extra, IndexRate, Paid, RateChange, Skip

Reader = Callable[[Any], object]


def _term(read: Reader, default: object = MISSING, **more: object) -> Any:
    return field(default=default, metadata={"read": read, **more})


def _optional(read: Reader) -> Any:
    return _term(values.optional(read), None)


def _choice(*options: str) -> Any:
    """The first option is the default."""
    return _term(values.choice(options), options[0], options=options)


def _events(name: str) -> Any:
    return _term(KINDS[name].read_all, ())


def _history(value: object) -> History:
    if not isinstance(value, History):
        raise ValueError("This must be a History, such as History.of({date: percent}).")
    return value


@dataclass(frozen=True, kw_only=True)
class Terms:
    """docs/fields.md defines each field. `Loan` is these terms, once they have been checked."""

    principal: Decimal = _term(values.amount_or_zero)
    # Required, unless the index sets the rate from the first day. It is then that opening rate.
    rate: Decimal = _optional(values.percent)
    term: Decimal = _term(values.length)
    term_unit: str = _choice("years", "months", "payments", "days")
    start: date = _term(values.start_day)
    frequency: str = _choice(*FREQUENCIES)
    day_count: str = _choice(*DAY_COUNTS)
    payment_method: str = _choice(
        "standard", "level", "adjusted", "fixed_principal", "interest_only"
    )
    payment: Decimal | None = _optional(values.amount)
    payment_rounding: str = _choice("nearest", "up", "down")
    rounding: str = _choice(*ROUNDINGS)
    first_payment: date | None = _optional(values.day)
    month_end: bool = _term(values.flag, False)
    amortization: Decimal | None = _optional(values.length)
    maturity: date | None = _optional(values.day)
    interest_only: int = _term(values.count, 0)
    unpaid_interest: str = _choice("capitalize", "carry")
    odd_days: str = _choice("first_payment", "closing")
    roll: str = _choice("none", "following", "modified_following")
    roll_interest: bool = _term(values.flag, False)
    rate_changes: tuple[RateChange, ...] = _events("rate_changes")
    extras: tuple[Extra, ...] = _events("extras")
    fees: Decimal = _term(values.amount_or_zero, ZERO)
    points: Decimal = _term(values.percent, Decimal(0))
    escrow: Decimal = _term(values.amount_or_zero, ZERO)
    premium: tuple[Decimal, ...] = _term(clauses.read_premium, ())
    currency: str = _term(values.currency, "USD")

    compounding: str = _choice(*COMPOUNDINGS)
    residual: Decimal = _term(values.amount_or_zero, ZERO)
    skips: tuple[Skip, ...] = _events("skips")

    index: str | None = _optional(values.choice(INDEXES))
    margin: Decimal = _term(values.points, Decimal(0))
    reset: str | int = _term(clauses.read_reset, "daily")
    first_reset: date | None = _optional(values.day)
    lookback: int = _term(clauses.read_days, 0)
    lookback_unit: str = _choice("business", "calendar")
    index_floor: Decimal | None = _optional(values.points)
    floor: Decimal | None = _optional(values.percent)
    ceiling: Decimal | None = _optional(values.percent)
    rate_step: RateStep | None = _optional(clauses.read_rate_step)
    reset_cap: ResetCap | None = _optional(clauses.read_reset_cap)
    reprice: str = _choice("resize", "annual", "keep")
    index_through: date | None = _optional(values.day)
    index_rates: tuple[IndexRate, ...] = _events("index_rates")
    # The one argument that is no part of a link. Prime has a history of its own.
    index_history: History | None = _optional(_history)

    draws: tuple[Draw, ...] = _events("draws")
    commitment: Decimal | None = _optional(values.amount)
    unused_fee: Decimal = _term(values.percent, Decimal(0))

    apply: str = _choice("received", "billed", "due")
    late_fee: LateFee | None = _optional(clauses.read_late_fee)
    paid_through: date | None = _optional(values.day)
    paid: tuple[Paid, ...] = _events("paid")

    late_rule: str = _choice("oldest", "current")
    charges: tuple[Charge, ...] = _events("charges")
    premium_free: Decimal = _term(values.percent, Decimal(0))

    renewals: tuple[Renewal, ...] = _events("renewals")
    payment_changes: tuple[PaymentChange, ...] = _events("payment_changes")
    principal_due: tuple[PrincipalDue, ...] = _events("principal_due")
    rate_adds: tuple[RateAdd, ...] = _events("rate_adds")
    opening_interest: Decimal | None = _optional(values.amount_or_zero)

    @property
    def per_year(self) -> int:
        return FREQUENCIES[self.frequency].per_year

    @property
    def payment_count(self) -> int:
        """The number of payments in the term, before any renewal."""
        return lengths.payments("term", self.term, self.term_unit, self.frequency)

    @property
    def span(self) -> int:
        """The number of payments that the payment is sized over."""
        if self.amortization is None:
            return self.payment_count - self.interest_only
        return lengths.payments("amortization", self.amortization, self.term_unit, self.frequency)

    @property
    def series(self) -> Series:
        anchor = self.first_payment or self.start
        return Series(anchor, FREQUENCIES[self.frequency], self.month_end)

    def step(self, number: int) -> int:
        """Where a payment stands in `series`."""
        return number - 1 if self.first_payment else number

    def due_date(self, number: int) -> date:
        """A payment's regular date, before `maturity` and `roll`."""
        return self.series.at(self.step(number))

    @property
    def first_maturity(self) -> date:
        """The maturity before any renewal."""
        return self.maturity or self.due_date(self.payment_count)

    @property
    def last_due_date(self) -> date:
        """The last payment's date, after any renewals and before `roll`."""
        return self.renewals[-1].maturity if self.renewals else self.first_maturity

    def maturity_on(self, day: date) -> date:
        """The maturity in force at the end of a day."""
        made = [renewal for renewal in self.renewals if renewal.date <= day]
        return made[-1].maturity if made else self.first_maturity

    @property
    def is_interest_only(self) -> bool:
        """Whether the note asks for no principal before its maturity."""
        if self.payment_method == "interest_only":
            return True
        # One installment that repays it all is a balloon, which a renewal puts off.
        is_balloon = bool(self.renewals) and self.span == 1
        return is_balloon or self.payment_count in (1, self.interest_only)

    @property
    def is_credit_line(self) -> bool:
        """Whether the loan stays open to maturity, even at a balance of zero."""
        revolves = bool(self.commitment) and self.payment_method == "interest_only"
        return revolves or bool(self.unused_fee)

    @property
    def began_earlier(self) -> bool:
        """Whether `principal` is a statement's balance, and no money borrowed on `start`."""
        return self.opening_interest is not None

    @property
    def fixed_from(self) -> date:
        """The day on which a rate change ends a floating rate; `date.max` if none does."""
        floats = max(self.first_reset or self.start, self.start)
        return next((c.date for c in self.rate_changes if c.date >= floats), date.max)

    @property
    def last_days(self) -> tuple[date, date]:
        """The day when interest stops, and the last day that the final payment can be called by."""
        due = self.last_due_date
        paid = due if self.roll == "none" else business_days.rolled(due, self.roll)
        return (paid if self.roll_interest else due), max(due, paid)

    @property
    def in_advance(self) -> bool:
        """Whether each payment comes at the start of its period, as in a lease."""
        return self.first_payment == self.start

    @property
    def floats_from_start(self) -> bool:
        return bool(self.index) and (self.first_reset or self.start) <= self.start

    @property
    def history(self) -> History | None:
        """The published values of the index."""
        if self.index in (None, "custom"):
            return None
        return self.index_history or (PRIME if self.index == "prime" else None)

    @property
    def index_known_through(self) -> date | None:
        """Where the index's history ends. After it the rate rests on a forecast or assumption."""
        return self.index_through or (self.index_rates[-1].date if self.index_rates else None)

    @property
    def as_paid_through(self) -> date | None:
        """The day to which the payments made replace the plan; None without a history."""
        return self.paid_through or (self.paid[-1].date if self.paid else None)

    @property
    @exact
    def advances(self) -> Decimal:
        """All that is lent: the principal and the draws."""
        return sum([draw.amount for draw in self.draws], self.principal)

    @property
    def face_amount(self) -> Decimal:
        """The size of the loan as a term sheet gives it, which points are charged on."""
        return self.commitment or (self.advances if self.draws else self.principal)

    @property
    def closing_costs(self) -> Decimal:
        """Fees and points, in money."""
        return _with_points(self) if self.points else self.fees


@exact
def _with_points(terms: Terms) -> Decimal:
    return terms.fees + cents(terms.face_amount * terms.points / 100)


READERS: dict[str, Reader] = {f.name: f.metadata["read"] for f in fields(Terms)}
DEFAULTS: dict[str, Any] = {f.name: f.default for f in fields(Terms) if f.default is not MISSING}
CHOICES: dict[str, tuple[str, ...]] = {
    f.name: f.metadata["options"] for f in fields(Terms) if "options" in f.metadata
}
# The terms that mean something only with an `index`.
FLOATING = tuple(READERS)[list(READERS).index("margin") : list(READERS).index("index_history")]
# What holds a loan at its `rate` throughout.
FIXED_RATE = {
    n: DEFAULTS[n] for n in ("rate_changes", "rate_adds", "index", "index_history", *FLOATING)
}
