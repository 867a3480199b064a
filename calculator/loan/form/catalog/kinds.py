"""The fields that repeat: their columns, and each event in words."""

from calculator.loan.form import index_values
from calculator.loan.form.catalog.records import Kind
from calculator.text import formatting, parsing
from calculator.text.fields import Choice, Typed
from engine import Draw, Extra, IndexRate, Paid, RateChange, Skip
from engine.basics import words

_DATE = Typed("Date", parsing.day, missing="Type its date.")
_AMOUNT = Typed("Amount", parsing.amount, missing="Type its amount.")
_UNTIL = Typed("Until", parsing.day, placeholder="the end")
_KEEP_OR_NOT = {"resize": "Size the payment again", "keep": "Keep the payment"}


def _rate_change(change: RateChange, currency: str = "") -> str:
    keep = " (same payment)" if change.keep else ""
    return f"{formatting.percent(change.rate)} from {words.day(change.date)}{keep}"


def _extra(extra: Extra, currency: str) -> str:
    when = "with every payment from" if extra.every else "on"
    until = f" to {words.day(extra.until)}" if extra.until else ""
    recast = " (recast)" if extra.recast else ""
    return (
        f"{formatting.money(extra.amount, currency)} {when} {words.day(extra.date)}{until}{recast}"
    )


def _index_rate(value: IndexRate, currency: str) -> str:
    return f"{formatting.percent(value.rate)} from {words.day(value.date)}"


def _amount_on(event: Draw | Paid, currency: str) -> str:
    return f"{formatting.money(event.amount, currency)} on {words.day(event.date)}"


def _draw(draw: Draw, currency: str) -> str:
    return _amount_on(draw, currency) + (" (same payment)" if draw.keep else "")


def _paid(paid: Paid, currency: str) -> str:
    return _amount_on(paid, currency) + (" (extra principal)" if paid.principal else "")


def _skip(skip: Skip, currency: str) -> str:
    until = f" to {words.day(skip.until)}" if skip.until else ""
    return f"{words.day(skip.date)}{until}{', every year' if skip.yearly else ''}"


RATE_CHANGE = Kind(
    "rate_changes",
    title="Rate changes",
    record=RateChange,
    columns={
        "date": _DATE,
        "rate": Typed("New rate", parsing.percent, missing="Type its rate.", unit="%"),
        "keep": Choice("Payment", _KEEP_OR_NOT, "resize"),
    },
    say=_rate_change,
    example="1/1/2026  7.25\n1/1/2027  6.5  keep",
    # Such a note fixes the principal part, whatever the rate does.
    usual_option={"fixed_principal": "keep"},
)
EXTRA = Kind(
    "extras",
    title="Extra payments",
    record=Extra,
    columns={
        "date": _DATE,
        "amount": _AMOUNT,
        "every": Choice(
            "Repeat",
            {
                "once": "Once",
                "every": "Every payment to",
                "recast": "Once, lowering the payment (recast)",
            },
            "once",
        ),
        "until": _UNTIL,
    },
    say=_extra,
    example="6/16/2025  $50,000\n1/1/2026  $500  every",
    synonyms={"every payment": "every", "one time": "once", "one-time": "once"},
)
INDEX_RATE = Kind(
    "index_rates",
    title="Your own index values",
    record=IndexRate,
    columns={
        "date": _DATE,
        "rate": Typed("Index", parsing.percent, missing="Type its value.", unit="%"),
    },
    say=_index_rate,
    example="1/1/2027  6.5%\n7/1/2027  6.25%",
    help="Without the margin. They replace the history from the first of them on.",
    convert=index_values.from_text,
)
DRAW = Kind(
    "draws",
    title="Draws",
    record=Draw,
    columns={
        "date": _DATE,
        "amount": _AMOUNT,
        "keep": Choice("Payment", _KEEP_OR_NOT, "resize"),
    },
    say=_draw,
    example="3/15/2025  $200,000\n6/2/2025  $150,000",
    help="Advances after the start. The loan amount is what is drawn at the start, and can be 0.",
)
SKIP = Kind(
    "skips",
    title="Skipped payments",
    record=Skip,
    columns={
        "date": _DATE,
        "until": Typed("Until", parsing.day, placeholder="until"),
        "yearly": Choice("Repeat", {"once": "That year only", "yearly": "Every year"}, "once"),
    },
    say=_skip,
    example="3/1/2025\n12/1/2025  2/1/2026  yearly",
    help="A due date with no payment, or a span of them: a deferral or an off season.",
    synonyms={"every year": "yearly", "each year": "yearly", "annually": "yearly"},
)
PAID = Kind(
    "paid",
    title="Payments made",
    record=Paid,
    columns={
        "date": _DATE,
        "amount": _AMOUNT,
        "principal": Choice(
            "For", {"payment": "A payment", "principal": "Extra principal"}, "payment"
        ),
    },
    say=_paid,
    example="2/1/2023  $5,551.03\n2/20/2023  $10,000  principal",
    synonyms={"extra": "principal", "extra principal": "principal"},
    # The Payments made tab has the rows.
    most_rows=0,
)
