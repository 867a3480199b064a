"""The explanation of a quoted payment, in words."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from calculator.check.report import Report, listed, more_or_less, periods, term
from calculator.loan import labels
from calculator.text import formatting
from engine import Loan, LoanError, Schedule, amortize, cents
from engine.basics import words
from engine.check import Explanation, spans
from engine.check.explanation import Fit
from engine.terms.loan import DEFAULTS

# A gap is small up to this share of the payment: 1.00 in 1,000, about 0.01 points of a long rate.
_SMALL = Decimal("0.001")
_COMPOUNDED = {
    "semiannual": "half-yearly (as in Canada)",
    "annual": "yearly",
    "monthly": "monthly",
}
_RULES = {
    "odd_days": "the first period’s odd days are paid at closing",
    "month_end": "payments fall on the last day of each month",
    "compounding": "the rate is compounded that way",
    "first_payment": "each payment is made in advance, the first on the start date",
    "residual": "the payment was sized to leave the balloon",
}


def manner(loan: Loan) -> str:
    """a level payment on 365/360 over 180 months"""
    basis = labels.DAY_COUNT[loan.day_count]
    if loan.compounding != "none":
        basis += f", compounded {_COMPOUNDED[loan.compounding]},"
    if loan.payment_count == 1 and not loan.renewals:
        return f"the principal and all its interest, on {basis.rstrip(',')}"
    if loan.payment and loan.rounding == "cents":
        fixed = loan.payment_method == "fixed_principal"
        kind = "amount of principal" if fixed else "payment"
        return f"a set {kind}, with interest on {basis.rstrip(',')}"
    if loan.payment_method == "interest_only":
        return f"interest alone, on {basis.rstrip(',')}"
    how = "" if loan.payment_rounding == "nearest" else f", rounded {loan.payment_rounding}"
    method = labels.METHOD_PHRASE[loan.payment_method]
    return f"{method} on {basis} over {periods(loan, loan.span)}{how}"


def report(found: Explanation, balloon: Decimal | None, known: Collection[str]) -> Report:
    fit, dated = found.nearest or found.fits[0], "start" in known
    if found.between:
        said, remarks = _depends_on_start(fit, *found.between)
    elif found.nearest:
        said, remarks = _unexplained(found, fit, dated)
    else:
        said, remarks = _explained(found, None if found.untested else balloon, dated)
    remarks = [*_reading(found, fit, known), *remarks]
    cautions = tuple(_cautions(found, fit.loan, known))
    return Report(found.verdict, said, fit.loan, cautions, tuple(remarks))


def _cautions(found: Explanation, loan: Loan, known: Collection[str]) -> Iterator[str]:
    if not spans.is_usual(loan):
        yield (
            f"{periods(loan, loan.span).capitalize()} is an unusual amortization, so the fit may "
            "be a coincidence. Look for it in the note."
        )
    for name, rule in _RULES.items():
        if name not in known and getattr(loan, name) != DEFAULTS[name]:
            yield f"It fits only if {rule}."
    if found.untested:
        yield "The balloon was not tested, because it depends on the start date. Type that too."


def _reading(found: Explanation, fit: Fit, known: Collection[str]) -> Iterator[str]:
    """How the typed figures were taken."""
    loan = fit.loan
    if found.escrow:
        yield (
            f"Your payment is assumed to include the escrow of {words.amount(found.escrow)}, which "
            f"leaves {words.amount(found.payment)} of principal and interest."
        )
    if fit.number and "start" in known:
        day = next(row.date for row in fit.schedule.rows if row.number == fit.number)
        renewed = [renewal.date for renewal in loan.renewals if renewal.date < day]
        after = f", after the renewal on {words.day(renewed[-1])}" if renewed else ""
        yield (
            f"{'The nearest' if fit.gap else 'It'} is the payment due on {words.day(day)}{after}. "
            f"The first regular payment is {words.amount(fit.schedule.payment)}."
        )
    if loan.floats_from_start:
        yield f"The index gives an opening rate of {formatting.percent(loan.rate)}."
    if "paid" in known or "paid_through" in known:
        yield "The payments made were left out, since they do not change what the note asks."
    if "start" not in known:
        yield f"You gave no start date, so the loan is shown from {words.day(loan.start)}."


def _explained(found: Explanation, balloon: Decimal | None, dated: bool) -> tuple[str, list[str]]:
    loan, last, remarks = found.fits[0].loan, found.fits[0].schedule.rows[-1], []
    due = f"{words.amount(last.payment)} on {words.day(last.date)}"
    if loan.payment and loan.rounding == "cents":
        remarks.append("No common formula gives both figures, so your payment is used as typed.")
    if balloon:
        part = "" if balloon == cents(last.payment) else "the main part of "
        remarks.append(f"The balloon matches too: it is {part}the last payment, {due}.")
    if len(found.fits) > 1:
        return _several_fit(found.fits), [*remarks, _how_to_tell_apart(found, balloon, dated)]
    if dated and not balloon:
        remarks.append(f"The last payment would be {due}.")
    number = found.fits[0].number
    if number and (loan.renewals or loan.payment_changes or loan.principal_due or loan.rate_adds):
        return f"Your terms give this payment, on a loan that began with {manner(loan)}.", remarks
    if (number or loan.payment_count) <= loan.interest_only:
        return f"This payment is interest only, on {labels.DAY_COUNT[loan.day_count]}.", remarks
    return f"This payment is {manner(loan)}.", remarks


def _several_fit(fits: tuple[Fit, ...]) -> str:
    loan = fits[0].loan
    if loan.payment_count == 1 and not loan.renewals:
        counts = listed([labels.DAY_COUNT[fit.loan.day_count] for fit in fits])
        return f"This payment is the principal and all its interest. {counts} each give it."
    sizings = {(fit.loan.payment_method, fit.loan.span) for fit in fits}
    if len(sizings) > 1 or loan.payment or loan.payment_method == "interest_only":
        return f"{len(fits)} combinations give this payment."
    return (
        f"This payment is {labels.METHOD_PHRASE[loan.payment_method]} over "
        f"{periods(loan, loan.span)}. It does not show the day count."
    )


def _how_to_tell_apart(found: Explanation, balloon: Decimal | None, dated: bool) -> str:
    if found.telling_row is None:
        return "They all give the same schedule, so it does not matter which one the lender used."
    if not dated:
        return "To tell them apart, type the start date and the last payment, or add the schedule."
    day = words.day(found.fits[0].schedule.rows[found.telling_row].date)
    also = "" if balloon else ", or for the last payment"
    return f"To tell them apart, ask the lender for the interest in the payment of {day}{also}."


def _depends_on_start(fit: Fit, low: Decimal, high: Decimal) -> tuple[str, list[str]]:
    return f"This payment may be {manner(fit.loan)}.", [
        f"That payment is between {words.amount(low)} and {words.amount(high)}, depending on the "
        "start date. Type the start date to test it to the cent."
    ]


def is_small(found: Explanation) -> bool:
    """Whether all that is wrong is a payment that misses by very little."""
    fit = found.nearest
    if not fit or found.between or fit.balloon_gap:
        return False
    return 0 < abs(fit.gap) <= found.payment * _SMALL


def _unexplained(found: Explanation, nearest: Fit, dated: bool) -> tuple[str, list[str]]:
    loan, remarks = nearest.loan, []
    if found.conflicts:
        headline = f"This payment is {manner(loan)}, which is not what you said the note states."
        said = listed([_convention(loan, name) for name in found.conflicts])
        remarks.append(f"The payment comes out to the cent only with {said}.")
    elif nearest.gap and nearest.number:
        ours = words.amount(found.payment - nearest.gap)
        headline = (
            f"This payment is {more_or_less(nearest.gap)} than the {ours} that your terms give."
        )
    elif nearest.gap:
        headline = "No common method gives this payment."
        if is_small(found):
            headline = (
                f"This payment is {more_or_less(nearest.gap)} than {manner(loan)}, which is too "
                "little to matter much."
            )
        remarks += _gap(found, nearest, dated)
    else:
        headline = f"The payment is {manner(loan)}, but the balloon does not follow from it."
    if nearest.balloon_gap:
        remarks.append(
            f"The last payment would be {words.amount(nearest.schedule.final_payment)}. "
            f"The balloon that you gave is {more_or_less(nearest.balloon_gap)}."
        )
    return headline, remarks


def _convention(loan: Loan, name: str) -> str:
    if name != "compounding":
        return term(loan, name)
    how = _COMPOUNDED.get(loan.compounding)
    return f"the rate compounded {how}" if how else "no compounding"


def _gap(found: Explanation, nearest: Fit, dated: bool) -> Iterator[str]:
    loan = nearest.loan
    yield f"The nearest is {manner(loan)}: {_against(found, nearest.schedule, nearest.gap)}"
    if loan.payment_method in ("standard", "adjusted") and dated:
        level = amortize(replace(loan, payment_method="level"))
        gap = found.payment - cents(level.payment)
        if gap != nearest.gap and abs(gap) <= found.payment * _SMALL:
            yield f"A level payment, which repays it evenly, is {_against(found, level, gap)}"
    if found.implied_rate is not None:
        implied, stated = formatting.rate(found.implied_rate), formatting.percent(loan.rate)
        rates = f"{implied} against the note’s {stated}"
        if not (loan.index or loan.rate_changes or loan.skips or loan.draws):
            count = loan.payment_count - loan.interest_only
            total = more_or_less(nearest.gap * count)
            rates += f", and {words.plural(count, 'payment')} come to {total}"
        yield f"If the lender used another rate instead, that is {rates}."
    if not is_small(found):
        yield (
            f"Check the {'first payment date' if dated else 'start and first payment dates'}, and "
            "whether the payment includes escrow or repays financed fees. A lender may also pick a "
            "round figure: then the balloon or the schedule is what can be checked."
        )


def _against(found: Explanation, usual: Schedule, gap: Decimal) -> str:
    """A usual payment, and what paying the quoted one instead comes to over the loan."""
    said = f"{words.amount(found.payment - gap)}. Yours is {more_or_less(gap)}"
    if not (paid := _paying(usual.loan, found.payment)):
        return f"{said}."
    interest = cents(paid.total_interest - usual.total_interest)
    cost = f"{'costs' if interest >= 0 else 'saves'} {words.amount(abs(interest))} in interest"
    if sooner := len(usual.payments) - len(paid.payments):
        end = f"ends the loan {words.plural(sooner, 'payment')} sooner"
    else:
        end = f"makes the last payment {words.amount(paid.final_payment)}"
        end += f" instead of {words.amount(usual.final_payment)}"
    return f"{said}. Over the loan, that {cost} and {end}."


def _paying(loan: Loan, payment: Decimal) -> Schedule | None:
    if loan.payment_method not in ("fixed_principal", "interest_only"):
        with suppress(LoanError):
            return amortize(replace(loan, payment=payment, payment_rounding="nearest"))
    return None


def as_quoted(found: Explanation) -> Schedule | None:
    """The nearest loan with the quoted payment in place of its own, where it has a level one."""
    fit = found.nearest
    return _paying(fit.loan, found.payment) if fit and fit.gap and not fit.number else None
