"""How figures are written on pages and in files."""

from decimal import Decimal
from typing import NamedTuple

from engine.basics import words

_SIGNS = {
    "USD": "$",
    "EUR": "€",
    "GBP": "£",
    "INR": "₹",
    "CAD": "CA$",
    "AUD": "A$",
    "NZD": "NZ$",
    "MXN": "MX$",
}


class Figure(NamedTuple):
    label: str
    value: str
    note: str = ""


def sign(currency: str) -> str:
    """What goes before an amount: $, €, or the code and a no-break space."""
    return _SIGNS.get(currency, f"{currency}\N{NO-BREAK SPACE}")


def money(value: Decimal, currency: str) -> str:
    """$5,551.03"""
    text = words.amount(value)
    return f"-{sign(currency)}{text[1:]}" if text[0] == "-" else f"{sign(currency)}{text}"


def round_amount(value: Decimal) -> str:
    """500,000 or 5,551.03"""
    return words.amount(value).removesuffix(".00")


def round_money(value: Decimal, currency: str) -> str:
    """$500,000 or $5,551.03"""
    return money(value, currency).removesuffix(".00")


def typed_money(value: Decimal, currency: str) -> str:
    """An amount for an input. A sign is read back whatever the currency, but few codes are."""
    return round_money(value, currency) if currency in _SIGNS else round_amount(value)


def signed(value: Decimal) -> str:
    """+3,451.22, -3,451.22 or 0.00"""
    return f"{'+' if value > 0 else ''}{words.amount(value)}"


def percent(value: Decimal) -> str:
    """A rate as it was typed: 6%, 6.125%."""
    return f"{words.number(value)}%"


def decimals(value: Decimal) -> int:
    """How many places a number has, without trailing zeros."""
    return len(words.number(value).partition(".")[2])


def rate(value: Decimal | None) -> str:
    """A calculated rate, with all the places that it was rounded to."""
    return "n/a" if value is None else f"{value:,f}%"
