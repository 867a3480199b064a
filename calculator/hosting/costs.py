"""Judges from a request alone, before any work is done, whether it is expensive.

Cost is counted in rows of the calculator's page, of which about 25,000 take a second. It only
chooses a line in the queue, so it may be rough, and it leans to the high side.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from enum import IntEnum
from fnmatch import fnmatchcase
from typing import NamedTuple

from django.http import HttpRequest, QueryDict

from engine.conventions.frequency import FREQUENCIES
from engine.terms.validation import MAX_YEARS


class Size(IntEnum):
    """Ordinary requests are answered at once. The others are expensive, and wait in the queue."""

    ORDINARY = 0
    SMALL = 5_000
    LARGE = 25_000

    @classmethod
    def of(cls, cost: float) -> "Size":
        return max(size for size in cls if size <= cost)


class Route(NamedTuple):
    # What a row of a schedule costs here.
    weight: int = 1
    # Expensive whatever it is asked, as when the loans come from the database.
    always: bool = False
    # A POST brings a file or pasted text. It is expensive, and has the limits of an upload.
    uploads: bool = False


# The first pattern that matches a path decides. Any other path is `Route()`.
ROUTES = {
    # reportlab's fonts are not thread-safe, so even the smallest PDF waits its turn.
    "*.pdf": Route(weight=6, always=True),
    "/journal*": Route(weight=6, always=True),
    "/api/v1/debt-schedule": Route(weight=4, always=True),
    "*.xlsx": Route(weight=12),
    "/check*": Route(uploads=True),
    "/api/v1/check": Route(uploads=True),
    "/scenarios/load": Route(uploads=True),
    "/payments*": Route(uploads=True),
    "/rates/import": Route(uploads=True),
    "/form/fill": Route(uploads=True),
    "/year-end": Route(weight=2),
    "/change": Route(weight=2),
    "/compare": Route(weight=2),
    "/refinance": Route(weight=3),
    "/coverage": Route(weight=2),
    "/api/*": Route(weight=2),
}
# Fields that hold a whole query string.
_NESTED = ("offer", "loan", "new", "new-more", "link", "inputs")
_DEEPEST = 2
# Of a query, whose events are calculated and shown, and of text that is only read.
_CHARACTERS_A_ROW = 4
_READ_CHARACTERS_A_ROW = 40
# A daily index can move the rate on every business day.
_INDEX_ROWS_A_YEAR = 250
_LONGEST_TERM = 100
# The fields that can move a maturity, and the key under which a loan keeps their latest year.
_RENEWALS = ("renewal", "renewal_maturity", "renewal_lines")
_RENEWED_TO = "renewed to"
_YEAR = r"(?<!\d)\d{4}(?!\d)"


def route(request: HttpRequest) -> Route:
    found = (route for pattern, route in ROUTES.items() if fnmatchcase(request.path, pattern))
    return next(found, Route())


def is_upload(request: HttpRequest) -> bool:
    return request.method == "POST" and route(request).uploads


def of_request(request: HttpRequest) -> Size:
    kind, upload = route(request), is_upload(request)
    body = int(request.META.get("CONTENT_LENGTH") or 0)
    cost: float = len(request.META.get("QUERY_STRING", "")) / _CHARACTERS_A_ROW
    cost += max(body, 0) / (_READ_CHARACTERS_A_ROW if upload else _CHARACTERS_A_ROW)
    if cost < Size.LARGE:
        # An upload is left unread, so that it waits outside memory.
        given = [request.GET] if upload else [request.GET, request.POST]
        cost += kind.weight * sum(map(_rows, given))
    return Size.of(max(cost, Size.SMALL) if kind.always or upload else cost)


def of_query(query: str) -> Size:
    """For a saved loan or comparison, whose short address says nothing of its size."""
    return of_queries([query])


def of_queries(queries: Iterable[str], weight: float = 1) -> Size:
    """For saved loans that are calculated together."""
    cost = 0.0
    for query in queries:
        cost += len(query) / _CHARACTERS_A_ROW
        if cost >= Size.LARGE:
            break
        cost += weight * _rows(QueryDict(query))
    return Size.of(cost)


def of_reading(characters: int) -> Size:
    """For saved terms that are only read, with no schedule built."""
    return Size.of(characters / _READ_CHARACTERS_A_ROW)


def _rows(data: QueryDict, depth: int = 0) -> float:
    rows = sum(_loan_rows(loan) for loan in _loans(data))
    if depth < _DEEPEST:
        for query in (query for name in _NESTED for query in data.getlist(name)):
            # An offer may be a whole address.
            rows += _rows(QueryDict(re.sub(r"^[^?&=]*\?", "", query)), depth + 1)
    return rows


def _loans(data: QueryDict) -> Iterator[dict[str, str]]:
    """The fields of each loan. The comparison's page numbers them: o0-term, o1-term."""
    loans: dict[str, dict[str, str]] = {}
    for key, texts in data.lists():
        offer, _, name = key.rpartition("-")
        text = next((text for text in reversed(texts) if text.strip()), "")
        loans.setdefault(offer, {})[name] = _plain(text[:1000])[:_LONGEST_TERM]
        if name in _RENEWALS and text:
            years = re.findall(_YEAR, " ".join(texts)) or ["9999"]
            loans[offer][_RENEWED_TO] = max(*years, loans[offer].get(_RENEWED_TO, ""))
    return (loan for loan in loans.values() if loan.get("term") or loan.get("find") == "term")


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text)
    return "".join(c for c in text if unicodedata.category(c) != "Cf").strip().lower()


def _loan_rows(loan: dict[str, str]) -> float:
    # A frequency under another name is taken for the most expensive.
    per_year = FREQUENCIES.get(loan.get("frequency") or "monthly", FREQUENCIES["weekly"]).per_year
    unit = loan.get("term_unit", "")
    years = max(_years(loan.get(name, ""), unit, per_year) for name in ("term", "amortization"))
    if loan.get("find") == "term":
        years = MAX_YEARS
    years = max(years, _years_renewed(loan))
    daily = loan.get("index", "") not in ("", "none", "prime", "custom")
    if daily and not loan.get("reset", "")[:1].isdigit():
        per_year += _INDEX_ROWS_A_YEAR
    return min(years, MAX_YEARS) * per_year


def _years_renewed(loan: dict[str, str]) -> float:
    """From the start to the latest year that a renewal names; the most, if that is unclear."""
    if not (latest := loan.get(_RENEWED_TO)):
        return 0
    start = re.search(_YEAR, loan.get("start", ""))
    return int(latest) - int(start[0]) if start else MAX_YEARS


def _years(text: str, unit: str, per_year: int) -> float:
    """A length such as 30, 1,200 months or 10 years 6 months, by its first number."""
    match = re.search(r"(\d+(?:[, ']\d{3})*)[^a-z]*([a-z]?)", text)
    if not match:
        return 0
    a_year = {"m": 12, "p": per_year, "d": 365}.get(match[2] or unit[:1], 1)
    return int(re.sub(r"\D", "", match[1])) / a_year
