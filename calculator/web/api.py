"""How the API reads a request, documents its fields and writes figures."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any, TypeVar

from django.http import QueryDict
from ninja import Schema

from calculator.loan import links
from calculator.text.fields import Choice, Form, described
from engine import cents

EXAMPLE = "principal=500000&rate=6&term=10&start=2023-01-01"
F = TypeVar("F", bound=Form)
_REPEATED = (*links.REPEATED.values(), "offer", "loan")


class Errors(Schema):
    """Messages by field name."""

    errors: dict[str, list[str]]


class Invalid(Exception):
    """Answered with status 422."""

    def __init__(self, errors: dict[str, list[str]]) -> None:
        super().__init__(errors)
        self.errors = errors


def unknown_fields(given: Iterable[str], form: Form) -> dict[str, list[str]]:
    known = form.public_fields
    return {name: ["There is no such field."] for name in given if name not in known}


def valid(form: F) -> F:
    """The form, if it is valid and its data holds no field that it does not know."""
    if errors := unknown_fields(form.data, form) | form.messages:
        raise Invalid(errors)
    return form


def parameters(form: type[Form], example: str) -> dict[str, Any]:
    """A route's `openapi_extra`: a form's fields as query parameters, and an example query."""
    listed = []
    for name, field in form(QueryDict()).public_fields.items():
        schema: dict[str, Any] = {"type": "string"}
        if isinstance(field, Choice):
            schema["enum"] = list(field.options)
            schema |= {"default": field.initial} if field.initial else {}
        listed.append(
            {
                "name": name,
                "in": "query",
                "required": field.required,
                "description": f"{field.label}. {described(field)}".strip(),
                "schema": {"type": "array", "items": schema} if name in _REPEATED else schema,
            }
        )
    return {"parameters": listed, "x-example": example}


def amount(value: Decimal) -> str:
    return str(cents(value))
