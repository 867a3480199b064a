"""The calendars of due dates that a lender's rows may follow."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import pairwise, product
from math import log
from statistics import median_low
from typing import Any, NamedTuple

from engine.basics.money import ZERO
from engine.check.lines import Undecided, commonest, usual_days
from engine.check.sums import Entry
from engine.conventions import business_days
from engine.conventions.frequency import FREQUENCIES, Series, is_month_end

# Enough rows to see every month, and a leap year.
_SAMPLE = 50
_LIKELIEST = ("monthly", "annual", "quarterly", "semiannual", "biweekly", "weekly", "semimonthly")

Dated = list[tuple[int, date]]
Numbers = Sequence[int | None]


class Calendar(NamedTuple):
    """Payment `n` is due on `series.at(n - anchored)`. `regular` if every row is on its day."""

    frequency: str
    series: Series
    anchored: int
    roll: str = "none"
    roll_interest: bool = False
    maturity: date | None = None
    regular: bool = True

    def due(self, first: int, stop: int) -> list[date]:
        return self.series.between(first - self.anchored, stop - self.anchored)

    def terms(self, start: date) -> dict[str, Any]:
        """The fields of a loan from `start` that has these due dates, as plainly as they can."""
        due, frequency = self.due(1, 14), self.series.frequency
        terms = {n: getattr(self, n) for n in ("frequency", "roll", "roll_interest", "maturity")}
        for first, month_end in product((None, due[0]), (False, not frequency.days)):
            step = 0 if first else 1
            if Series(first or start, frequency, month_end).between(step, step + 13) == due:
                return terms | {"start": start, "first_payment": first, "month_end": month_end}
        return terms | {"start": start, "first_payment": due[0]}


def installments(entries: Sequence[Entry]) -> list[int | None]:
    """Count the installments from 1. None is an advance or extra principal, and 0 odd days."""
    # A row that only says that a payment was missed has nothing to count.
    own = [e.line.number if e.paid or e.charged or not e.line.memo else None for e in entries]
    printed = list(filter(None, own))
    unnumbered = [entry for entry in entries if entry.charged and not entry.line.number]
    if len(printed) > len(unnumbered) and printed == sorted(printed):
        return [number and number - printed[0] + 1 for number in own]
    earning = [entry for entry in entries if entry.charged] or entries
    usual, days = commonest(e.paid for e in earning), usual_days([e.line for e in entries])
    numbers: list[int | None] = []
    count, owing, before = 0, ZERO, None
    for entry in entries:
        day = entry.line.date
        if not entry.charged and not (entry.paid and (entry.paid == usual or earning is entries)):
            numbers.append(None)
            continue
        waited = max(round((day - before).days / days), 1) if day and before and days else 1
        if not entry.follows:
            count += waited
        elif not 0 < entry.paid <= owing:
            # Twice the usual payment is two installments, if two have fallen due.
            settled = min(max(round((entry.paid - owing) / usual), 1), waited) if usual else 1
            count, owing = count + settled, owing + settled * usual
        # A payment that is well short of the usual leaves the rest of its installment to the next.
        owing = owing - entry.paid if 4 * (owing - entry.paid) > usual else ZERO
        numbers.append(count)
        before = day
    return numbers


def calendars(
    entries: Sequence[Entry], numbers: Numbers, start: date | None, known: Mapping[str, Any]
) -> tuple[list[Calendar], list[Calendar]]:
    """The likely calendars, and those to try if no rule holds on them."""
    dated = [(n, e.line.date) for n, e in zip(numbers, entries, strict=True) if n and e.line.date]
    if not dated:
        return list(_undated(entries, numbers, start, known)), []
    # The last payment's date is free: it may be the maturity date.
    ends = entries[-1].closing <= 0 and bool(numbers[-1]) and len(dated) > 1
    body = dated[:-1] if ends else dated
    names, sample = _frequencies(dated if len(body) < 2 else body, start, known), body[:_SAMPLE]
    anchors = [(n, day) for n, day in ((1, known.get("first_payment")), (0, start)) if day]
    anchors += sample[:6]
    found = list(_anchored(names, anchors, [0]))
    covered = all(business_days.covered(day) for _, day in (dated[0], dated[-1]))
    if covered and all(_misses(calendar, dated[:_SAMPLE] + dated[-1:]) for calendar in found):
        # A due date moves by at most a long weekend.
        moved = list(_anchored(names, anchors[:3], sorted(range(-4, 4), key=abs)))
        found += [c._replace(roll=r) for r in ("following", "modified_following") for c in moved]
    best, *others = sorted(found, key=lambda c: (_misses(c, sample), _misses(c, dated[-1:])))[:3]
    if exact := [calendar for calendar in (best, *others) if not _misses(calendar, body)]:
        return [c for each in exact for c in _endings(each, dated[-1])], []
    # A history: its due day is the note's, the start's or the commonest, or else any near them.
    middle = sorted(sample, key=lambda row: row[1] - best.due(row[0], row[0] + 1)[0])
    reach = min(180 // best.series.frequency.per_year, 15)
    days = sorted(range(-reach, reach + 1), key=abs)
    likely = [found[0], best, best._replace(roll_interest=best.roll != "none")]
    near = _anchored([best.frequency], [middle[len(middle) // 2]], days)
    return _off_day(dict.fromkeys(likely)), _off_day(near)


def _off_day(found: Iterable[Calendar]) -> list[Calendar]:
    return [calendar._replace(regular=False) for calendar in found]


def _frequencies(dated: Dated, start: date | None, known: Mapping[str, Any]) -> list[str]:
    """The nearest to the rows' usual step, and any that is within a fifth of it."""
    given = known.get("frequency")
    steps = [(0, start), *dated] if start and len(dated) == 1 else dated
    gaps = [(b - a).days / (n - m) for (m, a), (n, b) in pairwise(steps) if n > m and b > a]
    if not (gaps or given or start or "rate" in known):
        raise Undecided("start", "One payment does not show how long its interest ran.")
    if not gaps or (given and len(dated) < 3):
        return [given or "monthly"]
    apart = {n: abs(log(median_low(gaps) * f.per_year / 365)) for n, f in FREQUENCIES.items()}
    names = sorted(FREQUENCIES, key=lambda name: (name != given, apart[name]))
    return [name for name in names if apart[name] < min(apart.values()) + 0.2]


