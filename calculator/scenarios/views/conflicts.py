"""Words the fields that two tabs both changed."""

from typing import NamedTuple

from calculator.books.journals.forms import AccountsForm
from calculator.scenarios.edits import Conflict
from calculator.scenarios.forms import CompanyForm, FactsForm, LabelForm
from calculator.text.fields import Choice, Flag

_FIELDS = {
    **LabelForm.base_fields,
    **FactsForm.base_fields,
    **AccountsForm.base_fields,
    **CompanyForm.base_fields,
}


class ShownClash(NamedTuple):
    field: str
    label: str
    saved: str
    yours: str


def shown(conflict: Conflict) -> list[ShownClash]:
    """All but the terms, which take more than a line."""
    return [
        ShownClash(field, str(_FIELDS[field].label), _text(field, saved), _text(field, yours))
        for field, saved, yours in conflict.clashes
        if field in _FIELDS
    ]


def _text(name: str, value: str) -> str:
    field = _FIELDS[name]
    if isinstance(field, Flag):
        return "Yes" if value else "No"
    if isinstance(field, Choice):
        return field.options[value or field.initial]
    return value
