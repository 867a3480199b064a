"""The histories that this server holds, and what a page says of them."""

from bisect import bisect_right
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from calculator.rates import stored
from calculator.rates.sources import SOURCES
from engine.basics import words
from engine.conventions.indexes import INDEXES, History, thirty_day_average
from engine.conventions.prime import PRIME

COMMANDS = "“bankersyear rates update” or “bankersyear rates import FILE”"


class Description(NamedTuple):
    """`notice` must be shown wherever the rates are. `warning` is blank unless it is `old`."""

    label: str
    source: str
    notice: str
    first: date | None = None
    through: date | None = None
    latest: Decimal | None = None
    old: bool = False
    warning: str = ""

    @property
    def latest_shown(self) -> str:
        """7.00%, or 5.3465% for an average."""
        if self.latest is None:
            return ""
        return f"{self.latest:.2f}%" if self.latest == round(self.latest, 2) else f"{self.latest}%"


def history(index: str) -> History | None:
    """None if nothing is held. It is the same object for as long as nothing is added."""
    if index not in SOURCES:
        return None
    if index == "sofr_30":
        sofr = stored.read("sofr")
        return _average(sofr) if sofr else None
    return with_built_in(index, stored.read(index))


def with_built_in(index: str, kept: History | None) -> History | None:
    """Prime goes on with the built-in values, where a later release knows more than is stored."""
    if index != "prime" or (kept and kept.through >= PRIME.through):
        return kept
    return _continued(kept) if kept else PRIME


@lru_cache(maxsize=1)
def _continued(kept: History) -> History:
    rates = dict(zip(kept.dates, kept.rates, strict=True))
    after = kept.through + timedelta(1)
    start = bisect_right(PRIME.dates, after)
    if PRIME.rates[start - 1] != kept.rates[-1]:
        rates[after] = PRIME.rates[start - 1]
    rates.update(zip(PRIME.dates[start:], PRIME.rates[start:], strict=True))
    return History.of(rates, PRIME.through)


@lru_cache(maxsize=1)
def _average(sofr: History) -> History | None:
    try:
        return thirty_day_average(sofr)
    except ValueError:
        return None


def can_load(index: str, since: date = date.max) -> bool:
    """Whether an update brings the history of an index as far back as `since`."""
    return index in SOURCES and since >= SOURCES[index].since


def missing(index: str, since: date = date.max) -> str:
    """How to get a history that is not held, or that stops short of a loan's needs `since`."""
    own = "type the index’s values, or paste or upload a file of them"
    if not can_load(index, since):
        return f"No update goes back that far, so {own}."
    name = INDEXES["sofr" if index == "sofr_30" else index].label
    return (
        f"To load the {name} history, whoever runs this server can use {COMMANDS}. "
        "Or give the loan your own index values."
    )


def is_not_downloaded(index: str) -> bool:
    return index in SOURCES and history(index) is None


def missing_on_a_page(index: str, lack: str) -> str:
    """The same for a page, which has buttons in place of commands. `lack` is the engine's words."""
    if not is_not_downloaded(index):
        return lack
    name = INDEXES["sofr" if index == "sofr_30" else index].label
    return f"{name} rates haven’t been downloaded yet."


def is_old(index: str, through: date, today: date) -> bool:
    return (today - through).days > SOURCES[index].fresh_days


def describe(index: str, today: date | None = None) -> Description:
    label, source = INDEXES[index].label, SOURCES.get(index)
    if source is None:
        return Description(label, "Your own values", "")
    about = Description(label, source.credit, source.notice)
    if (found := history(index)) is None:
        return about
    about = about._replace(first=found.dates[0], through=found.through, latest=found.rates[-1])
    today = today or date.today()
    if not is_old(index, found.through, today):
        return about
    age = (today - found.through).days
    warning = (
        f"The {label} history ends on {words.day(found.through)}, {words.plural(age, 'day')} "
        "ago, and the rate may have moved since."
    )
    return about._replace(old=True, warning=warning)
