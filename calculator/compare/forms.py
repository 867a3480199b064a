"""Reads a comparison: `offer` fields from a link, or the numbered inputs of its page."""

import re
from datetime import date, timedelta
from functools import cached_property
from typing import Any, cast

from django import forms
from django.http import QueryDict

from calculator.loan import links
from calculator.loan.form.form import LoanForm
from calculator.text import parsing
from calculator.text.fields import Form, Problem, Typed
from engine import Comparison, Verdict, compare, judge
from engine.analysis.comparison import MAX_OFFERS, MIN_OFFERS, checked_offers
from engine.basics import values
from engine.conventions.frequency import add_months

MAX_NAME = 200
LETTERS = "ABCDEF"
# More than any loan has, and few enough to read at once.
_MOST_FIELDS = 25_000
# The charges that every term sheet has a row for, and their labels there.
CHARGES = {"fees": "Closing fees", "points": "Points", "premium": "Prepayment penalty"}
_CUT_SHORT = "cut_short"
_TIME_AFTER_START = re.compile(
    r"(?:in |after )?(?:year (?P<loan_year>\d{1,3})|(?P<count>\d{1,3}) ?(?P<unit>year|month)s?)"
)


class OfferForm(LoanForm):
    """A loan with a `name`."""

    def __init__(self, fields: QueryDict, place: int) -> None:
        self.given, self.place = fields, place
        self.placeholder = f"Offer {LETTERS[place]}"
        prefixed = QueryDict(mutable=True)
        for name, texts in fields.lists():
            prefixed.setlist(f"o{place}-{name}", texts)
        super().__init__(prefixed, prefix=f"o{place}")
        self.fields["name"] = Typed(
            "Name", parsing.one_line, longest=MAX_NAME, placeholder=self.placeholder
        )
        for name, label in CHARGES.items():
            field = cast(Typed, self.fields[name])
            field.bare_label, field.label = label, label + field.label_ending
            field.placeholder = "none"
        cast(Typed, self.fields["amortization"]).placeholder = "same as term"

    def clean(self) -> dict[str, Any]:
        if _CUT_SHORT in self.given:
            message = f"This has more than {_MOST_FIELDS:,} fields, and was not read to its end."
            self.add_error("name", message)
        return super().clean()

    @property
    def typed_name(self) -> str:
        self.is_valid()
        return self.cleaned_data.get("name") or ""

    @property
    def title(self) -> str:
        return self.typed_name or self.placeholder


def distinct_names(titles: list[str]) -> list[str]:
    """What to call each offer. Two of one name are told apart by their letters."""
    return [
        f"{title} ({letter})" if titles.count(title) > 1 else title
        for title, letter in zip(titles, LETTERS, strict=False)
    ]


def offers_in(data: QueryDict) -> list[QueryDict]:
    """Each offer's own fields, as typed. The page may send one `start` for them all."""
    if "offer" in data:
        # Past the limit, one more is enough to refuse the request.
        return [_fields(text) for text in data.getlist("offer")[: MAX_OFFERS + 1]]
    numbered: dict[str, QueryDict] = {}
    for key, texts in data.lists():
        if match := re.fullmatch(r"o(\d)-(.+)", key):
            numbered.setdefault(match[1], QueryDict(mutable=True)).setlist(match[2], texts)
    for fields in numbered.values():
        if "start" in data and "start" not in fields:
            fields.setlist("start", data.getlist("start"))
    return [numbered[index] for index in sorted(numbered)]


def _fields(query: str) -> QueryDict:
    query = re.sub(r"^(https?://[^?&=]*|/)?\?", "", query)
    if query.count("&") >= _MOST_FIELDS:
        query = "&".join([*query.split("&", _MOST_FIELDS)[:-1], f"{_CUT_SHORT}=true"])
    return QueryDict(query)


class ComparisonForm(Form):
    """Once valid, it holds `verdict`, `comparison`, `names` (never blank) and `query`."""

    exit = Typed(
        "Exit date",
        parsing.day,
        values.day,
        help="If you expect to refinance or sell: a date, “5 years” or “year 5”.",
        placeholder="Not before they end",
    )

    def __init__(
        self, data: QueryDict, offers: list[QueryDict] | None = None, own_starts: bool = False
    ) -> None:
        super().__init__(data)
        self._own_starts = own_starts
        offers = offers_in(data) if offers is None else offers
        self.count = max(len(offers), len(data.getlist("offer")))
        self.offers = [OfferForm(fields, i) for i, fields in enumerate(offers[:MAX_OFFERS])]
        exit: Any = self.fields["exit"]
        exit.parse = self._exit_day

    def _exit_day(self, typed: str) -> date:
        """A date, a time after the latest start, or the last day of a loan year."""
        text = parsing.tidy(typed).lower()
        match = _TIME_AFTER_START.fullmatch(text)
        if not match:
            return parsing.day(typed)
        starts = [offer.loan.start for offer in self.offers if offer.is_valid()]
        if not starts:
            raise ValueError("This is counted from the start date, so correct the offers first.")
        if match["loan_year"]:
            return add_months(max(starts), 12 * int(match["loan_year"])) - timedelta(1)
        months_each = 12 if match["unit"] == "year" else 1
        return add_months(max(starts), int(match["count"]) * months_each)

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        if not MIN_OFFERS <= self.count <= MAX_OFFERS:
            self.add_error(
                None, f"Compare {MIN_OFFERS} to {MAX_OFFERS} offers; this has {self.count}."
            )
        if self.is_valid():
            with self.rejecting():
                checked_offers([offer.schedule for offer in self.offers], cleaned["exit"])
        return cleaned

    def is_valid(self) -> bool:
        return super().is_valid() and all(offer.is_valid() for offer in self.offers)

    @cached_property
    def verdict(self) -> Verdict:
        return judge([offer.schedule for offer in self.offers], self.cleaned_data["exit"])

    @cached_property
    def comparison(self) -> Comparison:
        """In money alone, as the API's first fields give it."""
        return compare([offer.schedule for offer in self.offers], self.cleaned_data["exit"])

    @cached_property
    def one_start(self) -> bool:
        """Whether one input stands for every offer's start date."""
        for offer in self.offers:
            offer.is_valid()
        starts = {offer.shown("start") for offer in self.offers}
        return len(starts) == 1 and not self._own_starts

    @property
    def names(self) -> list[str]:
        return distinct_names([offer.title for offer in self.offers])

    @property
    def query(self) -> str:
        offers = [(offer.typed_name, offer.loan) for offer in self.offers]
        return links.comparison_query(offers, self.cleaned_data["exit"])

    @property
    def public_fields(self) -> dict[str, forms.Field]:
        help = "A loan's query string, URL-encoded, with an optional name. Repeated for each."
        return {"offer": Typed("Offer", str, help=help, missing="-"), **self.fields}

    @property
    def messages(self) -> dict[str, list[str]]:
        messages = super().messages
        about_offers = messages.pop("__all__", []) + [
            f"Offer {offer.place + 1}, {name}: {message}"
            for offer in self.offers
            for name, found in offer.messages.items()
            for message in found
        ]
        return messages | ({"offer": about_offers} if about_offers else {})

    @property
    def problems(self) -> list[Problem]:
        problems = [
            self._offer_problem(offer, problem)
            for offer in self.offers
            for problem in offer.problems
        ]
        return super().problems + list(dict.fromkeys(problems))

    def _offer_problem(self, offer: OfferForm, problem: Problem) -> Problem:
        if problem.id == offer["start"].auto_id and self.one_start:
            return problem._replace(id="id_start")
        return problem._replace(label=f"{offer.title}, {problem.label.lower()}")
