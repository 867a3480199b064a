"""The fields of a floating rate, which show once Floating is chosen."""

from calculator.loan.form import clauses
from calculator.loan.form.catalog import kinds
from calculator.loan.form.catalog.records import chosen, typed
from calculator.text import parsing
from engine.basics import words
from engine.conventions.indexes import INDEXES

MAIN = (
    chosen(
        "index",
        "Index",
        {name: index.label[0].upper() + index.label[1:] for name, index in INDEXES.items()},
        in_link="Makes the rate float. For custom, give index_rate values.",
        offers_blank=False,
    ),
    typed(
        "margin",
        "Margin",
        clauses.points,
        help="Added to the index. It can be negative.",
        placeholder="0",
        unit="%",
        write=lambda value, currency: words.number(value),
    ),
    typed("floor", "Floor", parsing.percent, help="The lowest rate.", placeholder="none"),
)

_RESETS = (
    typed(
        "reset",
        "The rate resets",
        clauses.reset,
        title="Rate resets",
        write=lambda value, currency: clauses.reset_written(value),
        help="Such as daily, quarterly or every 5 years.",
        in_link="Or a number of months.",
        placeholder="daily",
        half=True,
    ),
    typed(
        "first_reset",
        "First reset",
        parsing.day,
        help="A fixed rate applies until then.",
        placeholder="at the start",
        half=True,
    ),
    chosen(
        "reprice",
        "When the rate moves, the payment",
        {
            "resize": "Changes with it",
            "annual": "Changes once a year",
            "keep": "Stays, and the last one differs",
        },
        title="After a reset, the payment",
    ),
    typed(
        "lookback",
        "Lookback",
        clauses.days,
        say=lambda days, loan: words.plural(days, f"{loan.lookback_unit} day"),
        help="How long before a reset the index is read.",
        placeholder="0 days",
        half=True,
    ),
    chosen(
        "lookback_unit",
        "Lookback in",
        {"business": "Business days", "calendar": "Calendar days"},
        say=lambda unit, loan: "",  # The lookback says it.
        half=True,
    ),
    typed(
        "ceiling",
        "Ceiling",
        parsing.percent,
        help="The highest rate.",
        half=True,
    ),
    typed(
        "index_floor",
        "Index floor",
        parsing.percent,
        help="Before the margin.",
        half=True,
    ),
    typed(
        "reset_cap",
        "Cap at each reset",
        clauses.reset_cap,
        write=lambda cap, currency: clauses.reset_cap_written(cap),
        say=lambda cap, loan: clauses.reset_cap_in_words(cap),
        unit="%",
        help="The most that the rate moves, up or down: 2, or “5, then 2”.",
        in_link="Or FIRST,LATER.",
    ),
    typed(
        "rate_step",
        "Round the rate to",
        clauses.rate_step,
        title="Rate rounded",
        write=lambda step, currency: clauses.rate_step_written(step),
        say=lambda step, loan: (
            f"{'Up to the next' if step.up else 'To the nearest'} {words.number(step.step)}%"
        ),
        help="Such as 1/8 for the nearest eighth, or 1/8 up.",
        in_link="Or STEP[:up].",
    ),
)
_VALUES = (
    kinds.INDEX_RATE,
    typed(
        "index_through",
        "Use the history through",
        parsing.day,
        title="Index history through",
        help="Links and saved loans keep this date, so that their figures never change.",
        placeholder="the latest held",
    ),
)

OTHERS = (*_RESETS, *_VALUES)
