"""Payment frequencies, and the due dates that each gives."""

from calendar import isleap
from datetime import date
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

_MONTH_LENGTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
LAST_DAY = 31


class Frequency(NamedTuple):
    """A period of some months or some days; with neither, half a month."""

    per_year: int
    label: str
    months: int = 0
    days: int = 0


FREQUENCIES = {
    "monthly": Frequency(12, "monthly", months=1),
    "weekly": Frequency(52, "weekly", days=7),
    "biweekly": Frequency(26, "biweekly", days=14),
    "semimonthly": Frequency(24, "semimonthly"),
    "bimonthly": Frequency(6, "bimonthly", months=2),
    "quarterly": Frequency(4, "quarterly", months=3),
    "semiannual": Frequency(2, "semiannual", months=6),
    "annual": Frequency(1, "yearly", months=12),
}


def month_length(year: int, month: int) -> int:
    return 29 if month == 2 and isleap(year) else _MONTH_LENGTHS[month - 1]


def is_month_end(day: date) -> bool:
    return day.day == month_length(day.year, day.month)


def month_index(day: date) -> int:
    """Months since the year 0, so that months can be added and subtracted."""
    return day.year * 12 + day.month - 1


def day_in_month(index: int, day: int) -> date:
    """That day of the month, or its last day where the month is shorter.

    `relativedelta` gives the same, but for 360 due dates it takes longer than the whole schedule.
    """
    year, month = index // 12, index % 12 + 1
    return date(year, month, day if day <= 28 else min(day, month_length(year, month)))


def add_months(day: date, months: int) -> date:
    return day + relativedelta(months=months)


def years_on(day: date, years: int) -> date:
    """The same day in a later year. The end of February stays its end."""
    return day_in_month(month_index(day) + 12 * years, LAST_DAY if is_month_end(day) else day.day)


def whole_months(start: date, end: date) -> int:
    """How many months can be added to `start` without passing `end`."""
    gap = relativedelta(end, start)
    return 12 * gap.years + gap.months


class Series(NamedTuple):
    """Dates a period apart. Each is counted from the anchor, never from the one before."""

    anchor: date
    frequency: Frequency
    month_end: bool = False

    def at(self, step: int) -> date:
        """The date some periods after the anchor (before it, if negative)."""
        return self.between(step, step + 1)[0]

    def between(self, first: int, stop: int) -> list[date]:
        """The dates for the steps in `range(first, stop)`."""
        if days := self.frequency.days:
            origin, from_ordinal = self.anchor.toordinal(), date.fromordinal
            return list(map(from_ordinal, range(origin + first * days, origin + stop * days, days)))
        origin = month_index(self.anchor)
        if months := self.frequency.months:
            indexes = range(origin + first * months, origin + stop * months, months)
            day = self.day_of_month(0)
            if day <= 28:
                return [date(index // 12, index % 12 + 1, day) for index in indexes]
            return [day_in_month(index, day) for index in indexes]
        pair, half = self._halves()
        return [
            day_in_month(origin + step // 2, pair[step % 2])
            for step in range(first + half, stop + half)
        ]

    def day_of_month(self, step: int) -> int:
        """The day that a date aims at before a short month cuts it; 31 is the month's end."""
        if self.frequency.months:
            return LAST_DAY if self.month_end else self.anchor.day
        pair, half = self._halves()
        return pair[(step + half) % 2]

    def _halves(self) -> tuple[tuple[int, int], int]:
        """The two days of a semi-monthly series, and which of them the anchor is nearest."""
        day = self.anchor.day
        if self.month_end or day == LAST_DAY:
            return (15, LAST_DAY), (day + 7) // 15 - 1
        return ((day, day + 15), 0) if day <= 15 else ((day - 15, day), 1)
