"""What a reader should know before going by a comparison's verdict."""

from collections.abc import Sequence
from typing import NamedTuple

from calculator.loan import links, prepaying, summary
from calculator.text import formatting
from engine import Loan, Verdict
from engine.basics import words
from engine.basics.money import ZERO
from engine.conventions.frequency import add_months

_MONTHS_APART = 6


class FarApart(NamedTuple):
    """Offers that start so far apart that one may be a loan in force. `query` opens Refinance."""

    says: str
    query: str


def far_apart(verdict: Verdict, names: Sequence[str]) -> FarApart | None:
    schedules = [offer.schedule for offer in verdict.offers]
    first, *_, last = sorted(range(len(names)), key=lambda place: schedules[place].loan.start)
    old, new = schedules[first].loan, schedules[last].loan
    if new.start <= add_months(old.start, _MONTHS_APART):
        return None
    fields = links.loan_fields(old)
    if new.start < schedules[first].rows[-1].date:
        terms = links.encode(pair for pair in links.loan_fields(new) if pair[0] != "start")
        fields += [("on", new.start.isoformat()), ("new", terms)]
    says = (
        f"{names[first]} starts on {words.day(old.start)} and {names[last]} on "
        f"{words.day(new.start)}, over six months apart. If you already have {names[first]}, "
        "the question is whether to refinance it."
    )
    return FarApart(says, links.encode(fields))


def cautions(verdict: Verdict, names: Sequence[str]) -> list[str]:
    """What the figures assume or include, and rates that look mistyped."""
    loans = [offer.schedule.loan for offer in verdict.offers]
    found = [
        _mixed_currencies(loans),
        _assumed_rates(verdict, names),
        _payments_made(loans, names),
        _premiums_on_extras(verdict, names),
    ]
    for name, loan in zip(names, loans, strict=True):
        if hint := summary.rate_hint(loan):
            found.append(f"{name}: {hint}")
    return [caution for caution in found if caution]


def _mixed_currencies(loans: Sequence[Loan]) -> str:
    if len({loan.currency for loan in loans}) == 1:
        return ""
    return "The offers are in different currencies, and nothing has been converted."


def _assumed_rates(verdict: Verdict, names: Sequence[str]) -> str:
    floating, known_through = [], []
    for name, offer in zip(names, verdict.offers, strict=True):
        known = summary.assumed_after(offer.schedule)
        if known and known < offer.day:
            floating.append(name)
            known_through.append(known)
    if not floating:
        return ""
    return (
        f"The cost of {' and '.join(floating)} is an estimate, because "
        f"floating rates after {words.day(min(known_through))} are assumed."
    )


def _payments_made(loans: Sequence[Loan], names: Sequence[str]) -> str:
    paid = [name for name, loan in zip(names, loans, strict=True) if loan.as_paid_through]
    if not paid:
        return ""
    return f"The cost of {' and '.join(paid)} follows the payments made, with any late charges."


def _premiums_on_extras(verdict: Verdict, names: Sequence[str]) -> str:
    said = []
    for name, offer in zip(names, verdict.offers, strict=True):
        schedule = offer.schedule
        rows = (row for row in schedule.rows if row.extra and row.date <= offer.day)
        if schedule.total_premium and (premium := sum([row.premium for row in rows], ZERO)):
            amount = formatting.money(premium, schedule.loan.currency)
            said.append(f"The cost of {name} includes {amount} of premiums on its extra payments.")
    return " ".join([*said, prepaying.REQUIRED_PRINCIPAL]) if said else ""
