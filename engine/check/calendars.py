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

# Installments, each as its number and its date.
Dated = list[tuple[int, date]]
# For each entry, the installment that it pays. See `installments`.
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
    own = [
        entry.line.number if entry.paid or entry.charged or not entry.line.memo else None
        for entry in entries
    ]
    printed = list(filter(None, own))
    unnumbered = [entry for entry in entries if entry.charged and not entry.line.number]
    if len(printed) > len(unnumbered) and printed == sorted(printed):
        return [number - printed[0] + 1 if number else number for number in own]
    return list(_counted_by_amount(entries))


def _counted_by_amount(entries: Sequence[Entry]) -> Iterator[int | None]:
    """The installments of rows that the lender does not number, from what each pays and when."""
    with_interest = [entry for entry in entries if entry.charged]
    usual = commonest(entry.paid for entry in with_interest or entries)
    period = usual_days([entry.line for entry in entries])
    count, still_due, day_before = 0, ZERO, None
    for entry in entries:
        pays_installment = entry.paid and (entry.paid == usual or not with_interest)
        if not (entry.charged or pays_installment):
            yield None
            continue
        fallen_due = _periods_between(day_before, entry.line.date, period)
        if not entry.follows:
            count += fallen_due
        elif not 0 < entry.paid <= still_due:
            # Twice the usual payment is two installments, if two have fallen due.
            covered = round((entry.paid - still_due) / usual) if usual else 1
            settled = min(max(covered, 1), fallen_due)
            count += settled
            still_due += settled * usual
        # A payment that is well short of the usual leaves the rest of its installment to the next.
        shortfall = still_due - entry.paid
        still_due = shortfall if 4 * shortfall > usual else ZERO
        day_before = entry.line.date
        yield count


def _periods_between(earlier: date | None, later: date | None, days_in_period: int) -> int:
    if not (earlier and later and days_in_period):
        return 1
    return max(round((later - earlier).days / days_in_period), 1)


def calendars(
    entries: Sequence[Entry], numbers: Numbers, start: date | None, known: Mapping[str, Any]
) -> tuple[list[Calendar], list[Calendar]]:
    """The likely calendars, and those to try if no rule holds on them."""
    rows = zip(numbers, entries, strict=True)
    dated = [(number, entry.line.date) for number, entry in rows if number and entry.line.date]
    if not dated:
        return list(_undated(entries, numbers, start, known)), []
    # The last payment's date is free: it may be the maturity date.
    ends_the_loan = entries[-1].closing <= 0 and bool(numbers[-1]) and len(dated) > 1
    regular = dated[:-1] if ends_the_loan else dated
    sample = regular[:_SAMPLE]
    frequencies = _frequencies(dated if len(regular) < 2 else regular, start, known)
    given = [(number, day) for number, day in ((1, known.get("first_payment")), (0, start)) if day]
    found = _candidates(frequencies, given + sample[:6], dated)
    nearest = sorted(found, key=lambda each: (_misses(each, sample), _misses(each, dated[-1:])))[:3]
    if exact := [calendar for calendar in nearest if not _misses(calendar, regular)]:
        return [ending for calendar in exact for ending in _endings(calendar, dated[-1])], []
    return _for_a_history(found[0], nearest[0], sample)


def _candidates(frequencies: list[str], anchors: Dated, dated: Dated) -> list[Calendar]:
    """The calendars through the `anchors`. If all miss some row, those that skip holidays too."""
    found = list(_anchored(frequencies, anchors, [0]))
    holidays_known = all(business_days.covered(day) for _, day in (dated[0], dated[-1]))
    if holidays_known and all(_misses(each, dated[:_SAMPLE] + dated[-1:]) for each in found):
        # A due date moves by at most a long weekend.
        shifted = list(_anchored(frequencies, anchors[:3], sorted(range(-4, 4), key=abs)))
        for roll in ("following", "modified_following"):
            found += [calendar._replace(roll=roll) for calendar in shifted]
    return found


def _for_a_history(
    first: Calendar, nearest: Calendar, sample: Dated
) -> tuple[list[Calendar], list[Calendar]]:
    """A history's due day is the note's, the start's or the commonest, or else any near them."""

    def lateness(installment: tuple[int, date]) -> timedelta:
        number, day = installment
        return day - nearest.due(number, number + 1)[0]

    typical = sorted(sample, key=lateness)[len(sample) // 2]
    half_a_period = min(180 // nearest.series.frequency.per_year, 15)
    shifts = sorted(range(-half_a_period, half_a_period + 1), key=abs)
    likely = [first, nearest, nearest._replace(roll_interest=nearest.roll != "none")]
    others = _anchored([nearest.frequency], [typical], shifts)
    return _irregular(dict.fromkeys(likely)), _irregular(others)


def _irregular(found: Iterable[Calendar]) -> list[Calendar]:
    return [calendar._replace(regular=False) for calendar in found]


def _frequencies(dated: Dated, start: date | None, known: Mapping[str, Any]) -> list[str]:
    """The nearest to the rows' usual step, and any that is within a fifth of it."""
    given = known.get("frequency")
    steps = [(0, start), *dated] if start and len(dated) == 1 else dated
    gaps = [
        (next_day - day).days / (next_number - number)
        for (number, day), (next_number, next_day) in pairwise(steps)
        if next_number > number and next_day > day
    ]
    if not (gaps or given or start or "rate" in known):
        raise Undecided("start", "One payment does not show how long its interest ran.")
    if not gaps or (given and len(dated) < 3):
        return [given or "monthly"]
    apart = {
        name: abs(log(median_low(gaps) * frequency.per_year / 365))
        for name, frequency in FREQUENCIES.items()
    }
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


def _day_paid(calendar: Calendar, due: date) -> date:
    return due if calendar.roll == "none" else business_days.rolled(due, calendar.roll)


def _misses(calendar: Calendar, dated: Dated) -> int:
    """How many of the installments are not on the calendar's day for them."""
    return sum(
        _day_paid(calendar, calendar.series.at(number - calendar.anchored)) != day
        for number, day in dated
    )


def _endings(calendar: Calendar, last: tuple[int, date]) -> Iterator[Calendar]:
    """The calendar with each maturity that gives the last date, and each end of a rolled period."""
    ways = [calendar]
    if _misses(calendar, [last]):
        _, last_day = last
        days = (last_day - timedelta(back) for back in range(4))
        ways = [
            calendar._replace(maturity=day) for day in days if _day_paid(calendar, day) == last_day
        ]
        ways += _irregular([calendar])
    yield from ways
    yield from (way._replace(roll_interest=True) for way in ways if way.roll != "none")


def _undated(
    entries: Sequence[Entry], numbers: Numbers, start: date | None, known: Mapping[str, Any]
) -> Iterator[Calendar]:
    """Rows without dates are monthly, unless their title, the note or the rate says otherwise."""
    said = known.get("frequency") or entries[0].line.frequency
    rows = zip(numbers[:_SAMPLE], entries, strict=False)
    shares = {
        number: float(entry.charged / entry.opening)
        for number, entry in rows
        if number and entry.charged and entry.opening
    }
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