def _anchored(names: list[str], anchors: Dated, shifts: list[int]) -> Iterator[Calendar]:
    """Each distinct series that passes through, or beside, one of some dates."""
    seen = set()
    for name, shift, (number, day) in product(names, shifts, anchors):
        frequency, anchor = FREQUENCIES[name], day + timedelta(shift)
        at_end = not frequency.days and (is_month_end(anchor) or anchor.day == 15)
        for month_end in (False, True) if at_end else (False,):
            calendar = Calendar(name, Series(anchor, frequency, month_end), number)
            if (key := (name, *calendar.due(1, 8))) not in seen:
                seen.add(key)
                yield calendar


def _paid(calendar: Calendar, due: date) -> date:
    return due if calendar.roll == "none" else business_days.rolled(due, calendar.roll)


def _misses(calendar: Calendar, dated: Dated) -> int:
    return sum(_paid(calendar, calendar.series.at(n - calendar.anchored)) != d for n, d in dated)


def _endings(calendar: Calendar, last: tuple[int, date]) -> Iterator[Calendar]:
    """The calendar with each maturity that gives the last date, and each end of a rolled period."""
    ways = [calendar]
    if _misses(calendar, [last]):
        days = (last[1] - timedelta(back) for back in range(4))
        ways = [calendar._replace(maturity=day) for day in days if _paid(calendar, day) == last[1]]
        ways += _off_day([calendar])
    yield from ways
    yield from (way._replace(roll_interest=True) for way in ways if way.roll != "none")


def _undated(
    entries: Sequence[Entry], numbers: Numbers, start: date | None, known: Mapping[str, Any]
) -> Iterator[Calendar]:
    """Rows without dates are monthly, unless their title, the note or the rate says otherwise."""
    said = known.get("frequency") or entries[0].line.frequency
    rows = zip(numbers[:_SAMPLE], entries, strict=False)
    shares = {n: float(e.charged / e.opening) for n, e in rows if n and e.charged and e.opening}
    names = [said] if said and "rate" not in known else [said or "monthly", *_LIKELIEST]
    for name in dict.fromkeys(names):
        frequency = FREQUENCIES[name]
        if anchor := known.get("first_payment") or start:
            series = Series(anchor, frequency, known.get("month_end", False) and not frequency.days)
            own = {n: known[n] for n in ("roll", "roll_interest", "maturity") if n in known}
            yield Calendar(name, series, int("first_payment" in known), **own)
            continue
        # Each month of a leap-year cycle is tried as the start.
        starts = (date(2024 + n // 12, n % 12 + 1, 1) for n in range(48 if name == names[0] else 1))
        each = [Calendar(name, Series(day, frequency), 0) for day in starts]
        yield from dict.fromkeys([each[0], min(each, key=lambda c: _unevenness(c, shares))])


def _unevenness(calendar: Calendar, shares: dict[int, float]) -> float:
    """Under an actual day count, the interest follows the lengths of the months."""
    due = calendar.due(0, max(shares, default=0) + 1)
    daily = [share / (due[n] - due[n - 1]).days for n, share in shares.items()]
    return round(sum(abs(after - before) for before, after in pairwise(daily)), 9)
