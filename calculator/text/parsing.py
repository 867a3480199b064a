"""Reads numbers and dates as people type them, on an American page.

Each reader raises ValueError with a message for the borrower. Ranges are the engine's business.
"""

import re
import unicodedata
from contextlib import suppress
from datetime import date
from decimal import Decimal

from engine.basics import words
from engine.basics.money import exact, rounded
from engine.basics.values import RATE_PLACES

_MULTIPLES = {
    **dict.fromkeys(("k", "thousand"), 3),
    **dict.fromkeys(("m", "mm", "mn", "mil", "million"), 6),
    **dict.fromkeys(("b", "bn", "billion"), 9),
}
_MONTHS = tuple(name.lower() for name in words.MONTH_NAMES)
_WEEKDAY = r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? "
# As in spreadsheets, a two-digit year is read within a fixed century: 1980 to 2079.
_LAST_SHORT_YEAR = 79
# A history has thousands of dates and figures, nearly all as links and our own pages write them.
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_OUR_DAY = re.compile(rf"({'|'.join(words.MONTHS)}) (\d\d?), (\d{{4}})", re.ASCII)
_PLAIN_AMOUNT = re.compile(r"\$?(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d\d?)?", re.ASCII)
_PLAIN_PERCENT = re.compile(r"(\d+(\.\d+)?)%?", re.ASCII)
_UNITS = {
    "days": "days?",
    "years": "years?|yrs?|y",
    "months": "months?|mos?|m",
    "payments": "payments?|pmts?",
}


def tidy(text: str) -> str:
    """Text without the odd spaces, dashes and invisible marks that pasting brings."""
    if text.isascii():
        return " ".join(text.split())
    # Without the space, 6⅛ would be unfolded to 61/8.
    spaced = (f" {c}" if unicodedata.category(c) == "No" else c for c in text)
    text = unicodedata.normalize("NFKC", "".join(spaced))
    text = "".join(c for c in text if unicodedata.category(c) != "Cf")
    return " ".join(text.translate(str.maketrans("−–‐⁄’", "---/'")).split())


