"""What a share link gives a visitor: terms and a name, and never a lender or a purpose."""

import re
from datetime import datetime
from typing import NamedTuple

from calculator.models import Kind, Scenario
from calculator.scenarios import facts, inputs

# "Purpose (Lender)", which stays a giveaway after both have been retyped.
_MADE_UP = re.compile(r".+ \((?!copy( \d+)?\)$).+\)")
# A long name loses its end to the limit, and to "(copy)".
_ENOUGH_TO_TELL = 100


class Shared(NamedTuple):
    kind: Kind
    name: str
    query: str
    updated: datetime


def opened_by(token: str) -> Shared:
    """Raises `Scenario.DoesNotExist`."""
    return as_shared(Scenario.objects.get(share_token=token, deleted=None))


def as_shared(scenario: Scenario) -> Shared:
    shared = Shared(Kind(scenario.kind), scenario.name, scenario.inputs, scenario.updated)
    if shared.kind is Kind.COMPARISON:
        return _without_made_up_offer_names(shared, scenario.owner_id)
    if _name_tells_facts(scenario):
        return shared._replace(name=inputs.name_from_terms(shared.kind, shared.query))
    return shared


def _name_tells_facts(loan: Scenario) -> bool:
    if any(_mentions(loan.name, fact) for fact in (loan.lender, loan.purpose) if fact):
        return True
    return bool(facts.of(loan) and _MADE_UP.fullmatch(loan.name))


def _mentions(name: str, fact: str) -> bool:
    name, fact = name.casefold(), fact.casefold()
    if len(fact) > _ENOUGH_TO_TELL:
        return fact[:_ENOUGH_TO_TELL] in name
    return bool(re.search(rf"(?<!\w){re.escape(fact)}(?!\w)", name))


def _without_made_up_offer_names(shared: Shared, owner_id: int) -> Shared:
    """Saved loans that are compared bring their names along."""
    read = inputs.try_read(shared.kind, shared.query)
    if read is None:
        return shared
    names = [offer.name for offer in read.offers]
    loans = Scenario.objects.filter(owner=owner_id, kind=Kind.LOAN, name__in=names)
    private = {loan.name for loan in loans if facts.has_made_up_name(loan)}
    if not private:
        return shared
    offers = [offer._replace(name="") if offer.name in private else offer for offer in read.offers]
    read = read._replace(offers=offers)
    name = read.suggested_name if any(each in shared.name for each in private) else shared.name
    return shared._replace(name=name, query=read.query)
