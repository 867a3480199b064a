"""A visitor's own index values, from a file or pasted text. They never join what is held."""

import re
from datetime import date
from decimal import Decimal

from calculator.rates import cells, layouts, rows
from calculator.rates.layouts import Series
from engine.basics import words
from engine.basics.money import trimmed

MAX_VALUES = 12_000
# Below this, a number could as well be a fraction: 0.0531 for 5.31%.
_SMALL = Decimal("0.3")
# Titles that say their column is in percent, and the publishers' own names for series.
_IN_PERCENT = re.compile(r"(?i:%|percent|pct)|^(SOFR\d+DAYAVG|SOFRAI|EFFR|OBFR|[TB]GCR|RIF.*)$")


def read_values(
    content: bytes | str, index: str = "", order: str = ""
) -> list[tuple[date, Decimal]]:
    """Dates and percentages, oldest first. Raises ValueError with a message for the visitor.

    `index` picks among several series, and `order` (mdy or dmy) settles dates such as 3/4/2024.
    """
    chosen = _choose(layouts.series(rows.read(content), order), index)
    values = {day: rate for day, rate in chosen.values().items() if rate is not None}
    if len(values) > MAX_VALUES:
        raise ValueError(
            f"A loan can have at most {MAX_VALUES:,} index values, and this has {len(values):,}. "
            "Leave out the years before the loan."
        )
    shown = rows.percent_cells(content)
    if shown and any(rate in shown for rate in values.values() if rate):
        values = _from_percent_cells(values, shown)
    else:
        _check_unit(chosen)
    for day, rate in values.items():
        if not -100 <= rate <= 100:
            raise ValueError(
                f"The value for {words.day(day)} is {rate:,}, which is not a rate in percent."
            )
    _check_not_averages(chosen, values)
    return list(values.items())


def _choose(found: list[Series], index: str) -> Series:
    if not found:
        raise ValueError(
            "No rates were found. Each line needs a date and then its rate, such as "
            "2024-01-15, 5.31."
        )
    if len(found) == 1:
        return found[0]
    # The New York Fed's download holds its other rates too, in rows of their own.
    mixed = len({each.column for each in found}) < len(found) or found[-1].title == "SOFRAI"
    for wanted in (index, "sofr" if mixed else ""):
        if wanted and len(named := [each for each in found if each.index == wanted]) == 1:
            return named[0]
    titles = [words.quoted(each.title) for each in found if each.title][:4]
    more = ", …" if len(found) > 4 else ""
    listed = f" ({', '.join(titles)}{more})" if titles else ""
    raise ValueError(
        f"There are {len(found)} columns of figures{listed}. Keep only the dates and the one that "
        "is your index."
    )


def _from_percent_cells(values: dict[date, Decimal], shown: set[Decimal]) -> dict[date, Decimal]:
    for day, rate in values.items():
        if rate not in shown and 0 < abs(rate) < _SMALL:
            raise ValueError(
                f"The cell for {words.day(day)} holds {rate} and, unlike others, is not formatted "
                "as a percentage. Format them all alike."
            )
    return {day: trimmed(100 * rate) if rate in shown else rate for day, rate in values.items()}


def _check_unit(series: Series) -> None:
    bare = [cells.rate(text) for text in series.texts if not text.endswith("%")]
    signed = [cells.rate(text) for text in series.texts if text.endswith("%")]
    if not any(bare) or max(map(abs, bare)) >= _SMALL or (signed and max(signed) < 1):
        return
    published = series.index and all(rate == round(rate, 2) for rate in bare)
    if not (published or _IN_PERCENT.search(series.title)):
        rate = next(filter(None, bare))
        raise ValueError(
            f"Is {rate:f} a rate of {words.number(100 * rate)}% or of {rate:f}%? Write the rates "
            "with their percent signs."
        )


def _check_not_averages(series: Series, values: dict[date, Decimal]) -> None:
    """FRED can average a daily series by the month or the week, and keeps its name."""
    regular = len({day.day for day in values}) == 1 or len({day.weekday() for day in values}) == 1
    # No rate that is quoted has more than five decimals.
    divided = any(rate != round(rate, 5) for rate in values.values())
    if series.index and regular and divided and len(values) > 2:
        raise ValueError(
            f"These are monthly or weekly averages of {series.title}, not the rate on each date. "
            "Download the daily values."
        )
