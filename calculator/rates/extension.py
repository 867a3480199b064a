"""Adds published rates before and after a history, and never inside it.

A link carries the day through which its history was complete, and its answer must not change.
"""

from bisect import bisect_right
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from calculator.rates import closures
from calculator.rates.published import Published, check_step
from engine.basics import words
from engine.conventions.indexes import INDEXES, History

# The market was shut for two days in September 2001. A longer run of blanks is a gap.
_MOST_BLANKS = 2
# With more differences than this, and than one day in ten, it is some other series.
_FEW = 3

Rates = dict[date, Decimal]


@dataclass
class Report:
    """Sentences on what was done, and on what needs attention."""

    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def add(self, other: "Report", label: str = "") -> None:
        lead = f"{label}: " if label else ""
        self.notes += [lead + note for note in other.notes]
        self.problems += [lead + problem for problem in other.problems]


def extended(index: str, held: History | None, new: Published) -> tuple[History, Report]:
    """The history is `held` itself if nothing is added. Raises ValueError for a refusal."""
    daily, report = INDEXES[index].daily, Report()
    if held is None:
        _check_unbroken(new.rates, new.blank)
        history = History.of(new.rates)
        report.notes.append(f"Added {_span(new.rates)}.")
        return history, report
    _report_differences(_compare(held, new, daily), report)
    first, through = held.dates[0], held.through
    earlier = {day: rate for day, rate in new.rates.items() if day < first}
    later = {day: rate for day, rate in new.rates.items() if day > through}
    rates = dict(zip(held.dates, held.rates, strict=True))
    joined = (earlier | {first: held.rates[0]}, {through: held.rates[-1]} | later)
    added, refusals = False, []
    for part, run in zip((earlier, later), joined, strict=True):
        if not part:
            continue
        try:
            _check_unbroken(run, new.blank)
        except ValueError as error:
            refusals.append((part, str(error)))
            continue
        changes = _changes(run)
        rates |= part if daily else {day: changes[day] for day in part if day in changes}
        added, through = True, max(through, *part)
        report.notes.append(f"Added {_span(part)}.")
    if refusals and not added:
        raise ValueError(" ".join([*(why for _, why in refusals), *report.problems]))
    report.problems += [f"Left out {_span(part)}. {why}" for part, why in refusals]
    if not added:
        report.notes.insert(0, f"Nothing new. The history ends on {words.day(through)}.")
    return History.of(rates, through) if added else held, report


def _span(rates: Rates) -> str:
    first, last = words.day(min(rates)), words.day(max(rates))
    days = words.plural(len(rates), "day")
    return f"{days}, from {first} through {last}" if len(rates) > 1 else f"{days}, {first}"


def _changes(rates: Rates) -> Rates:
    pairs = pairwise([None, *rates.values()])
    return {day: rates[day] for day, (a, b) in zip(rates, pairs, strict=True) if a != b}


def _check_unbroken(rates: Rates, blank: frozenset[date]) -> None:
    for before, after in pairwise(rates):
        lacking = list(closures.open_days(before, after))
        if len(lacking) > _MOST_BLANKS or not blank.issuperset(lacking):
            days = " to ".join(map(words.day, sorted({lacking[0], lacking[-1]})))
            raise ValueError(
                f"It would leave a gap, with no rate for {days}. Use a file that has every "
                f"business day from {words.day(before)} to {words.day(after)}."
            )
        check_step(rates[before], after, rates[after])


class _Comparison(NamedTuple):
    """Of the `days` inside the history: how some differ, and changes that are dated a day apart."""

    days: int
    differing: dict[date, str]
    shifted: list[date]


def _compare(held: History, new: Published, daily: bool) -> _Comparison:
    def in_force(day: date) -> Decimal:
        return held.rates[max(bisect_right(held.dates, day) - 1, 0)]

    listed, days = set(held.dates), list(new.rates)
    inside = [(at, day) for at, day in enumerate(days) if held.dates[0] <= day <= held.through]
    differing, shifted = {}, []
    for at, day in inside:
        rate, beside = new.rates[day], days[max(at - 1, 0) : at + 2]
        if daily and day not in listed:
            differing[day] = f"{rate}% where none is held"
        elif rate == in_force(day):
            continue
        elif not daily and rate in map(in_force, beside):
            shifted.append(day)
        else:
            differing[day] = f"{rate}% where {in_force(day)}% is held"
    if daily:
        differing |= {day: f"none where {in_force(day)}% is held" for day in new.blank & listed}
    return _Comparison(len(inside), differing, shifted)


def _report_differences(found: _Comparison, report: Report) -> None:
    """Raises ValueError if there are so many that it must be another series."""
    differing, shifted = found.differing, list(map(words.day, found.shifted))
    if shifted:
        report.notes.append(
            f"It dates {words.plural(len(shifted), 'change')} a day apart from the history "
            f"({_some(shifted)}). The dates held were kept."
        )
    if not differing:
        return
    examples = _some([f"{words.day(day)}: {what}" for day, what in sorted(differing.items())])
    said = f"It differs from the history on {words.plural(len(differing), 'day')} ({examples})."
    if len(differing) > max(_FEW, found.days / 10):
        raise ValueError(f"{said} That is too many for the same series.")
    report.problems.append(f"{said} The values held were kept, because links rest on them.")


def _some(items: list[str]) -> str:
    return "; ".join(items[:5]) + (f"; and {len(items) - 5:,} more" if len(items) > 5 else "")
