"""Geometry for the schedule's SVG chart.

Across is in percent and down is in pixels, so a chart fills any width and its text keeps its size.
"""

from bisect import bisect_right
from datetime import date
from typing import Any

from calculator.documents.axes import Scale, ticks
from calculator.loan.summary import balloon
from calculator.schedule.bars import Bar, Bars, bars, labels
from calculator.text import formatting
from engine import Schedule
from engine.basics import words

_TOP, _BOTTOM = 24, 164
# With more bars than these, they touch; with more than those, a whole year is read out at once.
_MOST_APART = 130
_MOST_COLUMNS = 400
_SIGNS = {"◆": "New rate", "+": "Extra", "▲": "Draw"}


def schedule_chart(schedule: Schedule, view: str, today: date) -> dict[str, Any]:
    """`view` is "years", "payments" or "balance"."""
    found = bars(schedule, "year" if view == "years" else "payment")
    drawn, slot = found.bars, 100 / len(found.bars)
    if view == "balance":
        scale, shapes = _balance(schedule, drawn, slot)
    else:
        scale = Scale(ticks(min(bar.drawn for bar in drawn), found.ceiling, 4), _TOP, _BOTTOM)
        shapes = _stacks(drawn, scale, slot, today if _runs(schedule, today) else date.min)
        if drawn[-1].balloon:
            top = min(scale.y(bar.height) for bar in drawn[len(drawn) * 2 // 5 :])
            amount = formatting.money(balloon(schedule), schedule.loan.currency)
            shapes["balloon"] = {"amount": amount, "y": f"{top - 6:.1f}"}
    marks = _marks(drawn, bool(schedule.loan.index))
    tops = [float(bar.balance) if view == "balance" else bar.height for bar in drawn]
    return {
        **shapes,
        "view": view,
        "unit": found.unit,
        "grid": scale.lines,
        "zero": str(scale.y(0)),
        "columns": _columns(schedule, found, slot),
        "labels": [(f"{(i + 0.5) * slot:.2f}%", text) for i, text in labels(found).items()],
        "marks": [
            (f"{(i + 0.5) * slot:.2f}%", f"{scale.y(tops[i]) - 4:.1f}", mark)
            for i, mark in marks.items()
        ],
        "key": [(sign, name) for sign, name in _SIGNS.items() if sign in "".join(marks.values())],
        "today": f"{_place(found, today) * slot:.2f}%" if _runs(schedule, today) else "",
    }


def _marks(drawn: list[Bar], floating: bool) -> dict[int, str]:
    """The signs above each bar. A kind that would run together is left out."""
    marked = {
        "◆": [] if floating else [i for i, bar in enumerate(drawn) if bar.rate_changed],
        "+": [i for i, bar in enumerate(drawn) if bar.extra],
        "▲": [i for i, bar in enumerate(drawn) if bar.draw],
    }
    marks: dict[int, str] = {}
    for sign, indexes in marked.items():
        if len(drawn) <= 40 or len(indexes) <= 24:
            marks |= {index: marks.get(index, "") + sign for index in indexes}
    return marks


def _runs(schedule: Schedule, today: date) -> bool:
    return schedule.loan.start <= today < schedule.rows[-1].date


def _place(found: Bars, today: date) -> float:
    """How many bars lie before a day."""
    if found.unit == "payment":
        return bisect_right([bar.end for bar in found.bars], today)
    years = [bar.end.year for bar in found.bars]
    passed = today.timetuple().tm_yday / 366 if today.year in years else 0
    return bisect_right(years, today.year - 1) + passed


def _balance(schedule: Schedule, drawn: list[Bar], slot: float) -> tuple[Scale, dict[str, Any]]:
    balances = [float(schedule.loan.principal), *(float(bar.balance) for bar in drawn)]
    scale = Scale(ticks(0, max(balances), 4), _TOP, _BOTTOM)
    line = " ".join(f"{i * slot:.2f},{scale.y(value)}" for i, value in enumerate(balances))
    return scale, {"line": line, "area": f"0,{_BOTTOM} {line} 100,{_BOTTOM}"}


def _stacks(drawn: list[Bar], scale: Scale, slot: float, today: date) -> dict[str, Any]:
    """Interest with principal above it: a pair of boxes for each bar or, for many, two outlines."""
    zero, apart = scale.y(0), len(drawn) <= _MOST_APART
    width = min(slot * 0.7, 12) if apart else slot
    boxes, cuts = [], []
    outlines: dict[str, list[str]] = {"interest": [], "principal": []}
    for index, bar in enumerate(drawn):
        x, middle = (index + 0.5) * slot - width / 2, scale.y(float(bar.interest))
        above = (zero, scale.y(bar.drawn)) if bar.drawn < 0 else (scale.y(bar.height), middle)
        for kind, (top, bottom) in (("interest", (middle, zero)), ("principal", above)):
            if apart:
                look = f"{kind} past" if bar.end <= today else kind
                boxes.append((look, f"{x:.2f}%", str(top), f"{bottom - top:.1f}"))
            else:
                outlines[kind].append(f"M{x:.3f} {top}h{slot:.3f}V{bottom}H{x:.3f}z")
        if bar.height > scale.marks[-1]:
            cuts.append(f"{x:.2f}%")
    return {
        "boxes": boxes,
        "width": f"{width:.2f}%",
        "outlines": [(kind, "".join(parts)) for kind, parts in outlines.items() if parts],
        "cuts": cuts,
    }


def _columns(schedule: Schedule, found: Bars, slot: float) -> list[tuple[str, str, str]]:
    """The strips that give their figures when pointed at: left, width and words."""
    if len(found.bars) <= _MOST_COLUMNS:
        return [(f"{i * slot:.2f}%", f"{slot:.2f}%", _says(b)) for i, b in enumerate(found.bars)]
    years, columns, left = [bar.end.year for bar in found.bars], [], 0
    for bar in bars(schedule, "year").bars:
        right = bisect_right(years, bar.end.year)
        columns.append((f"{left * slot:.2f}%", f"{(right - left) * slot:.2f}%", _says(bar)))
        left = right
    return columns


def _says(bar: Bar) -> str:
    parts = [f"{words.amount(bar.extra)} extra"] * bool(bar.extra) + ["the balloon"] * bool(
        bar.balloon
    )
    within = f" (with {' and '.join(parts)})" if parts else ""
    drawn = f"drawn {words.amount(bar.draw)}, " if bar.draw else ""
    return (
        f"{bar.title}: {drawn}principal {words.amount(bar.principal)}{within}, interest "
        f"{words.amount(bar.interest)}, balance {words.amount(bar.balance)}"
        f"{'. The rate changes.' if bar.rate_changed else '.'}"
    )
