"""Which conventions give the payment that a note quotes."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import product
from typing import Any

from engine.amortization.periods import regular_start, term_periods
from engine.amortization.schedule import Schedule
from engine.amortization.walk import amortize
from engine.analysis.revision import in_payments, on_day_count, plainest
from engine.analysis.solver import implied_rate
from engine.basics import values
from engine.basics.errors import LoanError
from engine.basics.money import ZERO, cents, exact
from engine.check import notes, spans
from engine.check.explanation import Explanation, Fit
from engine.conventions.daycount import USUAL_DAY_COUNTS
from engine.conventions.frequency import FREQUENCIES, Series
from engine.terms.loan import Loan

ASSUMED_START = date(2023, 1, 1)
_DATED = (
    "maturity",
    "rate_changes",
    "extras",
    "draws",
    "skips",
    "index",
    "rate_adds",
    *notes.AMENDMENTS,
)
_USUAL_YEARS = (7, 10, 12, 15, 20, 25, 30)
_CONVENTIONS = ("day_count", "compounding", "payment_method", "payment_rounding")


@exact
def explain_payment(payment: object, balloon: object = None, **known: Any) -> Explanation:
    """Find the day counts, methods, roundings and spans that give a quoted payment.

    `known` holds `Loan`'s fields: the amount, rate and term, and any others that the note states.
    `balloon` is the last payment, or the balance that is left for it. The payment may include the
    `escrow`. Payments made are left out, since they do not change what the note asks.
    """
    quoted = values.argument("payment", values.amount, payment)
    last = values.argument("balloon", values.optional(values.amount), balloon)
    known = notes.read_known(known) | {"paid": (), "paid_through": None, "charges": ()}
    loan, readings = _stated(known), []
    for escrow in [ZERO, loan.escrow] if 0 < loan.escrow < quoted else [ZERO]:
        found = _Search(loan, known, quoted - escrow, last).run()
        readings.append(replace(found, escrow=escrow, untested=bool(last) and "start" not in known))
    return min(readings, key=_unlikeliness)


def _stated(known: notes.Known) -> Loan:
    """The loan that the note describes, counted in payments."""
    terms: dict[str, Any] = {"principal": None, "term": None, "start": ASSUMED_START}
    if "start" not in known:
        if any(known.get(name) for name in _DATED):
            raise LoanError("start", "Type the start date. Your other terms depend on it.")
        if first := known.get("first_payment"):
            frequency = FREQUENCIES[known.get("frequency", "monthly")]
            terms["start"] = Series(first, frequency, known.get("month_end", False)).at(-1)
    if known.get("compounding", "none") != "none":
        terms["day_count"] = "30/360"
    loan = Loan(**{**terms, **known})
    return replace(loan, **in_payments(dict(known), loan.per_year))


def _unlikeliness(found: Explanation) -> tuple[object, ...]:
    """Orders the readings with and without escrow: the nearer, then the more usual and exact."""
    fit = found.nearest or found.fits[0]
    gap = ZERO if found.between else abs(fit.gap)
    return gap, not spans.is_usual(fit.loan), bool(found.between), bool(found.nearest)


class _Search:
    """Tries the likeliest loans first, so that a coincidence never hides a usual fit."""

    def __init__(self, loan: Loan, known: notes.Known, payment: Decimal, last: Decimal | None):
        self.loan, self.known, self.payment, self.last = loan, known, payment, last
        self.balloon = last if "start" in known else None
        self.dated = "start" in known or "first_payment" in known
        # These give the payment, but not the balloon, or not by the note's conventions.
        self.near_fits: list[Fit] = []

    def run(self) -> Explanation:
        loans = list(self._methods([self.loan.day_count, *USUAL_DAY_COUNTS]))
        return (
            self._by_a_usual_span(loans)
            or self._by_some_start_date(loans)
            or self._by_a_rarer_way(loans)
            or self._against_the_note()
            or self._unexplained(loans)
        )

    def _by_a_usual_span(self, loans: list[Loan]) -> Explanation | None:
        for group in (loans, *self._under_unstated_rules()):
            if fits := self._distinct_fits(self._sized_to_it(group)):
                return Explanation(self.payment, fits)
        return None

    def _by_some_start_date(self, loans: list[Loan]) -> Explanation | None:
        if self.near_fits:
            return None
        undated = [loan for loan in loans if self._needs_start(loan)]
        for gap, loan in self._nearest(undated)[:2]:  # Two, since the day counts' ranges overlap.
            low, high = spans.payment_range(loan)
            if low <= self.payment <= high:
                return Explanation(self.payment, nearest=_fit(loan, gap), between=(low, high))
        return None

    def _by_a_rarer_way(self, loans: list[Loan]) -> Explanation | None:
        """A later payment, an unusual span, or a figure that the lender simply chose."""
        if self.near_fits and not self.balloon:
            return None
        allowed = [loan for loan in loans if not self._conflicts(loan)]
        fits = (
            self._distinct_fits(self._asking_it_some_day(allowed), up_to_quoted_row=True)
            or self._distinct_fits(self._asking_it_some_day(self._longer(allowed)), True)
            or self._distinct_fits(self._sized_to_it(allowed, any_span=True))
            or tuple(self._with_payment_as_written(allowed))
        )
        return Explanation(self.payment, fits) if fits else None

    def _longer(self, loans: list[Loan]) -> Iterator[Loan]:
        """A renewed loan over each usual amortization, where the note's is not known."""
        if self.loan.renewals and "amortization" not in self.known:
            for loan, years in product(loans, _USUAL_YEARS):
                with suppress(LoanError):
                    yield replace(loan, amortization=Decimal(years * loan.per_year))

    def _against_the_note(self) -> Explanation | None:
        if not self.near_fits:
            return None
        fit = min(
            self.near_fits, key=lambda fit: (len(self._conflicts(fit.loan)), abs(fit.balloon_gap))
        )
        return Explanation(self.payment, nearest=fit, conflicts=self._conflicts(fit.loan))

    def _unexplained(self, loans: list[Loan]) -> Explanation:
        gap, loan = self._nearest(loans)[0]
        later = min(self._after_changes(loans), key=lambda fit: abs(fit.gap), default=None)
        if later and abs(later.gap) < abs(gap):
            return Explanation(self.payment, nearest=self._with_balloon(later))
        rate = implied_rate(loan, self.payment)
        nearest = self._with_balloon(_fit(loan, gap))
        return Explanation(self.payment, nearest=nearest, implied_rate=rate)

    def _after_changes(self, loans: list[Loan]) -> Iterator[Fit]:
        """The first payment after each renewal or change of payment, by the likeliest loan."""
        if not (self.loan.renewals or self.loan.payment_changes):
            return
        loan = next((each for each in loans if not self._conflicts(each)), self.loan)
        fit = _fit(loan)
        due, bounds = fit.schedule.periods.due, fit.schedule.periods.bounds
        numbers = {bisect_left(bounds, renewal.date) + 1 for renewal in loan.renewals}
        numbers |= {bisect_left(due, change.date) + 1 for change in loan.payment_changes}
        for row in fit.schedule.payments:
            if row.number in numbers:
                yield fit._replace(gap=self.payment - cents(row.payment), number=row.number)

    def _methods(self, day_counts: Iterable[str], **more: Any) -> Iterator[Loan]:
        """Each method on each day count, where the engine takes such a loan."""
        stated = self.known.get("payment_method")
        for count in dict.fromkeys(day_counts):
            methods = [*spans.level_methods(count), "fixed_principal"]
            if stated == "adjusted" and stated not in methods:
                methods[0] = stated
            if stated == "interest_only" or not self.loan.interest_only:
                methods.append("interest_only")
            for method in methods:
                with suppress(LoanError):
                    yield replace(on_day_count(self.loan, count), payment_method=method, **more)

    def _under_unstated_rules(self) -> Iterator[Iterator[Loan]]:
        """The loans under each rule that a borrower may not think to give."""
        loan, counts = self.loan, [self.known.get("day_count", each) for each in USUAL_DAY_COUNTS]
        rules: dict[str, Any] = {"odd_days": "closing", "month_end": True}
        for name in (name for name in rules if name not in self.known and self.dated):
            with suppress(LoanError):
                if term_periods(replace(loan, **{name: rules[name]})) != term_periods(loan):
                    yield self._methods(counts, **{name: rules[name]})
        if regular_start(loan) != loan.start:
            yield self._methods(["periodic/365", "periodic/360"])
        for compounding in ("none", "semiannual", "annual", "monthly"):
            if compounding != loan.compounding:
                yield self._methods(["30/360"], compounding=compounding)
        if "first_payment" not in self.known:
            yield self._methods(counts, first_payment=loan.start)
        if self.last and "residual" not in self.known:
            yield self._methods(counts, residual=self.last)

    def _needs_start(self, loan: Loan) -> bool:
        by_days = loan.day_count.startswith("actual") and not FREQUENCIES[loan.frequency].days
        return not (self.dated or loan.maturity) and by_days and loan.payment_method == "level"

    def _sized_to_it(self, loans: Iterable[Loan], any_span: bool = False) -> Iterator[Fit]:
        """The loans whose first regular payment it is, over a usual span or, if `any_span`, any."""
        for loan in loans:
            with suppress(LoanError):
                if loan.is_interest_only:
                    yield from self._asking_it_some_day([loan])
                elif not self._needs_start(loan):
                    found = spans.giving(loan, self.payment, "amortization" in self.known, any_span)
                    yield from map(_fit, sorted(found, key=self._conflicts)[:1])

    def _asking_it_some_day(self, loans: Iterable[Loan]) -> Iterator[Fit]:
        """The loans that ask it on some day: after a reset or a draw, or as interest alone."""
        for loan in (loan for loan in loans if not self._needs_start(loan)):
            with suppress(LoanError):
                fit = _fit(loan)
                rows = fit.schedule.payments[:-1]
                if loan.payment_method == "fixed_principal" and "payment_method" not in self.known:
                    rows = rows[: loan.interest_only + 1]  # A later one is near almost any figure.
                if cents(fit.schedule.payment) == self.payment:
                    yield fit
                elif numbers := [r.number for r in rows if cents(r.payment) == self.payment]:
                    yield fit._replace(number=numbers[0])

    def _with_payment_as_written(self, loans: list[Loan]) -> Iterator[Fit]:
        """The payment as it stands, as when a lender picks a round figure. A balloon tests it."""
        stated = self.known.get("payment_method")
        if not self.balloon or stated == "interest_only":
            return
        methods = [stated] if stated else ["standard", "fixed_principal"]
        for loan in loans:
            if loan.payment_method in methods:
                with suppress(LoanError):
                    fit = self._with_balloon(_fit(replace(loan, payment=self.payment)))
                    if not fit.balloon_gap:
                        yield fit

    def _nearest(self, loans: list[Loan]) -> list[tuple[Decimal, Loan]]:
        """Loans by the stated conventions, with their gaps, the smallest first."""
        stated = "payment_method" in self.known  # Fixed principal is near almost any figure.
        options = [
            (self.payment - cents(spans.first_payment(each)), each)
            for loan in loans
            if not self._conflicts(loan) and (stated or loan.payment_method != "fixed_principal")
            for each in spans.around(loan, self.payment, "amortization" in self.known)
        ]
        return sorted(options, key=lambda option: abs(option[0]))

    def _conflicts(self, loan: Loan) -> tuple[str, ...]:
        return tuple(n for n in _CONVENTIONS if self.known.get(n) not in (None, getattr(loan, n)))

    def _distinct_fits(
        self, fits: Iterable[Fit], up_to_quoted_row: bool = False
    ) -> tuple[Fit, ...]:
        """The distinct fits that keep to the note. The others are kept in `near_fits`."""
        distinct: dict[object, Fit] = {}
        for fit in sorted(fits, key=lambda fit: fit.loan.payment_rounding != "nearest"):
            fit = self._with_balloon(fit)
            if fit.balloon_gap or self._conflicts(fit.loan):
                self.near_fits.append(fit)
            else:  # On 30/360 with a regular first period, the level payment is the standard one.
                rows = fit.schedule.payments[: fit.number if up_to_quoted_row else None]
                distinct.setdefault((fit.loan.day_count, rows), fit)
        return tuple(distinct.values())

    def _with_balloon(self, fit: Fit) -> Fit:
        gap = _balloon_gap(fit.schedule, self.balloon)
        if gap and "rounding" not in self.known:
            # A spreadsheet rounds no interest, whether or not it rounds the payment.
            for payment in (fit.loan.payment, fit.loan.payment or spans.first_payment(fit.loan)):
                with suppress(LoanError):
                    schedule = amortize(replace(fit.loan, rounding="none", payment=payment))
                    same = cents(schedule.payment) == cents(fit.schedule.payment)
                    if same and not _balloon_gap(schedule, self.balloon):
                        return fit._replace(schedule=schedule)
        return fit._replace(balloon_gap=gap)


def _fit(loan: Loan, gap: Decimal = ZERO) -> Fit:
    return Fit(amortize(plainest(loan)), gap)


def _balloon_gap(schedule: Schedule, balloon: Decimal | None) -> Decimal:
    """Notes give the whole last payment, its principal, or what is due beyond a regular one."""
    last = schedule.rows[-1]
    parts = (last.payment, last.principal, last.payment - schedule.payment, schedule.loan.residual)
    if balloon is None or balloon in map(cents, parts):
        return ZERO
    return balloon - cents(last.payment)
