"""Reads the new loan: the field `new` of a link, or the tab's inputs, whose names begin "new-"."""

from typing import Any

from django.http import QueryDict

from calculator.loan import links
from calculator.loan.form import catalog
from calculator.loan.form.form import TermsForm
from calculator.text import parsing
from calculator.text.fields import Flag, Problem, Typed
from engine import Loan, LoanError, Payoff, Schedule, amortize
from engine.analysis.refinance import with_costs_added
from engine.basics import values, words
from engine.basics.money import ZERO, exact

PREFIX = "new"
# The loan's fields that have an input, with labels that tell them from the old loan's.
IN_VIEW = {
    "rate": "New rate",
    "term": "New term",
    "amortization": "New amortization",
    "fees": "Closing costs",
}
FOLDED = {
    "points": "New loan’s points",
    "day_count": "New day count",
    "payment_method": "New payment method",
    "frequency": "New payments",
    "premium": "New prepayment penalty",
    "principal": "New loan amount",
}
_LENGTHS = ("term", "amortization")
_KNOWN = {*catalog.TERMS, *links.REPEATED.values()}
# More than any loan has, and few enough to read at once.
_MOST_FIELDS = 2_000


def as_inputs(query: str) -> QueryDict:
    """A link's new loan, as the tab's inputs. Fields that have no input go into `more`."""
    fields, inputs = _fields(query), QueryDict(mutable=True)
    lengths = {name: str(fields[name]) for name in _LENGTHS if name in fields}
    unit, *others = fields.getlist("term_unit") or ["years"]
    if unit in ("years", "months") and not others and all(map(str.isdigit, lengths.values())):
        fields.pop("term_unit", None)
        for name in lengths:
            fields.setlist(name, [_with_unit(length, unit) for length in fields.getlist(name)])
    more = []
    for name, texts in fields.lists():
        if name in IN_VIEW or name in FOLDED:
            inputs.setlist(f"{PREFIX}-{name}", texts)
        else:
            more += [(name, text) for text in texts]
    inputs[f"{PREFIX}-more"] = links.encode(more) if _fits(query) else query
    return inputs


def _with_unit(length: str, unit: str) -> str:
    return f"{length} {unit.removesuffix('s') if length == '1' else unit}"


def _fits(query: str) -> bool:
    return query.count("&") < _MOST_FIELDS


def _fields(query: str) -> QueryDict:
    return QueryDict(query.strip().removeprefix("?") if _fits(query) else "", mutable=True)


def _known_fields(query: str) -> str:
    if not _fits(query):
        raise ValueError(f"The new loan can have at most {_MOST_FIELDS:,} fields.")
    for name in _fields(query):
        if name not in _KNOWN:
            raise ValueError(f"There is no field {words.quoted(name)}.")
    return query


class NewLoanForm(TermsForm):
    """Once `borrow` has been called, a valid form holds `loan` and `schedule`."""

    cash = Typed("Cash out", parsing.amount, values.amount_or_zero, placeholder="0")
    finance = Flag("Add the costs to the new loan")
    more = Typed(
        "Other terms",
        _known_fields,
        help="Any other fields of a link, such as index=prime&margin=1.",
        longest=100_000,
    )
    loan: Loan
    schedule: Schedule

    def __init__(self, inputs: QueryDict) -> None:
        data = QueryDict(mutable=True)
        for name, texts in _fields(str(inputs.get(f"{PREFIX}-more", ""))).lists():
            data.setlist(f"{PREFIX}-{name}", texts if name in _KNOWN else [])
        for key, texts in inputs.lists():
            if key.startswith(f"{PREFIX}-") and any(texts):
                data.setlist(key, [*data.getlist(key), *texts])
        super().__init__(data, prefix=PREFIX, optional=("principal", "start"))
        for name, label in (IN_VIEW | FOLDED).items():
            field: Any = self.fields[name]
            field.bare_label, field.label = label, label + field.label_ending
        self.fields["rate"].error_messages["required"] = "Type the new loan’s rate."
        self.fields["term"].error_messages["required"] = "Type the new loan’s term."
        self._hint("term", "years")
        self._hint("fees", "0")
        self._hint("principal", "what you owe")

    def _hint(self, name: str, placeholder: str) -> None:
        field: Any = self.fields[name]
        field.placeholder = placeholder

    @property
    def is_blank(self) -> bool:
        """Whether it has no rate yet, fixed or floating."""
        return not self.typed("rate") and not self.typed("index")

    @exact
    def borrow(self, quote: Payoff, currency: str) -> None:
        """Make the loan that pays a quote off. By default it lends the principal owed."""
        given, terms = self.cleaned_data, self.terms
        adds_costs, cash = given["finance"] == "true", given["cash"] or ZERO
        with self.rejecting():
            if "principal" in terms and (cash or adds_costs):
                raise LoanError(
                    "principal", "Clear this, or else the cash out and “Add the costs”."
                )
            if terms.setdefault("start", quote.on) != quote.on:
                day = words.day(quote.on)
                raise LoanError("start", f"It starts on the day that you refinance ({day}).")
            if terms.setdefault("currency", currency) != currency:
                raise LoanError("currency", f"It must be in the old loan’s currency, {currency}.")
            loan = Loan(**{"principal": quote.principal + cash, **terms})
            self.loan = with_costs_added(loan, quote.premium) if adds_costs else loan
            self.schedule = amortize(self.loan)

    @exact
    def show_amount_in_parts(self, quote: Payoff) -> None:
        """Show a link's amount as added costs and cash out, which follow a change of date."""
        more = self.loan.principal - quote.principal
        if more < 0 or self.loan.draws:
            return
        costs, self.data = self.loan.closing_costs + quote.premium, self.data.copy()
        adds_costs = 0 < costs <= more
        cash = more - costs if adds_costs else more
        self.data[f"{PREFIX}-principal"] = ""
        self.data[f"{PREFIX}-finance"] = "true" if adds_costs else ""
        self.data[f"{PREFIX}-cash"] = words.amount(cash) if cash else ""

    def query(self, quote: Payoff) -> str:
        """The field `new`, without what follows from the old loan and the day."""
        implied = {"start", "currency"}
        if self.loan.principal == quote.principal:
            implied.add("principal")
        return links.encode(pair for pair in links.loan_fields(self.loan) if pair[0] not in implied)

    @property
    def is_unfolded(self) -> bool:
        """Whether a folded input holds something other than its default."""
        for name in (*FOLDED, "more"):
            if self.typed(name) not in ("", self.fields[name].initial) or name in self.errors:
                return True
        return bool(self.errors.keys() - IN_VIEW.keys() - {"cash"})

    @property
    def problems(self) -> list[Problem]:
        """One with a field that has no input is shown at “Other terms”."""
        inputs = {self[name].auto_id for name in (*IN_VIEW, *FOLDED, "cash", "finance", "more")}
        return [
            problem
            if problem.id in inputs
            else problem._replace(
                id=self["more"].auto_id, label=f"New loan, {problem.label.lower() or 'terms'}"
            )
            for problem in super().problems
        ]
