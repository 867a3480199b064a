"""The offers as term sheets side by side: a row for each term, and a column for each offer."""

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

from django import forms

from calculator.compare.forms import CHARGES, ComparisonForm, OfferForm
from calculator.loan.form import catalog, menu
from calculator.loan.form.catalog.records import Kind, Term
from calculator.loan.form.events import Events
from engine.terms.loan import DEFAULTS

IN_VIEW = ("principal", "rate", "day_count", "term", "amortization", "fees", "points", "premium")
# The row that chooses between a fixed and a floating rate, and those that come with it.
RATE_TYPE = "rate_type"
_WITH_RATE_TYPE = ("index", "margin", "floor")

Control = Literal["field", "term", "amortization", "rate_type", "events"]


class Row(NamedTuple):
    name: str
    label: str
    control: Control
    help: str = ""
    differs: bool = False
    # Whether it means nothing under a fixed rate.
    floating: bool = False


class Cell(NamedTuple):
    row: Row
    field: forms.BoundField | None = None
    events: Events | None = None


class Sheet(NamedTuple):
    """One offer's column."""

    offer: OfferForm
    cells: list[Cell]


class Addition(NamedTuple):
    """A line of “Add a term”, and the names of the rows that it adds."""

    title: str
    rows: str
    search: str


# The calculator has these in view, so its menu lacks them.
_MAIN = (
    Addition(
        "Floating rate",
        f"{RATE_TYPE} index margin floor",
        "variable adjustable prime sofr treasury",
    ),
    Addition("How often you pay", "frequency", "payments frequency weekly quarterly yearly"),
    Addition("Payment method", "payment_method", "level interest only fixed principal"),
)


class Sheets(NamedTuple):
    """`added` names the rows beyond the usual ones, which stay on the page even while blank."""

    rows: list[Row]
    columns: list[Sheet]
    added: list[str]
    additions: list[Addition]


def side_by_side(form: ComparisonForm, asked: Collection[str]) -> Sheets:
    """The usual rows, those of any term that some offer has, and those `asked` for."""
    form.is_valid()
    for offer in form.offers:
        offer.is_valid()
    names, differing = _row_names(form, asked), differing_terms(form.offers)
    rows = [_row(name, name in differing) for name in names]
    columns = [Sheet(offer, [_cell(row, offer) for row in rows]) for offer in form.offers]
    added = [name for name in names if name not in IN_VIEW]
    return Sheets(rows, columns, added, _additions(names))


def _additions(shown: Collection[str]) -> list[Addition]:
    """What is not on the page yet, the common terms first. Resets and caps need a floating rate."""
    found = [each for each in _MAIN if not set(each.rows.split()) <= set(shown)]
    for entry in sorted(menu.ENTRIES, key=lambda entry: not entry.common):
        missing = [member for member in entry.members if member.attribute not in shown]
        if missing and (RATE_TYPE in shown or not entry.floating):
            title = entry.title if len(missing) == len(entry.members) else missing[0].title
            found.append(Addition(title, " ".join(x.attribute for x in missing), entry.search))
    return found


def differing_terms(offers: Sequence[OfferForm]) -> list[str]:
    """The rows whose values are not all alike, however each was typed."""
    names = (RATE_TYPE, *catalog.DECLARED)
    return [name for name in names if len({_value(offer, name) for offer in offers}) > 1]


def _value(offer: OfferForm, name: str) -> object:
    if name == RATE_TYPE:
        return offer.floats
    if name in offer.events:
        return tuple(offer.events[name].values)
    value = offer.cleaned_data.get(name)
    if value and name in ("term", "amortization"):
        unit = offer.cleaned_data.get("term_unit") or DEFAULTS["term_unit"]
        return (value * 12, "months") if unit == "years" else (value, unit)
    return DEFAULTS.get(name) if value is None else value


def _row_names(form: ComparisonForm, asked: Collection[str]) -> list[str]:
    """In the catalog's order, after the usual ones. A floating rate's rows follow the rate."""
    wanted = {
        name
        for name in catalog.DECLARED.keys() - {*IN_VIEW, "term_unit", "start"}
        if name in asked or any(_has(offer, name) for offer in form.offers)
    }
    floating = []
    if wanted.intersection(catalog.FLOATING) or any(offer.floats for offer in form.offers):
        wanted.update(_WITH_RATE_TYPE)
        floating = [RATE_TYPE, *(name for name in catalog.FLOATING if name in wanted)]
    names = [] if form.one_start else ["start"]
    for name in IN_VIEW:
        names += [name, *floating] if name == "rate" else [name]
    return names + [name for name in catalog.DECLARED if name in wanted and name not in names]


def _has(offer: OfferForm, name: str) -> bool:
    """Whether a term is set to something other than its default, or has a mistake."""
    if name == "index" and not offer.floats:
        return False  # Its list sends a value even under a fixed rate.
    return name in offer.errors or menu.is_given(catalog.DECLARED[name], offer)


def _row(name: str, differs: bool) -> Row:
    if name == RATE_TYPE:
        return Row(name, "Fixed or floating", "rate_type", differs=differs)
    declared: Term | Kind = catalog.DECLARED[name]
    floating = name in catalog.FLOATING
    if isinstance(declared, Kind):
        return Row(name, declared.title, "events", declared.help, differs, floating)
    controls: dict[str, Control] = {"term": "term", "amortization": "amortization"}
    label = CHARGES.get(name, declared.field.bare_label)
    help = "" if name in (*IN_VIEW, *_WITH_RATE_TYPE) else str(declared.field.help_text)
    return Row(name, label, controls.get(name, "field"), help, differs, floating)


def _cell(row: Row, offer: OfferForm) -> Cell:
    if row.control == "events":
        return Cell(row, events=offer.events[row.name])
    return Cell(row) if row.control == "rate_type" else Cell(row, offer[row.name])
