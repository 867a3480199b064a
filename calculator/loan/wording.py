"""A loan's terms, said back in words."""

from datetime import date
from decimal import Decimal

from calculator.loan import in_force, labels
from calculator.loan.form import catalog
from calculator.loan.form.catalog import kinds, records
from calculator.text import formatting
from engine import Extra, Loan, RateChange
from engine.basics import words
from engine.basics.money import exact
from engine.conventions.indexes import INDEXES

# The other methods differ only in the size of the payment, which stands beside the sentence.
_METHODS = {"fixed_principal": ", fixed principal", "interest_only": ", interest only"}


def length(loan: Loan, value: Decimal) -> str:
    return records.length(value, loan)


def term(loan: Loan) -> str:
    """10 years or, for one payment on a given date, 90 days."""
    if loan.payment_count == 1 and loan.maturity:
        return words.plural((loan.maturity - loan.start).days, "day")
    return length(loan, loan.term)


def rate(loan: Loan) -> str:
    """6%, Prime + 1.5%, or 6% and then Prime + 1.5%."""
    if not loan.index:
        return formatting.percent(loan.rate)
    opening = "" if loan.floats_from_start else f"{formatting.percent(loan.rate)} and then "
    return opening + _formula(loan.index, loan.margin)


def _formula(index: str, margin: Decimal) -> str:
    added = f" {'+' if margin > 0 else '−'} {formatting.percent(abs(margin))}"
    return f"{INDEXES[index].label}{added if margin else ''}"


@exact
def rate_on(loan: Loan, day: date) -> str:
    """The rate in force on a day: 7.1%, Prime + 1.25%, or 6% plus 4 points."""
    day = max(day, loan.start)
    points = loan.points_on(day)
    if loan.index and in_force.floats(loan, day):
        said = _formula(loan.index, in_force.margin(loan, day))
        points -= in_force.lasting_points(loan, day)
    else:
        said = formatting.percent(loan.note_rate_on(day))
    if points:
        said += f" {'plus' if points > 0 else 'less'} {words.plural(abs(points), 'point')}"
    if loan.index and day < (loan.first_reset or date.min) < loan.fixed_from:
        said += f" and then {_formula(loan.index, loan.margin)}"
    return said


def _amount(loan: Loan) -> str:
    if loan.commitment:
        return f"Up to {formatting.round_money(loan.commitment, loan.currency)}"
    amount = formatting.round_money(loan.advances, loan.currency)
    advances = len(loan.draws) + bool(loan.principal)
    return f"{amount} in {words.plural(advances, 'advance')}" if loan.draws else amount


def sentence(loan: Loan, on: date | None = None) -> str:
    """The loan in a sentence, so that a misreading shows.

    A loan that was renewed or changed is given by its terms `on` a day, or else by its first ones.
    """
    day = max(on or loan.start, loan.start)
    is_changed, new_rate = in_force.has_changes(loan), ""
    if not is_changed:
        # A rate that the note itself changes leaves the note's terms worth stating.
        if changed := _rate_changed(loan, day):
            new_rate = f" Since {words.day(changed[-1])} it is at {rate_on(loan, day)}."
        day = loan.start
    start, maturity = words.day(loan.start), words.day(loan.maturity_on(day))
    at = rate_on(loan, day) if is_changed else rate(loan)
    if loan.floor is not None and day < loan.fixed_from:
        at += f" (floor {formatting.percent(loan.floor)})"
    origin = f"{_amount(loan)} from {start}"
    if loan.began_earlier:
        origin = f"A balance of {formatting.round_money(loan.principal, loan.currency)} on {start}"
    if change := _latest_change(loan, day):
        terms = f"{origin}, {change}: now at {at}, maturing {maturity}"
    elif loan.began_earlier:
        terms = f"{origin}, at {at}, maturing {maturity}"
    else:
        terms = f"{_amount(loan)} at {at} for {term(loan)} from {start}"
    return f"{terms}, {_how_paid(loan, day)}.{new_rate}{_next_renewal(loan, day)}"


def _rate_changed(loan: Loan, day: date) -> list[date]:
    return [each.date for each in loan.rate_changes if loan.start < each.date <= day]


def _latest_change(loan: Loan, day: date) -> str:
    """When the maturity or the rate last changed. Blank if the first terms still hold."""
    changed = [renewal.date for renewal in loan.renewals if renewal.date <= day]
    changed += _rate_changed(loan, day)
    if loan.points_on(day):
        changed += [since for since, _ in loan.added_points if loan.start < since <= day]
    if not changed:
        return ""
    renewed = any(renewal.date == max(changed) for renewal in in_force.extensions(loan))
    return f"{'renewed' if renewed else 'changed'} on {words.day(max(changed))}"


def _how_paid(loan: Loan, day: date) -> str:
    amortizes = any(renewal.months for renewal in loan.renewals if renewal.date <= day)
    day_count = labels.DAY_COUNT[loan.day_count]
    if loan.payment_count == 1 and loan.maturity and not amortizes:
        return f"paid at maturity on {day_count}"
    method = _METHODS.get(loan.payment_method, "")
    if amortizes and loan.payment_method == "interest_only":
        method = ""
    return f"paid {labels.CHOICES['frequency'][loan.frequency].lower()} on {day_count}{method}"


def _next_renewal(loan: Loan, day: date) -> str:
    coming = next((each for each in in_force.extensions(loan) if each.date > day), None)
    if not coming:
        return ""
    return f" A renewal on {words.day(coming.date)} runs to {words.day(coming.maturity)}."


def main_terms(loan: Loan) -> dict[str, str]:
    """Label and value of the terms that every loan has."""
    return {
        "Amount": formatting.money(loan.principal, loan.currency),
        "Rate": rate(loan),
        "Term": term(loan),
        "Start date": words.day(loan.start),
        "Payments": labels.CHOICES["frequency"][loan.frequency],
        "Day count": labels.DAY_COUNT[loan.day_count],
        "Payment method": labels.CHOICES["payment_method"][loan.payment_method],
    }


def other_terms(loan: Loan) -> dict[str, str]:
    """Label and value of each further term that is set. Long lists of events are cut short."""
    members = [catalog.TERMS["floor"], *catalog.OTHERS]
    return {member.title: said for member in members if (said := member.in_words(loan))}


def events(loan: Loan) -> dict[str, list[str]]:
    """Every event in words, under the label that `other_terms` gives its kind."""
    return {
        kind.title: [kind.say(event, loan.currency) for event in getattr(loan, attribute)]
        for attribute, kind in catalog.KINDS.items()
    }


def rate_change(change: RateChange) -> str:
    return kinds.RATE_CHANGE.say(change, "")


def extra(extra: Extra, currency: str) -> str:
    return kinds.EXTRA.say(extra, currency)