def one_line(text: str) -> str:
    """A name, without line breaks or the characters that a database or a workbook refuses."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", text).split())


def _digits(text: str) -> Decimal | None:
    """An unsigned number with any grouping. A comma before three digits is a thousands mark."""
    if re.fullmatch(r"\d+\.?\d*|\.\d+", text, re.ASCII):
        return Decimal(text)
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?|[1-9]\d?(,\d\d)+,\d{3}(\.\d*)?", text):
        return Decimal(text.replace(",", ""))
    if re.fullmatch(r"[1-9]\d{0,2}([ ']\d{3})+([.,]\d*)?", text):
        return Decimal(re.sub("[ ']", "", text).replace(",", "."))
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?|\d*,\d\d?", text):
        return Decimal(text.replace(".", "").replace(",", "."))
    return None


def _fraction(text: str) -> Decimal | None:
    match = re.fullmatch(r"(?:(\d+)(?: ?- ?| and | ))?(\d+) ?/ ?(\d+)", text)
    if not match or int(match[2]) >= int(match[3]) or len(text) > 20:
        return None
    return rounded(int(match[1] or 0) + Decimal(match[2]) / int(match[3]), RATE_PLACES)


def _signed(text: str) -> tuple[int, str]:
    if text.startswith("(") and text.endswith(")"):
        return -1, text[1:-1].strip()
    return (-1 if text.startswith("-") else 1), re.sub(r"^[-+] ?", "", text)


def _without_currency(text: str) -> str:
    text = "".join("¤" if unicodedata.category(c) == "Sc" else c for c in text)
    names = r"usd|eur|gbp|cad|aud|nzd|chf|mxn|inr|pln|zar|sek|nok|dkk|zł|dollars?"
    return re.sub(rf"^(?:[a-z]{{0,2}}¤|{names}) ?¤? ?| ?(?:¤|{names})$", "", text)


@exact
def amount(typed: str) -> Decimal:
    """$500,000, 500 000, 500k, 1.2m or 1.234,56."""
    if _PLAIN_AMOUNT.fullmatch(typed):
        return Decimal(typed.lstrip("$").replace(",", ""))
    outer, text = _signed(tidy(typed).lower())
    inner, text = _signed(_without_currency(text))
    text, suffix = re.findall(r"(.*?) ?([a-z]*)$", text)[0]
    if not suffix and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
        whole = text.replace(".", ",")
        raise ValueError(
            f"Does {text} mean {whole} or {words.number(Decimal(text))}? "
            f"Type {whole} for thousands, or use two decimals for cents."
        )
    if re.search(r",\d\d,\d{3}", text) and not re.search("₹|inr", typed.lower()):
        raise ValueError(f"Is a digit missing from {text}? Commas come every three digits.")
    value = _digits(text)
    if value is None or (suffix and suffix not in _MULTIPLES):
        raise ValueError(f"{words.quoted(typed)} is not an amount. Type one like 500,000 or 500k.")
    return min(outer, inner) * value.scaleb(_MULTIPLES.get(suffix, 0))


@exact
def percent(typed: str) -> Decimal:
    """6, 6%, 6,5 or 6 1/8. No rate is in the thousands, so a comma is always a decimal mark."""
    if match := _PLAIN_PERCENT.fullmatch(typed):
        return Decimal(match[1])
    sign, text = _signed(tidy(typed).lower())
    text = re.sub(r"^% ?| ?(%|percent|per cent|pct|points?|pts?)$", "", text)
    plain = re.fullmatch(r"\d+[.,]?\d*|[.,]\d+", text)
    value = Decimal(text.replace(",", ".")) if plain else _fraction(text)
    if value is None:
        raise ValueError(f"{words.quoted(typed)} is not a percentage. Type one like 6 or 6.125.")
    return sign * value


def percents(typed: str) -> list[Decimal]:
    """5,4,3 or 5-4-3 or 5% 4% 3% or 2½, 1. Between semicolons, a comma is a decimal mark."""
    text = tidy(typed).replace(" %", "%").rstrip(",; ")
    if re.search(r"(^|[ ,;])-\d", text):
        raise ValueError("These percentages cannot be negative.")
    if ";" in text:
        return [_listed(part) for part in text.split(";")]
    spaced = re.search(r"\d,\d", text) and re.search(r"[\d%] +\d+(?![\d/])", text)
    if spaced or re.search(r"^\d+,\d+%$|\d,0\d|\d,\d+%, ?\d+,\d", text):
        raise ValueError("Are the commas decimal marks? Type the list like 2.5, 1.5, 1.")
    if any(unicodedata.category(c) == "No" and "/" not in tidy(c) for c in typed):
        raise ValueError(f"{words.quoted(typed)} has a raised or circled digit. Take it out.")
    return [value for part in re.split(r",|(?<=%) (?=[\d.])", text) for value in _run(part.strip())]


def _listed(text: str) -> Decimal:
    if not text.strip():
        raise ValueError("A figure is missing from the list. Type 0 for none.")
    return percent(text)


def _run(text: str) -> list[Decimal]:
    """One percentage if a single field would read it so, else several: 3 2 1, 3-2-1 or 3/2/1."""
    with suppress(ValueError):
        return [percent(text)]
    marks = {mark.strip() for mark in re.findall(r" ?[/-] ?| ", text)}
    if ("/" in marks and len(marks) > 1) or re.search(r"\d\. \d", text):
        raise ValueError(
            f"Where does one figure end in {words.quoted(text)}? "
            "Put commas between them, like 2 1/2, 1.5, 1."
        )
    return [_listed(part) for part in re.split(r" ?[/-] ?| ", text)]


@exact
def number(typed: str) -> Decimal:
    """10, 2.5, 2 1/2 or 1,200."""
    sign, text = _signed(tidy(typed).lower())
    value = _digits(text)
    if value is None and (value := _fraction(text)) is None:
        raise ValueError(f"{words.quoted(typed)} is not a number.")
    return sign * value


@exact
def length(typed: str) -> tuple[Decimal, str | None]:
    """10, 10 years or 10 years 6 months: the number, and its unit if one was typed."""
    text = tidy(typed).lower()
    years, months = (rf"(\d+)[ -]?(?:{_UNITS[unit]})\.?" for unit in ("years", "months"))
    if match := re.fullmatch(rf"{years},? ?(?:and |& |\+ ?)?{months}", text):
        return Decimal(12 * int(match[1]) + int(match[2])), "months"
    for unit, pattern in _UNITS.items():
        if match := re.fullmatch(rf"([^a-z]*\d|\d+ and [\d/]+)[ -]?(?:{pattern})\.?", text):
            return number(match[1]), unit
    if re.search(r"\d ?[a-z]{2}", text) and " and " not in text:
        raise ValueError(
            f"{words.quoted(typed)} is not a length of time. "
            "Type one like 10, 18 months or 10 years 6 months."
        )
    return number(typed), None


def day(typed: str) -> date:
    """2023-01-15, 1/15/2023, 15 Jan 2023 or January 15th, 2023. 3/4/2024 is March 4."""
    with suppress(ValueError):
        if _ISO_DAY.fullmatch(typed):
            return date.fromisoformat(typed)
        if match := _OUR_DAY.fullmatch(typed):
            return date(int(match[3]), words.MONTHS.index(match[1]) + 1, int(match[2]))
    text = re.sub(_WEEKDAY, "", tidy(typed).lower())
    text = re.sub(r"[t ]\d\d?:\d\d(:\d\d)?( ?[ap]m)?$", "", text)
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b( of\b)?", "", text)
    if re.fullmatch(r"(19|2\d)\d{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"\d+|[a-z]+", text)
    ordered = None
    if len(parts) == 3 and re.fullmatch(r"[a-z\d][a-z\d ,./-]*", text):
        ordered = _year_month_day(parts, dotted="." in text)
    if ordered is None or len(ordered[0]) not in (2, 4) or len(ordered[2]) > 2:
        raise ValueError(
            f"{words.quoted(typed)} is not a full date. Type one like 1/15/2024 or Jan 15, 2024."
        )
    if found := _date(*ordered):
        return found
    raise ValueError(f"There is no such date as {words.quoted(tidy(typed))}.")


def _date(year: str, month: int, day: str) -> date | None:
    century = 0
    if len(year) == 2:
        century = 2000 if int(year) <= _LAST_SHORT_YEAR else 1900
    try:
        return date(century + int(year), month, int(day))
    except (ValueError, OverflowError):
        return None


def _year_month_day(parts: list[str], dotted: bool) -> tuple[str, int, str] | None:
    numbers = [part for part in parts if part.isdigit()]
    if len(numbers) == 2:
        (name,) = (part for part in parts if not part.isdigit())
        return _with_named_month(name, numbers)
    return _from_three_numbers(numbers, dotted) if len(numbers) == 3 else None


def _with_named_month(name: str, numbers: list[str]) -> tuple[str, int, str] | None:
    months = [n for n, month in enumerate(_MONTHS, 1) if month.startswith(name)]
    if len(name) < 3 or not months:
        return None
    first, second = numbers
    return (first, months[0], second) if len(first) == 4 else (second, months[0], first)


def _from_three_numbers(numbers: list[str], dotted: bool) -> tuple[str, int, str]:
    first, second, third = numbers
    if len(first) == 4:
        return first, int(second), third
    if int(first) > 12:
        one, other = _date(third, int(second), first), _date(first, int(second), third)
        if len(first) == len(third) == 2 and other and one != other:
            either = " or ".join(words.day(found) for found in (one, other) if found)
            raise ValueError(f"Is that {either}? Type the year with four digits.")
        return third, int(second), first
    if dotted and 0 < int(first) != int(second) and 0 < int(second) <= 12:
        raise ValueError(
            f"Is that {words.MONTHS[int(second) - 1]} {int(first)} or "
            f"{words.MONTHS[int(first) - 1]} {int(second)}? Type the month's name."
        )
    return third, int(first), second
